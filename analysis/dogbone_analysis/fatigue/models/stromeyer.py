"""Stromeyer's curve, with one fatigue limit for all specimens."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from dogbone_analysis.fatigue.models.formula import Axis, Frame, LifeModel
from dogbone_analysis.numerics.standard import Array

__all__ = ["Stromeyer"]


@dataclass(frozen=True)
class Stromeyer(LifeModel):
    """ln N = intercept + slope·ln(S − limit) + σ·ε. The limit lies below every failure, and may be 0."""

    intercept: float
    slope: float
    limit: float

    name, label = "stromeyer", "Stromeyer"
    least_failures, least_levels, levels_off = 5, 3, True

    @classmethod
    def axes(cls, frame: Frame) -> list[Axis]:
        """The log of the share of the lowest failure's load that lies above the limit."""
        return [Axis("limit", -12, 0, starts=(-0.5, -2, -5))]

    @classmethod
    def at(cls, frame: Frame, life: Any, k: Any, sigma: Any, *shape: Any) -> Self:
        limit = frame.lowest * (1 - np.exp(shape[0]))
        slope = -k * (1 - limit / frame.load)
        return cls(sigma, life - slope * np.log(frame.load - limit), slope, limit, **frame.form)

    def log_life(self, log_stress: Array) -> Array:
        return self.intercept + self.slope * np.log(np.maximum(np.exp(log_stress) - self.limit, 0))

    def log_stress(self, log_life: Array) -> Array:
        return np.log(self.limit + np.exp((log_life - self.intercept) / self.slope))

    def limit_at(self, p: Any) -> Any:
        return self.limit
