"""The models that the data leave plausible, and how far a quantity ranges among them.

Plausibility is measured by the *root*, √(2·drop in log-likelihood), which is about standard normal.
For the root at one value, a quantity is moved by a spring: the likelihood is climbed with a quadratic
penalty on its distance from a target. Wherever that climb ends is an exact point of its profile.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from dogbone_analysis.fatigue.inference.ends import End, Stop, reach
from dogbone_analysis.fatigue.models.interface import Likelihood, Quantity
from dogbone_analysis.numerics.newton import Summit, maximise
from dogbone_analysis.numerics.standard import Array

__all__ = ["Region", "Stop"]

_STIFFNESS = 12.0  # of the spring, as a multiple of the profile's own curvature
_MOST_PEAKS = 3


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
        return self.ends([End(quantity, side, root, start, thorough)])[0]

    def ends(self, ends: Sequence[End]) -> list[Stop]:
        """Ask for all that are needed at once: that is many times quicker.

        One that fails has the value nan.
        """
        found: list[Stop | None] = [self._without_search(end) for end in ends]
        waiting = [i for i, stop in enumerate(found) if stop is None]
        self._extend(found, ends, [(i, start) for i in waiting for start in self._starts(ends[i])])
        # Another ridge may reach further.
        again = [
            (i, start)
            for i in waiting
            if ends[i].thorough and (stop := found[i]) and not math.isinf(stop.value)
            for start in self._other_ridges(stop, ends[i].root + 1)
        ]
        self._extend(found, ends, again)
        return [stop for stop in found if stop]

    def _without_search(self, end: End) -> Stop | None:
        if end.root < 0.01:  # 50% confidence
            return self.centre(end.quantity)
        if end.quantity.open_without_limit(end.side) and self.no_limit_root <= end.root:
            return Stop(end.side * math.inf, self.no_limit_root, 0.0, self.peaks[-1].point)
        return None

    def _starts(self, end: End) -> list[Array]:
        first = self.peaks[0].point if end.start is None else end.start
        others = [peak.point for peak in self.peaks[1:] if end.thorough and self._root(peak.value) < end.root]
        return [first, *others][:_MOST_PEAKS]

    def _extend(self, found: list[Stop | None], ends: Sequence[End], starts: list[tuple[int, Array]]) -> None:
        if not starts:
            return
        tries = [ends[i]._replace(start=start) for i, start in starts]
        known = [stop if (stop := found[i]) and math.isfinite(stop.value) else None for i, _start in starts]
        for (i, _start), stop in zip(starts, reach(self.likelihood, self.top, tries, known), strict=True):
            best = found[i]
            if best is None or math.isnan(best.value) or ends[i].side * (stop.value - best.value) > 0:
                found[i] = stop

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

    def _other_ridges(self, stop: Stop, root: float) -> Iterator[Array]:
        ridges = [ridge for ridge, height in self._ridge_heights.items() if self._root(height) < root]
        return self.likelihood.on_ridges(
            self.peaks[0].point if math.isnan(stop.value) else stop.point, ridges
        )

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
