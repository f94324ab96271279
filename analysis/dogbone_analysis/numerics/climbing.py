"""Many small maximisations at once, by damped Newton steps. Callers silence NumPy's warnings.

A bootstrap refits a thousand samples. Stepping them together is tens of times faster than calling
`newton.maximise` on each (benchmarks/bench_numerics.py), which in turn has the bounds that this lacks.
"""

from collections.abc import Callable
from itertools import combinations
from typing import Any

import numpy as np

from dogbone_analysis.numerics.standard import Array, Mask

__all__ = ["Objective", "climb", "differenced"]

Objective = Callable[[Array, Any], tuple[Array, Array, Array]]
"""From points (B, k) and the numbers of their rows to values (B), gradients (B, k) and Hessians (B, k, k)."""

_MAX_STEPS = 100


def climb(
    objective: Objective,
    start: Array,
    *,
    lost: Callable[[Array, Any], Mask] | None = None,
    floor: float | None = None,
    located: bool = False,
) -> tuple[Array, Array, Mask]:
    """The points reached, their values, and which of them are maxima.

    A row is given up once it is `lost`. `floor` bounds the last coordinate from below. With `located`, the
    first two coordinates are a location and a log scale, and slopes and steps of the first are in scales.
    """
    rows = np.arange(len(start))
    points, values, found = start.copy(), np.full(rows.size, -np.inf), np.zeros(rows.size, dtype=bool)
    if not rows.size:
        return points, values, found
    point, radius = start, np.ones(rows.size)
    value, gradient, hessian = objective(point, rows)
    going = np.isfinite(value + hessian.sum((1, 2)))
    for _ in range(_MAX_STEPS):
        if not going.all():
            rows, point, radius, value, gradient, hessian = (
                a[going] for a in (rows, point, radius, value, gradient, hessian)
            )
            if not rows.size:
                break
        step = _newton_step(gradient, hessian)
        if floor is not None:
            held = (point[:, -1] <= floor) & (step[:, -1] < 0)
            if held.any():
                step[held, :-1] = _newton_step(gradient[held, :-1], hessian[held, :-1, :-1])
                step[held, -1] = 0
        done = (step * gradient).sum(1) < 1e-6
        length = abs(step).max(1)
        share = np.minimum(1, radius / length)
        if floor is not None:
            share = np.minimum(share, np.where(step[:, -1] < 0, (floor - point[:, -1]) / step[:, -1], 1))
        step *= share[:, None]
        if located:
            step[:, 0] *= np.exp(point[:, 1])
        trial = point + step
        if floor is not None:
            trial[trial[:, -1] < floor + 1e-12, -1] = floor
        if done.any():  # so near a summit, a short last step needs no check
            ended = rows[done]
            points[ended] = np.where(length[:, None] < 0.01, trial, point)[done]
            values[ended], found[ended] = value[done], True
            if done.all():
                break
        new = objective(trial, rows)
        better = (new[0] >= value) & np.isfinite(new[0] + new[2].sum((1, 2)))
        length *= share
        if better.all():
            point, (value, gradient, hessian), radius = trial, new, np.maximum(radius, 2 * length)
        else:
            point = np.where(better[:, None], trial, point)
            value[better], gradient[better], hessian[better] = (a[better] for a in new)
            radius = np.where(better, np.maximum(radius, 2 * length), length / 4)
        going = ~done & (radius > 1e-9)
        if lost is not None:
            going &= ~lost(point, rows)
    return points, values, found


def _newton_step(gradient: Array, hessian: Array) -> Array:
    """Newton's step, with each curvature taken as downward so that it always climbs."""
    if gradient.shape[1] == 2:
        a, b, c = hessian[:, 0, 0], hessian[:, 0, 1], hessian[:, 1, 1]
        determinant = a * c - b * b
        if ((determinant > 0) & (a < 0)).all():
            step = np.empty_like(gradient)
            step[:, 0] = (b * gradient[:, 1] - c * gradient[:, 0]) / determinant
            step[:, 1] = (b * gradient[:, 0] - a * gradient[:, 1]) / determinant
            return step
    curvatures, axes = np.linalg.eigh(hessian)
    along = (gradient[:, None] @ axes)[:, 0] / np.maximum(abs(curvatures), 1e-10)
    return (axes @ along[:, :, None])[:, :, 0]


def differenced(loglik: Callable[[Array, Any], Array], size: int, *, located: bool = False) -> Objective:
    """An objective by central differences, where a censored term has no handy derivative."""
    h, axes, pairs = 2e-4, np.eye(size), list(combinations(range(size), 2))
    forward = np.array([*axes, *(axes[i] + axes[j] for i, j in pairs)])
    offsets = h * np.concatenate([np.zeros((1, size)), forward, -forward])

    def objective(point: Array, rows: Any) -> tuple[Array, Array, Array]:
        moves = np.repeat(offsets[:, None], len(point), axis=1)
        if located:
            moves[:, :, 0] *= np.exp(point[:, 1])
        found = loglik((point + moves).reshape(-1, size), np.tile(rows, len(offsets))).reshape(
            len(offsets), -1
        )
        up, down = np.split(found[1:], 2)
        bends = (up + down - 2 * found[0]) / h**2
        hessian = bends[:size].T[:, :, None] * axes
        for bend, (i, j) in zip(bends[size:], pairs, strict=True):
            hessian[:, i, j] = hessian[:, j, i] = (bend - bends[i] - bends[j]) / 2
        return found[0], (up - down)[:size].T / (2 * h), hessian

    return objective
