"""Exact tolerance bounds of a lognormal straight line with no run-outs."""

import numpy as np
from numpy.typing import NDArray
from scipy import special

from dogbone_analysis.fatigue.inference.fit import SnFit
from dogbone_analysis.fatigue.models.basquin import Basquin, GivenSlope
from dogbone_analysis.fatigue.models.interface import SnModel
from dogbone_analysis.numerics.roots import rising_roots
from dogbone_analysis.numerics.standard import Array

__all__ = ["exact_lives", "exact_strengths", "has_exact_bound"]


def has_exact_bound(fit: SnFit[SnModel]) -> bool:
    model = fit.model
    is_line = type(model) is GivenSlope or (type(model) is Basquin and model.log_load)
    return is_line and getattr(model, "scatter", "") == "lognormal" and not fit.data.runout.any()


def _log_lives(fit: SnFit[SnModel], reliability: float, confidence: float, log_load: Array) -> Array:
    """The line less k·s, where k is a noncentral t quantile for the tests' worth at that load."""
    x, y = np.log(fit.data.stress), np.log(fit.data.cycles)
    centred, away = x - x.mean(), log_load - x.mean()
    if isinstance(fit.model, GivenSlope):
        slope, freedom, leverage = -fit.model.k, x.size - 1, 0 * away
    else:
        slope, freedom, leverage = (
            centred @ y / (centred @ centred),
            x.size - 2,
            away**2 / (centred @ centred),
        )
    residuals = y - y.mean() - slope * centred
    worth = 1 / np.sqrt(1 / x.size + leverage)
    k = special.nctdtrit(freedom, special.ndtri(reliability) * worth, confidence) / worth
    return y.mean() + slope * away - k * np.sqrt(residuals @ residuals / freedom)


def exact_lives(fit: SnFit[SnModel], reliability: float, confidence: float, stress: Array) -> Array:
    return np.exp(_log_lives(fit, reliability, confidence, np.log(stress)))


def exact_strengths(fit: SnFit[SnModel], reliability: float, confidence: float, cycles: Array) -> Array:
    """The highest load whose bound reaches each life. It is 0 where the slope is too vague for any."""
    grid = np.log(fit.data.stress).mean() + np.sinh(np.linspace(-3, 3, 41))
    bounds, wanted = _log_lives(fit, reliability, confidence, grid), np.log(cycles)
    reaches = bounds >= wanted[:, None]
    last = np.minimum(grid.size - 1 - reaches[:, ::-1].argmax(axis=1), grid.size - 2)

    def excess(log_load: Array, rows: NDArray[np.intp]) -> Array:
        return wanted[rows] - _log_lives(fit, reliability, confidence, log_load)

    return np.where(reaches.any(axis=1), np.exp(rising_roots(excess, grid[last], grid[last + 1])), 0.0)
