"""The Kolmogorov–Smirnov distance, and its distribution when the model is known beforehand.

scipy.stats.kstwo gives the same p-values, but importing scipy.stats would double the time that an
analysis takes to start: see benchmarks/bench_numerics.py.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from dogbone_analysis import arguments
from dogbone_analysis.distributions.base import Distribution
from dogbone_analysis.distributions.samples import check_distribution
from dogbone_analysis.messages import UnsupportedDataError
from dogbone_analysis.numerics.standard import Array

__all__ = ["ks_critical", "ks_pvalue", "ks_statistic"]

_EXACT_UP_TO = 1000


def ks_statistic(distribution: Distribution, values: ArrayLike) -> Any:
    """The Kolmogorov–Smirnov distance D = max |F(x) − Fₙ(x)| between a model and a sample.

    Parameters
    ----------
    distribution : Distribution
    values : array_like
        One sample, or a batch with one sample per row.

    Returns
    -------
    float or ndarray

    Examples
    --------
    >>> from dogbone_analysis.distributions import make_distribution
    >>> round(ks_statistic(make_distribution("uniform", lower=0, upper=10), [1, 2, 3, 4]), 6)
    0.6
    """
    check_distribution(distribution, "distribution", "cdf")
    x = np.sort(np.atleast_1d(arguments.numbers(values, "values", code="not_finite")), axis=-1)
    if not (n := x.shape[-1]):
        raise UnsupportedDataError("too_few_values", "There are no values to compare with the model.")
    distance = abs(distribution.cdf(x) - (np.arange(n) + 0.5) / n).max(axis=-1) + 0.5 / n
    return distance if distance.ndim else float(distance)


def ks_pvalue(d: ArrayLike, n: int) -> Any:
    """The two-sided p-value P(D ≥ d), for a model that was known before the values were.

    It is within 2e-6 up to n = 1,000, and within 3e-5 beyond. For a fitted model it is too large:
    use `bootstrap_goodness`.

    Parameters
    ----------
    d : array_like
        From `ks_statistic`.
    n : int
        The number of values.

    Returns
    -------
    float or ndarray

    References
    ----------
    Checked against scipy.stats.kstwo.

    Examples
    --------
    >>> round(ks_pvalue(0.409, 10), 3)
    0.05
    """
    distance, n = np.clip(arguments.numbers(d, "d"), 0, 1), arguments.count(n, "n")
    if n > _EXACT_UP_TO:  # Vrbik's correction of the limit
        root = math.sqrt(n)
        p = special.kolmogorov(root * distance + 1 / (6 * root) + (root * distance - 1) / (4 * n))
    else:
        # Crossing both bounds is so rare at a small p that twice the one-sided value is right.
        p = np.array(2 * special.smirnov(n, distance))
        orders = np.where(p > 0.06, np.floor(n * distance) + 1, 0)
        for k in np.unique(orders[orders > 0]):
            p[orders == k] = 1 - _durbin(distance[orders == k], n, int(k))
    p = np.clip(p, 0, 1)
    return p if p.ndim else float(p)


def ks_critical(n: int) -> float:
    """The distance at which `ks_pvalue` is 5%."""
    if n <= _EXACT_UP_TO:
        return float(special.smirnovi(n, 0.025))
    root = math.sqrt(n)
    return float(special.kolmogi(0.05) - 1 / (6 * root) + 1 / (4 * n)) / (root + 1 / (4 * root))


def _durbin(d: Array, n: int, k: int) -> Array:
    """P(D < d) for distances with (k − 1)/n ≤ d < k/n, by Durbin's matrix."""
    size = 2 * k - 1
    if d.size > 1 and d.size * size * size > 1 << 20:
        return np.concatenate([_durbin(half, n, k) for half in np.array_split(d, 2)])
    h, place = k - n * d, np.arange(size)
    lag = place[:, None] - place + 1
    powers = h[:, None] ** (place + 1)
    matrix = np.tile((lag >= 0).astype(float), (d.size, 1, 1))
    matrix[:, :, 0] -= powers
    matrix[:, -1, :] -= powers[:, ::-1]
    matrix[:, -1, 0] += np.maximum(2 * h - 1, 0) ** size
    matrix *= special.rgamma(lag + 1) / math.e  # the e keeps the power from overflowing
    return np.linalg.matrix_power(matrix, n)[:, k - 1, k - 1] * math.exp(
        math.lgamma(n + 1) + n - n * math.log(n)
    )
