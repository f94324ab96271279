"""What tests say of a variable: the families that they do not rule out, and the doubt within each."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from dogbone_analysis import arguments
from dogbone_analysis.distributions import (
    FAMILY_LABELS,
    POSITIVE_FAMILIES,
    Distribution,
    Kernel,
    fit_families,
)
from dogbone_analysis.distributions.fitting import FamilyFit
from dogbone_analysis.distributions.tabulated import SCORES, Tabulated
from dogbone_analysis.messages import Caution, UnsupportedDataError
from dogbone_analysis.notebook import Summarised, Summary, axes
from dogbone_analysis.numerics.standard import Array, Mask
from dogbone_analysis.reliability.evidence_draws import (
    Draw,
    batch_draws,
    batches_of,
    family_draws,
    free_draws,
    quantile_table,
)
from dogbone_analysis.reliability.lattice import lattice
from dogbone_analysis.reliability.posterior import posterior_from_summary
from dogbone_analysis.reliability.posterior_grid import GRID_FAMILIES, QuantileMap, tabulated

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = [
    "NO_FAMILY",
    "RULED_OUT",
    "Evidence",
    "Rival",
    "evidence_from_bounds",
    "evidence_from_sample",
    "evidence_from_summary",
]

RULED_OUT = math.log(30)
"""A family is ruled out where another makes the tests this much likelier, in log-likelihood."""
NO_FAMILY = "distribution_free"
_SHAPED = ("student_t", "gev")
_MOST_NEGATIVE = 1e-3
_KS_CRITICAL = 1.358  # at 5%, times √n


@dataclass(frozen=True)
class Rival:
    """A family that the tests do not rule out."""

    family: str
    estimate: Distribution
    draw: Draw = field(repr=False)
    gap: float = 0.0  # in log-likelihood, behind the best
    stretch: float = 0.0  # about the 95% point of its scatter over the fitted one; 0 if not known

    def table(self, scores: Array, count: int = 256) -> Array:
        """Values at these normal scores, with a row for each possible distribution."""
        return quantile_table(self.draw(lattice(count, 3, np.random.default_rng(0))), count, scores)

    def widened(self, scores: Array, fitted: Array) -> Array:
        """The `fitted` values with both tails about as long as the tests allow, for comparing rivals."""
        if not self.stretch:
            low, high = np.quantile(np.nan_to_num(self.table(scores, 64)), [0.05, 0.95], axis=0)
            return np.where(scores < 0, low, high) - (high - low) * np.sign(scores) * special.ndtr(
                -3 * abs(scores)
            )
        middle = np.interp(0, scores, fitted)
        if self.family in POSITIVE_FAMILIES:
            return middle * (fitted / middle) ** self.stretch
        return middle + self.stretch * (fitted - middle)


@dataclass(frozen=True)
class Evidence(Summarised):
    """What tests say of a variable, as `failure_bound` takes it.

    Attributes
    ----------
    estimate : Distribution
    n : int
        The number of tests.
    rivals : tuple of Rival
        The families that the tests do not rule out, the likeliest first.
    ruled_out : tuple of str
    batches : int or None
        Their number, where the doubt counts batches.
    worth : float
        The independent tests that these are worth.
    positive : bool
        Whether the quantity cannot be negative.

    Examples
    --------
    >>> evidence = evidence_from_sample([412, 455, 431, 470, 398, 440], families=["normal", "weibull"])
    >>> evidence.to_frame().family.tolist()
    ['normal', 'weibull']
    """

    estimate: Distribution
    n: int
    rivals: tuple[Rival, ...]
    ruled_out: tuple[str, ...] = ()
    batches: int | None = None
    worth: float = 0.0
    positive: bool = False
    warnings: tuple[Caution, ...] = ()

    def weakest(self) -> Distribution:
        """At each probability, the lowest 95% lower bound of any rival.

        It keeps the estimate's mean and sd.
        """
        scores = SCORES[::15]
        lows = [
            np.quantile(np.nan_to_num(each.table(scores), neginf=-1e30), 0.05, axis=0) for each in self.rivals
        ]
        values = np.interp(SCORES, scores, np.min(lows, axis=0))
        return Tabulated(
            np.maximum(values, 0) if self.positive else values, self.estimate.mean, self.estimate.sd
        )

    def summary(self) -> Summary:
        table = {
            "family": [each.family for each in self.rivals],
            "likelihood_ratio": [math.exp(-each.gap) for each in self.rivals],
            "0.1% value": [float(each.estimate.ppf(0.001)) for each in self.rivals],
            "99.9% value": [float(each.estimate.isf(0.001)) for each in self.rivals],
        }
        figures = {"n": self.n, "batches": self.batches, "ruled_out": ", ".join(self.ruled_out)}
        return Summary("Families that the tests do not rule out", figures, table, self.warnings)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Every rival's fit, on a scale that shows both tails."""
        ax = axes(ax, xlabel="Value", ylabel="Probability below", yscale="logit")
        scores = np.linspace(-4.3, 4.3, 100)
        for each in self.rivals:
            label = FAMILY_LABELS.get(each.family, each.family)
            ax.plot(each.estimate.from_normal(scores), special.ndtr(scores), label=label)
        ax.legend()
        return ax


def evidence_from_sample(
    values: ArrayLike,
    censored: ArrayLike | None = None,
    *,
    families: Iterable[str] | None = None,
    batches: ArrayLike | None = None,
    positive: bool = False,
) -> Evidence:
    """The families that a sample does not rule out.

    A family stays unless another makes the tests 30 times likelier. The ten with two parameters are tried,
    and the t and the GEV join them only where the tests call for a third. Where the K-S test rejects them
    all, the tests themselves join them, with no family.

    Parameters
    ----------
    values : array_like
    censored : array_like of bool, optional
        True where the true value is larger than the one given.
    families : iterable of str, optional
        The only ones to try. A single family is taken as known.
    batches : array_like, optional
        A label for each value, where batches differ. The doubt then counts batches rather than specimens.
    positive : bool
        Whether the quantity cannot be negative. That rules out a fit of which over 0.1% is.

    Returns
    -------
    Evidence

    References
    ----------
    The manual's page "The bound on a failure probability" gives the method and its measured coverage.

    Examples
    --------
    >>> from dogbone_analysis.distributions import make_distribution
    >>> tests = make_distribution("weibull", scale=500, shape=12).ppf((np.arange(200) + 0.5) / 200)
    >>> [each.family for each in evidence_from_sample(tests).rivals]
    ['weibull', 'gumbel_min']
    """
    x = arguments.numbers(values, "values", code="bad_values")
    if x.ndim != 1:
        raise UnsupportedDataError("bad_values", "Give one sample, as a flat list of values.")
    flags = arguments.flags(censored, "censored", x.shape)
    fits = fit_families(x, flags if flags.any() else None, families or (*GRID_FAMILIES, *_SHAPED))
    usable = sorted((fit for fit in fits.values() if fit.ok), key=lambda fit: -fit.loglik)
    if not usable:
        reason = next(iter(fits.values())).reason
        raise UnsupportedDataError("no_fit", f"No chosen family can be fitted. {reason}")
    if positive:
        usable = [fit for fit in usable if fit.distribution.cdf(0) <= _MOST_NEGATIVE] or usable
    best = next((fit for fit in usable if fit.family not in _SHAPED), usable[0])
    labels = _labels(batches, x)
    worth = len(x) if labels is None else batches_of(best.distribution, x, flags, labels).worth

    def gap(fit: FamilyFit) -> float:
        return float(best.loglik - fit.loglik) * worth / len(x)

    def rival(fit: FamilyFit) -> Rival:
        model, failures = fit.distribution, int((~flags).sum())
        if labels is not None:
            return Rival(fit.family, model, batch_draws(model, batches_of(model, x, flags, labels)), gap(fit))
        stretch = math.sqrt(failures / special.chdtri(failures - 1, 0.93)) if len(model.names) == 2 else 0
        return Rival(fit.family, model, family_draws(model, x, flags), gap(fit), stretch)

    # A third parameter that the tests do not call for would let any tail at all through.
    kept = [
        fit
        for fit in usable
        if gap(fit) < (-RULED_OUT if fit.family in _SHAPED and not families else RULED_OUT)
    ]
    rivals, warnings = [rival(fit) for fit in kept or [best]], []
    if not families and labels is None and all(_rejected(each.estimate, x, flags) for each in rivals):
        rivals.append(Rival(NO_FAMILY, Kernel(x), free_draws(x)))
        message = (
            "No family fits these tests, so the bound assumes none, and cannot fall below about "
            f"{3 / len(x):.1g}. Look for mixed populations or outliers, or name a family."
        )
        warnings.append(Caution("no_family_fits", message))
    out = tuple(name for name in fits if name not in (*_SHAPED, *(each.family for each in rivals)))
    count = None if labels is None else len(np.unique(labels))
    return Evidence(best.distribution, len(x), tuple(rivals), out, count, worth, positive, tuple(warnings))


def _labels(batches: ArrayLike | None, x: Array) -> Array | None:
    if batches is None:
        return None
    labels = np.asarray(batches).astype(str)
    if labels.shape != x.shape or len(np.unique(labels)) < 2:
        raise UnsupportedDataError("bad_setting", "`batches` needs a label for each value, and two or more.")
    return labels


def _rejected(model: Distribution, x: Array, censored: Mask) -> bool:
    """The K-S test on mid-ranks, which rounded values do not mislead."""
    levels, counts = np.unique(x, return_counts=True)
    distance = abs(model.cdf(levels) - (counts.cumsum() - counts / 2) / len(x)).max()
    return not censored.any() and distance * math.sqrt(len(x)) > _KS_CRITICAL


def evidence_from_summary(estimate: Distribution, n: int, of_logarithms: bool = False) -> Evidence:
    """What a sample's mean, sd and size say, within one family that is taken as known.

    Parameters
    ----------
    estimate : Distribution
        With the sample's mean and sd.
    n : int
    of_logarithms : bool
        Whether a lognormal's own parameters are the mean and sd of the sample's logarithms.

    Returns
    -------
    Evidence

    Examples
    --------
    >>> from dogbone_analysis.distributions import make_distribution
    >>> evidence_from_summary(make_distribution("normal", mean=3.5, sd=1.2), n=10).n
    10
    """
    posterior = posterior_from_summary(estimate, n, of_logarithms, quick=True)
    rival = Rival(estimate.family, estimate, posterior.draw)
    return Evidence(estimate, n, (rival,), worth=n, positive=estimate.family in POSITIVE_FAMILIES)


def evidence_from_bounds(
    estimate: Distribution, n: int, shares: Callable[[list[tuple[float, float]]], Array], name: str
) -> Evidence:
    """From any fit of `n` tests to a positive quantity, such as an S-N curve.

    `shares` gives, for each reliability and confidence, the fit's lower bound as a share of its estimate.
    """
    tails, doubts = np.array([0, 1.3, 2.5, 3.7]), np.array([0.5, 1.2, 1.7, 2.6])
    levels = [(float(special.ndtr(tail)), float(special.ndtr(doubt))) for doubt in doubts for tail in tails]
    logs = np.log(np.clip(shares(levels), 1e-3, 1)).reshape(doubts.size, tails.size)
    # Past the last tail the margin goes on growing as it did.
    tails, logs = (
        np.append(tails, 40),
        np.c_[logs, logs[:, -1] + 30 * np.minimum(logs[:, -1] - logs[:, -2], 0)],
    )
    count = 200
    scores = special.ndtri((np.arange(count) + 0.5) / count)

    def rows(u: Array) -> Array:
        margins = np.array([np.interp(-u, tails, row) for row in logs])
        by_doubt = np.array([np.interp(scores, [-2.6, *doubts], [-each[0], *each]) for each in margins.T]).T
        return np.maximum.accumulate(
            estimate.from_normal(u) * np.exp(np.minimum(by_doubt, -margins[0, -1])), axis=1
        )

    table = tabulated(rows, 61)

    def draw(uniform: Array) -> QuantileMap:
        chosen = (uniform[:, 0] * count).astype(int)
        return lambda which, u: table(chosen[which], u)

    return Evidence(estimate, n, (Rival(name, estimate, draw),), worth=n, positive=True)
