"""The design values of `distribution`, and the Weibull modulus."""

from collections.abc import Sequence

import numpy as np

from dogbone.analyses.inputs.batches import BatchCheck, differing_batches
from dogbone.analyses.inputs.levels import levels_in
from dogbone.analyses.inputs.samples import Sample
from dogbone.analyses.kind import Work
from dogbone.analyses.kinds.distribution.parameters import DistributionParameters
from dogbone.analyses.kinds.distribution.result import BasisValue, BasisValues, DesignValue, Modulus
from dogbone.records.series_data import MEASURED
from dogbone_analysis import UnsupportedDataError
from dogbone_analysis.distributions import allowables, survivors_needed, weibull_modulus
from dogbone_analysis.distributions.design_values import MODELS

_MOST_PLOTTED = 300


def design_values(
    work: Work, sample: Sample, checks: Sequence[BatchCheck], parameters: DistributionParameters
) -> tuple[BasisValues, list[DesignValue]]:
    differing = differing_batches(checks)
    batches = differing or next((check for check in checks if len(check.names) > 1), None)
    found = allowables(
        sample.values,
        sample.censored,
        batches.labels if batches else None,
        batches_differ=bool(differing),
        families=parameters.families,
        positive=sample.positive,
        in_logs=sample.column == "cycles",
    )
    work.pass_on(found.warnings)
    pooled, b, a = found.basis, found.value(0.9), found.value(0.99)
    basis = BasisValues(
        methods={name: BasisValue.of(each) for name, each in pooled.methods.items()},
        suitable=pooled.suitable.method if pooled.suitable else None,
        reason=found.reason,
        holds=not differing,
        b=b.value,
        a=a.value,
        method=b.method,
        a_method=a.method,
    )
    upper = parameters.side == "upper"
    both = parameters.side == "both" or (parameters.side == "auto" and sample.column in MEASURED["friction"])
    models = [name for name in MODELS if pooled.methods[name].b is not None]
    values = []
    for name, level in zip(
        parameters.design_levels.split(), levels_in(parameters.design_levels), strict=True
    ):
        chosen = found.value(*level, upper)
        values.append(
            DesignValue(
                level=name,
                value=chosen.value,
                method=chosen.method,
                side="upper" if upper else "lower",
                upper=found.value(*level, upper=True).value if both else None,
                by_model={model: found.value(*level, upper, model).value for model in models},
                tests_without_failure=survivors_needed(*level),
            )
        )
    return basis, values


def modulus_of(sample: Sample) -> Modulus | None:
    if sample.column not in ("strength", "cycles") or not sample.positive:
        return None
    try:
        found = weibull_modulus(sample.values, sample.censored)
    except UnsupportedDataError:
        return None
    shown = np.unique(np.linspace(0, found.values.size - 1, _MOST_PLOTTED).round().astype(int))
    return Modulus.of(found, values=found.values[shown], scores=found.scores[shown])
