import numpy as np
import pytest
from scipy import special, stats

from dogbone_analysis import UnsupportedDataError
from dogbone_analysis.distributions import (
    CRITERIA,
    FAMILIES,
    METHODS,
    Kernel,
    bandwidth,
    ks_pvalue,
    parameter_names,
    select_batch,
    select_model,
)
from tests.analysis.distributions.scipy_twins import scipy_loglik

pytestmark = pytest.mark.filterwarnings("error")


def normal(size, seed=0):
    return np.random.default_rng(seed).normal(500, 40, size)


def codes(selection):
    return {warning.code for warning in selection.warnings}


@pytest.mark.parametrize("n", [2, 3, 10, 60, 140, 2000])
def test_ks_pvalue_matches_scipy(n):
    d = np.minimum(np.linspace(0.2, 2.2, 15) / n**0.5, 1)
    assert ks_pvalue(d, n) == pytest.approx(stats.kstwo.sf(d, n), abs=2e-6 if n < 1000 else 3e-5)


def test_bandwidth_and_its_fall_back_for_ties():
    assert bandwidth([1, 2, 4, 7, 20]) == pytest.approx((4 / 15) ** 0.2 * 3 / 0.6745)
    assert bandwidth([5, 5, 5, 5, 10]) == pytest.approx((4 / 15) ** 0.2 * 5**0.5)
    assert bandwidth([0.3, 0.1 + 0.2, 0.3, 0.1 + 0.2, 1]) == pytest.approx(bandwidth([0.3] * 4 + [1]))


@pytest.mark.parametrize("n", [7, 2500])
def test_kernel_against_its_definition(n):
    x = np.append(normal(n - 1), 1500)
    kernel, at = Kernel(x), np.array([400, 500, 560])
    bumps = stats.norm(x, kernel.bandwidth)
    assert kernel.pdf(at) == pytest.approx(bumps.pdf(at[:, None]).mean(1), rel=1e-5)
    assert kernel.sf(at) == pytest.approx(bumps.sf(at[:, None]).mean(1), rel=1e-5)
    pairs = bumps.logpdf(x[:, None])
    np.fill_diagonal(pairs, -np.inf)
    assert kernel.loo_loglik == pytest.approx((special.logsumexp(pairs, 1) - np.log(n - 1)).sum(), abs=1e-3)
    for u in (np.linspace(-15, 15, 11), np.linspace(-15, 15, 1001)):
        found = kernel.from_normal(u)
        tail = np.where(u > 0, kernel.logsf(found), kernel.logcdf(found))
        assert tail == pytest.approx(special.log_ndtr(-abs(u)), abs=1e-4)


@pytest.mark.parametrize(("method", "criterion"), list(zip(METHODS, np.roll(CRITERIA, 3), strict=True)))
@pytest.mark.parametrize("n", [3, 25])
def test_a_batch_chooses_as_its_rows_do(method, criterion, n):
    x = normal((12, n))
    x[0, : n // 2] += 2000
    batch = select_batch(x, method=method, criterion=criterion)
    ranges, densities = batch.ppf([0.025, 0.975]), batch.pdf([450, 500])
    for row, values in enumerate(x):
        alone = select_model(values, method=method, criterion=criterion)
        assert batch.selected[row] == alone.selected == batch.distribution(row).family
        assert batch.all_rejected[row] == ("all_rejected" in codes(alone))
        assert ranges[row] == pytest.approx(alone.effective_range, rel=1e-5)
        assert densities[row] == pytest.approx(alone.distribution.pdf([450, 500]), rel=1e-4)


def test_the_screen_and_the_ranking():
    x = np.random.default_rng(1).lognormal(3, 0.8, 300)
    selection = select_model(x, method="parametric")
    best = selection.candidates[0]
    bic = {f: len(parameter_names(f)) * np.log(300) - 2 * scipy_loglik(f, x) for f in FAMILIES}
    assert selection.selected == best.family == min(bic, key=bic.get)
    assert best.bic == pytest.approx(bic[best.family], abs=1e-3)
    assert best.ks_p == pytest.approx(stats.kstest(x, best.distribution.cdf).pvalue, abs=1e-4)
    assert all(c.accepted == (c.ks_p >= 0.05) for c in selection.candidates)


def test_each_reason_for_the_kernel():
    assert "too few" in select_model([1, 2]).reason
    two_lots = np.append(normal(100), normal(100, 1) + 900)
    assert "rejects every family" in select_model(two_lots).reason
    assert "all_rejected" in codes(select_model(two_lots, method="parametric"))
    assert (
        "leave-one-out"
        in select_model(np.append(normal(12), normal(6, 1) + 250), families=["normal", "logistic"]).reason
    )
    favoured = select_model(normal(15), method="likelihood", families=["normal"])
    assert {"likelihood_favours_kernel", "kernel_tails"} <= codes(favoured)


def test_awkward_data_are_named():
    assert "heavy_ties" in codes(select_model(np.round(normal(40), -2)))
    assert "not_positive" in codes(select_model(normal(40) - 500))
    x = normal(60)
    heavy = select_model(np.minimum(x, 480), x > 480)
    assert {"censored", "heavy_censoring"} <= codes(heavy)
    assert heavy.kernel is heavy.candidates[0].ks is None


@pytest.mark.parametrize(
    ("values", "options", "code"),
    [
        ([3], {}, "too_few_values"),
        ([3, 3, 3], {}, "constant_data"),
        ([1, 2, np.nan], {}, "not_finite"),
        ([1, 2, 2], {"censored": [0, 1, 1]}, "heavy_censoring"),
        ([1, 2, 3], {"censored": [0, 1]}, "bad_censoring"),
        ([1, 2, 3], {"censored": [0, 0, 1], "method": "kernel"}, "censored_kernel"),
        ([-1, 2, 3], {"families": ["weibull"], "method": "parametric"}, "no_family_fits"),
        ([1, 2, 3], {"families": ["cauchy"]}, "unknown_family"),
        ([1, 2, 3], {"method": "best"}, "unknown_method"),
    ],
)
def test_refusals(values, options, code):
    with pytest.raises(UnsupportedDataError) as refusal:
        select_model(values, **options)
    assert refusal.value.code == code


def test_too_much_work_is_refused():
    with pytest.raises(UnsupportedDataError, match="pairs of values"):
        select_batch(normal((2, 100_000)))


@pytest.mark.parametrize("method", ["parametric", "likelihood"])
def test_a_gev_or_t_that_closes_on_a_cluster_does_not_win(method):
    samples = normal((500, 5))
    chosen = select_batch(samples, method=method)
    widths = np.diff(chosen.ppf([0.025, 0.975]))[:, 0] / np.ptp(samples, axis=1)
    assert widths.max() < 20
    clustered = select_model([470, 499.9, 500, 500.1, 500.2, 540], method=method)
    assert np.ptp(clustered.effective_range) < 200
    assert "no mean" in next(each.reason for each in clustered.candidates if each.family == "student_t")
