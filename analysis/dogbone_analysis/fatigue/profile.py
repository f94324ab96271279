"""Likelihood-ratio intervals for an RFL fit.

Each function takes a two-sided `confidence`. `points` is how many more points of the profile to trace
on each side, for a plot. With a `bootstrap`, the likelihood ratio is calibrated by simulation.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from dogbone_analysis.fatigue.basquin import fit_line
from dogbone_analysis.fatigue.bootstrap import RflBootstrap
from dogbone_analysis.fatigue.data import positive_numbers
from dogbone_analysis.fatigue.fit import RflFit
from dogbone_analysis.fatigue.likelihood import RflLikelihood
from dogbone_analysis.fatigue.model import PARAMETERS
from dogbone_analysis.fatigue.quantities import (
    Intercept,
    LifeScatter,
    Limit,
    LimitScatter,
    Quantity,
    Slope,
    Strength,
)
from dogbone_analysis.fatigue.region import Region, Stop
from dogbone_analysis.messages import Caution, UnsupportedDataError
from dogbone_analysis.numerics.standard import STANDARDS, Array

__all__ = [
    "Interval",
    "checked_share",
    "critical_roots",
    "interval_cautions",
    "life_interval",
    "limit_interval",
    "natural_end",
    "parameter_interval",
    "region_of",
    "strength_interval",
    "typical_load",
]

_FEW_TESTS, _FEW_FAILURES = 50, 30
_LONGEST_LIFE = 1e30

_End = tuple[float, float, Array]  # its value, the drop in log-likelihood there, and its search point


@dataclass(frozen=True, eq=False)
class Interval:
    """An end that the data do not set is the end of the quantity's range: 0, inf or −inf."""

    estimate: float
    low: float
    high: float
    confidence: float
    values: Array
    """Points of the profile, in rising order."""
    drops: Array
    """How far the log-likelihood at each of `values` lies below the fit's."""

    def __repr__(self) -> str:
        return f"{self.estimate:.5g} ({100 * self.confidence:g}% interval {self.low:.5g} to {self.high:.5g})"


def parameter_interval(
    fit: RflFit,
    name: str,
    confidence: float = 0.95,
    *,
    points: int = 0,
    bootstrap: RflBootstrap | None = None,
) -> Interval:
    """For one of `fit.parameters`. With no fatigue limit, μγ is −inf and σγ is nan."""
    if name not in PARAMETERS:
        raise ValueError(f"The parameters are {', '.join(PARAMETERS)}, not {name!r}.")
    if name == "mu_gamma":
        scale = _limit_interval(fit, 0.0, confidence, points, bootstrap)
        with np.errstate(divide="ignore"):
            estimate, low, high = np.log([scale.estimate, scale.low, scale.high]).tolist()
        drawn = scale.values > 0
        return Interval(estimate, low, high, confidence, np.log(scale.values[drawn]), scale.drops[drawn])
    scatters = {"sigma": LifeScatter(), "sigma_gamma": LimitScatter()}
    quantity = {"beta0": Intercept(), "beta1": Slope(), **scatters}[name]
    estimate = 0.0 if name in fit.boundary else fit.parameters[name]
    estimate = math.nan if name == "sigma_gamma" and not fit.has_limit else estimate
    return _interval(fit, quantity, estimate, confidence, points, bootstrap)


def limit_interval(
    fit: RflFit,
    p: float = 0.5,
    confidence: float = 0.95,
    *,
    points: int = 0,
    bootstrap: RflBootstrap | None = None,
) -> Interval:
    """For the load below which a share `p` of the specimens have their limit. No limit counts as 0."""
    z = float(STANDARDS[fit.limit].quantile(checked_share(p)))
    return _limit_interval(fit, z, confidence, points, bootstrap)


def strength_interval(
    fit: RflFit,
    p: float,
    cycles: float,
    confidence: float = 0.95,
    *,
    points: int = 0,
    bootstrap: RflBootstrap | None = None,
) -> Interval:
    """For the load at which a share `p` fails within `cycles`."""
    estimate = float(fit.model.strength_quantile(checked_share(p), cycles))
    return _interval(fit, Strength(p, cycles, typical_load(fit)), estimate, confidence, points, bootstrap)


def life_interval(
    fit: RflFit,
    p: float,
    stress: float,
    confidence: float = 0.95,
    *,
    points: int = 0,
    bootstrap: RflBootstrap | None = None,
) -> Interval:
    """For the cycles by which a share `p` has failed at this load: inf where fewer may ever fail."""
    stress = float(positive_numbers(stress, "load"))
    estimate = float(fit.model.life_quantile(checked_share(p), stress))
    region, load = region_of(fit), typical_load(fit)
    limit = Limit(float(STANDARDS[fit.limit].quantile(p)), load)

    def end(side: int, root: float, start: Array | None, thorough: bool) -> _End:
        # The life is infinite in just those models whose limit quantile is at or above the load.
        life, point = estimate, region.peaks[0].point
        if side > 0 or estimate > _LONGEST_LIFE:
            stop = region.end(limit, side, root)
            if natural_end(limit, stop) >= stress:
                return math.inf, math.nan, stop.point
            if estimate > _LONGEST_LIFE:
                point = stop.point
                life = min(float(region.likelihood.model(point).life_quantile(p, stress)), _LONGEST_LIFE)
        # The model with the most extreme strength at this life has a more extreme life, until both agree.
        last = not thorough  # other ridges are tried only once this one has settled
        for _ in range(40):
            stop = region.end(Strength(p, life, load), side, root, point, thorough and last)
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

    like = Strength(p, estimate, load) if estimate < _LONGEST_LIFE else limit
    roots = critical_roots(fit, like, _one_sided(confidence), bootstrap)
    return _traced(end, estimate, confidence, roots, points)


def interval_cautions(fit: RflFit, bootstrap: RflBootstrap | None = None) -> list[Caution]:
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


@lru_cache(maxsize=4)
def region_of(fit: RflFit) -> Region:
    likelihood = RflLikelihood(fit.data, fit.life, fit.limit)
    peaks = [likelihood.point(model) for model in (fit.model, *fit.maxima)]
    return Region(likelihood, fit.loglik, peaks, fit_line(fit.data, STANDARDS[fit.life]))


def typical_load(fit: RflFit) -> float:
    return float(np.exp(np.log(fit.data.stress[~fit.data.runout]).mean()))


def checked_share(p: float) -> float:
    if not 0.99e-4 <= p <= 0.9999:
        raise ValueError(f"A share of specimens must lie between 0.0001 and 0.9999, not {p:g}: 5% is 0.05.")
    return p


def critical_roots(
    fit: RflFit, quantity: Quantity, level: float, bootstrap: RflBootstrap | None
) -> tuple[float, float]:
    """For a lower and an upper bound. A bootstrap may widen an interval, but its noise never narrows one."""
    normal = float(STANDARDS["lognormal"].quantile(level))
    if bootstrap is None:
        return normal, normal
    if bootstrap.fit is not fit:
        raise ValueError("This bootstrap was simulated from another fit.")
    lower, upper = bootstrap.critical_roots(quantity, region_of(fit).centre(quantity).value, level)
    return max(lower, normal), max(upper, normal)


def natural_end(quantity: Quantity, stop: Stop) -> float:
    return quantity.open_ends[stop.value > 0] if math.isinf(stop.value) else quantity.natural(stop.value)


def _one_sided(confidence: float) -> float:
    if not 0.2 <= confidence <= 0.9999:
        raise ValueError(f"The confidence must lie between 0.2 and 0.9999, not {confidence:g}: 95% is 0.95.")
    return (1 + confidence) / 2


def _limit_interval(
    fit: RflFit, z: float, confidence: float, points: int, bootstrap: RflBootstrap | None
) -> Interval:
    estimate = math.exp(fit.model.mu_gamma + z * fit.model.sigma_gamma) if fit.has_limit else 0.0
    return _interval(fit, Limit(z, typical_load(fit)), estimate, confidence, points, bootstrap)


def _interval(
    fit: RflFit,
    quantity: Quantity,
    estimate: float,
    confidence: float,
    points: int,
    bootstrap: RflBootstrap | None,
) -> Interval:
    def end(side: int, root: float, start: Array | None, thorough: bool) -> _End:
        stop = region_of(fit).end(quantity, side, root, start, thorough)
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
    if not 0 <= points <= 50:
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
