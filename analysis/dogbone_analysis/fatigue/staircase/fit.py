"""The mean and scatter of a staircase, by Dixon and Mood where the steps allow, and else by probit."""

import math
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from dogbone_analysis import arguments
from dogbone_analysis.fatigue.data import FatigueData
from dogbone_analysis.fatigue.staircase.bound import lower_bound
from dogbone_analysis.fatigue.staircase.probit import Probit, fit_probit
from dogbone_analysis.fatigue.staircase.updown import ROUNDING, by_ratio, rule_breaks, usual_step
from dogbone_analysis.messages import Caution, UnsupportedDataError
from dogbone_analysis.notebook import Summarised, Summary, axes
from dogbone_analysis.numerics.standard import Array, Mask

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["DixonMood", "StaircaseFit", "fit_staircase"]

Interval = tuple[float | None, float | None]


@dataclass(frozen=True)
class DixonMood:
    mean: float
    sd: float
    mean_interval: Interval
    lower_bound: float | None  # mean − k·sd, as in ISO 12107
    counted: str  # "failures" or "run-outs", whichever are rarer
    lowest: float
    n: int
    a: int
    b: int
    d: float


@dataclass(frozen=True)
class StaircaseFit(Summarised):
    """The fatigue strength that a staircase shows, as `fit_staircase` returns it.

    Attributes
    ----------
    mean, sd : float
        Dixon and Mood's where the steps allow, else those of the probit fit.
    mean_interval : tuple
        Two-sided. An end that the tests do not set is None.
    step : float
        The usual move between two tests.
    dixon_mood, probit
        Each method's own figures. `dixon_mood` is None where it does not apply.
    breaks : list of int
        Positions, from 0, of the tests that break the up-and-down rule.
    warnings : tuple of Caution
    lower_bound : float or None
        The one to design to. Each method's own bound holds less often than it says.
    ratio : float or None
        Of neighbouring levels, where that is constant. The strength is then taken as lognormal, `mean`
        is its median, and `sd` and `step` are those at that load.
    """

    mean: float
    sd: float
    mean_interval: Interval
    step: float
    dixon_mood: DixonMood | None
    probit: Probit
    breaks: list[int]
    warnings: tuple[Caution, ...]
    tests: FatigueData | None = field(default=None, repr=False, compare=False)
    lower_bound: float | None = None
    ratio: float | None = None

    def summary(self) -> Summary:
        """The estimates, and each method's beside them."""
        methods = {"Dixon–Mood": self.dixon_mood, "probit": self.probit}
        found = {name: fit for name, fit in methods.items() if fit}
        figures = {"mean": self.mean, "interval of the mean": self.mean_interval, "sd": self.sd}
        table: dict[str, Any] = {
            "method": list(found),
            "mean": [fit.mean for fit in found.values()],
            "sd": [fit.sd for fit in found.values()],
        }
        return Summary(
            "Staircase", figures | {"lower bound": self.lower_bound, "step": self.step}, table, self.warnings
        )

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The tests in order, with the mean and the lower bound."""
        ax = axes(ax, xlabel="Test", ylabel="Load")
        if tests := self.tests:
            order = np.arange(1, tests.size + 1)
            ax.plot(order, tests.stress, color="0.8")
            ax.plot(order[~tests.runout], tests.stress[~tests.runout], "x", label="Failure")
            ax.plot(order[tests.runout], tests.stress[tests.runout], "o", fillstyle="none", label="Run-out")
        ax.axhline(self.mean, color="k", label="Mean")
        if self.lower_bound:
            ax.axhline(self.lower_bound, color="k", linestyle="--", label="Lower bound")
        ax.legend()
        return ax


def fit_staircase(
    stress: ArrayLike, runout: ArrayLike, reliability: float = 0.9, confidence: float = 0.95
) -> StaircaseFit:
    """Estimate the fatigue strength at the run-out limit from an up-and-down test.

    Dixon and Mood count the rarer outcome, n_i times at i steps d above its lowest load S0. With
    N = Σn_i, A = Σi·n_i, B = Σi²·n_i and D = (NB − A²)/N², the mean is S0 + d(A/N ± ½), and the standard
    deviation 1.62·d·(D + 0.029). Steps of a constant ratio are counted on ln S,
    and uneven steps get a probit fit by maximum likelihood.

    Parameters
    ----------
    stress : array_like
        The loads, in test order.
    runout : array_like of bool
        True where the specimen survived.
    reliability, confidence : float
        The lower bound holds for this share of specimens, with this confidence.

    Returns
    -------
    StaircaseFit

    Raises
    ------
    UnsupportedDataError
        With fewer than four tests, one load or one outcome.

    References
    ----------
    Dixon and Mood (1948), Journal of the American Statistical Association 43, 109–126.

    Examples
    --------
    >>> stress = [300, 290, 280, 290, 300, 290, 300, 310, 300, 290, 280, 290]
    >>> runout = [0, 0, 1, 1, 0, 1, 1, 0, 0, 0, 1, 1]
    >>> fit = fit_staircase(stress, runout)
    >>> round(fit.mean, 1), round(fit.sd, 1)
    (293.3, 8.1)
    """
    reliability = arguments.share(reliability, "reliability", least=0.5)
    confidence = arguments.share(confidence, "confidence", above=0.5)
    data = FatigueData.checked(stress, np.ones(np.shape(stress)), runout)
    loads, ran_out = data.stress, data.runout
    _require_support(loads, ran_out)
    if not by_ratio(loads):
        fit = _fit(loads, ran_out, reliability, confidence)
        return replace(fit, tests=data, lower_bound=fit.lower_bound if (fit.lower_bound or 0) > 0 else None)
    # Far from zero, since the methods below take a load under it for no bound.
    origin = 1e-9 * float(loads.min())
    return replace(
        _from_logs(_fit(np.log(loads / origin), ran_out, reliability, confidence), origin), tests=data
    )


def _from_logs(fit: StaircaseFit, origin: float) -> StaircaseFit:
    def load(log: Any) -> Any:
        return tuple(map(load, log)) if isinstance(log, tuple) else log and origin * math.exp(log)

    median = load(fit.mean)

    def spread(log: Any) -> Any:
        return tuple(map(spread, log)) if isinstance(log, tuple) else log and median * log

    def converted(part: Any) -> Any:
        loads = ("mean", "mean_interval", "lower_bound", "widened_bound", "lowest")
        changes = {name: load(getattr(part, name)) for name in loads if hasattr(part, name)}
        changes |= {n: spread(getattr(part, n)) for n in ("sd", "sd_interval", "step") if hasattr(part, n)}
        return part and replace(part, **changes)

    parts = {"dixon_mood": converted(fit.dixon_mood), "probit": converted(fit.probit)}
    return replace(converted(fit), **parts, ratio=math.exp(fit.step))


def _fit(loads: Array, ran_out: Mask, reliability: float, confidence: float) -> StaircaseFit:
    step, breaks = usual_step(loads), rule_breaks(loads, ran_out)
    levels = (loads - loads.min()) / step
    even = bool(np.abs(levels - levels.round()).max() <= ROUNDING)
    probit = fit_probit(loads, ran_out, reliability, confidence)
    # The formula counts one outcome only, trusting the rule to supply the other one step away.
    applies = even and len(breaks) <= len(loads) / 4 and not _strays(levels.round(), ran_out)
    classical = _dixon_mood(loads, ran_out, step, reliability, confidence) if applies else None
    warnings = tuple(_cautions(ran_out, even, breaks, step, classical, probit))
    bound = lower_bound(loads, ran_out, step, reliability, confidence)
    others = step, classical, probit, breaks, warnings, None, bound
    if classical:
        return StaircaseFit(classical.mean, classical.sd, classical.mean_interval, *others)
    if probit.mean is None or not probit.sd:
        why = "never overlap in load, so their scatter is unknown" if probit.mean else "do not part by load"
        message = (
            f"These tests are no even staircase, and their failures and run-outs {why}. "
            "Leave out any tests from before the staircase, test more near the limit, or use rfl."
        )
        raise UnsupportedDataError("no_staircase", message)
    return StaircaseFit(probit.mean, probit.sd, probit.mean_interval, *others)


def _require_support(loads: Array, ran_out: Mask) -> None:
    if len(loads) < 4:
        raise UnsupportedDataError(
            "too_few_tests", f"A staircase needs at least 4 tests, and there are {len(loads)}."
        )
    if ran_out.all():
        raise UnsupportedDataError(
            "all_runouts", "Every test ran out. Keep raising the load until a specimen fails."
        )
    if not ran_out.any():
        raise UnsupportedDataError(
            "no_runouts", "No test ran out. Keep lowering the load, or use sn-curve for the lives."
        )
    if np.ptp(loads) <= 1e-6 * loads.max():
        raise UnsupportedDataError(
            "one_level", "All tests are at one load. Step down after a failure, and up after a run-out."
        )


def _counts_runouts(ran_out: Mask) -> bool:
    return bool(2 * ran_out.sum() < len(ran_out))


def _strays(levels: Array, ran_out: Mask) -> bool:
    """Whether a counted test lies where no staircase could have led, such as a failure on the slope."""
    if _counts_runouts(ran_out):
        return bool(levels[ran_out].min() < levels[~ran_out].min() - 1)
    return bool(levels[~ran_out].max() > levels[ran_out].max() + 1)


def _dixon_mood(loads: Array, ran_out: Mask, step: float, reliability: float, confidence: float) -> DixonMood:
    by_runouts = _counts_runouts(ran_out)
    events = loads[ran_out == by_runouts]
    lowest = float(events.min())
    levels = ((events - lowest) / step).round()
    n, a, b = len(events), int(levels.sum()), int(levels @ levels)
    d = (n * b - a * a) / n**2
    mean = lowest + step * (a / n + (0.5 if by_runouts else -0.5))
    sd = 1.62 * step * (d + 0.029) if d >= 0.3 else 0.53 * step
    interval: Interval = (None, None)
    bound = None
    if n > 1:
        # Dixon and Mood's factor G, worked out from the tested loads instead of read off a chart.
        z = (loads - mean) / sd
        information = np.exp(-z * z - special.log_ndtr(z) - special.log_ndtr(-z)).sum() / (2 * math.pi)
        half = float(special.stdtrit(n - 1, (1 + confidence) / 2)) * sd / math.sqrt(information)
        interval = (mean - half, mean + half)
        factor = special.nctdtrit(n - 1, special.ndtri(reliability) * math.sqrt(n), confidence) / math.sqrt(n)
        bound = float(mean - factor * sd) if mean > factor * sd else None
    return DixonMood(mean, sd, interval, bound, "run-outs" if by_runouts else "failures", lowest, n, a, b, d)


def _cautions(
    ran_out: Mask, even: bool, breaks: list[int], step: float, classical: DixonMood | None, probit: Probit
) -> list[Caution]:
    found = []
    if not even:
        found.append(
            (
                "uneven_steps",
                "The steps are uneven, so Dixon–Mood does not apply, and the probit fit is used.",
            )
        )
    if breaks:
        listed = ", ".join(str(position + 1) for position in breaks[:10]) + (" …" if len(breaks) > 10 else "")
        remedy = (
            "Check the order and the outcomes."
            if classical
            else "The probit fit is used, which does not need it."
        )
        found.append(
            ("rule_broken", f"The up-and-down rule is broken at position {listed} of the sequence. {remedy}")
        )
    if len(ran_out) < 15:
        found.append(("few_tests", "With fewer than 15 tests the mean is rough. Continue the staircase."))
    elif len(ran_out) < 28:
        found.append(
            (
                "rough_scatter",
                "With fewer than 28 tests the standard deviation, and any bound from it, is rough.",
            )
        )
    if classical and classical.d < 0.3:
        found.append(
            (
                "scatter_unresolved",
                f"D is {classical.d:.2f}, below 0.3, so the standard deviation is only taken as 0.53 "
                "steps. Use a smaller step.",
            )
        )
    elif classical and not 0.5 <= step / classical.sd <= 2:
        found.append(
            (
                "step_size",
                f"The step is {step / classical.sd:.2g} standard deviations, where Dixon–Mood needs "
                "0.5 to 2. Compare the probit fit.",
            )
        )
    if probit.widened_bound is None:
        found.append(
            (
                "no_likelihood_bound",
                "These tests alone are too few to bound the scatter, so the lower bound leans on the step "
                "having been chosen near one standard deviation. Test more before you design to it.",
            )
        )
    return [Caution(*each) for each in found]
