"""The RFL log-likelihood of one data set, with its exact gradient and Hessian.

There are three sets of parameters:

- the *model's*: β0, β1, σ, μγ, σγ, which lie on a long curved ridge;
- the *linear* ones, in which each test's integral is simplest. With loads and lives centred in logs,
  ln γ = μ + σγ·η and ln D = a − k·ln N + s·ε for the margin D, in the order μ, σγ, a, s, k;
- the *search point*, which straightens the ridge and has no unit. See `RflLikelihood`.
"""

import copy
import math
from collections.abc import Callable

import numpy as np

from dogbone_analysis.fatigue.data import FatigueData
from dogbone_analysis.fatigue.models.interface import Jets
from dogbone_analysis.fatigue.models.rfl.derivatives import differentiate
from dogbone_analysis.fatigue.models.rfl.model import RflModel
from dogbone_analysis.fatigue.models.rfl.quadrature import Part, integrate
from dogbone_analysis.numerics.newton import Objective
from dogbone_analysis.numerics.standard import STANDARDS, Array

__all__ = ["LIFE_SCATTER", "LIMIT_SCATTER", "SHARE", "SLOPE", "STRENGTH", "RflLikelihood"]

STRENGTH, SLOPE, LIFE_SCATTER, SHARE, LIMIT_SCATTER = range(5)

# As in any model with a threshold, the likelihood has no upper bound: with σ = 0 the curve can touch one
# failure while the limit's density spikes at zero. That takes a σγ beyond these, so the search stops here.
_WIDEST_LIMIT = {"lognormal": 3.0, "weibull": 1.0}
_BLOCK = 400  # tests at a time, so that the arrays of nodes stay in the processor's cache


class RflLikelihood:
    """Call it with a search point for the log-likelihood, its gradient and its Hessian.

    A search point, times `units`, describes the strength γ + D at the failures' central life: its log,
    the log of its slope against ln N, its scatter due to σ, the limit's share of it, and σγ. The data
    fix the first three almost independently of the share. Each boundary of the model is one of the
    bounds `lower` and `upper`.
    """

    def __init__(self, data: FatigueData, life: str, limit: str) -> None:
        self.data, self.life, self.limit = data, STANDARDS[life], STANDARDS[limit]
        log_stress, log_cycles, failed = np.log(data.stress), np.log(data.cycles), ~data.runout
        self.stress_centre = float(log_stress[failed].mean())
        self.cycles_centre = float(log_cycles[failed].mean())
        self.failures = data.failures
        # Run-outs at one level are usually identical, and need one integral between them.
        tests, self.counts = np.unique([data.runout, log_stress, log_cycles], axis=1, return_counts=True)
        self.runout = tests[0] > 0
        self.log_stress, self.log_cycles = tests[1] - self.stress_centre, tests[2] - self.cycles_centre
        spread = min(float(log_stress[failed].std()), 0.5)
        self.units = np.array([spread, 1.0, spread / 2, 0.4, spread])
        self.lower = np.array([-math.inf, -math.inf, 1e-5 * spread, 1e-9, 1e-5 * spread]) / self.units
        self.upper = np.array([math.inf, math.inf, math.inf, 1 - 1e-6, _WIDEST_LIMIT[limit]]) / self.units

    def __call__(self, point: Array) -> tuple[float, Array, Array]:
        return self.by_point(self._in_linear, point)

    def by_point(self, function: Objective, point: Array) -> tuple[float, Array, Array]:
        """A function of the linear parameters, with its derivatives turned to those by the search point."""
        with np.errstate(all="ignore"):  # a wild trial point gives inf or nan, and the climb turns it down
            linear, jacobian, curvatures = self._linear(point)
            value, gradient, hessian = function(linear)
            hessian = jacobian.T @ hessian @ jacobian + (gradient @ curvatures.reshape(5, 25)).reshape(5, 5)
            return value, gradient @ jacobian, hessian

    def at_once(self, points: Array) -> Jets:
        """For one point in each row, to some five digits."""
        linears, by_point = self.linear_at_once(points)
        return by_point(*self.in_linear_at_once(linears))

    def linear_at_once(self, points: Array) -> tuple[Array, Callable[[Array, Array, Array], Jets]]:
        """The linear parameters of each point, and what turns derivatives by those into ones by the
        points.
        """
        linears, jacobians, curvatures = (np.moveaxis(each, -1, 0) for each in self._linear(points.T))
        wild = ~(np.isfinite(linears).all(axis=1) & (linears[:, 4] < 1e3) & (linears[:, 3] < 30))
        linears[wild] = 0, 0.1, 0, 0.1, 1

        def by_point(value: Array, gradient: Array, hessian: Array) -> Jets:
            bent = jacobians.transpose(0, 2, 1) @ hessian @ jacobians
            bent += np.einsum("bi,bijk->bjk", gradient, curvatures)
            return np.where(wild, np.nan, value), (gradient[:, None] @ jacobians)[:, 0], bent

        return linears, by_point

    def runs_away(self, point: Array) -> bool:
        """Whether a climb that ended here was on its way to the spike, and so found no maximum."""
        return bool(point[LIMIT_SCATTER] >= 0.999 * self.upper[LIMIT_SCATTER])

    def thinned(self, step: int) -> "RflLikelihood":
        """The likelihood of every `step`th test, with the same search points."""
        thin = copy.copy(self)
        thin.runout, thin.log_stress = self.runout[::step], self.log_stress[::step]
        thin.log_cycles, thin.counts = self.log_cycles[::step], self.counts[::step]
        thin.failures = int(thin.counts[~thin.runout].sum())
        return thin

    def model(self, point: Array) -> RflModel:
        mu, sigma_gamma, a, s, k = self._linear(point)[0].tolist()
        beta0 = self.cycles_centre + (a + self.stress_centre) / k
        return RflModel(
            beta0, -1 / k, s / k, mu + self.stress_centre, sigma_gamma, self.life.name, self.limit.name
        )

    def model_jacobian(self, point: Array) -> Array:
        """The derivatives of the model's parameters (rows) by the search point (columns)."""
        (_, _, a, s, k), jacobian, _ = self._linear(point)
        by_linear = [
            [0, 0, 1 / k, 0, -(a + self.stress_centre) / k**2],
            [0, 0, 0, 0, 1 / k**2],
            [0, 0, 0, 1 / k, -s / k**2],
            [1, 0, 0, 0, 0],
            [0, 1, 0, 0, 0],
        ]
        return np.array(by_linear) @ jacobian

    def point(self, model: RflModel) -> Array:
        """The search point of a model, for a warm start."""
        s = model.sigma / -model.beta1
        log_margin = (self.cycles_centre - model.beta0) / model.beta1 + s * STANDARDS[model.life].mean
        log_limit = model.mu_gamma + model.sigma_gamma * STANDARDS[model.limit].mean
        strength = float(np.logaddexp(log_limit, log_margin))
        unscaled = [
            strength - self.stress_centre,
            log_margin - strength - math.log(-model.beta1),
            s * math.exp(log_margin - strength) * STANDARDS[model.life].sd / self.life.sd,
            math.exp(log_limit - strength),
            model.sigma_gamma * STANDARDS[model.limit].sd / self.limit.sd,
        ]
        return np.array(unscaled) / self.units

    def _linear(self, point: Array) -> tuple[Array, Array, Array]:
        """The linear parameters, with their first and second derivatives by the search point.

        For many points, each is a column, and the last axis of all that is returned.
        """
        many = point.shape[1:]
        units = self.units.reshape(5, *[1] * len(many))
        strength, slope, scatter, share, sigma_gamma = point * units
        inverse = 1 / (1 - share)
        s, k = scatter * inverse, np.exp(slope) * inverse
        linear = np.array([strength + np.log(share), sigma_gamma, strength - np.log(inverse), s, k])
        first, second = np.zeros((5, 5, *many)), np.zeros((5, 5, 5, *many))
        first[0, STRENGTH] = first[1, LIMIT_SCATTER] = first[2, STRENGTH] = 1
        first[3, LIFE_SCATTER], first[4, SLOPE] = inverse, k
        first[:, SHARE] = 1 / share, 0 * k, -inverse, s * inverse, k * inverse
        second[:, SHARE, SHARE] = -(share**-2), 0 * k, -(inverse**2), 2 * s * inverse**2, 2 * k * inverse**2
        second[3, LIFE_SCATTER, SHARE] = second[3, SHARE, LIFE_SCATTER] = inverse**2
        second[4, SLOPE, SHARE] = second[4, SHARE, SLOPE] = k * inverse
        second[4, SLOPE, SLOPE] = k
        # The search holds means and not modes, so that a small change of scatter does not shift the curve.
        for array in (linear, first, second):
            array[0] -= self.limit.mean * array[1]
            array[2] -= self.life.mean * array[3]
        return linear, first * units, second * units * units[:, None]

    def in_linear_at_once(self, linears: Array) -> Jets:
        """For one set of linear parameters in each row."""
        count, size = len(linears), self.runout.size
        if count > 1 and count * size > 2 * _BLOCK:
            halves = map(self.in_linear_at_once, np.array_split(linears, 2))
            value, gradient, hessian = map(np.concatenate, zip(*halves, strict=True))
            return value, gradient, hessian
        mu, sigma_gamma, a, s, k = linears.T[:, :, None]
        limit = Part(self.limit, (mu - self.log_stress).ravel(), sigma_gamma.repeat(size))
        margin = Part(self.life, (a - k * self.log_cycles - self.log_stress).ravel(), s.repeat(size))
        runout = np.tile(self.runout, count)
        integral = integrate(limit, margin, runout, rough=True)
        first, second = differentiate(integral, limit, margin, runout)
        parts = np.tile(np.eye(4, 5), (size, 1, 1))
        parts[:, 2, 4] = -self.log_cycles  # k acts through the margin's location alone
        weighted, k = (parts * self.counts[:, None, None]).reshape(-1, 5), k[:, 0]
        gradient = first.reshape(count, -1) @ weighted
        hessian = weighted.T @ (second.reshape(count, size, 4, 4) @ parts).reshape(count, -1, 5)
        gradient[:, 4] += self.failures / k
        hessian[:, 4, 4] -= self.failures / k**2
        return integral.logs.reshape(count, size) @ self.counts + self.failures * np.log(k), gradient, hessian

    def _in_linear(self, linear: Array) -> tuple[float, Array, Array]:
        mu, sigma_gamma, a, s, k = linear
        gradient, hessian = np.zeros(5), np.zeros((5, 5))
        if not (np.isfinite(linear).all() and 0 < k < 1e3):  # β1 is all but zero
            return -math.inf, gradient, hessian
        value = self.failures * math.log(k)
        gradient[4], hessian[4, 4] = self.failures / k, -self.failures / k**2
        for start in range(0, self.runout.size, _BLOCK):
            block = slice(start, start + _BLOCK)
            log_stress, log_cycles = self.log_stress[block], self.log_cycles[block]
            runout, counts = self.runout[block], self.counts[block]
            limit = Part(self.limit, mu - log_stress, sigma_gamma)
            margin = Part(self.life, a - k * log_cycles - log_stress, s)
            integral = integrate(limit, margin, runout)
            first, second = differentiate(integral, limit, margin, runout)
            value += float(counts @ integral.logs)
            by_k = -counts * log_cycles  # k acts through the margin's location alone
            gradient[:4] += counts @ first
            gradient[4] += by_k @ first[:, 2]
            hessian[:4, :4] += (counts @ second.reshape(-1, 16)).reshape(4, 4)
            hessian[4, :4] += by_k @ second[:, 2]
            hessian[4, 4] -= (by_k * log_cycles) @ second[:, 2, 2]
        hessian[:4, 4] = hessian[4, :4]
        return value, gradient, hessian
