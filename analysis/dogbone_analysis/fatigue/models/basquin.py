"""Basquin's straight line."""

from dataclasses import KW_ONLY, dataclass
from typing import Any, Self

import numpy as np

from dogbone_analysis.fatigue.models.formula import Frame, LifeModel
from dogbone_analysis.numerics.standard import Array

__all__ = ["Basquin", "GivenSlope"]


@dataclass(frozen=True)
class Basquin(LifeModel):
    """ln N = intercept + slope·x + σ·ε, where x is ln S, or S where `log_load` is off."""

    intercept: float
    slope: float
    _: KW_ONLY
    log_load: bool = True

    name, label = "basquin", "Basquin"

    @classmethod
    def at(cls, frame: Frame, life: Any, k: Any, sigma: Any, *shape: Any) -> Self:
        return cls(sigma, *cls.line_at(frame, life, k), **frame.form)

    @staticmethod
    def line_at(frame: Frame, life: Any, k: Any) -> tuple[Any, Any]:
        if frame.form.get("log_load", True):
            return life + k * frame.log_load, -k
        return life + k, -k / frame.load

    def log_life(self, log_stress: Array) -> Array:
        return self.intercept + self.slope * (log_stress if self.log_load else np.exp(log_stress))

    def log_stress(self, log_life: Array) -> Array:
        x = (log_life - self.intercept) / self.slope
        return x if self.log_load else np.log(np.maximum(x, 0))


@dataclass(frozen=True)
class GivenSlope(LifeModel):
    """ln N = intercept − k·ln S + σ·ε, with the k that a code prescribes."""

    intercept: float
    _: KW_ONLY
    k: float = 3.0

    name, label = "basquin", "Basquin, given slope"
    least_failures, least_levels, fits_slope = 2, 1, False

    @classmethod
    def at(cls, frame: Frame, life: Any, k: Any, sigma: Any, *shape: Any) -> Self:
        return cls(sigma, life + frame.form["k"] * frame.log_load, **frame.form)

    @property
    def slope(self) -> float:
        return -self.k

    def log_life(self, log_stress: Array) -> Array:
        return self.intercept - self.k * log_stress

    def log_stress(self, log_life: Array) -> Array:
        return (self.intercept - log_life) / self.k
