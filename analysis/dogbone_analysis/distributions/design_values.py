"""One design value for a sample, at any level: first the batches are tested, and then a model is chosen."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from dogbone_analysis import arguments
from dogbone_analysis.distributions.basis import (
    BasisValues,
    basis_values,
    distribution_free_rank,
    normal_factor,
    weibull_bounds,
)
from dogbone_analysis.distributions.samples import checked_groups, checked_list
from dogbone_analysis.distributions.small_samples import hanson_koopmans_factor, survivors_needed
from dogbone_analysis.messages import Caution
from dogbone_analysis.notebook import Summarised, Summary
from dogbone_analysis.numerics.standard import Array, Mask

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["MODELS", "Allowables", "DesignValue", "allowables", "anova_bound"]

MODELS = ("normal", "lognormal", "weibull")
# A test of a few batches often misses a real difference, and pooling then is unsafe. So a hint is enough.
BATCH_HINT = 0.25
_ENOUGH_BATCHES = 5


@dataclass(frozen=True)
class DesignValue:
    value: float | None  # None where the tests are too few
    method: str


@dataclass(frozen=True)
class Allowables(Summarised):
    """What `allowables` found. `value` gives the design value at any level.

    Attributes
    ----------
    method : str
        "anova", "normal", "lognormal", "weibull", "distribution_free" or "hanson_koopmans".
    reason : str
    basis : BasisValues
        By each method, with the batches pooled.
    warnings : tuple of Caution
    """

    method: str
    reason: str
    basis: BasisValues
    warnings: tuple[Caution, ...]
    values: Array = field(repr=False)  # rising
    censored: Mask = field(repr=False)
    batches: Array | None = field(repr=False)
    positive: bool = False
    in_logs: bool = False

    def value(
        self, reliability: float, confidence: float = 0.95, upper: bool = False, method: str = ""
    ) -> DesignValue:
        """What this share of the population lies above, or with `upper` below, with this confidence."""
        level = (
            arguments.share(reliability, "reliability", least=0.5),
            arguments.share(confidence, "confidence", least=0.5),
        )
        method = method or self.method
        if upper and self.censored.any() and method != "weibull":
            return DesignValue(None, method)
        if method in ("distribution_free", "hanson_koopmans"):
            return self._by_ranks(*level, upper)
        if method == "weibull":
            share, doubt = (1 - reliability, 1 - confidence) if upper else level
            return DesignValue(weibull_bounds(self.values, self.censored, [share], doubt)[0], method)
        logged, sign = method == "lognormal" or (method == "anova" and self.in_logs), -1 if upper else 1
        y = sign * (np.log(self.values) if logged else self.values)
        if method == "anova":
            bound = anova_bound(y, self.batches, *level)
        else:
            bound = float(y.mean() - normal_factor(y.size, *level) * y.std(ddof=1))
        found = math.exp(min(sign * bound, 700)) if logged else sign * bound
        return DesignValue(max(found, 0.0) if self.positive else found, method)

    def _by_ranks(self, reliability: float, confidence: float, upper: bool) -> DesignValue:
        x = self.values[::-1] if upper else self.values
        if rank := distribution_free_rank(x.size, reliability, confidence):
            return DesignValue(float(x[rank - 1]), "distribution_free")
        if x.size > 1 and x.min() > 0:
            rank, power = hanson_koopmans_factor(x.size, reliability, confidence)
            if x[0] != x[rank - 1] and not self.censored[:rank].any():
                log_bound = math.log(x[rank - 1]) + power * math.log(x[0] / x[rank - 1])
                return DesignValue(math.exp(min(log_bound, 700)), "hanson_koopmans")
        return DesignValue(None, "distribution_free")

    def summary(self) -> Summary:
        figures = {"B-basis": self.value(0.9).value, "A-basis": self.value(0.99).value, "method": self.method}
        return Summary("Allowables", figures | {"reason": self.reason}, warnings=self.warnings)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """A probability plot of the tests, with the pooled basis values."""
        return self.basis.plot(ax)


def _mean_squares(values: Array, batches: Any) -> tuple[float, float, Any]:
    """Between batches and within them, and the batches' sizes."""
    _names, batch, sizes = np.unique(batches, return_inverse=True, return_counts=True)
    means = np.bincount(batch, values) / sizes
    between = sizes @ (means - values.mean()) ** 2 / (sizes.size - 1)
    return (
        float(between),
        float(((values - means[batch]) ** 2).sum() / max(values.size - sizes.size, 1)),
        sizes,
    )


def anova_bound(values: ArrayLike, batches: Any, reliability: float = 0.9, confidence: float = 0.95) -> float:
    """The lower tolerance bound of a specimen from a new batch, where batches and specimens are both normal.

    Parameters
    ----------
    values : array_like
    batches : array_like
        A label for each value, and two or more different ones.
    reliability, confidence : float

    Returns
    -------
    float

    References
    ----------
    Vangel (1992), "New methods for one-sided tolerance limits for a one-way balanced random-effects ANOVA
    model", Technometrics 34; after CMH-17.

    Examples
    --------
    >>> round(anova_bound([101, 99, 100, 96, 95, 97, 104, 103, 102], list("AAABBBCCC")), 1)
    78.3
    """
    x = checked_list(values, None)[0]
    between, within, sizes = _mean_squares(x, checked_groups(batches, "batches", x))
    each = (x.size - sizes @ sizes / x.size) / (sizes.size - 1)
    sd = math.sqrt(between / each + (each - 1) * within / each)
    of_tests, of_batches = (normal_factor(count, reliability, confidence) for count in (x.size, sizes.size))
    if each <= 1 + 1e-9 or not within:
        return float(x.mean() - of_batches * sd)
    ratio = max(between / within, 1)
    weight = math.sqrt(ratio / (ratio + each - 1))
    factor = (of_tests - of_batches / math.sqrt(each) + (of_batches - of_tests) * weight) / (
        1 - 1 / math.sqrt(each)
    )
    return float(x.mean() - factor * sd)


def allowables(
    values: ArrayLike,
    censored: ArrayLike | None = None,
    batches: ArrayLike | None = None,
    *,
    batches_differ: bool = False,
    families: Sequence[str] = (),
    positive: bool = False,
    in_logs: bool = False,
) -> Allowables:
    """Choose the method for a sample's design values, in the order of CMH-17.

    Parameters
    ----------
    values : array_like
    censored : array_like of bool, optional
        True where the specimen survived. All may have.
    batches : array_like, optional
        A label for each value.
    batches_differ : bool
        Whether a test such as `check_pooling` has already found that.
    families : sequence of str
        One of "normal", "lognormal" and "weibull" is taken as known.
    positive : bool
        Whether the quantity cannot be negative.
    in_logs : bool
        Whether batches differ by a factor, as lives do.

    Returns
    -------
    Allowables

    Examples
    --------
    >>> found = allowables([2e6] * 29, censored=[True] * 29)
    >>> found.value(0.9, 0.95)
    DesignValue(value=2000000.0, method='distribution_free')
    """
    x, survived = checked_list(values, censored)
    basis, order = basis_values(x, survived, positive), np.lexsort((survived, x))
    labels = None if batches is None else checked_groups(batches, "batches", x)[order]
    x, survived = x[order], survived[order]

    def by(method: str, reason: str, *warnings: Caution) -> Allowables:
        return Allowables(method, reason, basis, warnings, x, survived, labels, positive, in_logs)

    if len(families) == 1 and families[0] in MODELS and basis.methods[families[0]].b is not None:
        pooled = by(families[0], "This family was named.")
    elif survived.all():
        pooled = by("distribution_free", f"All {x.size} specimens survived, which needs no model.")
    elif basis.suitable:
        pooled = by(basis.suitable.method, basis.reason, *basis.warnings)
    else:
        pooled = by("hanson_koopmans", "No model fits, and the tests are too few for an order statistic.")
    if pooled.value(0.9).value is None:
        needed = survivors_needed(0.9)
        reason = (
            f"A B-basis needs {needed} tests that survive, or more failures that differ; there are "
            f"{x.size} tests."
        )
        pooled = by("distribution_free", reason, Caution("no_basis", f"{reason} Run more tests."))
    count = 0 if labels is None else np.unique(labels).size
    if count < 2 or (~survived).sum() < 3 or np.ptp(x) == 0:
        return pooled
    cautions = []
    if count < _ENOUGH_BATCHES:
        message = (
            f"{count} batches are too few to know how batches scatter, so the ANOVA value lies very low. "
            f"Test at least {_ENOUGH_BATCHES}."
        )
        cautions.append(Caution("few_batches", message))
    if survived.any():
        cautions.append(
            Caution("censored_batches", "The ANOVA value counts specimens that survived as failures.")
        )
    if batches_differ:
        return by("anova", f"The {count} batches differ, so the value allows for a new batch.", *cautions)
    between, within, _sizes = _mean_squares(np.log(x) if in_logs else x, labels)
    p = float(special.fdtrc(count - 1, max(x.size - count, 1), between / within)) if within else 0.0
    reason = f"The {count} batches may differ (p = {p:.2g}), and allowing for that gives the lower value."
    hinted = by("anova", reason, *cautions)
    is_lower = (hinted.value(0.9).value or 0) < (pooled.value(0.9).value or 0)
    return hinted if p < BATCH_HINT and count > 2 and x.size > count and is_lower else pooled
