"""Probability plots, for the results' own `plot` methods."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
from scipy import special

from dogbone_analysis.distributions.base import Distribution
from dogbone_analysis.messages import UnsupportedDataError
from dogbone_analysis.notebook import axes
from dogbone_analysis.numerics.standard import Array, Mask

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["Tests", "plotting_positions", "probability_plot"]

Tests = tuple[Array, Mask | None]
"""The values behind a result, and which of them are censored."""


def plotting_positions(x: Array, censored: Mask | None) -> tuple[Array, Array]:
    """The failures in order, and Benard's median ranks with Johnson's adjustment for censored values."""
    survived = np.zeros(x.size, bool) if censored is None else censored
    order = np.lexsort((survived, x))
    failed = ~survived[order]
    at_risk = np.arange(x.size, 0, -1)[failed]
    ranks = (x.size + 1) * (1 - np.cumprod(at_risk / (at_risk + 1)))
    return x[order][failed], (ranks - 0.3) / (x.size + 0.4)


def probability_plot(ax: "Axes | None", tests: Tests | None, models: Mapping[str, Distribution]) -> "Axes":
    """The failures and each labelled model, on an axis that makes a normal distribution straight."""
    if tests is None:
        raise UnsupportedDataError("bad_shape", "Only the result of one sample can be plotted.")
    ax = axes(ax, xlabel="Value", ylabel="Share below, as a normal score")
    failures, shares = plotting_positions(*tests)
    scores = special.ndtri(shares)
    ax.plot(failures, scores, "o", color="0.3", markersize=4, label="Tests")
    line = np.linspace(scores.min(initial=-1) - 0.3, scores.max(initial=0) + 0.3, 60)
    for label, model in models.items():
        ax.plot(model.from_normal(line), line, label=label)
    ax.legend()
    return ax
