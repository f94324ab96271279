"""S-N diagrams for a notebook."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from dogbone_analysis.fatigue.data import FatigueData
from dogbone_analysis.fatigue.models.interface import SnModel
from dogbone_analysis.notebook import axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["plot_curves", "sn_axes"]


def sn_axes(ax: "Axes | None") -> "Axes":
    return axes(ax, xlabel="Cycles", ylabel="Load", xscale="log")


def plot_curves(
    data: FatigueData,
    curves: Mapping[str, tuple[SnModel, float]],
    ax: "Axes | None",
    own_colour: bool = False,
) -> "Axes":
    """The tests, and for each label the curve on which a model has a share of its specimens failed."""
    ax = sn_axes(ax)
    cycles = np.geomspace(data.cycles.min(), data.cycles.max(), 100)
    for label, (model, p) in curves.items():
        ax.plot(cycles, model.strength_quantile(p, cycles), label=label)
    colour = ax.lines[-1].get_color() if own_colour else "0.2"
    for label, marker, rows in (("Failure", "o", ~data.runout), ("Run-out", ">", data.runout)):
        if rows.any():
            style: dict[str, Any] = {
                "color": colour,
                "fillstyle": "none",
                "label": "" if own_colour else label,
            }
            ax.plot(data.cycles[rows], data.stress[rows], marker, **style)
    ax.legend()
    return ax
