"""The failure probabilities of many related limit states at once, by line sampling.

Space is divided among the failure regions. In each part, lines run towards that region's design point,
and the normal probability of the failing stretches of a line is exact. Poor design points add noise,
which is measured, but no bias.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special

from dogbone_analysis.numerics.standard import Array
from dogbone_analysis.reliability.lattice import lattice

__all__ = ["Margins", "design_points", "first_order", "line_probabilities", "sobol"]

Margins = Callable[[Any, Array], Array]
"""g of the limit states with these numbers (N), at these standard normal points (N, d). NaN is failure."""

MOST_REGIONS = 64
_FAR = np.array([7, 8.5, 10.5, 13, 17, 23, 30, 37])
_BLOCK = 1 << 17
_DAMPING = (1, 1, 1, 1, 0.5, 0.5, 0.5, 0.33, 0.25, 0.2, 0.17, 0.14)


def sobol(count: int, dimensions: int, generator: np.random.Generator) -> Array:
    from scipy.stats import qmc

    points = qmc.Sobol(max(dimensions, 1), seed=generator).random_base2(math.ceil(math.log2(count)))
    return np.clip(points[:count, :dimensions], 1e-10, 1 - 1e-10)


def _descend(margins: Margins, rows: Any, u: Array) -> tuple[Array, Array]:
    """Damped Hasofer–Lind steps, which also settle at a kink: the direction of failure and its distance."""
    count, d = u.shape
    offsets = np.vstack([np.zeros(d), 1e-3 * np.eye(d)])
    direction, last = np.tile(np.eye(d)[0], (count, 1)), np.zeros_like(u)
    for damping in _DAMPING:
        g = margins(np.repeat(rows, d + 1), (u[:, None] + offsets).reshape(-1, d)).reshape(count, d + 1)
        slope = (g[:, 1:] - g[:, :1]) / 1e-3
        size = np.linalg.norm(slope, axis=1, keepdims=True)
        usable = np.isfinite(size) & (size > 0)
        direction = np.where(usable, -slope / size, direction)
        step = direction * (np.vecdot(direction, u)[:, None] + g[:, :1] / size) - u
        step *= damping / np.maximum(1, np.linalg.norm(step, axis=1, keepdims=True) / 5)
        u, last = np.where(usable, u + step, (u + last) / 2), np.where(usable, u, last)
    length = np.linalg.norm(u, axis=1)
    distance = length * np.where(np.vecdot(direction, u) < 0, -1, 1)
    return np.where(length[:, None] > 0.3, u / distance[:, None], direction), distance


@np.errstate(all="ignore")
def design_points(margins: Margins, d: int, generator: np.random.Generator) -> Array:
    """One point in each failure region of limit state 0 that can matter, nearest first."""
    rays = np.vstack(
        [np.eye(d), -np.eye(d), special.ndtri(lattice(min(512, 8 * 4 ** (d - 1)), d, generator))]
    )
    rays /= np.linalg.norm(rays, axis=1, keepdims=True)
    radii = np.concatenate([np.arange(0, 6.5, 0.25), _FAR])
    points = rays[:, None] * radii[:, None]
    safe = margins(np.zeros(points.size // d, int), points.reshape(-1, d)).reshape(len(rays), -1) >= 0
    changed = safe != safe[:, :1]
    hit = changed.any(1)
    starts = np.vstack([np.zeros(d), points[hit, changed[hit].argmax(1)]])
    direction, distance = _descend(margins, np.zeros(len(starts), int), starts)
    ends = direction * distance[:, None]
    inside, outside = (
        margins(np.zeros(len(ends), int), ends + side * direction) >= 0 for side in (-0.3, 0.3)
    )
    # A search that did not end on the boundary is replaced by the crossing that it started from.
    ends = np.where((inside != outside)[:, None], ends, starts)[0 if inside[0] != outside[0] else 1 :]
    if not len(ends):
        return np.zeros((1, d))
    lengths = np.maximum(np.linalg.norm(ends, axis=1), 1e-9)
    units, kept = ends / lengths[:, None], list[int]()
    open_ = lengths < 2 * lengths.min() + 2
    while open_.any() and len(kept) < MOST_REGIONS:
        kept.append(best := int(np.where(open_, lengths, np.inf).argmin()))
        open_ &= (units @ units[best] < 0.9) & (ends @ units[best] < lengths[best] - 0.1)
        open_[best] = False
        if len(kept) == 8:  # from here on, only those that can add to Pf as it stands
            open_ &= lengths**2 < lengths.min() ** 2 + 20
    return ends[kept]


def _regions(margins: Margins, rows: Any, starts: Array) -> tuple[Array, Array, Any]:
    """For each limit state: every region's direction and distance, and whether it needs lines of its own."""
    count, d = starts.shape
    each = np.repeat(rows, count)
    ways, distance = _descend(margins, each, np.tile(starts, (len(rows), 1)))
    before, beyond = (margins(each, ways * (distance[:, None] + side)) >= 0 for side in (-0.5, 0.5))
    ways, distance, met = ways.reshape(-1, count, d), distance.reshape(-1, count), before != beyond
    # A search that missed the boundary must not push aside one that met it.
    met = met.reshape(-1, count)
    best = np.where(met, distance, np.inf).min(1, keepdims=True)
    distance = np.where(met | np.isinf(best), distance, np.maximum(distance, best + 1))
    # Ranks break ties, so that of two searches with one end exactly one is kept.
    rank = distance.argsort(1).argsort(1)
    repeated = ((ways @ ways.transpose(0, 2, 1) > 0.97) & (rank[:, None, :] < rank[:, :, None])).any(2)
    near = np.maximum(distance, 0) ** 2 < np.maximum(distance.min(1, keepdims=True), 0) ** 2 + 36
    return ways, distance, near & ~repeated


@np.errstate(all="ignore")
def first_order(margins: Margins, rows: Any, starts: Array) -> Array:
    """FORM's Pf of each limit state, summed over its regions."""
    size = max(1, _BLOCK // starts.size // starts.shape[1])
    found = [_regions(margins, rows[first : first + size], starts)[1:] for first in range(0, len(rows), size)]
    return np.concatenate([(special.ndtr(-distance) * used).sum(1) for distance, used in found])


def _along(margins: Margins, rows: Any, feet: Array, ways: Array, stops: Array, span: Array) -> Array:
    """The failing probability of each line feet + t·ways, for t within `span`."""
    count = len(feet)
    stops = np.clip(stops, span[:, :1], span[:, 1:])
    fresh = np.diff(stops, axis=1, prepend=-np.inf) > 0
    line, t = np.nonzero(fresh)[0], stops[fresh]
    g = margins(rows[line], feet[line] + t[:, None] * ways[line])
    fails = ~(g >= 0)
    same = line[1:] == line[:-1]
    cut = np.flatnonzero(same & (fails[1:] != fails[:-1]))
    low, high, g_low, g_high, on = t[cut], t[cut + 1], g[cut], g[cut + 1], line[cut]
    # Not `rising_roots`: g may be NaN or a step here, and an error of 2e-4 needs far fewer calls of it.
    for step in range(14):
        live = np.flatnonzero(high - low > 2e-4)
        share = g_low[live] / (g_low[live] - g_high[live])
        share = np.where(np.isfinite(share) & (step % 3 > 0), share, 0.5)
        # Overshooting the root a little makes the bracket close from both sides.
        trial = low[live] + np.clip(share + np.sign(0.5 - share) * 2e-3, 0, 1) * (high - low)[live]
        value = margins(rows[on[live]], feet[on[live]] + trial[:, None] * ways[on[live]])
        left = ~(value >= 0) == fails[cut[live]]
        low[live[left]], g_low[live[left]] = trial[left], value[left]
        high[live[~left]], g_high[live[~left]] = trial[~left], value[~left]
        if not len(live):
            break
    first, last = fails & np.append(True, ~same), fails & np.append(~same, True)
    roots, entering = (low + high) / 2, fails[cut + 1]
    at = np.concatenate([t[first], t[last], roots])
    sign = np.concatenate([np.ones(first.sum()), -np.ones(last.sum()), np.where(entering, 1.0, -1.0)])
    owner = np.concatenate([line[first], line[last], on])
    # Whole ones and small tails are summed apart, so that the tails keep their digits.
    tails = np.bincount(owner, sign * np.where(at < 0, -1, 1) * special.ndtr(-abs(at)), count)
    return np.clip(np.bincount(owner, sign * (at < 0), count) + tails, 0, 1)


@np.errstate(all="ignore")
def line_probabilities(
    margins: Margins,
    rows: Any,
    starts: Array,
    lines: int,
    step: float,
    generator: np.random.Generator,
    alike: bool = False,
) -> Array:
    """Pf of each limit state in `rows`, from `lines` lines a region, each scanned every `step` sds.

    With `alike` all get the same lines, so that their differences are not noise.
    """
    regions, d = starts.shape
    if d == 1:
        regions, starts, lines, step = 1, starts[:1], 1, step / 10
    scan = np.concatenate([-_FAR[::-1], np.linspace(-6, 6, round(12 / step) + 1), _FAR])
    base = (lattice if lines <= 32 else sobol)(lines, d - 1, generator)
    wide = 1 + 0.7 / max(d - 1, 1) ** 0.75  # reaches failure that curves round towards the origin
    found = np.zeros(len(rows))
    size = max(1, _BLOCK // (max(lines * len(scan), d * d) * max(1, d // 4)))
    for begin in range(0, len(rows), 256):
        group = rows[begin : begin + 256]
        ways, distance, used = _regions(margins, group, starts)
        cosines = ways @ ways.transpose(0, 2, 1)
        bars = np.where(used, distance, np.inf)
        pairs = np.argwhere(used)
        for i, k in (pairs[first : first + size].T for first in range(0, len(pairs), size)):
            way = ways[i, k]
            shifted = (base + generator.random((len(i), 1, d - 1)) * (not alike)) % 1
            across = wide * special.ndtri(np.clip(shifted, 1e-12, 1 - 1e-12))
            weights = special.softmax(-0.5 * (1 - wide**-2) * (across**2).sum(2), axis=1)
            feet = _perpendicular(across, way)
            # A point belongs to the region whose tangent plane it is furthest beyond.
            lead = (bars[i] - distance[i, k, None])[:, None] - feet @ ways[i].transpose(0, 2, 1)
            gain = (1 - cosines[i, k])[:, None]
            entry = np.where(np.arange(regions) == k[:, None, None], -np.inf, -lead / np.maximum(gain, 1e-12))
            entry = np.clip(entry.max(2), -37, 37).ravel()
            near = distance[i, k, None] + np.array([-0.1, 0.1])
            stops = np.sort(np.hstack([np.tile(scan, (len(i), 1)), near]), axis=1)
            shares = _along(
                margins,
                np.repeat(group[i], lines),
                feet.reshape(-1, d),
                np.repeat(way, lines, axis=0),
                np.repeat(stops, lines, axis=0),
                np.column_stack([entry, np.full(len(entry), 37.0)]),
            )
            np.add.at(found, begin + i, np.vecdot(weights, shares.reshape(-1, lines)))
    return np.minimum(found, 1)


def _perpendicular(across: Array, way: Array) -> Array:
    """Lay (B, L, d − 1) coordinates in the planes normal to `way`, by a Householder reflection."""
    mirror = way.copy()
    mirror[:, 0] += np.where(way[:, 0] < 0, -1, 1)
    mirror /= np.linalg.norm(mirror, axis=1, keepdims=True)
    points = np.pad(across, ((0, 0), (0, 0), (1, 0)))
    return points - 2 * (points @ mirror[:, :, None]) * mirror[:, None]
