"""Outliers by the maximum normed residual (Grubbs's two-sided test, repeated)."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from dogbone_analysis import arguments
from dogbone_analysis.distributions.samples import checked_list
from dogbone_analysis.messages import UnsupportedDataError
from dogbone_analysis.notebook import Summarised, Summary

__all__ = ["MAX_OUTLIERS", "Outlier", "critical_residual", "find_outliers"]

MAX_OUTLIERS = 50


@dataclass(frozen=True)
class Outlier(Summarised):
    """A value that `find_outliers` flags.

    Attributes
    ----------
    index : int
        Its position in the values as given, from 0. For a pandas column, use it with `iloc`.
    residual, critical : float
        Its normed residual, and the limit that this exceeds.
    """

    index: int
    residual: float
    critical: float

    def summary(self) -> Summary:
        """Its position, residual and limit."""
        return Summary("Possible outlier", vars(self))


def critical_residual(n: int, level: float = 0.05) -> float:
    """What the largest of n normal values' normed residuals exceeds with probability `level`."""
    t = -special.stdtrit(n - 2, level / (2 * n))
    return float((n - 1) / math.sqrt(n) * t / math.sqrt(n - 2 + t * t))


def find_outliers(values: ArrayLike, level: float = 0.05) -> list[Outlier]:
    """Flag outliers by the maximum normed residual, max |x − mean| / sd: Grubbs's two-sided test.

    Each is judged among the values not yet flagged. The test assumes normal scatter.

    Parameters
    ----------
    values : array_like
        At least three.
    level : float
        The share of normal samples in which a value is flagged.

    Returns
    -------
    list of Outlier
        The worst first, and at most 50.

    References
    ----------
    MIL-HDBK-17, now CMH-17, volume 1, chapter 8.

    Examples
    --------
    >>> [each.index for each in find_outliers([501, 498, 503, 420, 499, 502])]
    [3]
    """
    x, level = checked_list(values)[0], arguments.share(level, "level")
    if x.size < 3:
        raise UnsupportedDataError("too_few_values", "The outlier test needs at least 3 values.")
    left = np.arange(x.size)
    found: list[Outlier] = []
    while left.size >= 3 and len(found) < MAX_OUTLIERS and (spread := np.ptp(x[left])) > 0:
        residuals = (x[left] - x[left].mean()) / spread
        worst = int(abs(residuals).argmax())
        residual = float(abs(residuals[worst]) / residuals.std(ddof=1))
        critical = critical_residual(left.size, level)
        if residual <= critical:
            break
        found.append(Outlier(int(left[worst]), residual, critical))
        left = np.delete(left, worst)
    return found
