"""Slow answers to check the library against. The quadrature shares no code with it."""

import itertools
import math

import numpy as np
from scipy import integrate, special

from dogbone_analysis.fatigue.data import FatigueData
from dogbone_analysis.fatigue.models.rfl.interface import RflSearch
from dogbone_analysis.numerics.newton import maximise

LOGPDF = {
    "lognormal": lambda z: -z * z / 2 - math.log(2 * math.pi) / 2,
    "weibull": lambda z: z - np.exp(np.minimum(z, 600)),
}
LOGSF = {"lognormal": lambda z: special.log_ndtr(-z), "weibull": lambda z: -np.exp(np.minimum(z, 600))}


def adaptive_loglik(model, stress, cycles, runout):
    """One test's log-likelihood as the model defines it, by QUADPACK over x = logit(γ/S)."""
    log_stress, log_cycles = math.log(stress), math.log(cycles)
    top_eta = (log_stress - model.mu_gamma) / model.sigma_gamma
    top_epsilon = (log_cycles - model.beta0 - model.beta1 * log_stress) / model.sigma

    def log_integrand(x):
        log_share, log_rest = -np.logaddexp(0, -x), -np.logaddexp(0, x)
        epsilon = top_epsilon - model.beta1 * log_rest / model.sigma
        life = LOGSF[model.life](epsilon) if runout else LOGPDF[model.life](epsilon) - math.log(model.sigma)
        limit = LOGPDF[model.limit](top_eta + log_share / model.sigma_gamma) - math.log(model.sigma_gamma)
        return life + limit + log_rest

    # Adaptive rules miss a bump that they never sample: break the range where either factor changes.
    steps = np.concatenate([np.arange(-60.0, 61, 2), np.geomspace(61, 1e4, 60), -np.geomspace(61, 1e4, 60)])
    places = [np.arange(-60.0, 61, 2)]
    for sign, log_part in (
        (1, (steps - top_eta) * model.sigma_gamma),
        (-1, (steps - top_epsilon) * model.sigma / -model.beta1),
    ):
        inside = log_part[log_part < 0]
        places.append(sign * (inside - np.log(-np.expm1(inside))))
    places = np.unique(np.concatenate(places))
    fine = np.linspace(places[:-1], places[1:], 200)
    heights = log_integrand(fine).max(axis=0)
    peak = heights.max()
    total = sum(
        integrate.quad(
            lambda x: math.exp(log_integrand(x) - peak), a, b, epsabs=0, epsrel=1e-10, full_output=1
        )[0]
        for (a, b), height in zip(itertools.pairwise(places), heights, strict=True)
        if height > peak - 45
    )
    logs = peak + math.log(total)
    return float(np.logaddexp(logs, LOGSF[model.limit](top_eta)) if runout else logs)


def multistart_loglik(stress, cycles, runout, life, limit, starts, seed=0):
    """The highest sound maximum that full climbs from random starts reach."""
    likelihood = RflSearch(FatigueData.checked(stress, cycles, runout), life, limit)
    generator = np.random.default_rng(seed)
    failed = ~np.asarray(runout)
    slope = np.log(stress[failed]).std() / np.log(cycles[failed]).std()
    best = -math.inf
    for _ in range(starts):
        scatters = likelihood.units[0] * 10 ** generator.uniform(-2, 0.3, 2)
        share = generator.uniform(0.01, 0.99)
        start = [0, math.log(slope) + generator.normal(0, 0.3), scatters[0], share, scatters[1] / share]
        summit = maximise(likelihood, start / likelihood.units, likelihood.lower, likelihood.upper)
        if not likelihood.is_collapsed(summit.point):
            best = max(best, summit.value)
    return best
