"""The up-and-down rule: one step down after a failure, one step up after a run-out."""

import numpy as np
from numpy.typing import ArrayLike

from dogbone_analysis import arguments
from dogbone_analysis.numerics.standard import Array

__all__ = ["by_ratio", "latest_staircase", "next_load", "rule_breaks", "usual_step"]

ROUNDING = 0.06  # of a step: loads are rounded, or converted from another unit


def usual_step(stress: ArrayLike) -> float:
    """The commonest move between neighbouring tests; 0 if the load never moves."""
    loads = np.asarray(stress, dtype=float)
    moves = np.sort(np.abs(np.diff(loads)))
    moves = moves[moves > 1e-6 * loads.max(initial=0)]
    if not moves.size:
        return 0.0
    ends = np.searchsorted(moves, moves * (1 + 2 * ROUNDING), "right")
    first = int((ends - np.arange(moves.size)).argmax())
    rough = float(moves[first : ends[first]].mean())
    steps = round(np.ptp(loads) / rough)  # the whole range shares out the rounding best
    return float(np.ptp(loads) / steps) if abs(np.ptp(loads) / rough - steps) < 2 * ROUNDING else rough


def by_ratio(stress: ArrayLike) -> bool:
    """Whether the steps are a constant ratio, and clearly no constant difference."""
    loads = np.asarray(stress, dtype=float)

    def misfit(values: Array) -> float:
        levels = (values - values.min()) / (usual_step(values) or 1)
        return float(np.abs(levels - levels.round()).max())

    if np.unique(loads).size < 3:
        return False
    by_logs = misfit(np.log(loads / loads.min()) + 1)
    return by_logs <= ROUNDING and misfit(loads) > max(2 * by_logs, 0.015)


def _misses(loads: Array, runout: ArrayLike, step: float) -> Array:
    return np.abs(np.diff(loads) - np.where(np.asarray(runout)[:-1], step, -step))


def rule_breaks(stress: ArrayLike, runout: ArrayLike) -> list[int]:
    """The positions, from 0, of the tests whose load is not what the one before called for."""
    loads = np.asarray(stress, dtype=float)
    step = usual_step(loads)
    return list((np.flatnonzero(_misses(loads, runout, step) > 2 * ROUNDING * step) + 1).tolist())


def latest_staircase(stress: ArrayLike, runout: ArrayLike) -> int:
    """How many of the last tests follow the rule, with the step between the last two."""
    loads = np.asarray(stress, dtype=float)
    if by_ratio(loads[-8:]):
        loads = np.log(loads)
    if loads.size < 2 or not (step := abs(loads[-1] - loads[-2])):
        return min(loads.size, 1)
    broken = np.flatnonzero(_misses(loads, runout, step) > 2 * ROUNDING * step)
    return int(loads.size - (broken[-1] + 1 if broken.size else 0))


def next_load(stress: ArrayLike, runout: ArrayLike, step: float | None = None) -> float | None:
    """The load of a staircase's next test: a step down after a failure, and up after a run-out.

    Parameters
    ----------
    stress, runout : array_like
        The loads and outcomes so far, in test order.
    step : float, optional
        Without it, at least the last four tests, with both outcomes, must show the step.

    Returns
    -------
    float or None
        None where the tests show no staircase.

    Examples
    --------
    >>> next_load([300, 290, 280, 290], [False, False, True, True])
    300.0
    """
    loads = arguments.numbers(stress, "stress", positive=True, code="bad_load")
    ran_out = arguments.flags(runout, "runout", loads.shape, "bad_runout")
    if step:
        step = arguments.number(step, "step", positive=True)
    if (
        step is None
        and (count := latest_staircase(loads, ran_out)) >= 4
        and 0 < ran_out[-count:].sum() < count
    ):
        step = usual_step(loads[-count:])
        if by_ratio(loads[-count:]):
            rise = usual_step(np.log(loads[-count:] / loads.min()) + 1)
            step = abs(loads[-1] * np.expm1(rise if ran_out[-1] else -rise))
    if not (step and loads.size):
        return None
    load = loads[-1] + (step if ran_out[-1] else -step)
    near = np.abs(loads - load) <= ROUNDING * step  # go back to a level as it was written
    return float(loads[near][-1]) if near.any() else float(f"{load:.10g}") if load > 0 else None
