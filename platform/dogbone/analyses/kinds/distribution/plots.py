"""The numbers behind the densities over the histogram, and behind the probability plot."""

from typing import Any

import numpy as np
from scipy import special

from dogbone.analyses.inputs.samples import Sample
from dogbone.analyses.kinds.distribution.result import (
    DistributionPlot,
    FamilyCurves,
)
from dogbone.records.presenting import histogram
from dogbone_analysis.distributions.plots import plotting_positions

_MOST_POINTS = 400


def plot_data(sample: Sample, models: dict[str, Any]) -> DistributionPlot:
    """`models` by family, the chosen one first."""
    x, censored = sample.values, sample.censored
    bars = histogram(x.tolist())
    edges = np.array(bars.edges)
    # Censored values count in the total but have no bar, which keeps the bars on the densities' scale.
    heights = np.histogram(x[~censored], edges)[0] / (x.size * np.diff(edges))
    span = edges[-1] - edges[0]
    ends = np.clip(next(iter(models.values())).ppf(np.array([0.01, 0.99])), edges[0] - span, edges[-1] + span)
    low, high = min(ends[0], edges[0] - span / 20), max(ends[1], edges[-1] + span / 20)
    grid = np.linspace(max(low, x.min() / 2) if ends[0] > 0 and x.min() > 0 else low, high, 160)
    failures, shares = plotting_positions(x, censored)
    scores = special.ndtri(shares)
    if failures.size > _MOST_POINTS:  # evenly along the axis, which keeps every point of the tails
        keep = np.unique(np.searchsorted(scores, np.linspace(scores[0], scores[-1], _MOST_POINTS)))
        failures, scores = failures[keep], scores[keep]
    line = np.linspace(scores[0] - 0.3, scores[-1] + 0.3, 40)
    return DistributionPlot(
        edges=edges.tolist(),
        heights=heights.tolist(),
        grid=grid.tolist(),
        values=failures.tolist(),
        scores=scores.tolist(),
        line=line.tolist(),
        curves=[
            FamilyCurves(family=family, density=model.pdf(grid), quantiles=model.ppf(special.ndtr(line)))
            for family, model in models.items()
        ],
    )
