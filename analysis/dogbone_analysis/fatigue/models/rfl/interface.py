"""The random fatigue-limit model as inference sees it: its search, its boundaries and its ridges."""

import copy
import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from dogbone_analysis.fatigue.data import FatigueData
from dogbone_analysis.fatigue.models.interface import Jets, Likelihood, Quantity
from dogbone_analysis.fatigue.models.line import Line, fit_line
from dogbone_analysis.fatigue.models.rfl import quantities
from dogbone_analysis.fatigue.models.rfl.likelihood import LIFE_SCATTER, LIMIT_SCATTER, SHARE, RflLikelihood
from dogbone_analysis.fatigue.models.rfl.model import RflModel
from dogbone_analysis.fatigue.models.rfl.search import find_summits
from dogbone_analysis.fatigue.support import no_maximum, no_scatter, no_trend, require_support
from dogbone_analysis.numerics.newton import Summit, maximise
from dogbone_analysis.numerics.standard import Array

__all__ = ["SAME_HEIGHT", "RflSearch"]

SAME_HEIGHT = 1e-5
_TWO_PARAMETERS_5_PERCENT = 5.991  # χ² with two degrees of freedom, for μγ and σγ
_FLATTEST = 0.05  # of −β1: a thousandfold margin would then cost less than a third of the life
_FAR_BELOW, _HUGE_SCATTER = 0.5, 0.3  # of the lowest load that broke one, and of ln γ
_BLAMES = (0.01, 0.99)  # the ridges, as the share of the variance that each puts on the limit
# Beyond these the likelihood's spike at σ = 0 begins to show, and would pull every profile into it.
_WIDEST_LIMIT = {"lognormal": 1.0, "weibull": 0.5}


class RflSearch(RflLikelihood, Likelihood):
    @cached_property
    def line(self) -> Line:
        return fit_line(self.data, self.life)

    def jets(self, points: Array, wanted: Sequence[Any], /) -> tuple[Jets, Jets]:
        linears, by_point = self.linear_at_once(points)
        count = len(points)
        values = np.empty(count), np.empty((count, 5)), np.empty((count, 5, 5))
        if rows := [i for i, each in enumerate(wanted) if isinstance(each, quantities.Strength)]:
            found = quantities.solve_strengths(self, linears[rows], [wanted[i] for i in rows])
            values[0][rows], values[1][rows], values[2][rows] = found
        for i in set(range(count)) - set(rows):
            values[0][i], values[1][i], values[2][i] = wanted[i].in_linear(self, linears[i])
        return by_point(*self.in_linear_at_once(linears)), by_point(*values)

    def is_collapsed(self, point: Array) -> bool:
        model = self.model(point)
        far_below = model.limit_quantile(0.5) < _FAR_BELOW * self.data.stress[~self.data.runout].min()
        return self.runs_away(point) or bool(far_below and model.sigma_gamma * self.limit.sd > _HUGE_SCATTER)

    def of(self, data: FatigueData) -> "RflSearch":
        require_support(data)
        return RflSearch(data, self.life.name, self.limit.name)

    def climbs(self, near: RflModel | None = None) -> list[Summit]:
        if near is None:
            return find_summits(self, self.line.loglik)
        summits = [maximise(self, self.point(near), self.lower, self.upper)]
        for start in self.on_ridges(summits[0].point):
            summits.append(maximise(self, start, self.lower, self.upper, known=summits))
        return sorted(summits, key=lambda each: -each.value)

    def settle(self, climbs: list[Summit]) -> tuple[Summit | None, RflModel, tuple[str, ...]]:
        best, line = next((each for each in climbs if not self.is_collapsed(each.point)), None), self.line
        if best and best.value > line.loglik + SAME_HEIGHT:
            return best, self.model(best.point), self._boundary(best)
        if (
            all(self.runs_away(each.point) for each in climbs)
            and 2 * (climbs[0].value - line.loglik) >= _TWO_PARAMETERS_5_PERCENT
        ):
            raise no_maximum()
        if line.slope > -_FLATTEST:
            raise no_trend()
        negligible, names = math.log(1e-12 * self.data.stress.min()), (self.life.name, self.limit.name)
        model = RflModel(line.intercept, line.slope, line.sigma, negligible, 1e-6, *names)
        return None, model, ("mu_gamma", "sigma_gamma")

    def parameter(self, name: str) -> Quantity:
        return {
            "beta0": quantities.Intercept(),
            "beta1": quantities.Slope(),
            "sigma": quantities.LifeScatter(),
            "mu_gamma": quantities.LimitLocation(0.0, self.data.typical_load),
            "sigma_gamma": quantities.LimitScatter(),
        }[name]

    def strength(self, p: float, cycles: float) -> Quantity:
        return quantities.Strength(p, cycles, self.data.typical_load)

    def fatigue_limit(self, p: float) -> quantities.Limit:
        return quantities.Limit(float(self.limit.quantile(p)), self.data.typical_load)

    def confined(self, peaks: list[Array]) -> tuple[Likelihood, list[Array]]:
        widest = _WIDEST_LIMIT[self.limit.name] / self.units[LIMIT_SCATTER]
        widest = max(widest, 1.5 * peaks[0][LIMIT_SCATTER]) if peaks else widest
        line, names = self.line, (self.life.name, self.limit.name)
        narrow = copy.copy(self)
        narrow.upper = np.minimum(self.upper, np.where(np.arange(5) == LIMIT_SCATTER, widest, np.inf))
        # Below this share the limit changes nothing, and rounding spoils the derivatives.
        narrow.lower = np.maximum(
            self.lower, np.where(np.arange(5) == SHARE, 1e-5 / self.units[SHARE], -np.inf)
        )
        slope, negligible = min(line.slope, -0.01), self.stress_centre - 25
        return narrow, [
            *peaks,
            self.point(RflModel(line.intercept, slope, line.sigma, negligible, 0.05, *names)),
        ]

    def start_from(self, model: RflModel) -> Array:
        return self.point(model)

    def ridge_heights(self, best: Array) -> dict[float, float]:
        """For each blame, of the best model in which the other scatter stays that small."""
        heights = dict.fromkeys(_BLAMES, math.inf)
        for blame, held in zip(_BLAMES, (LIMIT_SCATTER, LIFE_SCATTER), strict=True):
            for start in self.on_ridges(best, [blame]):
                upper = self.upper.copy()
                upper[held] = max(start[held], self.lower[held])
                heights[blame] = maximise(self, start, self.lower, upper).value
        return heights

    def on_ridges(self, point: Array, ridges: Iterable[float] | None = None) -> Iterator[Array]:
        """The same curve and total scatter, blamed almost wholly on the life, or on the limit."""
        unscaled = point * self.units
        share = max(unscaled[SHARE], 0.05)
        by_life = unscaled[LIFE_SCATTER] * self.life.sd
        total = math.hypot(by_life, unscaled[SHARE] * unscaled[LIMIT_SCATTER] * self.limit.sd)
        for blame in _BLAMES if ridges is None else ridges:
            if abs(1 - (by_life / total) ** 2 - blame) > 0.02:
                other = unscaled.copy()
                other[SHARE], other[LIFE_SCATTER] = share, total * math.sqrt(1 - blame) / self.life.sd
                other[LIMIT_SCATTER] = min(total * math.sqrt(blame) / share, 0.8) / self.limit.sd
                yield other / self.units

    def _boundary(self, summit: Summit) -> tuple[str, ...]:
        """The scatters that are zero at this summit. Raises if it is no fit at all."""
        point = summit.point
        if point[LIFE_SCATTER] < 1e-3 and point[LIMIT_SCATTER] < 1e-3:
            raise no_scatter()
        if self.model(point).beta1 > -_FLATTEST or point[SHARE] >= 0.9999 * self.upper[SHARE]:
            raise no_trend()
        if not summit.converged:
            raise no_maximum()
        # Dropping a scatter to its floor costs about ½·curvature·scatter², and nothing where it is there.
        negligible = (point <= 3 * self.lower) | (abs(summit.hessian.diagonal()) * point**2 < 1e-7)
        scatters = {"sigma": LIFE_SCATTER, "sigma_gamma": LIMIT_SCATTER}
        return tuple(name for name, i in scatters.items() if negligible[i])
