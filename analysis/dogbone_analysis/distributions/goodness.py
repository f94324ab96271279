"""Kolmogorov–Smirnov and Anderson–Darling p-values that allow for estimated parameters."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from dogbone_analysis.distributions.fitting import fit_families
from dogbone_analysis.messages import UnsupportedDataError
from dogbone_analysis.numerics.standard import Array

__all__ = ["MAX_DRAWS", "Goodness", "batch_sizes", "bootstrap_goodness", "edf_statistics"]

MAX_DRAWS = 50_000_000  # values × repeats, in one bootstrap
_CHUNK = 60_000  # values held at once


@dataclass(frozen=True)
class Goodness:
    ks: float
    ks_p: float
    ad: float
    ad_p: float
    repeats: int  # the resamples that could be fitted; no p-value is below 1 / (repeats + 1)


def edf_statistics(logcdf: Array, logsf: Array) -> tuple[Array, Array]:
    """D and A², from a model's log-probabilities at values that rise along the last axis."""
    n = logcdf.shape[-1]
    middles = (np.arange(n) + 0.5) / n
    ks = abs(np.exp(logcdf) - middles).max(axis=-1) + 0.5 / n
    return ks, -n - 2 * (logcdf @ middles + logsf @ (1 - middles))


def batch_sizes(n: int, repeats: int) -> Iterator[int]:
    """Splits a bootstrap of samples of n into batches of bounded memory."""
    if repeats < 1:
        raise ValueError("A bootstrap needs at least one repeat.")
    if n * repeats > MAX_DRAWS:
        message = (
            f"A bootstrap draws at most {MAX_DRAWS:,} values. Ask for {MAX_DRAWS // n:,} repeats or fewer."
        )
        raise UnsupportedDataError("too_much_work", message)
    rows = max(1, _CHUNK // n)
    return (min(rows, repeats - done) for done in range(0, repeats, rows))


def bootstrap_goodness(values: ArrayLike, family: str, *, repeats: int = 999, seed: int = 0) -> Goodness:
    """Fits `family` to uncensored values, then draws from that fit and fits each draw afresh."""
    x = np.asarray(values, dtype=float)
    if x.ndim != 1 or x.size < 3:
        raise UnsupportedDataError("too_few_values", "A test of fit needs one list of at least 3 values.")
    x = np.sort(x)
    batches = batch_sizes(x.size, repeats)
    fit = fit_families(x, families=[family])[family]
    if not fit.ok:
        raise UnsupportedDataError("no_fit", f"The {family} family cannot be fitted: {fit.reason}")
    model = fit.distribution
    observed = np.array(edf_statistics(model.logcdf(x), model.logsf(x)))
    generator = np.random.default_rng(seed)
    beyond, fitted = np.zeros(2, int), 0
    for rows in batches:
        samples = np.sort(model.sample(generator, (rows, x.size)), axis=1)
        refit = fit_families(samples, families=[family])[family]
        with np.errstate(all="ignore"):  # rows that could not be fitted are left out below
            found = np.array(
                edf_statistics(refit.distribution.logcdf(samples), refit.distribution.logsf(samples))
            )
        usable = refit.ok & ~np.isnan(found).any(axis=0)
        beyond += (found[:, usable] >= observed[:, None] * (1 - 1e-9)).sum(axis=1)
        fitted += int(usable.sum())
    if 2 * fitted < repeats:
        message = f"Most resamples could not be fitted with the {family} family. It needs more values."
        raise UnsupportedDataError("bootstrap_failed", message)
    ks_p, ad_p = ((beyond + 1) / (fitted + 1)).tolist()
    return Goodness(float(observed[0]), ks_p, float(observed[1]), ad_p, fitted)
