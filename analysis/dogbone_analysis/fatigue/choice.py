"""Fits the S-N models that a series can support, chooses one, and bounds strength over all that remain."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from dogbone_analysis import arguments
from dogbone_analysis.fatigue.curves import MODELS, fit_curve
from dogbone_analysis.fatigue.data import FatigueData, count_levels
from dogbone_analysis.fatigue.inference.design import (
    DesignCurve,
    adjusted_root,
    design_curves,
    lowest_strengths,
)
from dogbone_analysis.fatigue.inference.fit import SnFit
from dogbone_analysis.fatigue.models.basquin import GivenSlope
from dogbone_analysis.fatigue.models.rfl.cautions import limit_cautions
from dogbone_analysis.fatigue.models.rfl.fit import compare_rfl
from dogbone_analysis.messages import Caution, UnsupportedDataError
from dogbone_analysis.notebook import Summarised, Summary
from dogbone_analysis.numerics.standard import STANDARDS

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["CurveChoice", "choose_curve", "label_of"]

Fit = SnFit[Any]
CLEAR_GAIN = 2.0  # in AIC
# What a model must gain in corrected AIC to displace a plainer one, or the lognormal form.
_HANDICAPS = {"basquin": -4.0, "bilinear": -3.0, "rfl": -2.0}
_WEIBULL_HANDICAP = 10.0
_SPARE_FAILURES = 2  # beyond a model's parameters
_RFL_FAILURES, _EVERY_RFL_FAILURES = 20, 40
_FAILS = (UnsupportedDataError, ArithmeticError, np.linalg.LinAlgError)


def label_of(fit: Fit) -> str:
    model = fit.model
    if model.name == "rfl":
        return f"Random limit, {model.life}–{model.limit}".replace("weibull", "Weibull")
    return model.label + (", Weibull" if model.scatter == "weibull" else "")


def _corrected_aic(fit: Fit) -> float:
    count = fit.parameter_count
    return fit.aic + 2 * count * (count + 1) / max(fit.data.size - count - 1, 0.5)


def _handicapped(fit: Fit) -> float:
    return (
        _corrected_aic(fit)
        + _HANDICAPS.get(fit.model.name, 0)
        + _WEIBULL_HANDICAP * ("Weibull" in label_of(fit))
    )


@dataclass(frozen=True, eq=False, repr=False)
class CurveChoice(Summarised):
    """What `choose_curve` found.

    Attributes
    ----------
    fit : SnFit
        The chosen model.
    fits : list of SnFit
        All that could be fitted, in order of AIC.
    left_out : list of (str, str)
        The label of each other model, and why.
    reason : str
        Why this model, in a sentence.
    automatic : bool
        Whether the tests chose it. Design curves then allow for that choice.
    """

    fit: Fit
    fits: list[Fit]
    left_out: list[tuple[str, str]]
    reason: str
    automatic: bool

    def design_curves(
        self, levels: Sequence[tuple[float, float]] = ((0.9, 0.9),), cycles: ArrayLike | None = None
    ) -> list[DesignCurve]:
        """One for each reliability and confidence: the lowest bound of any model that the tests allow.

        A rival's bound reaches only as far as its handicap in AIC leaves room for. So the curve moves
        smoothly as one model overtakes another, and keeps its confidence though the tests chose the model.
        """
        curves = design_curves(self.fit, levels, cycles)
        roots = np.array([adjusted_root(*level, self.fit.data.failures) for level in levels])
        for rival in self.fits if self.automatic else ():
            left = np.sqrt(np.maximum(roots**2 - max(rival.aic - self.fits[0].aic, 0), 0))
            if rival is self.fit or rival.model.name == "rfl" or not left.any():
                continue
            lowest = lowest_strengths(rival, [1 - r for r, _c in levels], left, curves[0].cycles)
            for i in np.flatnonzero(left):
                curves[i] = curves[i].lowered_to(lowest[i], self.fit.data)
        return curves

    @cached_property
    def warnings(self) -> tuple[Caution, ...]:
        found = list(limit_cautions(self.fit)) if self.fit.has_limit else []
        best = self.fits[0]
        if isinstance(self.fit.model, GivenSlope):
            found += _slope_contradicted(self.fit)
        elif not self.automatic and self.fit.aic - best.aic > 3 * CLEAR_GAIN:
            message = (
                f"The tests reject the model that was asked for: {label_of(best)} is better by "
                f"{self.fit.aic - best.aic:.1f} in AIC. "
                "Leave the model to be chosen, unless a code prescribes it."
            )
            found.append(Caution("model_rejected", message))
        return tuple(found)

    def summary(self) -> Summary:
        table = {"model": list(map(label_of, self.fits)), "aic": [fit.aic for fit in self.fits]}
        return Summary(self.reason, table=table, warnings=self.warnings)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The tests, with the chosen model's curves and the R90C90 design curve."""
        return self.design_curves()[0].plot(self.fit.plot(ax))

    def __repr__(self) -> str:
        return repr(self.summary())


def choose_curve(
    stress: ArrayLike,
    cycles: ArrayLike,
    runout: ArrayLike | None = None,
    model: str = "auto",
    scatter: str = "best",
    slope: float | None = None,
) -> CurveChoice:
    """Fit every S-N model that the tests can support, and choose one.

    Parameters
    ----------
    stress, cycles, runout : array_like
        As for `fit_curve`.
    model : str
        "auto", "rfl" or a name in `MODELS`.
    scatter : {"best", "lognormal", "weibull"}
        With a named model or a slope, "best" is lognormal, except for "rfl".
    slope : float, optional
        A prescribed k, as in N ∝ S^−k. One load level is then enough.

    Returns
    -------
    CurveChoice

    Examples
    --------
    >>> stress = [400, 400, 360, 360, 330, 330, 310, 310]
    >>> cycles = [41200, 58900, 152000, 231500, 684000, 1204000, 3860000, 1e7]
    >>> choice = choose_curve(stress, cycles, [0, 0, 0, 0, 0, 0, 0, 1])
    >>> choice.fit.model.name
    'basquin'
    """
    arguments.choice(model, "model", ["auto", *MODELS, "rfl"])
    scatters = list(STANDARDS) if scatter == "best" else [arguments.choice(scatter, "scatter", STANDARDS)]
    data = FatigueData.checked(stress, cycles, runout)
    if slope is not None and model not in ("auto", "basquin"):
        raise ValueError("A given slope makes a straight line, so the model must be basquin or auto.")
    fits, errors = _fit_all(data, scatters, model)
    left_out = [
        (MODELS[name].label if name in MODELS else "Random limit", str(e)) for name, e in errors.items()
    ]
    if slope is not None:
        k = arguments.number(slope, "slope", positive=True)
        given = fit_curve(data.stress, data.cycles, data.runout, GivenSlope, scatters[0], k=k)
        reason = f"The slope k = {k:g} was given, so only the line's height and scatter are fitted."
        return CurveChoice(given, sorted([given, *fits], key=lambda fit: fit.aic), left_out, reason, False)
    if model != "auto":
        if not (named := [fit for fit in fits if fit.model.name == model]):
            raise errors[model]
        # A code that names a model means its lognormal form.
        chosen = named[0] if model == "rfl" else min(named, key=lambda fit: "Weibull" in label_of(fit))
        return CurveChoice(chosen, fits, left_out, f"{label_of(chosen)} was asked for.", False)
    if not fits:
        raise errors["basquin"]
    chosen = min(fits, key=_handicapped)
    return CurveChoice(chosen, fits, left_out, _reason(chosen, fits), True)


def _fit_all(data: FatigueData, scatters: list[str], asked: str) -> tuple[list[Fit], dict[str, Exception]]:
    tests = data.stress, data.cycles, data.runout
    fits: list[Fit] = []
    errors: dict[str, Exception] = {}

    def attempt(name: str, job: Callable[[], Sequence[Fit]]) -> None:
        try:
            found = job()
            if name not in (asked, "basquin") and data.failures < found[0].parameter_count + _SPARE_FAILURES:
                raise UnsupportedDataError(
                    "too_few_failures", "It has too many parameters for so few failures."
                )
            fits.extend(found)
        except _FAILS as error:
            errors.setdefault(name, error)

    for name in MODELS:
        for scatter in scatters:
            attempt(name, lambda: [fit_curve(*tests, name, scatter)])  # noqa: B023 (called at once)
    if asked == "rfl" or data.failures >= _RFL_FAILURES:
        every = len(scatters) > 1 and (asked == "rfl" or data.failures >= _EVERY_RFL_FAILURES)
        form = "best" if every else scatters[0]
        attempt("rfl", lambda: compare_rfl(*tests, form, form).fits)
    else:
        errors["rfl"] = UnsupportedDataError(
            "too_few_failures", f"It is tried from {_RFL_FAILURES} failures on."
        )
    fitted = {fit.model.name for fit in fits}
    return sorted(fits, key=lambda fit: fit.aic), {
        name: e for name, e in errors.items() if name not in fitted
    }


def _reason(chosen: Fit, fits: list[Fit]) -> str:
    line = min((fit for fit in fits if fit.model.name == "basquin"), key=_corrected_aic, default=None)
    label, data = label_of(chosen), chosen.data
    if {fit.model.name for fit in fits} == {"basquin"}:
        levels = count_levels(data.stress[~data.runout])
        return f"{label}: {data.failures} failures at {levels} loads support a straight line and no more."
    if chosen.model.name == "basquin" or line is None:
        return f"{label}: no other shape fits these tests clearly better."
    gain = _corrected_aic(line) - _corrected_aic(chosen)
    return (
        f"{label}: the curve bends, which makes it better than a straight line by {gain:.1f} in "
        "corrected AIC, "
        "and no other shape fits clearly better."
    )


def _slope_contradicted(fit: Fit) -> list[Caution]:
    """By the F test, which is exact with no run-outs."""
    data = fit.data
    try:
        free = fit_curve(data.stress, data.cycles, data.runout, "basquin", fit.model.scatter)
    except _FAILS:
        return []
    f = (data.failures - 2) * math.expm1(2 * max(free.loglik - fit.loglik, 0) / data.failures)
    if special.fdtrc(1, data.failures - 2, f) >= 0.05:
        return []
    message = (
        f"The tests contradict the given slope of {fit.model.k:g}: their own is {-free.model.slope:.3g}. "
        "Away from the tested loads the design curve may be unsafe, so check which slope applies."
    )
    return [Caution("slope_contradicted", message)]
