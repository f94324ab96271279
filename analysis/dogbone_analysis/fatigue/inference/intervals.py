"""Likelihood-ratio intervals for any S-N fit."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from dogbone_analysis import arguments
from dogbone_analysis.fatigue.data import positive_numbers
from dogbone_analysis.fatigue.inference.bootstrap import SnBootstrap
from dogbone_analysis.fatigue.inference.ends import End, natural_end
from dogbone_analysis.fatigue.inference.fit import SnFit, checked_fit
from dogbone_analysis.fatigue.inference.life_ends import LONGEST_LIFE, life_ends
from dogbone_analysis.fatigue.models.interface import Quantity, SnModel
from dogbone_analysis.messages import Caution, UnsupportedDataError
from dogbone_analysis.notebook import Summarised, Summary, axes
from dogbone_analysis.numerics.standard import STANDARDS, Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = [
    "Interval",
    "Wanted",
    "checked_share",
    "critical_roots",
    "interval_cautions",
    "life_interval",
    "life_intervals",
    "limit_interval",
    "parameter_interval",
    "strength_interval",
    "trace",
    "wanted_limit",
    "wanted_parameter",
    "wanted_strength",
]

_FEW_TESTS, _FEW_FAILURES = 50, 30


class Wanted(NamedTuple):
    """An interval to be traced, with `points` more of its profile on each side."""

    quantity: Quantity
    estimate: float
    points: int = 0
    bootstrap: SnBootstrap | None = None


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
    return _found(trace(fit, [wanted_parameter(fit, name, points, bootstrap)], confidence)[0])


def wanted_parameter(
    fit: SnFit[SnModel], name: str, points: int = 0, bootstrap: SnBootstrap | None = None
) -> Wanted:
    if name not in fit.parameters:
        raise ValueError(f"The parameters are {', '.join(fit.parameters)}, not {name!r}.")
    return Wanted(fit.region.likelihood.parameter(name), fit.estimate(name), points, bootstrap)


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
    return _found(trace(fit, [wanted_limit(fit, p, points, bootstrap)], confidence)[0])


def wanted_limit(
    fit: SnFit[SnModel], p: float, points: int = 0, bootstrap: SnBootstrap | None = None
) -> Wanted:
    if (quantity := fit.region.likelihood.fatigue_limit(checked_share(p))) is None:
        raise UnsupportedDataError("no_limit", f"The {fit.model.label} model has no fatigue limit.")
    estimate = float(fit.model.limit_quantile(p)) if fit.has_limit else 0.0
    return Wanted(quantity, estimate, points, bootstrap)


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
    return _found(trace(fit, [wanted_strength(fit, p, cycles, points, bootstrap)], confidence)[0])


def wanted_strength(
    fit: SnFit[SnModel], p: float, cycles: float, points: int = 0, bootstrap: SnBootstrap | None = None
) -> Wanted:
    cycles = arguments.number(cycles, "cycles", positive=True)
    estimate = float(fit.model.strength_quantile(checked_share(p), cycles))
    return Wanted(fit.region.likelihood.strength(p, cycles), estimate, points, bootstrap)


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
    40309 (95% interval 13699 to 68337)
    """
    stress = float(positive_numbers(stress, "load"))
    return _found(life_intervals(checked_fit(fit), p, [stress], confidence, points, bootstrap)[0])


def life_intervals(
    fit: SnFit[SnModel],
    p: float,
    loads: Sequence[float],
    confidence: float,
    points: int = 0,
    bootstrap: SnBootstrap | None = None,
) -> list[Interval | None]:
    """`life_interval` at several loads. None where one could not be traced."""
    likelihood, shares = fit.region.likelihood, _shares(points)
    estimates = fit.model.life_quantile(checked_share(p), loads).tolist()
    limit = likelihood.fatigue_limit(p)
    asked = []
    for load, estimate in zip(loads, estimates, strict=True):
        like = (
            limit
            if limit and estimate >= LONGEST_LIFE
            else likelihood.strength(p, min(estimate, LONGEST_LIFE))
        )
        roots = critical_roots(fit, like, _one_sided(confidence), bootstrap)
        asked += [
            (load, estimate, side, root * share)
            for side, root in zip((-1, 1), roots, strict=True)
            for share in shares
        ]
    profiles = np.array([life_ends(fit, p, asked), [root for *_rest, root in asked]]).reshape(
        2, len(loads), 2, -1
    )
    return [_interval_of(estimate, confidence, *profiles[:, i]) for i, estimate in enumerate(estimates)]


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


def _one_sided(confidence: float) -> float:
    if not 0.2 <= arguments.number(confidence, "confidence") <= 0.9999:
        raise ValueError(f"The confidence must lie between 0.2 and 0.9999, not {confidence:g}: 95% is 0.95.")
    return (1 + confidence) / 2


def _found(interval: Interval | None) -> Interval:
    if interval is None:
        raise UnsupportedDataError(
            "no_interval",
            "The likelihood of these tests is too irregular to trace a confidence bound. "
            "Test more specimens, at more load levels.",
        )
    return interval


def _shares(points: int) -> Array:
    """Of the root: 1 for an end, and then the points of the profile."""
    if (points := arguments.count(points, "points", 0)) > 50:
        raise ValueError(f"A profile takes from 0 to 50 points on each side, not {points}.")
    return np.arange(points + 1, 0, -1) / (points + 1)


def trace(fit: SnFit[SnModel], wanted: Sequence[Wanted], confidence: float) -> list[Interval | None]:
    """Many intervals in about the time of one. None where one could not be traced."""
    ends = [
        End(each.quantity, side, root * share, thorough=share == 1)
        for each in wanted
        for side, root in zip(
            (-1, 1), critical_roots(fit, each.quantity, _one_sided(confidence), each.bootstrap), strict=True
        )
        for share in _shares(each.points)
    ]
    stops = iter(zip(ends, fit.region.ends(ends), strict=True))
    intervals = []
    for each in wanted:
        own = [
            (natural_end(end.quantity, stop), end.root) for end, stop in islice(stops, 2 * each.points + 2)
        ]
        intervals.append(_interval_of(each.estimate, confidence, *np.array(own).T.reshape(2, 2, -1)))
    return intervals


def _interval_of(estimate: float, confidence: float, values: Array, roots: Array) -> Interval | None:
    """`values` and `roots` have a row for each side, which starts with the end."""
    low, high = values[:, 0].tolist()
    if math.isnan(low) or math.isnan(high):
        return None
    inside = np.isfinite(values) & (values != 0) & (values >= low) & (values <= high)
    profile = dict(zip(values[inside].tolist(), (roots[inside] ** 2 / 2).tolist(), strict=True))
    drawn = np.array(sorted((profile | ({estimate: 0.0} if math.isfinite(estimate) else {})).items()))
    return Interval(estimate, low, high, confidence, *drawn.reshape(-1, 2).T)
