"""A fitted fatigue limit, or the strength at a life, as a distribution for reliability work."""

import math
from typing import Any

import numpy as np
from scipy import special

from dogbone_analysis.distributions import Distribution, make_distribution
from dogbone_analysis.distributions.base import Transformed
from dogbone_analysis.fatigue.models.rfl.fit import RflFit
from dogbone_analysis.fatigue.models.rfl.model import RflModel
from dogbone_analysis.messages import UnsupportedDataError
from dogbone_analysis.numerics.standard import NORMAL, Array, Variate

__all__ = ["fatigue_strength"]


def fatigue_strength(fit: RflFit, cycles: float | None = None) -> Distribution:
    """The load that a specimen bears for `cycles`; without `cycles`, for ever.

    Parameters
    ----------
    fit : RflFit
    cycles : float, optional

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
    model = fit.model
    if cycles is not None:
        return StrengthAtLife(model, cycles)
    if not (fit.has_limit and fit.limit_established) or "sigma_gamma" in fit.boundary:
        message = (
            "These tests do not establish a fatigue limit and its scatter. "
            "Use the strength at a number of cycles."
        )
        raise UnsupportedDataError("weak_limit", message)
    if model.limit == "lognormal":
        return make_distribution("lognormal", log_mean=model.mu_gamma, log_sd=model.sigma_gamma)
    return make_distribution("weibull", scale=math.exp(model.mu_gamma), shape=1 / model.sigma_gamma)


class StrengthAtLife(Transformed):
    """The model's quantiles, tabulated once against the normal score, and continued straight beyond ±7.5."""

    family, names = "strength_at_life", ("cycles",)

    def __init__(self, model: RflModel, cycles: float) -> None:
        super().__init__(cycles)
        scores = np.linspace(-7.5, 7.5, 1501)
        logs = np.log(model.strength_quantile(special.ndtr(scores), cycles))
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
