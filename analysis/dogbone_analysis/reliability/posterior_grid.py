"""The posterior of a two-parameter family on a grid, and quantile functions that are quick to call."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from scipy import special

from dogbone_analysis.distributions import POSITIVE_FAMILIES, Distribution
from dogbone_analysis.distributions.families import CLASSES
from dogbone_analysis.messages import Caution, UnsupportedDataError
from dogbone_analysis.numerics.standard import Array, Mask

__all__ = [
    "GRID_FAMILIES",
    "Grid",
    "QuantileMap",
    "grid_posterior",
    "mixture_map",
    "quantile_map",
    "quick_grid",
    "tabulated",
]

QuantileMap = Callable[[Any, Array], Array]
"""From the number of a draw and a standard normal score, point by point, to the variable's value."""

# A scale of ln x as the family's shape: factor · scale^power.
_SHAPES = {
    "weibull": (1.0, -1.0),
    "loglogistic": (1.0, -1.0),
    "gamma": (1.0, -2.0),
    "nakagami": (0.25, -2.0),
    "birnbaum_saunders": (1.0, 1.0),
}
GRID_FAMILIES = ("normal", "lognormal", "logistic", "gumbel_min", "gumbel_max", *_SHAPES)
# With a flat prior these have a ridge towards endless scatter, so their prior ends at a wide one.
_RIDGED = ("gamma", "nakagami", "birnbaum_saunders")
_QUICK = {*CLASSES, "uniform"} - {"gamma", "nakagami", "student_t"}
_NODES, _BLOCK = 96, 1 << 14


def tabulated(function: Callable[[Array], Array], count: int = 2001) -> QuantileMap:
    """Cubic interpolation in a table of a smooth function of u, or of a batch of them."""
    reach = math.asinh(37 / 3)
    step = 2 * reach / (count - 1)
    with np.errstate(all="ignore"):
        table = np.atleast_2d(function(3 * np.sinh(np.linspace(-reach, reach, count))))
    # Where the far tail overflows, the last value that does not stands in for it.
    middle, table = count // 2, np.where(np.isfinite(table), table, np.nan)
    table[:, middle:] = np.fmax.accumulate(table[:, middle:], axis=1)
    table[:, middle::-1] = np.fmin.accumulate(table[:, middle::-1], axis=1)
    flat = table.ravel()

    def at(rows: Any, u: Array) -> Array:
        place = np.clip((np.arcsinh(u / 3) + reach) / step, 1, count - 2.001)
        index = place.astype(np.intp)
        t = place - index
        if len(table) > 1:
            index += rows * count
        low = flat[index]
        before, rise, after = flat[index - 1] - low, flat[index + 1] - low, flat[index + 2] - low
        cubic = t * ((t + 1) * ((2 - t) * rise / 2 + (t - 1) * after / 6) - (t - 1) * (t - 2) * before / 6)
        return low + np.clip(cubic, 0, rise)

    return at


def quantile_map(model: Distribution) -> QuantileMap:
    batch = model.family != "kernel" and any(np.ndim(value) for value in model.parameters.values())
    if model.family not in _QUICK:
        return tabulated(model.from_normal, 121 if batch else 1001)
    if batch:
        return lambda rows, u: model.take(rows).from_normal(u[:, None])[:, 0]
    return lambda rows, u: model.from_normal(u)


def mixture_map(
    tails: Callable[[Array], tuple[Array, Array]], centre: float, spread: float, logarithmic: bool
) -> QuantileMap:
    """Invert a distribution that is given by weights below and above x."""
    from scipy.interpolate import PchipInterpolator

    def value(knot: Array) -> Array:
        y = centre + spread * np.sinh(knot)
        return np.exp(np.clip(y, -300, 300)) if logarithmic else y

    knots = 1.5 * np.sinh(np.linspace(-3, 3, 181))
    below, above = tails(value(knots))
    scores = np.sign(below - above) * -special.ndtri(np.minimum(below, above) / (below + above))
    knots, scores = knots[np.isfinite(scores)], scores[np.isfinite(scores)]
    rising = np.diff(np.maximum.accumulate(scores), prepend=-np.inf) > 1e-9
    curve, first, last = PchipInterpolator(scores[rising], knots[rising]), scores[0], scores[rising][-1]
    table = tabulated(lambda u: curve(np.clip(u, first, last)))
    return lambda rows, u: value(table(rows, u))


def _member(family: str, location: Any, scale: Any, *held: float) -> Distribution:
    if family not in _SHAPES:
        return CLASSES[family](location, scale, *held)
    factor, power = _SHAPES[family]
    shape = factor * scale**power
    return CLASSES[family](np.exp(location) / (shape if family == "gamma" else 1), shape)


def _location_and_scale(model: Distribution) -> tuple[float, float]:
    first, second, *_held = model.parameters.values()
    if model.family not in _SHAPES:
        return first, second
    factor, power = _SHAPES[model.family]
    return math.log(first * (second if model.family == "gamma" else 1)), (second / factor) ** (1 / power)


@dataclass(frozen=True)
class Grid:
    """Cells in a = ln(scale/estimate) and b = (location − estimate)/scale, in which there is no funnel."""

    family: str
    location: float
    scale: float
    a_edges: Array
    b_edges: Array
    mass: Array
    held: tuple[float, ...] = ()  # a third parameter
    log_evidence: float = 0.0
    warnings: tuple[Caution, ...] = ()

    def centred_on(self, estimate: Distribution) -> Self:
        location, scale = _location_and_scale(estimate)
        return replace(self, location=location, scale=scale)

    def draw(self, uniform: Array) -> Distribution:
        return self.at(*self._cells(uniform)[:2])

    def quantiles(self, uniform: Array) -> QuantileMap:
        """As `draw`. A family whose quantiles are slow gets a table for each row of cells, not each draw."""
        if self.family in _QUICK:
            return quantile_map(self.draw(uniform))
        _a, b, row = self._cells(uniform)
        used, place = np.unique(row, return_inverse=True)
        a = _middles(self.a_edges)[used]
        table, shift = tabulated(self.at(a, 0 * a).from_normal, 81), self.scale * np.exp(a[place]) * b
        if self.family in POSITIVE_FAMILIES:
            return lambda rows, u: table(place[rows], u) * np.exp(shift[rows])
        return lambda rows, u: table(place[rows], u) + shift[rows]

    def _cells(self, uniform: Array) -> tuple[Array, Array, Any]:
        a, row = _invert(self.mass.sum(1)[None, :], self.a_edges, uniform[:, 0])
        return a, _invert(self.mass[row], self.b_edges, uniform[:, 1])[0], row

    def at(self, a: Array, b: Array) -> Distribution:
        scales = self.scale * np.exp(a.reshape(-1, 1))
        with np.errstate(all="ignore"):
            return _member(self.family, self.location + scales * b.reshape(-1, 1), scales, *self.held)

    def rims(self) -> Array:
        return np.array(
            [self.mass[0].sum(), self.mass[-1].sum(), self.mass[:, 0].sum(), self.mass[:, -1].sum()]
        )

    def predictive(self) -> QuantileMap:
        a, b = np.meshgrid(_middles(self.a_edges), _middles(self.b_edges), indexing="ij")
        # On a smooth density every third node sums as well as all do.
        mass, kept = self.mass, self.mass > 1e-20
        kept[np.arange(len(kept)) % 3 != 1] = kept[:, np.arange(len(kept)) % 3 != 1] = False
        members, weights = self.at(a[kept], b[kept]), mass[kept]
        return mixture_map(
            lambda x: (weights @ np.nan_to_num(members.cdf(x)), weights @ np.nan_to_num(members.sf(x))),
            self.location,
            self.scale,
            self.family in POSITIVE_FAMILIES,
        )


def _middles(edges: Array) -> Array:
    return (edges[1:] + edges[:-1]) / 2


def _invert(mass: Array, edges: Array, p: Array) -> tuple[Array, Any]:
    total = np.cumsum(mass / mass.sum(1, keepdims=True), axis=1)
    total = np.broadcast_to(np.pad(total, ((0, 0), (1, 0))), (len(p), len(edges)))
    cell, each = np.clip((total <= p[:, None]).sum(1) - 1, 0, len(edges) - 2), np.arange(len(p))
    share = (p - total[each, cell]) / np.maximum(total[each, cell + 1] - total[each, cell], 1e-300)
    return edges[cell] + np.clip(share, 0, 1) * np.diff(edges)[cell], cell


class _Likelihood:
    """Lays grids over one sample's posterior. Each value counts `weight` times."""

    def __init__(self, estimate: Distribution, values: Array, censored: Mask, weight: float) -> None:
        held, nothing = tuple(estimate.parameters.values())[2:], np.empty(0)
        self.blank = Grid(estimate.family, *_location_and_scale(estimate), nothing, nothing, nothing, held)
        self.weight, self.unit = weight, 1 / math.sqrt(weight * (~censored).sum())
        self.exact = np.unique(values[~censored], return_counts=True)
        self.beyond = np.unique(values[censored], return_counts=True)

    def grid(self, reach: Array, count: int) -> Grid:
        a_edges = 2 * self.unit * np.sinh(np.linspace(-reach[0], reach[1], count + 1))
        b_edges = 2 * self.unit * np.sinh(np.linspace(-reach[2], reach[3], count + 1))
        a, b = np.repeat(_middles(a_edges), count), np.tile(_middles(b_edges), count)
        log_mass, size = a.copy(), max(16, _BLOCK // (len(self.exact[0]) + len(self.beyond[0])))
        for some in (slice(first, first + size) for first in range(0, len(a), size)):
            members = self.blank.at(a[some], b[some])
            with np.errstate(all="ignore"):
                loglik = members.logpdf(self.exact[0]) @ self.exact[1]
                if len(self.beyond[0]):
                    loglik += members.logsf(self.beyond[0]) @ self.beyond[1]
            log_mass[some] += self.weight * loglik  # a step in b is a step of one scale in the location
        log_mass[~np.isfinite(log_mass)] = -1e300
        mass = np.exp(log_mass - log_mass.max()).reshape(count, count)
        mass *= np.outer(np.diff(a_edges), np.diff(b_edges))
        evidence = log_mass.max() + math.log(mass.sum())
        return replace(
            self.blank, a_edges=a_edges, b_edges=b_edges, mass=mass / mass.sum(), log_evidence=evidence
        )

    def reach(self, start: float, count: int, rim: float) -> Array:
        """Grown until no edge of a grid of `count` holds more than `rim`."""
        widest = math.log(max(3 / self.blank.scale, 3)) if self.blank.family in _RIDGED else 14.0
        limits = np.array([8, math.asinh(widest / self.unit / 2), 8, 8])
        reach = np.minimum(start, limits)
        for _ in range(20):
            short = (self.grid(reach, count).rims() > rim) & (reach < limits)
            if not short.any():
                break
            reach = np.minimum(reach + 0.4 * short, limits)
        return reach


def quick_grid(estimate: Distribution, values: Array, censored: Mask, weight: float = 1.0) -> Grid:
    """Fine enough for a 95% point, though not for the far tail of a predictive distribution."""
    likelihood = _Likelihood(estimate, values, censored, weight)
    return likelihood.grid(likelihood.reach(1.9, 12, 1e-3), 40)


def grid_posterior(estimate: Distribution, values: Array, censored: Mask, weight: float = 1.0) -> Grid:
    """Each value counts `weight` times. The grid grows until it holds the posterior, and is then checked."""
    likelihood, family = _Likelihood(estimate, values, censored, weight), estimate.family
    reach = likelihood.reach(1.5, 32, 1e-15)
    fine, coarse = likelihood.grid(reach, 2 * _NODES), likelihood.grid(reach, _NODES // 2)

    def moments(grid: Grid) -> Array:
        means = [grid.mass.sum(1) @ _middles(grid.a_edges), grid.mass.sum(0) @ _middles(grid.b_edges)]
        return np.array(means) / likelihood.unit

    if not abs(moments(fine) - moments(coarse)).max() < 0.05:
        raise UnsupportedDataError(
            "posterior_unsettled",
            f"These tests do not pin down a {family} posterior: it changes as its grid is refined. "
            "Add tests, or choose the normal or lognormal family.",
        )
    caution = Caution(
        "posterior_cut_off",
        f"The {family} posterior reaches the widest scatter that the prior allows, so the result depends on "
        "that limit. Add tests, or choose the lognormal or Weibull family.",
    )
    return replace(fine, warnings=(caution,)) if fine.rims().max() > 1e-4 else fine
