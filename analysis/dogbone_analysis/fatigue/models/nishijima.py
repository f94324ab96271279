"""Nishijima's hyperbola, between a sloping line and a level one."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from dogbone_analysis.fatigue.models.formula import Axis, Frame, StrengthModel
from dogbone_analysis.numerics.standard import Array

__all__ = ["Nishijima"]


@dataclass(frozen=True)
class Nishijima(StrengthModel):
    """(ln h − E)·(ln h + A·ln N − B) = C, so that the curve levels off at exp(E)."""

    A: float
    B: float
    C: float
    E: float

    name, label = "nishijima", "Nishijima"
    least_failures, least_levels, levels_off = 6, 3, True

    @classmethod
    def axes(cls, frame: Frame) -> list[Axis]:
        """The logs of the central load's height above the level line, and of the other factor over that."""
        return [Axis("E", -4, 4, starts=(0.5,)), Axis("C", -7, 6, starts=(-3, 0))]

    @classmethod
    def at(cls, frame: Frame, life: Any, k: Any, sigma: Any, *shape: Any) -> Self:
        above = np.log(frame.data.stress).std() * np.exp(shape[0])
        beyond = above * np.exp(shape[1])
        slope = (1 + np.exp(shape[1])) / k
        intercept = frame.log_load + slope * life - beyond
        return cls(sigma / k, slope, intercept, above * beyond, frame.log_load - above, **frame.form)

    def curve(self, log_cycles: Any) -> tuple[Array, Array]:
        gap = self.B - self.A * log_cycles - self.E
        root = np.sqrt(gap**2 + 4 * self.C)
        above = np.where(gap > 0, (gap + root) / 2, 2 * self.C / (root - gap))  # each without cancelling
        return self.E + above, self.A * above / root

    def limit_at(self, p: Any) -> Any:
        return np.exp(self.E + self.sigma * self.standard.quantile(p))
