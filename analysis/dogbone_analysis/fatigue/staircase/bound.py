"""A staircase's lower bound, by one method whatever the tests look like.

A short staircase says little about the scatter, and often nothing: failures and run-outs need not overlap.
Likelihood bounds then leap about or vanish. But whoever chose the step took it for about one standard
deviation. With that as a wide prior, the bound is a posterior quantile, and moves a little with each test.
"""

import numpy as np
from scipy import special

from dogbone_analysis.numerics.standard import Array, Mask

__all__ = ["lower_bound"]

# The prior of the standard deviation is lognormal: its median in steps, and the spread of its log.
# Set by simulation. After changing either, measure again with benchmarks/coverage_staircase.py.
_USUAL, _DOUBT = 1.4, 0.5
_MOST_LEVELS = 100


def lower_bound(loads: Array, ran_out: Mask, step: float, reliability: float, confidence: float) -> float:
    """The load that this share of specimens survives, with this confidence. It may be below zero."""
    grain = max(float(np.ptp(loads)) / _MOST_LEVELS, 1e-3 * step)
    _levels, level_of = np.unique(((loads - loads.min()) / grain).round(), return_inverse=True)
    tests, survived = np.bincount(level_of), np.bincount(level_of, ran_out)
    levels = np.bincount(level_of, loads) / tests
    scores = np.linspace(-4.5, 4, 70)[:, None]
    sd = _USUAL * step * np.exp(_DOUBT * scores)
    low, high = loads[~ran_out].min() - 3 * sd - step, loads[ran_out].max() + 3 * sd + step
    low, high = np.minimum(low, high), np.maximum(low, high)
    mean = low + (high - low) * np.linspace(0, 1, 160)
    z = (levels - mean[..., None]) / sd[..., None]
    logs = special.log_ndtr(z) @ (tests - survived) + special.log_ndtr(-z) @ survived
    logs += np.log(high - low) - scores**2 / 2
    strengths = (mean - special.ndtri(reliability) * sd).ravel()
    order = np.argsort(strengths)
    weights = np.exp(logs - logs.max()).ravel()[order]
    return float(
        np.interp(1 - confidence, (weights.cumsum() - weights / 2) / weights.sum(), strengths[order])
    )
