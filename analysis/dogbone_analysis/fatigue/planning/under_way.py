"""A series under way: where to test next, and how many more tests a precision takes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dogbone_analysis import arguments
from dogbone_analysis.fatigue.data import FatigueData, count_levels
from dogbone_analysis.fatigue.planning.information import expected_information
from dogbone_analysis.fatigue.planning.search import MAX_SPECIMENS, Counts, Loss
from dogbone_analysis.fatigue.planning.terms import Forecast, Plan, PlanSetting
from dogbone_analysis.fatigue.support import MIN_FAILURES, MIN_LEVELS
from dogbone_analysis.messages import UnsupportedDataError
from dogbone_analysis.numerics.standard import Array

__all__ = ["SeriesUnderWay"]

_MOST_GROUPS = 300  # of load and stop; beyond it, neighbours share one integral


@dataclass(frozen=True, eq=False)
class SeriesUnderWay:
    """The tests that are done, in the setting in which the next ones are planned.

    Parameters
    ----------
    setting : PlanSetting
    done : FatigueData

    Examples
    --------
    >>> from dogbone_analysis.fatigue import RflModel, plan_setting
    >>> setting = plan_setting(RflModel(25.33, -2.304, 0.181, 6.265, 0.07))
    >>> done = FatigueData.checked([1000, 800, 680, 560], [6e4, 2.5e5, 1e6, 1e7], [0, 0, 0, 1])
    >>> SeriesUnderWay(setting, done).next_tests(3).loads
    (1080.0, 560.0, 540.0)
    """

    setting: PlanSetting
    done: FatigueData

    def __post_init__(self) -> None:
        arguments.instance(self.setting, "setting", PlanSetting)
        arguments.instance(self.done, "done", FatigueData)

    @cached_property
    def stops(self) -> Array:
        """Where each test was stopped, or would have been had it not failed."""
        cycles, runout = self.done.cycles, self.done.runout
        usual = np.median(cycles[runout]) if runout.any() else self.setting.runout_limit
        return np.where(runout, cycles, np.maximum(cycles, usual))

    @cached_property
    def information(self) -> Array:
        """Expected and not observed, which away from the maximum need not be positive."""
        logs = np.log([self.done.stress, self.stops])
        groups, group = np.unique(logs, axis=1, return_inverse=True)
        bins = 1024
        while groups.shape[1] > _MOST_GROUPS:
            widths = np.array([[np.ptp(logs[0]) + 1e-9], [30.0]]) / bins
            cells = np.round((logs - logs.min(axis=1, keepdims=True)) / widths)
            groups, group = np.unique(cells, axis=1, return_inverse=True)
            bins //= 2
        counts = np.bincount(group.ravel())
        loads, stops = (np.exp(np.bincount(group.ravel(), row) / counts) for row in logs)
        return np.tensordot(counts, expected_information(self.setting.model, loads, stops).information, 1)

    def forecast(self, plan: Plan | None = None) -> Forecast:
        """With the tests of `plan` added; without one, as the series stands."""
        return self.setting.forecast(plan or Plan((), ()), self.information)

    def next_tests(self, specimens: int = 5, criterion: str = "fatigue_limit") -> Plan:
        """The loads at which so many more specimens add the most."""
        specimens = arguments.count(specimens, "specimens", 0)
        if not 1 <= specimens <= MAX_SPECIMENS:
            raise UnsupportedDataError("bad_specimens", f"Plan from 1 to {MAX_SPECIMENS:,} further tests.")
        loss, loads = Loss(self.setting, criterion, self.information), self.setting.candidates
        broken = np.unique(self.done.stress[~self.done.runout])
        missing = MIN_LEVELS - count_levels(broken)
        fresh = (abs(loads[:, None] - broken[:MIN_LEVELS]) > self.setting.load_step / 2).all(axis=1)

        def cost(counts: Counts) -> Array:
            if missing <= 0:
                return loss(counts)
            # Until specimens have failed at three levels there is no fit, so those come first.
            likely = (1 - loss.failing) ** counts < 0.2
            return loss(counts) + 1e3 * np.maximum(missing - (likely & fresh).sum(axis=1), 0)

        one = np.eye(loads.size, dtype=np.int64)
        counts, batch = np.zeros(loads.size, np.int64), -(-specimens // 16)
        while left := specimens - int(counts.sum()):
            trials = counts + min(batch, left) * one
            counts = trials[cost(trials).argmin()]
        best = cost(counts[None])[0]
        while batch:
            used = np.flatnonzero(counts)
            moves = (one - one[used, None]) * np.minimum(counts[used], batch)[:, None, None]
            whole = (one - one[used, None]) * counts[used, None, None]
            trials = counts + np.concatenate([moves, whole]).reshape(-1, loads.size)
            costs = cost(trials)
            if costs.min() < best - 1e-5:
                counts, best = trials[costs.argmin()], costs.min()
            else:
                batch //= 2
        return Plan.of(loads, counts)

    def tests_needed(self, precision: float, target: str = "fatigue_limit") -> Plan | None:
        """The fewest further tests that bring `target` to `precision`. None if it takes more than the cap."""
        arguments.choice(target, "target", self.setting.gradients)
        arguments.number(precision, "precision", positive=True)
        broken = self.done.stress[~self.done.runout]

        def enough(plan: Plan) -> bool:
            forecast = self.forecast(plan)
            failures = broken.size + plan.specimens - forecast.runouts.sum()
            levels = count_levels(np.append(broken, plan.loads))
            fits = failures > MIN_FAILURES - 0.01 and levels >= MIN_LEVELS
            return fits and forecast.precision[target] <= precision

        plan, short = Plan((), ()), 0
        while not enough(plan):
            if (short := plan.specimens) == MAX_SPECIMENS:
                return None
            plan = self.next_tests(min(max(4 * short, 4), MAX_SPECIMENS), target)
        while plan.specimens - short > 1:
            trial = self.next_tests((short + plan.specimens) // 2, target)
            plan, short = (trial, short) if enough(trial) else (plan, trial.specimens)
        return plan
