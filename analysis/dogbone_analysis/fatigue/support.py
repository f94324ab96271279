"""Whether a set of tests can support an S-N curve at all."""

import numpy as np

from dogbone_analysis.fatigue.data import FatigueData, count_levels
from dogbone_analysis.fatigue.models.line import Line, fit_line
from dogbone_analysis.messages import UnsupportedDataError
from dogbone_analysis.numerics.standard import STANDARDS

__all__ = [
    "MAX_TESTS",
    "MIN_FAILURES",
    "MIN_LEVELS",
    "no_maximum",
    "no_scatter",
    "no_trend",
    "require_failures",
    "require_support",
]

MAX_TESTS = 20_000
MIN_FAILURES = 6  # one more than there are parameters
MIN_LEVELS = 3

_ONE_SIDED_5_PERCENT = 2.706  # of twice a log-likelihood ratio


def require_failures(data: FatigueData, failures: int, levels: int, k: float | None = None) -> None:
    """Refuse a curve that has too few failures, at too few loads, or no scatter. `k` is a given slope."""
    failed = ~data.runout
    if data.failures < failures or count_levels(data.stress[failed]) < levels:
        raise UnsupportedDataError(
            "too_few_failures",
            f"This curve needs at least {failures} failures at {levels} or more loads; there are "
            f"{data.failures} at {count_levels(data.stress[failed])}. "
            "Give a slope, or use staircase for tests near the limit, or distribution for one load.",
        )
    x, y = np.log(data.stress[failed]), np.log(data.cycles[failed])
    x, y = x - x.mean(), y - y.mean()
    if np.abs(y + (k or -(x @ y) / (x @ x)) * x).max() < 1e-9:
        raise UnsupportedDataError(
            "no_scatter", "The failures lie exactly on a line. Check that they were measured."
        )


def require_support(data: FatigueData) -> Line:
    """For the five parameters of a random limit: the lognormal line with no limit, or a refusal."""
    _require_enough(data)
    x, y = np.log(data.stress[~data.runout]), np.log(data.cycles[~data.runout])
    x, y = x - x.mean(), y - y.mean()
    if y.std() < 1e-6:
        raise no_trend()
    lives = np.unique([x, y], axis=1).shape[1]
    if lives == np.unique(x).size <= data.failures / 2:  # every replicate is a copy
        raise no_scatter()
    slope = (x @ y) / (x @ x)
    if slope < 0 and (y - slope * x).std() < 1e-3 * y.std():
        raise no_scatter()
    line = fit_line(data, STANDARDS["lognormal"])
    level = fit_line(data, STANDARDS["lognormal"], sloped=False)
    if 2 * (line.loglik - level.loglik) < _ONE_SIDED_5_PERCENT:
        raise no_trend()
    if line.slope > 0:
        raise UnsupportedDataError(
            "life_rises",
            "Life rises with the load in these tests, which no fatigue curve describes. Check that the "
            "columns and the run-out flags are the right way round, and that the tests are one series.",
        )
    if slope >= 0:
        raise no_trend()
    return line


def no_trend() -> UnsupportedDataError:
    return UnsupportedDataError(
        "no_trend",
        "The lives of the failures show no clear trend with load, so no curve can be fitted. "
        "Test over a wider range of loads, above all at higher ones.",
    )


def no_scatter() -> UnsupportedDataError:
    return UnsupportedDataError(
        "no_scatter",
        "The failures lie on one curve with no scatter, so there is no scatter to estimate. "
        "Enter the measured life of each specimen, not averages or points read from a curve.",
    )


def no_maximum() -> UnsupportedDataError:
    return UnsupportedDataError(
        "degenerate_likelihood",
        "The likelihood of these tests has no maximum that describes a material, so they do not determine "
        "the model. Check for wrong entries and mixed batches, and test more specimens at more load levels.",
    )


def _require_enough(data: FatigueData) -> None:
    if not data.size:
        raise UnsupportedDataError("no_tests", "There are no tests to fit. Add some first.")
    if data.size > MAX_TESTS:
        raise UnsupportedDataError(
            "too_many_tests",
            f"There are {data.size:,} tests, and a fit takes at most {MAX_TESTS:,}. Split them into series.",
        )
    if not data.failures:
        raise UnsupportedDataError(
            "all_runouts",
            "Every test is a run-out, so there are no failures to fit a curve to. "
            "Check the run-out flags, or test at higher loads.",
        )
    if (levels := count_levels(data.stress)) < MIN_LEVELS:
        raise UnsupportedDataError(
            "too_few_levels",
            f"The tests are at only {_count(levels, 'load level')}, and a curve with a fatigue limit needs "
            f"at least {MIN_LEVELS}. Test at more levels.",
        )
    if data.failures < MIN_FAILURES:
        raise UnsupportedDataError(
            "too_few_failures",
            f"The tests include only {_count(data.failures, 'failure')}, and the model's five parameters "
            f"need at least {MIN_FAILURES} failures. Test more specimens at loads that break them.",
        )
    if (levels := count_levels(data.stress[~data.runout])) < MIN_LEVELS:
        raise UnsupportedDataError(
            "too_few_failure_levels",
            f"Specimens failed at only {_count(levels, 'load level')}, and a curve with a fatigue limit "
            f"needs failures at {MIN_LEVELS} or more. Test at another load that breaks them.",
        )


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
