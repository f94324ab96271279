"""Fit the families to one sample or to a batch, and say why any of them cannot be fitted."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from dogbone_analysis.distributions.estimators import ESTIMATORS, Rows
from dogbone_analysis.distributions.families import CLASSES, FAMILIES, POSITIVE_FAMILIES
from dogbone_analysis.distributions.making import parameter_names
from dogbone_analysis.distributions.samples import checked_flags, checked_values, refuse_constant
from dogbone_analysis.distributions.shaped import estimate_gev, estimate_t
from dogbone_analysis.messages import UnsupportedDataError
from dogbone_analysis.numerics.standard import Array, Mask

__all__ = ["FamilyFit", "fit_families"]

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
class FamilyFit:
    """One family's fit. If it failed, `loglik` is −inf, `reason` says why, and there is no distribution.

    For a batch, `loglik` and `ok` are arrays, failed rows have NaN parameters, and `reason` is that of the
    first row that failed.
    """

    family: str
    distribution: Any
    loglik: Any
    ok: Any
    reason: str
    parameter_count: int


def fit_families(
    values: ArrayLike, censored: ArrayLike | None = None, families: Iterable[str] | None = None
) -> dict[str, FamilyFit]:
    """Maximum-likelihood fits. `censored` is true where the true value is larger than the one given.

    A 2-D array is a batch, with one sample per row. There, a row without scatter fails alone.
    """
    x = checked_values(values)
    flags, names = checked_flags(censored, x), _chosen(families)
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
    return {name: _report(name, joined[name], x.ndim == 2) for name in names}


def _chosen(families: Iterable[str] | None) -> tuple[str, ...]:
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


def _report(name: str, result: Array, batch: bool) -> FamilyFit:
    count = len(result) - 2
    if not batch:
        trouble, loglik, *parameters = result[:, 0].tolist()
        if trouble:
            return FamilyFit(name, None, -np.inf, False, _REASONS[int(trouble)], count)
        return FamilyFit(name, CLASSES[name](*parameters), loglik, True, "", count)
    ok = result[0] == 0
    distribution = CLASSES[name](*np.where(ok, result[2:], np.nan)[:, :, None])
    reason = _REASONS.get(int(result[0, ok.argmin()]), "")
    return FamilyFit(name, distribution, np.where(ok, result[1], -np.inf), ok, reason, count)
