"""The ends of many likelihood intervals at once, by the method of Venzon and Moolgavkar (1988).

Each end is where a quantity is greatest among the models whose log-likelihood has dropped by no more than
a set amount. A step climbs ``loglik + pull·quantity``, with the pull that would land on that drop. All
ends step together, because one evaluation of many points costs little more than that of one.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dogbone_analysis.fatigue.models.interface import Likelihood, Quantity
from dogbone_analysis.numerics.scouting import damped_step
from dogbone_analysis.numerics.standard import Array, Mask

__all__ = ["End", "Stop", "natural_end", "reach"]

_MOST_STEPS, _PATIENCE = 60, 6
_SETTLED = 3e-4  # what a further step promises, in log-likelihood; that much is added on paper


class End(NamedTuple):
    """The lowest (`side` −1) or highest (1) value among the models within `root`, √(2·drop)."""

    quantity: Quantity
    side: int
    root: float
    start: Array | None = None  # a model near the answer
    thorough: bool = True  # or follow only the ridge through the start


class Stop(NamedTuple):
    """A point of a profile. The value is infinite at an open end, and nan where none was found."""

    value: float
    root: float
    slope: float  # of the log-likelihood
    point: Array


def natural_end(quantity: Quantity, stop: Stop) -> float:
    return quantity.open_ends[stop.value > 0] if math.isinf(stop.value) else quantity.natural(stop.value)


def reach(
    likelihood: Likelihood, top: float, ends: Sequence[End], known: Sequence[Stop | None]
) -> list[Stop]:
    """Follow each end from its start. One that nears its `known` stop is given up as the same."""
    with np.errstate(all="ignore"):  # a wild trial gives inf or nan, and is turned down
        search = _Search(likelihood, top, ends, known)
        for step in range(1, _MOST_STEPS):
            if step % _PATIENCE == 0:
                search.end_stalled()
            if not search.going.any():
                break
            search.advance(np.flatnonzero(search.going))
        return search.stops()


class _Search:
    def __init__(
        self, likelihood: Likelihood, top: float, ends: Sequence[End], known: Sequence[Stop | None]
    ) -> None:
        self.likelihood, self.top, self.ends = likelihood, top, ends
        self.sides = np.array([end.side for end in ends], float)
        self.drops = np.array([end.root**2 / 2 for end in ends])
        self.points = np.clip(np.array([end.start for end in ends]), likelihood.lower, likelihood.upper)
        self.known = np.array(
            [stop.point if stop else np.full(self.points.shape[1], np.nan) for stop in known]
        )
        self.jets, self.going = self._evaluate(np.arange(len(ends)), self.points)
        self.pulls, self.radii = np.zeros(len(ends)), np.ones(len(ends))
        self.values = np.full(len(ends), np.nan)  # times the side, as the jets of the quantities are
        self.before = np.full((2, len(ends)), np.nan)
        self._close_open_ends(np.flatnonzero(self.going))

    def _evaluate(self, rows: NDArray[np.intp], points: Array) -> tuple[list[Array], Mask]:
        heights, (value, first, second) = self.likelihood.jets(points, [self.ends[i].quantity for i in rows])
        sides = self.sides[rows]
        jets = [*heights, value * sides, first * sides[:, None], second * sides[:, None, None]]
        return jets, np.isfinite(jets[0] + jets[3] + (jets[2] + jets[5]).sum((1, 2)))

    def advance(self, rows: NDArray[np.intp]) -> None:
        height, gradient, hessian, value, first, second = (each[rows] for each in self.jets)
        points, lower, upper = self.points[rows], self.likelihood.lower, self.likelihood.upper
        spare, before = self.drops[rows] - (self.top - height), self.pulls[rows]
        slope = gradient + before[:, None] * first
        # A spring along the quantity keeps the step short where the profile bends the wrong way.
        spring = (before**2 / (2 * self.drops[rows]))[:, None, None] * first[:, :, None] * first[:, None, :]
        bend = 0.5 * spring - hessian - before[:, None, None] * second
        leaning = np.where(before[:, None] > 0, slope, 0)
        held = ((points <= lower) & (leaning < 0)) | ((points >= upper) & (leaning > 0)) | (lower == upper)
        for _ in range(3):
            step, pull, free = damped_step(gradient, first, bend, held, spare, self.radii[rows])
            blocked = ((points <= lower) & (step < -1e-12)) | ((points >= upper) & (step > 1e-12))
            if not blocked.any():
                break
            held |= blocked
        room = np.where(step < 0, lower - points, upper - points) / step
        share = np.minimum(np.where(room > 0, room, 1).min(axis=1), 1)
        trial = np.clip(points + step * (share * (1 + 1e-9))[:, None], lower, upper)
        step, slope = trial - points, gradient + pull[:, None] * first
        curved = np.einsum("bi,bij,bj->b", step, hessian + pull[:, None, None] * second, step)
        promised = (step * slope).sum(1) + curved / 2
        near = abs(spare) < 0.03 * np.sqrt(2 * self.drops[rows])
        cornered = (spare >= 0) & ((np.where(held, 0, first) ** 2).sum(1) < 1e-16)
        stuck = self.radii[rows] < 1e-5
        done = (near & (abs(promised) < _SETTLED) & (share == 1) & free & (pull > 0)) | cornered | stuck
        on_paper = np.where(near & (pull > 0) & ~cornered, value + (spare + promised * ~stuck) / pull, value)
        self.values[rows[done]] = np.where(near | (spare >= 0), on_paper, np.nan)[done]
        self.going[rows[done]] = False
        rows = rows[~done]
        trial, step, pull, promised, height, value = (
            a[~done] for a in (trial, step, pull, promised, height, value)
        )
        if not rows.size:
            return
        jets, finite = self._evaluate(rows, trial)
        gain = np.where(finite, jets[0] - height + pull * (jets[3] - value), -np.inf)
        # Far past the drop lies other country, however much the quantity gains there.
        overshot = self.top - jets[0] > np.maximum(2 * self.drops[rows] + 1, self.top - height)
        better = (gain > -1e-7) & ~overshot
        length = np.sqrt((step**2).sum(1))
        radii = np.where(gain > 0.5 * promised, np.maximum(self.radii[rows], 2 * length), self.radii[rows])
        self.radii[rows] = np.where(better & (gain > 0.1 * promised - 1e-7), radii, length / 3)
        self.pulls[rows] = np.where(better | (self.pulls[rows] > 0), pull, 0)
        moved = rows[better]
        self.points[moved] = trial[better]
        for kept, new in zip(self.jets, jets, strict=True):
            kept[moved] = new[better]
        self.going[moved[abs(self.points[moved] - self.known[moved]).max(axis=1) < 0.1]] = False
        self._close_open_ends(moved)

    def end_stalled(self) -> None:
        """Along a flat ridge a search creeps on for ever, and gains nothing that would show."""
        now = np.array([self.jets[0], self.jets[3]])
        change, spare = now - self.before, self.drops - (self.top - now[0])
        gain = change[0] + self.pulls * change[1]
        settled = (
            self.going & (abs(spare) < 0.1 * np.sqrt(2 * self.drops)) & (abs(gain) < 3e-3) & (self.pulls > 0)
        )
        self.values[settled] = (now[1] + spare / self.pulls)[settled]
        lost = (spare < -0.1) & (change[0] < -0.2 * spare) & (change[0] >= 0)  # it cannot get back inside
        self.going &= ~(settled | lost)
        self.before = now

    def _close_open_ends(self, rows: NDArray[np.intp]) -> None:
        for i in rows[self.top - self.jets[0][rows] <= self.drops[rows] + 0.01]:
            end = self.ends[i]
            if end.quantity.is_open(self.likelihood, self.points[i], end.side * self.jets[3][i], end.side):
                self.values[i], self.going[i] = math.inf, False

    def stops(self) -> list[Stop]:
        spare = self.drops - (self.top - self.jets[0])
        # An end that is still creeping along its ridge is taken where it is. One still far inside has none.
        creeping = self.jets[3] + np.where(self.pulls > 0, np.maximum(spare, 0) / self.pulls, 0)
        late = np.where(
            spare > 0.3 * self.drops, np.inf, np.where(spare > -0.3 * self.drops, creeping, np.nan)
        )
        values = self.sides * np.where(self.going, late, self.values)
        return [
            Stop(float(value), end.root, -end.side * float(pull), point)
            for value, end, pull, point in zip(values, self.ends, self.pulls, self.points, strict=True)
        ]
