"""The intersection area of two densities, ∫ min(f, g): 1 where they are equal, 0 where they are apart."""

from collections.abc import Callable

import numpy as np
from scipy.special import ndtr

from dogbone_analysis.distributions.base import Distribution
from dogbone_analysis.distributions.kernel import bandwidth
from dogbone_analysis.distributions.samples import check_distribution
from dogbone_analysis.numerics.standard import Array

__all__ = ["batch_overlap", "intersection_area", "nested_overlaps"]

_CELLS_PER_BANDWIDTH = 5
_MOST_CELLS = 4096
_BLOCK = 500_000  # numbers at a time


def intersection_area(one: Distribution, other: Distribution) -> float:
    """The area that two densities share, ∫ min(f, g) dx.

    It is summed over cells between the quantiles of both, so that neither can hide between the nodes.

    Parameters
    ----------
    one, other : Distribution

    Returns
    -------
    float
        1 where they are equal, and 0 where they are apart.

    References
    ----------
    Joo, Doh, Choi and Lee (2017), doi:10.3795/KSME-A.2017.41.11.1099.

    Examples
    --------
    >>> from dogbone_analysis.distributions import make_distribution
    >>> one, other = (make_distribution("normal", mean=mean, sd=1) for mean in (0, 2))
    >>> round(intersection_area(one, other), 3)  # 2·Φ(−1)
    0.317
    """
    check_distribution(one, "one")
    check_distribution(other, "other")
    scores = np.linspace(-5, 5, 201)
    edges = np.unique(np.concatenate([one.from_normal(scores), other.from_normal(scores)]))
    masses = [np.diff(each.cdf(edges), prepend=0, append=1) for each in (one, other)]
    return float(np.minimum(*masses).sum())


def batch_overlap(population: Distribution, densities: Callable[[Array], Array]) -> Array:
    """For many densities at once, as the population's mean of min(1, g/f). `densities` gives a row each."""
    edges = np.linspace(-4.5, 4.5, 301)
    x = population.from_normal((edges[:-1] + edges[1:]) / 2)
    weights = np.diff(ndtr(edges))
    with np.errstate(all="ignore"):
        shares = np.fmin(1, densities(x) / population.pdf(x))
    return np.asarray(shares @ weights / weights.sum())


def nested_overlaps(population: Distribution, samples: Array) -> Array:
    """The overlaps of each row's kernel density: with the population, and without its last one and two.

    The densities are binned and smoothed by FFT, so the cost hardly grows with the sample.
    """
    size = samples.shape[1]
    widths = np.array([bandwidth(samples[:, : size - less]) for less in range(3)])
    edges = _cells(samples, widths)
    # A density may jump where it begins, and a cell across that jump would average it away.
    if edges[0] < (origin := float(population.ppf(0))):
        edges += (origin - edges[0]) % (edges[1] - edges[0])
    truth = np.diff(population.cdf(edges))
    found = []
    step = max(1, _BLOCK // max(len(edges), size))
    for start in range(0, len(samples), step):
        rows = slice(start, start + step)
        whole, *shorter = (
            _smoothed(samples[rows, : size - less], widths[less, rows], edges) for less in range(3)
        )
        # Far outliers lie outside the cells. Both kernel densities have them, so they count as shared.
        between = [1 - np.abs(whole - each).sum(axis=1) / 2 for each in shorter]
        found.append([np.minimum(whole, truth).sum(axis=1), *between])
    return np.concatenate(found, axis=1)


def _cells(samples: Array, widths: Array) -> Array:
    step = float(np.quantile(widths, 0.2)) / _CELLS_PER_BANDWIDTH
    margin = 4 * float(np.quantile(widths, 0.98))
    low, middle, high = samples.min() - margin, float(np.median(samples[:200])), samples.max() + margin
    count = int(min(_MOST_CELLS, 2 ** np.ceil(np.log2((high - low) / step))))
    if count * step >= high - low:
        return np.linspace(low, high, count + 1)
    start = np.clip(middle - count * step / 2, low, high - count * step)
    return np.asarray(start + step * np.arange(count + 1))


def _smoothed(samples: Array, widths: Array, edges: Array) -> Array:
    """The mass of each row's kernel density in each cell."""
    rows, count, step = len(samples), len(edges) - 1, edges[1] - edges[0]
    place = np.clip((samples - edges[0]) / step - 0.5, -1, count)
    left = np.floor(place)
    inside = (left >= 0) & (left < count - 1)
    index = (left + count * np.arange(rows)[:, None])[inside].astype(np.intp)
    share = (place - left)[inside]
    binned = np.bincount(index, 1 - share, rows * count) + np.bincount(index + 1, share, rows * count)
    # Binning has already added a variance of 1/6 cell², and a cell's own width should add 1/12.
    variance = np.maximum((widths / step) ** 2 - 1 / 12, 0)
    frequency = 2 * np.pi * np.fft.rfftfreq(count)
    damping = np.exp(-0.5 * np.minimum(variance[:, None] * frequency**2, 200))
    masses = np.fft.irfft(np.fft.rfft(binned.reshape(rows, count)) * damping, count)
    return np.maximum(masses, 0) / samples.shape[1]
