"""What one fatigue test is expected to tell about the five RFL parameters, and what it costs."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from dogbone_analysis import arguments
from dogbone_analysis.fatigue.data import positive_numbers
from dogbone_analysis.fatigue.models.rfl.derivatives import differentiate
from dogbone_analysis.fatigue.models.rfl.model import RflModel
from dogbone_analysis.fatigue.models.rfl.quadrature import Part, integrate
from dogbone_analysis.numerics.standard import STANDARDS, Array, Mask

__all__ = ["Expectation", "expected_information", "life_gradient", "limit_gradient"]

# Panels between these shares of the failures follow the density, however narrow or long-tailed it is.
_EDGES = np.array([1e-8, 1e-5, 1e-3, 0.02, 0.15, 0.5, 0.8, 0.95, 0.995, 1 - 1e-4, 1 - 1e-7])
_PLACES, _WEIGHTS = np.polynomial.legendre.leggauss(6)
_NEVER = 1e-12  # a chance of failure below this teaches nothing
_BLOCK = 8  # loads at a time, so that the arrays of nodes stay in the processor's cache


class Expectation(NamedTuple):
    """For one specimen at each load."""

    information: Array
    """Fisher information (load, 5, 5), in the order β0, β1, σ, μγ, σγ."""
    failing: Array
    """The chance that it fails before the run-out limit."""
    cycles: Array
    """The mean number of cycles for which it holds the machine."""


def expected_information(model: RflModel, stress: ArrayLike, runout_limit: ArrayLike) -> Expectation:
    """What one specimen at each load is expected to tell, and to cost.

    The information is the mean outer product of the score, over the lives of failures and the one
    run-out outcome.

    Parameters
    ----------
    model : RflModel
    stress, runout_limit : array_like
        The loads, and the cycles at which a test is stopped: one for all, or one for each.

    Returns
    -------
    Expectation
        `information`, the chance of `failing`, and the mean `cycles`, for each load.

    References
    ----------
    Pascual (2003), Technometrics 45, 130–141.

    Examples
    --------
    >>> expected = expected_information(RflModel(25.33, -2.304, 0.181, 6.265, 0.07), [560, 900], 1e7)
    >>> expected.information.shape, expected.failing.round(2).tolist()
    ((2, 5, 5), [0.29, 1.0])
    """
    arguments.instance(model, "model", RflModel)
    loads, stops = np.broadcast_arrays(
        positive_numbers(stress, "load").ravel(), positive_numbers(runout_limit, "run-out limit")
    )
    failing = model.cdf(loads, stops)
    information, cycles = np.zeros((loads.size, 5, 5)), stops.copy()
    live = np.flatnonzero(failing > _NEVER)
    if not live.size:
        return Expectation(information, failing, cycles)
    ends = np.log(stops[live, None])
    lives = model.life_quantile(failing[live, None] * _EDGES, loads[live, None])
    edges = np.hstack([np.minimum(np.log(lives), ends), ends])
    half = np.diff(edges)[..., None] / 2
    log_cycles = np.hstack([(edges[:, :-1, None] + half * (1 + _PLACES)).reshape(live.size, -1), ends])
    widths = np.hstack([(half * _WEIGHTS).reshape(live.size, -1), np.ones_like(ends)])
    for start in range(0, live.size, _BLOCK):
        block = slice(start, start + _BLOCK)
        rows, y = live[block], log_cycles[block]
        runout = np.zeros(y.shape, bool)
        runout[:, -1] = True
        logs, scores = _scores(model, np.repeat(np.log(loads[rows]), y.shape[1]), y.ravel(), runout.ravel())
        chances = np.exp(logs).reshape(y.shape) * widths[block]
        scores = np.where(chances[..., None] > 0, scores.reshape(*y.shape, 5), 0.0)
        information[rows] = (scores * chances[..., None]).transpose(0, 2, 1) @ scores
        cycles[rows] = (chances * np.exp(y)).sum(axis=1)
    return Expectation(information, failing, cycles)


def limit_gradient(model: RflModel, p: float) -> Array:
    """Of the log of the fatigue limit's `p` quantile, by the five parameters."""
    return np.array([0, 0, 0, 1, float(STANDARDS[model.limit].quantile(p))])


def life_gradient(model: RflModel, p: float, stress: float) -> Array:
    """Of the log of the `p` quantile of life at a load. NaN where no failure is expected."""
    life = float(model.life_quantile(p, stress))
    if not math.isfinite(life):
        return np.full(5, np.nan)
    score = _scores(model, np.log([stress]), np.log([life]), np.ones(1, bool))[1][0]
    return score / score[0]  # survival stays at 1 − p, and ln N acts on it as −β0 does


def _scores(model: RflModel, log_stress: Array, log_cycles: Array, runout: Mask) -> tuple[Array, Array]:
    """The log-likelihood of each outcome, and its gradient by the five parameters."""
    beta1 = model.beta1
    location, scale = (log_cycles - model.beta0) / beta1, model.sigma / -beta1
    limit = Part(STANDARDS[model.limit], model.mu_gamma - log_stress, model.sigma_gamma)
    margin = Part(STANDARDS[model.life], location - log_stress, scale)
    with np.errstate(all="ignore"):  # a run-out that cannot happen has no score, and no weight either
        integral = integrate(limit, margin, runout)
        by_mu, by_sigma_gamma, by_location, by_scale = differentiate(integral, limit, margin, runout)[0].T
        by_beta1 = by_location * location + by_scale * scale + ~runout
        scores = [by_location / -beta1, by_beta1 / -beta1, by_scale / -beta1, by_mu, by_sigma_gamma]
    return integral.logs - math.log(-beta1) * ~runout, np.transpose(scores)
