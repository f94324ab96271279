"""How `distribution` is worked out."""

from typing import Any

import numpy as np

from dogbone.analyses.inputs.batches import check_batches
from dogbone.analyses.inputs.samples import Sample, sample_of, select
from dogbone.analyses.kind import Number, Work
from dogbone.analyses.kinds.distribution.checks import outliers_of, pooling_of
from dogbone.analyses.kinds.distribution.design import design_values, modulus_of
from dogbone.analyses.kinds.distribution.parameters import FEWEST_REPEATS, DistributionParameters
from dogbone.analyses.kinds.distribution.plots import plot_data
from dogbone.analyses.kinds.distribution.result import (
    DistributionResult,
    FittedFamily,
    Goodness,
    RangeUncertainty,
    SurvivalResult,
    UnfittedFamily,
)
from dogbone.text import gettext as _
from dogbone_analysis import UnsupportedDataError
from dogbone_analysis.distributions import Candidate
from dogbone_analysis.distributions.goodness import bootstrap_goodness
from dogbone_analysis.distributions.kernel import LogKernel
from dogbone_analysis.distributions.ranges import bootstrap_range

DRAWS = 2_000_000  # values × resamples: for the range, and again for all tests of fit together


def compute(work: Work, parameters: DistributionParameters) -> DistributionResult | SurvivalResult:
    sample = sample_of(work, work.inputs.series, parameters)
    work.progress(0.05, _("Fitting"))
    try:
        selection = select(sample, parameters)
    except UnsupportedDataError:
        if not sample.censored.any():
            raise
        return _of_survivors(work, sample, parameters)
    work.pass_on(selection.warnings)
    work.progress(0.15, _("Checking for outliers and differing lots"))
    checks = check_batches(sample, parameters.group_by, parameters.seed)
    pooling = pooling_of(work, sample, checks)
    outliers, outlier_note = outliers_of(work, sample, in_logs=sample.column == "cycles")
    basis, values = design_values(work, sample, checks, parameters)
    fitted = [each for each in selection.candidates if each.distribution is not None]
    repeats = _repeats(work, sample, parameters.repeats)
    goodness = _goodness(work, sample, selection.selected, fitted, repeats, parameters.seed)
    work.progress(0.85, _("Resampling the range"))
    models = {selection.selected: selection.distribution}
    for each in fitted:
        if len(models) < 3 and each.accepted:
            models.setdefault(each.family, each.distribution)
    if len(models) == 1 and fitted:
        models.setdefault(fitted[0].family, fitted[0].distribution)
    if selection.kernel is not None:
        models.setdefault("kernel", selection.kernel)
    return DistributionResult(
        description=sample.description,
        label=sample.label,
        unit=sample.unit,
        n=sample.values.size,
        censored=int(sample.censored.sum()),
        method=parameters.method,
        criterion=parameters.criterion,
        selected=selection.selected,
        parameters=_parameters(selection.distribution),
        median=float(selection.distribution.ppf(0.5)),
        reason=selection.reason,
        rivals=list(selection.rivals),
        candidates=[
            FittedFamily.of(
                each, parameters=_parameters(each.distribution), bootstrap=goodness.get(each.family)
            )
            for each in fitted
        ],
        not_fitted=[UnfittedFamily.of(each) for each in selection.candidates if each.distribution is None],
        effective_range=selection.effective_range,
        range_uncertainty=_range_uncertainty(work, sample, selection.selected, repeats, parameters.seed),
        basis=basis,
        design_values=values,
        weibull_modulus=modulus_of(sample),
        pooling=pooling,
        outliers=outliers,
        outlier_note=outlier_note,
        plot=plot_data(sample, models),
    )


def _of_survivors(work: Work, sample: Sample, parameters: DistributionParameters) -> SurvivalResult:
    basis, values = design_values(work, sample, [], parameters)
    return SurvivalResult.of(
        sample,
        n=sample.values.size,
        censored=int(sample.censored.sum()),
        basis=basis,
        design_values=values,
        least=sample.values.min(),
        reliability_shown=0.05 ** (1 / sample.values.size),
    )


def _parameters(model: Any) -> dict[str, Number]:
    if isinstance(model, LogKernel):
        return {"log_bandwidth": model.logs.bandwidth}
    return {"bandwidth": model.bandwidth} if model.family == "kernel" else model.parameters


def _repeats(work: Work, sample: Sample, asked: int) -> int:
    affordable = DRAWS // sample.values.size
    if affordable < FEWEST_REPEATS:
        message = _(
            "The bootstraps are skipped above {most:,} values, so the range has no uncertainty and the fits "
            "no bootstrap p-values. Judge the fit by the probability plot."
        )
        work.warn("bootstrap_skipped", message.format(most=DRAWS // FEWEST_REPEATS))
        return 0
    if affordable < asked:
        message = _("With this many values the bootstraps use {repeats:,} repeats. Expect coarser p-values.")
        work.warn("bootstrap_reduced", message.format(repeats=affordable))
    return min(asked, affordable)


def _goodness(
    work: Work, sample: Sample, selected: str, fitted: list[Candidate], repeats: int, seed: int
) -> dict[str, Goodness]:
    """For the chosen family, and for as many of the next best as the work allows."""
    if not repeats or np.any(sample.censored):
        return {}
    families = sorted(
        (each.family for each in fitted if each.family != "kernel"), key=lambda f: f != selected
    )
    families = families[: DRAWS // (repeats * sample.values.size)]
    found = {}
    for done, family in enumerate(families):
        work.progress(0.25 + 0.6 * done / len(families), _("Resampling the tests of fit"))
        try:
            found[family] = Goodness.of(bootstrap_goodness(sample.values, family, repeats=repeats, seed=seed))
        except UnsupportedDataError:
            continue  # the table shows a dash, and its note says why
    if selected in found and (p := min(found[selected].ks_p, found[selected].ad_p)) <= 0.05:
        message = _(
            "The chosen family fails a bootstrap test of fit (p ≤ {p:.2g}). "
            "Look for outliers, mixed lots or coarse rounding before relying on its tails."
        )
        work.warn("poor_fit", message.format(p=p))
    return found


def _range_uncertainty(
    work: Work, sample: Sample, selected: str, repeats: int, seed: int
) -> RangeUncertainty | None:
    if not repeats:
        return None
    try:
        return RangeUncertainty.of(
            bootstrap_range(
                sample.values, selected, sample.censored, repeats=repeats, seed=seed, positive=sample.positive
            )
        )
    except UnsupportedDataError as error:
        work.warn(
            "range_uncertainty", _("The range's uncertainty is unknown. {why}").format(why=error.message)
        )
        return None
