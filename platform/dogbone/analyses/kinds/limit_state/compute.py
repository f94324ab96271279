"""How `limit-state` is worked out."""

from dogbone.analyses.inputs.variables import Resolved, resolve
from dogbone.analyses.kind import Work
from dogbone.analyses.kinds.limit_state.parameters import LimitStateParameters
from dogbone.analyses.kinds.limit_state.result import CrossCheck, LimitStateResult, MethodAnswer, Progress
from dogbone.analyses.probability.bound import add_bound, within_the_data
from dogbone.analyses.probability.correlations import join
from dogbone.analyses.probability.units import in_units
from dogbone.text import gettext as _
from dogbone_analysis.reliability.formula import parse_formula
from dogbone_analysis.reliability.limit_state import (
    FailureProbability,
    failure_probability,
)
from dogbone_analysis.reliability.normal_space import Estimate


def compute(work: Work, parameters: LimitStateParameters) -> LimitStateResult:
    work.progress(0.0, _("Reading the variables"))
    variables = [resolve(work, variable) for variable in parameters.variables]
    formula = parse_formula(parameters.g, [variable.name for variable in variables])
    formula, notes = in_units(work, formula, {variable.name: variable.unit for variable in variables})

    def solve(variables: list[Resolved]) -> FailureProbability:
        return failure_probability(
            formula,
            {variable.name: variable.distribution for variable in variables},
            parameters.method,
            precision=parameters.precision,
            samples=parameters.samples,
            seed=parameters.seed,
            progress=work.stage(0.05, 0.9, _("Simulating")),
            correlations=join(variables, parameters.correlations).correlations,
        )

    variables, answer = within_the_data(work, variables, solve, lambda found: found.probability)
    work.pass_on(answer.warnings)
    if unused := [variable.name for variable in variables if variable.name not in formula.names]:
        message = _("g does not use {names}. Check the formula, or remove what it does not need.")
        work.warn("unused_variable", message.format(names=", ".join(unused)))
    estimate = answer.estimate
    result = LimitStateResult.of(
        _about(estimate),
        reliability=1 - answer.probability,
        reliability_index=answer.reliability_index,
        g=parameters.g,
        variables=[variable.described() for variable in variables],
        evaluations=answer.evaluations,
        undefined=estimate.undefined,
        undefined_probability=estimate.undefined_probability,
        convergence=[
            Progress(samples=n, estimate=p, low=low, high=high) for n, p, low, high in estimate.trace
        ],
        check=answer.check and CrossCheck.of(_about(answer.check), agrees=answer.agrees),
        design_points=answer.design_points,
        unit_notes=notes,
    )
    joined, interval = join(variables, parameters.correlations), result.failure_probability_interval
    finer = None if estimate.bound else answer.probability  # with no failure seen, it is only a ceiling
    add_bound(
        result,
        work,
        formula,
        variables,
        joined,
        finer,
        interval[1] if interval else answer.probability,
        seed=parameters.seed,
    )
    return result


def _about(estimate: Estimate) -> MethodAnswer:
    return MethodAnswer(
        method=estimate.method,
        failure_probability=estimate.probability,
        failure_probability_interval=None if estimate.method == "form" else estimate.interval,
        bound=estimate.bound,
        relative_error_percent=100 * estimate.error,
        samples=estimate.samples,
    )
