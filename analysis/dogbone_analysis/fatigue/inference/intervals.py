"""Likelihood-ratio intervals for any S-N fit."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from dogbone_analysis import arguments
from dogbone_analysis.fatigue.data import positive_numbers
from dogbone_analysis.fatigue.inference.bootstrap import SnBootstrap
from dogbone_analysis.fatigue.inference.fit import SnFit, checked_fit
from dogbone_analysis.fatigue.inference.region import Stop
from dogbone_analysis.fatigue.models.interface import Quantity, SnModel
from dogbone_analysis.messages import Caution, UnsupportedDataError
from dogbone_analysis.notebook import Summarised, Summary, axes
from dogbone_analysis.numerics.standard import STANDARDS, Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = [
    "Interval",
    "checked_share",
    "critical_roots",
    "interval_cautions",
    "life_interval",
    "limit_interval",
    "natural_end",
    "parameter_interval",
    "strength_interval",
]

_FEW_TESTS, _FEW_FAILURES = 50, 30
_LONGEST_LIFE = 1e30

_End = tuple[float, float, Array]  # its value, the drop in log-likelihood there, and its search point


@dataclass(frozen=True, eq=False)
class Interval(Summarised):
    """Every value that a model gives whose log-likelihood is within χ²/2 of the fit's.

    An end that the data do not set is the end of the quantity's range: 0, inf or −inf.
    """

    estimate: float
    low: float
    high: float
    confidence: float
    values: Array
    """Points of the profile, in rising order."""
    drops: Array
    """How far the log-likelihood at each of `values` lies below the fit's."""

    def summary(self) -> Summary:
        figures = {name: getattr(self, name) for name in ("estimate", "low", "high", "confidence")}
        return Summary("Likelihood-ratio interval", figures)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The profile likelihood. Ask for the interval with `points=5` for a smooth one."""
        ax = axes(ax, xlabel="Value", ylabel="Relative likelihood", ylim=(0, 1.05))
        ax.plot(self.values, np.exp(-self.drops), marker=".")
        root = float(STANDARDS["lognormal"].quantile(_one_sided(self.confidence)))
        ax.axhline(math.exp(-(root**2) / 2), color="0.4", linestyle="dashed")
        return ax

    def __repr__(self) -> str:
        return f"{self.estimate:.5g} ({100 * self.confidence:g}% interval {self.low:.5g} to {self.high:.5g})"


def parameter_interval(
    fit: SnFit[SnModel],
    name: str,
    confidence: float = 0.95,
    *,
    points: int = 0,
    bootstrap: SnBootstrap | None = None,
) -> Interval:
    """The interval of a parameter. Where an RFL fit has no limit, μγ is −inf and σγ is nan.

    Parameters
    ----------
    fit : SnFit
    name : str
        One of `fit.parameters`.
    confidence : float
        Two-sided.
    points : int
        How many more points of the profile to trace on each side, for a plot.
    bootstrap : SnBootstrap, optional
        Calibrates the likelihood ratio by simulation.

    Returns
    -------
    Interval

    Examples
    --------
    >>> from dogbone_analysis.fatigue import fit_curve
    >>> stress = [400, 400, 360, 360, 330, 330, 310, 310]
    >>> cycles = [41200, 58900, 152000, 231500, 684000, 1204000, 3860000, 1e7]
    >>> fit = fit_curve(stress, cycles, [0, 0, 0, 0, 0, 0, 0, 1], "basquin")
    >>> parameter_interval(fit, "slope")
    -18.841 (95% interval -23.609 to -14.523)
    """
    fit = checked_fit(fit)
    if name not in fit.parameters:
        raise ValueError(f"The parameters are {', '.join(fit.parameters)}, not {name!r}.")
    quantity = fit.region.likelihood.parameter(name)
    return _interval(fit, quantity, fit.estimate(name), confidence, points, bootstrap)


def limit_interval(
    fit: SnFit[SnModel],
    p: float = 0.5,
    confidence: float = 0.95,
    *,
    points: int = 0,
    bootstrap: SnBootstrap | None = None,
) -> Interval:
    """The interval of the load below which a share `p` have their fatigue limit. No limit counts as 0.

    Parameters
    ----------
    fit : SnFit
    p : float
        The share of specimens, such as 0.05.
    confidence : float
        Two-sided.
    points : int
        How many more points of the profile to trace on each side, for a plot.
    bootstrap : SnBootstrap, optional
        Calibrates the likelihood ratio by simulation.

    Returns
    -------
    Interval

    Examples
    --------
    >>> from dogbone_analysis.fatigue import fit_curve
    >>> stress = [400, 400, 360, 360, 330, 330, 310, 310]
    >>> cycles = [41200, 58900, 152000, 231500, 684000, 1204000, 3860000, 1e7]
    >>> fit = fit_curve(stress, cycles, [0, 0, 0, 0, 0, 0, 0, 1], "stromeyer")
    >>> limit_interval(fit)
    289.84 (95% interval 210.11 to 305.19)
    """
    fit = checked_fit(fit)
    if (quantity := fit.region.likelihood.fatigue_limit(checked_share(p))) is None:
        raise UnsupportedDataError("no_limit", f"The {fit.model.label} model has no fatigue limit.")
    estimate = float(fit.model.limit_quantile(p)) if fit.has_limit else 0.0
    return _interval(fit, quantity, estimate, confidence, points, bootstrap)


def strength_interval(
    fit: SnFit[SnModel],
    p: float,
    cycles: float,
    confidence: float = 0.95,
    *,
    points: int = 0,
    bootstrap: SnBootstrap | None = None,
) -> Interval:
    """The interval of the load at which a share `p` fails within `cycles`.

    Parameters
    ----------
    fit : SnFit
    p : float
        The share of specimens, such as 0.05.
    cycles : float
    confidence : float
        Two-sided.
    points : int
        How many more points of the profile to trace on each side, for a plot.
    bootstrap : SnBootstrap, optional
        Calibrates the likelihood ratio by simulation.

    Returns
    -------
    Interval

    Examples
    --------
    >>> from dogbone_analysis.fatigue import fit_curve
    >>> stress = [400, 400, 360, 360, 330, 330, 310, 310]
    >>> cycles = [41200, 58900, 152000, 231500, 684000, 1204000, 3860000, 1e7]
    >>> fit = fit_curve(stress, cycles, [0, 0, 0, 0, 0, 0, 0, 1], "basquin")
    >>> strength_interval(fit, 0.5, 1e6)
    335.5 (95% interval 326.77 to 343.77)
    """
    fit = checked_fit(fit)
    cycles = arguments.number(cycles, "cycles", positive=True)
    estimate = float(fit.model.strength_quantile(checked_share(p), cycles))
    return _interval(fit, fit.region.likelihood.strength(p, cycles), estimate, confidence, points, bootstrap)


def life_interval(
    fit: SnFit[SnModel],
    p: float,
    stress: float,
    confidence: float = 0.95,
    *,
    points: int = 0,
    bootstrap: SnBootstrap | None = None,
) -> Interval:
    """The interval of the cycles by which a share `p` has failed: inf where fewer may ever fail.

    Parameters
    ----------
    fit : SnFit
    p : float
        The share of specimens, such as 0.05.
    stress : float
        The load.
    confidence : float
        Two-sided.
    points : int
        How many more points of the profile to trace on each side, for a plot.
    bootstrap : SnBootstrap, optional
        Calibrates the likelihood ratio by simulation.

    Returns
    -------
    Interval

    Examples
    --------
    >>> from dogbone_analysis.fatigue import fit_curve
    >>> stress = [400, 400, 360, 360, 330, 330, 310, 310]
    >>> cycles = [41200, 58900, 152000, 231500, 684000, 1204000, 3860000, 1e7]
    >>> fit = fit_curve(stress, cycles, [0, 0, 0, 0, 0, 0, 0, 1], "basquin")
    >>> life_interval(fit, 0.05, 380)
    40309 (95% interval 13721 to 68349)
    """
    fit = checked_fit(fit)
    stress = float(positive_numbers(stress, "load"))
    estimate = float(fit.model.life_quantile(checked_share(p), stress))
    region = fit.region
    limit = region.likelihood.fatigue_limit(p)

    def end(side: int, root: float, start: Array | None, thorough: bool) -> _End:
        # The life is infinite in just those models whose limit quantile is at or above the load.
        life, point = estimate, region.peaks[0].point
        if limit and (side > 0 or estimate > _LONGEST_LIFE):
            stop = region.end(limit, side, root)
            if natural_end(limit, stop) >= stress:
                return math.inf, math.nan, stop.point
            if estimate > _LONGEST_LIFE:
                point = stop.point
                life = min(float(region.likelihood.model(point).life_quantile(p, stress)), _LONGEST_LIFE)
        # The model with the most extreme strength at this life has a more extreme life, until both agree.
        last = not thorough  # other ridges are tried only once this one has settled
        for _ in range(40):
            stop = region.end(region.likelihood.strength(p, life), side, root, point, thorough and last)
            point, before = stop.point, life
            life = float(region.likelihood.model(point).life_quantile(p, stress))
            if not 1 / _LONGEST_LIFE < life < _LONGEST_LIFE:
                return (0.0 if side < 0 else math.inf), math.nan, point
            moved = side * math.log(life / before)
            if last and moved < 3e-3:
                return life, root**2 / 2, point
            last = last or moved < 0.1
        raise UnsupportedDataError(
            "no_interval", "No bound on the life at this load could be traced. Test more specimens near it."
        )

    like = region.likelihood.strength(p, min(estimate, _LONGEST_LIFE))
    like = limit if limit and estimate >= _LONGEST_LIFE else like
    roots = critical_roots(fit, like, _one_sided(confidence), bootstrap)
    return _traced(end, estimate, confidence, roots, points)


def interval_cautions(fit: SnFit[SnModel], bootstrap: SnBootstrap | None = None) -> list[Caution]:
    """What to know before relying on the intervals and design curves of this fit."""
    cautions = []
    if fit.data.size < _FEW_TESTS or fit.data.failures < _FEW_FAILURES:
        counts = f"With {fit.data.size} tests and {fit.data.failures} failures, "
        advice = (
            "even bootstrap intervals can run narrow. Size parts on a design curve, which allows for the "
            "size of the series, or test more specimens."
            if bootstrap
            else "the two-sided intervals run a little narrow. Size parts on a design curve, which allows "
            "for the size of the series. Choose bootstrap intervals for the limit, or test more specimens."
        )
        cautions.append(Caution("small_sample_intervals", counts + advice))
    if bootstrap and bootstrap.refused > 0.1 * len(bootstrap.refits):
        message = (
            f"{bootstrap.refused} of {bootstrap.refused + len(bootstrap.refits)} bootstrap samples could not "
            "be fitted and are left out. Test more specimens at loads that break them."
        )
        cautions.append(Caution("bootstrap_refusals", message))
    return cautions


def checked_share(p: float) -> float:
    if not 0.99e-4 <= arguments.number(p, "p") <= 0.9999:
        raise ValueError(f"A share of specimens must lie between 0.0001 and 0.9999, not {p:g}: 5% is 0.05.")
    return p


def critical_roots(
    fit: SnFit[SnModel], quantity: Quantity, level: float, bootstrap: SnBootstrap | None
) -> tuple[float, float]:
    """For a lower and an upper bound. A bootstrap may widen an interval, but its noise never narrows one."""
    normal = float(STANDARDS["lognormal"].quantile(level))
    if bootstrap is None:
        return normal, normal
    if bootstrap.fit is not fit:
        raise ValueError("This bootstrap was simulated from another fit.")
    lower, upper = bootstrap.critical_roots(quantity, fit.region.centre(quantity).value, level)
    return max(lower, normal), max(upper, normal)


def natural_end(quantity: Quantity, stop: Stop) -> float:
    return quantity.open_ends[stop.value > 0] if math.isinf(stop.value) else quantity.natural(stop.value)


def _one_sided(confidence: float) -> float:
    if not 0.2 <= arguments.number(confidence, "confidence") <= 0.9999:
        raise ValueError(f"The confidence must lie between 0.2 and 0.9999, not {confidence:g}: 95% is 0.95.")
    return (1 + confidence) / 2


def _interval(
    fit: SnFit[SnModel],
    quantity: Quantity,
    estimate: float,
    confidence: float,
    points: int,
    bootstrap: SnBootstrap | None,
) -> Interval:
    def end(side: int, root: float, start: Array | None, thorough: bool) -> _End:
        stop = fit.region.end(quantity, side, root, start, thorough)
        return natural_end(quantity, stop), stop.root**2 / 2, stop.point

    roots = critical_roots(fit, quantity, _one_sided(confidence), bootstrap)
    return _traced(end, estimate, confidence, roots, points)


def _traced(
    end: Callable[[int, float, Array | None, bool], _End],
    estimate: float,
    confidence: float,
    roots: tuple[float, float],
    points: int,
) -> Interval:
    if (points := arguments.count(points, "points", 0)) > 50:
        raise ValueError(f"A profile takes from 0 to 50 points on each side, not {points}.")
    ends, profile = [], [(estimate, 0.0)]
    for side, root in zip((-1, 1), roots, strict=True):
        value, drop, point = end(side, root, None, True)
        ends.append(value)
        profile.append((value, drop))
        start = point if value and math.isfinite(value) else None
        for lesser in root * np.arange(points, 0, -1) / (points + 1):
            try:
                value, drop, point = end(side, lesser, start, False)
            except UnsupportedDataError:
                continue  # a point fewer in the plot
            start = point if value and math.isfinite(value) else None
            profile.append((value, drop))
    drawn = {value: drop for value, drop in reversed(profile) if math.isfinite(value + drop)}
    values, drops = np.array(sorted(drawn.items())).reshape(-1, 2).T
    return Interval(estimate, ends[0], ends[1], confidence, values, drops)
