"""What a test plan is made for, what a plan is, and what can be expected of one."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from dogbone_analysis import arguments
from dogbone_analysis.fatigue.data import positive_numbers
from dogbone_analysis.fatigue.models.rfl.model import RflModel
from dogbone_analysis.fatigue.planning.information import (
    Expectation,
    expected_information,
    life_gradient,
    limit_gradient,
)
from dogbone_analysis.messages import UnsupportedDataError
from dogbone_analysis.notebook import Summarised, Summary, axes
from dogbone_analysis.numerics.standard import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["CRITERIA", "Forecast", "Plan", "PlanSetting", "Staircase", "plan_setting", "precision_of"]

CRITERIA = ("fatigue_limit", "life", "d_optimal")
_Z95 = 1.959964
_WIDEST = math.log(1e3)  # an estimate that is open by more than this factor is no estimate


class Staircase(NamedTuple):
    """Specimens tested up and down on rising `loads`, beginning at `loads[start]`."""

    loads: tuple[float, ...]
    start: int
    specimens: int

    def expected_counts(self, failing: Array) -> Array:
        size = len(self.loads)
        here, total, index = np.eye(size)[self.start], np.zeros(size), np.arange(size)
        for _ in range(self.specimens):
            total += here
            down = np.bincount(np.maximum(index - 1, 0), here * failing, size)
            here = down + np.bincount(np.minimum(index + 1, size - 1), here * (1 - failing), size)
        return total


@dataclass(frozen=True)
class Plan(Summarised):
    """Whole specimens at each load, highest load first, and perhaps a staircase after them.

    Examples
    --------
    >>> Plan.of([550, 900, 550], [4, 3, 2])
    Plan(loads=(900.0, 550.0), counts=(3, 6), staircase=None)
    """

    loads: tuple[float, ...]
    counts: tuple[int, ...]
    staircase: Staircase | None = None

    @classmethod
    def of(cls, loads: ArrayLike, counts: ArrayLike, staircase: Staircase | None = None) -> "Plan":
        """A plan from loads in any order. Equal loads are joined."""
        levels, level = np.unique(positive_numbers(loads, "load"), return_inverse=True)
        specimens = [arguments.count(each, "counts", least=0) for each in np.ravel(counts)]
        if len(specimens) != level.size:
            raise UnsupportedDataError("unequal_lengths", "Give one count of specimens for each load.")
        totals = np.bincount(level, specimens, levels.size).astype(int)
        used = np.flatnonzero(totals)[::-1]
        return cls(tuple(levels[used].tolist()), tuple(totals[used].tolist()), staircase)

    @property
    def specimens(self) -> int:
        return sum(self.counts) + (self.staircase.specimens if self.staircase else 0)

    @property
    def all_loads(self) -> tuple[float, ...]:
        return self.loads + (self.staircase.loads if self.staircase else ())

    def summary(self) -> Summary:
        """The specimens at each load."""
        figures: dict[str, float] = {"specimens": self.specimens}
        if stairs := self.staircase:
            figures |= {
                "of them in a staircase": stairs.specimens,
                "which starts at": stairs.loads[stairs.start],
            }
        return Summary("Test plan", figures, {"load": self.loads, "specimens": self.counts})

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The specimens at each load, as bars."""
        ax = axes(ax, xlabel="Specimens", ylabel="Load")
        ax.hlines(self.loads, 0, self.counts, linewidth=6, label="At one load")
        if stairs := self.staircase:
            ax.hlines(stairs.loads[stairs.start], 0, stairs.specimens, "k", "--", label="Staircase from here")
        ax.legend()
        return ax


@dataclass(frozen=True, eq=False)
class Forecast:
    """What a plan is expected to cost and give. The arrays follow `plan.all_loads`."""

    runouts: Array
    cycles: Array
    precision: dict[str, float]
    """For "fatigue_limit" and "life": the estimate is within a factor 1 + this, with 95% probability."""
    log_determinant: float

    def hours(self, frequency: float) -> Array:
        return self.cycles / frequency / 3600


def precision_of(log_error: float) -> float:
    return math.expm1(log_error) if log_error < _WIDEST else math.inf


@dataclass(frozen=True, eq=False)
class PlanSetting:
    """The material as it is believed to be, what the lab can do, and what it wants.

    Make one with `plan_setting`, which explains the attributes. `forecast(plan)` gives a plan's expected
    run-outs, cycles and precision.
    """

    model: RflModel
    min_load: float
    max_load: float
    load_step: float
    runout_limit: float
    quantile: float
    service_load: float
    _known: dict[float, tuple[Array, float, float]] = field(default_factory=dict, init=False, repr=False)

    def if_truth_is(self, model: RflModel) -> "PlanSetting":
        return replace(self, model=model)

    def rounded(self, loads: ArrayLike) -> Array:
        """The nearest loads that the lab would set."""
        steps = np.round(np.round(np.asarray(loads) / self.load_step, 6))
        return np.clip([_tidy(step * self.load_step) for step in steps], self.min_load, self.max_load)

    @cached_property
    def candidates(self) -> Array:
        """The loads to choose from: close together where specimens begin to run out."""
        shares = np.concatenate([np.linspace(0, 1, 25), np.geomspace(0.005, 1, 24)])
        near_limit = self.model.strength_quantile(np.linspace(0.05, 0.95, 10), self.runout_limit)
        loads = np.concatenate([self.min_load + shares * (self.max_load - self.min_load), near_limit])
        inner, room = self.rounded(loads), 0.499 * self.load_step
        inner = inner[(inner > self.min_load + room) & (inner < self.max_load - room)]
        return np.unique([self.min_load, *inner, self.max_load])

    @cached_property
    def gradients(self) -> dict[str, Array]:
        return {
            "fatigue_limit": limit_gradient(self.model, self.quantile),
            "life": life_gradient(self.model, self.quantile, self.service_load),
        }

    def value(self, target: str, model: RflModel | None = None) -> float:
        """The quantile of "fatigue_limit" or of "life" that a plan is meant to pin down."""
        model = model or self.model
        if target == "life":
            return float(model.life_quantile(self.quantile, self.service_load))
        return float(model.limit_quantile(self.quantile))

    def expect(self, loads: ArrayLike) -> Expectation:
        wanted = np.asarray(loads, float).tolist()
        if new := sorted(set(wanted) - self._known.keys()):
            found = expected_information(self.model, new, self.runout_limit)
            self._known.update(zip(new, zip(*found, strict=True), strict=True))
        information, failing, cycles = (np.array([self._known[load][i] for load in wanted]) for i in range(3))
        return Expectation(information.reshape(-1, 5, 5), failing, cycles)

    def forecast(self, plan: Plan, known: Array | None = None) -> Forecast:
        """`known` is the information of the tests that are already done."""
        each, counts = self.expect(plan.all_loads), np.array(plan.counts, float)
        if plan.staircase:
            counts = np.append(counts, plan.staircase.expected_counts(each.failing[counts.size :]))
        information = np.tensordot(counts, each.information, 1) + (0 if known is None else known)
        precision, log_determinant = dict.fromkeys(self.gradients, math.inf), -math.inf
        scale = np.sqrt(information.diagonal())
        if scale.min() > 0:
            sizes, axes = np.linalg.eigh(information / scale / scale[:, None])
            if sizes[0] > 1e-14:
                log_determinant = float(np.log(sizes).sum() + 2 * np.log(scale).sum())
                for name, gradient in self.gradients.items():
                    variance = ((gradient / scale) @ axes) ** 2 @ (1 / sizes)
                    precision[name] = precision_of(_Z95 * math.sqrt(variance))
        return Forecast(counts * (1 - each.failing), counts * each.cycles, precision, log_determinant)


def plan_setting(
    model: RflModel,
    runout_limit: float = 1e7,
    min_load: float | None = None,
    max_load: float | None = None,
    load_step: float | None = None,
    quantile: float = 0.05,
    service_load: float | None = None,
) -> PlanSetting:
    """Check a setting for test plans, and fill in what is not given.

    Parameters
    ----------
    model : RflModel
        The planning values.
    runout_limit : float
        The cycles at which a test is stopped.
    min_load, max_load : float, optional
        By default from the load that breaks 5% of the specimens by the run-out limit to the one that
        breaks half in 1/200 of it.
    load_step : float, optional
        Loads are multiples of it.
    quantile : float
        Of the fatigue limit, or of life, that the plan is to pin down.
    service_load : float, optional
        At which life matters. By default, where that quantile is a tenth of the run-out limit.

    Returns
    -------
    PlanSetting

    Examples
    --------
    >>> setting = plan_setting(RflModel(25.33, -2.304, 0.181, 6.265, 0.07), runout_limit=1e7)
    >>> setting.min_load, setting.max_load, setting.load_step
    (520.0, 1080.0, 20.0)
    """
    arguments.instance(model, "model", RflModel)
    quantile = arguments.share(quantile, "quantile")
    positive_numbers(runout_limit, "run-out limit")
    positive_numbers([x for x in (min_load, max_load, load_step, service_load) if x is not None], "load")
    with np.errstate(all="ignore"):
        strengths = model.strength_quantile(
            [0.05, 0.16, 0.5, 0.84, 0.5, quantile], runout_limit / np.array([1, 1, 1, 1, 200, 10])
        )
    if not ((strengths > 1e-30) & (strengths < 1e30)).all():
        raise UnsupportedDataError(
            "bad_planning_values",
            "These planning values give no sensible fatigue strength. They are for natural logs and for "
            "life in cycles: mu_gamma is the log of the fatigue limit, not the limit itself.",
        )
    lowest, weak, median, strong, short, service = strengths.tolist()
    high = max_load or max(min(short, 3 * median), 1.2 * strong, 1.2 * (min_load or 0))
    low = min_load or lowest
    if high <= low and min_load:
        raise UnsupportedDataError("bad_load_range", "The highest load must be above the lowest load.")
    if high <= median:
        raise UnsupportedDataError(
            "loads_too_low",
            f"Most specimens would run out even at the highest load, {high:.4g}: half fail at {median:.4g}. "
            "Allow higher loads or more cycles, and check that the planning values are in the same unit.",
        )
    span = high - low
    step = load_step or _round_step(max(min(span / 20, (strong - weak) / 3), span / 500))
    low = min_load or _tidy(max(round(low / step), 1) * step)
    high = max_load or _tidy(round(high / step) * step)
    if high - low < 3.999 * step:
        raise UnsupportedDataError(
            "step_too_large", "The load range holds fewer than five loads. Widen it, or use a smaller step."
        )
    service = service_load or _tidy(math.ceil(service / step - 1e-9) * step)
    if not math.isfinite(model.life_quantile(quantile, service)):
        raise UnsupportedDataError(
            "no_failure_expected",
            f"No failure is expected at the service load {service:.4g}: fewer than {100 * quantile:g}% of "
            "the specimens ever fail there. Plan for the fatigue limit, and leave the service load empty.",
        )
    return PlanSetting(model, low, high, step, runout_limit, quantile, service)


def _round_step(rough: float) -> float:
    decade = 10.0 ** math.floor(math.log10(rough) + 1e-9)
    return _tidy(decade * max(size for size in (1, 2, 5) if size * decade <= rough * (1 + 1e-8)))


def _tidy(load: float) -> float:
    return float(f"{load:.12g}")
