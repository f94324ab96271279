"""A distribution that is known by its values at normal scores."""

from typing import Any

import numpy as np

from dogbone_analysis.distributions.base import Transformed
from dogbone_analysis.numerics.standard import NORMAL, Array, Variate

__all__ = ["SCORES", "Tabulated"]

SCORES = np.linspace(-7.5, 7.5, 751)


class Tabulated(Transformed):
    """From `values` at `SCORES`, continued straight beyond them.

    `mean` and `sd` are given, not worked out.
    """

    family, names = "tabulated", ("center", "spread")

    def __init__(self, values: Array, mean: float, sd: float) -> None:
        super().__init__(mean, sd)
        values = np.maximum.accumulate(values) + 1e-12 * sd * SCORES
        below, above = (
            values[end] + (values[end] - values[inner]) * 500 for end, inner in ((0, 5), (-1, -6))
        )
        self._scores, self._table = np.array([-57.5, *SCORES, 57.5]), np.array([below, *values, above])
        self._given = mean, sd

    @property
    def _variate(self) -> Variate:
        return NORMAL

    def _z(self, x: Array) -> Array:
        return np.interp(x, self._table, self._scores, -np.inf, np.inf)

    def _x(self, z: Array) -> Array:
        return np.interp(z, self._scores, self._table)

    def _log_slope(self, x: Array, z: Array) -> Array:
        return np.log(np.interp(z, self._scores, np.gradient(self._scores, self._table)))

    def _moments(self) -> tuple[Any, Any]:
        return self._given
