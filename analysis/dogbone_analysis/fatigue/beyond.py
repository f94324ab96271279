"""Strength past the longest test, where no series can tell a true limit from a curve that keeps falling."""

import math
from typing import Any

import numpy as np

from dogbone_analysis.fatigue.inference.fit import SnFit
from dogbone_analysis.fatigue.models.basquin import Basquin, GivenSlope
from dogbone_analysis.numerics.standard import Array

__all__ = ["FALLING_SLOPE", "continued", "slope_beyond"]

FALLING_SLOPE = 22.0  # for aluminium and welds; steel is often given 45


def slope_beyond(fit: SnFit[Any], beyond: str = "withhold", slope: float = FALLING_SLOPE) -> float | None:
    """The k on which a curve goes on, which is inf for a level one. None where its values are withheld.

    `beyond` is "withhold", "falling" or "flat". A straight line that is steep enough just goes on.
    """
    if beyond == "flat":
        return math.inf
    model = fit.model
    is_line = type(model) in (Basquin, GivenSlope) and getattr(model, "log_load", True)
    own = -model.slope if is_line else -model.beta1 if model.name == "rfl" and not fit.has_limit else math.inf
    return own if own <= slope or isinstance(model, GivenSlope) else slope if beyond == "falling" else None


def continued(cycles: Array, stress: Array, longest: float, slope: float | None) -> Array:
    """A curve that has a point at `longest`, with those past it on that slope, or nan."""
    last = stress[np.abs(np.log(cycles / longest)).argmin()]
    past = cycles > longest * (1 + 1e-9)
    if slope is None or math.isinf(slope):
        return np.where(past, last if slope else np.nan, stress)
    return np.where(past, np.minimum(stress, last * (longest / cycles) ** (1 / slope)), stress)
