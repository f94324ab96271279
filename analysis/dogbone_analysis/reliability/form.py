"""The search for design points: the points of each failure region that lie nearest the medians."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dogbone_analysis.numerics.standard import Array
from dogbone_analysis.reliability.normal_space import NormalSpace

__all__ = ["Regions", "find_regions", "scan"]

_STRIDES = np.array([1, 0.5, 0.25, 0.1, 0.03])
_DELTA = 1e-5
_STARTS = 6
_FARTHEST = 37.0
"""Beyond this score a probability underflows."""


class Regions(NamedTuple):
    points: Array  # nearest first
    converged: NDArray[np.bool_]  # to a point where the surface is smooth and square to the ray


def _norm(points: Array) -> Array:
    return np.sqrt((points * points).sum(axis=0))


def scan(space: NormalSpace, generator: np.random.Generator, count: int) -> Array:
    """Points of the event along each axis and in widened samples. No slope of g can mislead this."""
    axes = np.hstack([np.eye(space.size), -np.eye(space.size)])
    radii = np.arange(1, 10.1, 0.5 if space.size <= 20 else 1.5)
    wide = generator.standard_normal((space.size, count)) * np.geomspace(1.3, 4.5, count)
    points = np.hstack([(axes[:, :, None] * radii).reshape(space.size, -1), wide])
    return points[:, space.margin(points) < 0]


def _to_surface(space: NormalSpace, points: Array) -> Array:
    """Draw points of the event towards the origin, for as long as they stay in it."""
    share = np.ones(points.shape[1])
    for power in range(1, 9):
        trial = share - 0.5**power
        share = np.where(space.margin(points * trial) < 0, trial, share)
    return points * share


def _refine(space: NormalSpace, starts: Array, rounds: int) -> Array:
    """Hasofer–Lind and Rackwitz–Fiessler steps with a line search, from all starts at once.

    SciPy's constrained optimisers take one start and one point at a time, where g is cheap only in bulk.
    """
    size = space.size
    u, found = starts, [starts[:, :0]]
    offsets = _DELTA * np.eye(size, size + 1, 1)[:, None]
    for _ in range(rounds):
        values = space.margin((u[:, :, None] + offsets).reshape(size, -1)).reshape(-1, size + 1)
        g, slope = values[:, 0], (values[:, 1:] - values[:, :1]).T / _DELTA
        steepness = _norm(slope)
        normal, gap = slope / steepness, g / steepness
        move = normal * ((normal * u).sum(axis=0) - gap) - u
        length = _norm(move)
        done = (length < 3e-3) & (abs(gap) < 1e-4)
        found.append((u - normal * gap)[:, done])
        if not (going := np.isfinite(length) & ~done).any():
            break
        u, gap, steepness = u[:, going], gap[going], steepness[going]
        move = (move * np.minimum(1, 6 / length))[:, going]
        trials = u[:, :, None] + move[:, :, None] * _STRIDES
        gaps = abs(space.margin(trials.reshape(size, -1)).reshape(-1, _STRIDES.size)) / steepness[:, None]
        penalty = 2 * np.maximum(_norm(u), _norm(u + move)) + 1
        merit = _norm(trials) ** 2 / 2 + penalty[:, None] * gaps
        better = merit.min(axis=1) < _norm(u) ** 2 / 2 + penalty * abs(gap)
        u = trials[:, np.arange(len(merit)), merit.argmin(axis=1)][:, better]
        if not better.any():
            break
    return np.hstack(found)


def _behind(points: Array, front: Array) -> NDArray[np.bool_]:
    """Which points lie beyond, or nearly on, the tangent plane at any point of `front`."""
    distance = _norm(front)[:, None]
    beyond = (front.T @ points >= distance * (distance - 0.25)) & (distance > 0.25)
    return np.asarray((beyond | ((distance <= 0.25) & (_norm(points) < 1))).any(axis=0))


def _leaders(points: Array, most: int, handicap: Array | float = 0.0) -> list[int]:
    """The nearest point, then the nearest that is not behind it, and so on."""
    left = np.argsort(_norm(points) + handicap)
    chosen: list[int] = []
    while left.size and len(chosen) < most:
        chosen.append(int(left[0]))
        left = left[1:][~_behind(points[:, left[1:]], points[:, left[:1]])]
    return chosen


def _through_clusters(space: NormalSpace, points: Array) -> Array:
    """Points of the event in the mean direction of each cluster. It needs no slope, so works on steps."""
    if not points.size:
        return points
    directions = points / _norm(points)
    means = directions[:, _leaders(points, _STARTS)]
    for _ in range(3):
        means = directions @ (directions.T @ means > 1 / np.sqrt(space.size + 1))
        means /= _norm(means)
    trials = (means[:, :, None] * np.arange(2.0, 13.0, 2.0)).reshape(space.size, -1)
    trials = trials[:, np.isfinite(trials).all(axis=0)]
    return _to_surface(space, trials[:, space.margin(trials) < 0])


def find_regions(space: NormalSpace, seeds: Array, index: float = 0.0, rounds: int = 15) -> Regions:
    """From points of the event to one point for each region that matters beside a reliability `index`."""
    origin = np.zeros((space.size, 1))
    if space.margin(origin)[0] < 0:
        seeds = np.hstack([origin, seeds])
        exact, most = origin[:, :0], 12
    else:
        most = 40 + 2 * space.size
        seeds = _to_surface(space, seeds[:, np.argsort(_norm(seeds))[: 1000 + 10 * space.size]])
        tried = _leaders(seeds, _STARTS)
        exact = _refine(space, np.hstack([origin, seeds[:, tried]]), rounds)
        for _ in range(8):  # as long as points that no design point explains lead to new ones
            unexplained = ~_behind(seeds, exact)
            unexplained[tried] = False
            starts = np.flatnonzero(unexplained)[_leaders(seeds[:, unexplained], _STARTS)]
            if not (starts.size and exact.size):
                break
            tried += starts.tolist()
            more = _refine(space, seeds[:, starts], rounds)
            if _behind(more, exact).all():
                break
            exact = np.hstack([exact, more])
        if space.size > 3:  # with fewer variables, some seed lies near each design point anyway
            seeds = np.hstack([seeds, _through_clusters(space, seeds[:, ~_behind(seeds, exact)])])
    points = np.hstack([exact, seeds])
    converged, distance = np.arange(points.shape[1]) < exact.shape[1], _norm(points)
    reach = min(_FARTHEST**2, max(index, distance.min(initial=_FARTHEST)) ** 2 + 20)
    points, converged = points[:, distance**2 < reach], converged[distance**2 < reach]
    chosen = _leaders(points, most, 0.02 * ~converged)
    return Regions(points[:, chosen], converged[chosen])
