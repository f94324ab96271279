"""S-N models by name, and the classical curves."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from dogbone_analysis import arguments
from dogbone_analysis.fatigue.data import FatigueData, positive_numbers
from dogbone_analysis.fatigue.inference.fit import SnFit, checked_fit, find_fit
from dogbone_analysis.fatigue.models.basquin import Basquin
from dogbone_analysis.fatigue.models.bilinear import Bilinear
from dogbone_analysis.fatigue.models.coffin_manson import CoffinManson
from dogbone_analysis.fatigue.models.formula import FormulaModel
from dogbone_analysis.fatigue.models.formula_likelihood import FormulaLikelihood
from dogbone_analysis.fatigue.models.nishijima import Nishijima
from dogbone_analysis.fatigue.models.rfl.fit import fit_rfl
from dogbone_analysis.fatigue.models.stromeyer import Stromeyer
from dogbone_analysis.fatigue.models.two_slope import TwoSlope
from dogbone_analysis.notebook import Summarised, Summary
from dogbone_analysis.numerics.standard import STANDARDS, Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["MODELS", "SnCurve", "fit_basquin", "fit_bilinear", "fit_curve", "fit_stromeyer"]

MODELS: dict[str, type[FormulaModel]] = {
    kind.name: kind for kind in (Basquin, Stromeyer, Bilinear, TwoSlope, Nishijima, CoffinManson)
}


def fit_curve(
    stress: ArrayLike,
    cycles: ArrayLike,
    runout: ArrayLike | None = None,
    model: str | type[FormulaModel] = "basquin",
    scatter: str = "lognormal",
    **form: Any,
) -> SnFit[Any]:
    """Fit one S-N model by maximum likelihood, with run-outs as censored lives.

    Parameters
    ----------
    stress, cycles : array_like
        The load of each test, in any one unit, and its cycles.
    runout : array_like of bool, optional
        True where the specimen survived.
    model : str or type
        "rfl", a name in `MODELS`, or your own subclass of `FormulaModel`.
    scatter : {"lognormal", "weibull"}
    **form
        The model's other options, such as `log_load=False` for a semi-log line.

    Returns
    -------
    SnFit

    Raises
    ------
    UnsupportedDataError
        Where the tests cannot support this model.

    Examples
    --------
    >>> stress = [400, 400, 360, 360, 330, 330, 310, 310]
    >>> cycles = [41200, 58900, 152000, 231500, 684000, 1204000, 3860000, 1e7]
    >>> fit = fit_curve(stress, cycles, [0, 0, 0, 0, 0, 0, 0, 1], "stromeyer")
    >>> print(fit.model.strength_quantile(0.5, 1e6).round())
    329.0
    """
    arguments.choice(scatter, "scatter", STANDARDS)
    if model == "rfl":
        return fit_rfl(stress, cycles, runout, scatter, scatter, **form)
    kind = model if isinstance(model, type) else MODELS[arguments.choice(model, "model", [*MODELS, "rfl"])]
    data = FatigueData.checked(stress, cycles, runout)
    return find_fit(FormulaLikelihood(kind, data, scatter=scatter, **form), SnFit)


@dataclass(frozen=True)
class SnCurve(Summarised):
    """ln N = intercept + slope·x + sigma·ε with a standard normal ε.

    x is ln S, or S where `log_load` is off, or ln(S − limit) for Stromeyer. On the bilinear curve, half
    of the specimens never fail at `limit`, and `limit_sd` is the scatter of that load.
    """

    name: str
    intercept: float
    slope: float
    sigma: float
    loglik: float
    log_load: bool = True
    limit: float | None = None
    limit_sd: float | None = None
    fit: SnFit[Any] | None = field(default=None, repr=False, compare=False)
    """The fit behind the curve, which intervals and design curves use."""

    @property
    def parameter_count(self) -> int:
        return {"basquin": 3, "stromeyer": 4, "bilinear": 5}[self.name]

    @property
    def aic(self) -> float:
        return 2 * self.parameter_count - 2 * self.loglik

    def strength(self, cycles: ArrayLike) -> Array:
        """The load on the median curve."""
        x = (np.log(positive_numbers(cycles, "cycle count", infinite=True)) - self.intercept) / self.slope
        load = np.exp(x) if self.log_load else x
        return load + (self.limit or 0) if self.name == "stromeyer" else np.maximum(load, self.limit or 0)

    def summary(self) -> Summary:
        return checked_fit(self).summary()

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The tests, with the curves on which 5%, 50% and 95% of specimens have failed."""
        return checked_fit(self).plot(ax)


def fit_basquin(
    stress: ArrayLike, cycles: ArrayLike, runout: ArrayLike | None = None, log_load: bool = True
) -> SnCurve:
    """Fit Basquin's line, ln N = intercept + slope·ln S + σ·ε.

    Parameters
    ----------
    stress, cycles, runout : array_like
        As for `fit_curve`.
    log_load : bool
        False makes ln N linear in the load, and not in its log.

    Returns
    -------
    SnCurve

    Examples
    --------
    >>> stress = [400, 400, 360, 360, 330, 330, 310, 310]
    >>> cycles = [41200, 58900, 152000, 231500, 684000, 1204000, 1e7, 1e7]
    >>> round(fit_basquin(stress, cycles, [0, 0, 0, 0, 0, 0, 1, 1]).slope, 1)
    -21.4
    """
    return _classical(fit_curve(stress, cycles, runout, "basquin", log_load=log_load), log_load)


def fit_stromeyer(stress: ArrayLike, cycles: ArrayLike, runout: ArrayLike | None = None) -> SnCurve:
    """Fit ln N = intercept + slope·ln(S − limit) + σ·ε. The limit lies below every failure, and may be 0.

    Parameters
    ----------
    stress, cycles, runout : array_like
        As for `fit_curve`.

    Returns
    -------
    SnCurve

    Examples
    --------
    >>> stress = [400, 400, 360, 360, 330, 330, 310, 310]
    >>> cycles = [41200, 58900, 152000, 231500, 684000, 1204000, 1e7, 1e7]
    >>> round(fit_stromeyer(stress, cycles, [0, 0, 0, 0, 0, 0, 1, 1]).limit)
    302
    """
    return _classical(fit_curve(stress, cycles, runout, "stromeyer"), True)


def fit_bilinear(
    stress: ArrayLike, cycles: ArrayLike, runout: ArrayLike | None = None, log_load: bool = True
) -> SnCurve:
    """Fit a sloping line, and a level one at a normal fatigue limit below which a specimen never fails.

    Parameters
    ----------
    stress, cycles, runout : array_like
        As for `fit_curve`.
    log_load : bool
        False makes ln N linear in the load, and not in its log.

    Returns
    -------
    SnCurve

    Examples
    --------
    >>> stress = [400, 400, 360, 360, 330, 330, 310, 310]
    >>> cycles = [41200, 58900, 152000, 231500, 684000, 1204000, 1e7, 1e7]
    >>> round(fit_bilinear(stress, cycles, [0, 0, 0, 0, 0, 0, 1, 1]).limit)
    320
    """
    return _classical(fit_curve(stress, cycles, runout, "bilinear", log_load=log_load), log_load)


def _classical(fit: SnFit[Any], log_load: bool) -> SnCurve:
    values = fit.parameters | ({"limit_sd": 0.0} if "limit_sd" in fit.boundary else {})
    return SnCurve(fit.model.name, loglik=fit.loglik, log_load=log_load, fit=fit, **values)
