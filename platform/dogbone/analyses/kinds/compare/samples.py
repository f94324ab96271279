"""How `compare` is worked out for strengths and friction."""

from dataclasses import replace

import numpy as np

from dogbone.analyses.inputs.batches import check_batches, differing_batches, labels_of
from dogbone.analyses.inputs.formula_units import factor_between
from dogbone.analyses.inputs.samples import Sample, SampleParameters, sample_of
from dogbone.analyses.kind import Work
from dogbone.analyses.kinds.compare.parameters import CompareParameters
from dogbone.analyses.kinds.compare.result import ComparedSample, Difference, SampleComparison
from dogbone.errors import InputError
from dogbone.records.series_data import SeriesData
from dogbone.text import gettext as _
from dogbone_analysis.distributions import compare_samples
from dogbone_analysis.fatigue.comparison import MAX_SERIES


def compare_all(work: Work, parameters: CompareParameters, all_series: list[SeriesData]) -> SampleComparison:
    """Each against the first, which is the reference."""
    if len(types := {data.test_type for data in all_series}) > 1:
        raise InputError(
            _("These series hold different tests: {types}.").format(types=", ".join(sorted(types)))
        )
    samples = _samples(work, parameters, all_series)
    if not 1 < len(samples) <= MAX_SERIES:
        message = _("A comparison needs from 2 to {most} different series or groups.").format(most=MAX_SERIES)
        raise InputError(message, "one_series")
    rows, batches = [], {}
    for name, sample in samples.items():
        if sample.censored.any():
            message = _(
                "{name} has specimens that survived, so its mean is not known. "
                "Compare their design values instead."
            )
            raise InputError(message.format(name=name), "censored")
        differing = differing_batches(check_batches(sample))
        batches[name] = differing.labels if differing else None
        if differing:
            message = _("{name}: its batches differ, so its mean counts {count} batches and not specimens.")
            work.warn("batches_differ", message.format(name=name, count=len(differing.names)))
    (first, reference), *others = samples.items()
    # Several comparisons share the risk of one false alarm.
    confidence, both = 1 - (1 - parameters.confidence) / len(others), all_series[0].test_type == "friction"
    for name, sample in samples.items():
        found = None
        if name != first:
            labels = {"reference_batches": batches[first], "sample_batches": batches[name]}
            found = Difference.of(
                compare_samples(reference.values, sample.values, confidence, both_sides=both, **labels)
            )
        values = sample.values
        spread = np.quantile(values, [0, 0.25, 0.5, 0.75, 1]).tolist()
        rows.append(
            ComparedSample(
                name=name,
                n=values.size,
                mean=values.mean(),
                sd=values.std(ddof=1) if values.size > 1 else None,
                spread=spread,
                difference=found,
            )
        )
    return SampleComparison(
        samples=rows,
        label=reference.label,
        unit=reference.unit,
        confidence=parameters.confidence,
        each_confidence=confidence,
        both_sides=both,
        new_batch=parameters.new_batch,
    )


def _samples(work: Work, parameters: CompareParameters, all_series: list[SeriesData]) -> dict[str, Sample]:
    pool = [*parameters.pool, *filter(None, [parameters.group_by])]
    asked = SampleParameters.model_validate(
        {"column": parameters.column or _shared_column(all_series), "pool": pool}
    )
    samples: dict[str, Sample] = {}
    for data in all_series:
        sample = sample_of(work, data, asked)
        unit = next(iter(samples.values()), sample).unit
        if not any(np.array_equal(sample.values, each.values) for each in samples.values()):
            values = sample.values * factor_between(sample.unit, unit, data.name)
            samples[data.name if data.name not in samples else f"{data.name} ({len(samples) + 1})"] = replace(
                sample, values=values, unit=unit
            )
    if not (parameters.group_by or parameters.new_batch):
        return samples
    if len(samples) > 1:
        raise InputError(_("Compare the groups of one series, or several series, not both."))
    [sample] = samples.values()
    labels = labels_of(sample, parameters.group_by)
    names = [name for name in dict.fromkeys(labels.tolist()) if name]
    if not (new := parameters.new_batch):
        return {name: _part(sample, labels == name) for name in names}
    if new not in names:
        raise InputError(
            _("There is no batch “{name}”. There are: {names}.").format(name=new, names=", ".join(names[:20]))
        )
    return {_("Qualified batches"): _part(sample, labels != new), new: _part(sample, labels == new)}


def _shared_column(all_series: list[SeriesData]) -> str:
    """Of friction, the coefficient that every series has, the total first."""
    names = (
        ("mu_total", "mu_thread", "mu_bearing", "nut_factor") if all_series[0].test_type == "friction" else ()
    )
    return next((n for n in names if all(any(t.get(n) is not None for t in d.tests) for d in all_series)), "")


def _part(sample: Sample, chosen: np.ndarray) -> Sample:
    tests = [test for test, kept in zip(sample.tests, chosen, strict=True) if kept]
    return replace(sample, values=sample.values[chosen], censored=sample.censored[chosen], tests=tests)
