import math

import numpy as np
import pytest
from scipy import optimize, stats

from dogbone_analysis.distributions.basis import basis_values, distribution_free_rank, normal_factor


@pytest.mark.parametrize(("n", "b", "a"), [(10, 2.3546, 3.9811), (30, 1.7773, 3.0639)])
def test_normal_factors_are_the_published_ones(n, b, a):
    assert [normal_factor(n, 0.9), normal_factor(n, 0.99)] == pytest.approx([b, a], abs=6e-5)


def test_ranks_step_up_at_the_published_sample_sizes():
    assert [distribution_free_rank(n, 0.9) for n in (2, 28, 29, 45, 46, 60, 61)] == [0, 0, 1, 1, 2, 2, 3]
    assert [distribution_free_rank(n, 0.99) for n in (298, 299, 472, 473)] == [0, 1, 1, 2]


@pytest.mark.parametrize(
    ("method", "population", "n", "stop"),
    [
        ("normal", stats.norm(500, 40), 6, 1),
        ("lognormal", stats.lognorm(0.5), 6, 1),
        ("weibull", stats.weibull_min(4), 4, 1),
        ("weibull", stats.weibull_min(4), 30, 0.6),
    ],
)
def test_bounds_cover_95_times_in_100(method, population, n, stop):
    limit = population.ppf(stop)
    found = [
        basis_values(np.minimum(x, limit), x > limit).methods[method]
        for x in population.rvs((400, n), random_state=1)
    ]
    covered = np.mean(np.array([[each.b, each.a] for each in found]) < population.ppf([0.1, 0.01]), axis=0)
    assert covered == pytest.approx(0.95, abs=0.033)  # three standard errors


def test_a_large_weibull_sample_agrees_with_the_asymptotic_bound():
    x = 500 * np.random.default_rng(2).weibull(8, 20_000)
    shape, _, scale = stats.weibull_min.fit(x, floc=0)
    w = np.log(-np.log(0.9))
    error = np.sqrt((1.1087 - 0.514 * w + 0.6079 * w * w) / x.size) / shape
    margin = np.log(scale) + w / shape - np.log(basis_values(x).methods["weibull"].b)
    assert margin / error == pytest.approx(1.645, rel=0.03)


@pytest.mark.parametrize("unit", [1e-6, 1e6])
def test_the_unit_does_not_matter(unit):
    x = np.random.default_rng(3).normal(500, 40, 40)
    plain, scaled = basis_values(x), basis_values(x * unit)
    assert scaled.suitable.method == plain.suitable.method
    for name, basis in plain.methods.items():
        assert scaled.methods[name].b == pytest.approx(basis.b * unit, rel=1e-8)


def test_the_suitable_method_follows_the_data():
    shares = (np.arange(500) + 0.5) / 500
    samples = {
        "normal": stats.norm(5, 1).ppf(shares),
        "lognormal": stats.lognorm(0.8).ppf(shares),
        "weibull": stats.weibull_min(20).ppf(shares),
        "distribution_free": shares + 5 * (shares > 0.5),
    }
    assert [basis_values(x).suitable.method for x in samples.values()] == list(samples)


@pytest.mark.parametrize("n", [4, 9])
def test_a_quantity_that_cannot_be_negative_gets_no_negative_bound(n):
    lives = stats.gamma(9).ppf((np.arange(n) + 0.5) / n)
    signed, positive = basis_values(lives), basis_values(lives, positive=True)
    assert signed.suitable.a < 0
    assert "basis_negative" in [each.code for each in signed.warnings]
    assert positive.suitable.method == "weibull"
    assert "passed over" in positive.reason
    assert 0 < positive.suitable.a < stats.gamma(9).ppf(0.01)


def test_a_missing_value_says_why():
    assert "at least 3" in basis_values([1, 2]).methods["normal"].note
    assert basis_values([1, 2]).warnings[0].code == "no_basis"
    assert "above zero" in basis_values([-1, 2, 3]).methods["weibull"].note
    assert "differ" in basis_values([2, 2, 2]).methods["normal"].note
    censored = basis_values([1, 2, 3, 4, 4], [0, 0, 0, 1, 1]).methods
    assert all(each.b is None and each.note for each in censored.values())


@pytest.mark.parametrize("n", [8, 50])
@pytest.mark.parametrize(
    ("method", "critical", "p"),
    [
        ("weibull", 0.637, 0.10),
        ("weibull", 0.757, 0.05),
        ("lognormal", 0.631, 0.10),
        ("lognormal", 0.752, 0.05),
    ],
)
def test_the_test_of_fit_meets_stephens_critical_values(method, critical, p, n):
    family = stats.gumbel_l if method == "weibull" else stats.norm
    correction = 1 + 0.2 / n**0.5 if method == "weibull" else 1 + 0.75 / n + 2.25 / n**2
    ranks = np.arange(1, n + 1)

    def sample(gap):
        return family.ppf((ranks - 0.5) / n) + gap * (ranks > n / 2)

    def excess(gap):
        share = family(*family.fit(y := sample(gap))).cdf(y)
        if method == "lognormal":
            share = stats.norm.cdf(stats.zscore(y, ddof=1))
        return (-n - np.mean((2 * ranks - 1) * np.log(share * (1 - share[::-1])))) * correction - critical

    logs = sample(optimize.brentq(excess, 0, 30))
    assert basis_values(np.exp(logs / 10)).methods[method].fit_p == pytest.approx(p, rel=0.015)


@pytest.mark.filterwarnings("error")
def test_the_weibull_bound_survives_a_last_digit_in_the_largest_logarithm():
    # NumPy's logarithm and Python's differ in that digit for a few numbers, on some processors.
    tops = np.linspace(105, 110, 100_001)
    awkward = tops[np.log(tops) > [*map(math.log, tops)]][:5]
    for top in (107.0, *awkward):
        near, found = (basis_values([96, 98, 99, 101, 102, last]) for last in (top * (1 + 1e-9), top))
        assert found.methods["weibull"].b == pytest.approx(near.methods["weibull"].b, rel=1e-6)
