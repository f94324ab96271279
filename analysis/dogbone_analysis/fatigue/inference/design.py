"""Design curves: the load that a stated share of specimens survives, with a stated confidence."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from dogbone_analysis import arguments
from dogbone_analysis.fatigue.data import FatigueData, positive_numbers
from dogbone_analysis.fatigue.inference.bootstrap import SnBootstrap
from dogbone_analysis.fatigue.inference.ends import End, natural_end
from dogbone_analysis.fatigue.inference.exact import exact_strengths, has_exact_bound
from dogbone_analysis.fatigue.inference.fit import SnFit, checked_fit
from dogbone_analysis.fatigue.inference.intervals import critical_roots
from dogbone_analysis.fatigue.models.interface import SnModel
from dogbone_analysis.fatigue.plots import sn_axes
from dogbone_analysis.messages import UnsupportedDataError
from dogbone_analysis.notebook import Summarised, Summary
from dogbone_analysis.numerics.standard import STANDARDS, Array, Mask

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["DesignCurve", "adjusted_root", "design_curve", "design_curves", "lowest_strengths"]

MAX_LIVES = 200
_CALIBRATED_LIVES = 3
# Set by simulation. After changing either, measure again with benchmarks/coverage_rfl.py.
_BIAS, _SPREAD = 2.3, 0.5


@dataclass(frozen=True, eq=False)
class DesignCurve(Summarised):
    """At each of `cycles`, a one-sided lower confidence bound on the strength. It is 0 if there is none."""

    reliability: float
    confidence: float
    cycles: Array
    stress: Array
    estimate: Array
    """The fitted strength at this reliability, with no confidence margin."""
    outside_loads: Mask
    outside_lives: Mask
    adjusted: bool
    """Whether the bound allows for the size of the series. See `adjusted_root`."""

    @property
    def name(self) -> str:
        return f"R{100 * self.reliability:g}C{100 * self.confidence:g}"

    @property
    def extrapolated(self) -> Mask:
        return self.outside_loads | self.outside_lives

    def lowered_to(self, stress: Array, data: FatigueData) -> "DesignCurve":
        """No higher than these loads, and nowhere rising with life."""
        lower, order = np.minimum(self.stress, stress), np.argsort(self.cycles)
        lower[order] = np.minimum.accumulate(lower[order])
        return replace(
            self, stress=lower, outside_loads=(lower < data.stress.min()) | (lower > data.stress.max())
        )

    def summary(self) -> Summary:
        names = "cycles", "stress", "estimate", "extrapolated"
        return Summary(f"{self.name} design curve", table={name: getattr(self, name) for name in names})

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The curve, on new axes or on those of a fit's plot."""
        ax, order = sn_axes(ax), np.argsort(self.cycles)
        ax.plot(self.cycles[order], np.where(self.stress > 0, self.stress, np.nan)[order], label=self.name)
        ax.legend()
        return ax


def adjusted_root(reliability: float, confidence: float, failures: int) -> float:
    """The cut-off on the signed likelihood root that takes the place of the normal quantile.

    Maximum likelihood makes the scatter too small, and so a low quantile of strength too high. The root
    at the true strength then has a positive mean, which fades only as 1/√failures, and a spread above 1.
    The mean depends on the reliability as it does for a quantile in normal regression.
    """
    tail, normal = STANDARDS["lognormal"].quantile([reliability, confidence]).tolist()
    bias = _BIAS * tail / math.sqrt(2 + tail**2 / 2)
    return float(normal + (bias + _SPREAD * normal) / math.sqrt(failures))


def design_curve(
    fit: SnFit[SnModel],
    reliability: float = 0.9,
    confidence: float = 0.9,
    cycles: ArrayLike | None = None,
    *,
    adjusted: bool = True,
    bootstrap: SnBootstrap | None = None,
    progress: Callable[[float], None] | None = None,
) -> DesignCurve:
    """The load that a share of specimens survives for each life, with a confidence that is pointwise.

    It is the lowest strength of any model whose log-likelihood is within r²/2 of the fit's, where r is
    `adjusted_root`. A lognormal straight line with no run-outs gets its exact tolerance bound instead.

    Parameters
    ----------
    fit : SnFit
    reliability, confidence : float
        Each from 0.5 to 0.9999. R90C90 is 0.9 and 0.9.
    cycles : array_like, optional
        By default, 16 lives across the tested ones.
    adjusted : bool
        False gives the plain likelihood-ratio bound, which holds less often than it says.
    bootstrap : SnBootstrap, optional
        It can lower the curve, and never raises it.
    progress : callable, optional
        Called with the share that is done.

    Returns
    -------
    DesignCurve

    Examples
    --------
    >>> from dogbone_analysis.fatigue import fit_curve
    >>> stress = [400, 400, 360, 360, 330, 330, 310, 310]
    >>> cycles = [41200, 58900, 152000, 231500, 684000, 1204000, 3860000, 1e7]
    >>> fit = fit_curve(stress, cycles, [0, 0, 0, 0, 0, 0, 0, 1], "basquin")
    >>> design_curve(fit, 0.9, 0.9, cycles=[1e5, 1e6]).stress.round()
    array([348., 304.])
    """
    levels = [(reliability, confidence)]
    return design_curves(fit, levels, cycles, adjusted=adjusted, bootstrap=bootstrap, progress=progress)[0]


def design_curves(
    fit: SnFit[SnModel],
    levels: Sequence[tuple[float, float]],
    cycles: ArrayLike | None = None,
    *,
    adjusted: bool = True,
    bootstrap: SnBootstrap | None = None,
    progress: Callable[[float], None] | None = None,
) -> list[DesignCurve]:
    """`design_curve` at several reliabilities and confidences, in little more than the time of one."""
    fit = checked_fit(fit)
    for level in levels:
        for name, value in zip(("reliability", "confidence"), level, strict=True):
            if not 0.5 <= arguments.number(value, name) <= 0.9999:
                raise ValueError(f"The {name} must lie between 0.5 and 0.9999, not {value:g}: 90% is 0.9.")
    data = fit.data
    shortest, longest = data.cycles[~data.runout].min(), data.longest
    given = np.geomspace(shortest, longest, 16) if cycles is None else cycles
    lives = positive_numbers(given, "cycle count").ravel()
    if not 0 < lives.size <= MAX_LIVES:
        raise UnsupportedDataError("too_many_lives", f"Give a design curve from 1 to {MAX_LIVES} lives.")
    if adjusted and not bootstrap and has_exact_bound(fit):
        bounds = np.array([exact_strengths(fit, *level, lives) for level in levels])
    else:
        roots = []
        for done, level in enumerate(levels):
            if progress:
                progress(done / len(levels))
            roots.append(_roots(fit, *level, lives, adjusted, bootstrap))
        bounds = lowest_strengths(
            fit, [1 - reliability for reliability, _c in levels], np.array(roots), lives
        )
    outside = (lives < shortest * (1 - 1e-9)) | (lives > longest * (1 + 1e-9))
    curves = []
    for (reliability, confidence), stress in zip(levels, bounds, strict=True):
        estimate = fit.model.strength_quantile(1 - reliability, lives)
        curve = DesignCurve(reliability, confidence, lives, stress, estimate, outside, outside, adjusted)
        curves.append(curve.lowered_to(stress, data))
    return curves


def _roots(
    fit: SnFit[SnModel],
    reliability: float,
    confidence: float,
    lives: Array,
    adjusted: bool,
    bootstrap: SnBootstrap | None,
) -> Array:
    """The calibration changes slowly along the curve, and costs far more than a bound."""
    data, strength = fit.data, fit.region.likelihood.strength
    anchors = np.geomspace(data.cycles[~data.runout].min(), data.cycles.max(), _CALIBRATED_LIVES)
    anchors = np.unique(lives) if lives.size < anchors.size else anchors
    least = adjusted_root(reliability, confidence, data.failures) if adjusted else 0.0
    roots = [
        max(least, critical_roots(fit, strength(1 - reliability, life), confidence, bootstrap)[0])
        for life in anchors
    ]
    return np.interp(np.log(lives), np.log(anchors), roots)


def lowest_strengths(fit: SnFit[SnModel], shares: Sequence[float], roots: Array, lives: Array) -> Array:
    """For each share (rows) and life, among the models within a root. Where none is traced, it is 0."""
    strength = fit.region.likelihood.strength
    grid = np.broadcast_to(roots.reshape(len(shares), -1), (len(shares), lives.size))
    ends = [
        End(strength(p, life), -1, root)
        for p, row in zip(shares, grid, strict=True)
        for life, root in zip(lives, row, strict=True)
    ]
    stops = fit.region.ends(ends)
    found = np.array(
        [natural_end(end.quantity, stop) for end, stop in zip(ends, stops, strict=True)]
    ).reshape(grid.shape)
    order = np.argsort(-lives)
    # A bound that was not traced is no lower than the one at a longer life.
    longer = np.maximum.accumulate(np.nan_to_num(found[:, order]), axis=1)[:, np.argsort(order)]
    return np.where(np.isnan(found), longer, found)
