"""The Kolmogorov–Smirnov distance, and its distribution when the model is known beforehand.

scipy.stats.kstwo gives the same p-values, but importing scipy.stats would double the time that an
analysis takes to start: see benchmarks/bench_numerics.py.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from dogbone_analysis.distributions.base import Distribution
from dogbone_analysis.numerics.standard import Array

__all__ = ["ks_critical", "ks_pvalue", "ks_statistic"]

_EXACT_UP_TO = 1000


def ks_statistic(distribution: Distribution, values: ArrayLike) -> Any:
    """The largest gap between the model's CDF and the sample's, over the last axis."""
    x = np.sort(np.asarray(values, dtype=float), axis=-1)
    n = x.shape[-1]
    distance = abs(distribution.cdf(x) - (np.arange(n) + 0.5) / n).max(axis=-1) + 0.5 / n
    return distance if distance.ndim else float(distance)


def ks_pvalue(d: ArrayLike, n: int) -> Any:
    """The two-sided p-value: within 2e-6 up to n = 1,000, and within 3e-5 beyond."""
    distance = np.clip(np.asarray(d, dtype=float), 0, 1)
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
