"""Where a plan's planning values come from."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from dogbone.analyses.inputs.choosing import Choice
from dogbone.analyses.inputs.lives import lives_of
from dogbone.analyses.kind import Work
from dogbone.analyses.kinds.rfl.result import RflResult
from dogbone.analyses.kinds.test_plan.parameters import PlanParameters
from dogbone.analyses.result_parts.plans import (
    Assumptions,
    ByTarget,
    PlanningValues,
)
from dogbone.errors import InputError
from dogbone.records.series_data import SeriesData
from dogbone.text import gettext as _
from dogbone_analysis import UnsupportedDataError
from dogbone_analysis.fatigue import RflModel, fit_rfl
from dogbone_analysis.fatigue.curves import fit_basquin
from dogbone_analysis.fatigue.data import FatigueData
from dogbone_analysis.fatigue.models.rfl.model import PARAMETERS
from dogbone_analysis.fatigue.planning.terms import PlanSetting, plan_setting
from dogbone_analysis.fatigue.planning.values import planning_values


@dataclass(frozen=True)
class Basis:
    setting: PlanSetting
    done: FatigueData | None
    source: Literal["entered", "stored", "series"]
    source_name: str
    series: SeriesData | None  # whose unit the loads are in
    established: bool  # False while the fit behind the planning values shows no clear limit

    def assumptions(self, parameters: PlanParameters) -> Assumptions:
        setting = self.setting
        return Assumptions.of(
            setting,
            planning_values=PlanningValues.of(setting.model),
            source=self.source,
            source_name=self.source_name,
            unit=self.series.unit if self.series else "",
            targets=ByTarget(**{name: setting.value(name) for name in setting.gradients}),
            criterion=parameters.criterion,
            target=parameters.target,
            frequency=parameters.frequency,
        )


def basis_of(work: Work, parameters: PlanParameters) -> Basis:
    series = work.inputs.main
    done = _tests(work, series, Choice.of(parameters)) if series else None
    fitted, established, name = None, True, ""
    source: Literal["entered", "stored", "series"]
    if parameters.beta0 is not None:
        life, limit = ("lognormal" if x == "best" else x for x in (parameters.life, parameters.limit))
        values = {key: getattr(parameters, key) for key in PARAMETERS}
        source, model = "entered", RflModel(**values, life=life, limit=limit)
    elif parameters.analysis is not None:
        earlier = work.inputs.linked_result(parameters.analysis, "rfl")
        stored, origin = RflResult.model_validate(earlier.result), earlier.inputs.series
        if series and series.unit != origin.unit:
            message = _("“{name}” is in {theirs}, and this series in {ours}. Choose a fit in the same unit.")
            raise InputError(
                message.format(name=earlier.name, theirs=origin.unit or "–", ours=series.unit or "–")
            )
        source, name, series = "stored", earlier.name, series or origin
        model = RflModel(**vars(stored.parameters), life=stored.life, limit=stored.limit)
        fitted = _tests(Work(earlier.inputs), origin, Choice.of(stored))
        established = bool(stored.fatigue_limit and stored.fatigue_limit.established)
    else:
        remedy = _(
            "To plan without a fit of this series, run test-plan with a stored fit of a similar material, "
            "or with the planning values beta0, beta1, sigma, mu_gamma and sigma_gamma."
        )
        if done is None:
            raise InputError(_("There are no tests to plan from.") + " " + remedy, "no_planning_values")
        work.progress(0.02, _("Fitting"))
        try:
            fit = fit_rfl(done.stress, done.cycles, done.runout, parameters.life, parameters.limit)
            model, established = fit.model, fit.limit_established
        except UnsupportedDataError as error:
            model, established = (
                _straight_line(done, InputError(f"{error.message} {remedy}", error.code)),
                False,
            )
        source, fitted = "series", done
    if fitted is not None:
        model, cautions = planning_values(model, fitted, established)
        work.pass_on(cautions)
    setting = _setting(parameters, model, series, done or fitted, fitted)
    if parameters.max_load is None and fitted is None:
        message = _(
            "The highest load, {load:g}, comes from the planning values alone. Enter the highest at which "
            "the specimens still fail by fatigue, without yielding or heating."
        )
        work.warn("max_load_assumed", message.format(load=setting.max_load))
    return Basis(setting, done, source, name, series, established)


def _straight_line(done: FatigueData, refusal: InputError) -> RflModel:
    """For tests that support no more. It has no limit, so the plan guesses one to look for."""
    try:
        line = fit_basquin(done.stress, done.cycles, done.runout)
    except UnsupportedDataError:
        raise refusal from None
    if line.slope > -1:
        raise refusal
    return RflModel(line.intercept, line.slope, line.sigma, math.log(1e-9 * done.stress.min()), 0.05)


def _tests(work: Work, series: SeriesData, choice: Choice) -> FatigueData | None:
    lives = lives_of(work, series, choice)
    return FatigueData.checked(lives.stress, lives.cycles, lives.runout) if lives.stress.size else None


def _setting(
    parameters: PlanParameters,
    model: RflModel,
    series: SeriesData | None,
    tests: FatigueData | None,
    fitted: FatigueData | None,
) -> PlanSetting:
    stop = parameters.runout_limit or (series.runout_limit if series else None)
    if not stop and tests and tests.runout.any():
        stop = float(f"{np.median(tests.cycles[tests.runout]):.2g}")
    stop = stop or max(1e7, float(tests.cycles.max()) if tests else 0)
    high = parameters.max_load
    if high is None and fitted:  # nothing says that the model holds above the tested loads
        high = float(max(fitted.stress.max(), tests.stress.max() if tests else 0))
    return plan_setting(
        model,
        stop,
        parameters.min_load,
        high,
        parameters.load_step,
        parameters.quantile,
        parameters.service_load,
    )
