"""Maximum-likelihood fits of the random fatigue-limit model, and the choice between its four forms."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from dogbone_analysis.fatigue.data import FatigueData
from dogbone_analysis.fatigue.inference.fit import SnFit, find_fit
from dogbone_analysis.fatigue.models.interface import Likelihood
from dogbone_analysis.fatigue.models.rfl.cautions import comparison_cautions, fit_cautions
from dogbone_analysis.fatigue.models.rfl.interface import SAME_HEIGHT, RflSearch
from dogbone_analysis.fatigue.models.rfl.model import RflModel
from dogbone_analysis.fatigue.plots import plot_curves
from dogbone_analysis.fatigue.support import require_support
from dogbone_analysis.messages import Caution, UnsupportedDataError
from dogbone_analysis.notebook import Summarised, Summary
from dogbone_analysis.numerics.standard import STANDARDS, Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["RflComparison", "RflFit", "compare_rfl", "fit_rfl"]


@dataclass(frozen=True, eq=False, repr=False)
class RflFit(SnFit[RflModel]):
    """A fitted random fatigue-limit model. See `SnFit` for its attributes, and `fit_rfl` for an example."""

    @property
    def life(self) -> str:
        return self.model.life

    @property
    def limit(self) -> str:
        return self.model.limit

    @property
    def has_limit(self) -> bool:
        """False where the best fit has no fatigue limit. μγ and σγ then mean nothing."""
        return "mu_gamma" not in self.boundary

    @property
    def median_limit_se(self) -> float | None:
        if self.covariance is None:
            return None
        gradient = np.array([0, 0, 0, 1, STANDARDS[self.limit].quantile(0.5)])
        return float(self.model.limit_quantile(0.5)) * math.sqrt(gradient @ self.covariance @ gradient)

    @cached_property
    def warnings(self) -> tuple[Caution, ...]:
        return tuple(fit_cautions(self))

    def estimate(self, name: str) -> float:
        if name.endswith("gamma") and not self.has_limit:
            return -math.inf if name == "mu_gamma" else math.nan
        return 0.0 if name in self.boundary else self.parameters[name]

    def _peaks(self) -> tuple[Likelihood, list[Array]]:
        likelihood = RflSearch(self.data, self.life, self.limit)
        return likelihood, [likelihood.point(model) for model in (self.model, *self.maxima)]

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
class RflComparison(Summarised):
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

    def summary(self) -> Summary:
        table = {
            name: [getattr(fit, name) for fit in self.fits] for name in ("life", "limit", "loglik", "aic")
        }
        return Summary("Random fatigue-limit models by AIC", table=table, warnings=self.warnings)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The tests, with each model's curve for 5% failed, which is where the models differ."""
        curves = {f"{fit.life}–{fit.limit}, 5% failed": (fit.model, 0.05) for fit in self.fits}
        return plot_curves(self.best.data, curves, ax)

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

    ln N = β0 + β1·ln(S − γ) + σ·ε, where each specimen has its own limit, ln γ = μγ + σγ·η.

    Parameters
    ----------
    stress, cycles : array_like
        The load of each test, in any one unit, and its cycles.
    runout : array_like of bool, optional
        True where the specimen survived.
    life, limit : {"lognormal", "weibull", "best"}
        The distributions of ε and η. "best" chooses by AIC.

    Returns
    -------
    RflFit

    Raises
    ------
    UnsupportedDataError
        Where the tests cannot support a fit.

    References
    ----------
    Pascual and Meeker (1999), "Estimating fatigue curves with the random fatigue-limit model",
    Technometrics 41(4).

    Examples
    --------
    >>> stress = np.repeat([520, 570, 660, 850, 1300], 15)
    >>> cycles, runout = RflModel(25.33, -2.304, 0.181, 6.265, 0.070).simulate(stress, 1e7, seed=1)
    >>> fit = fit_rfl(stress, cycles, runout)
    >>> print(fit.limit_established, fit.model.limit_quantile(0.5).round(-1))
    True 540.0
    """
    return compare_rfl(stress, cycles, runout, life, limit).best


def compare_rfl(
    stress: ArrayLike,
    cycles: ArrayLike,
    runout: ArrayLike | None = None,
    life: str = "best",
    limit: str = "best",
) -> RflComparison:
    """Fit every model that `life` and `limit` allow. Raises only if none of them can be fitted.

    The arguments are those of `fit_rfl`.

    Returns
    -------
    RflComparison

    Examples
    --------
    >>> stress = np.repeat([520, 570, 660, 850, 1300], 15)
    >>> cycles, runout = RflModel(25.33, -2.304, 0.181, 6.265, 0.070).simulate(stress, 1e7, seed=1)
    >>> len(compare_rfl(stress, cycles, runout, life="lognormal").fits)
    2
    """
    lives, limits = _choices("life", life), _choices("limit", limit)
    data = FatigueData.checked(stress, cycles, runout)
    require_support(data)
    fits, failed, errors = [], [], []
    for each_life in lives:
        for each_limit in limits:
            try:
                fits.append(find_fit(RflSearch(data, each_life, each_limit), RflFit))
            except (UnsupportedDataError, ArithmeticError, np.linalg.LinAlgError) as error:
                failed.append((each_life, each_limit, str(error)))
                errors.append(error)
    if not fits:
        raise errors[0]
    # On a boundary two models can be the same one: keep the lognormal first, whatever the rounding.
    ranked = sorted(enumerate(fits), key=lambda entry: entry[1].aic + SAME_HEIGHT * entry[0])
    return RflComparison([fit for _, fit in ranked], failed)


def _choices(role: str, name: str) -> list[str]:
    if name != "best" and name not in STANDARDS:
        raise ValueError(f'{role} must be "lognormal", "weibull" or "best", not {name!r}.')
    return list(STANDARDS) if name == "best" else [name]
