"""Residuals of a fitted S-N model."""

import numpy as np
from scipy import special

from dogbone_analysis.fatigue.data import FatigueData
from dogbone_analysis.fatigue.models.interface import SnModel
from dogbone_analysis.numerics.kaplan_meier import survival_midpoints
from dogbone_analysis.numerics.standard import Array

__all__ = ["probability_plot"]


def probability_plot(model: SnModel, data: FatigueData) -> tuple[Array, Array]:
    """Expected and observed normal scores of the failures, both rising.

    Under the model each specimen's P(life ≤ its own life) is uniform, and a run-out's is only known to
    be above its value at the stop. So the expected scores are the midpoints of Kaplan–Meier steps.
    """
    below, above = model.cdf(data.stress, data.cycles), model.sf(data.stress, data.cycles)
    scores = special.ndtri(np.maximum(np.minimum(below, above), 1e-300)) * np.where(below < above, 1, -1)
    observed, surviving = survival_midpoints(scores, data.runout)
    return -special.ndtri(surviving), observed
