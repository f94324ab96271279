"""The best plans in whole specimens, by exchange, and the customary plans to set beside them."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from dogbone_analysis import arguments
from dogbone_analysis.fatigue.planning.terms import CRITERIA, Plan, PlanSetting, Staircase
from dogbone_analysis.messages import UnsupportedDataError
from dogbone_analysis.numerics.standard import Array

__all__ = ["MAX_LEVELS", "MAX_SPECIMENS", "Counts", "Loss", "best_plan", "even_plan", "fourteen_plan"]

MAX_LEVELS, MAX_SPECIMENS = 8, 10_000
Counts = NDArray[np.int64]

_RISK = 0.05  # of ending with failures at fewer than the three levels that a fit needs
_FURTHER_RISK = 0.2  # of no failure at any further level, which could then not test the curve
_DRAWS, _STARTS = 1500, 10
_PENALTY = 1e3


class Loss:
    """A criterion's log variance, for many allocations to the setting's candidate loads at once."""

    def __init__(self, setting: PlanSetting, criterion: str, known: Array | None = None) -> None:
        arguments.choice(criterion, "criterion", CRITERIA)
        each, self.failing, _ = setting.expect(setting.candidates)
        known = np.zeros((5, 5)) if known is None else known
        # In axes where an average test has unit information, neither the unit nor the ridge costs digits.
        average = each.mean(axis=0)
        scale = np.sqrt(average.diagonal()) + 1e-300
        sizes, axes = np.linalg.eigh(average / scale / scale[:, None])
        if sizes[0] < 1e-14:
            raise UnsupportedDataError(
                "not_identifiable",
                "No plan within these loads can determine the five parameters. Widen the load range, above "
                "all towards the fatigue limit, and check the planning values.",
            )
        whiten = axes / np.sqrt(sizes) / scale[:, None]
        self.each = (whiten.T @ each @ whiten).reshape(-1, 25)
        self.known = whiten.T @ known @ whiten + 1e-9 * np.eye(5)
        self.gradient = None if criterion == "d_optimal" else setting.gradients[criterion] @ whiten

    def __call__(self, counts: Counts) -> Array:
        information = (counts @ self.each).reshape(-1, 5, 5) + self.known
        if self.gradient is None:
            return -np.linalg.slogdet(information)[1] / 5
        columns = np.broadcast_to(self.gradient[:, None], (len(counts), 5, 1))
        return np.log(abs(np.linalg.solve(information, columns)[..., 0] @ self.gradient))


def best_plan(setting: PlanSetting, specimens: int, criterion: str, levels: int = 3) -> Plan:
    """The loads and counts that tell the most, by expected Fisher information.

    Three of the levels are all but sure to give failures. With four or more, the levels are kept apart,
    and each gets a fair share and is likely to give a failure, so that a wrong curve shows.

    Parameters
    ----------
    setting : PlanSetting
    specimens : int
        At least two for each level.
    criterion : {"fatigue_limit", "life", "d_optimal"}
        The least variance of that quantile, or the largest determinant of the information.
    levels : int
        From 3 to 8.

    Returns
    -------
    Plan

    References
    ----------
    Pascual (2003), Technometrics 45, 130–141.

    Examples
    --------
    >>> from dogbone_analysis.fatigue import RflModel, plan_setting
    >>> setting = plan_setting(RflModel(25.33, -2.304, 0.181, 6.265, 0.07))
    >>> best_plan(setting, 24, "fatigue_limit").counts
    (3, 8, 13)
    """
    specimens, levels = _checked(setting, specimens, levels)
    loss, loads = Loss(setting, criterion), setting.candidates
    least = max(2, int(0.4 * specimens / levels)) if levels > 3 else 2
    gap = 0.5 / (levels - 1) if levels > 3 else 0.0
    # Apart means in load and in life, and life changes fastest at the low loads.
    share = (loads - loads[0]) / (loads[-1] - loads[0])
    place = (share + np.log1p(20 * share) / np.log(21)) / 2

    def cost(where: Counts, counts: Counts) -> Array:
        spread = np.zeros((len(where), loads.size), np.int64)
        np.put_along_axis(spread, where, counts, axis=1)
        gaps = np.diff(np.sort(place[where]))
        unbroken = np.sort((1 - loss.failing[where]) ** counts)
        breach = np.maximum(unbroken[:, :3].sum(axis=1) - _RISK, 0) + np.maximum(gap - gaps, 0).sum(axis=1)
        breach += np.maximum(unbroken[:, 3:] - _FURTHER_RISK, 0).sum(axis=1)
        return np.where(gaps.min(axis=1) > 0, loss(spread) + _PENALTY * (breach + (breach > 0)), np.inf)

    generator = np.random.default_rng(0)  # fixed, so that the plan does not depend on the user's seed
    where = generator.random((_DRAWS, loads.size)).argsort(axis=1)[:, :levels]
    shares = generator.dirichlet(np.full(levels, 2.0), _DRAWS)
    counts = least + generator.multinomial(specimens - least * levels, shares)
    starts = np.argsort(cost(where, counts).round(9), kind="stable")[:_STARTS]
    ends = [_descend(cost, where[i], counts[i], loads.size, least) for i in starts]
    _, chosen, allocation = min(ends, key=lambda end: round(end[0], 9))
    return Plan.of(loads[chosen], allocation)


def _descend(
    cost: Callable[[Counts, Counts], Array], where: Counts, counts: Counts, size: int, least: int
) -> tuple[float, Counts, Counts]:
    """Move a level, or specimens between levels, or both by a little, for as long as that helps."""
    one = np.eye(where.size, dtype=np.int64)
    transfers = (one[:, None] - one)[one == 0]
    batches = np.concatenate([transfers * 2**k for k in range(int(counts.sum()).bit_length() - 1)])
    nudges = np.concatenate([one, -one, 2 * one, -2 * one, transfers, abs(transfers), -abs(transfers)])
    nudges = np.unique(nudges, axis=0)
    small = np.concatenate([0 * one[:1], transfers]) if where.size <= 4 else 0 * one[:1]
    best = float(cost(where[None], counts[None])[0])
    while True:
        jumps = (one[:, None] * (np.arange(size) - where[:, None])[..., None]).reshape(-1, where.size)
        moved = where + np.concatenate([jumps, 0 * batches, np.repeat(nudges, len(small), axis=0)])
        shared = counts + np.concatenate([0 * jumps, batches, np.tile(small, (len(nudges), 1))])
        allowed = ((moved >= 0) & (moved < size) & (shared >= least)).all(axis=1)
        moved, shared = moved[allowed], shared[allowed]
        costs = cost(moved, shared)
        pick = costs.argmin()
        if not costs[pick] < best - 1e-7:
            return best, where, counts
        best, where, counts = float(costs[pick]), moved[pick], shared[pick]


def even_plan(setting: PlanSetting, specimens: int, levels: int = 4) -> Plan:
    """Equal numbers at evenly spaced loads. Any that are left over go to the lowest.

    Parameters
    ----------
    setting : PlanSetting
    specimens, levels : int

    Returns
    -------
    Plan

    Examples
    --------
    >>> from dogbone_analysis.fatigue import RflModel, plan_setting
    >>> setting = plan_setting(RflModel(25.33, -2.304, 0.181, 6.265, 0.07))
    >>> even_plan(setting, 18).counts
    (4, 4, 5, 5)
    """
    specimens, levels = _checked(setting, specimens, levels)
    inner = setting.rounded(np.linspace(setting.min_load, setting.max_load, levels)[1:-1])
    counts = specimens // levels + (np.arange(levels) < specimens % levels)
    return Plan.of([setting.min_load, *inner, setting.max_load], counts)


def fourteen_plan(setting: PlanSetting) -> Plan:
    """Two specimens at each of four loads on the slope, then six in a staircase with steps of one sd.

    Parameters
    ----------
    setting : PlanSetting

    Returns
    -------
    Plan

    References
    ----------
    Modelled on JSME S 002, and not checked against its text.

    Examples
    --------
    >>> from dogbone_analysis.fatigue import RflModel, plan_setting
    >>> setting = plan_setting(RflModel(25.33, -2.304, 0.181, 6.265, 0.07))
    >>> plan = fourteen_plan(setting)
    >>> plan.counts, plan.staircase.specimens
    ((2, 2, 2, 2), 6)
    """
    arguments.instance(setting, "setting", PlanSetting)
    weak, median, strong = setting.model.strength_quantile([0.16, 0.5, 0.84], setting.runout_limit)
    start = float(setting.rounded([median])[0])
    step = max(round((strong - weak) / 2 / setting.load_step), 1) * setting.load_step
    stairs = sorted({start, *setting.rounded(start + step * np.arange(-5, 6)).tolist()})
    slope = [setting.max_load, *setting.rounded(np.linspace(start, setting.max_load, 5)[1:-1])]
    return Plan.of(slope, [2] * 4, Staircase(tuple(stairs), stairs.index(start), 6))


def _checked(setting: PlanSetting, specimens: int, levels: int) -> tuple[int, int]:
    arguments.instance(setting, "setting", PlanSetting)
    specimens, levels = arguments.count(specimens, "specimens", 0), arguments.count(levels, "levels", 0)
    most = min(MAX_LEVELS, setting.candidates.size)
    if not 3 <= levels <= most:
        raise UnsupportedDataError("bad_levels", f"A plan here has from 3 to {most} levels, not {levels}.")
    if not 2 * levels <= specimens <= MAX_SPECIMENS:
        raise UnsupportedDataError(
            "bad_specimens",
            f"A plan at {levels} levels takes from {2 * levels} to {MAX_SPECIMENS:,} specimens, "
            f"not {specimens:,}. Change the number of specimens or of levels.",
        )
    return specimens, levels
