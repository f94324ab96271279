"""How `sufficiency` is worked out."""

import math
from dataclasses import replace

from dogbone.analyses.inputs.choosing import Choice, choose_tests
from dogbone.analyses.inputs.samples import (
    Sample,
    sample_of,
    select,
)
from dogbone.analyses.kind import Inputs, Work
from dogbone.analyses.kinds.sufficiency.parameters import SufficiencyParameters
from dogbone.analyses.kinds.sufficiency.result import (
    ObservedOverlaps,
    Overlaps,
    QuantileNeed,
    SufficiencyResult,
)
from dogbone.analyses.result_parts.plans import NextTestsResult
from dogbone.records.series_data import SeriesData
from dogbone.text import gettext as _
from dogbone_analysis import UnsupportedDataError
from dogbone_analysis.distributions import Distribution, Selection
from dogbone_analysis.distributions.sufficiency import (
    CEILING,
    observed_rule,
    quantile_sample_size,
    required_range,
    simulated_rule,
)


def compute(work: Work, parameters: SufficiencyParameters) -> SufficiencyResult | NextTestsResult:
    if _is_about_the_curve(work.inputs.series, parameters):
        return _for_the_curve(work, parameters)
    sample = sample_of(work, work.inputs.series, parameters)
    selection = select(sample, parameters)
    work.pass_on(selection.warnings)
    values = sample.values[~sample.censored]
    if sample.censored.any():
        work.warn(
            "censored_not_counted",
            _("Only tests that ended in failure count as done. Run the next ones to failure."),
        )
    model, have, threshold, seed = selection.distribution, len(values), parameters.threshold, parameters.seed
    rule = simulated_rule(
        model, threshold, parameters.repeats, seed, [have], work.stage(0.05, 0.3, _("Simulating samples"))
    )
    required = rule.required
    if required is None:
        message = _(
            "The search stopped at its ceiling of {count:,} tests. "
            "Lower the threshold, or check for outliers."
        )
        work.warn("ceiling", message.format(count=CEILING))
        low, high = None, None
    else:
        low, high = _range(work, model, have, required, rule.error, parameters)
    work.progress(0.7, _("Tracing the tests in order"))
    trace = observed_rule(values, threshold, **parameters.rules)
    return SufficiencyResult(
        sample=sample.description,
        selected=selection.selected,
        n=have,
        required_n=required,
        required_n_range=(low, high),
        simulation_error=rule.error,
        sufficient=required is not None and have >= required,
        more=required and max(0, required - have),
        ceiling=CEILING,
        threshold=threshold,
        simulated=Overlaps.of(rule, overlaps=rule.overlaps.T),
        observed=ObservedOverlaps.of(trace, overlaps=trace.overlaps.T),
        quantile=_quantile(sample, selection, parameters),
    )


def _range(
    work: Work, model: Distribution, have: int, required: int, error: float, parameters: SufficiencyParameters
) -> tuple[int | None, int | None]:
    progress = work.stage(0.3, 0.7, _("Finding how far the answer can move"))
    try:
        low, high = required_range(
            model, max(have, 3), parameters.threshold, parameters.seed, required, progress, **parameters.rules
        )
    except UnsupportedDataError:
        message = _(
            "The answer's uncertainty is unknown, because the chosen families cannot be fitted to every "
            "simulated sample. Allow more families."
        )
        work.warn("range_uncertainty", message)
        return None, None
    margin = 1.645 * error
    return max(3, min(low, math.floor(required - margin))), high and max(high, math.ceil(required + margin))


def _is_about_the_curve(data: SeriesData, parameters: SufficiencyParameters) -> bool:
    """Whether the question is about a fatigue curve, and not about one sample of values."""
    if data.test_type != "fatigue" or parameters.column or parameters.load:
        return False
    return len({f"{test['stress']:.6g}" for test in choose_tests(data, Choice())}) > 1


def _for_the_curve(work: Work, parameters: SufficiencyParameters) -> NextTestsResult:
    from dogbone.analyses.kinds.test_plan.next_tests import enough_tests  # only a fatigue series pays for it

    data, used = work.inputs.series, {"quantile", "precision", "seed"}
    if unused := parameters.model_dump(exclude={"filters", "pool", *used}, exclude_defaults=True):
        message = _(
            "A fatigue curve is judged by the precision of its limit, so these have no effect: {names}. "
            "Choose a load level to judge the lives there by overlap."
        )
        work.warn("unused_parameters", message.format(names=", ".join(unused)))
    tests = choose_tests(data, replace(Choice.of(parameters), include_retests=True))
    inputs = Inputs(replace(data, tests=tests))
    return enough_tests(replace(work, inputs=inputs), **parameters.model_dump(include=used))


def _quantile(sample: Sample, selection: Selection, parameters: SufficiencyParameters) -> QuantileNeed:
    # A kernel's tail says nothing, so the best family stands in for it.
    families = (
        each.distribution for each in selection.candidates if each.accepted and each.family != "kernel"
    )
    model = next(families, None) if selection.selected == "kernel" else None
    model = model or selection.distribution
    value = float(model.ppf(parameters.quantile))
    fitted, free = quantile_sample_size(
        model, parameters.quantile, parameters.precision * abs(value), seed=parameters.seed
    )
    return QuantileNeed(
        probability=parameters.quantile,
        precision=parameters.precision,
        family=model.family,
        value=max(value, 0) if sample.positive else value,
        unit=sample.unit,
        required_n=fitted,
        required_n_any_family=free,
    )
