"""What an RFL interval can be about, each as a smooth function of the search point."""

import math
from abc import abstractmethod
from collections.abc import Sequence
from functools import partial

import numpy as np

from dogbone_analysis.fatigue.models.interface import Jet, Jets, LimitQuantity, Quantity, StrengthQuantity
from dogbone_analysis.fatigue.models.rfl.derivatives import differentiate
from dogbone_analysis.fatigue.models.rfl.likelihood import LIMIT_SCATTER, RflLikelihood
from dogbone_analysis.fatigue.models.rfl.quadrature import Part, integrate
from dogbone_analysis.numerics.standard import Array

__all__ = [
    "Intercept",
    "LifeScatter",
    "Limit",
    "LimitLocation",
    "LimitScatter",
    "Slope",
    "Strength",
    "solve_strengths",
]

_MU, _SIGMA_GAMMA, _A, _S, _K = range(5)  # the linear parameters


class _Linear(Quantity):
    """A quantity that is simplest in the linear parameters."""

    def __call__(self, likelihood: RflLikelihood, point: Array) -> Jet:
        return likelihood.by_point(partial(self.in_linear, likelihood), point)

    @abstractmethod
    def in_linear(self, likelihood: RflLikelihood, linear: Array) -> Jet: ...


def _zeros() -> tuple[Array, Array]:
    return np.zeros(5), np.zeros((5, 5))


def _over_k(top: float, index: int, k: float) -> Jet:
    gradient, hessian = _zeros()
    gradient[index], gradient[_K] = 1 / k, -top / k**2
    hessian[index, _K] = hessian[_K, index] = -1 / k**2
    hessian[_K, _K] = 2 * top / k**3
    return top / k, gradient, hessian


class Intercept(_Linear):
    floor, ceiling, open_ends, widest_step = -5e3, 5e3, (-math.inf, math.inf), 1e3

    def in_linear(self, likelihood: RflLikelihood, linear: Array) -> Jet:
        value, gradient, hessian = _over_k(linear[_A] + likelihood.stress_centre, _A, linear[_K])
        return value + likelihood.cycles_centre, gradient, hessian


class Slope(_Linear):
    """β1, as −ln(−β1)."""

    floor, ceiling, open_ends = -math.log(1e3), math.log(100), (-math.inf, 0.0)

    def in_linear(self, likelihood: RflLikelihood, linear: Array) -> Jet:
        gradient, hessian = _zeros()
        gradient[_K], hessian[_K, _K] = 1 / linear[_K], -(linear[_K] ** -2)
        return np.log(linear[_K]), gradient, hessian

    def natural(self, value: float) -> float:
        return -math.exp(-value)


class LifeScatter(_Linear):
    floor, ceiling, widest_step = 5e-4, 100.0, 10.0

    def in_linear(self, likelihood: RflLikelihood, linear: Array) -> Jet:
        return _over_k(linear[_S], _S, linear[_K])


class LimitScatter(_Linear):
    floor = 2e-5

    def in_linear(self, likelihood: RflLikelihood, linear: Array) -> Jet:
        gradient, hessian = _zeros()
        gradient[_SIGMA_GAMMA] = 1
        return linear[_SIGMA_GAMMA], gradient, hessian

    def is_open(self, likelihood: RflLikelihood, point: Array, value: float, side: int) -> bool:
        at_floor = point[LIMIT_SCATTER] <= 3 * likelihood.lower[LIMIT_SCATTER]
        return likelihood.runs_away(point) if side > 0 else bool(value <= self.floor or at_floor)

    def open_without_limit(self, side: int) -> bool:
        return True


class Limit(_Linear, LimitQuantity):
    """The limit exp(μγ + σγ·z)."""

    def __init__(self, z: float, load: float) -> None:
        super().__init__(load)
        self.z = z

    def in_linear(self, likelihood: RflLikelihood, linear: Array) -> Jet:
        along = np.array([1, self.z, 0, 0, 0])
        log_ratio = along @ linear + likelihood.stress_centre - math.log(self.knee)
        value = np.logaddexp(0, log_ratio)
        slope = np.exp(log_ratio - value)
        return value, slope * along, slope * (1 - slope) * np.outer(along, along)

    def is_open(self, likelihood: RflLikelihood, point: Array, value: float, side: int) -> bool:
        # A wider σγ than the search allows would carry this end further.
        held_back = likelihood.runs_away(point) and (side < 0 or self.z > 0)
        return held_back or super().is_open(likelihood, point, value, side)

    def open_without_limit(self, side: int) -> bool:
        return side < 0 or self.z > 0  # a limit that few specimens have can be as high as one likes


class LimitLocation(Limit):
    """μγ."""

    open_ends = (-math.inf, math.inf)

    def natural(self, value: float) -> float:
        return math.log(super().natural(value)) if value > 0 else -math.inf


class Strength(_Linear, StrengthQuantity):
    last: tuple[Array, float, Array] | None = None  # linear parameters, the log load there and its gradient

    def in_linear(self, likelihood: RflLikelihood, linear: Array) -> Jet:
        if not (np.isfinite(linear).all() and linear[_K] < 1e3):
            return math.nan, *_zeros()
        value, gradient, hessian = solve_strengths(likelihood, linear[None], [self])
        return float(value[0]), gradient[0], hessian[0]


def solve_strengths(likelihood: RflLikelihood, linears: Array, wanted: Sequence[Strength]) -> Jets:
    """Newton steps within a bracket. The derivatives follow from those of the survival probability."""
    mu, sigma_gamma, a, s, k = linears.T
    p, life = np.array([(each.p, each.log_cycles - likelihood.cycles_centre) for each in wanted]).T
    shares = np.array([p, np.sqrt(p)])
    limits = mu + sigma_gamma * likelihood.limit.quantile(shares)
    margins = a - k * life + s * likelihood.life.quantile(shares)
    low, high = np.maximum(limits[0], margins[0]) - 1e-9, np.logaddexp(limits[1], margins[1]) + 1e-9
    load = np.logaddexp(limits[0], margins[0])
    for i, each in enumerate(wanted):
        if each.last and abs(move := linears[i] - each.last[0]).max() < 0.5:
            guess = each.last[1] + move @ each.last[2]
            load[i] = guess if low[i] < guess < high[i] else load[i]
    # The limit's and the margin's location and scale, by the linear parameters and the log load.
    parts = np.tile(np.eye(4, 6), (len(p), 1, 1))
    parts[:, 2, _K], parts[:, 0, 5], parts[:, 2, 5] = -life, -1, -1
    values, gradients, hessians = np.full(len(p), np.nan), np.zeros((len(p), 5)), np.zeros((len(p), 5, 5))
    rows = np.arange(len(p))
    for _ in range(40):
        limit = Part(likelihood.limit, (mu - load)[rows], sigma_gamma[rows])
        margin, tail = Part(likelihood.life, (a - k * life - load)[rows], s[rows]), np.ones(rows.size, bool)
        integral = integrate(limit, margin, tail)
        first, second = differentiate(integral, limit, margin, tail)
        slopes = (first[:, None] @ parts[rows])[:, 0]
        excess = np.log(integral.logs / np.log1p(-p[rows]))  # nearly linear in the log load
        ahead, done = load[rows] - excess * integral.logs / slopes[:, 5], abs(excess) < 1e-2
        gradients[rows] = -slopes[:, :5] / slopes[:, 5:]
        along = parts[rows, :, :5] + parts[rows, :, 5:] * gradients[rows, None]
        hessians[rows] = along.transpose(0, 2, 1) @ second @ along / -slopes[:, 5, None, None]
        values[rows[done]] = ahead[done]
        low[rows], high[rows] = np.where(excess > 0, [low[rows], load[rows]], [load[rows], high[rows]])
        load[rows] = np.where((low[rows] < ahead) & (ahead < high[rows]), ahead, (low + high)[rows] / 2)
        if not (rows := rows[~done]).size:
            break
    for each, linear, value, gradient in zip(wanted, linears, values, gradients, strict=True):
        each.last = linear, value, gradient
    return values + likelihood.stress_centre, gradients, hessians
