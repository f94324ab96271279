"""The straight line of ln N on ln S, with run-outs: what a curve becomes with no fatigue limit."""

import math
from typing import NamedTuple

import numpy as np

from dogbone_analysis.fatigue.data import FatigueData
from dogbone_analysis.numerics.newton import maximise
from dogbone_analysis.numerics.standard import Array, Mask, Standard

__all__ = ["Line", "fit_line", "outcome_slopes"]


class Line(NamedTuple):
    """ln N = intercept + slope·ln S + sigma·ε."""

    intercept: float
    slope: float
    sigma: float
    loglik: float


def fit_line(data: FatigueData, standard: Standard, sloped: bool = True, log_load: bool = True) -> Line:
    """Maximum likelihood; a level line unless `sloped`. The failures must not all lie on one line."""
    x = np.log(data.stress) if log_load else data.stress
    y, runout, failures = np.log(data.cycles), data.runout, data.failures
    spread = x.std() or 1.0
    # In (intercept/σ, slope/σ, 1/σ) the log-likelihood is concave, so one start is enough.
    columns = np.array([-np.ones_like(x), (x.mean() - x) / spread, (y - y.mean()) / y.std()])

    def objective(point: Array) -> tuple[float, Array, Array]:
        z = point @ columns
        first, second = outcome_slopes(standard, z, runout)
        value = standard.logpdf(z[~runout]).sum() + standard.logsf(z[runout]).sum()
        gradient, hessian = columns @ first, (columns * second) @ columns.T
        gradient[2] += failures / point[2]
        hessian[2, 2] -= failures / point[2] ** 2
        return float(value) + failures * math.log(point[2] / y.std()), gradient, hessian

    steepest = math.inf if sloped else 0.0
    lower, upper = np.array([-math.inf, -steepest, 1e-6]), np.array([math.inf, steepest, math.inf])
    summit = maximise(objective, np.array([0.0, 0.0, 1.0]), lower, upper)
    sigma = y.std() / summit.point[2]
    slope = summit.point[1] * sigma / spread
    intercept = y.mean() + summit.point[0] * sigma - slope * x.mean()
    return Line(float(intercept), float(slope), float(sigma), summit.value)


def outcome_slopes(standard: Standard, z: Array, runout: Mask) -> tuple[Array, Array]:
    """Two derivatives of the log density, or for run-outs of the log survival probability."""
    first, second = standard.logpdf_slopes(z)
    if runout.any():
        first[..., runout], second[..., runout] = standard.logsf_slopes(z[..., runout])
    return first, second
