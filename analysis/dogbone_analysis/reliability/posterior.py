"""What a few tests say about a variable: draws of its parameters, and its predictive distribution.

The prior is flat in the location and in the logarithm of the scale, of the variable or of its logarithm.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from dogbone_analysis.distributions import POSITIVE_FAMILIES, Constant, Distribution, fit_families
from dogbone_analysis.distributions.families import CLASSES, Lognormal, Normal
from dogbone_analysis.messages import Caution, UnsupportedDataError
from dogbone_analysis.numerics.standard import Array
from dogbone_analysis.reliability.posterior_grid import (
    GRID_FAMILIES,
    Grid,
    QuantileMap,
    grid_posterior,
    mixture_map,
    quantile_map,
    tabulated,
)

__all__ = ["POSTERIOR_FAMILIES", "Posterior", "posterior_from_sample", "posterior_from_summary"]

POSTERIOR_FAMILIES = GRID_FAMILIES
MOST_GRID_VALUES = 2000


@dataclass(frozen=True)
class Posterior:
    """`draw` turns (B, 2) uniform numbers into B possible distributions."""

    estimate: Distribution
    n: int
    method: str  # "exact", "grid" or "approximate"
    draw: Callable[[Array], QuantileMap]
    predictive: QuantileMap
    warnings: tuple[Caution, ...] = ()


def posterior_from_sample(family: str, values: ArrayLike, censored: ArrayLike | None = None) -> Posterior:
    """`censored` is true where the true value is larger than the one given."""
    if family not in GRID_FAMILIES:
        raise UnsupportedDataError(
            "no_posterior",
            f"The {family} family has no posterior here. Choose from {', '.join(GRID_FAMILIES)}.",
        )
    x = np.asarray(values, dtype=float)
    if x.ndim != 1:
        raise UnsupportedDataError("bad_values", "Give one sample, as a flat list of values.")
    flags = np.zeros(x.shape, bool) if censored is None else np.asarray(censored, dtype=bool)
    fit = fit_families(x, flags if flags.any() else None, [family])[family]
    if not fit.ok:
        raise UnsupportedDataError("no_fit", f"The {family} family cannot be fitted. {fit.reason}")
    if family in ("normal", "lognormal") and not flags.any():
        y = x if family == "normal" else np.log(x)
        return _exact(CLASSES[family](y.mean(), y.std(ddof=1)), len(x))
    if len(x) > MOST_GRID_VALUES:
        raise UnsupportedDataError(
            "too_much_work",
            f"A numerical posterior takes at most {MOST_GRID_VALUES} values. With {len(x)}, type in the "
            "fitted parameters as known.",
        )
    _need_three(family, int((~flags).sum()))
    return _from_grid(fit.distribution, len(x), grid_posterior(fit.distribution, x, flags))


def posterior_from_summary(estimate: Distribution, n: int, of_logarithms: bool = False) -> Posterior:
    """From a distribution with a sample's mean and sd. With `of_logarithms`, a lognormal's own
    parameters are the mean and sd of the sample's logarithms."""
    family = estimate.family
    if n < 2 or isinstance(estimate, Constant) or not math.isfinite(estimate.sd):
        raise UnsupportedDataError(
            "no_scatter",
            "A sample needs two or more tests and a finite sd above 0. Leave out n if it is known.",
        )
    if family == "normal" or (family == "lognormal" and of_logarithms):
        return _exact(estimate, n)
    if family == "lognormal":
        found, how = _exact(estimate, n), "the logarithms are given the mean and sd that match these"
    elif family in GRID_FAMILIES:
        _need_three(family, n)
        values = _typical_sample(estimate, min(n, 200))
        fitted = fit_families(values, families=[family])[family].distribution or estimate
        grid = grid_posterior(fitted, values, np.zeros(len(values), bool), n / len(values))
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


def _normal_theory(uniform: Array, n: int) -> tuple[Array, Array]:
    """The true mean's distance from the sample's, and the true sd, both in sample sds."""
    ratio = np.sqrt((n - 1) / special.chdtri(n - 1, uniform[:, :1]))
    return ratio * special.ndtri(uniform[:, 1:]) / math.sqrt(n), ratio


def _exact(estimate: Distribution, n: int) -> Posterior:
    centre, spread = estimate.parameters.values()
    kind = Normal if estimate.family == "normal" else Lognormal

    def draw(uniform: Array) -> QuantileMap:
        shift, ratio = _normal_theory(uniform, n)
        return quantile_map(kind(centre + spread * shift, spread * ratio))

    student = tabulated(lambda u: np.arcsinh(np.sign(u) * abs(special.stdtrit(n - 1, special.ndtr(-abs(u))))))

    def predictive(rows: Any, u: Array) -> Array:
        y = centre + spread * math.sqrt(1 + 1 / n) * np.sinh(student(rows, u))
        return y if kind is Normal else np.exp(np.clip(y, -300, 300))

    return Posterior(estimate, n, "exact", draw, predictive)


def _from_grid(estimate: Distribution, n: int, grid: Grid) -> Posterior:
    return Posterior(
        estimate,
        n,
        "grid",
        lambda uniform: quantile_map(grid.draw(uniform)),
        grid.predictive(),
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

    return Posterior(estimate, n, "approximate", draw, mixture_map(tails, mean, sd, False))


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
