"""The figures by which Wöhler curves are exchanged, from any S-N model."""

import math
from typing import Any, NamedTuple

import numpy as np

from dogbone_analysis.fatigue.inference.fit import SnFit, checked_fit
from dogbone_analysis.fatigue.models.basquin import Basquin, GivenSlope
from dogbone_analysis.fatigue.models.two_slope import TwoSlope

__all__ = ["WoehlerFigures", "woehler_figures"]


class WoehlerFigures(NamedTuple):
    """Each scatter range is the ratio of the 90% to the 10% quantile."""

    k: float
    """The finite-life slope, as in N ∝ S^−k."""
    k2: float | None
    """The slope past the knee, where the model has one."""
    knee_cycles: float | None
    knee_load: float | None
    life_scatter: float
    """TN, in the middle of the finite-life range."""
    strength_scatter: float
    """TS, at the longest life that was tested."""


def woehler_figures(fit: SnFit[Any]) -> WoehlerFigures:
    """The slope, the knee and the scatter ranges of a fit.

    A curve with no straight part has the slope of its median between the highest load and the lowest
    one at which 99% are expected to break. Its knee is where that line meets the median strength at the
    longest life.

    Parameters
    ----------
    fit : SnFit

    Returns
    -------
    WoehlerFigures

    Examples
    --------
    >>> from dogbone_analysis.fatigue import fit_curve
    >>> stress = [400, 400, 360, 360, 330, 330, 310, 310]
    >>> cycles = [41200, 58900, 152000, 231500, 684000, 1204000, 1e7, 1e7]
    >>> round(woehler_figures(fit_curve(stress, cycles, [0, 0, 0, 0, 0, 0, 1, 1], "bilinear")).k, 1)
    15.1
    """
    found: SnFit[Any] = checked_fit(fit)
    model, data = found.model, found.data
    longest, broke = data.longest, data.stress[~data.runout]
    weak, level, sure, strong = model.strength_quantile([0.1, 0.5, 0.99, 0.9], longest).tolist()
    high = float(broke.max())
    low = min(max(sure, float(broke.min())), math.sqrt(high * float(broke.min())))
    middle, k2, knee = math.sqrt(high * low), None, None
    if isinstance(model, TwoSlope):
        k, k2, knee = model.k1, model.k2, (model.knee_cycles, model.knee_load)
    elif isinstance(model, GivenSlope) or (isinstance(model, Basquin) and model.log_load):
        k = -model.slope
        if found.has_limit:
            limit = float(model.limit_quantile(0.5))
            knee = float(np.exp(model.log_life(np.log(limit)))), limit
    else:
        short, long = np.minimum(model.life_quantile(0.5, [high, low]), 1e30)
        k = math.log(long / short) / math.log(high / low)
        if data.runout.any() and level < low and (cycles := long * (low / level) ** k) < longest / 1.5:
            knee = float(cycles), level
    early, late = model.life_quantile([0.1, 0.9], middle).tolist()
    knee_cycles, knee_load = knee or (None, None)
    return WoehlerFigures(float(k), k2, knee_cycles, knee_load, late / early, strong / weak)
