"""Plain Monte Carlo's counts, intervals and stopping rule."""

import numpy as np
import pytest
from scipy import stats

from dogbone_analysis.distributions import make_distribution
from dogbone_analysis.reliability.formula import parse_formula
from dogbone_analysis.reliability.monte_carlo import binomial_interval, monte_carlo, relative_error
from dogbone_analysis.reliability.normal_space import NormalSpace

X = {"x": make_distribution("normal", mean=0, sd=1)}


def sampled(g, most, **options):
    g = parse_formula(g, X) if isinstance(g, str) else g
    return monte_carlo(NormalSpace(g, X, 3), np.random.default_rng(0), most, **options)


def test_monte_carlo_errors():
    assert relative_error(0.005, 1000) == pytest.approx(89.22, abs=0.005)
    assert relative_error(0.007255, 400_000) == pytest.approx(3.699, abs=0.001)
    assert binomial_interval(5, 1000) == pytest.approx(tuple(stats.binomtest(5, 1000).proportion_ci()))


def test_no_hit_and_no_miss_give_one_sided_intervals():
    assert binomial_interval(0, 29) == pytest.approx((0, 1 - 0.05 ** (1 / 29)))
    assert binomial_interval(29, 29) == pytest.approx((0.05 ** (1 / 29), 1))
    never = sampled("1 + x^2", 1000)
    assert (never.bound, never.probability) == ("upper", pytest.approx(1 - 0.05**0.001))


def test_every_point_of_the_trace_counts_the_samples_so_far():
    seen = []

    def g(values):
        seen.append(np.where(values["x"] < -2, np.nan, np.floor(1 - values["x"])))
        return seen[-1]

    found = sampled(g, 40_001)
    values = np.concatenate(seen)
    failed = np.cumsum(np.isnan(values) | (values < 0))  # g = 0 survives
    assert (found.samples, found.hits, found.undefined) == (40_001, failed[-1], np.isnan(values).sum())
    assert found.undefined_probability == found.undefined / 40_001
    assert [row[1] for row in found.trace] == [failed[n - 1] / n for n, *_ in found.trace]
    assert (found.trace[0][0], len(found.trace)) == (100, 80)
    assert found.interval == pytest.approx(tuple(stats.binomtest(found.hits, 40_001).proportion_ci()))
    assert found.error == pytest.approx(2 * np.sqrt(1 / found.hits - 1 / 40_001))


def test_sampling_stops_at_the_precision():
    shares = []
    found = sampled("2.5 - x", 10**7, precision=0.05, progress=shares.append)
    assert 0.047 < found.error <= 0.05
    assert 0.85 < shares[-1] < 1


def test_chunks_worked_out_ahead_are_all_counted():
    found = sampled("1 - x", 200_001)
    assert found.samples == 200_001
    assert found.probability == pytest.approx(stats.norm.sf(1), abs=0.003)


def test_survival_counts_what_failure_leaves():
    space = NormalSpace(parse_formula("floor(sqrt(x + 2) - 1)", X), X, 3)  # undefined, negative, 0 or above
    failed = monte_carlo(space, np.random.default_rng(0), 5000).hits
    space.survival = True
    assert monte_carlo(space, np.random.default_rng(0), 5000).hits == 5000 - failed
