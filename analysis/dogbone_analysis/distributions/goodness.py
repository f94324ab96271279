"""Kolmogorov–Smirnov and Anderson–Darling p-values that allow for estimated parameters."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from dogbone_analysis import arguments
from dogbone_analysis.distributions.fitting import fit_families
from dogbone_analysis.distributions.samples import checked_values, generator_of
from dogbone_analysis.messages import UnsupportedDataError
from dogbone_analysis.notebook import Summarised, Summary
from dogbone_analysis.numerics.standard import Array

__all__ = ["MAX_DRAWS", "Goodness", "batch_sizes", "bootstrap_goodness", "edf_statistics", "resampled_values"]

MAX_DRAWS = 50_000_000  # values × repeats, in one bootstrap
_CHUNK = 60_000  # values held at once


@dataclass(frozen=True)
class Goodness(Summarised):
    """Two tests of fit, from `bootstrap_goodness`.

    Attributes
    ----------
    ks, ks_p : float
        The Kolmogorov–Smirnov distance D, and its p-value.
    ad, ad_p : float
        The Anderson–Darling statistic A², and its p-value.
    repeats : int
        The resamples that could be fitted. No p-value is below 1 / (repeats + 1).
    """

    ks: float
    ks_p: float
    ad: float
    ad_p: float
    repeats: int

    def summary(self) -> Summary:
        """A row for each test."""
        tests = ["Kolmogorov–Smirnov", "Anderson–Darling"]
        table = {"test": tests, "statistic": [self.ks, self.ad], "p": [self.ks_p, self.ad_p]}
        return Summary("Bootstrap tests of fit", {"repeats": self.repeats}, table)


def edf_statistics(logcdf: Array, logsf: Array) -> tuple[Array, Array]:
    """D and A², from a model's log-probabilities at values that rise along the last axis."""
    n = logcdf.shape[-1]
    middles = (np.arange(n) + 0.5) / n
    ks = abs(np.exp(logcdf) - middles).max(axis=-1) + 0.5 / n
    return ks, -n - 2 * (logcdf @ middles + logsf @ (1 - middles))


def batch_sizes(n: int, repeats: int) -> Iterator[int]:
    """Splits a bootstrap of samples of n into batches of bounded memory."""
    repeats = arguments.count(repeats, "repeats")
    if n * repeats > MAX_DRAWS:
        message = (
            f"A bootstrap draws at most {MAX_DRAWS:,} values. Ask for {MAX_DRAWS // n:,} repeats or fewer."
        )
        raise UnsupportedDataError("too_much_work", message)
    rows = max(1, _CHUNK // n)
    return (min(rows, repeats - done) for done in range(0, repeats, rows))


def resampled_values(values: ArrayLike) -> Array:
    """One sample that is large enough for a bootstrap."""
    if np.ndim(values) != 1 or np.size(values) < 3:
        raise UnsupportedDataError("too_few_values", "A bootstrap needs one list of at least 3 values.")
    return checked_values(values)


def bootstrap_goodness(values: ArrayLike, family: str, *, repeats: int = 999, seed: int = 0) -> Goodness:
    """Test a family's fit, allowing for its parameters having come from the same values.

    Samples are drawn from the fit, and each is fitted afresh. If b of m give a statistic at least as
    large as the observed one, p = (b + 1)/(m + 1).

    Parameters
    ----------
    values : array_like
        At least three, none censored.
    family : str
        One of `FAMILIES`.
    repeats : int
        How many samples to draw.
    seed : int
        The same seed gives the same answer.

    Returns
    -------
    Goodness

    References
    ----------
    The procedure is that of scipy.stats.goodness_of_fit.

    Examples
    --------
    >>> strengths = 500 * np.random.default_rng(1).weibull(12, 60)  # simulated
    >>> bootstrap_goodness(strengths, "weibull").ad_p > 0.05
    True
    >>> bootstrap_goodness(strengths, "exponential").ad_p
    0.001
    """
    x = np.sort(resampled_values(values))
    batches = batch_sizes(x.size, repeats)
    fit = fit_families(x, families=[family])[family]
    if not fit.ok:
        raise UnsupportedDataError("no_fit", f"The {family} family cannot be fitted: {fit.reason}")
    model = fit.distribution
    observed = np.array(edf_statistics(model.logcdf(x), model.logsf(x)))
    generator = generator_of(seed)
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
