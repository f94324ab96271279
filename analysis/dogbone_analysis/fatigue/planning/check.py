"""Whether a plan gives the precision that was predicted for it: run it in simulation, and refit."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from scipy import special

from dogbone_analysis import arguments
from dogbone_analysis.fatigue.data import FatigueData
from dogbone_analysis.fatigue.models.rfl.likelihood import RflLikelihood
from dogbone_analysis.fatigue.models.rfl.model import RflModel
from dogbone_analysis.fatigue.planning.terms import Plan, PlanSetting, precision_of
from dogbone_analysis.fatigue.planning.under_way import SeriesUnderWay
from dogbone_analysis.fatigue.support import require_support
from dogbone_analysis.messages import UnsupportedDataError
from dogbone_analysis.notebook import Summarised, Summary, axes
from dogbone_analysis.numerics.newton import maximise
from dogbone_analysis.numerics.standard import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["MAX_REPEATS", "MAX_SIMULATED_TESTS", "MIN_REPEATS", "PlanCheck", "simulate_plan"]

MIN_REPEATS, MAX_REPEATS = 20, 2000
MAX_SIMULATED_TESTS = 200_000


@dataclass(frozen=True, eq=False)
class PlanCheck(Summarised):
    """The errors of the estimates from simulated series, beside the predicted precision."""

    target: str
    repeats: int
    errors: Array
    """ln(estimate / truth), for each series that could be fitted."""
    predicted: float

    @property
    def unfitted(self) -> int:
        return self.repeats - self.errors.size

    @property
    def precision(self) -> float:
        """What 95% of the fitted series achieved."""
        errors = np.minimum(abs(self.errors), 1e3)
        return precision_of(float(np.quantile(errors, 0.95))) if errors.size else math.inf

    @property
    def within(self) -> int:
        """The series that met the prediction. One that could not be fitted did not."""
        return int((abs(self.errors) < math.log1p(self.predicted)).sum())

    @property
    def holds(self) -> bool:
        """False where clearly fewer than 95% met the prediction, or those that did not were far out."""
        often = special.bdtr(self.within, self.repeats, 0.95) > 0.025
        return bool(often and math.log1p(self.precision) < 1.4 * math.log1p(self.predicted) < math.inf)

    def summary(self) -> Summary:
        """The predicted precision beside the simulated one."""
        figures = {"predicted": self.predicted, "simulated": self.precision, "holds": self.holds}
        return Summary(
            "Precision of a test plan", figures | {"series": self.repeats, "unfitted": self.unfitted}
        )

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The simulated errors, and the band that should hold 95% of them."""
        ax = axes(ax, xlabel="ln(estimate / truth)", ylabel="Simulated series")
        ax.hist(self.errors[np.isfinite(self.errors)], bins=20)
        if math.isfinite(half := math.log1p(self.predicted)):
            ax.axvspan(-half, half, color="0.9", zorder=0, label="Predicted, 95%")
            ax.legend()
        return ax


def simulate_plan(
    setting: PlanSetting | SeriesUnderWay,
    plan: Plan,
    target: str = "fatigue_limit",
    repeats: int = 200,
    seed: int = 0,
    progress: Callable[[float], None] | None = None,
) -> PlanCheck:
    """Run a plan in simulation, refit each series, and compare the errors with the prediction.

    Parameters
    ----------
    setting : PlanSetting or SeriesUnderWay
        For a series under way, the tests that are done are simulated afresh along with the plan's.
    plan : Plan
    target : {"fatigue_limit", "life"}
    repeats : int
        Simulated series, from 20 to 2,000.
    seed : int
    progress : callable, optional
        Called with the share that is done.

    Returns
    -------
    PlanCheck

    Examples
    --------
    >>> from dogbone_analysis.fatigue import RflModel, plan_setting
    >>> setting = plan_setting(RflModel(25.33, -2.304, 0.181, 6.265, 0.07))
    >>> check = simulate_plan(setting, Plan.of([560, 680, 1060], [20, 10, 10]), repeats=20)
    >>> round(check.predicted, 2), check.holds
    (0.14, True)
    """
    arguments.instance(setting, "setting", PlanSetting, SeriesUnderWay)
    arguments.instance(plan, "plan", Plan)
    arguments.choice(target, "target", ("fatigue_limit", "life"))
    repeats, seed = arguments.count(repeats, "repeats", 0), arguments.count(seed, "seed", 0)
    predicted = setting.forecast(plan).precision[target]
    loads, stops = np.empty(0), np.empty(0)
    if isinstance(setting, SeriesUnderWay):
        loads, stops, setting = setting.done.stress, setting.stops, setting.setting
    size = loads.size + plan.specimens
    if not MIN_REPEATS <= repeats <= MAX_REPEATS or repeats * size > MAX_SIMULATED_TESTS:
        raise UnsupportedDataError(
            "bad_repeats",
            f"A check takes from {MIN_REPEATS} to {MAX_REPEATS:,} simulated series, with at most "
            f"{MAX_SIMULATED_TESTS:,} tests in all, not {repeats:,} of {size:,} tests. Change their number.",
        )
    loads = np.append(loads, np.repeat(plan.loads, plan.counts))
    stops = np.append(stops, np.full(sum(plan.counts), setting.runout_limit))
    generator, truth, refits = np.random.default_rng(seed), setting.model, []
    for done in range(repeats):
        if progress:
            progress(done / repeats)
        data = FatigueData(loads, *truth.simulate(loads, stops, generator))
        if refit := _refit(truth, _with_staircase(data, setting, plan, generator)):
            refits.append(refit)
    with np.errstate(all="ignore"):  # a refit may expect no failure at the service load
        errors = np.log([setting.value(target, refit) for refit in refits]) - math.log(setting.value(target))
    return PlanCheck(target, repeats, errors, predicted)


def _with_staircase(
    data: FatigueData, setting: PlanSetting, plan: Plan, generator: np.random.Generator
) -> FatigueData:
    if not (stairs := plan.staircase):
        return data
    level, stress, cycles, runout = stairs.start, data.stress, data.cycles, data.runout
    for _ in range(stairs.specimens):
        load = stairs.loads[level]
        life, ran_out = setting.model.simulate(load, setting.runout_limit, generator)
        stress, cycles, runout = np.append(stress, load), np.append(cycles, life), np.append(runout, ran_out)
        level = min(level + 1, len(stairs.loads) - 1) if ran_out else max(level - 1, 0)
    return FatigueData(stress, cycles, runout)


def _refit(truth: RflModel, data: FatigueData) -> RflModel | None:
    """One climb from the truth. None where a real series like this would get no fit."""
    try:
        require_support(data)
    except UnsupportedDataError:
        return None
    likelihood = RflLikelihood(data, truth.life, truth.limit)
    summit = maximise(likelihood, likelihood.point(truth), likelihood.lower, likelihood.upper)
    return (
        likelihood.model(summit.point)
        if summit.converged and not likelihood.runs_away(summit.point)
        else None
    )
