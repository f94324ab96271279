"""A parametric bootstrap that calibrates the likelihood ratio of any S-N fit."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from dogbone_analysis import arguments
from dogbone_analysis.fatigue.data import FatigueData
from dogbone_analysis.fatigue.inference.fit import SnFit, checked_fit
from dogbone_analysis.fatigue.inference.region import Region
from dogbone_analysis.fatigue.models.interface import Quantity, SnModel
from dogbone_analysis.messages import UnsupportedDataError
from dogbone_analysis.numerics.standard import Array

__all__ = ["MAX_SIMULATED_TESTS", "RflBootstrap", "SnBootstrap", "bootstrap_fit", "bootstrap_rfl"]

MIN_SAMPLES, MAX_SAMPLES = 39, 2000
MAX_SIMULATED_TESTS = 100_000


@dataclass(frozen=True, eq=False)
class SnBootstrap:
    """Refits of series simulated from `fit`. Pass it to an interval function or to `design_curve`."""

    fit: SnFit[SnModel]
    refits: list[Region]
    refused: int
    """Simulated series that could not be fitted, as a real one would not have been."""

    def signed_roots(self, quantity: Quantity, value: float) -> Array:
        """For each refit, its likelihood-ratio statistic at the value that it was simulated from."""
        roots = np.array([each.signed_root(quantity, value, self._start(each)) for each in self.refits])
        return np.sort(roots[np.isfinite(roots)])

    def critical_roots(self, quantity: Quantity, value: float, level: float) -> tuple[float, float]:
        """What replaces the normal quantile for a lower and an upper bound, each of one-sided `level`."""
        if math.ceil((len(self.refits) + 1) * level - 1e-9) > len(self.refits):
            raise UnsupportedDataError(
                "too_few_samples",
                f"{len(self.refits)} bootstrap samples cannot set a one-sided bound at {100 * level:g}%. "
                f"Use at least {math.ceil(2 / (1 - level)):,} samples, or a lower confidence.",
            )
        roots = self.signed_roots(quantity, value)
        rank = min(math.ceil((roots.size + 1) * level - 1e-9), roots.size)
        return float(roots[rank - 1]), float(-roots[-rank])

    def _start(self, refit: Region) -> Array:
        start = refit.likelihood.start_from(self.fit.model)
        return refit.peaks[0].point if start is None else start


def bootstrap_fit(
    fit: SnFit[SnModel], samples: int = 199, seed: int = 0, progress: Callable[[float], None] | None = None
) -> SnBootstrap:
    """Simulate the same tests `samples` times from the fitted model, and refit each series.

    Parameters
    ----------
    fit : SnFit
    samples : int
        From 39 to 2,000.
    seed : int
    progress : callable, optional
        Called with the share that is done.

    Returns
    -------
    SnBootstrap
        For the `bootstrap` argument of `design_curve` and the interval functions.

    Examples
    --------
    >>> from dogbone_analysis.fatigue import fit_curve
    >>> stress = [400, 400, 360, 360, 330, 330, 310, 310]
    >>> cycles = [41200, 58900, 152000, 231500, 684000, 1204000, 3860000, 1e7]
    >>> fit = fit_curve(stress, cycles, [0, 0, 0, 0, 0, 0, 0, 1], "basquin")
    >>> len(bootstrap_fit(fit, samples=39).refits)
    39
    """
    fit, samples = checked_fit(fit), arguments.count(samples, "samples", 0)
    data = fit.data
    if not MIN_SAMPLES <= samples <= MAX_SAMPLES:
        raise ValueError(f"A bootstrap takes from {MIN_SAMPLES} to {MAX_SAMPLES:,} samples, not {samples}.")
    if samples * data.size > MAX_SIMULATED_TESTS:
        raise UnsupportedDataError(
            "bootstrap_too_large",
            f"{samples:,} bootstrap samples of {data.size:,} tests exceed the cap of {MAX_SIMULATED_TESTS:,} "
            "simulated tests. Use fewer samples, or likelihood-ratio intervals, which suit large series.",
        )
    # With no run-out to show where a test would have been stopped, it is let run well past the longest.
    longest = data.cycles.max() * (1 if data.runout.any() else 10)
    stops = np.where(data.runout & (data.cycles < 0.5 * longest), data.cycles, longest)
    generator, refits = np.random.default_rng(seed), []
    for done in range(samples):
        if progress:
            progress(done / samples)
        cycles, runout = fit.model.simulate(data.stress, stops, generator)
        if refit := _refit(fit, FatigueData(data.stress, cycles, runout)):
            refits.append(refit)
    if len(refits) < samples / 2:
        raise UnsupportedDataError(
            "bootstrap_refused",
            f"Only {len(refits)} of {samples} series simulated from this fit could be fitted, too few for a "
            "bootstrap. Test more specimens at loads that break them.",
        )
    return SnBootstrap(fit, refits, samples - len(refits))


def _refit(fit: SnFit[SnModel], data: FatigueData) -> Region | None:
    try:
        likelihood = fit.region.likelihood.of(data)
        climbs = likelihood.climbs(near=fit.model)
    except UnsupportedDataError:
        return None
    proper = [each for each in climbs if each.converged and not likelihood.runs_away(each.point)]
    if not proper:
        return None
    line = likelihood.line.loglik
    if proper[0].value < line and likelihood.confined([])[1]:  # the model includes the line
        return Region(likelihood, line, [])
    return Region(likelihood, proper[0].value, [each.point for each in proper])


RflBootstrap = SnBootstrap
bootstrap_rfl = bootstrap_fit
