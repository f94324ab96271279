"""Distributions that describe an input between two bounds, and are not fitted."""

from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import special

from dogbone_analysis import arguments
from dogbone_analysis.distributions.base import Distribution, Transformed
from dogbone_analysis.notebook import axes
from dogbone_analysis.numerics.standard import LOGISTIC, Array, Variate
from dogbone_analysis.numerics.variates import BetaVariate

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["Beta", "Constant", "Uniform"]


class _Bounded(Transformed):
    lower: Any
    upper: Any

    def _z(self, x: Array) -> Array:
        return np.log(np.maximum(x - self.lower, 0) / np.maximum(self.upper - x, 0))

    def _x(self, z: Array) -> Array:
        gap = (self.upper - self.lower) * special.expit(-abs(z))
        return np.where(z > 0, self.upper - gap, self.lower + gap)

    def _log_slope(self, x: Array, z: Array) -> Array:
        return -np.log(self.upper - self.lower) - LOGISTIC.logpdf(z)


class Uniform(_Bounded):
    family, names, _variate = "uniform", ("lower", "upper"), LOGISTIC

    def _logpdf(self, x: Array) -> Array:
        inside = np.where(np.isnan(x), np.nan, -np.log(self.upper - self.lower))
        return np.where((x < self.lower) | (x > self.upper), -np.inf, inside)

    def _from_normal(self, u: Array) -> Array:
        gap = (self.upper - self.lower) * special.ndtr(-abs(u))
        return np.where(u > 0, self.upper - gap, self.lower + gap)

    def _sample(self, generator: np.random.Generator, shape: tuple[int, ...]) -> Array:
        return self.lower + (self.upper - self.lower) * generator.random(shape)

    def _moments(self) -> tuple[Any, Any]:
        return (self.lower + self.upper) / 2, (self.upper - self.lower) / np.sqrt(12)


class Beta(_Bounded):
    family, names = "beta", ("alpha", "beta", "lower", "upper")
    alpha: Any
    beta: Any

    @property
    def _variate(self) -> Variate:
        return BetaVariate(self.alpha, self.beta)

    def _at_origin(self, x: Array) -> Any:
        near, far = (np.where(x == self.lower, *pair) for pair in (self._values[:2], self._values[1::-1]))
        limit = np.where(near == 1, np.log(far / (self.upper - self.lower)), (1 - near) * np.inf)
        return np.where((x == self.lower) | (x == self.upper), limit, -np.inf)

    def _sample(self, generator: np.random.Generator, shape: tuple[int, ...]) -> Array:
        return self.lower + (self.upper - self.lower) * generator.beta(self.alpha, self.beta, shape)

    def _moments(self) -> tuple[Any, Any]:
        total, width = self.alpha + self.beta, self.upper - self.lower
        sd = width / total * np.sqrt(self.alpha * self.beta / (total + 1))
        return self.lower + width * self.alpha / total, sd


class Constant(Distribution):
    """A quantity with no scatter. Its density is infinite at its value.

    Parameters
    ----------
    *values : float
        The one value.

    Examples
    --------
    >>> Constant(5).cdf([4, 5]).tolist()
    [0.0, 1.0]
    """

    family, names = "constant", ("value",)
    value: Any

    def __init__(self, *values: Any) -> None:
        super().__init__(*(arguments.numbers(value, "value", code="bad_parameters") for value in values))

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """A line at the value."""
        ax = axes(ax, xlabel="Value")
        ax.vlines(np.ravel(self.value), 0, 1, transform=ax.get_xaxis_transform(), label=repr(self))
        return ax

    def _logpdf(self, x: Array) -> Array:
        return np.where(x == self.value, np.inf, -np.inf)

    def _logcdf(self, x: Array) -> Array:
        return np.log(np.heaviside(x - self.value, 1))

    def _logsf(self, x: Array) -> Array:
        return np.log(np.heaviside(self.value - x, 0))

    def _from_normal(self, u: Array) -> Array:
        return np.where(np.isnan(u), np.nan, self.value)

    def _sample(self, generator: np.random.Generator, shape: tuple[int, ...]) -> Array:
        return self.value + np.zeros(shape)

    def _moments(self) -> tuple[Any, Any]:
        return self.value, 0 * abs(self.value)
