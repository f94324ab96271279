"""Maximum likelihood for GEV and t.

Both likelihoods grow without bound as the density closes on a single value, so the estimate is the best
local maximum. Where a climb finds none, the family is degenerate on that sample.
"""

from typing import Any

import numpy as np
from scipy import special

from dogbone_analysis.distributions.estimators import ESTIMATORS, Estimate, Rows, located_slopes
from dogbone_analysis.numerics.climbing import climb, differenced
from dogbone_analysis.numerics.standard import LARGEST, Array, Mask
from dogbone_analysis.numerics.variates import TVariate, t_log_constant

__all__ = ["MAX_DF", "estimate_gev", "estimate_t"]

MAX_DF = 1e6
"""Stands for the normal limit."""


def _off_zero(bend: Array) -> Array:
    return np.where(abs(bend) < 1e-5, 1e-5, bend)


def _scan_bends(x: Array) -> tuple[Array, Mask]:
    """Each row's best local maximum over a grid of bends, as (bend, log span), and whether it has one."""
    bends = np.arange(-7.9, 16, 0.25)
    v = np.log1p(x.T[:, :, None] * np.expm1(bends)) / bends
    level, span = v.mean(0), 1.2 / v.std(0)
    for _ in range(3):
        weights = np.exp(-span * v)
        total, weighted = weights.sum(0), weights * v
        mean = weighted.sum(0) / total
        gap, variance = level - mean, (weighted * v).sum(0) / total - mean * mean
        span *= (span * gap) ** (-1 / (1 + span * variance / gap))
    value = np.log(span * special.exprel(bends) / np.exp(-span * v).sum(0)) - (bends + span) * level
    peaks = (value[:, 1:-1] > value[:, 2:]) & (value[:, 1:-1] > value[:, :-2])
    best = 1 + np.where(peaks, value[:, 1:-1], -np.inf).argmax(1)
    return np.column_stack([bends[best], np.log(span[np.arange(len(x)), best])]), peaks.any(1)


def estimate_gev(data: Rows) -> Estimate:
    """Climb in coordinates in which no value can leave the support.

    With the sample scaled to x in [0, 1], its Gumbel variate is offset + span·v, where
    v = ln(1 + x·(exp(bend) − 1))/bend and the shape is bend/span. The offset has a closed form.
    """
    n = data.n
    least = (data.x if data.censored is None else np.where(data.censored, np.inf, data.x)).min(1)
    width = data.x.max(1) - least
    x = (data.x - least[:, None]) / width[:, None]
    ties = data.exact_sum(x == 0)
    steepest = ((x > 0).sum(1)) / ties

    def straightened(bend: Array, rows: Any) -> Array:
        return np.log1p(np.maximum(x[rows] * np.expm1(bend), -1)) / bend

    def profile(point: Array, rows: Any) -> tuple[Array, Array, Array]:
        bend, span = _off_zero(point[:, 0]), np.exp(point[:, 1])
        column, grown = bend[:, None], np.expm1(bend)
        scaled = x[rows] * grown[:, None]
        v, share = np.log1p(scaled) / column, scaled / (1 + scaled) * (1 + 1 / grown[:, None])
        v1 = (share - v) / column
        v2 = (share * (1 - share) - 2 * v1) / column
        weights = np.exp(-span[:, None] * v)
        total = weights.sum(1)
        weights /= total[:, None]
        wv, wv1 = weights * v, weights * v1
        mean, mean1, sum0, sum1, both = wv.sum(1), wv1.sum(1), v.sum(1), v1.sum(1), bend + span
        gradient, hessian = np.empty((len(v), 2)), np.empty((len(v), 2, 2))
        gradient[:, 0] = n * (1 + 1 / grown - 1 / bend + span * mean1) - sum0 - both * sum1
        gradient[:, 1] = n + span * (n * mean - sum0)
        inner = np.vecdot(weights, v2) - span * (np.vecdot(wv1, v1) - mean1 * mean1)
        hessian[:, 0, 0] = (
            n * (bend**-2 - (1 + grown) / grown**2 + span * inner) - 2 * sum1 - both * v2.sum(1)
        )
        cross = span * (n * (mean1 - span * (np.vecdot(wv, v1) - mean * mean1)) - sum1)
        hessian[:, 0, 1] = hessian[:, 1, 0] = cross
        hessian[:, 1, 1] = gradient[:, 1] - n * (1 + span * span * (np.vecdot(wv, v) - mean * mean))
        return n * np.log(span * grown / (bend * total)) - both * sum0, gradient, hessian

    def censored_loglik(point: Array, rows: Any) -> Array:
        bend = np.where(point[:, :1] == 0, 1e-100, point[:, :1])
        v, flags = straightened(bend, rows), data.flags(rows)
        u = point[:, 2:] + np.exp(point[:, 1:2]) * v
        terms = LARGEST.logpdf(u) - bend * v + point[:, 1:2] + np.log(special.exprel(bend))
        terms[flags] = LARGEST.logsf(u[flags])
        return terms.sum(1)

    def lost(point: Array, rows: Any) -> Mask:
        shape = point[:, 0] * np.exp(-point[:, 1])
        return (shape <= -1) | (shape >= steepest[rows]) | (point[:, 0] > 60) | (point[:, 0] < -25)

    everything = slice(None)
    if data.censored is None:
        start = np.column_stack([np.full(len(x), -0.3), np.log(1.1 * width / data.sd)])
        point, value, found = climb(profile, start, lost=lost)
        found &= ~lost(point, everything)
        # A small sample can have two maxima, or one so shallow that a climb steps over it.
        doubtful = np.flatnonzero((n <= 10) | (~found & (n <= 200)))
        if doubtful.size:
            start, peaked = _scan_bends(x[doubtful])
            again = doubtful[peaked]
            other, height, reached = climb(
                lambda p, rows: profile(p, again[rows]),
                start[peaked],
                lost=lambda p, rows: lost(p, again[rows]),
            )
            better = reached & ~lost(other, again) & (~found[again] | (height > value[again] + 1e-5))
            point[again[better]], found[again[better]] = other[better], True
        bend, span = _off_zero(point[:, 0]), np.exp(point[:, 1])
        offset = np.log(np.exp(-span[:, None] * straightened(bend[:, None], everything)).sum(1) / n)
    else:
        (location, scale), _ = ESTIMATORS["gumbel_max"](data)
        start = np.column_stack([np.zeros(len(x)), np.log(width / scale), (least - location) / scale])
        point, _, found = climb(differenced(censored_loglik, 3), start, lost=lost)
        bend, span, offset = _off_zero(point[:, 0]), np.exp(point[:, 1]), point[:, 2]
    shape = bend / span
    scale = width * shape * np.exp(-shape * offset) / np.expm1(bend)
    return (least - scale * np.expm1(shape * offset) / shape, scale, shape), found & ~lost(point, everything)


def _most_tied(data: Rows) -> Array:
    ordered = np.sort(data.x if data.censored is None else np.where(data.censored, np.nan, data.x), axis=1)
    place = np.arange(1, data.n)
    starts = np.maximum.accumulate(np.where(ordered[:, 1:] == ordered[:, :-1], 0, place), axis=1)
    return (place - starts).max(1) + 1


def _t_constant_slopes(s: Array) -> tuple[Array, Array]:
    """The first two derivatives of the log density at 0, in s = 1/df."""
    df, half = 1 / s, 0.5 / s
    first = 0.5 * (special.digamma(half + 0.5) - special.digamma(half) - s)
    second = 0.25 * (special.zeta(2, half + 0.5) - special.zeta(2, half)) + 0.5 * s * s
    near = s < 0.01
    return (
        np.where(near, s * s / 8 - 0.25, -df * df * first),
        np.where(near, s / 4, df**3 * (2 * first + df * second)),
    )


def estimate_t(data: Rows) -> Estimate:
    """Climb in 1/df, in which the normal limit is an ordinary edge, from a light and a heavy tail."""
    count, n = data.z.shape
    ties = _most_tied(data)
    heaviest = (n - ties) / ties

    def objective(point: Array, rows: Any) -> tuple[Array, Array, Array]:
        s, column = point[:, 2], point[:, 2:]
        z = (data.z[rows % count] - point[:, :1]) * np.exp(-point[:, 1:2])
        square = z * z
        scaled = column * square
        weight = 1 / (1 + scaled)
        shrunk, pull = square * weight, z * weight
        # The log density is a constant less (1 + s)/2 times h = ln(1 + s·z²)/s.
        h = np.log1p(scaled).sum(1) / s
        h1 = (shrunk.sum(1) - h) / s
        h2 = -(np.vecdot(shrunk, shrunk) + 2 * h1) / s
        factor, half = -1 - column, (1 + s) / 2
        gradient, hessian = located_slopes(z, factor * pull, factor * weight * (2 * weight - 1), n, 3)
        cross, (c1, c2) = pull * (1 + factor * shrunk), _t_constant_slopes(s)
        gradient[:, 2], hessian[:, 2, 2] = n * c1 - h / 2 - half * h1, n * c2 - h1 - half * h2
        hessian[:, 0, 2] = hessian[:, 2, 0] = cross.sum(1)
        hessian[:, 1, 2] = hessian[:, 2, 1] = np.vecdot(cross, z)
        return n * (t_log_constant(1 / s) - point[:, 1]) - half * h, gradient, hessian

    def censored_loglik(point: Array, rows: Any) -> Array:
        z = (data.z[rows % count] - point[:, :1]) * np.exp(-point[:, 1:2])
        df, flags = 1 / point[:, 2:], data.flags(rows % count)
        terms = TVariate(df).logpdf(z) - point[:, 1:2]
        terms[flags] = TVariate(np.broadcast_to(df, z.shape)[flags]).logsf(z[flags])
        return terms.sum(1)

    def lost(point: Array, rows: Any) -> Mask:
        return (point[:, 2] >= heaviest[rows % count]) | (point[:, 1] < -30)

    (mean, sd), _ = ESTIMATORS["normal"](data)
    ordered = np.sort(data.z, axis=1)
    # The shortest half of the sample is where a heavy-tailed fit would sit.
    spans = ordered[:, n // 2 :] - ordered[:, : n - n // 2]
    each, first = np.arange(count), spans.argmin(1)
    floor = 1 / MAX_DF if data.censored is None else 3e-4  # differences need room above 0
    start = np.empty((2, count, 3))
    start[0, :, 0], start[0, :, 1], start[0, :, 2] = (mean - data.mean) / data.sd, np.log(sd / data.sd), floor
    start[1, :, 0] = (ordered[each, first + n // 4] + ordered[each, first + (n + 2) // 4]) / 2
    start[1, :, 1] = np.log(np.where(spans[each, first] > 0, spans[each, first] / 2, 0.3))
    start[1, :, 2] = np.minimum(0.8, heaviest / 2)
    chosen = objective if data.censored is None else differenced(censored_loglik, 3, located=True)
    point, value, found = climb(chosen, start.reshape(-1, 3), lost=lost, floor=floor, located=True)
    found &= ~lost(point, np.arange(2 * count))
    best = each + count * np.where(found, value, -np.inf).reshape(2, count).argmax(0)
    location, scale = data.unscaled(point[best, 0], np.exp(point[best, 1]))
    limit = point[best, 2] <= floor
    df = np.where(limit, MAX_DF, 1 / point[best, 2])
    return (np.where(limit, mean, location), np.where(limit, sd, scale), df), found[best]
