"""The standard variates that have no shape parameter, in logs so that tails keep their digits.

Overflow and log(0) are how the formulas reach their limits: callers silence NumPy's warnings, except
for the two in `STANDARDS`, which stay finite.
"""

import math
from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

__all__ = [
    "LARGEST",
    "LOGISTIC",
    "LOG_ROOT_TWO_PI",
    "NORMAL",
    "SMALLEST",
    "STANDARDS",
    "Array",
    "Mask",
    "Shape",
    "Standard",
    "Variate",
    "log_of_share",
]

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
Shape = tuple[int, ...]

LOG_ROOT_TWO_PI = 0.5 * math.log(2 * math.pi)


def log_of_share(p: Array, complement: Array) -> Array:
    """ln p, from whichever of p and 1 − p holds the digits."""
    return np.where(p < 0.5, np.log(p), np.log1p(-np.minimum(complement, 0.75)))


class Variate(ABC):
    """The upper-tail methods given here are those of a variate that is symmetric about 0."""

    @abstractmethod
    def logpdf(self, z: Array) -> Array: ...

    @abstractmethod
    def cdf(self, z: Array) -> Array: ...

    @abstractmethod
    def ppf(self, p: Array) -> Array: ...

    @abstractmethod
    def draw(self, generator: np.random.Generator, shape: Shape) -> Array: ...

    def sf(self, z: Array) -> Array:
        return self.cdf(-z)

    def isf(self, p: Array) -> Array:
        return -self.ppf(p)

    def logcdf(self, z: Array) -> Array:
        return log_of_share(self.cdf(z), self.sf(z))

    def logsf(self, z: Array) -> Array:
        return self.logcdf(-z)

    def from_normal(self, u: Array) -> Array:
        tail = self.ppf(special.ndtr(-abs(u)))
        return np.where(u > 0, -tail, tail)


class Standard(Variate):
    """A variate with its mode at 0, such that exp(location + scale·z) has the named distribution.

    It adds what a likelihood with exact derivatives needs.
    """

    name: str
    mean: float
    sd: float

    def quantile(self, p: ArrayLike) -> Array:
        return self.ppf(np.asarray(p, dtype=float))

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


class _Normal(Standard):
    name, mean, sd = "lognormal", 0.0, 1.0

    def logpdf(self, z: Array) -> Array:
        return -0.5 * z * z - LOG_ROOT_TWO_PI

    def cdf(self, z: Array) -> Array:
        return special.ndtr(z)

    def logcdf(self, z: Array) -> Array:
        return special.log_ndtr(z)

    def ppf(self, p: Array) -> Array:
        return special.ndtri(p)

    def from_normal(self, u: Array) -> Array:
        return u

    def draw(self, generator: np.random.Generator, shape: Shape) -> Array:
        return generator.standard_normal(shape)

    def logpdf_slopes(self, z: Array) -> tuple[Array, Array]:
        return -z, np.full_like(z, -1.0)

    def logsf_slopes(self, z: Array) -> tuple[Array, Array]:
        hazard = math.sqrt(2 / math.pi) / special.erfcx(z / math.sqrt(2))
        return -hazard, hazard * (z - hazard)

    def lowest(self, depth: Array) -> Array:
        return -self.highest(depth)

    def highest(self, depth: Array) -> Array:
        return np.sqrt(2 * (depth - LOG_ROOT_TWO_PI))

    def log_moment(self, scale: float) -> float:
        return scale**2 / 2


class _Logistic(Variate):
    def logpdf(self, z: Array) -> Array:
        below = -abs(z)
        return below - 2 * np.log1p(np.exp(below))

    def cdf(self, z: Array) -> Array:
        return special.expit(z)

    def logcdf(self, z: Array) -> Array:
        return special.log_expit(z)

    def ppf(self, p: Array) -> Array:
        return special.logit(p)

    def from_normal(self, u: Array) -> Array:
        tail = special.log_ndtr(-abs(u))
        return np.copysign(tail - np.log1p(-np.exp(tail)), u)

    def draw(self, generator: np.random.Generator, shape: Shape) -> Array:
        return generator.logistic(size=shape)


class _Smallest(Standard):
    """The smallest extreme value: the log of an exponential variable."""

    name, mean, sd = "weibull", -np.euler_gamma, math.pi / math.sqrt(6)

    def _exp(self, z: Array) -> Array:
        return np.exp(z)

    def logpdf(self, z: Array) -> Array:
        return z - self._exp(z)

    def cdf(self, z: Array) -> Array:
        return -np.expm1(-self._exp(z))

    def sf(self, z: Array) -> Array:
        return np.exp(-self._exp(z))

    def logcdf(self, z: Array) -> Array:
        return np.where(z < -40, z, super().logcdf(np.maximum(z, -40)))

    def logsf(self, z: Array) -> Array:
        return -self._exp(z)

    def ppf(self, p: Array) -> Array:
        return np.log(-np.log1p(-p))

    def isf(self, p: Array) -> Array:
        return np.log(-np.log(p))

    def from_normal(self, u: Array) -> Array:
        z = np.log(-special.log_ndtr(-u))
        return np.where(u < -30, special.log_ndtr(u), z) if (u < -30).any() else z

    def draw(self, generator: np.random.Generator, shape: Shape) -> Array:
        return np.log(generator.standard_exponential(shape))

    def logpdf_slopes(self, z: Array) -> tuple[Array, Array]:
        second = -self._exp(z)
        return 1 + second, second

    def logsf_slopes(self, z: Array) -> tuple[Array, Array]:
        both = -self._exp(z)
        return both, both

    def lowest(self, depth: Array) -> Array:
        return -depth

    def highest(self, depth: Array) -> Array:
        return np.log(depth + np.log(2 * depth))

    def log_moment(self, scale: float) -> float:
        return math.lgamma(1 + scale)


class _HeldSmallest(_Smallest):
    """For integrals and their derivatives, whose sums and squares must stay finite."""

    def _exp(self, z: Array) -> Array:
        return np.exp(np.minimum(z, 200.0))  # beyond, the probability is exp(−1e86)

    def draw(self, generator: np.random.Generator, shape: Shape) -> Array:
        return -generator.gumbel(size=shape)  # the stream on which stored fatigue runs were seeded


class _Largest(Variate):
    """The mirror image of the smallest extreme value."""

    def logpdf(self, z: Array) -> Array:
        return SMALLEST.logpdf(-z)

    def cdf(self, z: Array) -> Array:
        return SMALLEST.sf(-z)

    def sf(self, z: Array) -> Array:
        return SMALLEST.cdf(-z)

    def logcdf(self, z: Array) -> Array:
        return SMALLEST.logsf(-z)

    def logsf(self, z: Array) -> Array:
        return SMALLEST.logcdf(-z)

    def ppf(self, p: Array) -> Array:
        return -SMALLEST.isf(p)

    def isf(self, p: Array) -> Array:
        return -SMALLEST.ppf(p)

    def from_normal(self, u: Array) -> Array:
        return -SMALLEST.from_normal(-u)

    def draw(self, generator: np.random.Generator, shape: Shape) -> Array:
        return -SMALLEST.draw(generator, shape)


NORMAL, LOGISTIC, SMALLEST, LARGEST = _Normal(), _Logistic(), _Smallest(), _Largest()
STANDARDS: dict[str, Standard] = {"lognormal": NORMAL, "weibull": _HeldSmallest()}
