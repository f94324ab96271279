"""The integrals of the random fatigue-limit model.

A specimen has failed by N cycles exactly when S > γ + D, where its fatigue limit γ and its *margin*
D = exp((ln N − β0 − σε)/β1) are independent, and each is lognormal or Weibull. So every probability
is an integral along the curve γ + D = S, in the plane of their two standard variables.

The curve is cut at the *corner* where its slope is −1. Each of the two *branches* is integrated over
the variable that moves faster on it. The other factor is then never narrower than a standard density,
however small σ or σγ is, and a fixed Gauss–Legendre rule over the stretch with the mass is enough.
"""

import math
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dogbone_analysis.numerics.standard import Array, Mask, Standard

__all__ = ["DEPTH", "Branch", "Integral", "Nodes", "Part", "integrate"]

DEPTH = 23.0
"""Whatever lies this far below the peak, in logs, is left out: 1e-10 of the integral."""

_SCOUTS = np.linspace(0, 1, 14)[:, None]


class Part(NamedTuple):
    """The limit or the margin, as a share of each test's load: its log is location + scale·z."""

    standard: Standard
    location: Array
    scale: Any  # one number, or one for each test

    def scale_of(self, rows: NDArray[np.intp]) -> Any:
        return self.scale[rows] if isinstance(self.scale, np.ndarray) else self.scale


class Nodes(NamedTuple):
    """Points on a branch, with a column for each test in `rows`."""

    rows: NDArray[np.intp]
    own: Array  # the standard variable that is integrated over
    other: Array  # the other standard variable
    log_odds: Array  # ln(own part / other part)
    log_terms: Array


@dataclass
class Branch:
    """The stretch of the curve on which `own` is below its value at the corner."""

    own: Part
    other: Part
    over_margin: bool
    tail: Mask  # tests that need a probability, and not a density
    upper: bool  # that probability is of surviving

    def __post_init__(self) -> None:
        log_share = -np.log1p(self.own.scale / self.other.scale)
        self.corner = (log_share - self.own.location) / self.own.scale

    def log_tail(self, part: Part, z: Array) -> Array:
        return part.standard.logsf(z) if self.upper else part.standard.logcdf(z)

    def log_other(self, z: Array, tail: Mask, scale: Any) -> Array:
        logs = self.other.standard.logpdf(z) - np.log(scale)
        if tail.any():
            logs[..., tail] = self.log_tail(self.other, z[..., tail])
        return logs

    def at(self, z: Array, rows: NDArray[np.intp]) -> Nodes:
        """The integrand at `z`."""
        log_share = self.own.location[rows] + self.own.scale_of(rows) * z
        log_rest = np.log(-np.expm1(np.minimum(log_share, -1e-300)))
        scale = self.other.scale_of(rows)
        other = (log_rest - self.other.location[rows]) / scale
        log_odds = log_share - log_rest
        tail = self.tail[rows]
        logs = self.own.standard.logpdf(z) + self.log_other(other, tail, scale)
        if self.over_margin:  # the Jacobian from limit to margin
            logs += log_odds * ~tail
        return Nodes(rows, z, other, log_odds, logs)

    def survey(self) -> tuple[Array, Array, Array, Array]:
        """For each test: bounds on where the mass is, and on the log of the integrand's peak."""
        standard = self.own.standard
        probe = self.at(np.minimum(self.corner, 0.0), np.arange(self.corner.size))
        log_own = standard.logpdf(probe.own)
        largest = -np.log(self.own.scale if self.over_margin else self.other.scale)
        ceiling = np.where(self.tail, 0.0, largest)  # of everything but the own density
        # Leftwards the other variable rises, which helps only while it is below its mode.
        helped = np.where(self.tail, 0.0, -np.log(self.other.scale))
        helped -= self.log_other(np.minimum(probe.other, 0.0), self.tail, self.other.scale)
        low = standard.lowest(DEPTH - log_own + helped)
        high = np.minimum(standard.highest(DEPTH + ceiling - probe.log_terms), self.corner)
        return low, high, probe.log_terms, log_own + ceiling

    def nodes(self, rows: NDArray[np.intp], low: Array, high: Array, count: int) -> Nodes:
        """Close in on the mass between `low` and `high`, then lay the rule over it."""
        loose = np.arange(rows.size)
        for _ in range(40):
            start, width = low[loose], high[loose] - low[loose]
            logs = self.at(start + width * _SCOUTS, rows[loose]).log_terms
            massive = logs >= logs.max(axis=0) - DEPTH
            cells = _SCOUTS.size - 1
            first = np.maximum(massive.argmax(axis=0) - 1, 0)
            last = np.minimum(cells + 1 - massive[::-1].argmax(axis=0), cells)
            low[loose], high[loose] = start + width * (first / cells), start + width * (last / cells)
            loose = loose[last - first < 0.6 * cells]
            if not loose.size:
                break
        places, log_weights = _rule(count)
        width = np.maximum(high - low, 1e-300)
        nodes = self.at(low + width * places, rows)
        nodes.log_terms[...] += log_weights + np.log(width)
        return nodes


class Integral(NamedTuple):
    """The log of each test's integral, and the terms that it is the sum of."""

    logs: Array
    branches: list[tuple[Branch, Nodes]]
    corner: tuple[Array, Array]  # the standard variables of limit and margin there
    log_quadrant: Array  # the probability beyond the corner in both; −inf for a density


def integrate(limit: Part, margin: Part, tail: Mask, upper: bool = True, rough: bool = False) -> Integral:
    """For each test, the log density of the margin's location, or where `tail` a log probability.

    The probability is that of surviving if `upper`, and else that of failing. `rough` takes fewer
    nodes, for some five digits in place of ten.
    """
    branches = Branch(limit, margin, False, tail, upper), Branch(margin, limit, True, tail, upper)
    log_quadrant = np.full(tail.size, -np.inf)
    if tail.any():
        log_quadrant[tail] = sum(branch.log_tail(branch.own, branch.corner[tail]) for branch in branches)
    surveys = [branch.survey() for branch in branches]
    # The floor is a height and not an area, so leave room for a very narrow peak.
    floor = np.maximum(np.maximum(surveys[0][2], surveys[1][2]), log_quadrant) - DEPTH - 5
    count = _node_count(limit, margin) * 5 // (8 if rough else 5)
    logs = np.full(tail.size, -np.inf)
    placed = []
    for branch, (low, high, _, ceiling) in zip(branches, surveys, strict=True):
        rows = np.flatnonzero(ceiling >= floor)
        if rows.size:
            nodes = branch.nodes(rows, low[rows], high[rows], count)
            peak = nodes.log_terms.max(axis=0)
            logs[rows] = np.logaddexp(logs[rows], peak + np.log(np.exp(nodes.log_terms - peak).sum(axis=0)))
            placed.append((branch, nodes))
    if upper:  # neither branch covers the quadrant
        logs = np.logaddexp(logs, log_quadrant)
    else:  # both do, so it is at most half of their sum
        logs += np.log1p(-np.exp(np.minimum(log_quadrant - logs, -math.log(2))))
    logs = np.where(tail, np.minimum(logs, 0.0), logs)
    return Integral(logs, placed, (branches[0].corner, branches[1].corner), log_quadrant)


def _node_count(limit: Part, margin: Part) -> int:
    # A Weibull's long lower tail takes more nodes, and so does the sharp corner of a wide scatter.
    count = 32 if limit.standard.name == margin.standard.name == "lognormal" else 56
    widest = np.maximum(limit.scale, margin.scale).max()
    return count * (1 if widest < 0.7 else 2 if widest < 3 else 4)


@cache
def _rule(count: int) -> tuple[Array, Array]:
    """Gauss–Legendre places on [0, 1] and log weights, as columns (Golub–Welsch)."""
    k = np.arange(1.0, count)
    places, vectors = np.linalg.eigh(np.diag(k / np.sqrt(4 * k * k - 1), -1))
    return (places[:, None] + 1) / 2, np.log(vectors[0] ** 2)[:, None]
