"""Are there enough tests? The overlap rules of Joo et al., and the precision of a low quantile."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from dogbone_analysis.distributions.base import Distribution
from dogbone_analysis.distributions.fitting import fit_families
from dogbone_analysis.distributions.overlap import intersection_area, nested_overlaps
from dogbone_analysis.distributions.ranking import select_batch
from dogbone_analysis.distributions.selection import select_model
from dogbone_analysis.messages import UnsupportedDataError
from dogbone_analysis.numerics.standard import Array

__all__ = [
    "CEILING",
    "ObservedRule",
    "SimulatedRule",
    "observed_rule",
    "quantile_sample_size",
    "required_range",
    "simulated_rule",
]

CEILING = 5000
MOST_REPEATS = 2000
FEWEST = 4  # the shortest of the three nested samples needs two values
_TRACED, _MOST_TRACED = 40, 200


@dataclass(frozen=True)
class SimulatedRule:
    required: int | None  # None where the ceiling is not enough
    error: float  # the standard error of `required`, from the finite repeats
    sizes: list[int]
    overlaps: Array  # a row for each size: population with N, N with N − 1, N with N − 2


@dataclass(frozen=True)
class ObservedRule:
    passed_at: int | None
    sizes: list[int]
    overlaps: Array  # a row for each size: N with N − 1, N with N − 2


class _Simulation:
    """Mean overlaps by sample size. A larger sample extends the smaller one, as further tests would."""

    def __init__(self, population: Distribution, repeats: int, seed: int) -> None:
        self.population, self.generator = population, np.random.default_rng(seed)
        self.draws = np.empty((repeats, 0))
        self.found: dict[int, Array] = {}

    def at(self, size: int) -> Array:
        while self.draws.shape[1] < size:
            more = self.population.sample(
                self.generator, (len(self.draws), max(64, self.draws.shape[1] // 2))
            )
            self.draws = np.hstack([self.draws, more])
        if size not in self.found:
            self.found[size] = nested_overlaps(self.population, self.draws[:, :size])
        return np.asarray(self.found[size].mean(axis=1))


def simulated_rule(
    population: Distribution,
    threshold: float = 0.9,
    repeats: int = 200,
    seed: int = 0,
    also: Sequence[int] = (),
    progress: Callable[[float], None] = lambda fraction: None,
) -> SimulatedRule:
    """The first N at which all three mean overlaps reach `threshold`. `also` adds sizes to the curves."""
    if not (0 < threshold < 1 and 2 <= repeats <= MOST_REPEATS):
        raise UnsupportedDataError(
            "bad_setting", f"Use a threshold between 0 and 1, and 2 to {MOST_REPEATS} repeats."
        )
    simulation = _Simulation(population, repeats, seed)
    low, high = FEWEST - 1, FEWEST
    while (short := simulation.at(high).min() < threshold) and high < CEILING:
        low, high = high, min(CEILING, math.ceil(high * 1.4))
        progress(math.log(high) / math.log(CEILING))
    while not short and high - low > max(1, high // 100):
        middle = (low + high) // 2
        low, high = (middle, high) if simulation.at(middle).min() < threshold else (low, middle)
    for size in (math.ceil(1.5 * high), *also):
        simulation.at(min(CEILING, max(FEWEST, size)))
    sizes = sorted(simulation.found)
    curves = np.array([simulation.at(size) for size in sizes])
    # The shortfall falls as a power of N, which turns the error of a mean into an error in N.
    near = [index for index, size in enumerate(sizes) if size >= high / 3]
    slope = np.polyfit(np.log(sizes)[near], np.log(1 - curves[near].min(axis=1)), 1)[0]
    binding = simulation.found[high][simulation.at(high).argmin()]
    error = high * binding.std(ddof=1) / math.sqrt(repeats) / (1 - threshold) / max(-slope, 0.05)
    return SimulatedRule(None if short else high, float(error), sizes, curves)


def required_range(
    population: Distribution,
    have: int,
    threshold: float = 0.9,
    seed: int = 0,
    start: int = 50,
    progress: Callable[[float], None] = lambda fraction: None,
    **rules: Any,
) -> tuple[int, int | None]:
    """The central 90% of the answers that other sets of `have` tests would give, under the same `rules`."""
    resamples = 40
    # Past a few hundred tests the model hardly varies, and a smaller sample errs on the wide side.
    samples = population.sample(np.random.default_rng([seed, 1]), (resamples, min(have, 500)))
    chosen = select_batch(samples, **rules)
    answers = []
    for index in range(resamples):
        answers.append(_rough_required(chosen.distribution(index), threshold, start, seed))
        progress(index / resamples)
    low, high = np.quantile(answers, [0.05, 0.95], method="nearest")
    return int(min(low, CEILING)), None if high > CEILING else int(high)


def _rough_required(population: Distribution, threshold: float, size: int, seed: int) -> int:
    """Follows the power law of the shortfall, instead of searching."""
    simulation = _Simulation(population, 60, seed)
    for _ in range(5):
        ratio = (1 - simulation.at(size).min()) / (1 - threshold)
        wanted = max(FEWEST, round(size * min(ratio, 4) ** 2.8))
        if abs(wanted - size) <= 0.15 * size or (size == CEILING and wanted > size):
            break
        size = min(wanted, CEILING)
    return int(wanted)


def observed_rule(values: ArrayLike, threshold: float = 0.9, **rules: Any) -> ObservedRule:
    """Compare the model of the first N values with those of the first N − 1 and N − 2, in test order.

    It tends to pass too early. The trace covers 40 values, or up to 200 while it has not passed.
    """
    sample = np.asarray(values, dtype=float)
    models: list[Distribution | None] = []
    sizes, overlaps, passed = [], [], None
    for size in range(2, min(len(sample), _MOST_TRACED) + 1):
        if passed and size > _TRACED:
            break
        try:
            models.append(select_model(sample[:size], **rules).distribution)
        except UnsupportedDataError:  # such as two equal values at the start
            models.append(None)
        latest = [model for model in models[-3:] if model is not None]
        if len(latest) == 3:
            sizes.append(size)
            overlaps.append(
                [intersection_area(latest[2], latest[1]), intersection_area(latest[2], latest[0])]
            )
            passed = passed or (size if min(overlaps[-1]) >= threshold else None)
    return ObservedRule(passed, sizes, np.array(overlaps).reshape(-1, 2))


def quantile_sample_size(
    population: Distribution, probability: float, margin: float, confidence: float = 0.95, seed: int = 0
) -> tuple[int | None, int | None]:
    """The tests needed to know a quantile to ±`margin`: if the family is right, and with none assumed.

    The first is by simulated refits, and is None for a kernel density. The second is the large-sample value
    for an order statistic. Each is None above a million tests.
    """
    quantile = float(population.ppf(probability))
    density = float(population.pdf(quantile))
    with np.errstate(all="ignore"):
        free = (
            probability
            * (1 - probability)
            * np.square(ndtri((1 + confidence) / 2) / (density * np.float64(margin)))
        )
    # With fewer tests, the sample may well have no value as low as the quantile.
    free = max(free, math.log(1 - confidence) / math.log1p(-min(probability, 1 - probability)))
    needed, size = math.inf, 30
    for step in range(3 if population.family != "kernel" and margin > 0 else 0):
        samples = population.sample(np.random.default_rng([seed, 2, step]), (max(300, 30_000 // size), size))
        fit = fit_families(samples, families=[population.family])[population.family]
        if fit.ok.mean() < 0.5:
            size = min(4 * size, 200)
            continue
        # A GEV or t has no fit on some small samples, which says nothing of the quantile's precision.
        errors = np.abs(np.ravel(fit.distribution.ppf(probability)) - quantile)[fit.ok]
        needed = size * (np.quantile(errors, confidence, method="higher") / margin) ** 2
        size = int(np.clip(np.ceil(np.sqrt(needed * size) if step == 0 else needed), 5, 200))
    return _whole(max(needed, 3)), _whole(free)


def _whole(size: float) -> int | None:
    return math.ceil(size) if size <= 1e6 else None
