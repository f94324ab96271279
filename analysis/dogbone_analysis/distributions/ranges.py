"""The central 95% of a fitted model, and how uncertain its ends are."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from dogbone_analysis import arguments
from dogbone_analysis.distributions.families import POSITIVE_FAMILIES
from dogbone_analysis.distributions.fitting import fit_families
from dogbone_analysis.distributions.goodness import batch_sizes, resampled_values
from dogbone_analysis.distributions.kernel import Kernel
from dogbone_analysis.distributions.samples import checked_flags, generator_of
from dogbone_analysis.messages import UnsupportedDataError
from dogbone_analysis.notebook import Summarised, Summary, axes
from dogbone_analysis.numerics.standard import Array, Mask

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["RangeUncertainty", "bootstrap_range"]

_SHARES = np.array([0.025, 0.5, 0.975])


@dataclass(frozen=True)
class RangeUncertainty(Summarised):
    """The outcome of `bootstrap_range`.

    Attributes
    ----------
    ends : tuple of float
        The model's 2.5% and 97.5% values.
    low, high : tuple of float
        The confidence interval of each end.
    confidence : float
    repeats : int
        The resamples that could be fitted.
    """

    ends: tuple[float, float]
    low: tuple[float, float]
    high: tuple[float, float]
    confidence: float
    repeats: int

    def summary(self) -> Summary:
        """A row for each end."""
        below, above = zip(self.low, self.high, strict=True)
        table = {"end": ["2.5%", "97.5%"], "estimate": self.ends, "from": below, "to": above}
        return Summary("Effective range", {"confidence": self.confidence, "repeats": self.repeats}, table)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Each end with its confidence interval."""
        ax = axes(ax, xlabel="Value", yticks=[0, 1], yticklabels=["2.5% value", "97.5% value"], ylim=(-1, 2))
        ax.errorbar(
            self.ends, [0, 1], xerr=abs(np.transpose([self.low, self.high]) - self.ends), fmt="o", capsize=4
        )
        return ax


def bootstrap_range(
    values: ArrayLike,
    family: str,
    censored: ArrayLike | None = None,
    *,
    repeats: int = 999,
    confidence: float = 0.95,
    seed: int = 0,
    positive: bool = False,
) -> RangeUncertainty:
    """Confidence intervals for the ends of a model's central 95%, by a studentised bootstrap.

    An end's error is measured in units of its distance from the median, and in logs for a family on the
    positive axis. That makes it exact for location-scale families and their exponentials, where
    percentile intervals are much too narrow on small samples.

    Parameters
    ----------
    values : array_like
        At least three.
    family : str
        One of `FAMILIES`, or "kernel". It is taken as given.
    censored : array_like of bool, optional
        True where the specimen survived, so that its true value is larger.
    repeats : int
        How many samples to draw.
    confidence : float
        Of each two-sided interval.
    seed : int
        The same seed gives the same answer.
    positive : bool
        Whether the quantity cannot be negative, as for `select_model`. No end then is.

    Returns
    -------
    RangeUncertainty

    Examples
    --------
    >>> strengths = 500 * np.random.default_rng(1).weibull(12, 60)  # simulated
    >>> spread = bootstrap_range(strengths, "weibull")
    >>> spread.low[0] < 500 * (-np.log(0.975)).item() ** (1 / 12) < spread.low[1]
    True
    """
    x, confidence = resampled_values(values), arguments.share(confidence, "confidence")
    survived = checked_flags(censored, x)
    batches = batch_sizes(x.size, repeats)
    if family == "kernel":
        if survived is not None:
            raise UnsupportedDataError("censored", "The kernel density cannot use censored values.")
        model, logged = Kernel(x), False
        if positive and x.min() > 0 and model.cdf(0) >= 0.025:
            logs = bootstrap_range(np.log(x), family, repeats=repeats, confidence=confidence, seed=seed)
            with np.errstate(over="ignore"):
                ranges = [tuple(np.exp(each).tolist()) for each in (logs.ends, logs.low, logs.high)]
            return replace(logs, ends=ranges[0], low=ranges[1], high=ranges[2])
    else:
        fit = fit_families(x, survived, families=[family])[family]
        if not fit.ok:
            raise UnsupportedDataError("no_fit", f"The {family} family cannot be fitted: {fit.reason}")
        model = fit.distribution
        logged = family in POSITIVE_FAMILIES
    generator = generator_of(seed)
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
    if positive:
        ends, below, above = (np.maximum(each, 0) for each in (ends, below, above))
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
