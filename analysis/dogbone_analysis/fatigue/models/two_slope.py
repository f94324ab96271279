"""Two straight lines, of which the one past the knee is flatter and still falls."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from dogbone_analysis.fatigue.models.formula import Axis, Frame, StrengthModel
from dogbone_analysis.messages import UnsupportedDataError
from dogbone_analysis.numerics.standard import Array

__all__ = ["TwoSlope"]

# In ln N. At a sharp corner the density jumps, and the likelihood has a false peak at every failure.
_ROUNDING = 0.25


@dataclass(frozen=True)
class TwoSlope(StrengthModel):
    """N ∝ S^−k1 down to the knee, and S^−k2 beyond it."""

    k1: float
    k2: float
    knee_cycles: float
    knee_load: float

    name, label = "two-slope", "Two slopes"
    least_failures, least_levels = 6, 3

    @classmethod
    def axes(cls, frame: Frame) -> list[Axis]:
        """The log of the knee's life, and k1/k2. Three failures at least lie before the knee."""
        early, late = np.log([np.sort(frame.data.cycles[~frame.data.runout])[2], frame.data.cycles.max()])
        if late - early < 2 * _ROUNDING:
            raise UnsupportedDataError("no_knee", "The lives span too little to show a knee.")
        starts = tuple(early + share * (late - early) for share in (0.25, 0.65))
        return [Axis("knee_cycles", early, late, starts), Axis("k2", 0.01, 1, starts=(0.3,))]

    @classmethod
    def at(cls, frame: Frame, life: Any, k: Any, sigma: Any, *shape: Any) -> Self:
        knee_load = frame.load * np.exp((life - shape[0]) / k)
        return cls(sigma / k, k, k / shape[1], np.exp(shape[0]), knee_load, **frame.form)

    def curve(self, log_cycles: Any) -> tuple[Array, Array]:
        past = (log_cycles - np.log(self.knee_cycles)) / _ROUNDING
        turned, flattening = np.logaddexp(0, past), 1 / self.k1 - 1 / self.k2
        log_load = np.log(self.knee_load) + _ROUNDING * (flattening * turned - past / self.k1)
        return log_load, 1 / self.k1 - flattening * np.exp(past - turned)
