"""The Weibull modulus and the characteristic strength, as ceramics and fibre labs report them."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from dogbone_analysis import arguments
from dogbone_analysis.distributions.fitting import fit_families
from dogbone_analysis.distributions.samples import checked_list
from dogbone_analysis.messages import UnsupportedDataError
from dogbone_analysis.notebook import Summarised, Summary, axes
from dogbone_analysis.numerics.kaplan_meier import survival_midpoints
from dogbone_analysis.numerics.standard import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["WeibullModulus", "weibull_modulus"]

_DRAWS = 1_200_000  # simulated values in all
_MOST_SIMULATED = 400  # failures; the doubt of more shrinks from there as 1/√n


@dataclass(frozen=True)
class WeibullModulus(Summarised):
    """The answer of `weibull_modulus`.

    Attributes
    ----------
    estimate : float
        By maximum likelihood, which overstates it.
    unbiased : float
    interval : (float, float)
    characteristic : float
        The strength by which 63.2% have failed.
    characteristic_interval : (float, float)
    confidence : float
    values, scores : ndarray
        The failures, and ln(−ln(1 − F)) of each, for the Weibull plot.
    """

    estimate: float
    unbiased: float
    interval: tuple[float, float]
    characteristic: float
    characteristic_interval: tuple[float, float]
    confidence: float
    values: Array
    scores: Array

    def summary(self) -> Summary:
        names = ("estimate", "unbiased", "interval", "characteristic", "characteristic_interval")
        return Summary("Weibull modulus", {name: getattr(self, name) for name in names})

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The Weibull plot."""
        ax = axes(ax, xlabel="Strength", ylabel="ln(−ln(1 − F))", xscale="log")
        ax.plot(self.values, self.scores, "o")
        ax.plot(self.values, self.estimate * np.log(self.values / self.characteristic))
        return ax


@lru_cache(maxsize=16)
def _pivots(count: int, failures: int) -> tuple[Array, Array]:
    """Estimate over true modulus, and m̂·ln(η̂/η), whose distributions are the same for every Weibull."""
    spacings = np.random.default_rng(0).standard_exponential((min(_DRAWS // failures, 60_000), failures))
    logs = np.log((spacings / (count - np.arange(failures))).cumsum(axis=1))
    top, counts = logs[:, -1], np.r_[np.ones(failures - 1), count - failures + 1]
    logs = logs - top[:, None]
    mean, shape = logs.mean(axis=1), 1.1 / logs.std(axis=1)
    for _ in range(7):
        weights = np.exp(shape[:, None] * logs) * counts
        total, weighted = weights.sum(axis=1), weights * logs
        first, second = weighted.sum(axis=1) / total, (weighted * logs).sum(axis=1) / total
        step = (first - mean - 1 / shape) / (second - first**2 + shape**-2)
        shape = np.maximum(shape - step, shape / 3)
    return shape, shape * top + np.log(np.exp(shape[:, None] * logs) @ counts / failures)


def weibull_modulus(
    values: ArrayLike, censored: ArrayLike | None = None, confidence: float = 0.9
) -> WeibullModulus:
    """The modulus without the bias of maximum likelihood, and intervals from a seeded simulation.

    Survivors are taken to have been stopped at the last failure, which is exact only if they were.

    Parameters
    ----------
    values : array_like
    censored : array_like of bool, optional
    confidence : float
        Two-sided.

    Returns
    -------
    WeibullModulus

    Examples
    --------
    >>> found = weibull_modulus([412, 455, 431, 470, 398, 440, 425, 449, 436, 418])
    >>> round(found.unbiased / found.estimate, 2)
    0.85
    """
    x, survived = checked_list(values, censored)
    confidence, failures = arguments.share(confidence, "confidence"), int((~survived).sum())
    if failures < 4:
        raise UnsupportedDataError("too_few_values", "A Weibull modulus needs at least four failures.")
    fit = fit_families(x, survived if survived.any() else None, ["weibull"])["weibull"]
    if not fit.ok:
        raise UnsupportedDataError("no_fit", fit.reason)
    modulus, scale = fit.distribution.parameters["shape"], fit.distribution.parameters["scale"]
    growth = max(failures / _MOST_SIMULATED, 1)
    ratios, shifts = _pivots(round(x.size / growth), round(failures / growth))
    ends = (1 + confidence) / 2, (1 - confidence) / 2
    low, high = modulus / np.quantile(ratios, ends) ** (1 / math.sqrt(growth))
    weak, strong = scale * np.exp(-np.quantile(shifts, ends) / modulus / math.sqrt(growth))
    failed, surviving = survival_midpoints(x, survived)
    scores = np.log(-np.log(surviving))
    unbiased = modulus / float(ratios.mean()) ** (1 / growth)
    intervals = (float(low), float(high)), (float(weak), float(strong))
    return WeibullModulus(modulus, unbiased, intervals[0], scale, intervals[1], confidence, failed, scores)
