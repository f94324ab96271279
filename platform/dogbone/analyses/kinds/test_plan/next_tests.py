"""The answer for a fatigue series under way, which `test-plan` and `sufficiency` share."""

from dogbone.analyses.kind import Work
from dogbone.analyses.kinds.test_plan.basis import Basis, basis_of
from dogbone.analyses.kinds.test_plan.parameters import PlanParameters
from dogbone.analyses.result_parts.plans import (
    Allocation,
    ByTarget,
    NextTestsResult,
    OutlookPoint,
    PlanLevel,
    PlanSimulation,
    PlanStaircase,
)
from dogbone.text import gettext as _
from dogbone_analysis import UnsupportedDataError
from dogbone_analysis.fatigue.planning.check import MAX_SIMULATED_TESTS, simulate_plan
from dogbone_analysis.fatigue.planning.search import MAX_SPECIMENS
from dogbone_analysis.fatigue.planning.terms import Forecast, Plan
from dogbone_analysis.fatigue.planning.under_way import SeriesUnderWay
from dogbone_analysis.fatigue.support import require_support

_LARGEST_CHECKED = 1000  # tests in a series; the check would take minutes, and tell little


def describe(plan: Plan, forecast: Forecast, frequency: float) -> Allocation:
    hours, fixed, staircase = forecast.hours(frequency), len(plan.loads), None
    if stairs := plan.staircase:
        staircase = PlanStaircase.of(
            stairs,
            stress=stairs.loads[stairs.start],
            runouts=forecast.runouts[fixed:].sum(),
            hours=hours[fixed:].sum(),
        )
    return Allocation(
        specimens=plan.specimens,
        levels=[
            PlanLevel(stress=load, specimens=count, runouts=forecast.runouts[i], hours=hours[i])
            for i, (load, count) in enumerate(zip(plan.loads, plan.counts, strict=True))
        ],
        staircase=staircase,
        runouts=forecast.runouts.sum(),
        hours=hours.sum(),
        precision=ByTarget(**forecast.precision),
    )


def enough_tests(work: Work, **asked: float) -> NextTestsResult:
    """What `sufficiency` answers."""
    parameters = PlanParameters.model_validate(asked)
    return under_way(work, basis_of(work, parameters), parameters, until=0.95)


def under_way(work: Work, basis: Basis, parameters: PlanParameters, until: float) -> NextTestsResult:
    assert basis.done
    work.progress(0.1, _("Choosing the next loads"))
    series, target = SeriesUnderWay(basis.setting, basis.done), parameters.target
    following = series.next_tests(parameters.next_specimens, parameters.criterion)
    needed = series.tests_needed(parameters.precision, target)
    if needed is None:
        message = _(
            "Even {count:,} more tests would not give this precision. "
            "Ask for less, or allow longer tests or a wider range of loads."
        )
        work.warn("ceiling", message.format(count=MAX_SPECIMENS))
    elif not needed.specimens and not _can_be_enough(work, basis, target):
        needed = following
    check = None
    if needed and parameters.repeats and (size := basis.done.size + needed.specimens) <= _LARGEST_CHECKED:
        repeats = min(parameters.repeats, MAX_SIMULATED_TESTS // size)
        progress = work.stage(0.15, until, _("Simulating the finished series"))
        check = simulate_plan(series, needed, target, repeats, parameters.seed, progress)
        if not check.holds:
            message = _(
                "Simulated series of {size} tests fell short of the predicted precision: {within} of "
                "{repeats} reached it. Take the number of tests as a minimum, and go by the "
                "likelihood-ratio intervals of the fit."
            )
            work.warn("count_optimistic", message.format(within=check.within, repeats=repeats, size=size))
    return NextTestsResult(
        **vars(basis.assumptions(parameters)),
        n=basis.done.size,
        more=needed.specimens if needed else None,
        required_n=basis.done.size + needed.specimens if needed else None,
        sufficient=needed is not None and not needed.specimens,
        ceiling=MAX_SPECIMENS,
        precision_wanted=parameters.precision,
        precision_now=ByTarget(**series.forecast().precision),
        next=describe(following, series.forecast(following), parameters.frequency),
        needed=describe(needed, series.forecast(needed), parameters.frequency) if needed else None,
        needed_simulation=PlanSimulation.of(check) if check else None,
        outlook=[
            OutlookPoint(
                more=more, precision=series.forecast(series.next_tests(more, target)).precision[target]
            )
            for more in _outlook(needed.specimens if needed else 0, basis.done.size)
        ],
    )


def _can_be_enough(work: Work, basis: Basis, target: str) -> bool:
    """A precision that rests on a guess must not end the testing."""
    assert basis.done
    try:
        require_support(basis.done)
    except UnsupportedDataError as error:
        work.warn(error.code, error.message)
        return False
    return basis.established or target == "life"


def _outlook(needed: int, done: int) -> list[int]:
    last = min(max(1.5 * needed, 0 if needed else done, 20), MAX_SPECIMENS)
    return sorted({max(1, round(last * share)) for share in (0.03, 0.08, 0.16, 0.3, 0.45, 0.67, 1)})
