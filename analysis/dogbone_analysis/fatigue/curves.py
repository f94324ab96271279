"""Classical S-N curves by censored likelihood, all on the density of ln N, so that AICs compare."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from dogbone_analysis.fatigue.basquin import Line, fit_line
from dogbone_analysis.fatigue.data import FatigueData, count_levels
from dogbone_analysis.messages import UnsupportedDataError
from dogbone_analysis.numerics.standard import STANDARDS, Array

__all__ = ["SnCurve", "fit_basquin", "fit_bilinear", "fit_stromeyer"]

_NORMAL = STANDARDS["lognormal"]


@dataclass(frozen=True)
class SnCurve:
    """ln N = intercept + slope·x + sigma·ε with a standard normal ε.

    x is ln S, or S where `log_load` is off, or ln(S − limit) for Stromeyer. On the bilinear curve, half
    of the specimens never fail at `limit`, and `limit_sd` is the scatter of that load.
    """

    name: str
    intercept: float
    slope: float
    sigma: float
    loglik: float
    log_load: bool = True
    limit: float | None = None
    limit_sd: float | None = None

    @property
    def parameter_count(self) -> int:
        return {"basquin": 3, "stromeyer": 4, "bilinear": 5}[self.name]

    @property
    def aic(self) -> float:
        return 2 * self.parameter_count - 2 * self.loglik

    def strength(self, cycles: ArrayLike) -> Array:
        """The load on the median curve."""
        x = (np.log(cycles) - self.intercept) / self.slope
        load = np.exp(x) if self.log_load else x
        return load + (self.limit or 0) if self.name == "stromeyer" else np.maximum(load, self.limit or 0)


def _checked(
    stress: ArrayLike, cycles: ArrayLike, runout: ArrayLike | None, levels: int, failures: int
) -> FatigueData:
    data = FatigueData.checked(stress, cycles, runout)
    failed = ~data.runout
    if data.failures < failures or count_levels(data.stress[failed]) < levels:
        raise UnsupportedDataError(
            "too_few_failures",
            f"This curve needs at least {failures} failures at {levels} or more loads; there are "
            f"{data.failures} at "
            f"{count_levels(data.stress[failed])}. "
            "Use staircase for tests near the limit, or distribution for one load.",
        )
    x, y = np.log(data.stress[failed]), np.log(data.cycles[failed])
    if np.abs(y - np.polyval(np.polyfit(x - x.mean(), y, 1), x - x.mean())).max() < 1e-9:
        raise UnsupportedDataError(
            "no_scatter", "The failures lie exactly on a line. Check that they were measured."
        )
    return data


def _line(data: FatigueData, log_load: bool) -> Line:
    scale = data.stress.max()
    line = fit_line(
        data if log_load else FatigueData(np.exp(data.stress / scale), data.cycles, data.runout), _NORMAL
    )
    if line.slope >= 0:
        raise UnsupportedDataError(
            "no_trend", "Life does not fall as the load rises. Check the columns, or test a wider range."
        )
    return line if log_load else line._replace(slope=line.slope / scale)


def fit_basquin(
    stress: ArrayLike, cycles: ArrayLike, runout: ArrayLike | None = None, log_load: bool = True
) -> SnCurve:
    return SnCurve("basquin", *_line(_checked(stress, cycles, runout, 2, 3), log_load), log_load)


def fit_stromeyer(stress: ArrayLike, cycles: ArrayLike, runout: ArrayLike | None = None) -> SnCurve:
    """One fatigue limit for all specimens, which must then lie below every failure. It may be 0."""
    data = _checked(stress, cycles, runout, 3, 5)
    _line(data, log_load=True)
    lowest = float(data.stress[~data.runout].min())

    def at(log_margin: float) -> Line:
        margins = data.stress - lowest * -math.expm1(log_margin)
        kept = margins > 0  # the other run-outs were certain
        return fit_line(FatigueData(margins[kept], data.cycles[kept], data.runout[kept]), _NORMAL)

    grid = np.concatenate([np.linspace(-12, -5, 8)[:-1], np.linspace(-5, 0, 26)])
    for _ in range(5):
        best = int(np.argmax([at(each).loglik for each in grid]))
        chosen, grid = grid[best], np.linspace(grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)], 9)
    if (line := at(chosen)).sigma < 1e-4 or line.slope >= 0:
        raise UnsupportedDataError("degenerate_likelihood", "These tests do not determine a Stromeyer curve.")
    return SnCurve("stromeyer", *line, limit=abs(lowest * math.expm1(chosen)))


def fit_bilinear(
    stress: ArrayLike, cycles: ArrayLike, runout: ArrayLike | None = None, log_load: bool = True
) -> SnCurve:
    """A sloping line, and a level one at a normal fatigue limit below which a specimen never fails."""
    from scipy.optimize import minimize

    data = _checked(stress, cycles, runout, 2, 4)
    if not data.runout.any():
        raise UnsupportedDataError(
            "no_runouts", "With no run-outs there is nothing to set the level part of a bilinear curve."
        )
    failed = ~data.runout
    x, y = np.log(data.stress) if log_load else data.stress, np.log(data.cycles)
    across, load = (x - x.mean()) / x.std(), (data.stress - data.stress.mean()) / data.stress.std()

    def cost(point: Array) -> float:
        z = (y - point[0] - point[1] * across) / math.exp(point[2])
        above = (load - point[3]) / math.exp(point[4])
        failures = special.log_ndtr(above) + _NORMAL.logpdf(z) - point[2]
        runouts = np.logaddexp(special.log_ndtr(-above), special.log_ndtr(above) + special.log_ndtr(-z))
        return -float(np.where(failed, failures, runouts).sum())

    slope, middle = np.polyfit(across[failed], y[failed], 1)
    scatter = math.log(max(np.std(y[failed] - middle - slope * across[failed]), 1e-3))
    lowest, highest = load[failed].min(), load[data.runout].max()
    bounds = [(None, None), (None, None), (-8, 4), (load.min() - 3, load.max()), (-7, 2)]
    starts = [
        (knee, spread) for knee in ((lowest + highest) / 2, highest, load.min() - 0.3) for spread in (-3, -1)
    ]
    best = min(
        (
            minimize(cost, [middle, slope, scatter, *start], method="L-BFGS-B", bounds=bounds)
            for start in starts
        ),
        key=lambda found: found.fun,
    )
    middle, slope, scatter, knee, spread = best.x
    if slope >= 0 or scatter < -7.9:
        raise UnsupportedDataError(
            "no_trend", "The failures show no sloping part. Test at higher loads, or use staircase."
        )
    if knee < load.min() - 2.9 or best.fun > -_line(data, log_load).loglik - 0.01:
        raise UnsupportedDataError(
            "no_knee", "The sloping line alone explains the run-outs, so there is no level part."
        )
    if highest < knee < lowest:
        knee, spread = (lowest + highest) / 2, -math.inf  # every limit in the gap fits as well
    scale = data.stress.std()
    line = (
        float(middle - slope * x.mean() / x.std()),
        float(slope / x.std()),
        math.exp(scatter),
        -float(best.fun),
    )
    return SnCurve(
        "bilinear", *line, log_load, float(data.stress.mean() + scale * knee), float(scale * math.exp(spread))
    )
