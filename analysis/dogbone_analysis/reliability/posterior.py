"""What a few tests say about a variable: draws of its parameters, and its predictive distribution.

The prior is flat in the location and in the logarithm of the scale, of the variable or of its logarithm.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from dogbone_analysis import arguments
from dogbone_analysis.distributions import POSITIVE_FAMILIES, Constant, Distribution, fit_families
from dogbone_analysis.distributions.families import CLASSES, Lognormal, Normal
from dogbone_analysis.messages import Caution, UnsupportedDataError
from dogbone_analysis.notebook import Summarised, Summary, axes
from dogbone_analysis.numerics.standard import Array
from dogbone_analysis.reliability.checks import check_distribution
from dogbone_analysis.reliability.posterior_grid import (
    GRID_FAMILIES,
    Grid,
    QuantileMap,
    grid_posterior,
    mixture_map,
    quantile_map,
    quick_grid,
    tabulated,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["POSTERIOR_FAMILIES", "Posterior", "posterior_from_sample", "posterior_from_summary"]

POSTERIOR_FAMILIES = GRID_FAMILIES
MOST_GRID_VALUES = 2000


@dataclass(frozen=True)
class Posterior(Summarised):
    """What a few tests say about a variable.

    Attributes
    ----------
    estimate : Distribution
    n : int
        The number of tests.
    method : {"exact", "grid", "approximate"}
    draw : callable
        Turns (B, 2) uniform numbers into B possible distributions.
    predictive : callable
        From draw numbers, which it ignores, and normal scores to values of a further specimen.

    Examples
    --------
    >>> table = posterior_from_sample("normal", [412, 455, 431, 470, 398, 440]).to_frame()
    >>> table.iloc[1].round(2).tolist()
    [0.01, 372.25, 337.33]
    """

    estimate: Distribution
    n: int
    method: str
    draw: Callable[[Array], QuantileMap]
    predictive: QuantileMap
    warnings: tuple[Caution, ...] = ()

    def _quantiles(self, scores: Array) -> tuple[Array, Array]:
        return self.estimate.from_normal(scores), self.predictive(np.zeros(len(scores), int), scores)

    def summary(self) -> Summary:
        shares = np.array([0.001, 0.01, 0.1, 0.5, 0.9, 0.99, 0.999])
        known, predictive = self._quantiles(special.ndtri(shares))
        figures = {"n": self.n, "method": self.method, **self.estimate.parameters}
        table = {"probability": shares, "estimate": known, "predictive": predictive}
        return Summary(f"Posterior of a {self.estimate.family} variable", figures, table, self.warnings)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The predictive distribution beside the estimate, on a scale that shows both tails."""
        ax = axes(ax, xlabel="Value", ylabel="Probability below", yscale="logit")
        scores = np.linspace(-3.1, 3.1, 100)
        for values, label in zip(self._quantiles(scores), ("Estimate", "Predictive"), strict=True):
            ax.plot(values, special.ndtr(scores), label=label)
        ax.legend()
        return ax


def posterior_from_sample(family: str, values: ArrayLike, censored: ArrayLike | None = None) -> Posterior:
    """The posterior of a two-parameter family, under a prior that is flat in location and log scale.

    A normal's predictive distribution is mean + t(n − 1)·s·√(1 + 1/n), and a lognormal's the same on
    logarithms. Other families, and censored values, are integrated on a grid.

    Parameters
    ----------
    family : str
    values : array_like
    censored : array_like of bool, optional
        True where the true value is larger than the one given.

    Returns
    -------
    Posterior

    References
    ----------
    The manual's page "Reliability from few tests or simulations" lists the families.

    Examples
    --------
    >>> posterior = posterior_from_sample("weibull", [412, 455, 431, 470, 398, 440])
    >>> posterior.method, posterior.n
    ('grid', 6)
    """
    if family not in GRID_FAMILIES:
        raise UnsupportedDataError(
            "no_posterior",
            f"The {family} family has no posterior here. Choose from {', '.join(GRID_FAMILIES)}.",
        )
    x = arguments.numbers(values, "values", code="bad_values")
    if x.ndim != 1:
        raise UnsupportedDataError("bad_values", "Give one sample, as a flat list of values.")
    flags = arguments.flags(censored, "censored", x.shape)
    fit = fit_families(x, flags if flags.any() else None, [family])[family]
    if not fit.ok:
        raise UnsupportedDataError("no_fit", f"The {family} family cannot be fitted. {fit.reason}")
    if family in ("normal", "lognormal") and not flags.any():
        y = x if family == "normal" else np.log(x)
        return exact_posterior(CLASSES[family](y.mean(), y.std(ddof=1)), len(x))
    if len(x) > MOST_GRID_VALUES:
        raise UnsupportedDataError(
            "too_much_work",
            f"A numerical posterior takes at most {MOST_GRID_VALUES} values. With {len(x)}, type in the "
            "fitted parameters as known.",
        )
    _need_three(family, int((~flags).sum()))
    return _from_grid(fit.distribution, len(x), grid_posterior(fit.distribution, x, flags))


def posterior_from_summary(
    estimate: Distribution, n: int, of_logarithms: bool = False, *, quick: bool = False
) -> Posterior:
    """The posterior of a variable of which only a sample's mean, sd and size are known.

    It is exact for a normal. For other families it is approximate, and carries a warning.

    Parameters
    ----------
    estimate : Distribution
        With the sample's mean and sd.
    n : int
    of_logarithms : bool
        Whether a lognormal's own parameters are the mean and sd of the sample's logarithms.
    quick : bool
        Use a grid that serves a 95% point, but not the predictive distribution's far tail.

    Returns
    -------
    Posterior

    Examples
    --------
    >>> from dogbone_analysis.distributions import make_distribution
    >>> posterior_from_summary(make_distribution("normal", mean=3.5, sd=1.2), n=10).method
    'exact'
    """
    check_distribution(estimate, "estimate")
    family, n = estimate.family, arguments.count(n, "n", 0)
    if n < 2 or isinstance(estimate, Constant) or not math.isfinite(estimate.sd):
        raise UnsupportedDataError(
            "no_scatter",
            "A sample needs two or more tests and a finite sd above 0. Leave out n if it is known.",
        )
    if family == "normal" or (family == "lognormal" and of_logarithms):
        return exact_posterior(estimate, n)
    if family == "lognormal":
        found, how = exact_posterior(estimate, n), "the logarithms are given the mean and sd that match these"
    elif family in GRID_FAMILIES and (n > 2 or not quick):
        _need_three(family, n)
        values = _typical_sample(estimate, min(n, 200))
        fitted = fit_families(values, families=[family])[family].distribution or estimate
        lay = quick_grid if quick else grid_posterior
        grid = lay(fitted, values, np.zeros(len(values), bool), n / len(values))
        if n > len(values):
            grid = grid.centred_on(estimate)  # the stand-in's own error would outgrow the posterior's width
        found, how = (
            _from_grid(estimate, n, grid),
            "a typical sample with these moments stands in for the tests",
        )
    else:
        found, how = (
            _same_shape(estimate, n),
            "the shape is kept, and mean and sd vary as a normal sample's do",
        )
    caution = Caution(
        "approximate_posterior",
        f"A mean, an sd and n do not fix the posterior of the {family} family, so it is approximate: {how}. "
        "Give the test values themselves, with a two-parameter family, to avoid that.",
    )
    return replace(found, method="approximate", warnings=(caution, *found.warnings))


def _need_three(family: str, count: int) -> None:
    if count < 3:
        raise UnsupportedDataError(
            "too_few_tests",
            f"A numerical {family} posterior needs at least 3 uncensored values, not {count}.",
        )


def _lazy(build: Callable[[], QuantileMap]) -> QuantileMap:
    """A bound needs only the draws."""
    built = cache(build)
    return lambda rows, u: built()(rows, u)


def _normal_theory(uniform: Array, n: int) -> tuple[Array, Array]:
    """The true mean's distance from the sample's, and the true sd, both in sample sds."""
    ratio = np.sqrt((n - 1) / special.chdtri(n - 1, uniform[:, :1]))
    return ratio * special.ndtri(uniform[:, 1:2]) / math.sqrt(n), ratio


def exact_posterior(estimate: Distribution, n: int) -> Posterior:
    centre, spread = estimate.parameters.values()
    kind = Normal if estimate.family == "normal" else Lognormal

    def draw(uniform: Array) -> QuantileMap:
        shift, ratio = _normal_theory(uniform, n)
        return quantile_map(kind(centre + spread * shift, spread * ratio))

    def t_variate(u: Array) -> Array:
        return np.arcsinh(np.sign(u) * abs(special.stdtrit(n - 1, special.ndtr(-abs(u)))))

    student = _lazy(lambda: tabulated(t_variate))

    def predictive(rows: Any, u: Array) -> Array:
        y = centre + spread * math.sqrt(1 + 1 / n) * np.sinh(student(rows, u))
        return y if kind is Normal else np.exp(np.clip(y, -300, 300))

    return Posterior(estimate, n, "exact", draw, predictive)


def _from_grid(estimate: Distribution, n: int, grid: Grid) -> Posterior:
    return Posterior(
        estimate,
        n,
        "grid",
        grid.quantiles,
        _lazy(grid.predictive),
        grid.warnings,
    )


def _same_shape(estimate: Distribution, n: int) -> Posterior:
    mean, sd, base = estimate.mean, estimate.sd, quantile_map(estimate)

    def draw(uniform: Array) -> QuantileMap:
        shift, ratio = (column[:, 0] for column in _normal_theory(uniform, n))
        return lambda rows, u: mean + sd * shift[rows] + ratio[rows] * (base(rows, u) - mean)

    scores = np.stack(np.meshgrid(np.linspace(-7.5, 7.5, 61), np.linspace(-6, 6, 41)), -1).reshape(-1, 2)
    shift, ratio = _normal_theory(special.ndtr(scores), n)
    weights = np.exp(-0.5 * (scores**2).sum(1))

    def tails(x: Array) -> tuple[Array, Array]:
        standard = mean + (x - mean - sd * shift) / ratio
        return weights @ estimate.cdf(standard), weights @ estimate.sf(standard)

    return Posterior(estimate, n, "approximate", draw, _lazy(lambda: mixture_map(tails, mean, sd, False)))


def _typical_sample(estimate: Distribution, count: int) -> Array:
    """Evenly spread quantiles, stretched to the distribution's mean and sd."""
    x = estimate.ppf((np.arange(count) + 0.5) / count)
    if estimate.family not in POSITIVE_FAMILIES:
        return estimate.mean + estimate.sd * (x - x.mean()) / x.std(ddof=1)
    cv = estimate.sd / estimate.mean
    if cv >= 0.95 * math.sqrt(count):
        raise UnsupportedDataError(
            "bad_parameters", f"{count} positive values cannot have an sd of {cv:.3g} times their mean."
        )
    for _ in range(50):
        x = (x / x.max()) ** (cv * x.mean() / x.std(ddof=1))
    return x * estimate.mean / x.mean()
