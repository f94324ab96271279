"""The likelihood of any `FormulaModel`, with derivatives by central differences."""

import math
from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, cached_property
from itertools import combinations, product
from typing import Any

import numpy as np

from dogbone_analysis.fatigue.data import FatigueData
from dogbone_analysis.fatigue.models.formula import Axis, FormulaModel, Frame
from dogbone_analysis.fatigue.models.interface import (
    Jet,
    Jets,
    Likelihood,
    LimitQuantity,
    Quantity,
    StrengthQuantity,
)
from dogbone_analysis.fatigue.models.line import Line, fit_line
from dogbone_analysis.fatigue.support import no_maximum, no_trend, require_failures
from dogbone_analysis.messages import UnsupportedDataError
from dogbone_analysis.numerics.newton import Summit, maximise
from dogbone_analysis.numerics.standard import STANDARDS, Array

__all__ = ["FormulaLikelihood"]

_STEP = 1e-4
_MOST_TERMS = 200_000  # of one evaluation, which keeps memory small for a large series
_LEVEL, _SLOPE, _SCATTER = range(3)
_FLATTEST, _STEEPEST = 1e-3, 1e4  # of k


class FormulaLikelihood(Likelihood):
    """A search point is the curve's level, slope and scatter at the central load, and then its shape.

    The first three are measured from the failures' least-squares line, the last two of them in logs.
    """

    def __init__(self, kind: type[FormulaModel], data: FatigueData, **form: Any) -> None:
        given = None if kind.fits_slope else form["k"]
        require_failures(data, kind.least_failures, kind.least_levels, given)
        self.kind, self.data, failed = kind, data, ~data.runout
        # Run-outs at one level are usually identical, and are evaluated once.
        tests, self._counts = np.unique([data.runout, data.stress, data.cycles], axis=1, return_counts=True)
        self._runout, (self._log_stress, self._log_cycles) = tests[0] > 0, np.log(tests[1:])
        x, y = np.log(data.stress[failed]), np.log(data.cycles[failed])
        lowest, spread = float(data.stress[failed].min()), float(data.stress.std())
        self.frame = Frame(data, float(x.mean()), lowest, spread, form)
        self._life, x, y = float(y.mean()), x - x.mean(), y - y.mean()
        self._k = given or max(-(x @ y) / (x @ x), 0.25 * y.std() / x.std())
        self._sigma = float((y + self._k * x).std())
        flattest, steepest = (0.0 if given else math.log(k / self._k) for k in (_FLATTEST, _STEEPEST))
        self.axes = [
            Axis("intercept", -math.inf, math.inf, (0.0,)),
            Axis("slope", flattest, steepest, (0.0,)),
            Axis("sigma", math.log(1e-4 / max(self._sigma, 1e-2)), math.log(100 / self._sigma), (0.0,)),
            *kind.axes(self.frame),
        ]
        self.lower, self.upper = np.array([(axis.lower, axis.upper) for axis in self.axes]).T

    @cached_property
    def line(self) -> Line:
        form = self.frame.form
        if not self.kind.fits_slope:
            shifted = replace(
                self.data, cycles=self.data.cycles * (self.data.stress / self.frame.load) ** self._k
            )
            level = fit_line(shifted, STANDARDS[form.get("scatter", "lognormal")], sloped=False)
            return level._replace(intercept=level.intercept + self._k * self.frame.log_load, slope=-self._k)
        return fit_line(
            self.data, STANDARDS[form.get("scatter", "lognormal")], log_load=form.get("log_load", True)
        )

    def __call__(self, point: Array) -> Jet:
        return self.jet(self._loglik, point)

    def _loglik(self, model: FormulaModel) -> Array:
        density, survival = model.log_chances(self._log_stress, self._log_cycles)
        return np.where(self._runout, survival, density) @ self._counts

    def jets(self, points: Array, quantities: Sequence[Quantity]) -> tuple[Jets, Jets]:
        offsets, first, second = _stencil(points.shape[1])
        trials = points.T[:, :, None, None] + offsets[:, None]  # parameter, point, trial, test
        heights, values = np.empty((2, *trials.shape[1:3]))
        block = max(1, _MOST_TERMS // (trials.shape[2] * self._counts.size))
        for start in range(0, len(points), block):
            heights[start : start + block] = self._loglik(self._at(trials[:, start : start + block]))
        strengths = {i: each for i, each in enumerate(quantities) if isinstance(each, _Strength)}
        if strengths:
            p, life = np.array([(each.p, each.log_cycles) for each in strengths.values()]).T[:, :, None, None]
            values[list(strengths)] = self._at(trials[:, list(strengths)]).log_strength(p, life)[..., 0]
        for i, each in enumerate(quantities):
            if isinstance(each, _Formula) and i not in strengths:
                values[i] = each.of(self._at(trials[:, i]))[..., 0]

        def differenced(found: Array) -> Jets:
            changes = found - found[:, :1]
            return found[:, 0], changes @ first.T, np.einsum("ijt,bt->bij", second, changes)

        return differenced(heights), differenced(values)

    def jet(self, formula: Callable[[Any], Array], point: Array) -> Jet:
        """A formula in the model's parameters, with its derivatives by the search point."""
        offsets, first, second = _stencil(point.size)
        with np.errstate(all="ignore"):  # a wild trial point gives inf or nan, and the climb turns it down
            values = np.ravel(formula(self._at(point[:, None, None] + offsets)))
            changes = values - values[0]
            return float(values[0]), first @ changes, second @ changes

    def model(self, point: Array) -> FormulaModel:
        model = self._at(point)
        values: dict[str, Any] = {name: float(value) for name, value in model.parameters.items()}
        return self.kind(**values, **self.frame.form)

    def model_jacobian(self, point: Array) -> Array:
        return np.array([self.parameter(name)(self, point)[1] for name in self.model(point).parameters])

    def of(self, data: FatigueData) -> "FormulaLikelihood":
        return FormulaLikelihood(self.kind, data, **self.frame.form)

    def climbs(self, near: Any = None) -> list[Summit]:
        if self.line.slope >= 0:
            message = "Life does not fall as the load rises. Check the columns, or test a wider range."
            raise UnsupportedDataError("no_trend", message)
        summits: list[Summit] = []
        for start in product(*(axis.starts for axis in self.axes)):
            summit = maximise(self, np.array(start), self.lower, self.upper, summits)
            if not any(abs(summit.value - other.value) < 1e-7 for other in summits):
                summits.append(summit)
        return sorted(summits, key=lambda each: -each.value)

    def settle(self, climbs: list[Summit]) -> tuple[Summit, FormulaModel, tuple[str, ...]]:
        best = climbs[0]
        if not math.isfinite(best.value) or best.point[_SCATTER] < self.lower[_SCATTER] + 0.1:
            raise no_maximum()
        if self.kind.fits_slope and best.point[_SLOPE] < self.lower[_SLOPE] + 0.1:
            raise no_trend()
        shape = self.kind.settle(self.frame, best.point[3:], best.value - self.line.loglik)
        point = np.concatenate([best.point[:3], shape])
        edge = ((point <= self.lower + 1e-6) | (point >= self.upper - 1e-6)) & (self.lower < self.upper)
        return best, self.model(point), tuple(self.axes[i].name for i in np.flatnonzero(edge))

    def parameter(self, name: str) -> Quantity:
        return _Parameter(name)

    def strength(self, p: float, cycles: float) -> Quantity:
        return _Strength(p, cycles, self.frame.load)

    def fatigue_limit(self, p: float) -> LimitQuantity | None:
        return _Limit(p, self.frame.load) if self.kind.levels_off else None

    def _at(self, point: Array) -> FormulaModel:
        life, k = self._life + self._sigma * point[_LEVEL], self._k * np.exp(point[_SLOPE])
        return self.kind.at(self.frame, life, k, self._sigma * np.exp(point[_SCATTER]), *point[3:])


class _Formula(Quantity):
    @abstractmethod
    def of(self, model: FormulaModel) -> Array: ...

    def __call__(self, likelihood: FormulaLikelihood, point: Array) -> Jet:
        return likelihood.jet(self.of, point)


class _Parameter(_Formula):
    open_ends, widest_step = (-math.inf, math.inf), math.inf

    def __init__(self, name: str) -> None:
        self.name = name

    def of(self, model: FormulaModel) -> Array:
        return getattr(model, self.name)


class _Strength(_Formula, StrengthQuantity):
    def of(self, model: FormulaModel) -> Array:
        return model.log_strength(self.p, self.log_cycles)


class _Limit(_Formula, LimitQuantity):
    def __init__(self, p: float, load: float) -> None:
        super().__init__(load)
        self.p = p

    def of(self, model: FormulaModel) -> Array:
        return np.log1p(model.limit_at(self.p) / self.knee)


@cache
def _stencil(size: int) -> tuple[Array, Array, Array]:
    """Offsets (parameter, trial, 1), and the weights that turn the trials' values into two derivatives."""
    unit, pairs = np.eye(size), list(combinations(range(size), 2))
    ahead = np.vstack([unit, *(unit[i] + unit[j] for i, j in pairs)])
    offsets, picks = np.vstack([np.zeros(size), ahead, -ahead]), np.eye(1 + 2 * len(ahead))
    plus, minus = picks[1 : 1 + len(ahead)], picks[1 + len(ahead) :]
    bends, second = (plus + minus) / _STEP**2, np.zeros((size, size, len(offsets)))
    second[range(size), range(size)] = bends[:size]
    for bend, (i, j) in zip(bends[size:], pairs, strict=True):
        second[i, j] = second[j, i] = (bend - bends[i] - bends[j]) / 2
    return _STEP * offsets.T[:, :, None], (plus - minus)[:size] / (2 * _STEP), second
