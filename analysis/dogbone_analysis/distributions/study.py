"""Which comes closer to a known population from n tests: sequential modelling, or the kernel density?"""

import math
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from dogbone_analysis import arguments
from dogbone_analysis.distributions.base import Distribution
from dogbone_analysis.distributions.kernel import Kernel
from dogbone_analysis.distributions.making import make_distribution
from dogbone_analysis.distributions.overlap import batch_overlap
from dogbone_analysis.distributions.ranking import select_batch
from dogbone_analysis.distributions.samples import check_distribution
from dogbone_analysis.messages import UnsupportedDataError
from dogbone_analysis.notebook import Summarised, Summary, axes
from dogbone_analysis.numerics.standard import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["POPULATIONS", "SIZES", "MethodComparison", "compare_methods"]

SIZES = (3, 5, 7, 10, 20, 30, 50, 100, 200, 300)
MOST_SIZE = 2000
MOST_REPEATS = 5000
_BLOCK = 60_000  # values fitted at a time

# Those of Kang et al. 2016.
POPULATIONS = {
    "birnbaum_saunders": make_distribution("birnbaum_saunders", scale=50, shape=0.4),
    "gev": make_distribution("gev", location=50, scale=5, shape=0),
    "logistic": make_distribution("logistic", location=50, scale=3),
    "lognormal": make_distribution("lognormal", log_mean=3, log_sd=0.2),
    "normal": make_distribution("normal", mean=50, sd=10),
    "rayleigh": make_distribution("rayleigh", scale=50),
    "weibull": make_distribution("weibull", scale=30, shape=50),
}


@dataclass(frozen=True)
class MethodComparison(Summarised):
    """The outcome of `compare_methods`.

    Attributes
    ----------
    parametric, kernel : ndarray
        Intersection areas with the population, one for each simulated sample.
    true_family : float
        The share of samples for which sequential modelling chose the population's family.
    closer : str
    """

    parametric: Array
    kernel: Array
    true_family: float

    @property
    def closer(self) -> str:
        """ "parametric" or "kernel" by mean area; "either" where the repeats cannot tell them apart."""
        gain = self.parametric - self.kernel
        if abs(gain.mean()) <= 2 * gain.std(ddof=1) / math.sqrt(len(gain)):
            return "either"
        return "parametric" if gain.mean() > 0 else "kernel"

    def summary(self) -> Summary:
        """A row for each method, with its mean area and the central 90% of its areas."""
        areas = np.array([self.parametric, self.kernel])
        low, high = np.quantile(areas, [0.05, 0.95], axis=1)
        table = {"method": ["parametric", "kernel"], "mean": areas.mean(axis=1), "5%": low, "95%": high}
        figures = {"closer": self.closer, "true family chosen": self.true_family}
        return Summary("Intersection area with the population", figures, table)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """A histogram of each method's areas."""
        ax = axes(ax, xlabel="Intersection area with the population", ylabel="Samples")
        ax.hist([self.parametric, self.kernel], 25, histtype="step", label=["Parametric", "Kernel"])
        ax.legend()
        return ax


def check_study(size: int, repeats: int) -> None:
    if not (3 <= size <= MOST_SIZE and 2 <= repeats <= MOST_REPEATS):
        message = f"A study takes samples of 3 to {MOST_SIZE:,} values, and 2 to {MOST_REPEATS:,} repeats."
        raise UnsupportedDataError("too_much_work", message)


def _samples(population: Distribution, size: int, repeats: int, seed: int) -> Iterator[Array]:
    """Seeded by what is studied, so that the order in which a study is worked through does not matter."""
    generator = np.random.default_rng([seed, size, zlib.crc32(population.family.encode())])
    step = max(1, _BLOCK // size)
    for start in range(0, repeats, step):
        yield population.sample(generator, (min(step, repeats - start), size))


def compare_methods(
    population: Distribution, size: int, repeats: int = 1000, seed: int = 0, **rules: Any
) -> MethodComparison:
    """Whether sequential modelling or the kernel density comes closer to a known population.

    Each simulated sample is modelled both ways, and scored by its `intersection_area` with the truth.

    Parameters
    ----------
    population : Distribution
        Such as one of `POPULATIONS`.
    size : int
        Values in a sample, from 3 to 2,000.
    repeats : int
        Samples, from 2 to 5,000.
    seed : int
        The same seed gives the same answer.
    **rules
        The `criterion` and `families` of `select_model`.

    Returns
    -------
    MethodComparison

    References
    ----------
    Kang et al. (2016), sequential statistical modelling.

    Examples
    --------
    >>> compare_methods(POPULATIONS["lognormal"], 100, repeats=50).closer
    'parametric'
    """
    check_distribution(population, "population")
    size, repeats = arguments.count(size, "size", 0), arguments.count(repeats, "repeats", 0)
    seed = arguments.count(seed, "seed", 0)
    check_study(size, repeats)
    if not population.sd:
        raise UnsupportedDataError(
            "no_scatter", "A population with no scatter has no density to compare with."
        )
    blocks = [_areas(population, samples, rules) for samples in _samples(population, size, repeats, seed)]
    parametric, kernel, right = np.concatenate(blocks, axis=1)
    return MethodComparison(parametric, kernel, float(right.mean()))


def _areas(population: Distribution, samples: Array, rules: dict[str, Any]) -> list[Array]:
    chosen = select_batch(samples, method="parametric", **rules)
    kernel = batch_overlap(population, Kernel(samples).pdf)
    return [batch_overlap(population, chosen.pdf), kernel, chosen.selected == population.family]
