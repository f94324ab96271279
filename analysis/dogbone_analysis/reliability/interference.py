"""Stress–strength interference: the probability that a stress exceeds a strength, and design aids."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from numpy.polynomial import Polynomial, legendre
from scipy.special import ndtr, ndtri, ndtri_exp

from dogbone_analysis import arguments
from dogbone_analysis.distributions import Constant, Distribution, Kernel, make_distribution
from dogbone_analysis.distributions.tabulated import SCORES, Tabulated
from dogbone_analysis.messages import UnsupportedDataError
from dogbone_analysis.notebook import Summarised, Summary, axes
from dogbone_analysis.numerics.roots import rising_roots
from dogbone_analysis.numerics.standard import Array
from dogbone_analysis.reliability.checks import check_distribution
from dogbone_analysis.reliability.correlation import normal_scores

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["DesignAids", "Interference", "interference"]

LARGEST_CV = 3.0
LARGEST_SAFETY_FACTOR = 1000.0
# In standard deviations. What lies beyond has a probability below 1e-88, and below 1e-299.
_REACH, _FULL_REACH = 20.0, 37.0
_NODES, _WEIGHTS = legendre.leggauss(8)


@dataclass(frozen=True)
class Interference(Summarised):
    """The answer of `interference`.

    Attributes
    ----------
    failure_probability, reliability : float
        Each is integrated by itself, so that the smaller keeps its digits.
    safety_factor : float or None
        Mean strength over mean stress, where both are positive.
    error : float
        Of the integral, relative to the smaller of the two probabilities.

    Examples
    --------
    >>> from dogbone_analysis.distributions import make_distribution
    >>> found = interference(*(make_distribution("normal", mean=m, sd=s) for m, s in [(500, 40), (350, 30)]))
    >>> round(found.reliability_index, 6), found.plot().get_ylabel()
    (3.0, 'Probability density')
    """

    failure_probability: float
    reliability: float
    safety_factor: float | None
    error: float
    strength: Distribution | None = field(default=None, repr=False, compare=False)
    stress: Distribution | None = field(default=None, repr=False, compare=False)

    @property
    def reliability_index(self) -> float:
        if self.failure_probability < 0.5:
            return float(-ndtri(self.failure_probability))
        return float(ndtri(self.reliability))

    def summary(self) -> Summary:
        names = ("failure_probability", "reliability", "reliability_index", "safety_factor")
        return Summary("Stress against strength", {name: getattr(self, name) for name in names})

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The two densities. A constant is an upright line."""
        ax = axes(ax, xlabel="Strength or stress", ylabel="Probability density")
        for colour, label, model in (("C0", "Strength", self.strength), ("C1", "Stress", self.stress)):
            if isinstance(model, Constant):
                ax.axvline(model.mean, color=colour, label=label)
            elif model:
                x = model.from_normal(np.linspace(-3.5, 3.5, 200))
                ax.plot(x, model.pdf(x), color=colour, label=label)
        ax.legend()
        return ax


def interference(strength: Distribution, stress: Distribution, correlation: float = 0.0) -> Interference:
    """The probability that a stress exceeds a strength: Pf = ∫ f_strength(x) · P(stress > x) dx.

    Parameters
    ----------
    strength, stress : Distribution
        Independent, in one unit, and taken as exact.
    correlation : float
        Of their normal scores.

    Returns
    -------
    Interference

    References
    ----------
    The manual's page "Stress against strength" describes the quadrature.

    Examples
    --------
    >>> from dogbone_analysis.distributions import make_distribution
    >>> strength = make_distribution("weibull", scale=250, shape=3)
    >>> stress = make_distribution("lognormal", log_mean=5.07, log_sd=1.68)
    >>> round(interference(strength, stress).failure_probability, 6)
    0.4395
    """
    check_distribution(strength, "strength")
    check_distribution(stress, "stress")
    if abs(arguments.number(correlation, "correlation")) > 1:
        raise UnsupportedDataError("bad_correlation", "A correlation lies from −1 to 1.")
    step, error = 0.5, math.inf
    reach = (
        _REACH if min(tails := _tails(strength, stress, step, _REACH, correlation)) > 1e-70 else _FULL_REACH
    )
    while error > 1e-7 and step > 0.01:
        step /= 2
        coarse, tails = tails, _tails(strength, stress, step, reach, correlation)
        error = abs(min(tails) - min(coarse)) / (min(tails) or 1)
    failure, survival = (tails[0], 1 - tails[0]) if tails[0] < tails[1] else (1 - tails[1], tails[1])
    positive = 0 < strength.mean < math.inf and 0 < stress.mean < math.inf
    factor = float(strength.mean / stress.mean) if positive else None
    return Interference(failure, survival, factor, error, strength, stress)


def _tails(
    strength: Distribution, stress: Distribution, step: float, reach: float = _REACH, correlation: float = 0.0
) -> tuple[float, float]:
    """Pf and reliability, over the strength's normal score. Panels end at the quantiles of both."""
    if isinstance(strength, Constant):
        return float(stress.sf(strength.mean)), float(stress.cdf(strength.mean))
    if isinstance(stress, Constant):
        return float(strength.cdf(stress.mean)), float(strength.sf(stress.mean))
    scores = np.arange(-reach, reach + step, step)
    loads = stress.from_normal(scores)
    below, above = strength.logcdf(loads), strength.logsf(loads)
    crossings = np.where(below < above, ndtri_exp(below), -ndtri_exp(above))
    edges = np.unique(np.concatenate([scores, crossings[np.abs(crossings) < reach]]))
    half = np.diff(edges)[:, None] / 2
    u = (edges[:-1, None] + half * (1 + _NODES)).ravel()
    weights = (half * _WEIGHTS).ravel() * np.exp(-u * u / 2) / math.sqrt(2 * math.pi)
    x = strength.from_normal(u)
    if correlation:
        margins = (correlation * u - normal_scores(stress, x, reach=reach)) / max(
            math.sqrt(1 - correlation**2), 1e-3
        )
        return float(weights @ ndtr(margins)), float(weights @ ndtr(-margins))
    return float(weights @ stress.sf(x)), float(weights @ stress.cdf(x))


class DesignAids:
    """Reliability against the safety factor and the stress's coefficient of variation (CV).

    The stress has a mean of the strength's mean over the safety factor, and an sd of CV times that.

    Parameters
    ----------
    strength : Distribution
        With a positive mean.
    like : Distribution, optional
        A stress whose family and shape are kept. By default the largest extreme value.

    Examples
    --------
    >>> from dogbone_analysis.distributions import make_distribution
    >>> zirconia = DesignAids(make_distribution("gamma", shape=6.3305, rate=0.7358))
    >>> round(1 - zirconia.failure_probability(safety_factor=2, cv=0.3), 5)
    0.89976
    >>> round(zirconia.least_safety_factor(target=0.97, cv=0.3), 4)
    2.8272
    """

    def __init__(self, strength: Distribution, like: Distribution | None = None) -> None:
        check_distribution(strength, "strength")
        if like is not None:
            check_distribution(like, "like")
        if not 0 < strength.mean < math.inf:
            raise UnsupportedDataError("no_mean", "A safety factor needs a strength with a positive mean.")
        self.strength = strength
        if isinstance(strength, Kernel):  # its quantiles are slow, and hundreds of integrals follow
            self.strength = Tabulated(strength.from_normal(SCORES), strength.mean, strength.sd)
        self.like = None if isinstance(like, Constant) else like

    def stress(self, safety_factor: float, cv: float) -> Distribution:
        """Largest extreme value, unless another shape was given."""
        if arguments.number(cv, "cv") < 0:
            raise UnsupportedDataError("bad_setting", f"`cv` cannot be negative, and is {cv:g}.")
        mean = self.strength.mean / arguments.number(safety_factor, "safety_factor", positive=True)
        like = self.like
        if isinstance(like, Kernel) and cv > 0:
            return Kernel(mean * (1 + cv * (like.values - like.mean) / like.sd))
        if like is None or cv == 0:
            return make_distribution("gumbel_max", mean=mean, sd=cv * mean)
        fixed = {"gev": ["shape"], "student_t": ["df"], "beta": ["alpha", "beta"]}.get(like.family, [])
        return make_distribution(
            like.family, mean=mean, sd=cv * mean, **{key: like.parameters[key] for key in fixed}
        )

    def failure_probability(self, safety_factor: float, cv: float) -> float:
        """Pf at this safety factor and CV of the stress."""
        return _tails(self.strength, self.stress(safety_factor, cv), 0.5)[0]

    def least_safety_factor(self, target: float, cv: float) -> float | None:
        """None where no factor up to 1,000 reaches the target reliability."""
        spare = self._spare(target, lambda log_factor: self.failure_probability(math.exp(log_factor), cv))
        reach = math.log(LARGEST_SAFETY_FACTOR)
        return math.exp(_root(spare, -reach, reach)) if spare(reach) >= 0 > spare(-reach) else None

    def cv_range(self, target: float, safety_factor: float) -> tuple[float, float] | None:
        """The least and largest CV of the first stretch that reaches the target; None if it is unreachable.

        Reliability can rise with the CV before it falls, so the least is not always 0.
        """
        spare = self._spare(target, lambda cv: self.failure_probability(safety_factor, cv))
        low, before = None, 0.0
        for cv in (
            0.0,
            *np.geomspace(
                0.01, 2 if self.like and self.like.family == "birnbaum_saunders" else LARGEST_CV, 25
            ),
        ):
            met = spare(cv) >= 0
            if met and low is None:
                low = _root(spare, before, cv) if cv else 0.0
            elif not met and low is not None:
                return low, _root(lambda x: -spare(x), before, cv)
            before = cv
        return None if low is None else (low, before)

    def polynomial(self, safety_factor: float, low: float = 0.0, high: float = 1.0) -> tuple[Array, float]:
        """Sixth-degree coefficients of reliability in the CV, lowest power first, and their largest error."""
        if not arguments.number(low, "low") < arguments.number(high, "high"):
            raise UnsupportedDataError("bad_setting", "`low` must be below `high`.")
        cvs = low + (high - low) * (1 - np.cos(np.linspace(0, math.pi, 29))) / 2
        exact = np.array([1 - self.failure_probability(safety_factor, cv) for cv in cvs])
        fitted = Polynomial.fit(cvs[::2], exact[::2], 6).convert()
        coefficients = np.pad(fitted.coef.astype(float), (0, 7 - len(fitted.coef)))
        return coefficients, float(np.abs(fitted(cvs) - exact).max())

    @staticmethod
    def _spare(target: float, failure: Callable[[float], float]) -> Callable[[float], float]:
        """Positive where the target is met."""
        if not 0 < arguments.number(target, "target") < 1:
            raise UnsupportedDataError(
                "bad_target", "A target reliability lies between 0 and 1: write 97% as 0.97."
            )
        return lambda x: math.log1p(-target) - math.log(max(failure(x), 1e-300))


def _root(rising: Callable[[float], float], low: float, high: float) -> float:
    return float(
        rising_roots(
            lambda x, _rows: np.array([rising(float(each)) for each in x]),
            np.array([low]),
            np.array([high]),
            1e-8,
        )[0]
    )
