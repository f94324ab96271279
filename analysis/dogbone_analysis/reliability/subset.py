"""Subset simulation (Au and Beck 2001), with adaptive conditional sampling (Papaioannou et al. 2015)."""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from dogbone_analysis.numerics.standard import Array
from dogbone_analysis.reliability.normal_space import Z95, Estimate, NormalSpace, Progress

__all__ = ["Descent", "descend", "repeated_subsets"]

_STEPS = 10
"""The length of a chain. So each level keeps a tenth of the one before."""
_MOST_LEVELS = 30


class Descent(NamedTuple):
    estimate: Estimate | None  # None where the event was not reached
    points: Array  # those of the last level that lie in the event


def _threshold(margins: Array) -> float:
    """The next level is what lies below this. A plateau of g is kept or left as a whole."""
    tenth = np.partition(margins, margins.size // _STEPS)[margins.size // _STEPS]
    if tenth <= 0:
        return 0.0 if (margins < 0).any() else 5e-324
    return float(tenth if (margins < tenth).any() else np.nextafter(tenth, np.inf))


def descend(space: NormalSpace, generator: np.random.Generator, chains: int) -> Descent:
    """One run, with ten samples to a chain at each level."""
    count = chains * _STEPS
    points = generator.standard_normal((space.size, count))
    g = space.at(points)
    p, variance, step = 1.0, 0.0, 0.6
    for level in range(1, _MOST_LEVELS + 1):
        margins = space.margin_of(g)
        threshold = _threshold(margins)
        inside = margins < threshold
        share = float(inside.mean())
        if share == 0 or (share == 1 and threshold > 0):
            break
        p *= share
        # Chains allow for the correlation within a level, and the factor for that between levels.
        variance += inside.reshape(_STEPS, chains).mean(axis=0).var() / chains / share**2 * min(level, 2)
        if threshold == 0:
            error = Z95 * math.sqrt(variance)
            interval = (p * math.exp(-error), min(1.0, p * math.exp(error)))
            undefined = int(np.isnan(g).sum())
            counts = (level * count, int(inside.sum()), undefined, p * undefined / inside.sum())
            return Descent(Estimate("subset", p, interval, error, *counts), points[:, inside])
        seeds = np.resize(generator.permutation(np.flatnonzero(inside)), chains)
        u, value = points[:, seeds], g[seeds]
        for i in range(_STEPS):
            trial = math.sqrt(1 - step * step) * u + step * generator.standard_normal(u.shape)
            found = space.at(trial)
            accepted = space.margin_of(found) < threshold
            u, value = np.where(accepted, trial, u), np.where(accepted, found, value)
            step = min(1.0, step * math.exp((accepted.mean() - 0.44) / math.sqrt(i + 1)))
            if i == 0:
                g = np.empty(count)
            points[:, i * chains : (i + 1) * chains], g[i * chains : (i + 1) * chains] = u, value
    return Descent(None, points[:, :0])


def repeated_subsets(
    space: NormalSpace, generator: np.random.Generator, most: int, precision: float, progress: Progress
) -> Estimate | None:
    """The mean of eight or more independent runs, whose scatter gives an honest interval."""
    chains = int(np.clip(most / (8 * 8 * _STEPS), 50, 1000))
    runs: list[Estimate] = []
    values, trace = [], []
    start = space.evaluations
    while True:
        run = descend(space, generator, chains).estimate
        runs += [run] if run else []
        values.append(run.probability if run else 0.0)
        n, p, done = len(values), float(np.mean(values)), space.evaluations - start
        progress(min(1.0, done / most))
        if n < 3:
            continue
        if not runs:
            return None
        error = float(special.stdtrit(n - 1, 0.975) * np.std(values, ddof=1) / math.sqrt(n) / p)
        trace.append((done, p, max(0.0, p * (1 - error)), min(1.0, p * (1 + error))))
        if n >= 8 and (error <= precision or done >= most):
            break
    hits, undefined = sum(run.hits for run in runs), sum(run.undefined for run in runs)
    share = sum(run.undefined_probability for run in runs) / n
    return Estimate("subset", p, trace[-1][2:], error, done, hits, undefined, share, tuple(trace))
