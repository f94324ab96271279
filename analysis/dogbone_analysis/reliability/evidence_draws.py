"""Ways to draw the distributions that a sample leaves possible.

Each turns (B, 3) uniform numbers into B quantile functions. The first number sets the scatter and the
second the location, and both rise with it.
"""

import math
from collections.abc import Callable
from dataclasses import astuple, dataclass
from functools import cache
from typing import Any

import numpy as np
from scipy import special

from dogbone_analysis.distributions import Distribution
from dogbone_analysis.numerics.standard import Array, Mask
from dogbone_analysis.reliability.correlation import normal_scores
from dogbone_analysis.reliability.posterior import exact_posterior
from dogbone_analysis.reliability.posterior_grid import Grid, QuantileMap, quantile_map, quick_grid, tabulated

__all__ = ["Batches", "Draw", "batch_draws", "batches_of", "family_draws", "free_draws", "quantile_table"]

Draw = Callable[[Array], QuantileMap]
_MOST_VALUES = 200


def family_draws(fit: Distribution, values: Array, censored: Mask) -> Draw:
    """From the posterior under a prior that is flat in location and log scale. It is found on first use."""

    @cache
    def prepared() -> Draw:
        if fit.family in ("normal", "lognormal") and not censored.any():
            y = values if fit.family == "normal" else np.log(values)
            return exact_posterior(type(fit)(y.mean(), y.std(ddof=1)), len(y)).draw
        if fit.family in ("exponential", "rayleigh"):
            power, failures = (1 if fit.family == "exponential" else 2), int((~censored).sum())
            scale = fit.parameters["scale"]
            return lambda uniform: quantile_map(
                type(fit)(scale * (failures / special.gammainccinv(failures, uniform[:, :1])) ** (1 / power))
            )
        thinned = _thinned(values, censored)
        if len(fit.names) == 2:
            return quick_grid(fit, *thinned).quantiles
        return _mixed([quick_grid(each, *thinned) for each in _other_shapes(fit, len(values))])

    return lambda uniform: prepared()(uniform)


def _thinned(values: Array, censored: Mask) -> tuple[Array, Mask]:
    """Near neighbours take their mean, so that a likelihood costs the same at any number of tests."""
    if len(values) <= _MOST_VALUES:
        return values, censored
    y = np.log(values) if values.min() > 0 else values
    y = np.arcsinh((y - y.mean()) / y.std())
    bins = 2 * ((y - y.min()) / np.ptp(y) * _MOST_VALUES).astype(int) + censored
    return (np.bincount(bins, values) / np.maximum(np.bincount(bins), 1))[bins], censored


def _other_shapes(fit: Distribution, n: int) -> list[Distribution]:
    """Even steps in the tail's index, across what the tests allow: 1/df, or the GEV's shape."""
    location, scale, third = fit.parameters.values()
    is_t = fit.family == "student_t"
    index, least = (1 / third, 0.005) if is_t else (third, -0.95)
    index, reach = min(max(index, least), 0.95), (6 if is_t else 4) / math.sqrt(n)
    steps = np.linspace(max(index - reach, least), min(index + reach, 0.95), 11)
    return [type(fit)(location, scale, 1 / step if is_t else step) for step in steps]


def _mixed(grids: list[Grid]) -> Draw:
    shares = np.cumsum(special.softmax([grid.log_evidence for grid in grids]))

    def draw(uniform: Array) -> QuantileMap:
        chosen = np.minimum(np.searchsorted(shares, uniform[:, 2]), len(grids) - 1)

        def table(u: Array) -> Array:
            found = np.empty((len(uniform), len(u)))
            for k in np.unique(chosen):
                own = uniform[chosen == k]
                found[chosen == k] = quantile_table(grids[k].quantiles(own), len(own), u)
            return found

        return tabulated(table, 121)

    return draw


def quantile_table(quantiles: QuantileMap, count: int, scores: Array) -> Array:
    """A row for each draw, and a column for each score."""
    with np.errstate(all="ignore"):
        return quantiles(np.repeat(np.arange(count), len(scores)), np.tile(scores, count)).reshape(count, -1)


@dataclass(frozen=True)
class Batches:
    """The one-way analysis of variance of a sample's normal scores, scaled to a variance of 1."""

    count: int
    n: int
    size: float  # the effective size of a batch
    between: float  # sums of squares
    within: float

    @property
    def worth(self) -> float:
        """The independent tests that the sample is worth."""
        between, within = self.between / (self.count - 1), self.within / max(self.n - self.count, 1)
        share = max((between - within) / (between + (self.size - 1) * within), 0)
        return max(self.n / (1 + (self.size - 1) * share), self.count)


def batches_of(fit: Distribution, values: Array, censored: Mask, labels: Any) -> Batches:
    scores = normal_scores(fit, values, censored)
    scores = (scores - scores.mean()) / scores.std()
    _names, batch, sizes = np.unique(labels, return_inverse=True, return_counts=True)
    n, between = len(values), float((np.bincount(batch, scores) ** 2 / sizes).sum())
    return Batches(len(sizes), n, (n - sizes @ sizes / n) / (len(sizes) - 1), between, max(n - between, 0))


def batch_draws(fit: Distribution, batches: Batches) -> Draw:
    """The random-effects model on the fit's normal scores. Scatter between batches has k − 1 degrees."""
    k, n, size, between, within = astuple(batches)

    def draw(uniform: Array) -> QuantileMap:
        outer = between / special.chdtri(k - 1, uniform[:, 0])
        inner = within / special.chdtri(max(n - k, 1), uniform[:, 2])
        outer = np.maximum(outer, inner)  # batches cannot agree better than their specimens do
        sd = np.sqrt(outer / size + (1 - 1 / size) * inner)
        shift = special.ndtri(uniform[:, 1]) * np.sqrt(outer / (k * size))
        base = quantile_map(fit)
        return lambda rows, u: base(rows, np.clip(shift[rows] + sd[rows] * u, -37, 37))

    return draw


def free_draws(values: Array) -> Draw:
    """With no family: the tests lie at random ranks of the population, and beyond them anything may lie."""
    logarithmic = values.min() > 0
    y, n = np.sort(np.log(values) if logarithmic else values), len(values)
    lower = np.unique(np.geomspace(1, (n + 1) / 2, 60).astype(int))
    ranks = np.unique(np.concatenate([lower, n + 1 - lower]))
    knots, cliff = y[ranks - 1], 30 * y.std()

    def draw(uniform: Array) -> QuantileMap:
        generator = np.random.default_rng(int(uniform[0, 0] * 2**32))
        gaps = generator.gamma(np.diff(ranks, prepend=0, append=n + 1), size=(len(uniform), len(ranks) + 1))
        places = special.ndtri(gaps.cumsum(1)[:, :-1] / gaps.sum(1, keepdims=True))

        def table(u: Array) -> Array:
            inside = np.array([np.interp(u, row, knots) for row in places])
            found = inside + cliff * (u - np.clip(u, places[:, :1], places[:, -1:]))
            return np.exp(np.clip(found, -50 + y[0], 50 + y[-1])) if logarithmic else found

        return tabulated(table, 401)

    return draw
