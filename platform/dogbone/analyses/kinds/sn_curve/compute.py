"""How `sn-curve` is worked out."""

import math
from collections.abc import Callable

import numpy as np

from dogbone.analyses.inputs.choosing import Choice
from dogbone.analyses.inputs.lives import Lives, lives_of
from dogbone.analyses.kind import Work
from dogbone.analyses.kinds.sn_curve.parameters import SnParameters
from dogbone.analyses.kinds.sn_curve.result import (
    BasquinLine,
    E739Line,
    FourteenSpecimen,
    SnModel,
    SnResult,
)
from dogbone.analyses.pages import scatter_label
from dogbone.text import gettext as _
from dogbone_analysis import UnsupportedDataError
from dogbone_analysis.fatigue import compare_rfl
from dogbone_analysis.fatigue.curves import SnCurve, fit_basquin, fit_bilinear, fit_stromeyer
from dogbone_analysis.fatigue.e739 import fit_e739
from dogbone_analysis.fatigue.staircase.updown import latest_staircase, next_load

CLEAR_GAIN = 2  # in AIC


def compute(work: Work, parameters: SnParameters) -> SnResult:
    lives = lives_of(work, work.inputs.series, Choice.of(parameters))
    tests, log_load = (lives.stress, lives.cycles, lives.runout), parameters.load_axis == "log"
    cycles = np.geomspace(lives.cycles.min(initial=1e300) / 1.5, lives.cycles.max(initial=1) * 2, 80)
    basquin = fit_basquin(*tests)
    models, left_out = [_classical(_("Basquin"), basquin, cycles)], []
    others: list[tuple[str, Callable[[], SnCurve]]] = [
        (_("Basquin, semi-log"), lambda: fit_basquin(*tests, log_load=False)),
        (_("Stromeyer"), lambda: fit_stromeyer(*tests)),
        (_("Bilinear"), lambda: fit_bilinear(*tests, log_load=log_load)),
    ]
    for label, fit in others:
        try:
            models.append(_classical(label, fit(), cycles))
        except UnsupportedDataError as error:
            left_out.append(f"{label}: {error}")
    work.progress(0.4, _("Fitting the random fatigue-limit models"))
    try:
        models += _random_limits(lives, cycles)
    except UnsupportedDataError as error:
        left_out.append(f"{_('Random limit')}: {error}")
    models.sort(key=lambda model: model.aic)
    if len(lives.stress) < 20:
        work.warn(
            "few_tests",
            _(
                "With fewer than 20 tests, AIC favours the models with more parameters. "
                "Prefer the simpler one if they are close."
            ),
        )
    return SnResult(
        best=models[0].label,
        random_limit_supported=_verdict(models),
        basquin=BasquinLine(
            intercept_log10=basquin.intercept / math.log(10),
            slope=basquin.slope,
            s_log10=basquin.sigma / math.log(10),
        ),
        models=models,
        left_out=left_out,
        cycles=cycles.tolist(),
        e739=None if lives.runout.any() else _e739(work, lives, log_load, parameters.confidence),
        fourteen_specimen=_fourteen_specimen(lives, log_load),
        include_retests=parameters.include_retests,
    )


def _classical(label: str, curve: SnCurve, cycles: np.ndarray) -> SnModel:
    return SnModel.of(
        curve, label=label, model=curve.name, count=curve.parameter_count, median=curve.strength(cycles)
    )


def _random_limits(lives: Lives, cycles: np.ndarray) -> list[SnModel]:
    return [
        SnModel(
            label=_("Random limit, {life}–{limit}").format(
                life=scatter_label(fit.life), limit=scatter_label(fit.limit)
            ),
            model="rfl",
            loglik=fit.loglik,
            aic=fit.aic,
            count=5,
            intercept=fit.model.beta0,
            slope=fit.model.beta1,
            sigma=0 if "sigma" in fit.boundary else fit.model.sigma,
            limit=float(fit.model.limit_quantile(0.5)) if fit.has_limit else None,
            limit_sd=(0 if "sigma_gamma" in fit.boundary else fit.model.limit_sd) if fit.has_limit else None,
            median=fit.model.strength_quantile(0.5, cycles).tolist(),
        )
        for fit in compare_rfl(lives.stress, lives.cycles, lives.runout).fits
    ]


def _verdict(models: list[SnModel]) -> bool | None:
    """Whether a limit that scatters beats both no limit and a fixed one. None where that cannot be told."""
    scattering = [model.aic for model in models if model.model in ("rfl", "bilinear") and model.limit_sd]
    simple = min(model.aic for model in models if not model.limit_sd)
    if not any(model.model == "rfl" for model in models):
        return None
    gain = simple - min(scattering, default=math.inf)
    return True if gain > CLEAR_GAIN else None if gain > 0 else False


def _e739(work: Work, lives: Lives, log_load: bool, confidence: float) -> E739Line:
    line = fit_e739(lives.stress, lives.cycles, log_load, confidence)
    if line.linearity and line.linearity.f > line.linearity.critical:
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
