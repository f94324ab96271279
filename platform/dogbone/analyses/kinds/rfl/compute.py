"""How `rfl` is worked out."""

import numpy as np

from dogbone.analyses.inputs.choosing import Choice
from dogbone.analyses.inputs.lives import Lives, lives_of, table_loads
from dogbone.analyses.kind import Work
from dogbone.analyses.kinds.rfl.parameters import RflParameters
from dogbone.analyses.kinds.rfl.result import (
    FailedRflFit,
    FatigueLimit,
    LifeQuantiles,
    Residuals,
    RflEstimate,
    RflResult,
)
from dogbone.analyses.result_parts.fatigue import QuantileCurve
from dogbone.text import gettext as _
from dogbone_analysis.fatigue import RflFit, compare_rfl

PROBABILITIES = (0.01, 0.05, 0.1, 0.5, 0.9, 0.95)
CURVES = (0.05, 0.5, 0.95)


def compute(work: Work, parameters: RflParameters) -> RflResult:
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
    quantiles = fit.model.life_quantile(PROBABILITIES, loads[:, None])
    result = RflResult.of(
        _estimate(fit),
        standard_errors=fit.standard_errors,
        boundary=fit.boundary,
        tests=len(lives.stress),
        runouts=lives.runout.sum(),
        include_retests=parameters.include_retests,
        life_quantiles=[
            LifeQuantiles(stress=load, probabilities=list(PROBABILITIES), cycles=cycles)
            for load, cycles in zip(loads, quantiles, strict=True)
        ],
        curves=_curves(fit, lives),
        residuals=Residuals(expected=expected.tolist(), observed=observed.tolist()),
        models=[_estimate(each) for each in comparison.fits],
        failed_models=[
            FailedRflFit(life=life, limit=limit, message=why) for life, limit, why in comparison.failed
        ],
    )
    if parameters.intervals != "none":
        from dogbone.analyses.kinds.rfl.intervals import add_uncertainty  # a plain fit starts sooner without

        add_uncertainty(result, work, fit, parameters, loads)
    return result


def _estimate(fit: RflFit) -> RflEstimate:
    return RflEstimate.of(fit, fatigue_limit=_fatigue_limit(fit))


def _fatigue_limit(fit: RflFit) -> FatigueLimit | None:
    if not fit.has_limit:
        return None
    model = fit.model
    return FatigueLimit(
        median=float(model.limit_quantile(0.5)),
        median_se=fit.median_limit_se,
        established=fit.limit_established,
        mean=model.limit_mean,
        sd=model.limit_sd,
        q05=float(model.limit_quantile(0.05)),
        q95=float(model.limit_quantile(0.95)),
    )


def _curves(fit: RflFit, lives: Lives) -> list[QuantileCurve]:
    """Evenly spaced in life, because a curve turns flat at the fatigue limit."""
    shortest, longest = fit.model.life_quantile(CURVES, lives.stress.max() * 1.02), lives.cycles.max() * 3
    cycles = np.geomspace(np.minimum(shortest, longest), longest, 40, axis=1)
    loads = fit.model.strength_quantile(np.array(CURVES)[:, None], cycles)
    return [
        QuantileCurve(probability=p, cycles=x, stress=y)
        for p, x, y in zip(CURVES, cycles, loads, strict=True)
    ]
