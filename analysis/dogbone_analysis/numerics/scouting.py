"""Rough climbs within bounds from many starts at once, to learn which few are worth finishing."""

from collections.abc import Callable

import numpy as np

from dogbone_analysis.numerics.standard import Array, Mask

__all__ = ["damped_step", "scout"]

_DAMPINGS = np.array([0, *np.geomspace(1e-3, 1e7, 26)])[:, None, None]
_SAME = 0.1  # two climbs this close have met


def scout(
    objective: Callable[[Array], tuple[Array, Array, Array]],
    starts: Array,
    lower: Array,
    upper: Array,
    radius: float,
    most_steps: int = 25,
) -> tuple[Array, Array]:
    """The distinct points reached and their values, highest first.

    `objective` gives values, gradients and Hessians by row.
    """
    points = np.clip(starts, lower, upper)
    with np.errstate(all="ignore"):
        values, gradients, hessians = objective(points)
        kept = np.isfinite(values + hessians.sum((1, 2)))
        going, radii = kept.copy(), np.full(len(points), radius)
        for _ in range(most_steps):
            if not (rows := np.flatnonzero(going)).size:
                break
            point, gradient, hessian = points[rows], gradients[rows], hessians[rows]
            held = ((point <= lower) & (gradient < 0)) | ((point >= upper) & (gradient > 0))
            step = damped_step(
                gradient, 0 * gradient, -hessian, held, np.full(rows.size, -np.inf), radii[rows]
            )[0]
            trial = np.clip(point + step, lower, upper)
            step = trial - point
            promised = (step * (gradient + (hessian @ step[:, :, None])[:, :, 0] / 2)).sum(1)
            found = objective(trial)
            gain = np.where(np.isfinite(found[0] + found[2].sum((1, 2))), found[0] - values[rows], -np.inf)
            length, better = np.sqrt((step**2).sum(1)), gain > 0
            grown = np.maximum(radii[rows], 2 * length * (gain > 0.6 * promised))
            radii[rows] = np.where(better & (gain > 0.2 * promised), grown, length / 3)
            for each, new in zip((points, values, gradients, hessians), (trial, *found), strict=True):
                each[rows[better]] = new[better]
            going[rows] = ~((abs(promised) < 1e-3) & (abs(gain) < 1e-3)) & (radii[rows] > 1e-4)
            met = (abs(points[:, None] - points).max(axis=2) < _SAME) & kept
            rank = np.argsort(np.argsort(-values, kind="stable"))
            kept &= ~(met & (rank < rank[:, None])).any(axis=1)
            going &= kept
    order = np.flatnonzero(kept)[np.argsort(-values[kept], kind="stable")]
    return points[order], values[order]


def damped_step(
    gradient: Array, first: Array, bend: Array, held: Mask, spare: Array, radii: Array
) -> tuple[Array, Array, Mask]:
    """The least damped step within each radius, its pull, and whether the radius left it all but free."""
    size = gradient.shape[1]
    bend = np.where(held[:, :, None] | held[:, None, :], np.eye(size), bend)
    curvatures, axes = np.linalg.eigh(bend)
    up, out = ((np.where(held, 0, each)[:, None] @ axes)[:, 0] for each in (gradient, first))
    damped = np.maximum(abs(curvatures), 1e-6) + _DAMPINGS
    pulls = np.sqrt(
        np.maximum(2 * spare + (up**2 / damped).sum(-1), 0) / np.maximum((out**2 / damped).sum(-1), 1e-200)
    )
    steps = (up + pulls[..., None] * out) / damped
    lengths = np.sqrt((steps**2).sum(-1))
    fits = lengths <= radii
    fits[-1] = True
    chosen = fits.argmax(axis=0), np.arange(len(radii))
    step = steps[chosen] * np.minimum(1, radii / np.maximum(lengths[chosen], 1e-300))[:, None]
    return (axes @ step[:, :, None])[:, :, 0], pulls[chosen], _DAMPINGS[chosen[0], 0, 0] < 3
