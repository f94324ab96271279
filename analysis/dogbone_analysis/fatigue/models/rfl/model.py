"""The random fatigue-limit model with known parameters: probabilities, quantiles and simulation."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from dogbone_analysis.fatigue.data import positive_numbers, probabilities, runout_flags
from dogbone_analysis.fatigue.models.interface import SnModel
from dogbone_analysis.fatigue.models.rfl.quadrature import Part, integrate
from dogbone_analysis.numerics.roots import rising_roots
from dogbone_analysis.numerics.standard import STANDARDS, Array, Mask

__all__ = ["PARAMETERS", "RflModel"]

PARAMETERS = ("beta0", "beta1", "sigma", "mu_gamma", "sigma_gamma")


@dataclass(frozen=True)
class RflModel(SnModel):
    """ln N = β0 + β1·ln(S − γ) + σ·ε and ln γ = μγ + σγ·η, with life N in cycles.

    A specimen never fails if its fatigue limit γ is at or above the load S. `life` and `limit` are each
    "lognormal" or "weibull". The methods broadcast their arguments, and give a scalar for scalars.

    References
    ----------
    Pascual and Meeker (1999), "Estimating fatigue curves with the random fatigue-limit model",
    Technometrics 41(4).

    Examples
    --------
    >>> wire = RflModel(25.33, -2.304, 0.181, 6.265, 0.070)
    >>> print(wire.limit_quantile([0.05, 0.5]).round(), wire.life_quantile(0.05, 450))
    [469. 526.] inf
    """

    beta0: float
    beta1: float
    sigma: float
    mu_gamma: float
    sigma_gamma: float
    life: str = "lognormal"
    limit: str = "lognormal"

    name, label = "rfl", "Random fatigue limit"

    def __post_init__(self) -> None:
        for role, name in (("life", self.life), ("limit", self.limit)):
            if name not in STANDARDS:
                raise ValueError(f'{role} must be "lognormal" or "weibull", not {name!r}.')
        if not all(map(math.isfinite, self.parameters.values())):
            raise ValueError(f"Every parameter must be finite: {self.parameters}.")
        if self.beta1 >= 0:
            raise ValueError("beta1 must be negative, so that life falls as the load rises.")
        if min(self.sigma, self.sigma_gamma) <= 0:
            raise ValueError("sigma and sigma_gamma must be positive. For no scatter, use 1e-9.")

    @property
    def parameters(self) -> dict[str, float]:
        return {name: float(getattr(self, name)) for name in PARAMETERS}

    @property
    def limit_mean(self) -> float:
        return math.exp(self.mu_gamma + STANDARDS[self.limit].log_moment(self.sigma_gamma))

    @property
    def limit_sd(self) -> float:
        standard, scale = STANDARDS[self.limit], self.sigma_gamma
        if scale < 1e-5:  # the difference below would be mostly rounding
            return self.limit_mean * scale * standard.sd
        excess = standard.log_moment(2 * scale) - 2 * standard.log_moment(scale)
        return self.limit_mean * math.sqrt(math.expm1(excess))

    def limit_quantile(self, p: ArrayLike) -> Array:
        return np.exp(self._log_limit(probabilities(p)))

    def limit_cdf(self, stress: ArrayLike) -> Array:
        """P(γ < S): the share of specimens that ever fail at this load."""
        z = (np.log(positive_numbers(stress, "load")) - self.mu_gamma) / self.sigma_gamma
        return np.exp(STANDARDS[self.limit].logcdf(z))

    def loglik(self, stress: ArrayLike, cycles: ArrayLike, runout: ArrayLike | None = None) -> Array:
        flags = runout_flags(False if runout is None else runout)
        log_stress, log_cycles, flags = np.broadcast_arrays(*_logs(stress, cycles), flags)
        logs = self._integral(log_stress, self._margin(log_cycles), flags, upper=True)
        return (logs - math.log(-self.beta1) * ~flags)[()]

    def cdf(self, stress: ArrayLike, cycles: ArrayLike) -> Array:
        return np.exp(self._log_tail(stress, cycles, upper=False))

    def sf(self, stress: ArrayLike, cycles: ArrayLike) -> Array:
        return np.exp(self._log_tail(stress, cycles, upper=True))

    def life_quantile(self, p: ArrayLike, stress: ArrayLike) -> Array:
        shares, loads = np.broadcast_arrays(probabilities(p), positive_numbers(stress, "load"))
        ever = np.asarray(self.limit_cdf(loads))
        finite = shares < ever * (1 - 1e-12)
        shares, log_stress = shares[finite], np.log(loads[finite])
        # Failing needs D < S, and is certain if γ and D are below two values that add up to S.
        limit_share = np.sqrt(shares * ever[finite])
        room = np.log(np.maximum(-np.expm1(self._log_limit(limit_share) - log_stress), 1e-300))
        largest = log_stress - self._margin_offset(shares)
        smallest = log_stress + room - self._margin_offset(shares / limit_share)
        margin = rising_roots(
            lambda x, rows: -self._excess(shares[rows], log_stress[rows], x), smallest, largest
        )
        lives = np.full(finite.shape, np.inf)
        with np.errstate(over="ignore"):
            lives[finite] = np.exp(self.beta0 + self.beta1 * margin)
        return lives[()]

    def strength_quantile(self, p: ArrayLike, cycles: ArrayLike) -> Array:
        log_cycles = np.log(positive_numbers(cycles, "cycle count"))
        given, log_cycles = np.broadcast_arrays(probabilities(p), log_cycles)
        shares, margin = given.ravel(), self._margin(log_cycles.ravel())
        low = np.maximum(self._log_limit(shares), margin + self._margin_offset(shares))
        high = np.logaddexp(self._log_limit(np.sqrt(shares)), margin + self._margin_offset(np.sqrt(shares)))

        def excess(log_stress: Array, rows: NDArray[np.intp]) -> Array:
            return self._excess(shares[rows], log_stress, margin[rows])

        return np.exp(rising_roots(excess, low, high)).reshape(given.shape)[()]

    def simulate(
        self, stress: ArrayLike, runout_limit: ArrayLike, seed: int | np.random.Generator | None = 0
    ) -> tuple[Array, Mask]:
        loads, stop = np.broadcast_arrays(
            positive_numbers(stress, "load"), positive_numbers(runout_limit, "run-out limit", infinite=True)
        )
        generator = np.random.default_rng(seed)
        limits = np.exp(self.mu_gamma + self.sigma_gamma * STANDARDS[self.limit].draw(generator, loads.shape))
        scatter = self.sigma * STANDARDS[self.life].draw(generator, loads.shape)
        with np.errstate(divide="ignore", over="ignore"):  # at or below its limit, a specimen lives for ever
            lives = np.exp(self.beta0 + self.beta1 * np.log(np.maximum(loads - limits, 0.0)) + scatter)
        return np.minimum(lives, stop), lives >= stop

    def _log_limit(self, p: Array) -> Array:
        return self.mu_gamma + self.sigma_gamma * STANDARDS[self.limit].quantile(p)

    def _margin(self, log_cycles: Array) -> Array:
        """The location of ln D, where the margin D is the load above its limit that a specimen bears."""
        return (log_cycles - self.beta0) / self.beta1

    def _margin_offset(self, p: Array) -> Array:
        return self.sigma / -self.beta1 * STANDARDS[self.life].quantile(p)

    def _integral(self, log_stress: Array, margin: Array, tail: Mask, upper: bool) -> Array:
        limit_part = Part(STANDARDS[self.limit], (self.mu_gamma - log_stress).ravel(), self.sigma_gamma)
        margin_part = Part(STANDARDS[self.life], (margin - log_stress).ravel(), self.sigma / -self.beta1)
        return integrate(limit_part, margin_part, tail.ravel(), upper).logs.reshape(tail.shape)

    def _log_tail(self, stress: ArrayLike, cycles: ArrayLike, upper: bool) -> Array:
        log_stress, log_cycles = np.broadcast_arrays(*_logs(stress, cycles))
        return self._integral(log_stress, self._margin(log_cycles), np.ones(log_stress.shape, bool), upper)

    def _excess(self, p: Array, log_stress: Array, margin: Array) -> Array:
        """Positive where more than a share `p` fails. Compared in the smaller tail, which has the digits."""
        excess = np.empty(p.size)
        for upper, rows in ((False, p <= 0.5), (True, p > 0.5)):
            if rows.any():
                logs = self._integral(log_stress[rows], margin[rows], rows[rows], upper)
                excess[rows] = special.ndtri_exp(np.minimum(logs, -1e-300)) * (-1 if upper else 1)
        return excess - special.ndtri(p)  # as normal scores it is nearly straight, so a root is soon found


def _logs(stress: ArrayLike, cycles: ArrayLike) -> tuple[Array, Array]:
    return np.log(positive_numbers(stress, "load")), np.log(positive_numbers(cycles, "cycle count"))
