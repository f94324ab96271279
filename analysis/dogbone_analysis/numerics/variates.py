"""The standard variates that have a shape parameter. Callers silence NumPy's warnings."""

from typing import Any

import numpy as np
from scipy import special

from dogbone_analysis.numerics.standard import LOG_ROOT_TWO_PI, Array, Shape, Variate, log_of_share

__all__ = ["BetaVariate", "LogGammaVariate", "TVariate", "t_log_constant"]

_TINY = 1e-290


def _by_tail(u: Array, lower: Any, upper: Any, *shapes: Any) -> Array:
    """Invert each normal score in its own tail, and only there: the inverses are slow."""
    u, *spread = np.broadcast_arrays(u, *shapes)
    z = np.empty(u.shape)
    for side, inverse in ((u > 0, upper), (~(u > 0), lower)):
        z[side] = inverse(*(s[side] for s in spread), special.ndtr(-abs(u[side])))
    return z


def t_log_constant(df: Any) -> Array:
    """The log density of Student's t at 0."""
    s = 1 / df
    exact = special.gammaln((df + 1) / 2) - special.gammaln(df / 2) - 0.5 * np.log(np.pi * df)
    return np.where(df > 100, s * (s * s * (1 / 24 - s * s / 20) - 0.25) - LOG_ROOT_TWO_PI, exact)


class TVariate(Variate):
    def __init__(self, df: Any) -> None:
        self.df = df

    def logpdf(self, z: Array) -> Array:
        return t_log_constant(self.df) - (self.df + 1) / 2 * np.log1p(z * z / self.df)

    def cdf(self, z: Array) -> Array:
        return special.stdtr(self.df, z)

    def logcdf(self, z: Array) -> Array:
        tail = self.cdf(-abs(z))
        result = np.where(z > 0, np.log1p(-tail), np.log(tail))
        far = (tail < _TINY) & (z < 0) & np.isfinite(z)
        if far.any():  # Mills' ratio, to second order
            ratio = np.log(-1 / z - z / self.df) - np.log1p(self.df / (self.df + 2) / (z * z))
            result = np.where(far, self.logpdf(z) + ratio, result)
        return result

    def ppf(self, p: Array) -> Array:
        df, tail = self.df, np.minimum(p, 1 - p)
        # Far out the tail is a pure power, and the general inverse gives up.
        power = np.sqrt(df) * np.exp((t_log_constant(df) - 0.5 * np.log(df) - np.log(tail)) / df)
        return np.copysign(np.where(power > 1e8 * np.sqrt(df), power, special.stdtrit(df, tail)), p - 0.5)

    def draw(self, generator: np.random.Generator, shape: Shape) -> Array:
        return generator.standard_t(self.df, shape)


class LogGammaVariate(Variate):
    """ln(G/k), where G is gamma with shape k. A small CV makes k huge, so nothing here cancels with k."""

    HUGE = 2e5
    """From here the incomplete gamma function's series stop short, and normal expansions are better."""

    def __init__(self, k: Any) -> None:
        self.k = k

    def logpdf(self, z: Array) -> Array:
        k = self.k
        series = 0.5 * np.log(k) - LOG_ROOT_TWO_PI - (1 / 12 - (1 / 360 - 1 / (1260 * k * k)) / (k * k)) / k
        return np.where(k > 50, series, k * np.log(k) - k - special.gammaln(k)) - k * (np.expm1(z) - z)

    def _score(self, z: Array) -> Array:
        """The equivalent normal score, by Barndorff-Nielsen's r*."""
        z = np.clip(z, -1e300, 700)
        near = abs(z) < 1e-3
        series = z * (1 + z * (1 / 6 + z * (1 / 36 + z / 270)))
        root = np.where(near, series, np.sign(z) * np.sqrt(2 * (np.expm1(z) - z)))
        shift = np.where(near, 1 / 3 - z / 36, np.log(np.expm1(z) / root) / root)
        return root * np.sqrt(self.k) + shift / np.sqrt(self.k)

    def _tail(self, z: Array, function: Any, sign: int) -> Array:
        huge = self.k > self.HUGE
        p = function(np.where(huge, 1.0, self.k), self.k * np.exp(z))
        return np.where(huge, special.ndtr(sign * self._score(z)), p) if huge.any() else p

    def cdf(self, z: Array) -> Array:
        return self._tail(z, special.gammainc, 1)

    def sf(self, z: Array) -> Array:
        return self._tail(z, special.gammaincc, -1)

    def logcdf(self, z: Array) -> Array:
        p = self.cdf(z)
        result, far = log_of_share(p, self.sf(z)), (p < _TINY) & np.isfinite(z)
        if far.any():  # the continued fraction of the lower incomplete gamma function
            k, g, rest = self.k, self.k * np.exp(z), 0.0
            for i in range(12, 0, -1):
                rest = -(k + i - 1) * g / (k + 2 * i - 1 + i * g / (k + 2 * i + rest))
            result = np.where(far, self.logpdf(z) - np.log(k + rest), result)
        return result

    def logsf(self, z: Array) -> Array:
        p = self.sf(z)
        result, far = log_of_share(p, self.cdf(z)), (p < _TINY) & (z < 690)
        if far.any():  # Legendre's continued fraction
            excess, rest = self.k * np.expm1(z), 0.0
            for i in range(12, 0, -1):
                rest = i * (self.k - i) / (excess + 2 * i + 1 + rest)
            result = np.where(far, self.logpdf(z) - np.log(excess + 1 + rest), result)
        return result

    def _or_expansion(self, g: Array, u: Array) -> Array:
        z, huge = np.log(g / self.k), self.k > self.HUGE
        if not huge.any():
            return z
        e = 1 / np.sqrt(self.k)  # Cornish–Fisher
        terms = (u * u - 1) / 3 + e * ((u**3 - 7 * u) / 36 - e * (3 * u**4 + 7 * u * u - 16) / 810)
        return np.where(huge, np.where(np.isinf(u), u, np.log1p(e * (u + e * terms))), z)

    def ppf(self, p: Array) -> Array:
        return self._or_expansion(special.gammaincinv(np.minimum(self.k, self.HUGE), p), special.ndtri(p))

    def isf(self, p: Array) -> Array:
        return self._or_expansion(special.gammainccinv(np.minimum(self.k, self.HUGE), p), -special.ndtri(p))

    def from_normal(self, u: Array) -> Array:
        g = _by_tail(u, special.gammaincinv, special.gammainccinv, np.minimum(self.k, self.HUGE))
        return self._or_expansion(g, u)

    def draw(self, generator: np.random.Generator, shape: Shape) -> Array:
        return np.log(generator.standard_gamma(self.k, shape) / self.k)


class BetaVariate(Variate):
    """The logit of a beta variable, which keeps the distance to either bound."""

    def __init__(self, alpha: Any, beta: Any) -> None:
        self.alpha, self.beta = alpha, beta

    def logpdf(self, z: Array) -> Array:
        a, b = self.alpha, self.beta
        return a * special.log_expit(z) + b * special.log_expit(-z) - special.betaln(a, b)

    def cdf(self, z: Array) -> Array:
        a, b, near = self.alpha, self.beta, special.expit(-abs(z))
        return np.where(z > 0, special.betaincc(b, a, near), special.betainc(a, b, near))

    def sf(self, z: Array) -> Array:
        return BetaVariate(self.beta, self.alpha).cdf(-z)

    def logsf(self, z: Array) -> Array:
        return log_of_share(self.sf(z), self.cdf(z))

    @staticmethod
    def _inverse(a: Any, b: Any, p: Array) -> Array:
        power = (np.log(p) + np.log(a) + special.betaln(a, b)) / a
        return np.where(power < -40 - np.log1p(b), power, special.logit(special.betaincinv(a, b, p)))

    def ppf(self, p: Array) -> Array:
        return self._inverse(self.alpha, self.beta, p)

    def isf(self, p: Array) -> Array:
        return -self._inverse(self.beta, self.alpha, p)

    def from_normal(self, u: Array) -> Array:
        return _by_tail(u, self._inverse, lambda a, b, p: -self._inverse(b, a, p), self.alpha, self.beta)

    def draw(self, generator: np.random.Generator, shape: Shape) -> Array:
        return special.logit(generator.beta(self.alpha, self.beta, shape))
