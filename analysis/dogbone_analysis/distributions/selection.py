"""Choose a model for one sample, and say why and with what reservations."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from dogbone_analysis.distributions.base import Distribution
from dogbone_analysis.distributions.families import FAMILY_LABELS, POSITIVE_FAMILIES
from dogbone_analysis.distributions.fitting import FamilyFit
from dogbone_analysis.distributions.kernel import Kernel, LogKernel
from dogbone_analysis.distributions.kolmogorov import ks_critical, ks_pvalue, ks_statistic
from dogbone_analysis.distributions.plots import Tests, probability_plot
from dogbone_analysis.distributions.ranking import (
    SMALL_SAMPLE,
    check_options,
    fit_candidates,
    kernel_wins,
    method_for,
    refuse_unfitted,
    score,
)
from dogbone_analysis.distributions.samples import checked_flags, checked_values
from dogbone_analysis.messages import Caution, UnsupportedDataError
from dogbone_analysis.notebook import Summarised, Summary
from dogbone_analysis.numerics.standard import Array, Mask

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["Candidate", "Selection", "select_model"]

_TOO_CLOSE = 2.0
"""A difference in a criterion that is conventionally no evidence either way."""
_BEST = {"bic": "lowest BIC", "aic": "lowest AIC", "aicc": "lowest AICc", "likelihood": "highest likelihood"}


@dataclass(frozen=True)
class Candidate(Summarised):
    """A model's standing in a `Selection`. What does not exist, or does not apply, is None.

    Attributes
    ----------
    family : str
    distribution : Distribution
    loglik, bic, aic, aicc : float
    parameter_count : int
    ks, ks_p : float
        The Kolmogorov–Smirnov distance, and its p-value as if the model were known beforehand.
    accepted : bool
    reason : str
        Why it was not accepted.
    """

    family: str
    distribution: Any
    loglik: float | None
    parameter_count: int | None
    bic: float | None = None
    aic: float | None = None
    aicc: float | None = None
    ks: float | None = None
    ks_p: float | None = None
    accepted: bool = False
    reason: str = ""

    def summary(self) -> Summary:
        """Its fit, scores and screening."""
        return Summary(f"Candidate: {FAMILY_LABELS[self.family]}", vars(self))


@dataclass(frozen=True)
class Selection(Summarised):
    """The outcome of `select_model`.

    Attributes
    ----------
    selected : str
        A family, or "kernel".
    distribution : Distribution
    reason : str
    candidates : tuple of Candidate
        Accepted, then rejected, then failed; best first. The likelihood method adds the kernel.
    kernel : Kernel or None
        None only where values are censored.
    rivals : tuple of str
        The accepted families that cannot be told apart from the chosen one.
    effective_range : tuple of float
        The model's central 95%. It describes the population, and is no confidence interval.
    warnings : tuple of Caution
    """

    selected: str
    distribution: Distribution
    reason: str
    candidates: tuple[Candidate, ...]
    kernel: Kernel | None
    rivals: tuple[str, ...]
    effective_range: tuple[float, float]
    warnings: tuple[Caution, ...]
    tests: Tests | None = field(default=None, repr=False, compare=False)

    def summary(self) -> Summary:
        """The choice and its reason, with a row for each candidate."""
        figures = {"model": self.distribution, "reason": self.reason, "central 95%": self.effective_range}
        names = ("family", "loglik", "bic", "aic", "aicc", "ks", "ks_p", "accepted")
        table = {name: [getattr(each, name) for each in self.candidates] for name in names}
        return Summary("Choice of distribution", figures, table, self.warnings)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """A probability plot of the tests, with the chosen model and its two nearest rivals."""
        rivals = {
            each.family: each.distribution for each in self.candidates if each.family in self.rivals[:2]
        }
        models = {self.selected: self.distribution} | rivals
        return probability_plot(ax, self.tests, {FAMILY_LABELS[name]: each for name, each in models.items()})


def select_model(
    values: ArrayLike,
    censored: ArrayLike | None = None,
    *,
    method: str = "auto",
    criterion: str = "bic",
    families: Iterable[str] | None = None,
    positive: bool = False,
) -> Selection:
    """Fit the families, screen them by K-S at 5%, rank them, and weigh the best against the kernel density.

    With k parameters, BIC = k·ln n − 2·loglik, AIC = 2k − 2·loglik and AICc = 2kn/(n − k − 1) − 2·loglik.

    Parameters
    ----------
    values : array_like
        One sample.
    censored : array_like of bool, optional
        True where the specimen survived, so that its true value is larger.
        Neither the screen nor the kernel then applies.
    method : {"auto", "parametric", "kernel", "likelihood"}
        "parametric" takes the best-ranked family that K-S accepts, and "kernel" the kernel density.
        "likelihood" takes whichever is the more likely, which favours the kernel. "auto" takes the kernel
        for ten values or fewer, if every family is rejected, or if its leave-one-out log-likelihood beats
        the best family's less its parameter count.
    criterion : {"bic", "aic", "aicc", "likelihood"}
        What ranks the families.
    families : iterable of str, optional
        The candidates. By default, all of `FAMILIES`. With just one, "auto" takes that family.
    positive : bool
        Whether the quantity cannot be negative. A family whose range reaches below zero then ranks behind
        the other accepted ones, and a kernel density that does so is built on the logarithms.

    Returns
    -------
    Selection

    References
    ----------
    Kang et al. (2016), sequential statistical modelling.
    Joo, Doh, Choi and Lee (2017), doi:10.3795/KSME-A.2017.41.11.1099.

    Examples
    --------
    >>> strengths = 500 * np.random.default_rng(1).weibull(12, 60)  # simulated
    >>> selection = select_model(strengths, families=["normal", "lognormal", "weibull"])
    >>> selection.selected
    'weibull'
    >>> ax = selection.plot()
    """
    criterion = check_options(method, criterion)
    x = checked_values(values, (1,))
    flags = checked_flags(censored, x)
    if flags is not None and method == "kernel":
        raise UnsupportedDataError(
            "censored_kernel", "A kernel density cannot use censored values. Choose the parametric method."
        )
    fits = fit_candidates(x, flags, families)
    method, positive = method_for(method, fits), positive and x.min() > 0
    if not any(fit.ok for fit in fits.values()) and (flags is not None or method == "parametric"):
        refuse_unfitted(fits.values())
    critical = ks_critical(x.size)

    def points(family: str, by: str = criterion) -> float:
        return score(by, fits[family].loglik, fits[family].parameter_count, x.size)

    def negative(model: Distribution | None) -> bool:
        return bool(positive and model and model.cdf(0) >= 0.025)

    ranked = [_candidate(fit, x, critical if flags is None else None) for fit in fits.values()]
    ranked.sort(key=lambda c: (points(c.family), points(c.family, "bic")))
    first = next((c for c in ranked if c.accepted), ranked[0])
    ranked.sort(key=lambda c: (not c.accepted, c.accepted and negative(c.distribution)))
    best, rejected = fits[ranked[0].family], not ranked[0].accepted
    kernel = Kernel(x) if flags is None else None
    standing = (np.array([v]) for v in (rejected, best.loglik, best.parameter_count))
    model: Distribution
    if kernel is not None and kernel_wins(method, x[None], *standing)[0]:
        selected, model, rivals = "kernel", kernel, []
        reason = f"The kernel density was chosen because {_why_kernel(method, kernel, best, rejected)}."
        if negative(kernel):
            model = LogKernel(x)
            reason += " It is built on the logarithms, because the quantity cannot be negative."
    else:
        selected, model = best.family, best.distribution
        rivals = [
            c.family for c in ranked[1:] if c.accepted and points(c.family) - points(selected) < _TOO_CLOSE
        ]
        reason = _why_family(selected, criterion, ranked, flags is not None)
        if len(fits) == 1:
            reason = f"{FAMILY_LABELS[selected]} was chosen because it was asked for."
        elif first is not ranked[0]:
            reason = (
                f"{FAMILY_LABELS[selected]} was chosen because it has the {_BEST[criterion]} of the accepted "
                "families whose range stays above zero."
            )
    if kernel is not None and method == "likelihood":
        ranked.append(Candidate("kernel", kernel, kernel.loglik, None, **_screen(kernel, x, critical)))
        ranked.sort(key=lambda c: (not c.accepted, math.inf if c.loglik is None else -c.loglik))
    low, high = model.ppf([0.025, 0.975]).tolist()
    warnings = (
        *_about_data(x, flags, fits, high),
        *_about_choice(x, selected, method, rejected and best.ok, fits, low, positive),
    )
    low = max(low, 0.0) if positive else low
    return Selection(
        selected, model, reason, tuple(ranked), kernel, tuple(rivals), (low, high), warnings, (x, flags)
    )


def _screen(model: Distribution, x: Array, critical: float | None) -> dict[str, Any]:
    if critical is None:
        return {"accepted": True}
    distance = ks_statistic(model, x)
    accepted = distance <= critical
    reason = "" if accepted else "The K-S test rejects it at 5%."
    return {"ks": distance, "ks_p": ks_pvalue(distance, x.size), "accepted": accepted, "reason": reason}


def _candidate(fit: FamilyFit, x: Array, critical: float | None) -> Candidate:
    if not fit.ok:
        return Candidate(fit.family, None, None, fit.parameter_count, reason=fit.reason)
    scores = {name: score(name, fit.loglik, fit.parameter_count, x.size) for name in ("bic", "aic", "aicc")}
    finite = {name: value for name, value in scores.items() if math.isfinite(value)}
    screen = _screen(fit.distribution, x, critical)
    return Candidate(fit.family, fit.distribution, fit.loglik, fit.parameter_count, **finite, **screen)


def _why_kernel(method: str, kernel: Kernel, best: FamilyFit, rejected: bool) -> str:
    label, n = FAMILY_LABELS[best.family], kernel.values.size
    if method == "kernel":
        return "it was asked for"
    if method == "auto" and n <= SMALL_SAMPLE:
        return f"{n} values are too few to tell families apart (that takes more than {SMALL_SAMPLE})"
    if rejected:
        return "the K-S test rejects every family at 5%" if best.ok else "no chosen family can be fitted"
    if method == "likelihood":
        return f"its log-likelihood ({kernel.loglik:.2f}) beats that of {label} ({best.loglik:.2f})"
    return (
        f"its leave-one-out log-likelihood ({kernel.loo_loglik:.2f}) beats the best family's log-likelihood "
        f"less its parameter count ({label}, {best.loglik - best.parameter_count:.2f})"
    )


def _why_family(family: str, criterion: str, ranked: list[Candidate], censored: bool) -> str:
    label, count = FAMILY_LABELS[family], sum(c.accepted for c in ranked)
    best = _BEST["bic" if criterion == "aicc" and ranked[0].aicc is None else criterion]
    if not count:
        return f"{label} has the {best}, but the K-S test rejects it, like every other family, at 5%."
    test = "could be fitted to the censored values" if censored else "the K-S test accepts"
    if count == 1:
        return f"{label} was chosen because it is the only candidate family that {test}."
    return f"{label} was chosen because it has the {best} of the {count} families that {test}."


def _about_data(
    x: Array, censored: Mask | None, fits: dict[str, FamilyFit], high: float
) -> Iterator[Caution]:
    exact = x if censored is None else x[~censored]
    if exact.size <= SMALL_SAMPLE:
        yield Caution(
            "few_values",
            f"Only {exact.size} {'values' if censored is None else 'uncensored values'} say little about the "
            "shape and the tails. Treat the range as rough, and run more tests before designing to it.",
        )
    counts = np.unique(exact, return_counts=True)[1]
    if 2 * counts.max() > max(exact.size, 2) or (2 * counts.size <= exact.size and counts.size < 20):
        yield Caution(
            "heavy_ties",
            f"The {exact.size} values take only {counts.size} different levels. Ties make the K-S test "
            "reject too readily and can favour the kernel density. Record more digits if you can.",
        )
    if x.min() <= 0 and any(name in POSITIVE_FAMILIES and not fit.ok for name, fit in fits.items()):
        yield Caution(
            "not_positive",
            "Some values are zero or negative, so families that need positive values were left out. "
            "Check those values if they must be positive.",
        )
    if censored is None:
        return
    yield Caution(
        "censored",
        f"Censored values ({censored.sum()} of {x.size}) enter the likelihood as lower limits. "
        "The K-S screen, the goodness-of-fit p-values and the kernel density do not apply: "
        "judge the fit on the probability plot.",
    )
    if 2 * exact.size < x.size:
        yield Caution(
            "heavy_censoring",
            "More than half of the values are censored, so the centre and the upper tail come from the "
            "family's shape and not from the data. Rely on the lower tail only, or test to a higher limit.",
        )
    elif high > x.max() and censored[x == x.max()].any():
        yield Caution(
            "extrapolated", "The upper end of the range lies beyond the censoring limit. Treat it as rough."
        )


def _about_choice(
    x: Array,
    selected: str,
    method: str,
    rejected: bool,
    fits: dict[str, FamilyFit],
    low: float,
    positive: bool,
) -> Iterator[Caution]:
    if rejected:
        which = "this family" if len(fits) == 1 else "every family"
        advice = "" if selected == "kernel" else " Do not design to this fit: use the kernel density."
        yield Caution(
            "all_rejected",
            f"The K-S test rejects {which}.{advice} Look for mixed batches, outliers or rounding.",
        )
    if selected == "kernel":
        yield Caution(
            "kernel_tails",
            "A kernel density's tails far beyond the data mean nothing. "
            "Do not read small probabilities from it.",
        )
        if method == "likelihood":
            yield Caution(
                "likelihood_favours_kernel",
                "In-sample likelihood favours the kernel density, which is built on the same values. "
                "Use the auto method for a fair comparison.",
            )
    elif selected == "gev" and (shape := fits["gev"].distribution.shape) < -0.5:
        yield Caution(
            "bounded_fit",
            f"With a shape of {shape:.2f}, the fit puts a hard upper bound just above the largest value. "
            "Do not rely on that bound; compare the runners-up.",
        )
    if low < 0 and positive:
        yield Caution(
            "negative_range",
            "This family reaches below zero, which the quantity cannot, so its range is cut off there. "
            "Choose a family on the positive axis, such as the lognormal or the Weibull.",
        )
    elif low < 0 < x.min():
        yield Caution(
            "negative_range",
            "The range reaches below zero, though every value is positive. If the quantity cannot be "
            "negative, use the parametric method with families on the positive axis.",
        )
