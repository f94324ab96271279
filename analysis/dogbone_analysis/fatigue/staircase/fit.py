"""The mean and scatter of a staircase, by Dixon and Mood where the steps allow, and else by probit."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from dogbone_analysis.fatigue.data import FatigueData
from dogbone_analysis.fatigue.staircase.probit import Probit, fit_probit
from dogbone_analysis.fatigue.staircase.updown import ROUNDING, rule_breaks, usual_step
from dogbone_analysis.messages import Caution, UnsupportedDataError
from dogbone_analysis.numerics.standard import Array, Mask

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
class StaircaseFit:
    """`mean` and `sd` are Dixon and Mood's where the steps allow, else those of the probit fit."""

    mean: float
    sd: float
    mean_interval: Interval
    step: float
    dixon_mood: DixonMood | None
    probit: Probit
    breaks: list[int]  # positions, from 0, of the tests that break the up-and-down rule
    warnings: tuple[Caution, ...]

    @property
    def lower_bound(self) -> float | None:
        """The one to design to: the lowest that either method gives."""
        classical = self.dixon_mood.lower_bound if self.dixon_mood else None
        bounds = (classical, self.probit.lower_bound, self.probit.widened_bound)
        return min((bound for bound in bounds if bound), default=None)


def fit_staircase(
    stress: ArrayLike, runout: ArrayLike, reliability: float = 0.9, confidence: float = 0.95
) -> StaircaseFit:
    """`stress` is in test order. The lower bounds hold for a share `reliability`, with `confidence`."""
    data = FatigueData.checked(stress, np.ones(np.shape(stress)), runout)
    loads, ran_out = data.stress, data.runout
    _require_support(loads, ran_out, reliability, confidence)
    step, breaks = usual_step(loads), rule_breaks(loads, ran_out)
    levels = (loads - loads.min()) / step
    even = bool(np.abs(levels - levels.round()).max() <= ROUNDING)
    probit = fit_probit(loads, ran_out, reliability, confidence)
    # The formula counts one outcome only, trusting the rule to supply the other one step away.
    applies = even and len(breaks) <= len(loads) / 4 and not _strays(levels.round(), ran_out)
    classical = _dixon_mood(loads, ran_out, step, reliability, confidence) if applies else None
    warnings = tuple(_cautions(ran_out, even, breaks, step, classical, probit))
    if classical:
        return StaircaseFit(
            classical.mean, classical.sd, classical.mean_interval, step, classical, probit, breaks, warnings
        )
    if probit.mean is None or not probit.sd:
        why = "never overlap in load, so their scatter is unknown" if probit.mean else "do not part by load"
        message = (
            f"These tests are no even staircase, and their failures and run-outs {why}. "
            "Leave out any tests from before the staircase, test more near the limit, or use rfl."
        )
        raise UnsupportedDataError("no_staircase", message)
    return StaircaseFit(probit.mean, probit.sd, probit.mean_interval, step, None, probit, breaks, warnings)


def _require_support(loads: Array, ran_out: Mask, reliability: float, confidence: float) -> None:
    if not (0.5 <= reliability < 1 and 0.5 < confidence < 1):
        raise UnsupportedDataError("bad_setting", "Reliability and confidence lie between 0.5 and 1.")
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
                "By likelihood these tests are too few to set a lower bound, so any that is given "
                "overstates what they show. Test more before you design to it.",
            )
        )
    return [Caution(*each) for each in found]
