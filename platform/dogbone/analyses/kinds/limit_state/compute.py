"""How `limit-state` is worked out."""

from dogbone.analyses.inputs.variables import Resolved, resolve, warn_of_few_tests
from dogbone.analyses.kind import Work
from dogbone.analyses.kinds.limit_state.parameters import LimitStateParameters
from dogbone.analyses.kinds.limit_state.result import CrossCheck, LimitStateResult, MethodAnswer, Progress
from dogbone.text import gettext as _
from dogbone_analysis.distributions import Kernel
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
    answer = failure_probability(
        formula,
        {variable.name: variable.distribution for variable in variables},
        parameters.method,
        precision=parameters.precision,
        samples=parameters.samples,
        seed=parameters.seed,
        progress=work.stage(0.05, 0.95, _("Simulating")),
    )
    work.pass_on(answer.warnings)
    used = [variable for variable in variables if variable.name in formula.names]
    if unused := [variable.name for variable in variables if variable.name not in formula.names]:
        message = _("g does not use {names}. Check the formula, or remove what it does not need.")
        work.warn("unused_variable", message.format(names=", ".join(unused)))
    warn_of_few_tests(work, used)
    for variable in used:
        _check_kernel_tail(work, variable, answer)
    estimate = answer.estimate
    return LimitStateResult.of(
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
    )


def _about(estimate: Estimate) -> MethodAnswer:
    return MethodAnswer(
        method=estimate.method,
        failure_probability=estimate.probability,
        failure_probability_interval=None if estimate.method == "form" else estimate.interval,
        bound=estimate.bound,
        relative_error_percent=100 * estimate.error,
        samples=estimate.samples,
    )


def _check_kernel_tail(work: Work, variable: Resolved, answer: FailureProbability) -> None:
    model = variable.distribution
    if not isinstance(model, Kernel):
        return
    if answer.design_points:
        points = [p for p in answer.design_points if abs(p.index) < abs(answer.design_points[0].index) + 0.5]
        beyond = any(not model.values.min() <= p.values[variable.name] <= model.values.max() for p in points)
    else:  # failures rarer than one test in the series may all come from its tails
        beyond = min(answer.probability, 1 - answer.probability) < 1 / model.values.size
    if beyond:
        message = _(
            "The answer rests on values of {name} beyond all its tests, where a kernel density says "
            "nothing of the population. Compare it with a fitted family."
        )
        work.warn("kernel_tail", message.format(name=variable.name))
