"""Planning values: from a fit that may lie on a boundary, and deliberately wrong ones."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dogbone_analysis.fatigue.data import FatigueData
from dogbone_analysis.fatigue.models.rfl.likelihood import LIMIT_SCATTER, SHARE, RflLikelihood
from dogbone_analysis.fatigue.models.rfl.model import RflModel
from dogbone_analysis.messages import Caution, UnsupportedDataError
from dogbone_analysis.numerics.newton import maximise
from dogbone_analysis.numerics.standard import STANDARDS

__all__ = ["planning_values", "wrong_values"]

_UNRESOLVED, _STAND_IN = 0.02, 0.2  # shares of the variance of strength
_USUAL_SIGMA = 0.3  # no stand-in is larger than this, or than the guessed scatter of the limit
_GUESSED_LIMIT, _GUESSED_SCATTER = 0.7, 0.05  # of the lowest load that broke a specimen; of ln γ


def planning_values(
    model: RflModel, data: FatigueData, limit_established: bool = True
) -> tuple[RflModel, Sequence[Caution]]:
    """A fitted model, moved off any boundary: there the information is singular, and plans nothing."""
    cautions = []
    lowest = float(data.stress[~data.runout].min())
    if not limit_established:
        if model.limit_quantile(0.5) < 0.5 * lowest or model.sigma_gamma > 0.5:
            model = _with_limit(model, data, _GUESSED_LIMIT * lowest)
        cautions.append(
            Caution(
                "limit_not_established",
                "The tests do not yet show that there is a fatigue limit. The plan looks for one near "
                f"{model.limit_quantile(0.5):.3g}, which is only a working guess, and so are the precision "
                "and the number of tests. Run the next few tests, then plan again.",
            )
        )
    if moved := _with_both_scatters(model, data):
        missing = "life" if moved.sigma > model.sigma else "fatigue limit"
        model = moved
        cautions.append(
            Caution(
                "scatter_assumed",
                f"The fit finds next to no scatter in the {missing}, which would make any plan look too good "
                f"or too bad. The plan assumes σ = {model.sigma:.3g} and σγ = {model.sigma_gamma:.3g}. "
                "Enter planning values if you know better.",
            )
        )
    return model, cautions


def _with_both_scatters(model: RflModel, data: FatigueData) -> RflModel | None:
    """None unless one scatter is negligible beside the other at every life that was seen."""
    lives = np.log(data.cycles[~data.runout])
    margins = np.exp((np.array([lives.min(), lives.mean(), lives.max()]) - model.beta0) / model.beta1)
    by_limit = math.exp(model.mu_gamma) * model.sigma_gamma * STANDARDS[model.limit].sd
    # The sd of strength that is due to the life, over that due to the limit.
    short, central, long = (
        margins * model.sigma / -model.beta1 * STANDARDS[model.life].sd / by_limit
    ).tolist()
    gain, loss = math.sqrt(_STAND_IN), math.sqrt(1 - _STAND_IN)
    if short**2 < _UNRESOLVED and model.sigma < _USUAL_SIGMA:
        sigma = min(model.sigma * gain / central, _USUAL_SIGMA)
        return replace(model, sigma=sigma, sigma_gamma=model.sigma_gamma * loss)
    if long**-2 < _UNRESOLVED and model.sigma_gamma < 0.9 * _GUESSED_SCATTER:
        sigma_gamma = min(model.sigma_gamma * gain * central, _GUESSED_SCATTER)
        return replace(model, sigma=model.sigma * loss, sigma_gamma=sigma_gamma)
    return None


def _with_limit(model: RflModel, data: FatigueData, limit: float) -> RflModel:
    """The curve that fits the tests best, given a fatigue limit at about this load."""
    likelihood = RflLikelihood(data, model.life, model.limit)
    start, lower, upper = likelihood.point(model), likelihood.lower.copy(), likelihood.upper.copy()
    share = limit / math.exp(likelihood.stress_centre)
    for index, value in ((SHARE, share), (LIMIT_SCATTER, _GUESSED_SCATTER)):
        lower[index] = upper[index] = value / likelihood.units[index]
    summit = maximise(likelihood, start, lower, upper)
    if not math.isfinite(summit.value):
        raise UnsupportedDataError(
            "no_planning_values", "The tests show no fatigue limit to plan for. Enter planning values."
        )
    return likelihood.model(summit.point)


def wrong_values(model: RflModel, pivot_load: float) -> dict[str, RflModel]:
    """Plausible errors in the planning values. A wrong slope leaves the life at `pivot_load` as it is."""
    log_margin = math.log(max(pivot_load - float(model.limit_quantile(0.5)), 0.05 * pivot_load))

    def turned(factor: float) -> RflModel:
        beta0 = model.beta0 + model.beta1 * (1 - factor) * log_margin
        return replace(model, beta0=beta0, beta1=model.beta1 * factor)

    return {
        "limit_lower": replace(model, mu_gamma=model.mu_gamma + math.log(0.9)),
        "limit_higher": replace(model, mu_gamma=model.mu_gamma + math.log(1.1)),
        "limit_scatter_halved": replace(model, sigma_gamma=model.sigma_gamma / 2),
        "limit_scatter_doubled": replace(model, sigma_gamma=model.sigma_gamma * 2),
        "life_scatter_halved": replace(model, sigma=model.sigma / 2),
        "life_scatter_doubled": replace(model, sigma=model.sigma * 2),
        "slope_smaller": turned(0.8),
        "slope_larger": turned(1.2),
    }
