"""The models that the data leave plausible, and how far a quantity ranges among them.

Plausibility is measured by the *root*, √(2·drop in log-likelihood), which is about standard normal.
A quantity is moved by a spring: the likelihood is climbed with a quadratic penalty on the quantity's
distance from a target. Wherever that climb ends is an exact point of the quantity's profile, and the
spring's pull is the profile's slope there.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from dogbone_analysis.fatigue.models.interface import Likelihood, Quantity
from dogbone_analysis.messages import UnsupportedDataError
from dogbone_analysis.numerics.newton import Summit, maximise
from dogbone_analysis.numerics.standard import Array

__all__ = ["Region", "Stop"]

_STIFFNESS = 12.0  # of the spring, as a multiple of the profile's own curvature
_CLOSE = 2e-3  # in the root. One more Newton step is then taken on paper.
_MOST_PULLS = 60


class Stop(NamedTuple):
    """A point of a profile. The value is infinite at an open end."""

    value: float
    root: float
    slope: float  # of the log-likelihood
    point: Array


class _Spring(NamedTuple):
    target: float
    stiffness: float


class Region:
    """`peaks` are search points of local maxima, with the fit first, and `top` is the fit's height."""

    def __init__(self, likelihood: Likelihood, top: float, peaks: list[Array]) -> None:
        likelihood, peaks = likelihood.confined(peaks)
        self.likelihood, self.top = likelihood, top
        # Each climb starts where the last one ended.
        self._height = lru_cache(maxsize=4)(lambda point: likelihood(np.frombuffer(point)))
        self.no_limit_root = self._root(likelihood.line.loglik)
        self.peaks: list[Summit] = []
        for peak in peaks:
            point = np.clip(peak, likelihood.lower, likelihood.upper)
            summit = Summit(point, *likelihood(point), converged=True)
            if math.isfinite(summit.value) and all(abs(summit.value - p.value) > 1e-4 for p in self.peaks):
                self.peaks.append(summit)

    def centre(self, quantity: Quantity) -> Stop:
        return self._stop_at(quantity, self.peaks[0])

    def end(
        self, quantity: Quantity, side: int, root: float, start: Array | None = None, thorough: bool = True
    ) -> Stop:
        """The lowest (`side` −1) or highest (1) value among the models within `root`.

        `start` is a model near the answer, such as the end of a similar quantity. Unless `thorough`, only
        the ridge through the best start is followed.
        """
        if root < 0.01:  # 50% confidence
            return self.centre(quantity)
        if quantity.open_without_limit(side) and self.no_limit_root <= root:
            return Stop(side * math.inf, self.no_limit_root, 0.0, self.peaks[-1].point)
        inside = [self._stop_at(quantity, peak) for peak in self.peaks if self._root(peak.value) < root]
        first = max(inside or [self.centre(quantity)], key=lambda stop: side * stop.value)
        best, spring = self._follow(quantity, side, root, first, start)
        if not thorough or spring is None:
            return best
        # Another ridge, or the slope of another peak, may reach further.
        known = [self._climb(quantity, spring, best.point)]
        for other in self._other_starts(best.point, root + 1):
            summit = self._climb(quantity, spring, other, known)
            if summit.value > max(each.value for each in known) + 5e-4:
                stop = self._stop_under(quantity, spring, summit)
                further, again = self._follow(quantity, side, root, first, trial=stop)
                best = max(best, further, key=lambda each: side * each.value)
                if again is None:
                    break
            known.append(summit)
        return best

    def signed_root(self, quantity: Quantity, value: float, start: Array) -> float:
        """The root of the profile at `value`, positive where the fit lies above it."""
        estimate = self.centre(quantity).value
        width = self._width(quantity)
        spring = _Spring(value, _STIFFNESS / width**2)
        known = [self._climb(quantity, spring, start)]
        for other in self.likelihood.on_ridges(known[0].point):
            known.append(self._climb(quantity, spring, other, known))
        stop = self._stop_under(quantity, spring, max(known, key=lambda each: each.value))
        for _ in range(6):
            step = (value - stop.value) * -stop.slope / max(stop.root, 0.1)
            if abs(step) < 0.2:
                break
            spring = _Spring(value - stop.slope / (4 * spring.stiffness), 4 * spring.stiffness)
            stop = self._stop_under(quantity, spring, self._climb(quantity, spring, stop.point))
        return math.copysign(max(stop.root + step, 0.0), estimate - value)

    def _follow(
        self,
        quantity: Quantity,
        side: int,
        root: float,
        inside: Stop,
        start: Array | None = None,
        trial: Stop | None = None,
    ) -> tuple[Stop, _Spring | None]:
        """Newton steps on the root along one ridge, kept between the last stops inside and outside."""
        origin, width, boost = self.centre(quantity).value, self._width(quantity), 1.0
        outside: Stop | None = None
        stop, stride = trial or inside, width * root
        for pulls in range(_MOST_PULLS):
            if stop.root <= root and quantity.is_open(self.likelihood, stop.point, stop.value, side):
                return stop._replace(value=side * math.inf), None
            if stop.root <= root and side * stop.value >= side * inside.value:
                inside = stop
                outside = outside if outside and side * outside.value > side * stop.value else None
            elif stop.root > root and side * stop.value > side * inside.value:
                outside = stop
            falling = side * stop.slope < 0 and stop.root > 0.05
            step = (root - stop.root) * stop.root / -stop.slope if falling else side * stride
            if falling:
                width = min(max(abs(stop.value - origin) / stop.root, 1e-3 * width), quantity.widest_step)
            stiffness = boost * _STIFFNESS / width**2
            if falling and abs(stop.root - root) < _CLOSE and abs(step) < 0.05 * width:
                spring = _Spring(stop.value - stop.slope / stiffness, stiffness)
                return stop._replace(value=stop.value + step, root=root), spring
            aim = stop.value + math.copysign(min(abs(step), stride, quantity.widest_step), step)
            slope = stop.slope * min(root / stop.root, 2) if falling else -side * root / width
            point = stop.point if pulls or start is None else start
            if start is not None and not pulls:
                there = quantity(self.likelihood, start)[0]
                aim = there if side * there > side * inside.value else aim
            if outside and not side * inside.value < side * aim < side * outside.value:
                aim, point = (inside.value + outside.value) / 2, inside.point
                slope, boost = (inside.slope + outside.slope) / 2, 2 * boost
            if outside and abs(outside.value - inside.value) < 1e-3 * width:
                if outside.root - inside.root < 0.05:
                    return outside._replace(root=root), _Spring(aim - slope / stiffness, stiffness)
                aim, point, outside = inside.value + side * 0.1 * width, inside.point, None  # two ridges
            spring = _Spring(aim - slope / stiffness, stiffness)
            before, stop = stop, self._stop_under(quantity, spring, self._climb(quantity, spring, point))
            if not math.isfinite(stop.value + stop.root):
                stop, stride = inside, stride / 4
            elif outside is None:
                stride *= 2
            if abs(stop.value - aim) > 0.5 * abs(before.value - aim) and pulls > 1:
                boost = min(3 * boost, 1e6)
        raise UnsupportedDataError(
            "no_interval",
            "The likelihood of these tests is too irregular to trace a confidence bound. "
            "Test more specimens, at more load levels.",
        )

    def _other_starts(self, point: Array, root: float) -> Iterator[Array]:
        ridges = [ridge for ridge, height in self._ridge_heights.items() if self._root(height) < root]
        yield from self.likelihood.on_ridges(point, ridges)
        if len(near := [peak.point for peak in self.peaks if self._root(peak.value) < root]) > 1:
            yield from near

    @cached_property
    def _ridge_heights(self) -> dict[Any, float]:
        return self.likelihood.ridge_heights(self.peaks[0].point)

    def _climb(
        self, quantity: Quantity, spring: _Spring, start: Array, known: Sequence[Summit] = ()
    ) -> Summit:
        def objective(point: Array) -> tuple[float, Array, Array]:
            height, gradient, hessian = self._height(point.tobytes())
            if not math.isfinite(height):
                return height, gradient, hessian
            value, first, second = quantity(self.likelihood, point)
            with np.errstate(all="ignore"):
                pull = spring.stiffness * (value - spring.target)
                hessian = hessian - pull * second - spring.stiffness * np.outer(first, first)
                return height - pull * (value - spring.target) / 2, gradient - pull * first, hessian

        bounds = self.likelihood.lower, self.likelihood.upper
        return maximise(objective, start, *bounds, known=known, max_steps=60, tolerance=3e-6)

    def _stop_under(self, quantity: Quantity, spring: _Spring, summit: Summit) -> Stop:
        value = float(quantity(self.likelihood, summit.point)[0])
        pull = spring.stiffness * (value - spring.target)
        return Stop(value, self._root(summit.value + pull * (value - spring.target) / 2), pull, summit.point)

    def _stop_at(self, quantity: Quantity, peak: Summit) -> Stop:
        return Stop(float(quantity(self.likelihood, peak.point)[0]), self._root(peak.value), 0.0, peak.point)

    def _root(self, loglik: float) -> float:
        return math.sqrt(2 * max(self.top - loglik, 0.0))

    def _width(self, quantity: Quantity) -> float:
        """A rough standard error, which stays finite on a boundary."""
        peak = self.peaks[0]
        curvatures, axes = np.linalg.eigh(-peak.hessian)
        along = quantity(self.likelihood, peak.point)[1] @ axes
        return min(math.sqrt(along**2 @ (1 / np.maximum(abs(curvatures), 2.0))), quantity.widest_step)
