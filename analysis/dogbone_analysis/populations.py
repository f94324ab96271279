"""Does a label, such as a supplier or a fixture, explain the results of tests taken as one population?"""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import fdtrc, ndtri

from dogbone_analysis import arguments
from dogbone_analysis.messages import UnsupportedDataError
from dogbone_analysis.numerics.standard import Array, Mask

__all__ = ["explaining_labels"]

_LEAST_SHARE = 0.04  # of the scatter; hundreds of tests find differences that change no design value
_MOST_GROUPS = 50


def explaining_labels(
    values: ArrayLike,
    labels: Mapping[str, ArrayLike],
    censored: ArrayLike | None = None,
    load: ArrayLike | None = None,
    false_alarms: float = 0.03,
) -> dict[str, float]:
    """The columns of labels whose groups differ by more than chance.

    The uncensored values are regressed on a polynomial in ln(load), and the normal scores of the residuals
    are compared between groups by an F test. A second F test asks whether the groups differ in how often
    they were censored. Bonferroni's rule shares `false_alarms` among all the tests.

    Parameters
    ----------
    values : array_like
        Strengths, or the logarithms of lives.
    labels : mapping of str to array_like
        For each column, one label for each value.
    censored : array_like of bool, optional
        True where the specimen did not fail.
    load : array_like, optional
        Positive loads, whose effect is allowed for.
    false_alarms : float
        How often harmless columns may give any alarm.

    Returns
    -------
    dict of str to float
        Each such column with the share of the scatter that it explains, largest first.

    References
    ----------
    Conover, Practical Nonparametric Statistics, 3rd ed., 1999, section 5.10 (normal scores).

    Examples
    --------
    >>> strengths = [501, 497, 503, 499, 505, 495, 541, 538, 544, 537, 546, 535]
    >>> list(explaining_labels(strengths, {"fixture": ["A"] * 6 + ["B"] * 6, "shift": ["x", "y"] * 6}))
    ['fixture']
    """
    y = arguments.numbers(values, "values")
    stopped = arguments.flags(censored, "censored", y.shape)
    x = np.zeros(len(y)) if load is None else np.log(arguments.numbers(load, "load", positive=True))
    level = arguments.share(false_alarms, "false_alarms")
    tried: list[tuple[str, float, float]] = []
    for name, column in labels.items():
        groups = np.unique(np.asarray(column), return_inverse=True)[1]
        if len(groups) != len(y):
            raise UnsupportedDataError("bad_value", f"`{name}` needs one label for each value.")
        found = [_compare(y[~stopped], x[~stopped], groups[~stopped], scores=True)]
        if min(stopped.sum(), (~stopped).sum()) >= 5 and not _tells_outcome(groups, stopped):
            found.append(_compare(stopped.astype(float), x, groups, scores=False))
        tried += [(name, *each) for each in found if each]
    shares = [(name, share) for name, p, share in tried if p * len(tried) < level and share > _LEAST_SHARE]
    return dict(sorted(dict(shares[::-1]).items(), key=lambda each: -each[1]))


def _tells_outcome(groups: np.ndarray, stopped: Mask) -> bool:
    """Such as a crack's origin, which run-outs lack."""
    return not set(groups[stopped].tolist()) & set(groups[~stopped].tolist())


def _compare(y: Array, x: Array, labels: np.ndarray, scores: bool) -> tuple[float, float] | None:
    """The F test's p-value, and the share explained. None where the groups cannot be told from the load."""
    _, groups, sizes = np.unique(labels, return_inverse=True, return_counts=True)
    if not 1 < len(sizes) <= min(_MOST_GROUPS, len(y) / 2):
        return None
    curve = _load_terms(x, groups, len(sizes))
    if scores:
        residual = _residual(y, curve)[0]
        if np.abs(residual).max() <= 1e-9 * np.abs(y).max():
            return None
        _, ranks, ties = np.unique(residual.round(12), return_inverse=True, return_counts=True)
        y = ndtri((np.cumsum(ties) - (ties - 1) / 2)[ranks] / (len(y) + 1))
    before, fitted = _residual(y, curve)
    after, with_groups = _residual(y, np.column_stack([curve, np.eye(len(sizes))[groups]]))
    added, left = with_groups - fitted, len(y) - with_groups
    total, within = float(before @ before), max(float(after @ after), 1e-300)
    if added < 1 or left < 3 or total < 1e-12:
        return None
    ratio = max(total - within, 0) / added / (within / left)
    return float(fdtrc(added, left, ratio)), 1 - within / left / (total / (added + left))


def _load_terms(x: Array, groups: np.ndarray, count: int) -> Array:
    """Groups that merely divide the range of loads would be credited with the curve's own bends."""
    loads, at = np.unique(x, return_inverse=True)
    if len(loads) == 1:
        return np.ones((len(x), 1))
    spans = sorted((x[groups == each].min(), x[groups == each].max()) for each in range(count))
    by_load = all(spans[each][1] < spans[each + 1][0] for each in range(count - 1))
    if by_load and len(loads) <= min(_MOST_GROUPS, len(x) / 2):
        return np.eye(len(loads))[at]
    degree = min(len(loads) - 1, 4 if by_load else 2 if len(x) < 30 else 3)
    return np.vander((x - x.mean()) / x.std(), degree + 1)


def _residual(y: Array, terms: Array) -> tuple[Array, int]:
    coefficients, _, rank, _ = np.linalg.lstsq(terms, y, rcond=1e-9)
    return y - terms @ coefficients, int(rank)
