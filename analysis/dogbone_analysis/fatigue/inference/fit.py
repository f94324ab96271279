"""The maximum-likelihood fit of any S-N model."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import numpy as np

from dogbone_analysis.fatigue.data import FatigueData
from dogbone_analysis.fatigue.inference.region import Region
from dogbone_analysis.fatigue.inference.residuals import probability_plot
from dogbone_analysis.fatigue.models.interface import Likelihood, SnModel
from dogbone_analysis.fatigue.plots import plot_curves
from dogbone_analysis.messages import Caution
from dogbone_analysis.notebook import Summarised, Summary
from dogbone_analysis.numerics.newton import Summit
from dogbone_analysis.numerics.standard import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["SnFit", "checked_fit", "find_fit"]

_RIVAL_DROP = 1.0  # in log-likelihood: the same as 2 in AIC
_TWO_PARAMETERS_5_PERCENT = 5.991  # χ² with two degrees of freedom, for a limit and its scatter

Model = TypeVar("Model", bound=SnModel, covariant=True)
Fit = TypeVar("Fit", bound="SnFit[Any]")


@dataclass(frozen=True, eq=False, repr=False)
class SnFit(Summarised, Generic[Model]):
    """A fitted S-N model, and how far it can be trusted. `fit_curve` and `fit_rfl` make one.

    Pass it to `design_curve`, to the interval functions or to `bootstrap_fit`.

    Attributes
    ----------
    model : SnModel
        Gives quantiles of life, strength and the fatigue limit, probabilities, and simulated tests.
    data : FatigueData
    loglik : float
        On the density of ln N, so that all models compare.
    no_limit_loglik : float
        Of the best straight line, with the same scatter of life.
    boundary : tuple of str
        The parameters at an edge of their range. An edge of zero is stood in for by a negligible value.
    covariance : ndarray or None
        Inverse observed information, in the order of `parameters`. None on a boundary.
    rivals : tuple of SnModel
        Other local maxima that are almost as high.
    runaway : bool
        Whether the likelihood was seen to rise above this maximum, towards a spike or a collapsed fit.
    maxima : tuple of SnModel
        Every local maximum that was found, however low. An interval may reach round any of them.
    """

    model: Model
    data: FatigueData
    loglik: float
    no_limit_loglik: float
    boundary: tuple[str, ...]
    covariance: Array | None
    rivals: tuple[Model, ...] = ()
    runaway: bool = False
    maxima: tuple[Model, ...] = ()
    search: tuple[Likelihood, list[Array]] | None = field(default=None, kw_only=True)

    @property
    def parameters(self) -> dict[str, float]:
        return self.model.parameters

    @property
    def parameter_count(self) -> int:
        return len(self.parameters)

    @property
    def aic(self) -> float:
        return 2 * self.parameter_count - 2 * self.loglik

    @property
    def has_limit(self) -> bool:
        """False where the best fit has no fatigue limit."""
        return bool(self.model.limit_quantile(0.5) > 0)

    @property
    def levels_off(self) -> bool:
        """Whether a likelihood-ratio test at 5% prefers this fit's limit to a straight line."""
        return self.has_limit and 2 * (self.loglik - self.no_limit_loglik) > _TWO_PARAMETERS_5_PERCENT

    @cached_property
    def limit_established(self) -> bool:
        """Whether some tests ran out near the limit, and the likelihood pins it down.

        That is: the curve levels off, and the 95% interval of the median limit stays above half of it.
        """
        if not self.levels_off:
            return False
        median, ran_out = float(self.model.limit_quantile(0.5)), self.data.stress[self.data.runout]
        if not ((ran_out > 0.6 * median) & (ran_out < 2 * median)).any():
            return False
        quantity = self.region.likelihood.fatigue_limit(0.5)
        assert quantity
        lowest = self.region.end(quantity, -1, 1.96).value
        return math.isfinite(lowest) and quantity.natural(lowest) > 0.5 * median

    @property
    def standard_errors(self) -> dict[str, float | None]:
        """All None if any parameter is on a boundary: those of the rest would take it as known."""
        if self.covariance is None:
            return dict.fromkeys(self.parameters)
        return {name: math.sqrt(self.covariance[i, i]) for i, name in enumerate(self.parameters)}

    @cached_property
    def warnings(self) -> tuple[Caution, ...]:
        return ()

    @cached_property
    def region(self) -> Region:
        """The models that the tests leave plausible, which intervals and design curves range over."""
        likelihood, peaks = self._peaks()
        return Region(likelihood, self.loglik, peaks)

    def estimate(self, name: str) -> float:
        """A parameter as it is reported, with no stand-in for an edge."""
        return self.parameters[name]

    def probability_plot(self) -> tuple[Array, Array]:
        """Expected and observed normal scores of the failures. A good fit lies along the diagonal."""
        return probability_plot(self.model, self.data)

    def summary(self) -> Summary:
        figures = {
            "Tests": self.data.size,
            "Failures": self.data.failures,
            "Log-likelihood": self.loglik,
            "AIC": self.aic,
            "Median fatigue limit": self.model.limit_quantile(0.5) if self.has_limit else None,
            "Limit established": self.limit_established,
        }
        table = {
            "parameter": list(self.parameters),
            "estimate": [self.estimate(name) for name in self.parameters],
            "standard error": list(self.standard_errors.values()),
        }
        return Summary(f"{self.model.label} fit", figures, table, self.warnings)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The tests, with the curves on which 5%, 50% and 95% of specimens have failed."""
        shares = {f"{p:.0%} failed": (self.model, p) for p in (0.05, 0.5, 0.95)}
        return plot_curves(self.data, shares, ax)

    def __repr__(self) -> str:
        return repr(self.summary())

    def _peaks(self) -> tuple[Likelihood, list[Array]]:
        if self.search is None:
            raise ValueError("Intervals need a fit that fit_curve made.")
        return self.search


def find_fit(likelihood: Likelihood, make: type[Fit]) -> Fit:
    """The highest proper maximum. Raises UnsupportedDataError where there is none."""
    climbs = likelihood.climbs()
    best, model, boundary = likelihood.settle(climbs)
    loglik = likelihood.line.loglik if best is None else best.value
    found = [each for each in climbs if each.converged and not likelihood.is_collapsed(each.point)]
    others = [each for each in found if each is not best]
    return make(
        model=model,
        data=likelihood.data,
        loglik=loglik,
        no_limit_loglik=likelihood.line.loglik,
        boundary=boundary,
        covariance=None if best is None or boundary else _covariance(likelihood, best),
        rivals=tuple(likelihood.model(each.point) for each in others if each.value > loglik - _RIVAL_DROP),
        runaway=climbs[0].value > loglik + 0.01,
        maxima=tuple(likelihood.model(each.point) for each in found),
        search=(likelihood, [each.point for each in (best, *others) if each]),
    )


def checked_fit(fit: Any) -> SnFit[SnModel]:
    """The fit itself, or the one behind a classical curve."""
    found = getattr(fit, "fit", fit)
    if not isinstance(found, SnFit):
        raise TypeError(f"Give a fit from fit_curve or fit_rfl, not a {type(fit).__name__}.")
    return found


def _covariance(likelihood: Likelihood, summit: Summit) -> Array | None:
    curvatures, axes = np.linalg.eigh(-summit.hessian)
    if curvatures[0] <= 1e-10 * curvatures[-1]:
        return None
    with np.errstate(all="ignore"):
        root = likelihood.model_jacobian(summit.point) @ axes / np.sqrt(curvatures)
        covariance = root @ root.T
    return covariance if np.isfinite(covariance).all() else None
