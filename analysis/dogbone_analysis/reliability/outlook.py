"""The bound that further tests would give, if they follow the likeliest family as it is fitted."""

import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial import hermite_e
from scipy import special

from dogbone_analysis.distributions import Distribution
from dogbone_analysis.reliability.evidence import NO_FAMILY, RULED_OUT, Evidence, Rival

__all__ = ["Outlook", "Trial", "index_of", "outlook"]

_MORE = (1, 2, 3, 5, 7, 10, 15, 20, 30, 50, 70, 100, 150, 200, 300, 500, 700, 1000)
MOST_BATCHES = 100


class Trial(NamedTuple):
    """Pf with one variable as a rival has it."""

    rival: Rival
    fitted: float
    widened: float


class Outlook(NamedTuple):
    variables: tuple[str, ...]  # those that leave the most doubt
    in_batches: bool
    steps: tuple[tuple[int, float], ...]  # further tests or batches, and the bound then


def index_of(probability: float) -> float:
    return float(np.clip(-special.ndtri(probability), -8, 21))


def _distance(truth: Distribution, rival: Rival) -> float:
    """How far the rival falls behind with each test: its Kullback–Leibler divergence."""
    if not rival.gap:
        return 0.0
    scores, weights = hermite_e.hermegauss(12)
    x = truth.from_normal(scores)
    losses = np.clip(truth.logpdf(x) - rival.estimate.logpdf(x), -50, 50)
    return max(float(np.nansum(weights * losses) / weights.sum()), 0.0)


def outlook(
    bound: float,
    own: float,
    estimate: float,
    tested: list[tuple[Evidence, list[str], list[Trial]]],
    leading: int,
) -> Outlook:
    """In the reliability index, the bound lies below the estimate for two reasons, and both shrink.

    The worst family falls away once it is ruled out, and the rest narrows as 1/√n. `tested` starts with the
    `leading` variables, and all are taken to grow in proportion to the first. `own` is the trials' estimate.
    """
    first = tested[0][0]
    count, centre = first.batches or first.n, index_of(own)
    rivals = [
        [
            (each.rival.gap, evidence.worth * _distance(evidence.rivals[0].estimate, each.rival), each.fitted)
            for each in trials
        ]
        for evidence, _names, trials in tested
    ]

    def worst(growth: float) -> float:
        left = [[p for gap, loss, p in each if gap + (growth - 1) * loss < RULED_OUT] for each in rivals]
        return centre - sum(centre - index_of(max(each)) for each in left)

    start = max(worst(1), index_of(bound))
    steps = []
    for more in _MORE:
        if more >= count / 10 or more == _MORE[-1]:
            narrowing = math.sqrt((count - 1) / (count + more - 1))
            index = max(worst(1 + more / count), start) - (start - index_of(bound)) * narrowing
            floor = 3 / (count + more) if first.rivals[-1].family == NO_FAMILY else 0
            steps.append((more, min(max(float(special.ndtr(-index)), estimate, floor), bound)))
    names = tuple(name for _evidence, each, _trials in tested[:leading] for name in each)
    in_batches = bool(first.batches)
    return Outlook(names, in_batches, tuple(s for s in steps if not in_batches or s[0] <= MOST_BATCHES))
