"""The Coffin–Manson curve: an elastic and a plastic power law, added."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from dogbone_analysis.fatigue.models.formula import Axis, Frame, StrengthModel
from dogbone_analysis.numerics.standard import Array

__all__ = ["CoffinManson"]


@dataclass(frozen=True)
class CoffinManson(StrengthModel):
    """h = A·(2N)^b + B·(2N)^c, with c < b ≤ 0."""

    A: float
    b: float
    B: float
    c: float

    name, label = "coffin-manson", "Coffin–Manson"
    least_failures, least_levels = 6, 3

    @classmethod
    def axes(cls, frame: Frame) -> list[Axis]:
        """The log odds of the plastic part at the central load, and b/c."""
        return [Axis("B", -5, 4, starts=(-1.5, 0.5)), Axis("b", 0, 0.9, starts=(0.1,))]

    @classmethod
    def at(cls, frame: Frame, life: Any, k: Any, sigma: Any, *shape: Any) -> Self:
        plastic, reversals = 1 / (1 + np.exp(-shape[0])), life + np.log(2)
        c = -1 / (k * (plastic + (1 - plastic) * shape[1]))
        b = shape[1] * c
        elastic_part, plastic_part = (1 - plastic) * np.exp(-b * reversals), plastic * np.exp(-c * reversals)
        return cls(sigma / k, frame.load * elastic_part, b, frame.load * plastic_part, c, **frame.form)

    def curve(self, log_cycles: Any) -> tuple[Array, Array]:
        reversals = log_cycles + np.log(2)
        elastic, plastic = self.A * np.exp(self.b * reversals), self.B * np.exp(self.c * reversals)
        return np.log(elastic + plastic), -(self.b * elastic + self.c * plastic) / (elastic + plastic)
