"""A parametric bootstrap that calibrates the likelihood ratio of an RFL fit."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from dogbone_analysis.fatigue.basquin import fit_line
from dogbone_analysis.fatigue.data import FatigueData
from dogbone_analysis.fatigue.fit import RflFit
from dogbone_analysis.fatigue.likelihood import RflLikelihood
from dogbone_analysis.fatigue.quantities import Quantity
from dogbone_analysis.fatigue.region import Region, other_blames
from dogbone_analysis.fatigue.support import require_support
from dogbone_analysis.messages import UnsupportedDataError
from dogbone_analysis.numerics.newton import Summit, maximise
from dogbone_analysis.numerics.standard import STANDARDS, Array

__all__ = ["MAX_SIMULATED_TESTS", "RflBootstrap", "bootstrap_rfl"]

MIN_SAMPLES, MAX_SAMPLES = 39, 2000
MAX_SIMULATED_TESTS = 100_000


@dataclass(frozen=True, eq=False)
class RflBootstrap:
    """Refits of series simulated from `fit`. Pass it to an interval function or to `design_curve`."""

    fit: RflFit
    refits: list[Region]
    refused: int
    """Simulated series that could not be fitted, as a real one would not have been."""

    def signed_roots(self, quantity: Quantity, value: float) -> Array:
        """For each refit, its likelihood-ratio statistic at the value that it was simulated from."""
        model = self.fit.model
        roots = np.array([r.signed_root(quantity, value, r.likelihood.point(model)) for r in self.refits])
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


def bootstrap_rfl(
    fit: RflFit, samples: int = 199, seed: int = 0, progress: Callable[[float], None] | None = None
) -> RflBootstrap:
    """Simulate the same tests `samples` times from the fitted model, and refit each series."""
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
    return RflBootstrap(fit, refits, samples - len(refits))


def _refit(fit: RflFit, data: FatigueData) -> Region | None:
    try:
        line = require_support(data)
    except UnsupportedDataError:
        return None
    if fit.life != "lognormal":
        line = fit_line(data, STANDARDS[fit.life])
    likelihood = RflLikelihood(data, fit.life, fit.limit)
    bounds = likelihood.lower, likelihood.upper
    summits: list[Summit] = [maximise(likelihood, likelihood.point(fit.model), *bounds)]
    for start in other_blames(likelihood, summits[0].point):
        summits.append(maximise(likelihood, start, *bounds, known=summits))
    proper = [each for each in summits if each.converged and not likelihood.runs_away(each.point)]
    proper.sort(key=lambda each: -each.value)
    if not proper:
        return None
    if proper[0].value < line.loglik:
        return Region(likelihood, line.loglik, [], line)
    return Region(likelihood, proper[0].value, [each.point for each in proper], line)
