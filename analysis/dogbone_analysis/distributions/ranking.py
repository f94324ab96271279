"""The rules by which a model is chosen, applied to every row of a batch at once."""

import math
from collections.abc import Callable, Iterable, Sized
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dogbone_analysis.distributions.base import Distribution
from dogbone_analysis.distributions.fitting import FamilyFit, fit_families
from dogbone_analysis.distributions.kernel import Kernel
from dogbone_analysis.distributions.kolmogorov import ks_critical, ks_statistic
from dogbone_analysis.distributions.samples import checked_values, refuse_constant
from dogbone_analysis.messages import UnsupportedDataError
from dogbone_analysis.notebook import Summarised, Summary, axes
from dogbone_analysis.numerics.standard import Array, Mask

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = [
    "CRITERIA",
    "METHODS",
    "SMALL_SAMPLE",
    "BatchSelection",
    "check_options",
    "fit_candidates",
    "kernel_wins",
    "method_for",
    "refuse_unfitted",
    "score",
    "select_batch",
]

METHODS = ("auto", "parametric", "kernel", "likelihood")
CRITERIA = ("bic", "aic", "aicc", "likelihood")
_MAX_PAIRS = 10_000_000_000
SMALL_SAMPLE = 10
"""Up to this many values, `auto` takes the kernel density."""
_SHOWS_NO_TAIL = 20
"""Up to this many values, a tail too heavy to have a mean comes from a chance cluster."""


def check_options(method: str, criterion: str) -> str:
    """The criterion that ranks the families, which the likelihood method overrides."""
    for name, value, allowed in (("method", method, METHODS), ("criterion", criterion, CRITERIA)):
        if value not in allowed:
            raise UnsupportedDataError(
                f"unknown_{name}", f"There is no {name} {value!r}. Choose from {', '.join(allowed)}."
            )
    return "likelihood" if method == "likelihood" else criterion


def method_for(method: str, fits: Sized) -> str:
    """A single family was the user's choice, which "auto" leaves alone."""
    return "parametric" if method == "auto" and len(fits) == 1 else method


def fit_candidates(x: Array, censored: Mask | None, families: Iterable[str] | None) -> dict[str, FamilyFit]:
    """The fits, of which a GEV or t that has closed on a few near values counts as failed."""
    fits = fit_families(x, censored, families)
    if (x.shape[-1] if censored is None else np.count_nonzero(~censored)) > _SHOWS_NO_TAIL:
        return fits
    for name in fits.keys() & {"gev", "student_t"}:
        fit = fits[name]
        if fit.distribution is None or (sound := np.isfinite(fit.distribution.mean).ravel()).all():
            continue
        reason = fit.reason or "It closes on a few near values, and has no mean: the fit is degenerate."
        if x.ndim == 1:
            fits[name] = replace(fit, distribution=None, loglik=-np.inf, ok=False, reason=reason)
        else:
            loglik = np.where(sound, fit.loglik, -np.inf)
            fits[name] = replace(fit, loglik=loglik, ok=fit.ok & sound, reason=reason)
    return fits


def score(criterion: str, loglik: Any, count: int, n: int) -> Any:
    """Lower is better. AICc is infinite unless there are two more values than parameters."""
    small = 2 * count * n / (n - count - 1) if n > count + 1 else math.inf
    return {"bic": count * math.log(n), "aic": 2 * count, "aicc": small, "likelihood": 0}[
        criterion
    ] - 2 * loglik


def kernel_wins(method: str, x: Array, rejected: Mask, loglik: Array, count: Array) -> Mask:
    """Which rows take the kernel density, given each row's best family."""
    n = x.shape[1]
    if method == "parametric":
        return np.zeros(len(x), dtype=bool)
    if method == "kernel" or (method == "auto" and n <= SMALL_SAMPLE) or rejected.all():
        return np.ones(len(x), dtype=bool)
    kernel = Kernel(x)
    if method == "auto":
        return rejected | (kernel.loo_loglik > loglik - count)
    return rejected | ((kernel.loglik > loglik) & (ks_statistic(kernel, x) <= ks_critical(n)))


def refuse_unfitted(fits: Iterable[FamilyFit]) -> None:
    reasons = " ".join(f"{fit.family}: {fit.reason}" for fit in fits)
    raise UnsupportedDataError("no_family_fits", f"No chosen family can be fitted. {reasons} Allow others.")


@dataclass(frozen=True)
class BatchSelection(Summarised):
    """The model of each row, from `select_batch`.

    `pdf`, `cdf` and `ppf` give a row for each sample, and `distribution(row)` gives one row's model.

    Attributes
    ----------
    selected : ndarray of str
    all_rejected : ndarray of bool
        Where K-S rejects every family. The parametric method then still takes the best-ranked.
    """

    selected: NDArray[np.str_]
    all_rejected: Mask
    _models: dict[str, Distribution]
    """For each name, the batch of the rows that chose it."""

    def pdf(self, x: ArrayLike) -> Array:
        return self._gather(x, lambda model, at: model.pdf(at))

    def cdf(self, x: ArrayLike) -> Array:
        return self._gather(x, lambda model, at: model.cdf(at))

    def ppf(self, p: ArrayLike) -> Array:
        return self._gather(p, lambda model, at: model.ppf(at))

    def distribution(self, row: int) -> Distribution:
        name = self.selected[row]
        return self._models[name].take(int(np.count_nonzero(self.selected[:row] == name)))

    def _gather(self, x: ArrayLike, evaluate: Callable[[Distribution, Array], Array]) -> Array:
        points = np.asarray(x, dtype=float)
        result = np.empty(np.broadcast_shapes(points.shape, (self.selected.size, 1)))
        for name, model in self._models.items():
            rows = self.selected == name
            result[rows] = evaluate(model, np.broadcast_to(points, result.shape)[rows])
        return result

    def summary(self) -> Summary:
        """How often each model was chosen."""
        names, counts = np.unique(self.selected, return_counts=True)
        order = np.argsort(-counts, kind="stable")
        figures = {"samples": self.selected.size, "with every family rejected": self.all_rejected.sum()}
        return Summary("Chosen models", figures, {"model": names[order], "samples": counts[order]})

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """A bar for each model that was chosen."""
        ax, table = axes(ax, xlabel="Samples"), self.summary().table
        ax.barh(table["model"][::-1], table["samples"][::-1])
        return ax


def select_batch(
    samples: ArrayLike, *, method: str = "auto", criterion: str = "bic", families: Iterable[str] | None = None
) -> BatchSelection:
    """What `select_model` would choose for each of many samples, all at once.

    Parameters
    ----------
    samples : array_like
        One sample per row, with none censored.
    method, criterion, families
        As for `select_model`.

    Returns
    -------
    BatchSelection

    Examples
    --------
    >>> samples = np.random.default_rng(1).lognormal(3, 0.8, (20, 200))  # simulated
    >>> chosen = select_batch(samples, method="parametric", families=["normal", "lognormal"])
    >>> set(chosen.selected.tolist()), chosen.ppf([0.1, 0.9]).shape
    ({'lognormal'}, (20, 2))
    """
    criterion = check_options(method, criterion)
    x = checked_values(samples, (2,))
    refuse_constant(x)
    n, each = x.shape[1], np.arange(len(x))
    if method in ("auto", "likelihood") and len(x) > 1 and x.size * n > _MAX_PAIRS:
        raise UnsupportedDataError(
            "too_many_values",
            f"Weighing the kernel density on {len(x):,} samples of {n:,} takes more than {_MAX_PAIRS:,} "
            "pairs of values. Use fewer or smaller samples, or the parametric method.",
        )
    fits = list(fit_candidates(x, None, families).values())
    method = method_for(method, fits)
    ok, scores, bic = (
        np.array([fit.ok for fit in fits]),
        np.array([score(criterion, fit.loglik, fit.parameter_count, n) for fit in fits]),
        np.array([score("bic", fit.loglik, fit.parameter_count, n) for fit in fits]),
    )
    if method == "parametric" and not ok.any(0).all():
        refuse_unfitted(fits)
    order = np.lexsort((bic, scores), axis=0)
    best, rejected, critical = order[0].copy(), np.ones(len(x), dtype=bool), ks_critical(n)
    for rank in order:  # most rows accept their first family, so the others need no K-S
        waiting = rejected & ok[rank, each]
        for index in np.unique(rank[waiting]):
            rows = np.flatnonzero(waiting & (rank == index))
            rows = rows[ks_statistic(fits[index].distribution.take(rows), x[rows]) <= critical]
            best[rows], rejected[rows] = index, False
    loglik = np.array([fit.loglik for fit in fits])[best, each]
    kernel = kernel_wins(method, x, rejected, loglik, np.array([fit.parameter_count for fit in fits])[best])
    selected = np.where(kernel, "kernel", np.array([fit.family for fit in fits])[best])
    models = {f.family: f.distribution.take(selected == f.family) for f in fits if f.family in selected}
    if kernel.any():
        models["kernel"] = Kernel(x[kernel])
    return BatchSelection(selected, rejected, models)
