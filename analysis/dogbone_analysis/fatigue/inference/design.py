"""Design curves: the load that a stated share of specimens survives, with a stated confidence."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from dogbone_analysis import arguments
from dogbone_analysis.fatigue.data import positive_numbers
from dogbone_analysis.fatigue.inference.bootstrap import SnBootstrap
from dogbone_analysis.fatigue.inference.fit import SnFit, checked_fit
from dogbone_analysis.fatigue.inference.intervals import critical_roots, natural_end
from dogbone_analysis.fatigue.models.interface import SnModel
from dogbone_analysis.fatigue.plots import sn_axes
from dogbone_analysis.messages import UnsupportedDataError
from dogbone_analysis.notebook import Summarised, Summary
from dogbone_analysis.numerics.standard import STANDARDS, Array, Mask

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["DesignCurve", "adjusted_root", "design_curve"]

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
    `adjusted_root`.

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
    fit = checked_fit(fit)
    for name, level in (("reliability", reliability), ("confidence", confidence)):
        if not 0.5 <= arguments.number(level, name) <= 0.9999:
            raise ValueError(f"The {name} must lie between 0.5 and 0.9999, not {level:g}: 90% is 0.9.")
    data, p = fit.data, 1 - reliability
    shortest, longest = data.cycles[~data.runout].min(), data.cycles.max()
    given = np.geomspace(shortest, longest, 16) if cycles is None else cycles
    lives = positive_numbers(given, "cycle count").ravel()
    if not 0 < lives.size <= MAX_LIVES:
        raise UnsupportedDataError("too_many_lives", f"Give a design curve from 1 to {MAX_LIVES} lives.")
    region = fit.region
    strength = region.likelihood.strength
    # The calibration changes slowly along the curve, and costs far more than a bound.
    anchors = np.geomspace(shortest, longest, _CALIBRATED_LIVES)
    anchors = np.unique(lives) if lives.size < anchors.size else anchors
    least = adjusted_root(reliability, confidence, data.failures) if adjusted else 0.0
    roots = []
    for done, life in enumerate(anchors):
        if progress and bootstrap:
            progress(done / anchors.size)
        roots.append(max(least, critical_roots(fit, strength(p, life), confidence, bootstrap)[0]))
    stress, start = np.empty(lives.size), None
    order = np.argsort(lives)
    for done, i in enumerate(order):
        if progress and not bootstrap:
            progress(done / lives.size)
        quantity = strength(p, lives[i])
        stop = region.end(quantity, -1, float(np.interp(np.log(lives[i]), np.log(anchors), roots)), start)
        stress[i] = natural_end(quantity, stop)
        start = stop.point if stress[i] else None
    stress[order] = np.minimum.accumulate(stress[order])  # a changing calibration must not make it rise
    return DesignCurve(
        reliability,
        confidence,
        lives,
        stress,
        fit.model.strength_quantile(p, lives),
        outside_loads=(stress < data.stress.min()) | (stress > data.stress.max()),
        outside_lives=(lives < shortest * (1 - 1e-9)) | (lives > longest * (1 + 1e-9)),
        adjusted=adjusted,
    )
