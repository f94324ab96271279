"""Maximum-likelihood fits of the random fatigue-limit model, and the choice between its four forms."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from dogbone_analysis.fatigue.basquin import Line, fit_line
from dogbone_analysis.fatigue.cautions import comparison_cautions, fit_cautions
from dogbone_analysis.fatigue.data import FatigueData
from dogbone_analysis.fatigue.likelihood import LIFE_SCATTER, LIMIT_SCATTER, SHARE, RflLikelihood
from dogbone_analysis.fatigue.model import PARAMETERS, RflModel
from dogbone_analysis.fatigue.residuals import probability_plot
from dogbone_analysis.fatigue.search import find_summits
from dogbone_analysis.fatigue.support import no_maximum, no_scatter, no_trend, require_support
from dogbone_analysis.messages import Caution, UnsupportedDataError
from dogbone_analysis.numerics.newton import Summit
from dogbone_analysis.numerics.standard import STANDARDS, Array

__all__ = ["RflComparison", "RflFit", "compare_rfl", "fit_rfl"]

_TWO_PARAMETERS_5_PERCENT = 5.991  # χ² with two degrees of freedom, for μγ and σγ
_RIVAL_DROP = 1.0  # in log-likelihood: the same as 2 in AIC
_SAME_HEIGHT = 1e-5
_FLATTEST = 0.05  # of −β1: a thousandfold margin would then cost less than a third of the life


@dataclass(frozen=True, eq=False, repr=False)
class RflFit:
    """A fitted model, and how far it can be trusted."""

    model: RflModel
    data: FatigueData
    loglik: float
    no_limit_loglik: float
    """Of the best straight line, with the same life distribution."""
    boundary: tuple[str, ...]
    """The parameters at an edge of their range. An edge of zero is stood in for by a negligible value."""
    covariance: Array | None
    """Inverse observed information, in the order of `parameters`. None on a boundary."""
    rivals: tuple[RflModel, ...] = ()
    """Other local maxima that are almost as high."""
    runaway: bool = False
    """Whether the likelihood was seen to rise above this maximum, towards a boundless σγ."""
    maxima: tuple[RflModel, ...] = ()
    """Every local maximum that was found, however low. An interval may reach round any of them."""

    @property
    def life(self) -> str:
        return self.model.life

    @property
    def limit(self) -> str:
        return self.model.limit

    @property
    def parameters(self) -> dict[str, float]:
        return self.model.parameters

    @property
    def aic(self) -> float:
        return 2 * len(PARAMETERS) - 2 * self.loglik

    @property
    def has_limit(self) -> bool:
        """False where the best fit has no fatigue limit. μγ and σγ then mean nothing."""
        return "mu_gamma" not in self.boundary

    @property
    def limit_established(self) -> bool:
        """Whether a likelihood-ratio test at 5% prefers this fit to one with no fatigue limit."""
        return 2 * (self.loglik - self.no_limit_loglik) > _TWO_PARAMETERS_5_PERCENT

    @property
    def standard_errors(self) -> dict[str, float | None]:
        """All None if any parameter is on a boundary: those of the rest would take it as known."""
        if self.covariance is None:
            return dict.fromkeys(PARAMETERS)
        return {name: math.sqrt(self.covariance[i, i]) for i, name in enumerate(PARAMETERS)}

    @property
    def median_limit_se(self) -> float | None:
        if self.covariance is None:
            return None
        gradient = np.array([0, 0, 0, 1, STANDARDS[self.limit].quantile(0.5)])
        return float(self.model.limit_quantile(0.5)) * math.sqrt(gradient @ self.covariance @ gradient)

    @cached_property
    def warnings(self) -> tuple[Caution, ...]:
        return tuple(fit_cautions(self))

    def probability_plot(self) -> tuple[Array, Array]:
        """Expected and observed normal scores of the failures. A good fit lies along the diagonal."""
        return probability_plot(self.model, self.data)

    def __repr__(self) -> str:
        lines = [
            f"RflFit: {self.life} life, {self.limit} limit",
            f"  {self.data.size} tests, {self.data.failures} failures",
            f"  log-likelihood {self.loglik:.3f}, AIC {self.aic:.2f}",
        ]
        for name, error in self.standard_errors.items():
            note = "on a boundary" if name in self.boundary else "" if error is None else f"se {error:.3g}"
            lines.append(f"  {name:<12}{self.parameters[name]:>11.5g}  {note}".rstrip())
        median = f"{self.model.limit_quantile(0.5):.5g}" if self.has_limit else "none"
        lines.append(f"  median fatigue limit: {median}")
        return "\n".join(lines + [f"  warning: {caution.message}" for caution in self.warnings])


@dataclass(frozen=True, eq=False, repr=False)
class RflComparison:
    """Fits in order of AIC, and the (life, limit, message) of each model that could not be fitted."""

    fits: list[RflFit]
    failed: list[tuple[str, str, str]]

    @property
    def best(self) -> RflFit:
        return self.fits[0]

    @cached_property
    def warnings(self) -> tuple[Caution, ...]:
        missing = (
            Caution(
                "model_failed",
                f"The model with a {life} life and a {limit} limit is left out of the comparison. {message}",
            )
            for life, limit, message in self.failed
        )
        return (*self.best.warnings, *comparison_cautions(self.fits), *missing)

    def __repr__(self) -> str:
        lines = ["RflComparison", f"  {'life':<11}{'limit':<11}{'loglik':>10}{'AIC':>10}"]
        lines += [f"  {fit.life:<11}{fit.limit:<11}{fit.loglik:>10.3f}{fit.aic:>10.2f}" for fit in self.fits]
        return "\n".join(lines + [f"  warning: {caution.message}" for caution in self.warnings])


def fit_rfl(
    stress: ArrayLike,
    cycles: ArrayLike,
    runout: ArrayLike | None = None,
    life: str = "lognormal",
    limit: str = "lognormal",
) -> RflFit:
    """Fit the random fatigue-limit model by maximum likelihood.

    `stress` is the load of each test in any one unit, and `runout` is True where the specimen survived.
    `life` and `limit` are each "lognormal", "weibull" or "best" (by AIC). Raises UnsupportedDataError
    where the tests cannot support a fit.
    """
    return compare_rfl(stress, cycles, runout, life, limit).best


def compare_rfl(
    stress: ArrayLike,
    cycles: ArrayLike,
    runout: ArrayLike | None = None,
    life: str = "best",
    limit: str = "best",
) -> RflComparison:
    """Fit every model that `life` and `limit` allow. Raises only if none of them can be fitted."""
    lives, limits = _choices("life", life), _choices("limit", limit)
    data = FatigueData.checked(stress, cycles, runout)
    lognormal_line = require_support(data)
    fits, failed, errors = [], [], []
    for each_life in lives:
        line = lognormal_line if each_life == "lognormal" else fit_line(data, STANDARDS[each_life])
        for each_limit in limits:
            try:
                fits.append(_fit(data, each_life, each_limit, line))
            except (UnsupportedDataError, ArithmeticError, np.linalg.LinAlgError) as error:
                failed.append((each_life, each_limit, str(error)))
                errors.append(error)
    if not fits:
        raise errors[0]
    # On a boundary two models can be the same one: keep the lognormal first, whatever the rounding.
    ranked = sorted(enumerate(fits), key=lambda entry: entry[1].aic + _SAME_HEIGHT * entry[0])
    return RflComparison([fit for _, fit in ranked], failed)


def _choices(role: str, name: str) -> list[str]:
    if name != "best" and name not in STANDARDS:
        raise ValueError(f'{role} must be "lognormal", "weibull" or "best", not {name!r}.')
    return list(STANDARDS) if name == "best" else [name]


def _fit(data: FatigueData, life: str, limit: str, line: Line) -> RflFit:
    likelihood = RflLikelihood(data, life, limit)
    climbs = find_summits(likelihood, line.loglik)
    summits = [each for each in climbs if not likelihood.runs_away(each.point)]
    best = summits[0] if summits and summits[0].value > line.loglik + _SAME_HEIGHT else None
    if best is not None:
        model, loglik = likelihood.model(best.point), best.value
        boundary = _boundary(likelihood, best)
    elif summits or 2 * (climbs[0].value - line.loglik) < _TWO_PARAMETERS_5_PERCENT:
        if line.slope > -_FLATTEST:
            raise no_trend()
        negligible = math.log(1e-12 * data.stress.min())
        model = RflModel(line.intercept, line.slope, line.sigma, negligible, 1e-6, life, limit)
        loglik, boundary = line.loglik, ("mu_gamma", "sigma_gamma")
    else:
        raise no_maximum()
    rivals = [
        likelihood.model(each.point)
        for each in summits
        if each is not best and each.converged and each.value > loglik - _RIVAL_DROP
    ]
    return RflFit(
        model=model,
        data=data,
        loglik=loglik,
        no_limit_loglik=line.loglik,
        boundary=boundary,
        covariance=None if best is None or boundary else _covariance(likelihood, best),
        rivals=tuple(rivals),
        runaway=climbs[0].value > loglik + 0.01,
        maxima=tuple(likelihood.model(each.point) for each in summits if each.converged),
    )


def _boundary(likelihood: RflLikelihood, summit: Summit) -> tuple[str, ...]:
    """The scatters that are zero at this summit. Raises if it is no fit at all."""
    point = summit.point
    if point[LIFE_SCATTER] < 1e-3 and point[LIMIT_SCATTER] < 1e-3:
        raise no_scatter()
    if likelihood.model(point).beta1 > -_FLATTEST or point[SHARE] >= 0.9999 * likelihood.upper[SHARE]:
        raise no_trend()
    if not summit.converged:
        raise no_maximum()
    # Dropping a scatter to its floor costs about ½·curvature·scatter², and nothing where it is there.
    negligible = (point <= 3 * likelihood.lower) | (abs(summit.hessian.diagonal()) * point**2 < 1e-7)
    scatters = {"sigma": LIFE_SCATTER, "sigma_gamma": LIMIT_SCATTER}
    return tuple(name for name, i in scatters.items() if negligible[i])


def _covariance(likelihood: RflLikelihood, summit: Summit) -> Array | None:
    curvatures, axes = np.linalg.eigh(-summit.hessian)
    if curvatures[0] <= 1e-10 * curvatures[-1]:
        return None
    root = likelihood.model_jacobian(summit.point) @ axes / np.sqrt(curvatures)
    return root @ root.T
