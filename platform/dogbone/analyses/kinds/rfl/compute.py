"""How `rfl` is worked out."""

import numpy as np

from dogbone.analyses.inputs.choosing import Choice
from dogbone.analyses.inputs.lives import Lives, lives_of, table_loads
from dogbone.analyses.kind import Result, Work
from dogbone.analyses.kinds.rfl.parameters import RflParameters
from dogbone.text import gettext as _
from dogbone_analysis.fatigue import RflFit, compare_rfl

PROBABILITIES = (0.01, 0.05, 0.1, 0.5, 0.9, 0.95)
CURVES = (0.05, 0.5, 0.95)


def compute(work: Work, parameters: RflParameters) -> Result:
    lives = lives_of(work, work.inputs.series, Choice.of(parameters))
    work.progress(0.05, _("Fitting"))
    comparison = compare_rfl(lives.stress, lives.cycles, lives.runout, parameters.life, parameters.limit)
    work.pass_on(comparison.warnings)
    fit = comparison.best
    work.progress(0.12, _("Drawing the curves"))
    loads = np.array(parameters.loads) if parameters.loads else table_loads(lives.stress)
    if loads.min() < lives.stress.min() or loads.max() > lives.stress.max():
        work.warn(
            "extrapolation",
            _("Some loads in the table lie outside the tested range. Test there before relying on them."),
        )
    expected, observed = fit.probability_plot()
    result = {
        **_about(fit),
        "standard_errors": fit.standard_errors,
        "boundary": fit.boundary,
        "tests": len(lives.stress),
        "runouts": lives.runout.sum(),
        "include_retests": parameters.include_retests,
        "fatigue_limit": _fatigue_limit(fit),
        "life_quantiles": [
            {"stress": load, "probabilities": PROBABILITIES, "cycles": cycles}
            for load, cycles in zip(
                loads, fit.model.life_quantile(PROBABILITIES, loads[:, None]), strict=True
            )
        ],
        "curves": _curves(fit, lives),
        "residuals": {"expected": expected, "observed": observed},
        "models": [{**_about(each), "fatigue_limit": _fatigue_limit(each)} for each in comparison.fits],
        "failed_models": [
            {"life": life, "limit": limit, "message": why} for life, limit, why in comparison.failed
        ],
    }
    if parameters.intervals != "none":
        from dogbone.analyses.kinds.rfl.intervals import uncertainty  # a plain fit starts sooner without it

        result |= uncertainty(work, fit, parameters, loads)
        if result["fatigue_limit"] and (median := result["intervals"]["limit_median"]):
            result["fatigue_limit"]["interval"] = [median["low"], median["high"]]
    return result


def _about(fit: RflFit) -> Result:
    return {
        "life": fit.life,
        "limit": fit.limit,
        "loglik": fit.loglik,
        "aic": fit.aic,
        "parameters": fit.parameters,
    }


def _fatigue_limit(fit: RflFit) -> Result | None:
    if not fit.has_limit:
        return None
    model = fit.model
    return {
        "median": model.limit_quantile(0.5),
        "median_se": fit.median_limit_se,
        "established": fit.limit_established,
        "mean": model.limit_mean,
        "sd": model.limit_sd,
        "q05": model.limit_quantile(0.05),
        "q95": model.limit_quantile(0.95),
    }


def _curves(fit: RflFit, lives: Lives) -> list[Result]:
    """Evenly spaced in life, because a curve turns flat at the fatigue limit."""
    shortest, longest = fit.model.life_quantile(CURVES, lives.stress.max() * 1.02), lives.cycles.max() * 3
    cycles = np.geomspace(np.minimum(shortest, longest), longest, 40, axis=1)
    loads = fit.model.strength_quantile(np.array(CURVES)[:, None], cycles)
    return [
        {"probability": p, "cycles": x, "stress": y} for p, x, y in zip(CURVES, cycles, loads, strict=True)
    ]
