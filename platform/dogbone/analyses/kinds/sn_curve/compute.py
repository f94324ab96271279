"""How `sn-curve` is worked out."""

import math
from contextlib import suppress
from typing import Any

import numpy as np

from dogbone.analyses.design_curves import CHECKED_LEVEL, add_design, fatigue_limit_of, quantile_curves
from dogbone.analyses.inputs.choosing import Choice
from dogbone.analyses.inputs.lives import Lives, lives_of, table_loads
from dogbone.analyses.kind import Work
from dogbone.analyses.kinds.sn_curve.parameters import SnParameters
from dogbone.analyses.kinds.sn_curve.result import (
    BasquinLine,
    Chosen,
    DesignLives,
    E739Line,
    FourteenSpecimen,
    Knee,
    SnModel,
    SnResult,
)
from dogbone.analyses.result_parts.fatigue import Profile, Residuals, StrengthInterval
from dogbone.text import gettext as _
from dogbone_analysis import UnsupportedDataError
from dogbone_analysis.fatigue import CurveChoice, RflFit, SnFit, choose_curve, fit_curve, woehler_figures
from dogbone_analysis.fatigue.choice import CLEAR_GAIN, label_of
from dogbone_analysis.fatigue.e739 import fit_e739
from dogbone_analysis.fatigue.inference.exact import exact_lives, has_exact_bound
from dogbone_analysis.fatigue.inference.intervals import (
    trace,
    wanted_limit,
    wanted_parameter,
    wanted_strength,
)
from dogbone_analysis.fatigue.staircase.updown import latest_staircase, next_load


def compute(work: Work, parameters: SnParameters) -> SnResult:
    lives = lives_of(work, work.inputs.series, Choice.of(parameters))
    work.progress(0.05, _("Fitting"))
    choice = choose_curve(
        lives.stress, lives.cycles, lives.runout, parameters.model, parameters.scatter, parameters.slope
    )
    work.pass_on(choice.warnings)
    result, fit = _comparison(work, lives, choice, parameters), choice.fit
    work.progress(0.5, _("Design curves"))
    add_design(result, work, fit, parameters, choice.design_curves)
    if fit.data.failures < 6:
        message = _(
            "Only {count} specimens failed, so the design curve lies far below them. Test more to raise it."
        )
        work.warn("few_tests", message.format(count=fit.data.failures))
    is_exact = has_exact_bound(fit) and not (choice.automatic and len(choice.fits) > 1)
    if not is_exact and any(max(level) > CHECKED_LEVEL for level in parameters.levels()):
        message = _("The confidence of design curves has been checked by simulation up to R95C95 only.")
        work.warn("design_confidence", message)
    figures = woehler_figures(fit)
    result.model, result.finite_life_slope, result.second_slope = fit.model.name, figures.k, figures.k2
    result.knee = Knee(cycles=figures.knee_cycles, stress=figures.knee_load) if figures.knee_load else None
    result.tn, result.ts = figures.life_scatter, figures.strength_scatter
    result.fatigue_limit = fatigue_limit_of(fit, fit.limit_established)
    work.progress(0.85, _("Tracing the intervals"))
    _add_chosen(result, choice, parameters.confidence, is_exact)
    loads = np.array(parameters.loads) if parameters.loads else table_loads(lives.stress)
    result.lives_at_loads = _lives_at(loads, result, fit, is_exact)
    return result


def _add_chosen(result: SnResult, choice: CurveChoice, confidence: float, is_exact: bool) -> None:
    fit = choice.fit
    tested = [life for life in result.design_lives if life <= fit.data.longest][-4:]
    wanted = [wanted_parameter(fit, name) for name in fit.parameters]
    wanted += [wanted_strength(fit, 0.5, life) for life in tested]
    found = trace(fit, wanted + ([wanted_limit(fit, 0.5)] if fit.has_limit else []), confidence)
    profiles = (Profile.of(each) if each else None for each in found)
    expected, observed = fit.probability_plot()
    result.chosen = Chosen(
        model=fit.model.name,
        label=label_of(fit),
        reason=choice.reason,
        loglik=fit.loglik,
        exact=is_exact,
        confidence=confidence,
        parameters={name: next(profiles) for name in fit.parameters},
        strengths=[
            StrengthInterval(cycles=life, probability=0.5, interval=next(profiles)) for life in tested
        ],
        curves=quantile_curves(fit),
        residuals=Residuals(expected=expected.tolist(), observed=observed.tolist()),
    )
    if result.fatigue_limit and (limit := next(profiles)):
        result.fatigue_limit.interval = limit.low, limit.high
    if slope := result.chosen.parameters.get("k1"):
        result.slope_interval = slope.low, slope.high
    elif fit.model.name != "stromeyer" and (slope := result.chosen.parameters.get("slope")):
        result.slope_interval = slope.high and -slope.high, slope.low and -slope.low


def _lives_at(loads: np.ndarray, result: SnResult, fit: SnFit[Any], is_exact: bool) -> list[DesignLives]:
    """Each design curve read the other way."""
    found = []
    for curve in result.design_curves:
        points = np.log([(load, life) for life, load in reversed(curve.points())])
        cycles = np.full(loads.size, np.nan)
        if is_exact:
            cycles = exact_lives(fit, curve.reliability, curve.confidence, loads)
        elif len(points):
            cycles = np.exp(np.interp(np.log(loads), points[:, 0], points[:, 1], left=np.nan, right=np.nan))
        if result.beyond and result.beyond.withheld:
            cycles = np.where(cycles > result.beyond.longest * (1 + 1e-9), np.nan, cycles)
        found.append(DesignLives(level=curve.level, stress=loads.tolist(), cycles=cycles.tolist()))
    return found


def _comparison(work: Work, lives: Lives, choice: CurveChoice, parameters: SnParameters) -> SnResult:
    """Every model side by side, and the hand procedures of the standards."""
    log_load = parameters.load_axis == "log"
    cycles = np.geomspace(lives.cycles.min() / 1.5, choice.fit.data.longest, 60)
    labelled = [(label_of(fit), fit) for fit in choice.fits]
    # Semi-log lines reach zero load at a finite life, so they are shown and never chosen.
    for name in ("basquin", "bilinear")[: 2 - log_load]:
        with suppress(UnsupportedDataError):
            fit = fit_curve(lives.stress, lives.cycles, lives.runout, name, log_load=False)
            labelled.append((_("{model}, semi-log").format(model=fit.model.label), fit))
    models = sorted((_row(label, fit, cycles) for label, fit in labelled), key=lambda model: model.aic)
    if choice.automatic:
        models.sort(key=lambda model: model.label != label_of(choice.fit))
    line = next((fit for label, fit in labelled if label == "Basquin"), choice.fit)
    has_levels = len(set(lives.stress)) > 1 and len(lives.stress) > 2
    return SnResult(
        best=models[0].label,
        random_limit_supported=_verdict(models),
        basquin=_basquin(line, lives),
        models=models,
        left_out=[f"{label}: {why}" for label, why in choice.left_out],
        cycles=cycles.tolist(),
        e739=_e739(work, lives, log_load, parameters.confidence, choice)
        if has_levels and not lives.runout.any()
        else None,
        fourteen_specimen=_fourteen_specimen(lives, log_load),
        include_retests=parameters.include_retests,
    )


def _basquin(fit: SnFit[Any], lives: Lives) -> BasquinLine:
    line = (
        fit.model
        if fit.model.name == "basquin"
        else fit_curve(lives.stress, lives.cycles, lives.runout).model
    )
    return BasquinLine(
        intercept_log10=line.intercept / math.log(10), slope=line.slope, s_log10=line.sigma / math.log(10)
    )


def _row(label: str, fit: SnFit[Any], cycles: np.ndarray) -> SnModel:
    model, limit = fit.model, fatigue_limit_of(fit, False)
    is_random = isinstance(fit, RflFit)
    return SnModel(
        label=label,
        model=model.name,
        loglik=fit.loglik,
        aic=fit.aic,
        count=fit.parameter_count,
        intercept=getattr(model, "beta0" if is_random else "intercept", None),
        slope=getattr(model, "beta1" if is_random else "slope", None),
        sigma=fit.estimate("sigma"),
        limit=limit.median if limit else getattr(model, "limit", None) if model.name == "stromeyer" else None,
        limit_sd=_limit_sd(fit, limit.sd if limit else None),
        median=model.strength_quantile(0.5, cycles).tolist(),
    )


def _limit_sd(fit: SnFit[Any], found: float | None) -> float | None:
    if fit.model.name == "stromeyer" or found is None:
        return None
    return 0 if {"sigma_gamma", "limit_sd"} & set(fit.boundary) else getattr(fit.model, "limit_sd", found)


def _verdict(models: list[SnModel]) -> bool | None:
    """Whether a limit that scatters beats both no limit and a fixed one. None where that cannot be told."""
    scattering = [model.aic for model in models if model.model in ("rfl", "bilinear") and model.limit_sd]
    simple = min(
        m.aic for m in models if m.model in ("basquin", "stromeyer", "bilinear", "rfl") and not m.limit_sd
    )
    if not any(model.model == "rfl" for model in models):
        return None
    gain = simple - min(scattering, default=math.inf)
    return True if gain > CLEAR_GAIN else None if gain > 0 else False


def _e739(work: Work, lives: Lives, log_load: bool, confidence: float, choice: CurveChoice) -> E739Line:
    line = fit_e739(lives.stress, lives.cycles, log_load, confidence)
    if choice.fit.model.name == "basquin" and line.linearity and line.linearity.f > line.linearity.critical:
        work.warn(
            "not_linear", _("The ASTM E739 test rejects a straight line. Use one of the curved models.")
        )
    loads = np.geomspace(lives.stress.min(), lives.stress.max(), 40)
    return E739Line.of(line, loads=loads, band=line.band(loads))


def _fourteen_specimen(lives: Lives, log_load: bool) -> FourteenSpecimen | None:
    """The hand procedure, where sloping tests are followed by a short staircase."""
    count = min(6, latest_staircase(lives.stress, lives.runout))
    following = next_load(lives.stress, lives.runout)
    sloping = ~lives.runout[:-count]
    if (
        following is None
        or len(set(lives.stress[:-count][sloping])) < 2
        or sloping.sum() < 3
        or len(lives.stress) > 20
    ):
        return None
    line = fit_e739(lives.stress[:-count][sloping], lives.cycles[:-count][sloping], log_load)
    # Brownlee's mean: the first load was chosen, not found, and the next one is already known.
    limit = float(np.mean([*lives.stress[1 - count :], following]))
    return FourteenSpecimen(
        intercept=line.intercept,
        slope=line.slope,
        limit=limit,
        knee=float(line.band(limit)[1]),
        staircase=count,
    )
