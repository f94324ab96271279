"""A fitted fatigue limit, or the strength at a life, as a distribution for reliability work."""

import math
from typing import Any

import numpy as np
from scipy import special

from dogbone_analysis.distributions import Distribution, make_distribution
from dogbone_analysis.distributions.base import Transformed
from dogbone_analysis.fatigue.beyond import FALLING_SLOPE, slope_beyond
from dogbone_analysis.fatigue.inference.fit import SnFit
from dogbone_analysis.fatigue.models.interface import SnModel
from dogbone_analysis.fatigue.models.rfl.model import RflModel
from dogbone_analysis.messages import UnsupportedDataError
from dogbone_analysis.numerics.standard import NORMAL, Array, Variate

__all__ = ["fatigue_strength"]


def fatigue_strength(
    fit: SnFit[Any], cycles: float | None = None, beyond: str = "withhold", slope: float = FALLING_SLOPE
) -> Distribution:
    """The load that a specimen bears for `cycles`; without `cycles`, for ever.

    Parameters
    ----------
    fit : SnFit
    cycles : float, optional
    beyond : {"withhold", "falling", "flat"}
        Past the longest test: refuse, let the curve fall with k = `slope`, or keep it level.
    slope : float

    Returns
    -------
    Distribution
        For `interference` and the other reliability methods.

    Examples
    --------
    >>> from dogbone_analysis.fatigue import fit_rfl
    >>> stress = np.repeat([520, 570, 660, 850, 1300], 15)
    >>> tests = RflModel(25.33, -2.304, 0.181, 6.265, 0.070).simulate(stress, 1e7, seed=1)
    >>> fatigue_strength(fit_rfl(stress, *tests)).family
    'lognormal'
    """
    model, longest = fit.model, fit.data.longest
    if cycles is not None and cycles <= longest:
        return StrengthAtLife(model, cycles)
    if cycles is not None:
        if (k := slope_beyond(fit, beyond, slope)) is None:
            message = (
                f"The longest test ran to {longest:,.0f} cycles, and past it the curve may keep falling. "
                "Ask for a shorter life, or set beyond_tests to “falling” with a slope, or to “flat”."
            )
            raise UnsupportedDataError("beyond_tests", message)
        return StrengthAtLife(model, longest, (longest / cycles) ** (1 / k))
    if not fit.limit_established or not model.limit_quantile(0.9) > 1.002 * model.limit_quantile(0.1):
        message = (
            "These tests do not establish a fatigue limit and its scatter. "
            "Use the strength at a number of cycles."
        )
        raise UnsupportedDataError("weak_limit", message)
    if not isinstance(model, RflModel):
        return StrengthAtLife(model, math.inf)
    if model.limit == "lognormal":
        return make_distribution("lognormal", log_mean=model.mu_gamma, log_sd=model.sigma_gamma)
    return make_distribution("weibull", scale=math.exp(model.mu_gamma), shape=1 / model.sigma_gamma)


class StrengthAtLife(Transformed):
    """The model's quantiles, tabulated once against the normal score, and continued straight beyond ±7.5."""

    family, names = "strength_at_life", ("cycles",)

    def __init__(self, model: SnModel, cycles: float, factor: float = 1.0) -> None:
        super().__init__(cycles)
        scores = np.linspace(-7.5, 7.5, 1501)
        shares = special.ndtr(scores)
        loads = model.strength_quantile(shares, cycles) if cycles < math.inf else model.limit_quantile(shares)
        # A normal limit reaches zero at last, and the table must keep rising.
        logs = np.log(factor * np.maximum(loads, 1e-6 * loads[750])) + 1e-12 * scores
        below, above = (logs[end] + (logs[end] - logs[inner]) * 500 for end, inner in ((0, 10), (-1, -11)))
        self._scores, self._logs = np.array([-57.5, *scores, 57.5]), np.array([below, *logs, above])
        self._slopes = np.gradient(self._scores, self._logs)

    @property
    def _variate(self) -> Variate:
        return NORMAL

    def _z(self, x: Array) -> Array:
        return np.interp(np.log(np.maximum(x, 0)), self._logs, self._scores, -np.inf, np.inf)

    def _x(self, z: Array) -> Array:
        return np.exp(np.interp(z, self._scores, self._logs, -np.inf, np.inf))

    def _log_slope(self, x: Array, z: Array) -> Array:
        return np.log(np.interp(z, self._scores, self._slopes) / x)

    def _moments(self) -> tuple[Any, Any]:
        weights, loads = np.exp(-0.5 * self._scores[1:-1] ** 2), np.exp(self._logs[1:-1])
        mean = np.average(loads, weights=weights)
        return mean, np.sqrt(np.average((loads - mean) ** 2, weights=weights))
