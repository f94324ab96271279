"""Whether two samples differ, and whether a new batch is consistent with qualified ones."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from dogbone_analysis import arguments
from dogbone_analysis.distributions.samples import checked_groups, checked_list
from dogbone_analysis.messages import UnsupportedDataError
from dogbone_analysis.notebook import Summarised, Summary, axes
from dogbone_analysis.numerics.roots import rising_roots
from dogbone_analysis.numerics.standard import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["SampleDifference", "acceptance_factors", "compare_samples"]


@dataclass(frozen=True)
class SampleDifference(Summarised):
    """How a sample differs from a reference. `compare_samples` makes one.

    Attributes
    ----------
    difference, difference_interval, mean_p
        Its mean less the reference's, by Welch's method.
    sd_ratio, sd_ratio_interval, scatter_p
        Its standard deviation over the reference's. The p-value is the larger of the F test's and the
        Brown–Forsythe test's, so that long tails do not pass for a wider scatter.
    mean_limits, value_limits : (float, float)
        Where a batch of this size from the reference's population has its mean, and all its values.
    consistent : bool
        Whether it keeps to those limits, on the sides that matter.
    """

    difference: float
    difference_interval: tuple[float, float]
    mean_p: float
    sd_ratio: float
    sd_ratio_interval: tuple[float, float]
    scatter_p: float
    mean_limits: tuple[float, float]
    value_limits: tuple[float, float]
    consistent: bool

    def summary(self) -> Summary:
        return Summary("Difference from the reference", vars(self))

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The difference of the means, with its interval."""
        ax = axes(ax, xlabel="Difference of the means", yticks=[])
        ax.plot([self.difference_interval[0], self.difference, self.difference_interval[1]], [0] * 3, "-|")
        ax.axvline(0, color="k", linestyle="--")
        return ax


def acceptance_factors(count: int, alpha: float = 0.05) -> tuple[float, float]:
    """How many SDs a normal batch's lowest value, and its mean, may lie below the population's mean.

    Either is passed equally often, and one or both with probability `alpha`.

    Parameters
    ----------
    count : int
    alpha : float

    Returns
    -------
    (float, float)

    References
    ----------
    Vangel (2002), "Lot acceptance and compliance testing using the sample mean and an extremum",
    Technometrics 44.

    Examples
    --------
    >>> np.round(acceptance_factors(9, 0.05), 2)
    array([2.74, 0.64])
    """
    count, alpha = arguments.count(count, "count", 1), arguments.share(alpha, "alpha")
    # How far the lowest lies below the mean is independent of the mean, so only that is simulated.
    draws = np.random.default_rng(0).standard_normal((max(400_000 // count, 20), count))
    gaps = draws.mean(axis=1) - draws.min(axis=1)

    def factors(each: float) -> tuple[float, float]:
        return float(special.ndtri_exp(math.log1p(-each) / count)), float(-special.ndtri(each)) / math.sqrt(
            count
        )

    def excess(each: Array, _rows: object) -> Array:
        lowest, mean = factors(float(each[0]))
        only_mean = special.ndtr(-math.sqrt(count) * mean) - special.ndtr(math.sqrt(count) * (gaps - lowest))
        return each + np.maximum(only_mean, 0).mean() - alpha

    return factors(float(rising_roots(excess, np.array([alpha / 2]), np.array([alpha]))[0]))


def _of_the_mean(x: Array, batches: ArrayLike | None) -> tuple[float, float, int]:
    """The mean, its variance and that variance's degrees of freedom."""
    if batches is not None:
        _names, batch, sizes = np.unique(
            checked_groups(batches, "batches", x), return_inverse=True, return_counts=True
        )
        x = np.bincount(batch, x) / sizes
    return float(x.mean()), float(x.var(ddof=1) / x.size), x.size - 1


def compare_samples(
    reference: ArrayLike,
    sample: ArrayLike,
    confidence: float = 0.95,
    *,
    reference_batches: ArrayLike | None = None,
    sample_batches: ArrayLike | None = None,
    both_sides: bool = False,
) -> SampleDifference:
    """Compare a sample with a reference, in mean and in scatter, and as a new batch.

    Parameters
    ----------
    reference, sample : array_like
    confidence : float
    reference_batches, sample_batches : array_like, optional
        Labels, where a sample's own batches differ. Its mean then counts batches, not specimens.
    both_sides : bool
        Whether high values are as bad as low ones, as for friction.

    Returns
    -------
    SampleDifference

    Examples
    --------
    >>> found = compare_samples([412, 455, 431, 470, 398, 440], [371, 402, 389, 410, 380])
    >>> round(found.difference, 1), found.mean_p < 0.05, found.consistent
    (-43.9, True, False)
    """
    base, x = checked_list(reference, None)[0], checked_list(sample, None)[0]
    alpha = 1 - arguments.share(confidence, "confidence", above=0.5)
    if min(base.size, x.size) < 2 or not (np.ptp(base) and np.ptp(x)):
        raise UnsupportedDataError("too_few_values", "Each sample needs at least two values that differ.")
    (centre, doubt, free), (mean, own_doubt, own_free) = (
        _of_the_mean(base, reference_batches),
        _of_the_mean(x, sample_batches),
    )
    error, freedom = (
        math.sqrt(doubt + own_doubt),
        (doubt + own_doubt) ** 2 / (doubt**2 / free + own_doubt**2 / own_free),
    )
    half, ratio = (
        float(special.stdtrit(freedom, 1 - alpha / 2)) * error,
        float(x.var(ddof=1) / base.var(ddof=1)),
    )
    low, high = np.sqrt(ratio / special.fdtri(x.size - 1, base.size - 1, [1 - alpha / 2, alpha / 2])).tolist()
    by_f = 2 * min(
        special.fdtr(x.size - 1, base.size - 1, ratio), special.fdtrc(x.size - 1, base.size - 1, ratio)
    )
    lowest, least_mean = np.array(acceptance_factors(x.size, alpha / (1 + both_sides))) * base.std(ddof=1)
    if reference_batches is not None:  # a new batch may lie as far out as batches do
        between = float(special.stdtrit(free, 1 - alpha / (1 + both_sides))) * math.sqrt(doubt * (free + 2))
        lowest, least_mean = lowest + max(between - least_mean, 0), max(between, least_mean)
    above = x.mean() <= centre + least_mean and x.max() <= centre + lowest
    return SampleDifference(
        mean - centre,
        (mean - centre - half, mean - centre + half),
        float(2 * special.stdtr(freedom, -abs(mean - centre) / error)),
        math.sqrt(ratio),
        (low, high),
        float(max(by_f, _brown_forsythe(base, x))),
        (float(centre - least_mean), float(centre + least_mean)),
        (float(centre - lowest), float(centre + lowest)),
        bool(x.mean() >= centre - least_mean and x.min() >= centre - lowest and (above or not both_sides)),
    )


def _brown_forsythe(one: Array, other: Array) -> float:
    a, b = (abs(each - np.median(each)) for each in (one, other))
    free = a.size + b.size - 2
    variance = (a.var() * a.size + b.var() * b.size) / free * (1 / a.size + 1 / b.size)
    return (
        float(2 * special.stdtr(free, -abs(a.mean() - b.mean()) / math.sqrt(variance))) if variance else 0.0
    )
