"""A normal fatigue strength from failures and run-outs at any loads, with likelihood-ratio intervals."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from dogbone_analysis.fatigue.models.line import outcome_slopes
from dogbone_analysis.numerics.newton import maximise
from dogbone_analysis.numerics.roots import rising_roots
from dogbone_analysis.numerics.standard import STANDARDS, Array, Mask

__all__ = ["Probit", "fit_probit"]

_STEEPEST = 1e4  # 1/sd, in load ranges: where the outcomes do not overlap, the maximum is at infinity
_REACH = 200.0  # in load ranges: an interval that gets this far has no end
# A staircase understates the scatter, so a plain bound at 95% holds only 75 to 90% of the time at small
# steps. Adding this over √tests to the normal score of the confidence makes up for it in simulation.
_ALLOWANCE = 3.0


@dataclass(frozen=True)
class Probit:
    """An end that the tests do not set is None. `sd` is 0 where failures and run-outs do not overlap."""

    mean: float | None  # None where failure is no likelier at higher loads
    sd: float | None
    mean_interval: tuple[float | None, float | None]
    sd_interval: tuple[float | None, float | None]
    lower_bound: float | None
    loglik: float
    widened_bound: float | None = None  # the lower bound, with an allowance for the number of tests


def fit_probit(stress: Array, runout: Mask, reliability: float = 0.9, confidence: float = 0.95) -> Probit:
    centre, span = float(stress.mean()), float(np.ptp(stress))
    x, sign = (stress - centre) / span, np.where(runout, 1.0, -1.0)

    def climb(at: float, lower: list[float], upper: list[float]) -> tuple[float, Array]:
        """The best P(failure) = Φ(a + b·(x − at)) within bounds on a and b. The log-likelihood is concave."""
        columns = sign * np.array([np.ones_like(x), x - at])

        def objective(point: Array) -> tuple[float, Array, Array]:
            z = point @ columns
            first, second = outcome_slopes(STANDARDS["lognormal"], z, np.ones(len(z), bool))
            return float(special.log_ndtr(-z).sum()), columns @ first, (columns * second) @ columns.T

        summit = maximise(objective, np.zeros(2), np.array(lower), np.array(upper))
        return summit.value, summit.point

    best, (intercept, slope) = climb(0, [-math.inf, 0], [math.inf, _STEEPEST])
    if slope < 1 / _REACH:
        return Probit(None, None, (None, None), (None, None), None, best)
    apart = x[runout].max() <= x[~runout].min() + 1e-9
    mean = (x[runout].max() + x[~runout].min()) / 2 if apart else -intercept / slope
    two_sided, one_sided, low = special.ndtri([(1 + confidence) / 2, confidence, 1 - reliability]).tolist()
    both = two_sided**2 / 2

    def quantile_end(score: float, drop: float, direction: int) -> float | None:
        start = mean + score / slope
        distance = _crossing(
            lambda d: best - climb(start + direction * d, [score, 0], [score, _STEEPEST])[0] - drop, _REACH
        )
        load = None if distance is None else centre + span * (start + direction * distance)
        return load if load is not None and load > 0 else None

    def sd_end(direction: int) -> float | None:
        def fall(distance: float) -> float:
            b = slope * math.exp(-direction * distance)
            return best - climb(0, [-math.inf, b], [math.inf, b])[0] - both

        distance = _crossing(fall, math.log(slope * _REACH if direction > 0 else _STEEPEST / slope))
        return None if distance is None else span / slope * math.exp(direction * distance)

    return Probit(
        centre + span * float(mean),
        0.0 if apart else span / float(slope),
        (quantile_end(0, both, -1), quantile_end(0, both, 1)),
        (0.0 if apart else sd_end(-1) or 0.0, sd_end(1)),
        quantile_end(low, one_sided**2 / 2, -1),
        best,
        quantile_end(low, (one_sided + _ALLOWANCE / math.sqrt(len(x))) ** 2 / 2, -1),
    )


def _crossing(rising: Callable[[float], float], reach: float) -> float | None:
    """Where a function that is negative at 0 first turns positive, if it does within `reach`."""
    low = 0.0
    for high in reach * 4.0 ** np.arange(-5, 1):
        if rising(high) > 0:
            roots = rising_roots(
                lambda d, _rows: np.array([rising(float(each)) for each in d]),
                np.array([low]),
                np.array([high]),
                1e-7,
            )
            return float(roots[0])
        low = high
    return None
