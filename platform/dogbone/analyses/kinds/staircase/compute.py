"""How `staircase` is worked out."""

from dogbone.analyses.inputs.choosing import Choice, choose_tests
from dogbone.analyses.kind import Work
from dogbone.analyses.kinds.staircase.parameters import StaircaseParameters
from dogbone.analyses.kinds.staircase.result import StaircaseResult, UpAndDown
from dogbone.records.series_data import TestValues
from dogbone.text import gettext as _
from dogbone_analysis.fatigue.staircase import fit_staircase
from dogbone_analysis.fatigue.staircase.updown import latest_staircase, next_load


def compute(work: Work, parameters: StaircaseParameters) -> StaircaseResult:
    usable = choose_tests(work.inputs.series, Choice.of(parameters), work)
    tests = [test for test in usable if test["order"] >= (parameters.first_test or 0)]
    loads, ran_out = [test["stress"] for test in tests], [test["runout"] for test in tests]
    fit = fit_staircase(loads, ran_out, parameters.reliability, parameters.confidence)
    work.pass_on(fit.warnings)
    if fit.breaks and (count := latest_staircase(loads, ran_out)) >= 6:
        message = _(
            "The tests from number {order} on follow the rule. Give that as the first test to use them alone."
        )
        work.warn("later_staircase", message.format(order=tests[-count]["order"]))
    _check_limit(work, tests)
    return StaircaseResult.of(
        fit,
        method="dixon_mood" if fit.dixon_mood else "probit",
        reliability=parameters.reliability,
        confidence=parameters.confidence,
        next_load=next_load(loads, ran_out, work.inputs.series.staircase_step),
        sequence=UpAndDown(orders=[test["order"] for test in tests], loads=loads, runouts=ran_out),
    )


def _check_limit(work: Work, tests: list[TestValues]) -> None:
    stops = [test["cycles"] for test in tests if test["runout"] and test["cycles"]]
    lives = [test["cycles"] for test in tests if test["cycles"]]
    if stops and min(stops) < 0.8 * max(lives):
        message = _(
            "A run-out was stopped at {short:,.0f} cycles, though another test ran to {long:,.0f}. "
            "A staircase needs one limit for all."
        )
        work.warn("uneven_limit", message.format(short=min(stops), long=max(lives)))
