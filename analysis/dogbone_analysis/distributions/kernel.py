"""The Gaussian kernel density of a sample, or of each row of a batch."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from dogbone_analysis.distributions.base import Distribution
from dogbone_analysis.distributions.samples import checked_values, refuse_constant
from dogbone_analysis.numerics.roots import rising_roots
from dogbone_analysis.numerics.standard import LOG_ROOT_TWO_PI, Array

__all__ = ["Kernel", "LogKernel", "bandwidth"]

_BLOCK = 1 << 16
"""How many pairs of a point and a centre are held at once."""
_EXACT_UP_TO = 2000
_STEPS = 16
"""Bins, and nodes of the table of quantiles, to a bandwidth."""


def bandwidth(values: ArrayLike) -> Any:
    """Silverman's rule for a Gaussian kernel density: h = (4/3n)^(1/5) · MAD / 0.6745.

    Where ties make the median absolute deviation (MAD) 0, the sd stands in for MAD / 0.6745.

    Parameters
    ----------
    values : array_like
        One sample, or samples along the last axis.

    Returns
    -------
    float or ndarray
        In the values' unit, for each sample.

    References
    ----------
    Joo, Doh, Choi and Lee (2017), doi:10.3795/KSME-A.2017.41.11.1099.

    Examples
    --------
    >>> round(bandwidth([1, 2, 4, 7, 20]), 3)
    3.415
    """
    if len(shape := np.shape(values)) > 2:
        return bandwidth(np.reshape(values, (-1, shape[-1]))).reshape(shape[:-1])
    return _bandwidth(checked_values(values))


def _bandwidth(x: Array) -> Any:
    refuse_constant(x)
    deviations = abs(x - np.median(x, axis=-1, keepdims=True))
    spread, largest = np.median(deviations, axis=-1) / 0.6745, deviations.max(axis=-1)
    # Values that differ only by the rounding of a subtraction or of a change of unit are ties too.
    tied = spread <= np.minimum(1e-12 * abs(np.median(x, axis=-1)), 1e-6 * largest)
    if tied.any():
        spread = np.where(tied, largest * np.std(x / largest[..., None], axis=-1, ddof=1), spread)
    width = (4 / 3 / x.shape[-1]) ** 0.2 * spread
    return width if x.ndim > 1 else float(width)


def _log_sum(terms: Array, weights: Array) -> Array:
    top = np.maximum(terms.max(axis=-1, keepdims=True), -1e308)
    return np.log(np.exp(terms - top) @ weights) + top[..., 0]


class Kernel(Distribution):
    """The Gaussian kernel density f(x) = Σ φ((x − xᵢ)/h) / (n·h), with h from `bandwidth`.

    Its tails far beyond the data are those of one Gaussian bump, and say nothing of the population.
    Beyond 2,000 values, those within a sixteenth of a bandwidth are merged into two centres with their
    mean and variance. That moves the density by about one part in a million.

    Parameters
    ----------
    values : array_like
        One sample, or a batch with one sample per row.

    Examples
    --------
    >>> print(f"{Kernel([1, 2, 4, 7, 20]).cdf(4):.3f}")
    0.444
    """

    family, names = "kernel", ("values",)
    values: Array

    def __init__(self, values: ArrayLike) -> None:
        super().__init__(checked_values(values))
        self._batch = self.values.ndim == 2
        width = _bandwidth(self.values)
        self.bandwidth: Any = width[:, None] if self._batch else width
        self._width = np.reshape(width, (-1, 1))
        self._centres = np.sort(np.atleast_2d(self.values), axis=1)
        self._count = self.values.shape[-1]
        self._weights = np.ones(self._count)
        if self._count > _EXACT_UP_TO and len(self._centres) == 1:
            self._merge()

    def _merge(self) -> None:
        x = self._centres[0]
        bins = np.floor((x - x[x.size // 2]) / self._width[0] * _STEPS)
        _, first, member, counts = np.unique(bins, return_index=True, return_inverse=True, return_counts=True)
        offsets = (x - x[first][member]) / self._width[0]
        mean = np.bincount(member, offsets) / counts
        sd = np.sqrt(np.bincount(member, (offsets - mean[member]) ** 2) / counts)
        split = counts > 1
        low, high = (x[first] + self._width[0] * (mean + side * sd) for side in (-1, 1))
        centres = np.concatenate([low, high[split]])
        order = centres.argsort()
        self._centres = centres[None, order]
        self._weights = np.concatenate([np.where(split, counts / 2, 1), counts[split] / 2])[order]

    def take(self, rows: Any) -> Self:
        return type(self)(self.values[rows])

    def _shown(self) -> dict[str, Any]:
        return {"bandwidth": self.bandwidth}

    def __repr__(self) -> str:
        if self._batch:
            return f"Kernel({len(self.values)} samples of {self._count} values)"
        return f"Kernel({self._count} values, bandwidth={self.bandwidth:.6g})"

    @cached_property
    def loglik(self) -> Any:
        """The log-likelihood of the sample itself, which flatters the kernel."""
        return self._own_loglik(0)

    @cached_property
    def loo_loglik(self) -> Any:
        """The sum of each value's log density under the others, at the whole sample's bandwidth."""
        return self._own_loglik(1)

    def _own_loglik(self, left_out: int) -> Any:
        size = self._weights.size
        total = np.zeros(len(self._centres))
        with np.errstate(all="ignore"):
            own = np.log1p(-left_out / self._weights)
            for rows, columns in self._blocks(len(total), size):
                centres = self._centres[rows] - self._centres[rows, size // 2, None]
                centres /= self._width[rows] * math.sqrt(2)
                terms = -((centres[:, columns, None] - centres[:, None]) ** 2)
                index = np.arange(size)[columns]
                terms[:, np.arange(index.size), index] = own[columns]
                total[rows] += _log_sum(terms, self._weights) @ self._weights[columns]
        total -= self._count * (np.log((self._count - left_out) * self._width[:, 0]) + LOG_ROOT_TWO_PI)
        return total if self._batch else float(total[0])

    def _blocks(self, rows: int, columns: int) -> list[tuple[slice, slice]]:
        across = max(1, min(columns, _BLOCK // self._weights.size))
        down = max(1, _BLOCK // (across * self._weights.size))
        return [
            (slice(i, i + down), slice(j, j + across))
            for i in range(0, rows, down)
            for j in range(0, columns, across)
        ]

    def _grid(self, x: Array) -> Array:
        if self._batch:
            return np.broadcast_to(x, np.broadcast_shapes(x.shape, self._width.shape))
        return x.reshape(1, -1)

    def _each(self, x: Array, reduce: Callable[[Array], Array], owners: Any = None) -> Array:
        """Reduce each x's distances from the centres, in bandwidths. `owners` gives each row's kernel."""
        grid = self._grid(x) if owners is None else x
        result = np.empty(grid.shape)
        for rows, columns in self._blocks(*grid.shape):
            own = rows if owners is None else owners[rows]
            z = (grid[rows, columns, None] - self._centres[own, None]) / self._width[own, None]
            result[rows, columns] = reduce(z)
        return result if self._batch else result.reshape(x.shape)

    def _pdf(self, x: Array) -> Array:
        total = self._each(x, lambda z: np.exp(np.maximum(-0.5 * z * z, -800)) @ self._weights)
        return total / (self._count * self.bandwidth * math.sqrt(2 * math.pi))

    def _logpdf(self, x: Array) -> Array:
        total = self._each(x, lambda z: _log_sum(-0.5 * z * z, self._weights))
        return total - np.log(self._count * self.bandwidth) - LOG_ROOT_TWO_PI

    def _below(self, z: Array) -> Array:
        return special.ndtr(z) @ self._weights / self._count

    def _score(self, z: Array) -> Array:
        """The normal score of the probability below, from whichever tail is the smaller."""
        side = np.where(np.sign(z) @ self._weights > 0, -1.0, 1.0)
        z = z * side[..., None]
        tail = np.log(self._below(z))
        far = tail < -600
        if far.any():
            tail[far] = _log_sum(special.log_ndtr(z[far]), self._weights) - math.log(self._count)
        return side * special.ndtri_exp(tail)

    def _cdf(self, x: Array) -> Array:
        return self._each(x, self._below)

    def _sf(self, x: Array) -> Array:
        return self._each(x, lambda z: self._below(-z))

    def _logcdf(self, x: Array) -> Array:
        return special.log_ndtr(self._each(x, self._score))

    def _logsf(self, x: Array) -> Array:
        return special.log_ndtr(-self._each(x, self._score))

    def _solve(self, u: Array, owners: Any) -> Array:
        x, finite = u.copy(), np.isfinite(u)
        u, owners = u[finite], owners[finite]
        width, middle = self._width[owners, 0], self._centres[owners, self._weights.size // 2]

        def miss(t: Array, rows: Any) -> Array:
            at = middle[rows] + width[rows] * t
            return self._each(at[:, None], self._score, owners[rows])[:, 0] - u[rows]

        low, high = ((self._centres[owners, end] - middle) / width + u for end in (0, -1))
        x[finite] = middle + width * rising_roots(miss, low, high)
        return x

    @cached_property
    def _table(self) -> tuple[Array, Array]:
        """Normal scores out to 12 bandwidths from the data, and a cubic for x between each two."""
        width, middle = self.bandwidth, self._centres[0, self._weights.size // 2]
        cells = np.unique(np.unique(np.floor((self._centres - middle) / width))[:, None] + np.arange(-12, 13))
        x = middle + width * (cells[:, None] + np.arange(_STEPS) / _STEPS).ravel()
        u = np.maximum.accumulate(self._each(x, self._score))
        slope = np.exp(-0.5 * u * u - LOG_ROOT_TWO_PI - self._logpdf(x))
        du, dx = np.maximum(np.diff(u), 1e-300), np.diff(x)
        # Slopes of at most three secants keep the cubic rising across a gap in the data.
        left, right = np.minimum(slope[:-1] * du, 3 * dx), np.minimum(slope[1:] * du, 3 * dx)
        return u, np.stack([1 / du, x[:-1], left, 3 * dx - 2 * left - right, left + right - 2 * dx])

    def _from_normal(self, u: Array) -> Array:
        grid = self._grid(u)
        if self._batch or u.size <= 500:
            owners = np.repeat(np.arange(len(grid)), grid.shape[1])
            return self._solve(grid.ravel(), owners).reshape(grid.shape if self._batch else u.shape)
        scores, (per_score, start, first, second, third) = self._table
        flat = grid[0]
        i = np.clip(np.searchsorted(scores, flat) - 1, 0, scores.size - 2)
        t = (flat - scores[i]) * per_score[i]
        x = start[i] + t * (first[i] + t * (second[i] + t * third[i]))
        beyond = (flat < scores[0]) | (flat > scores[-1])
        if beyond.any():
            x[beyond] = self._solve(flat[beyond], np.zeros(beyond.sum(), dtype=int))
        return x.reshape(u.shape)

    def sample(self, generator: np.random.Generator, size: int | tuple[int, ...]) -> Array:
        return self._sample(generator, np.broadcast_shapes(size, np.shape(self.bandwidth)))

    def _sample(self, generator: np.random.Generator, shape: tuple[int, ...]) -> Array:
        picks = generator.integers(self._count, size=shape)
        centres = np.take_along_axis(self.values, picks, axis=1) if self._batch else self.values[picks]
        return centres + self.bandwidth * generator.standard_normal(shape)

    def _moments(self) -> tuple[Any, Any]:
        mean = self.values.mean(axis=-1, keepdims=self._batch)
        return mean, np.hypot(self.values.std(axis=-1, keepdims=self._batch), self.bandwidth)


class LogKernel(Distribution):
    """The kernel density of the logarithms, for a positive quantity whose own would reach below zero."""

    family, names = "kernel", ("values",)
    values: Array

    def __init__(self, values: ArrayLike) -> None:
        super().__init__(checked_values(values))
        self.logs = Kernel(np.log(self.values))

    def _shown(self) -> dict[str, Any]:
        return {"log_bandwidth": self.logs.bandwidth}

    def __repr__(self) -> str:
        return f"LogKernel({self.logs!r})"

    def _logpdf(self, x: Array) -> Array:
        return np.where(x > 0, self.logs.logpdf(_logarithm(x)) - _logarithm(x), -np.inf)

    def _logcdf(self, x: Array) -> Array:
        return np.where(x > 0, self.logs.logcdf(_logarithm(x)), -np.inf)

    def _logsf(self, x: Array) -> Array:
        return self.logs.logsf(_logarithm(x))

    def _from_normal(self, u: Array) -> Array:
        return np.exp(self.logs.from_normal(u))

    def _sample(self, generator: np.random.Generator, shape: tuple[int, ...]) -> Array:
        return np.exp(self.logs.sample(generator, shape))

    def sample(self, generator: np.random.Generator, size: int | tuple[int, ...]) -> Array:
        return self._sample(generator, np.broadcast_shapes(size))

    def _moments(self) -> tuple[Any, Any]:
        widening = np.exp(self.logs.bandwidth**2)
        mean = self.values.mean() * np.sqrt(widening)
        return mean, np.sqrt((self.values**2).mean() * widening**2 - mean**2)


def _logarithm(x: Array) -> Array:
    return np.log(np.maximum(x, 1e-300))
