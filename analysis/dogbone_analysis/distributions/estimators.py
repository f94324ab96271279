"""Maximum likelihood for the families with one or two parameters, a row at a time or many at once."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from dogbone_analysis.distributions import families
from dogbone_analysis.distributions.base import Distribution
from dogbone_analysis.numerics.climbing import climb, differenced
from dogbone_analysis.numerics.roots import newton_roots
from dogbone_analysis.numerics.standard import LARGEST, NORMAL, Array, Mask

__all__ = ["ESTIMATORS", "Estimate", "Rows", "located_slopes"]

Estimate = tuple[tuple[Array, ...], Any]
"""A family's parameters, each of shape (B,), and which rows reached a maximum."""
Terms = Callable[[Array, Mask | None], tuple[Array, Array, Array]]


class Rows:
    """Samples, one per row, with the standardised forms that the estimators share."""

    def __init__(self, x: Array, censored: Mask | None) -> None:
        self.x, self.censored, self.n = x, censored, x.shape[1]
        self.exact = np.full(len(x), float(self.n)) if censored is None else self.n - censored.sum(1)
        self.mean = x.sum(1) / self.n
        deviations = x - self.mean[:, None]
        largest = abs(deviations).max(1)  # squares of the values themselves could overflow
        self.sd = largest * np.sqrt(((deviations / largest[:, None]) ** 2).sum(1) / self.n)
        self.z = deviations / self.sd[:, None]

    @cached_property
    def logs(self) -> "Rows":
        """ln(x/mean), which keeps the digits of a small scatter."""
        return Rows(np.log(self.x / self.mean[:, None]), self.censored)

    def flags(self, rows: Any) -> Mask | None:
        return None if self.censored is None else self.censored[rows]

    def exact_sum(self, terms: Array) -> Array:
        return (terms if self.censored is None else np.where(self.censored, 0, terms)).sum(1)

    def loglik(self, model: Distribution, rows: Any = slice(None), x: Array | None = None) -> Array:
        x = (self.x if x is None else x)[rows]
        terms = model.logpdf(x)
        if self.censored is not None:
            flags = self.censored[rows]
            terms[flags] = model.take(flags.nonzero()[0]).logsf(x[flags][:, None])[:, 0]
        return terms.sum(1)

    def unscaled(self, location: Array, scale: Array) -> tuple[Array, Array]:
        return self.mean + self.sd * location, self.sd * scale


def located_slopes(z: Array, first: Array, second: Array, exact: Any, size: int) -> tuple[Array, Array]:
    """The gradient and Hessian in location (in scales) and log scale, from each term's slopes in z."""
    gradient, hessian = np.empty((len(z), size)), np.empty((len(z), size, size))
    total, moment, bent = first.sum(1), np.vecdot(first, z), second * z
    gradient[:, 0], gradient[:, 1] = -total, -moment - exact
    hessian[:, 0, 0] = second.sum(1)
    hessian[:, 0, 1] = hessian[:, 1, 0] = bent.sum(1) + total
    hessian[:, 1, 1] = np.vecdot(bent, z) + moment
    return gradient, hessian


def _location_scale(data: Rows, terms: Terms, location: Any, scale: Any) -> Estimate:
    def objective(point: Array, rows: Any) -> tuple[Array, Array, Array]:
        z, exact = (data.z[rows] - point[:, :1]) * np.exp(-point[:, 1:]), data.exact[rows]
        value, first, second = terms(z, data.flags(rows))
        return value.sum(1) - exact * point[:, 1], *located_slopes(z, first, second, exact, 2)

    start = np.empty((len(data.z), 2))
    start[:, 0], start[:, 1] = location, np.log(scale)
    point, _, found = climb(objective, start, located=True)
    return data.unscaled(point[:, 0], np.exp(point[:, 1])), found


def _normal_terms(z: Array, censored: Any) -> tuple[Array, Array, Array]:
    beyond = z[censored]
    value, (first, second) = NORMAL.logpdf(z), NORMAL.logpdf_slopes(z)
    value[censored], (first[censored], second[censored]) = NORMAL.logsf(beyond), NORMAL.logsf_slopes(beyond)
    return value, first, second


def _logistic_terms(z: Array, censored: Any) -> tuple[Array, Array, Array]:
    size = abs(z)
    tail = np.exp(-size)
    odds = 1 + tail
    value, first, second = -size - 2 * np.log(odds), np.copysign(2 / odds - 1, -z), -2 * tail / (odds * odds)
    if censored is None:
        return value, first, second
    share = 1 - 0.5 * censored
    return share * (value - censored * z), share * (first - censored), share * second


def _largest_terms(z: Array, censored: Any) -> tuple[Array, Array, Array]:
    t = np.exp(-z)
    value, first, second = -z - t, t - 1, -t
    t = np.minimum(t[censored], 700)
    hazard = 1 / special.exprel(t)
    value[censored], first[censored] = LARGEST.logsf(z[censored]), -hazard
    second[censored] = hazard * (1 - t - hazard)
    return value, first, second


def _normal(data: Rows) -> Estimate:
    if data.censored is None:
        return (data.mean, data.sd), True
    return _location_scale(data, _normal_terms, 0.0, 1.0)


def _logistic(data: Rows) -> Estimate:
    return _location_scale(data, _logistic_terms, 0.0, 0.7 * abs(data.z).sum(1) / data.n)


def _smallest_extreme(z: Array, exact_mean: Any, exact: Any) -> tuple[Array, Array, Mask]:
    """The location has a closed form, and the scale's equation is nearly straight in logs."""
    top = z.max(1)
    below, level = z - top[:, None], exact_mean - top

    def newton(log_rate: Array) -> tuple[Array, Mask]:
        rate = np.exp(log_rate)
        weights = np.exp(rate[:, None] * below)
        total, weighted = weights.sum(1), weights * below
        mean = weighted.sum(1) / total
        gap, variance = mean - level, np.vecdot(weighted, below) / total - mean * mean
        step = np.where(gap > 0, -np.log(rate * gap) / (1 + rate * variance / gap), 1.0)
        return step, abs(step) < 1e-5

    low = -np.log(-level)
    log_rate, found = newton_roots(newton, np.maximum(math.log(1.2), low), low, np.full(len(z), np.inf))
    rate = np.exp(log_rate)
    return top + np.log(np.exp(rate[:, None] * below).sum(1) / exact) / rate, 1 / rate, found


def _gumbel_min(data: Rows) -> Estimate:
    location, scale, found = _smallest_extreme(data.z, data.exact_sum(data.z) / data.exact, data.exact)
    return data.unscaled(location, scale), found


def _gumbel_max(data: Rows) -> Estimate:
    location, scale, found = _smallest_extreme(-data.z, -data.z.sum(1) / data.n, data.n)
    if data.censored is None:
        return data.unscaled(-location, scale), found
    return _location_scale(data, _largest_terms, -location, scale)


def _of_logs(estimator: Callable[[Rows], Estimate]) -> Callable[[Rows], Estimate]:
    def estimate(data: Rows) -> Estimate:
        (location, scale), found = estimator(data.logs)
        return (data.mean * np.exp(location), 1 / scale), found

    return estimate


def _lognormal(data: Rows) -> Estimate:
    (location, scale), found = _normal(data.logs)
    return (np.log(data.mean) + location, scale), found


def _exponential(data: Rows) -> Estimate:
    return (data.mean * data.n / data.exact,), True


def _rayleigh(data: Rows) -> Estimate:
    return (np.hypot(data.mean, data.sd) * np.sqrt(data.n / (2 * data.exact)),), True


def _log_mean_excess(logs: Rows, power: float) -> Array:
    """ln of the arithmetic over the geometric mean of x to a power."""
    d = logs.z * (power * logs.sd[:, None])
    return np.log1p((np.expm1(d) - d).sum(1) / logs.n)


def _gamma_shape(excess: Array) -> Array:
    """Solve ln k − ψ(k) = excess, by Minka's start and update."""
    k = (3 - excess + np.sqrt((excess - 3) ** 2 + 24 * excess)) / (12 * excess)
    exact = k > 1e4  # there the start is right to 1e-9, and the update would cancel
    for _ in range(3):
        change = (np.log(k) - special.digamma(k) - excess) / (k - k * k * special.zeta(2, k))
        k = np.where(exact, k, 1 / (1 / k + change))
    return k


def _with_censoring(data: Rows, build: Callable[[Array, Array], Distribution]) -> Estimate:
    """Climb from the lognormal fit. `build` takes a central value and a spread like the log sd."""
    (location, spread), _ = _normal(data.logs)

    def model(point: Array, rows: Any) -> Distribution:
        centre = data.mean[rows] * np.exp(location[rows] + spread[rows] * point[:, 0])
        return build(centre[:, None], spread[rows, None] * np.exp(point[:, 1:]))

    objective = differenced(lambda point, rows: data.loglik(model(point, rows), rows), 2)
    point, _, found = climb(objective, np.zeros((len(spread), 2)), lost=lambda p, _: abs(p).max(1) > 25)
    return tuple(v[:, 0] for v in model(point, slice(None)).parameters.values()), found


def _gamma(data: Rows) -> Estimate:
    if data.censored is not None:
        return _with_censoring(data, lambda mean, cv: families.Gamma(mean * cv * cv, cv**-2))
    shape = _gamma_shape(_log_mean_excess(data.logs, 1))
    return (data.mean / shape, shape), True


def _nakagami(data: Rows) -> Estimate:
    if data.censored is not None:
        return _with_censoring(data, lambda scale, cv: families.Nakagami(scale, 0.25 * cv**-2))
    return (np.hypot(data.mean, data.sd), _gamma_shape(_log_mean_excess(data.logs, 2))), True


def _birnbaum_saunders(data: Rows) -> Estimate:
    """The shape has a closed form, and the scale lies between the harmonic and the arithmetic mean."""
    if data.censored is not None:
        return _with_censoring(data, lambda scale, sd: families.BirnbaumSaunders(scale, 2 * np.sinh(sd / 2)))
    logs = data.logs
    above, below = _log_mean_excess(logs, 1), _log_mean_excess(logs, -1)
    middle, high = (above - below) / 2, (above + below) / 2
    half = (logs.z * logs.sd[:, None] - middle[:, None]) / 2
    least, ratio = 2 * np.expm1(high), 2 * np.exp(high)

    def newton(shift: Array) -> tuple[Array, Mask]:
        square, slopes = least + 2 * ratio * np.sinh(shift / 2) ** 2, np.tanh(half - shift[:, None] / 2)
        pull = ratio * np.sinh(shift) / square
        miss = pull + slopes.sum(1) / data.n
        rise = ratio * np.cosh(shift) / square - pull * pull - 0.5 + np.vecdot(slopes, slopes) / (2 * data.n)
        return -miss / np.maximum(rise, 1e-300), miss * miss < 1e-12 * rise

    shift, found = newton_roots(newton, np.zeros(len(half)), -high, high)
    shape = np.hypot(np.sqrt(least), math.sqrt(2) * np.sqrt(ratio) * np.sinh(shift / 2))
    return (data.mean * np.exp(logs.mean + middle + shift), shape), found


ESTIMATORS: dict[str, Callable[[Rows], Estimate]] = {
    "birnbaum_saunders": _birnbaum_saunders,
    "exponential": _exponential,
    "gumbel_min": _gumbel_min,
    "gumbel_max": _gumbel_max,
    "gamma": _gamma,
    "logistic": _logistic,
    "loglogistic": _of_logs(_logistic),
    "lognormal": _lognormal,
    "nakagami": _nakagami,
    "normal": _normal,
    "rayleigh": _rayleigh,
    "weibull": _of_logs(_gumbel_min),
}
