"""The intervals and design curves of the `rfl` kind."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from dogbone.analyses.kind import Work
from dogbone.analyses.kinds.rfl.parameters import RflParameters
from dogbone.analyses.kinds.rfl.result import (
    BootstrapCount,
    DesignCurve,
    DesignStrength,
    LifeInterval,
    Profile,
    RflIntervals,
    RflResult,
    StrengthInterval,
)
from dogbone.text import gettext as _
from dogbone_analysis import UnsupportedDataError
from dogbone_analysis.fatigue import RflFit
from dogbone_analysis.fatigue.inference.bootstrap import RflBootstrap, bootstrap_rfl
from dogbone_analysis.fatigue.inference.design import design_curve
from dogbone_analysis.fatigue.inference.intervals import (
    Interval,
    interval_cautions,
    life_interval,
    limit_interval,
    parameter_interval,
    strength_interval,
)

__all__ = ["add_uncertainty"]

LIFE_SHARE = 0.05
_PROFILE_POINTS = 3
_CURVE_STEPS = 7
_CHECKED_LEVEL = 0.95  # the highest reliability and confidence whose coverage is measured


def add_uncertainty(
    result: RflResult, work: Work, fit: RflFit, parameters: RflParameters, loads: np.ndarray
) -> None:
    """A part that cannot be traced is None, with a warning: the fit stands without it."""
    bootstrap = _bootstrap(work, fit, parameters)
    work.pass_on(interval_cautions(fit, bootstrap))
    shortest, longest = fit.data.cycles[~fit.data.runout].min(), fit.data.cycles.max()
    lives = sorted(set(parameters.lives)) or _round_lives(shortest, longest)
    design_life = max((life for life in lives if shortest <= life <= longest), default=None)
    if lives[0] < shortest or lives[-1] > longest:
        message = _(
            "Some lives in the table lie outside the tested range. Test there before relying on them."
        )
        work.warn("extrapolation", message)
    if not parameters.loads:
        loads = loads[sorted({0, len(loads) // 2, len(loads) - 1})]
    result.intervals = _intervals(work, fit, parameters, bootstrap, loads, parameters.lives or lives[-1:])
    if result.fatigue_limit and (median := result.intervals.limit_median):
        result.fatigue_limit.interval = (median.low, median.high)
    cycles, levels, curves = _curve_lives(lives, shortest, longest), parameters.levels(), []
    if not bootstrap and any(max(level) > _CHECKED_LEVEL for level in levels):
        message = _(
            "The confidence of design curves has been checked by simulation up to R95C95. "
            "Confirm a higher level with bootstrap intervals before sizing a part on it."
        )
        work.warn("design_confidence", message)
    for i, (reliability, confidence) in enumerate(levels):
        report = work.stage(
            0.6 + 0.4 * i / len(levels), 0.6 + 0.4 * (i + 1) / len(levels), _("Design curves")
        )
        job = partial(
            design_curve, fit, reliability, confidence, cycles, bootstrap=bootstrap, progress=report
        )
        curves.append(_attempt(work, job))
    first = curves[0] if curves else None
    result.design_lives = lives
    result.design_curves = [DesignCurve.of(curve, level=curve.name) for curve in curves if curve]
    result.design_strength = None
    if first and design_life:
        at = cycles.index(design_life)
        result.design_strength = DesignStrength(
            level=first.name,
            cycles=design_life,
            stress=first.stress[at],
            outside_loads=first.outside_loads[at],
        )


def _intervals(
    work: Work,
    fit: RflFit,
    parameters: RflParameters,
    bootstrap: RflBootstrap | None,
    loads: np.ndarray,
    lives: list[float],
) -> RflIntervals:
    def interval(function: Callable[..., Interval], *arguments: Any, **options: Any) -> Profile | None:
        found = _attempt(work, partial(function, fit, *arguments, parameters.confidence, **options))
        return Profile.of(found) if found else None

    work.progress(0.3, _("Tracing the intervals"))
    median = interval(limit_interval, 0.5, points=_PROFILE_POINTS + 2, bootstrap=bootstrap)
    q05 = interval(limit_interval, 0.05, bootstrap=bootstrap)
    work.progress(0.4, _("Tracing the intervals"))
    profiles = {name: interval(parameter_interval, name, points=_PROFILE_POINTS) for name in fit.parameters}
    report, at_loads = work.stage(0.5, 0.6, _("Tracing the intervals")), []
    for done, load in enumerate(loads):
        report(done / len(loads))
        found = interval(life_interval, LIFE_SHARE, load)
        at_loads.append(LifeInterval(stress=load, probability=LIFE_SHARE, interval=found))
    return RflIntervals(
        method="bootstrap" if bootstrap else "likelihood",
        confidence=parameters.confidence,
        bootstrap=BootstrapCount.of(bootstrap, samples=len(bootstrap.refits)) if bootstrap else None,
        limit_median=median,
        limit_q05=q05,
        parameters=profiles,
        lives=at_loads,
        strengths=[
            StrengthInterval(cycles=life, probability=0.5, interval=interval(strength_interval, 0.5, life))
            for life in lives
        ],
    )


def _bootstrap(work: Work, fit: RflFit, parameters: RflParameters) -> RflBootstrap | None:
    if parameters.intervals != "bootstrap":
        return None
    report = work.stage(0.15, 0.3, _("Refitting simulated series"))
    try:
        return bootstrap_rfl(fit, parameters.bootstrap_samples, parameters.seed, report)
    except UnsupportedDataError as error:
        message = _("Likelihood-ratio intervals are given in place of the bootstrap. {cause}")
        work.warn("no_bootstrap", message.format(cause=error.message))
        return None


def _attempt(work: Work, job: Callable[[], Any]) -> Any:
    try:
        return job()
    except (UnsupportedDataError, ArithmeticError, np.linalg.LinAlgError) as error:
        message = _("The fit stands, but an interval or a design curve is left out. {cause}")
        work.warn("interval_failed", message.format(cause=error))
        return None


def _round_lives(shortest: float, longest: float) -> list[float]:
    """Round lives in the tested range, so that a design value keeps its meaning as tests come in."""
    decades = [
        10.0**power for power in range(math.floor(math.log10(shortest)), math.ceil(math.log10(longest)) + 1)
    ]
    for lives in ([*decades, 2e6], [step * decade for decade in decades for step in (1, 2, 5)]):
        inside = sorted(life for life in lives if shortest <= life <= longest)
        if len(inside) >= 3:
            break
    return inside or [float(longest)]


def _curve_lives(lives: list[float], shortest: float, longest: float) -> list[float]:
    """The tabulated lives, and enough others to draw a curve that runs a little past the tests."""
    grid = np.geomspace(shortest, longest, _CURVE_STEPS)
    near = 0.5 * math.log(grid[1] / grid[0])
    others = [life for life in grid[1:-1].tolist() if np.abs(np.log(np.divide(lives, life))).min() > near]
    return sorted({*lives, *others, float(shortest), float(longest), 3 * float(longest)})
