"""The central 95% of a fitted model, and how uncertain its ends are."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from dogbone_analysis.distributions.families import POSITIVE_FAMILIES
from dogbone_analysis.distributions.fitting import fit_families
from dogbone_analysis.distributions.goodness import batch_sizes
from dogbone_analysis.distributions.kernel import Kernel
from dogbone_analysis.messages import UnsupportedDataError
from dogbone_analysis.numerics.standard import Array, Mask

__all__ = ["RangeUncertainty", "bootstrap_range"]

_SHARES = np.array([0.025, 0.5, 0.975])


@dataclass(frozen=True)
class RangeUncertainty:
    ends: tuple[float, float]
    low: tuple[float, float]  # the confidence interval of the lower end
    high: tuple[float, float]
    confidence: float
    repeats: int  # the resamples that could be fitted


def bootstrap_range(
    values: ArrayLike,
    family: str,
    censored: ArrayLike | None = None,
    *,
    repeats: int = 999,
    confidence: float = 0.95,
    seed: int = 0,
) -> RangeUncertainty:
    """A studentised bootstrap, which takes `family` (or "kernel") as given.

    An end's error is measured in units of its distance from the median, and in logs for a family on the
    positive axis. That makes it exact for location-scale families and their exponentials, where
    percentile intervals are much too narrow on small samples.
    """
    x = np.asarray(values, dtype=float)
    survived = None if censored is None or not np.any(censored) else np.asarray(censored, dtype=bool)
    if x.ndim != 1 or x.size < 3:
        raise UnsupportedDataError("too_few_values", "A bootstrap needs one list of at least 3 values.")
    batches = batch_sizes(x.size, repeats)
    if family == "kernel":
        if survived is not None:
            raise UnsupportedDataError("censored", "The kernel density cannot use censored values.")
        model, logged = Kernel(x), False
    else:
        fit = fit_families(x, survived, families=[family])[family]
        if not fit.ok:
            raise UnsupportedDataError("no_fit", f"The {family} family cannot be fitted: {fit.reason}")
        model = fit.distribution
        logged = family in POSITIVE_FAMILIES
    generator = np.random.default_rng(seed)
    found = []
    for rows in batches:
        if survived is None:
            found.append(_quantiles(model.sample(generator, (rows, x.size)), None, family))
        else:  # why a test was stopped is unknown, so whole tests are resampled
            picks = generator.integers(x.size, size=(rows, x.size))
            found.append(_quantiles(x[picks], survived[picks], family))
    estimate, resampled = model.ppf(_SHARES), np.concatenate(found)
    ends = estimate[::2]
    with np.errstate(all="ignore"):  # resamples without a fit are left out below
        if logged:
            estimate, resampled = np.log(estimate), np.log(resampled)
        errors = (resampled[:, ::2] - estimate[::2]) / abs(resampled[:, ::2] - resampled[:, 1:2])
    errors = errors[np.isfinite(errors).all(axis=1)]
    if len(errors) < 0.8 * repeats:
        message = "Too many resamples could not be fitted. Run more tests to failure."
        raise UnsupportedDataError("bootstrap_failed", message)
    tails = np.quantile(errors, [(1 + confidence) / 2, (1 - confidence) / 2], axis=0, method="weibull")
    if family == "kernel":
        # Smoothing pushes the ends outwards by an amount that is itself uncertain: allow for all or none.
        centred = tails - np.median(errors, axis=0)
        tails = np.array([np.maximum(tails[0], centred[0]), np.minimum(tails[1], centred[1])])
    bounds = estimate[::2] - tails * abs(estimate[::2] - estimate[1])
    with np.errstate(over="ignore"):
        below, above = np.exp(bounds) if logged else bounds
    below, above = np.minimum(below, ends).tolist(), np.maximum(above, ends).tolist()
    return RangeUncertainty(
        (float(ends[0]), float(ends[1])), (below[0], above[0]), (below[1], above[1]), confidence, len(errors)
    )


def _quantiles(samples: Array, censored: Mask | None, family: str) -> Array:
    if family == "kernel":
        return Kernel(samples).ppf(_SHARES)
    fit = fit_families(samples, censored, families=[family])[family]
    with np.errstate(all="ignore"):
        return np.where(np.asarray(fit.ok)[:, None], fit.distribution.ppf(_SHARES), np.nan)
