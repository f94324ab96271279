"""Fit the families to one sample or to a batch, and say why any of them cannot be fitted."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from dogbone_analysis.distributions.estimators import ESTIMATORS, Rows
from dogbone_analysis.distributions.families import CLASSES, FAMILIES, FAMILY_LABELS, POSITIVE_FAMILIES
from dogbone_analysis.distributions.making import parameter_names
from dogbone_analysis.distributions.plots import Tests, probability_plot
from dogbone_analysis.distributions.samples import checked_flags, checked_values, refuse_constant
from dogbone_analysis.distributions.shaped import estimate_gev, estimate_t
from dogbone_analysis.messages import UnsupportedDataError
from dogbone_analysis.notebook import Summarised, Summary
from dogbone_analysis.numerics.standard import Array, Mask

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["FamilyFit", "FamilyFits", "chosen_families", "fit_families"]

_ESTIMATORS = ESTIMATORS | {"gev": estimate_gev, "student_t": estimate_t}
_BLOCK = 1 << 15
"""Values fitted at once: enough to hide Python's overhead, few enough to stay in the cache."""

_NO_SCATTER, _NOT_POSITIVE, _TOO_FEW, _NO_MAXIMUM = 1, 2, 3, 4
_REASONS = {
    _NO_SCATTER: "The uncensored values are too few or too alike to measure scatter.",
    _NOT_POSITIVE: "It needs values above zero, and some are zero or negative.",
    _TOO_FEW: "It has more parameters than there are uncensored values.",
    _NO_MAXIMUM: "Its likelihood has no maximum on these values: the fit is degenerate.",
}


@dataclass(frozen=True)
class FamilyFit(Summarised):
    """One family's fit, from `fit_families`.

    Attributes
    ----------
    family : str
    distribution : Distribution or None
        None if the fit failed. In a batch, failed rows have NaN parameters.
    loglik : float or ndarray
        The maximised log-likelihood, or −inf if the fit failed.
    ok : bool or ndarray
    reason : str
        Why the fit failed. In a batch, why the first failed row did.
    parameter_count : int

    Examples
    --------
    >>> fit = fit_families([1, 2, 3, 6])["normal"]
    >>> fit.summary()
    Normal fit
    <BLANKLINE>
    mean    3
    sd      1.8708
    loglik  -8.1813
    """

    family: str
    distribution: Any
    loglik: Any
    ok: Any
    reason: str
    parameter_count: int
    tests: Tests | None = field(default=None, repr=False, compare=False)

    def summary(self) -> Summary:
        """The parameters and the log-likelihood. A batch has a row for each sample."""
        title, parameters = f"{FAMILY_LABELS[self.family]} fit", getattr(self.distribution, "parameters", {})
        if np.ndim(self.ok):
            table = {name: np.ravel(values) for name, values in parameters.items()}
            return Summary(title, table={**table, "loglik": self.loglik, "ok": self.ok})
        return Summary(
            title, {**parameters, "loglik": self.loglik} if self.ok else {"not fitted": self.reason}
        )

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """A probability plot of the tests and the fit."""
        fitted = self.distribution is not None
        return probability_plot(
            ax, self.tests, {FAMILY_LABELS[self.family]: self.distribution} if fitted else {}
        )


class FamilyFits(Summarised, dict[str, FamilyFit]):
    """A dict of each family's `FamilyFit`, which can also show them side by side."""

    def summary(self) -> Summary:
        """A row for each family, the most likely first. For a batch, a row for each sample."""
        if any(np.ndim(fit.ok) for fit in self.values()):
            return Summary("Log-likelihoods", table={name: fit.loglik for name, fit in self.items()})
        fits = self._ranked()
        table = {
            name: [getattr(fit, name) for fit in fits]
            for name in ("family", "loglik", "distribution", "reason")
        }
        return Summary("Maximum-likelihood fits", table=table)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """A probability plot of the tests, with the three most likely fits."""
        tests = next(iter(self.values())).tests
        best = [fit for fit in self._ranked() if fit.ok][:3] if tests else []
        return probability_plot(ax, tests, {FAMILY_LABELS[fit.family]: fit.distribution for fit in best})

    def _ranked(self) -> list[FamilyFit]:
        return sorted(self.values(), key=lambda fit: -fit.loglik)


def fit_families(
    values: ArrayLike, censored: ArrayLike | None = None, families: Iterable[str] | None = None
) -> FamilyFits:
    """Fit each family by maximum likelihood.

    The log-likelihood is Σ ln f(x) over the failures, plus Σ ln(1 − F(x)) over the censored values.
    Families on the positive axis keep their origin at 0. One that cannot be fitted stops no other.

    Parameters
    ----------
    values : array_like
        One sample, or a 2-D batch with one sample per row. There, a row without scatter fails alone.
    censored : array_like of bool, optional
        True where the specimen survived, so that its true value is larger.
    families : iterable of str, optional
        Any of `FAMILIES`. By default, all fourteen.

    Returns
    -------
    FamilyFits
        A dict of each family's `FamilyFit`.

    References
    ----------
    Kang et al. (2016), sequential statistical modelling.

    Examples
    --------
    >>> strengths = 500 * np.random.default_rng(1).weibull(12, 60)  # simulated
    >>> fits = fit_families(strengths)
    >>> fits["weibull"].distribution
    Weibull(scale=..., shape=...)
    >>> fits.to_frame().shape
    (14, 4)
    >>> ax = fits.plot()
    """
    x = checked_values(values)
    flags, names = checked_flags(censored, x), chosen_families(families)
    table, marks = np.atleast_2d(x), None if flags is None else np.atleast_2d(flags)
    # A maximum exists once an exact value lies below some other value.
    scattered = (table if marks is None else np.where(marks, np.inf, table)).min(1) < table.max(1)
    if marks is not None:
        scattered &= (~marks).sum(1) >= 2
    if x.ndim == 1 and not scattered[0]:
        _refuse(x, flags)
    step = max(1, _BLOCK // table.shape[1])
    with np.errstate(all="ignore"):
        blocks = [
            _fit_block(table[rows], None if marks is None else marks[rows], scattered[rows], names)
            for rows in (slice(i, i + step) for i in range(0, len(table), step))
        ]
    joined = blocks[0] if len(blocks) == 1 else {f: np.hstack([b[f] for b in blocks]) for f in names}
    return FamilyFits(
        {name: _report(name, joined[name], (x, flags) if x.ndim == 1 else None) for name in names}
    )


def chosen_families(families: Iterable[str] | None) -> tuple[str, ...]:
    if families is None:
        return FAMILIES
    names = tuple(dict.fromkeys([families] if isinstance(families, str) else families))
    unknown = [name for name in names if name not in FAMILIES]
    if unknown or not names:
        problem = f"The family {unknown[0]!r} cannot be fitted" if unknown else "No family is chosen"
        raise UnsupportedDataError("unknown_family", f"{problem}. Choose from {', '.join(FAMILIES)}.")
    return names


def _refuse(x: Array, censored: Mask | None) -> None:
    if censored is None:
        return refuse_constant(x)
    raise UnsupportedDataError(
        "heavy_censoring",
        f"Of {x.size} values, {censored.sum()} are censored, and the rest are too few or too alike to "
        "measure scatter. At least two different uncensored values are needed.",
    )


def _fit_block(x: Array, censored: Mask | None, scattered: Mask, names: tuple[str, ...]) -> dict[str, Array]:
    """For each family, an array whose rows are the trouble (0 for none), the loglik and the parameters."""
    least = x.min(1)
    shared: dict[bytes, Rows] = {}
    results = {}
    for name in names:
        count = len(parameter_names(name))
        result = results[name] = np.full((2 + count, len(x)), np.nan)
        trouble = np.where(scattered, 0, _NO_SCATTER)
        if name in POSITIVE_FAMILIES:
            trouble[least < 0 if name == "exponential" else least <= 0] = _NOT_POSITIVE
        elif count == 3:
            exact = x.shape[1] if censored is None else (~censored).sum(1)
            trouble[scattered & (exact < count)] = _TOO_FEW
        usable = trouble == 0
        result[0] = trouble
        if not usable.any():
            continue
        if (key := usable.tobytes()) not in shared:
            shared[key] = Rows(x[usable], None if censored is None else censored[usable])
        parameters, found = _ESTIMATORS[name](shared[key])
        loglik = shared[key].loglik(CLASSES[name](*(v[:, None] for v in parameters)))
        result[:, usable] = np.where(found & np.isfinite(loglik), 0, _NO_MAXIMUM), loglik, *parameters
    return results


def _report(name: str, result: Array, tests: Tests | None) -> FamilyFit:
    count = len(result) - 2
    if tests:
        trouble, loglik, *parameters = result[:, 0].tolist()
        if trouble:
            return FamilyFit(name, None, -np.inf, False, _REASONS[int(trouble)], count, tests)
        return FamilyFit(name, CLASSES[name](*parameters), loglik, True, "", count, tests)
    ok = result[0] == 0
    distribution = CLASSES[name](*np.where(ok, result[2:], np.nan)[:, :, None])
    reason = _REASONS.get(int(result[0, ok.argmin()]), "")
    return FamilyFit(name, distribution, np.where(ok, result[1], -np.inf), ok, reason, count)
