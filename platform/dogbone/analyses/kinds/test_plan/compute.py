"""How `test-plan` is worked out."""

import math

import numpy as np

from dogbone.analyses.kind import Work
from dogbone.analyses.kinds.test_plan.basis import basis_of
from dogbone.analyses.kinds.test_plan.names import plan_name
from dogbone.analyses.kinds.test_plan.next_tests import describe, under_way
from dogbone.analyses.kinds.test_plan.parameters import PlanParameters
from dogbone.analyses.kinds.test_plan.result import Design, Merits, PlanAndNextTestsResult, PlanResult
from dogbone.analyses.result_parts.fatigue import QuantileCurve
from dogbone.analyses.result_parts.plans import (
    PlanSimulation,
)
from dogbone.errors import InputError
from dogbone.text import gettext as _
from dogbone_analysis.fatigue.planning.check import MAX_SIMULATED_TESTS, simulate_plan
from dogbone_analysis.fatigue.planning.search import best_plan, even_plan, fourteen_plan
from dogbone_analysis.fatigue.planning.terms import CRITERIA, Plan, PlanSetting
from dogbone_analysis.fatigue.planning.values import wrong_values

Plans = dict[tuple[str, str | None], Plan]  # by design and criterion
EVEN = ("even", None)


def compute(work: Work, parameters: PlanParameters) -> PlanResult:
    if parameters.repeats * parameters.specimens > MAX_SIMULATED_TESTS:
        message = _("A check simulates at most {count:,} tests for each plan. Simulate fewer series.")
        raise InputError(message.format(count=MAX_SIMULATED_TESTS), "bad_repeats")
    basis = basis_of(work, parameters)
    setting, specimens = basis.setting, parameters.specimens
    plans: Plans = {}
    for criterion in sorted(CRITERIA, key=lambda name: name != parameters.criterion):
        plans["practical", criterion] = best_plan(setting, specimens, criterion, parameters.levels)
        plans["three_level", criterion] = best_plan(setting, specimens, criterion)
    plans[EVEN] = even_plan(setting, specimens, parameters.levels)
    plans["fourteen", None] = fourteen_plan(setting)
    series = under_way(work, basis, parameters, until=0.3) if basis.done else None
    work.progress(0.3, _("Trying wrong planning values"))
    pivot = (setting.min_load + setting.max_load) / 2
    wrong = {
        name: _merits(setting.if_truth_is(model), plans)
        for name, model in wrong_values(setting.model, pivot).items()
    }
    merits, checks = _merits(setting, plans), _checks(work, setting, plans, parameters)
    described = [
        Design(
            **vars(describe(plan, setting.forecast(plan), parameters.frequency)),
            design=key[0],
            criterion=key[1],
            d_efficiency=merits[key].d_efficiency,
            if_wrong={name: each[key] for name, each in wrong.items()},
            simulation=checks.get(key),
        )
        for key, plan in plans.items()
    ]
    _warn_where_optimistic(work, described)
    if series:
        return PlanAndNextTestsResult.of(series, plans=described, curves=_curves(setting))
    return PlanResult.of(basis.assumptions(parameters), plans=described, curves=_curves(setting))


def _merits(setting: PlanSetting, plans: Plans) -> dict[tuple[str, str | None], Merits]:
    """Precision, and D-efficiency: what one specimen is worth, in specimens that are evenly spaced."""
    setting.expect([load for plan in plans.values() for load in plan.all_loads])  # one pass is quicker
    forecasts = {key: setting.forecast(plan) for key, plan in plans.items()}
    worth = {key: forecasts[key].log_determinant / 5 - math.log(plans[key].specimens) for key in plans}
    return {key: Merits.of(forecasts[key], d_efficiency=math.exp(worth[key] - worth[EVEN])) for key in plans}


def _checks(
    work: Work, setting: PlanSetting, plans: Plans, parameters: PlanParameters
) -> dict[tuple[str, str | None], PlanSimulation]:
    if not parameters.repeats:
        return {}
    chosen = [key for key in plans if parameters.simulate_all or key[1] in (None, parameters.criterion)]
    checks, marks = {}, np.linspace(0.4, 1, len(chosen) + 1).tolist()
    for i, key in enumerate(chosen):
        progress = work.stage(marks[i], marks[i + 1], _("Simulating the plans"))
        target = "life" if (key[1] or parameters.criterion) == "life" else "fatigue_limit"
        check = simulate_plan(setting, plans[key], target, parameters.repeats, parameters.seed, progress)
        checks[key] = PlanSimulation.of(check)
    return checks


def _warn_where_optimistic(work: Work, plans: list[Design]) -> None:
    missed = [plan_name(plan) for plan in plans if plan.simulation and not plan.simulation.holds]
    if missed:
        message = _(
            "The predicted precision is a large-sample figure, and the simulation falls short of it for: "
            "{plans}. Go by the simulated precision there, or plan more specimens."
        )
        work.warn("precision_optimistic", message.format(plans="; ".join(missed)))


def _curves(setting: PlanSetting) -> list[QuantileCurve]:
    shortest = min(float(setting.model.life_quantile(0.05, setting.max_load)), setting.runout_limit / 10)
    cycles = np.geomspace(max(shortest, 1e-3), setting.runout_limit, 40)
    return [
        QuantileCurve(
            probability=p, cycles=cycles.tolist(), stress=setting.model.strength_quantile(p, cycles).tolist()
        )
        for p in (0.05, 0.5, 0.95)
    ]
