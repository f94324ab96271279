"""A sloping line, and a level one at a fatigue limit that scatters."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from dogbone_analysis.fatigue.models.basquin import Basquin
from dogbone_analysis.fatigue.models.formula import Axis, Frame
from dogbone_analysis.messages import UnsupportedDataError
from dogbone_analysis.numerics.standard import STANDARDS, Array

__all__ = ["Bilinear"]

_NORMAL = STANDARDS["lognormal"]
_NARROWEST = -7.0


@dataclass(frozen=True)
class Bilinear(Basquin):
    """A specimen never fails below its own limit, which is normal. Above it, its life is Basquin's."""

    limit: float
    limit_sd: float

    name, label = "bilinear", "Bilinear"
    least_failures, levels_off = 4, True

    @classmethod
    def axes(cls, frame: Frame) -> list[Axis]:
        """The limit and the log of its scatter, both in standard deviations of the loads."""
        if not frame.data.runout.any():
            message = "With no run-outs there is nothing to set the level part of a bilinear curve."
            raise UnsupportedDataError("no_runouts", message)
        least, lowest, highest, most = _landmarks(frame)
        return [
            Axis("limit", least - 3, most, starts=((lowest + highest) / 2, highest, least - 0.3)),
            Axis("limit_sd", _NARROWEST, 2, starts=(-3, -1)),
        ]

    @classmethod
    def at(cls, frame: Frame, life: Any, k: Any, sigma: Any, *shape: Any) -> Self:
        scale = frame.spread
        limit, limit_sd = frame.load + scale * shape[0], scale * np.exp(shape[1])
        return cls(sigma, *cls.line_at(frame, life, k), limit, limit_sd, **frame.form)

    @classmethod
    def settle(cls, frame: Frame, shape: Array, gain: float) -> Array:
        least, lowest, highest, _ = _landmarks(frame)
        if shape[0] < least - 2.9 or gain < 0.01:
            message = "The sloping line alone explains the run-outs, so there is no level part."
            raise UnsupportedDataError("no_knee", message)
        # Between the run-outs and the failures, every limit fits as well.
        return np.array([(lowest + highest) / 2, _NARROWEST]) if highest < shape[0] < lowest else shape

    def log_chances(self, log_stress: Array, log_cycles: Array) -> tuple[Array, Array]:
        density, survival = super().log_chances(log_stress, log_cycles)
        above = (np.exp(log_stress) - self.limit) / self.limit_sd
        mortal = _NORMAL.logcdf(above)
        return mortal + density, np.logaddexp(_NORMAL.logsf(above), mortal + survival)

    def log_strength(self, p: Any, log_cycles: Any) -> Array:
        """The log of the chance of failing is concave in the load, so Newton steps from below are safe."""
        load = np.maximum(np.exp(super().log_strength(p, log_cycles)), self.limit_at(p))
        for _ in range(60):
            above = (load - self.limit) / self.limit_sd
            z = (log_cycles - self.log_life(np.log(load))) / self.sigma
            mortal, early = _NORMAL.logcdf(above), self.standard.logcdf(z)
            rise = np.exp(self.standard.logpdf(z) - early) * -self.slope / self.sigma
            rise = np.exp(_NORMAL.logpdf(above) - mortal) / self.limit_sd + rise / load**self.log_load
            short = np.log(p) - mortal - early
            load = load + np.where(load > 0, short / rise, 0)
            if not (short > 1e-6).any():
                break
        return np.log(load)

    def limit_at(self, p: Any) -> Any:
        return self.limit + self.limit_sd * _NORMAL.quantile(p)


def _landmarks(frame: Frame) -> tuple[float, float, float, float]:
    """On the limit's axis: the lowest test, the lowest failure, the highest run-out and the highest test."""
    loads, runout = (frame.data.stress - frame.load) / frame.spread, frame.data.runout
    return loads.min(), loads[~runout].min(), loads[runout].max(), loads.max()
