import itertools
import math

import numpy as np
import pytest
from scipy import integrate, stats

from dogbone_analysis import UnsupportedDataError
from dogbone_analysis.distributions import FAMILIES, Kernel, fit_families, make_distribution
from dogbone_analysis.reliability.interference import DesignAids, interference

ZIRCONIA = DesignAids(make_distribution("gamma", shape=6.3305, rate=0.7358))


def normal(mean, sd):
    return make_distribution("normal", mean=mean, sd=sd)


@pytest.mark.parametrize(
    ("factor", "percents"),
    [
        (1.25, [65.719, 65.717, 65.426, 63.651]),
        (2, [91.979, 89.976, 87.145, 80.520]),
        (3, [98.488, 97.616, 96.067, 91.145]),
        (5, [99.875, 99.740, 99.414, 97.753]),
    ],
)
def test_zirconia_reliabilities(factor, percents):
    assert [
        round(100 * (1 - ZIRCONIA.failure_probability(factor, cv)), 3) for cv in (0.1, 0.3, 0.5, 1)
    ] == percents


@pytest.mark.parametrize(
    ("factor", "target", "cv"), [(2, 0.9, 0.2981), (3, 0.97, 0.3877), (4, 0.99, 0.3929), (5, 0.995, 0.4581)]
)
def test_zirconia_largest_cvs(factor, target, cv):
    assert ZIRCONIA.cv_range(target, factor) == pytest.approx((0, cv), abs=5e-5)


def test_zirconia_least_safety_factors_and_the_unreachable_target():
    assert [round(ZIRCONIA.least_safety_factor(0.97, cv), 4) for cv in (0.1, 0.3)] == [2.5637, 2.8272]
    assert ZIRCONIA.cv_range(0.97, 2.5) is None
    assert DesignAids(normal(10, 5)).least_safety_factor(0.999, 0.1) is None  # 2% of it is negative


def test_a_target_that_only_some_scatter_reaches():
    """At a safety factor of 1, a skewed stress is below its mean more often than not."""
    low, _high = ZIRCONIA.cv_range(0.5, 1)
    assert low > 0
    assert ZIRCONIA.failure_probability(1, low) == pytest.approx(0.5)
    assert ZIRCONIA.failure_probability(1, low / 2) > 0.5


def test_a_polynomial_states_its_error():
    coefficients, error = ZIRCONIA.polynomial(2)
    misses = [
        abs(np.polyval(coefficients[::-1], cv) - 1 + ZIRCONIA.failure_probability(2, cv))
        for cv in np.linspace(0, 1, 57)
    ]
    assert max(misses) == pytest.approx(error, rel=0.1)


def test_a_wide_lognormal_stress_on_a_weibull_strength():
    found = interference(
        make_distribution("weibull", scale=250, shape=3),
        make_distribution("lognormal", log_mean=5.07, log_sd=1.68),
    )
    assert found.failure_probability == pytest.approx(0.439500, abs=5e-7)


@pytest.mark.parametrize("index", [-9.3, -1, 0, 3, 9.3, 14])
@pytest.mark.parametrize(
    ("sd_strength", "sd_stress"), [(1, 1), (1e-4, 1), (1, 1e-4), (3e6, 4e6), (0, 1), (1, 0)]
)
def test_two_normals_match_the_closed_form(index, sd_strength, sd_stress):
    found = interference(
        normal(100 + index * math.hypot(sd_strength, sd_stress), sd_strength), normal(100, sd_stress)
    )
    assert found.failure_probability == pytest.approx(stats.norm.sf(index), rel=1e-7, abs=0)
    assert found.reliability_index == pytest.approx(index, abs=1e-7)


def test_a_kernel_with_a_gap_matches_its_closed_form():
    kernel = Kernel([10, 10.2, 10.5, 10.7, 11, 30, 31])
    exact = stats.norm.cdf((20 - kernel.values) / math.hypot(kernel.bandwidth, 3)).mean()
    assert interference(kernel, normal(20, 3)).failure_probability == pytest.approx(exact, rel=1e-5)
    assert interference(normal(20, 3), kernel).reliability == pytest.approx(exact, rel=1e-5)


@pytest.mark.parametrize("seed", range(len(FAMILIES)))
def test_any_two_families_match_adaptive_quadrature(seed):
    generator = np.random.default_rng(seed)
    strength = fit_families(generator.normal(500, 50, 80))[FAMILIES[seed]].distribution
    stress = fit_families(generator.normal(330, 45, 80))[generator.choice(FAMILIES)].distribution
    edges = np.unique(
        [each.ppf([1e-14, 1e-6, 0.01, 0.5, 0.99, 1 - 1e-6, 1 - 1e-14]) for each in (strength, stress)]
    )
    slow = sum(
        integrate.quad(lambda x: strength.pdf(x) * stress.sf(x), a, b, epsabs=1e-13)[0]
        for a, b in itertools.pairwise(edges)
    )
    assert interference(strength, stress).failure_probability == pytest.approx(slow, rel=1e-6)


@pytest.mark.parametrize("index", [19, 22, 35])
def test_a_very_high_reliability_index_is_not_overstated(index):
    strength = make_distribution("normal", mean=101 * index, sd=99)
    stress = make_distribution("normal", mean=0, sd=20)
    assert interference(strength, stress).reliability_index == pytest.approx(index, rel=1e-7)


def test_the_safety_factor_is_the_ratio_of_the_means():
    assert interference(normal(500, 40), normal(400, 30)).safety_factor == 1.25


@pytest.mark.parametrize("like", [None, normal(3, 1), Kernel([1, 2, 2.5, 4, 7, 8])])
def test_the_design_aids_keep_the_stresss_family(like):
    stress = DesignAids(normal(500, 40), like).stress(2, 0.1)
    assert (stress.family, stress.mean, stress.sd) == (
        like.family if like else "gumbel_max",
        pytest.approx(250),
        pytest.approx(25),
    )


def test_a_target_that_is_barely_reachable_or_always_met():
    aids = DesignAids(normal(10, 5))
    assert aids.least_safety_factor(0.97, 0) == pytest.approx(10 / stats.norm.ppf(0.03, 10, 5))
    assert DesignAids(normal(10, 1), normal(1, 1)).least_safety_factor(0.2, 2) is None
    with pytest.raises(UnsupportedDataError, match=r"0\.97"):
        aids.least_safety_factor(1, 0.1)
