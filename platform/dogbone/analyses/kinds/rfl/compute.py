"""How `rfl` is worked out."""

import numpy as np

from dogbone.analyses.design_curves import fatigue_limit_of, quantile_curves
from dogbone.analyses.inputs.choosing import Choice
from dogbone.analyses.inputs.lives import lives_of, table_loads
from dogbone.analyses.kind import Work
from dogbone.analyses.kinds.rfl.parameters import RflParameters
from dogbone.analyses.kinds.rfl.result import (
    FailedRflFit,
    LifeQuantiles,
    RflEstimate,
    RflResult,
)
from dogbone.analyses.result_parts.fatigue import Residuals
from dogbone.text import gettext as _
from dogbone_analysis.fatigue import RflFit, compare_rfl

PROBABILITIES = (0.01, 0.05, 0.1, 0.5, 0.9, 0.95)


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
        _estimate(fit, fit.limit_established),
        standard_errors=fit.standard_errors,
        boundary=fit.boundary,
        tests=len(lives.stress),
        runouts=lives.runout.sum(),
        include_retests=parameters.include_retests,
        life_quantiles=[
            LifeQuantiles(stress=load, probabilities=list(PROBABILITIES), cycles=cycles)
            for load, cycles in zip(loads, quantiles, strict=True)
        ],
        curves=quantile_curves(fit),
        residuals=Residuals(expected=expected.tolist(), observed=observed.tolist()),
        models=[_estimate(each, each.levels_off and fit.limit_established) for each in comparison.fits],
        failed_models=[
            FailedRflFit(life=life, limit=limit, message=why) for life, limit, why in comparison.failed
        ],
    )
    if parameters.intervals != "none":
        from dogbone.analyses.kinds.rfl.intervals import add_uncertainty  # a plain fit starts sooner without

        add_uncertainty(result, work, fit, parameters, loads)
    return result


def _estimate(fit: RflFit, established: bool) -> RflEstimate:
    return RflEstimate.of(fit, fatigue_limit=fatigue_limit_of(fit, established))
