"""Maximisation within bounds by trust-region Newton steps, for a few well-scaled parameters.

SciPy's one optimiser that takes both bounds and an exact Hessian is trust-constr, which is many times
slower, and slow to import: see benchmarks/bench_numerics.py. For many small problems, see `climbing`.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from dogbone_analysis.numerics.standard import Array

__all__ = ["Objective", "Summit", "maximise"]

Objective = Callable[[Array], tuple[float, Array, Array]]
"""From a point to the value, gradient and Hessian there. A point that is ruled out has value −inf."""


@dataclass(frozen=True)
class Summit:
    """Where a climb ended."""

    point: Array
    value: float
    gradient: Array
    hessian: Array
    converged: bool


def maximise(
    objective: Objective,
    start: Array,
    lower: Array,
    upper: Array,
    known: Sequence[Summit] = (),
    max_steps: int = 100,
    tolerance: float = 1e-10,
    radius: float = 1.0,
) -> Summit:
    """Climb from `start`. Equal bounds hold a parameter fixed, as a profile likelihood needs.

    A climb that is plainly about to reach one of the `known` summits returns it at once. It
    ends when a step promises less than `tolerance`. `radius` limits the first step.
    """
    point = np.clip(start, lower, upper)
    value, gradient, hessian = objective(point)
    if not _finite(value, gradient, hessian):
        return Summit(point, -math.inf, gradient, hessian, converged=False)
    for _ in range(max_steps):
        step = _bounded_step(gradient, hessian, lower - point, upper - point, radius)
        promised = float(step @ (gradient + 0.5 * hessian @ step))
        length = math.sqrt(step @ step)
        if promised < tolerance:
            # On a cliff, rounding can also leave no step: that is no summit.
            cliff = (abs(gradient) > 1e4)[(point > lower) & (point < upper)].any()
            converged = not cliff and (radius > 1e-6 or length < radius / 2)
            return Summit(point, value, gradient, hessian, converged)
        trial = np.clip(point + step, lower, upper)
        for summit in known:
            if length < 0.9 * radius and _leads_to(summit, point, value, trial):
                return summit
        found = objective(trial)
        gain = found[0] - value if _finite(*found) else -math.inf
        if gain > 0:
            point, (value, gradient, hessian) = trial, found
        elif promised < 1e-7 and radius > 1e-4:  # what is left is below the objective's own accuracy
            return Summit(point, value, gradient, hessian, converged=True)
        if gain < 0.25 * promised:
            radius = length / 3
        elif gain > 0.7 * promised:
            radius = max(radius, 2 * length)
        if radius < 1e-9:
            break
    return Summit(point, value, gradient, hessian, converged=False)


def _finite(value: float, gradient: Array, hessian: Array) -> bool:
    return math.isfinite(value + gradient.sum() + hessian.sum())


def _leads_to(summit: Summit, point: Array, value: float, trial: Array) -> bool:
    """Whether the summit's own quadratic explains this point, and the next step lands close to it."""

    def drop(to: Array) -> float:
        offset = to - summit.point
        return -float(offset @ (summit.gradient + 0.5 * summit.hessian @ offset))

    here = drop(point)
    explained = abs(summit.value - value - here) < 0.3 * here
    return summit.converged and explained and here < 0.5 and 0 <= drop(trial) < 0.1 * here


def _bounded_step(gradient: Array, hessian: Array, down: Array, up: Array, radius: float) -> Array:
    """A step within [down, up]: go as far as the first bound, hold that parameter, and solve again."""
    step = np.zeros_like(gradient)
    free = ~(((down >= 0) & (gradient <= 0)) | ((up <= 0) & (gradient >= 0)))
    best, best_gain = step, 0.0
    while free.any():
        target = np.where(free, 0.0, step)
        room = math.sqrt(max(radius**2 - target @ target, 1e-6 * radius**2))
        target[free] = _trust_step((gradient + hessian @ target)[free], hessian[free][:, free], room)
        beyond = np.flatnonzero((target < down) | (target > up))
        if beyond.size:
            edge = np.clip(target, down, up)
            shares = (edge - step)[beyond] / (target - step)[beyond]
            first = beyond[shares.argmin()]
            target = np.clip(step + shares.min() * (target - step), down, up)
            target[first], free[first] = edge[first], False
        step = target
        gain = float(step @ (gradient + 0.5 * hessian @ step))
        if gain > best_gain:
            best, best_gain = step, gain
        if not beyond.size:
            return best
    return best


def _trust_step(gradient: Array, hessian: Array, radius: float) -> Array:
    """The best step of at most about `radius` on a quadratic, which need not be concave."""
    size = max(abs(hessian).max(), abs(gradient).max(), 1.0)  # far from a summit these can be 1e80
    curvatures, axes = np.linalg.eigh(hessian / -size)
    slopes = gradient @ axes / size
    if curvatures[0] <= 0:
        # On a saddle the slope vanishes along the way out: give it one, so that the step takes it.
        nudge = radius * (1e-9 * -curvatures[0] + 1e-14 / size)
        slopes[0] = math.copysign(max(abs(slopes[0]), nudge), slopes[0])
    # No component may exceed the radius, which bounds the damping from below.
    damping = max(0.0, float((abs(slopes) / radius - curvatures).max()))
    for _ in range(30):
        damped = np.maximum(curvatures + damping, 1e-300)
        step = slopes / damped
        length = math.sqrt(step @ step)
        if length <= 1.05 * radius:
            break
        damping += (length / radius - 1) * length**2 / float(step @ (step / damped))
    return axes @ step
