"""The intervals and design curves of the `rfl` kind."""

from functools import partial

import numpy as np

from dogbone.analyses.design_curves import CHECKED_LEVEL, add_design, table_lives
from dogbone.analyses.kind import Work
from dogbone.analyses.kinds.rfl.parameters import RflParameters
from dogbone.analyses.kinds.rfl.result import (
    BootstrapCount,
    LifeInterval,
    RflIntervals,
    RflResult,
)
from dogbone.analyses.result_parts.fatigue import Profile, StrengthInterval
from dogbone.text import gettext as _
from dogbone_analysis import UnsupportedDataError
from dogbone_analysis.fatigue import RflFit
from dogbone_analysis.fatigue.inference.bootstrap import RflBootstrap, bootstrap_rfl
from dogbone_analysis.fatigue.inference.design import design_curves
from dogbone_analysis.fatigue.inference.intervals import (
    interval_cautions,
    life_intervals,
    trace,
    wanted_limit,
    wanted_parameter,
    wanted_strength,
)

__all__ = ["add_uncertainty"]

LIFE_SHARE = 0.05
_PROFILE_POINTS = 2


def add_uncertainty(
    result: RflResult, work: Work, fit: RflFit, parameters: RflParameters, loads: np.ndarray
) -> None:
    """A part that cannot be traced is None, with a warning: the fit stands without it."""
    bootstrap = _bootstrap(work, fit, parameters)
    work.pass_on(interval_cautions(fit, bootstrap))
    if not parameters.loads:
        loads = loads[sorted({0, len(loads) // 2, len(loads) - 1})]
    tested = [life for life in table_lives(fit, parameters) if life <= fit.data.longest]
    result.intervals = _intervals(
        work, fit, parameters, bootstrap, loads, tested if parameters.lives else tested[-1:]
    )
    if result.fatigue_limit and (median := result.intervals.limit_median):
        result.fatigue_limit.interval = (median.low, median.high)
    if not bootstrap and any(max(level) > CHECKED_LEVEL for level in parameters.levels()):
        message = _(
            "The confidence of design curves has been checked by simulation up to R95C95. "
            "Confirm a higher level with bootstrap intervals before sizing a part on it."
        )
        work.warn("design_confidence", message)
    report = work.stage(0.6, 1, _("Design curves"))
    try:
        add_design(
            result, work, fit, parameters, partial(design_curves, fit, bootstrap=bootstrap, progress=report)
        )
    except UnsupportedDataError as error:  # too few bootstrap samples for this confidence
        work.warn("interval_failed", _("The design curves are not calibrated. {cause}").format(cause=error))
        add_design(result, work, fit, parameters, partial(design_curves, fit))


def _intervals(
    work: Work,
    fit: RflFit,
    parameters: RflParameters,
    bootstrap: RflBootstrap | None,
    loads: np.ndarray,
    lives: list[float],
) -> RflIntervals:
    work.progress(0.3, _("Tracing the intervals"))
    wanted = [wanted_limit(fit, 0.5, _PROFILE_POINTS + 1, bootstrap), wanted_limit(fit, 0.05, 0, bootstrap)]
    wanted += [wanted_parameter(fit, name, _PROFILE_POINTS) for name in fit.parameters]
    found = trace(fit, [*wanted, *(wanted_strength(fit, 0.5, life) for life in lives)], parameters.confidence)
    work.progress(0.5, _("Tracing the intervals"))
    found += life_intervals(fit, LIFE_SHARE, loads.tolist(), parameters.confidence)
    if None in found:
        message = _("The fit stands, but the likelihood is too irregular to trace one of its intervals.")
        work.warn("interval_failed", message)
    profiles = (Profile.of(each) if each else None for each in found)
    return RflIntervals(
        method="bootstrap" if bootstrap else "likelihood",
        confidence=parameters.confidence,
        bootstrap=BootstrapCount.of(bootstrap, samples=len(bootstrap.refits)) if bootstrap else None,
        limit_median=next(profiles),
        limit_q05=next(profiles),
        parameters={name: next(profiles) for name in fit.parameters},
        strengths=[StrengthInterval(cycles=life, probability=0.5, interval=next(profiles)) for life in lives],
        lives=[LifeInterval(stress=load, probability=LIFE_SHARE, interval=next(profiles)) for load in loads],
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
