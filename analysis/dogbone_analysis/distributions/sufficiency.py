"""Are there enough tests? The overlap rules of Joo et al., and the precision of a low quantile."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from dogbone_analysis import arguments
from dogbone_analysis.distributions.base import Distribution
from dogbone_analysis.distributions.fitting import chosen_families, fit_families
from dogbone_analysis.distributions.overlap import intersection_area, nested_overlaps
from dogbone_analysis.distributions.ranking import check_options, select_batch
from dogbone_analysis.distributions.samples import check_distribution, checked_list, generator_of
from dogbone_analysis.distributions.selection import select_model
from dogbone_analysis.messages import UnsupportedDataError
from dogbone_analysis.notebook import Summarised, Summary, axes
from dogbone_analysis.numerics.standard import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes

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


_PAIRS = ("population with N", "N with N − 1", "N with N − 2")


def _columns(overlaps: Array) -> dict[str, Array]:
    return dict(zip(_PAIRS[-overlaps.shape[1] :], overlaps.T, strict=True))


def _plot(ax: "Axes | None", sizes: list[int], overlaps: Array, answer: int | None) -> "Axes":
    ax = axes(ax, xlabel="Tests, N", ylabel="Intersection area")
    for label, column in _columns(overlaps).items():
        ax.plot(sizes, column, ".-", label=label)
    if answer:
        ax.axvline(answer, color="0.3", linestyle="--", label=f"N = {answer}")
    ax.legend()
    return ax


@dataclass(frozen=True)
class SimulatedRule(Summarised):
    """The outcome of `simulated_rule`.

    Attributes
    ----------
    required : int or None
        None where 5,000 tests are not enough.
    error : float
        The standard error of `required`, from the finite repeats.
    sizes : list of int
    overlaps : ndarray
        A row for each size: the population with N, N with N − 1, and N with N − 2.
    """

    required: int | None
    error: float
    sizes: list[int]
    overlaps: Array

    def summary(self) -> Summary:
        """The answer, with a row for each sample size."""
        figures = {"tests required": self.required, "standard error": self.error}
        return Summary("Simulated overlap rule", figures, {"N": self.sizes, **_columns(self.overlaps)})

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The overlaps against the sample size."""
        return _plot(ax, self.sizes, self.overlaps, self.required)


@dataclass(frozen=True)
class ObservedRule(Summarised):
    """The outcome of `observed_rule`.

    Attributes
    ----------
    passed_at : int or None
        The first N at which both overlaps reached the threshold.
    sizes : list of int
    overlaps : ndarray
        A row for each size: N with N − 1, and N with N − 2.
    """

    passed_at: int | None
    sizes: list[int]
    overlaps: Array

    def summary(self) -> Summary:
        """The answer, with a row for each sample size."""
        figures = {"passed at": self.passed_at}
        return Summary("Observed overlap rule", figures, {"N": self.sizes, **_columns(self.overlaps)})

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The overlaps against the sample size."""
        return _plot(ax, self.sizes, self.overlaps, self.passed_at)


class _Simulation:
    """Mean overlaps by sample size. A larger sample extends the smaller one, as further tests would."""

    def __init__(self, population: Distribution, repeats: int, seed: int) -> None:
        self.population, self.generator = population, generator_of(seed)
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
    """How many tests describe a population: the first N at which three mean overlaps reach `threshold`.

    Kernel densities are built of N drawn values, of the first N − 1 and of the first N − 2. The first
    is compared with the population and with the other two.

    Parameters
    ----------
    population : Distribution
        Usually the model of the tests so far.
    threshold : float
        The least intersection area.
    repeats : int
        Samples at each N, from 2 to 2,000.
    seed : int
        The same seed gives the same answer.
    also : sequence of int
        Further sizes to put on the curves.
    progress : callable, optional
        Called with the share of the work that is done.

    Returns
    -------
    SimulatedRule

    References
    ----------
    Joo, Doh, Choi and Lee (2017), doi:10.3795/KSME-A.2017.41.11.1099.

    Examples
    --------
    >>> from dogbone_analysis.distributions import make_distribution
    >>> population = make_distribution("normal", mean=50, sd=10)
    >>> 40 <= simulated_rule(population).required <= 50
    True
    """
    check_distribution(population, "population")
    threshold, repeats = arguments.share(threshold, "threshold"), arguments.count(repeats, "repeats", 2)
    also = [arguments.count(size, "also", 0) for size in also]
    if repeats > MOST_REPEATS:
        raise UnsupportedDataError("bad_setting", f"Use at most {MOST_REPEATS:,} repeats.")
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
    """The central 90% of the answers that `simulated_rule` would give from other sets of `have` tests.

    Parameters
    ----------
    population : Distribution
    have : int
        The tests on which the model rests.
    threshold : float
        The least intersection area.
    seed : int
        The same seed gives the same answer.
    start : int
        A first guess at the answer.
    progress : callable, optional
        Called with the share of the work that is done.
    **rules
        The `method`, `criterion` and `families` of `select_model`.

    Returns
    -------
    low : int
    high : int or None
        None above 5,000.

    Examples
    --------
    >>> from dogbone_analysis.distributions import make_distribution
    >>> population = make_distribution("normal", mean=50, sd=10)
    >>> low, high = required_range(population, 30)
    >>> low < 50 < high
    True
    """
    check_distribution(population, "population")
    have, threshold = arguments.count(have, "have", 0), arguments.share(threshold, "threshold")
    seed, start = arguments.count(seed, "seed", 0), min(arguments.count(start, "start", FEWEST), CEILING)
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
    """Compare the model of the first N values with those of the first N − 1 and N − 2.

    It tends to pass too early. The trace covers 40 values, or up to 200 while it has not passed.

    Parameters
    ----------
    values : array_like
        In test order.
    threshold : float
        The least intersection area.
    **rules
        The `method`, `criterion` and `families` of `select_model`.

    Returns
    -------
    ObservedRule

    References
    ----------
    Joo, Doh, Choi and Lee (2017), doi:10.3795/KSME-A.2017.41.11.1099.

    Examples
    --------
    >>> observed_rule([50, 56, 47, 52, 44, 51, 54, 48], method="kernel").sizes
    [4, 5, 6, 7, 8]
    """
    sample, threshold = checked_list(values)[0], arguments.share(threshold, "threshold")
    # Checked here, because the loop takes a refusal to be about the values.
    check_options(rules.get("method", "auto"), rules.get("criterion", "bic"))
    rules["families"] = chosen_families(rules.get("families"))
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

    The first is by simulated refits. The second is the large-sample value for an order statistic,
    p·(1 − p)·(z / (f·margin))², where f is the density at the quantile.

    Parameters
    ----------
    population : Distribution
    probability : float
        The share p below the quantile.
    margin : float
        In the values' unit.
    confidence : float
        That the error is within the margin.
    seed : int
        The same seed gives the same answer.

    Returns
    -------
    fitted, free : int or None
        None above a million tests. `fitted` is also None for a kernel density.

    Examples
    --------
    >>> from dogbone_analysis.distributions import make_distribution
    >>> population = make_distribution("normal", mean=50, sd=10)
    >>> quantile_sample_size(population, 0.05, margin=2)[1]
    429
    """
    check_distribution(population, "population")
    probability, seed = arguments.share(probability, "probability"), arguments.count(seed, "seed", 0)
    confidence = arguments.share(confidence, "confidence")
    if margin != 0:  # no number of tests gives a quantile of 0 to a share of its value
        margin = arguments.number(margin, "margin", positive=True)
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
