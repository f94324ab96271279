"""The least-squares line of ASTM E739, with its confidence band and its test of linearity."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from dogbone_analysis import arguments
from dogbone_analysis.fatigue.data import FatigueData, count_levels
from dogbone_analysis.messages import UnsupportedDataError
from dogbone_analysis.notebook import Summarised, Summary, axes
from dogbone_analysis.numerics.standard import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["E739Line", "Linearity", "fit_e739"]

_SAME_LEVEL = 0.04  # of the tested range: under strain control, replicates never match exactly


@dataclass(frozen=True)
class Linearity:
    levels: int
    f: float
    critical: float
    p: float


@dataclass(frozen=True)
class E739Line(Summarised):
    """log10 N = intercept + slope·X, where X is log10 of the load, or the load itself.

    Attributes
    ----------
    intercept, slope : float
        Each has a two-sided interval at `confidence`, as `intercept_interval` and `slope_interval`.
    s : float
        The standard deviation of log10 N about the line.
    linearity : Linearity or None
        The F test of lack of fit. It needs three levels, and replicates.
    """

    intercept: float
    slope: float
    s: float
    intercept_interval: tuple[float, float]
    slope_interval: tuple[float, float]
    linearity: Linearity | None
    log_load: bool
    confidence: float
    x: Array
    tests: FatigueData | None = field(default=None, repr=False, compare=False)

    def band(self, stress: ArrayLike) -> tuple[Array, Array, Array]:
        """The cycles on the lower edge, the line and the upper edge, for the whole line at once."""
        loads = arguments.numbers(stress, "stress", positive=self.log_load, code="bad_load")
        x = np.log10(loads) if self.log_load else loads
        count = len(self.x)
        factor = math.sqrt(2 * special.fdtri(2, count - 2, self.confidence))
        half = factor * self.s * np.sqrt((1 + (x - self.x.mean()) ** 2 / self.x.var()) / count)
        middle = self.intercept + self.slope * x
        return 10 ** (middle - half), 10**middle, 10 ** (middle + half)

    def summary(self) -> Summary:
        """The coefficients with their intervals."""
        figures = {
            "s": self.s,
            "confidence": self.confidence,
            "p of linearity": self.linearity and self.linearity.p,
        }
        lower, upper = zip(self.intercept_interval, self.slope_interval, strict=True)
        table: dict[str, Any] = {
            "parameter": ["intercept", "slope"],
            "estimate": [self.intercept, self.slope],
            "lower": lower,
            "upper": upper,
        }
        return Summary("Least-squares line, after ASTM E739", figures, table)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The tests, the line and its confidence band."""
        ax = axes(
            ax, xlabel="Cycles", ylabel="Load", xscale="log", yscale="log" if self.log_load else "linear"
        )
        x = np.linspace(self.x.min(), self.x.max())
        loads = 10**x if self.log_load else x
        low, middle, high = self.band(loads)
        ax.fill_betweenx(loads, low, high, color="0.9", label=f"{self.confidence:.0%} band")
        ax.plot(middle, loads, "k", label="Median")
        if self.tests:
            ax.plot(self.tests.cycles, self.tests.stress, "o", label="Failure")
        ax.legend()
        return ax


def fit_e739(
    stress: ArrayLike, cycles: ArrayLike, log_load: bool = True, confidence: float = 0.95
) -> E739Line:
    """Fit log10 N = A + B·X by least squares, to failures only: the practice has no place for run-outs.

    Parameters
    ----------
    stress, cycles : array_like
        The load and the life of each specimen.
    log_load : bool
        Whether X is log10 of the load, or the load itself.
    confidence : float
        Of the intervals, the band and the test of linearity.

    Returns
    -------
    E739Line

    References
    ----------
    After ASTM E739, which was withdrawn in 2024.

    Examples
    --------
    >>> line = fit_e739([400, 400, 300, 300, 200, 200], [9e3, 14e3, 41e3, 65e3, 3.1e5, 4.6e5])
    >>> round(line.slope, 2), round(line.s, 3)
    (-5.06, 0.116)
    """
    log_load, confidence = (
        bool(arguments.flags(log_load, "log_load", ())),
        arguments.share(confidence, "confidence"),
    )
    data = FatigueData.checked(stress, cycles)
    if data.size < 3 or count_levels(data.stress) < 2:
        raise UnsupportedDataError("too_few_tests", "A line needs at least 3 failures, at 2 or more loads.")
    x, y, count = np.log10(data.stress) if log_load else data.stress, np.log10(data.cycles), data.size
    slope = float((x - x.mean()) @ y / (count * x.var()))
    intercept = float(y.mean() - slope * x.mean())
    residuals = y - intercept - slope * x
    s = math.sqrt(residuals @ residuals / (count - 2))
    slope_half = float(special.stdtrit(count - 2, (1 + confidence) / 2)) * s / math.sqrt(count * x.var())
    intercept_half = slope_half * math.sqrt(np.mean(x * x))
    intervals = (
        (intercept - intercept_half, intercept + intercept_half),
        (slope - slope_half, slope + slope_half),
    )
    return E739Line(
        intercept,
        slope,
        s,
        *intervals,
        _linearity(x, y, residuals, confidence),
        log_load,
        confidence,
        x,
        data,
    )


def _linearity(x: Array, y: Array, residuals: Array, confidence: float) -> Linearity | None:
    level, start, count = np.empty(len(x), int), -math.inf, 0
    width = _SAME_LEVEL * np.ptp(x)
    for index in np.argsort(x):
        if x[index] - start > width:
            start, count = x[index], count + 1
        level[index] = count - 1
    sizes = np.bincount(level)
    pure = float(((y - (np.bincount(level, y) / sizes)[level]) ** 2).sum())
    if count < 3 or count == len(x) or pure < 1e-20:
        return None
    free = count - 2, len(x) - count
    f = float((np.bincount(level, residuals) ** 2 / sizes).sum()) / free[0] / (pure / free[1])
    return Linearity(count, f, float(special.fdtri(*free, confidence)), float(special.fdtrc(*free, f)))
