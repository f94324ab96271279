"""Residuals of a fitted S-N model."""

import numpy as np
from scipy import special

from dogbone_analysis.fatigue.data import FatigueData
from dogbone_analysis.fatigue.models.interface import SnModel
from dogbone_analysis.numerics.standard import Array

__all__ = ["probability_plot"]


def probability_plot(model: SnModel, data: FatigueData) -> tuple[Array, Array]:
    """Expected and observed normal scores of the failures, both rising.

    Under the model each specimen's P(life ≤ its own life) is uniform, and a run-out's is only known to
    be above its value at the stop. So the expected scores are the midpoints of Kaplan–Meier steps.
    """
    below, above = model.cdf(data.stress, data.cycles), model.sf(data.stress, data.cycles)
    scores = special.ndtri(np.maximum(np.minimum(below, above), 1e-300)) * np.where(below < above, 1, -1)
    order = np.lexsort((data.runout, scores))
    failed = ~data.runout[order]
    at_risk = np.arange(data.size, 0, -1)[failed]
    after = np.cumprod(1 - 1 / at_risk)
    before = np.concatenate([[1.0], after[:-1]])
    return -special.ndtri((before + after) / 2), scores[order][failed]
