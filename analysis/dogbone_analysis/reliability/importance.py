"""Importance sampling from a mixture of normal densities, one or more to each failure region."""

import math
from typing import NamedTuple, Self

import numpy as np

from dogbone_analysis.numerics.standard import Array
from dogbone_analysis.reliability.normal_space import Z95, Estimate, NormalSpace, Progress

__all__ = ["Mixture", "adapt", "first_mixture", "importance_sampling"]


class Mixture(NamedTuple):
    centres: Array  # one to a column
    variances: Array  # the same in every direction
    shares: Array

    def draw(self, generator: np.random.Generator, count: int) -> Array:
        counts = generator.multinomial(count, self.shares)
        u = generator.standard_normal((len(self.centres), count))
        u *= np.repeat(np.sqrt(self.variances), counts)
        u += np.repeat(self.centres, counts, axis=1)
        return u

    def weigh(self, u: Array) -> tuple[Array, Array]:
        """Each point's true density over the mixture's, and each component's share in the latter."""
        squares, variances = np.einsum("ij,ij->j", u, u), self.variances[:, None]
        logs = self.centres.T @ u - squares / 2
        logs -= (self.centres**2).sum(axis=0)[:, None] / 2
        logs /= variances
        logs += np.log(self.shares)[:, None] - len(u) / 2 * np.log(variances)
        top = logs.max(axis=0)
        parts = np.exp(np.maximum(logs - top, -600))
        total = parts.sum(axis=0)
        return np.exp(-squares / 2 - top) / total, parts / total

    def blend(self, other: Self, share: float) -> "Mixture":
        return Mixture(
            np.hstack([self.centres, other.centres]),
            np.concatenate([self.variances, other.variances]),
            np.concatenate([self.shares * (1 - share), other.shares * share]),
        )


def first_mixture(regions: Array, typical: Array, index: float) -> Mixture:
    """Around each region's nearest point, around `typical` points of the event, and widely around 0."""
    size = len(regions)
    mixture = Mixture(np.zeros((size, 2)), np.array([1, 1 + max(index, 1) ** 2 / size]), np.array([0.2, 0.8]))
    if typical.shape[1] > 1:
        variance = np.maximum(typical.var(axis=1).mean(keepdims=True), 0.8)
        mixture = mixture.blend(Mixture(typical.mean(axis=1, keepdims=True), variance, np.ones(1)), 0.6)
    if regions.size:
        # Flatter than the regions' first-order probabilities, which can be far out.
        squares = (regions * regions).sum(axis=0)
        shares = np.exp((squares.min() - squares) / 4) + 0.02
        mixture = mixture.blend(Mixture(regions, np.ones(shares.size), shares / shares.sum()), 0.7)
    return mixture


def adapt(
    space: NormalSpace, generator: np.random.Generator, first: Mixture, count: int, rounds: int
) -> Mixture:
    """Cross-entropy steps. Part of the first mixture stays, so that no region is lost by chance."""
    fitted = first
    # With few variables a small spread comes from one cut direction, and would starve the others.
    narrowest = 0.8 if space.size <= 12 else 0.6
    for _ in range(rounds):
        source = fitted if fitted is first else fitted.blend(first, 0.3)
        u = source.draw(generator, count)
        u = u[:, space.margin(u) < 0]
        weights = source.weigh(u)[0]
        if u.shape[1] < 5 or not weights.any():
            continue
        parts = fitted.weigh(u)[1] * (weights / weights.sum()) + 1e-100
        shares = parts.sum(axis=1)
        parts /= shares[:, None]
        effective = np.minimum(1 / (parts * parts).sum(axis=1), 1e4 * shares)
        move = u @ parts.T - fitted.centres
        # James–Stein shrinkage: with many variables most of a move is noise.
        noise = (space.size + 2) * fitted.variances / effective
        centres = fitted.centres + move * np.maximum(0, 1 - noise / ((move * move).sum(axis=0) + 1e-100))
        spread = parts @ (u * u).sum(axis=0) + (centres * (centres - 2 * (move + fitted.centres))).sum(axis=0)
        trust = effective / (effective + 10)
        variances = np.maximum(trust * spread / space.size + (1 - trust) * fitted.variances, narrowest)
        fitted = Mixture(centres, variances, 0.8 * shares + 0.2 * fitted.shares)
    return fitted.blend(first, 0.3)


def importance_sampling(
    space: NormalSpace,
    generator: np.random.Generator,
    mixture: Mixture,
    most: int,
    precision: float,
    progress: Progress,
    least: int = 0,
) -> Estimate | None:
    """Sample until the relative error is within `precision`. None where no sample hit the event."""
    done = hits = undefined = 0
    total = squares = unknown = 0.0
    trace: list[tuple[int, float, float, float]] = []
    while done < most:
        count = min(max(2000, done // 4), 8000, most - done)
        u = mixture.draw(generator, count)
        g = space.at(u)
        hit = space.margin_of(g) < 0
        weights = mixture.weigh(u[:, hit])[0]
        done, hits, undefined = done + count, hits + weights.size, undefined + int(np.isnan(g).sum())
        total, squares = total + float(weights.sum()), squares + float(weights @ weights)
        unknown += float(weights[np.isnan(g[hit])].sum())
        if not squares:
            continue
        p, error = min(1.0, total / done), Z95 * math.sqrt(max(0, squares / total / total - 1 / done))
        trace.append((done, p, p * math.exp(-error), min(1.0, p * math.exp(error))))
        # A margin, because a run that has not yet met its large weights looks more precise than it is.
        if error <= 0.8 * precision and done >= least:
            break
        progress(max(done / most, min(1.0, (0.8 * precision / max(error, 1e-9)) ** 2)))
    if not trace:
        return None
    shown = tuple(trace[i] for i in np.unique(np.geomspace(1, len(trace), 60).round().astype(int) - 1))
    return Estimate("importance", p, trace[-1][2:], error, done, hits, undefined, unknown / done, shown)
