"""The fourteen families that are fitted to data."""

import math
from typing import Any, ClassVar

import numpy as np
from scipy import special

from dogbone_analysis.distributions.base import Distribution, LocationScale, Transformed
from dogbone_analysis.numerics.standard import LARGEST, LOGISTIC, NORMAL, SMALLEST, Array, Variate
from dogbone_analysis.numerics.variates import LogGammaVariate, TVariate

__all__ = [
    "CLASSES",
    "FAMILIES",
    "FAMILY_LABELS",
    "GEV",
    "POSITIVE_FAMILIES",
    "BirnbaumSaunders",
    "Exponential",
    "Gamma",
    "GumbelMax",
    "GumbelMin",
    "LogLogistic",
    "Logistic",
    "Lognormal",
    "Nakagami",
    "Normal",
    "Rayleigh",
    "StudentT",
    "Weibull",
]

_GUMBEL_SD = math.pi / math.sqrt(6)


def _log_gamma_excess(t: Any) -> Array:
    """ln Γ(1 + t) + γt, which is of order t² and would otherwise cancel near 0."""
    series = sum(special.zeta(k) * (-t) ** k / k for k in range(2, 10))
    return np.where(abs(t) < 0.01, series, special.gammaln(1 + t) + np.euler_gamma * t)


def _cv(log_moment: Any, t: Any) -> Array:
    """The CV of exp(t·z), from the cumulant function of z."""
    return np.sqrt(np.expm1(log_moment(2 * t) - 2 * log_moment(t)))


class Normal(LocationScale):
    family, names, _variate = "normal", ("mean", "sd"), NORMAL

    def _moments(self) -> tuple[Any, Any]:
        return self._values[0], self._values[1]


class Logistic(LocationScale):
    family, _variate = "logistic", LOGISTIC

    def _moments(self) -> tuple[Any, Any]:
        return self.location, self.scale * math.pi / math.sqrt(3)


class GumbelMin(LocationScale):
    family, _variate = "gumbel_min", SMALLEST

    def _moments(self) -> tuple[Any, Any]:
        return self.location - np.euler_gamma * self.scale, _GUMBEL_SD * self.scale


class GumbelMax(LocationScale):
    family, _variate = "gumbel_max", LARGEST

    def _moments(self) -> tuple[Any, Any]:
        return self.location + np.euler_gamma * self.scale, _GUMBEL_SD * self.scale


class StudentT(LocationScale):
    family, names = "student_t", ("location", "scale", "df")
    df: Any

    @property
    def _variate(self) -> Variate:
        return TVariate(self.df)

    def _moments(self) -> tuple[Any, Any]:
        sd = np.where(self.df > 2, self.scale * np.sqrt(self.df / (self.df - 2)), np.inf)
        return np.where(self.df > 1, self.location, np.nan), np.where(self.df > 1, sd, np.nan)


class GEV(LocationScale):
    """A positive shape gives a heavy upper tail, a negative one an upper bound. SciPy's c is −shape."""

    family, names, _variate = "gev", ("location", "scale", "shape"), LARGEST
    shape: Any

    @property
    def _shape(self) -> Array:
        return np.where(self.shape == 0, 1e-100, self.shape)

    def _z(self, x: Array) -> Array:
        return np.log1p(np.maximum(self._shape * super()._z(x), -1)) / self._shape

    def _x(self, z: Array) -> Array:
        return super()._x(np.where(self.shape == 0, z, np.expm1(self.shape * z) / self.shape))

    def _log_slope(self, x: Array, z: Array) -> Array:
        return -np.log(self.scale) - self.shape * z

    def _moments(self) -> tuple[Any, Any]:
        shape = self._shape
        first = _log_gamma_excess(-shape) + np.euler_gamma * shape
        mean = self.location + self.scale * np.expm1(first) / shape
        sd = self.scale * np.exp(first) * _cv(_log_gamma_excess, -shape) / abs(shape)
        return np.where(shape < 1, mean, np.inf), np.where(shape < 0.5, sd, np.inf)


class _Power(Transformed):
    """z = power·ln((x − origin)/unit)."""

    names: ClassVar[tuple[str, ...]] = ("scale", "shape")
    scale: Any
    shape: Any
    location: Any = 0.0

    def _form(self) -> tuple[Any, Any]:
        """The unit and the power."""
        return self.scale, self.shape

    def _near_origin(self) -> tuple[Any, Any]:
        """The e and c with which the CDF starts as c·(x/unit)^e."""
        return self._form()[1], 1.0

    def _z(self, x: Array) -> Array:
        unit, power = self._form()
        return power * np.log(np.maximum(x - self.location, 0) / unit)

    def _x(self, z: Array) -> Array:
        unit, power = self._form()
        return self.location + unit * np.exp(z / power)

    def _log_slope(self, x: Array, z: Array) -> Array:
        unit, power = self._form()
        return np.log(power / unit) - z / power

    def _at_origin(self, x: Array) -> Any:
        exponent, factor = self._near_origin()
        limit = np.where(exponent == 1, np.log(factor / self._form()[0]), (1 - exponent) * np.inf)
        return np.where(x == self.location, limit, -np.inf)


class Weibull(_Power):
    family, _variate = "weibull", SMALLEST

    def _moments(self) -> tuple[Any, Any]:
        unit, power = self._form()
        mean = unit * special.gamma(1 + 1 / power)
        return self.location + mean, mean * _cv(_log_gamma_excess, 1 / power)


class _FixedShape(Weibull):
    """A Weibull of one shape, which may be shifted. A fit never shifts it."""

    names = ("scale", "location")

    def __init__(self, scale: Any, location: Any = 0.0) -> None:
        super().__init__(scale, location)

    @property
    def parameters(self) -> dict[str, Any]:
        return {name: v for name, v in super().parameters.items() if name == "scale" or np.any(v)}


class Exponential(_FixedShape):
    family = "exponential"

    def _form(self) -> tuple[Any, Any]:
        return self.scale, np.float64(1)


class Rayleigh(_FixedShape):
    family = "rayleigh"

    def _form(self) -> tuple[Any, Any]:
        return math.sqrt(2) * self.scale, np.float64(2)


class LogLogistic(_Power):
    family, _variate = "loglogistic", LOGISTIC

    def _moments(self) -> tuple[Any, Any]:
        mean = np.where(self.shape > 1, self.scale / np.sinc(1 / self.shape), np.inf)
        cv = _cv(lambda t: _log_gamma_excess(t) + _log_gamma_excess(-t), 1 / self.shape)
        return mean, np.where(self.shape > 2, mean * cv, np.inf)


class Lognormal(_Power):
    family, names, _variate = "lognormal", ("log_mean", "log_sd"), NORMAL
    log_mean: Any
    log_sd: Any

    def _form(self) -> tuple[Any, Any]:
        return np.exp(self.log_mean), 1 / self.log_sd

    def _at_origin(self, x: Array) -> Any:
        return -np.inf

    def _moments(self) -> tuple[Any, Any]:
        mean = np.exp(self.log_mean + self.log_sd**2 / 2)
        return mean, mean * np.sqrt(np.expm1(self.log_sd**2))


class Gamma(_Power):
    family = "gamma"

    @property
    def _variate(self) -> Variate:
        return LogGammaVariate(self.shape)

    def _form(self) -> tuple[Any, Any]:
        return self.scale * self.shape, 1.0

    def _near_origin(self) -> tuple[Any, Any]:
        return self.shape, 1.0

    def _moments(self) -> tuple[Any, Any]:
        return self.scale * self.shape, self.scale * np.sqrt(self.shape)


class Nakagami(Gamma):
    """The scale is the root mean square: the square root of the spread Ω."""

    family = "nakagami"

    def _form(self) -> tuple[Any, Any]:
        return self.scale, 2.0

    def _near_origin(self) -> tuple[Any, Any]:
        return 2 * self.shape, math.sqrt(2 / math.pi)

    def _moments(self) -> tuple[Any, Any]:
        m = self.shape
        exact = special.gammaln(m + 0.5) - special.gammaln(m) - 0.5 * np.log(m)
        log_mean = np.where(m > 50, (-1 / 8 + (1 / 192 - 1 / (640 * m * m)) / (m * m)) / m, exact)
        return self.scale * np.exp(log_mean), self.scale * np.sqrt(-np.expm1(2 * log_mean))


class BirnbaumSaunders(Transformed):
    family, names, _variate = "birnbaum_saunders", ("scale", "shape"), NORMAL
    scale: Any
    shape: Any

    def _z(self, x: Array) -> Array:
        return 2 / self.shape * np.sinh(0.5 * np.log(np.maximum(x, 0) / self.scale))

    def _x(self, z: Array) -> Array:
        return self.scale * np.exp(2 * np.arcsinh(self.shape / 2 * z))

    def _log_slope(self, x: Array, z: Array) -> Array:
        return np.log(np.hypot(1 / self.shape, z / 2)) - np.log(x)

    def _moments(self) -> tuple[Any, Any]:
        square = self.shape**2
        return self.scale * (1 + square / 2), self.scale * self.shape * np.sqrt(1 + 1.25 * square)


_LABELS: dict[type[Distribution], str] = {
    BirnbaumSaunders: "Birnbaum–Saunders",
    Exponential: "Exponential",
    GumbelMin: "Smallest extreme value",
    GumbelMax: "Largest extreme value",
    Gamma: "Gamma",
    GEV: "Generalised extreme value",
    Logistic: "Logistic",
    LogLogistic: "Log-logistic",
    Lognormal: "Lognormal",
    Nakagami: "Nakagami",
    Normal: "Normal",
    Rayleigh: "Rayleigh",
    StudentT: "Student's t",
    Weibull: "Weibull",
}
CLASSES = {kind.family: kind for kind in _LABELS}
FAMILIES = tuple(CLASSES)
POSITIVE_FAMILIES = tuple(name for name, kind in CLASSES.items() if not issubclass(kind, LocationScale))
FAMILY_LABELS = {kind.family: label for kind, label in _LABELS.items()} | {
    "uniform": "Uniform",
    "beta": "Beta",
    "kernel": "Kernel density",
    "constant": "Constant",
}
