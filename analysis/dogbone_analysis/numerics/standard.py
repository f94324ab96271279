"""The standard variables behind lognormal and Weibull quantities, in logs so that tails keep their digits."""

import math
from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

__all__ = ["STANDARDS", "Array", "Mask", "Standard"]

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]

_LOG_ROOT_TWO_PI = 0.5 * math.log(2 * math.pi)


class Standard(ABC):
    """A variable z with its mode at 0, such that exp(location + scale·z) has the named distribution."""

    name: str
    mean: float
    sd: float

    @abstractmethod
    def logpdf(self, z: Array) -> Array: ...

    @abstractmethod
    def logcdf(self, z: Array) -> Array: ...

    @abstractmethod
    def logsf(self, z: Array) -> Array: ...

    @abstractmethod
    def quantile(self, p: ArrayLike) -> Array: ...

    @abstractmethod
    def logpdf_slopes(self, z: Array) -> tuple[Array, Array]:
        """The first and second derivatives of `logpdf`."""

    @abstractmethod
    def logsf_slopes(self, z: Array) -> tuple[Array, Array]:
        """The first and second derivatives of `logsf`."""

    @abstractmethod
    def lowest(self, depth: Array) -> Array:
        """A z below which logpdf < −depth."""

    @abstractmethod
    def highest(self, depth: Array) -> Array:
        """A z above which logpdf < −depth."""

    @abstractmethod
    def log_moment(self, scale: float) -> float:
        """ln E[exp(scale·z)]."""

    @abstractmethod
    def draw(self, generator: np.random.Generator, shape: tuple[int, ...]) -> Array: ...


class _Normal(Standard):
    name, mean, sd = "lognormal", 0.0, 1.0

    def logpdf(self, z: Array) -> Array:
        return -0.5 * z * z - _LOG_ROOT_TWO_PI

    def logcdf(self, z: Array) -> Array:
        return special.log_ndtr(z)

    def logsf(self, z: Array) -> Array:
        return special.log_ndtr(-z)

    def quantile(self, p: ArrayLike) -> Array:
        return special.ndtri(p)

    def logpdf_slopes(self, z: Array) -> tuple[Array, Array]:
        return -z, np.full_like(z, -1.0)

    def logsf_slopes(self, z: Array) -> tuple[Array, Array]:
        hazard = math.sqrt(2 / math.pi) / special.erfcx(z / math.sqrt(2))
        return -hazard, hazard * (z - hazard)

    def lowest(self, depth: Array) -> Array:
        return -self.highest(depth)

    def highest(self, depth: Array) -> Array:
        return np.sqrt(2 * (depth - _LOG_ROOT_TWO_PI))

    def log_moment(self, scale: float) -> float:
        return scale**2 / 2

    def draw(self, generator: np.random.Generator, shape: tuple[int, ...]) -> Array:
        return generator.standard_normal(shape)


def _exp(z: Array) -> Array:
    # Beyond z = 200 the probability is exp(−1e86): held there, sums and squares stay finite.
    return np.exp(np.minimum(z, 200.0))


class _SmallestExtremeValue(Standard):
    name, mean, sd = "weibull", -np.euler_gamma, math.pi / math.sqrt(6)

    def logpdf(self, z: Array) -> Array:
        return z - _exp(z)

    def logcdf(self, z: Array) -> Array:
        return np.where(z < -40, z, np.log(-np.expm1(-_exp(np.maximum(z, -40)))))

    def logsf(self, z: Array) -> Array:
        return -_exp(z)

    def quantile(self, p: ArrayLike) -> Array:
        return np.log(-np.log1p(-np.asarray(p, dtype=float)))

    def logpdf_slopes(self, z: Array) -> tuple[Array, Array]:
        second = -_exp(z)
        return 1 + second, second

    def logsf_slopes(self, z: Array) -> tuple[Array, Array]:
        both = -_exp(z)
        return both, both

    def lowest(self, depth: Array) -> Array:
        return -depth

    def highest(self, depth: Array) -> Array:
        return np.log(depth + np.log(2 * depth))

    def log_moment(self, scale: float) -> float:
        return math.lgamma(1 + scale)

    def draw(self, generator: np.random.Generator, shape: tuple[int, ...]) -> Array:
        return -generator.gumbel(size=shape)


STANDARDS: dict[str, Standard] = {"lognormal": _Normal(), "weibull": _SmallestExtremeValue()}
