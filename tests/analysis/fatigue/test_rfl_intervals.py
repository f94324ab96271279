"""Intervals, design curves and the bootstrap, against published values and slower, independent routes."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy import optimize, stats

from dogbone_analysis import UnsupportedDataError
from dogbone_analysis.fatigue import RflModel, fit_rfl
from dogbone_analysis.fatigue.inference.bootstrap import bootstrap_rfl
from dogbone_analysis.fatigue.inference.design import adjusted_root, design_curve
from dogbone_analysis.fatigue.inference.intervals import (
    interval_cautions,
    life_interval,
    limit_interval,
    parameter_interval,
    strength_interval,
)
from dogbone_analysis.fatigue.models.rfl.quantities import Intercept, LifeScatter, Limit, Slope, Strength
from tests.analysis.campaigns import MODELS, public_series, steel_series
from tests.analysis.slow import adaptive_loglik
from tests.reference import reference_json

pytestmark = pytest.mark.filterwarnings("error")
DROP = stats.chi2.ppf(0.95, 1) / 2


@cache
def laminate():
    return fit_rfl(*public_series("laminate_panel"))


def steel(per_level=6, life="lognormal", limit="lognormal"):
    return _steel(per_level, life, limit)  # one fit, however the arguments are spelt


@cache
def _steel(per_level, life, limit):
    return fit_rfl(*steel_series(per_level), life=life, limit=limit)


@pytest.mark.parametrize("name", ["beta0", "beta1", "sigma", "mu_gamma", "sigma_gamma"])
def test_laminate_intervals_match_pascual_and_meeker(name):
    printed = np.array(reference_json("rfl_laminate_panel.json")["fits"][1]["lr_ci95"][name], float)
    found = parameter_interval(laminate(), name)
    ends = np.array([found.low, found.high]) - math.log(1000) * (name == "beta0")
    assert ends == pytest.approx(printed, abs=0.006 if name == "beta0" else 0.001)
    assert (found.low == 0) == (name == "sigma")


def test_where_the_laminate_differs_from_print_slow_quadrature_agrees_with_ours():
    fit = laminate()
    region, data = fit.region, fit.data
    end = region.end(Intercept(), -1, math.sqrt(2 * DROP))
    model = region.likelihood.model(end.point)
    slow = sum(
        adaptive_loglik(model, *test) for test in zip(data.stress, data.cycles, data.runout, strict=True)
    )
    assert slow == pytest.approx(model.loglik(data.stress, data.cycles, data.runout).sum(), abs=1e-5)
    assert fit.loglik - slow == pytest.approx(DROP, abs=0.004)
    assert model.beta0 == pytest.approx(end.value, abs=0.005)


@pytest.mark.parametrize(("life", "limit"), MODELS)
def test_a_strength_bound_is_the_least_strength_of_any_plausible_model(life, limit):
    """By SLSQP with numerical derivatives, through the model's own probabilities."""
    fit = steel(6, life, limit)
    data, likelihood = fit.data, fit.region.likelihood

    def room(x):
        """The model is plausible, and a tenth or more fail at the load. One call gives both."""
        tests = zip((data.stress, data.cycles, data.runout), (math.exp(x[5] / 10), 2e6, True), strict=True)
        logs = likelihood.model(x[:5]).loglik(*(np.append(*pair) for pair in tests))
        return [logs[:-1].sum() - fit.loglik + DROP, math.log(logs[-1] / math.log(0.9))]

    start = np.maximum(likelihood.point(fit.model), likelihood.lower + 0.02)
    load = 10 * math.log(fit.model.strength_quantile(0.1, 2e6))
    slow = optimize.minimize(
        lambda x: x[5],
        [*start, load],
        method="SLSQP",
        bounds=optimize.Bounds(
            [*np.maximum(start - 1, likelihood.lower), load - 2],
            [*np.minimum(start + 1, likelihood.upper), load],
        ),
        constraints={"type": "ineq", "fun": room},
    )
    assert strength_interval(fit, 0.1, 2e6).low == pytest.approx(math.exp(slow.fun / 10), rel=2e-4)


@pytest.mark.parametrize(
    "quantity", [Intercept(), Slope(), LifeScatter(), Limit(-1.6, 700), Strength(0.1, 1e6, 700)]
)
def test_derivatives_match_differences(quantity):
    likelihood = steel().region.likelihood
    point = likelihood.point(RflModel(25.0, -2.3, 0.3, 6.2, 0.06))
    _, gradient, hessian = quantity(likelihood, point)
    for i, step in enumerate(1e-3 * np.eye(5)):
        up, down = quantity(likelihood, point + step), quantity(likelihood, point - step)
        assert (up[0] - down[0]) / 2e-3 == pytest.approx(gradient[i], rel=2e-3, abs=1e-4)
        assert (up[1] - down[1]) / 2e-3 == pytest.approx(hessian[i], rel=0.02, abs=2e-3)


def test_life_and_strength_bounds_are_one_curve():
    life = life_interval(steel(), 0.1, 700)
    assert life.low < life.estimate < life.high
    assert strength_interval(steel(), 0.1, life.low).low == pytest.approx(700, rel=2e-4)
    assert strength_interval(steel(), 0.1, life.high).high == pytest.approx(700, rel=2e-4)


def test_a_life_is_endless_where_the_limit_may_be_above_the_load():
    limit = limit_interval(steel(), 0.1)
    assert life_interval(steel(), 0.1, 0.99 * limit.low).low == math.inf
    between = life_interval(steel(), 0.1, (limit.low + limit.estimate) / 2)
    assert between.low < between.estimate == between.high == math.inf


def test_with_no_limit_the_ends_are_open():
    stress = np.repeat([200.0, 260, 340, 440, 570], 6)
    truth = RflModel(45.0, -5.5, 0.4, -20.0, 0.01)
    fits = (fit_rfl(stress, *truth.simulate(stress, 1e8, seed)) for seed in range(20))
    fit = next(each for each in fits if not each.has_limit)
    limit, scatter = limit_interval(fit), parameter_interval(fit, "sigma_gamma")
    assert limit.estimate == limit.low == 0 < limit.high < 200
    assert (parameter_interval(fit, "mu_gamma").low, scatter.low, scatter.high) == (-math.inf, 0, math.inf)
    curve = design_curve(fit, cycles=[1e5, 1e6])
    assert ((0.8 * curve.estimate < curve.stress) & (curve.stress < curve.estimate)).all()


def test_the_unit_does_not_matter():
    stress, cycles, runout = steel_series(6)
    pascals = fit_rfl(1e6 * stress, cycles, runout)
    for interval in (limit_interval, lambda fit: strength_interval(fit, 0.05, 1e6)):
        ours, theirs = interval(steel()), interval(pascals)
        assert (theirs.low, theirs.high) == pytest.approx((1e6 * ours.low, 1e6 * ours.high), rel=1e-5)


def test_a_profile_falls_away_on_both_sides_to_the_ends():
    found = limit_interval(steel(), points=3)
    assert found.values[[0, 4, 8]] == pytest.approx([found.low, found.estimate, found.high])
    assert found.drops == pytest.approx(DROP * np.linspace(-1, 1, 9) ** 2)


def test_a_design_curve_is_one_sided_and_marks_what_was_not_tested():
    curve = design_curve(steel(), 0.9, 0.9, [1e6, 1e3, 1e8], adjusted=False)
    assert curve.name == "R90C90"
    assert curve.stress[0] == pytest.approx(strength_interval(steel(), 0.1, 1e6, 0.8).low, rel=1e-5)
    assert curve.outside_lives.tolist() == curve.outside_loads.tolist() == [False, True, True]
    assert design_curve(steel(), 0.9, 0.5, [1e6], adjusted=False).stress == pytest.approx(curve.estimate[0])


def test_the_default_design_value_is_the_bound_at_the_adjusted_root():
    fit = steel()
    curve = design_curve(fit, 0.95, 0.9, [1e6])
    two_sided = 2 * stats.norm.cdf(adjusted_root(0.95, 0.9, fit.data.failures)) - 1
    assert curve.adjusted
    assert curve.stress[0] == pytest.approx(strength_interval(fit, 0.05, 1e6, two_sided).low, rel=1e-5)
    assert adjusted_root(0.95, 0.9, 10**10) == pytest.approx(stats.norm.ppf(0.9), abs=1e-4)


@pytest.mark.parametrize("failures", [14, 30, 100])
@pytest.mark.parametrize("level", [0.9, 0.95])
def test_the_adjusted_root_mends_the_same_shortfall_in_normal_regression(level, failures):
    """A curve of three coefficients, at a point of average leverage. There the profile has a closed form."""
    generator, tail, weight = np.random.default_rng(0), stats.norm.ppf(level), failures / 3
    # The true quantile is 0 and the scatter 1. The best precision at that quantile solves a quadratic.
    mean = generator.normal(tail, weight**-0.5, 200_000)
    squares = generator.chisquare(failures - 3, mean.size)
    a, b = squares + weight * mean**2, weight * mean * tail
    precision = (b + np.sqrt(b**2 + 4 * a * failures)) / (2 * a)
    misfit = squares * precision**2 + weight * (mean * precision - tail) ** 2
    ratio = misfit - failures - failures * np.log(precision**2 * squares / failures)
    roots = np.sign(mean - tail * np.sqrt(squares / failures)) * np.sqrt(abs(ratio))
    assert np.mean(roots < tail) < level - 0.01
    assert level < np.mean(roots < adjusted_root(level, level, failures)) < level + 0.03


def test_the_bootstrap_repeats_and_lowers_a_small_series_design_value():
    fit = steel(3)
    bootstrap = bootstrap_rfl(fit, 39, seed=1)
    assert [each.top for each in bootstrap.refits] == [
        each.top for each in bootstrap_rfl(fit, 39, seed=1).refits
    ]
    plain, calibrated = (
        design_curve(fit, cycles=[2e6], adjusted=False, bootstrap=each).stress[0]
        for each in (None, bootstrap)
    )
    assert 0.9 * plain < calibrated < plain
    assert design_curve(fit, cycles=[2e6], bootstrap=bootstrap).stress[0] == pytest.approx(
        min(calibrated, design_curve(fit, cycles=[2e6]).stress[0])
    )
    assert "Choose bootstrap" in interval_cautions(fit)[0].message
    assert interval_cautions(steel(15)) == []
    with pytest.raises(UnsupportedDataError, match="at least 200"):
        design_curve(fit, 0.9, 0.99, [2e6], bootstrap=bootstrap)
    with pytest.raises(ValueError, match="another fit"):
        limit_interval(replace(fit), bootstrap=bootstrap)


def test_the_bootstraps_statistic_is_the_one_that_sets_the_ends():
    region, quantity = steel().region, Strength(0.1, 2e6, steel().data.typical_load)
    for side in (-1, 1):
        value = region.end(quantity, side, 2.0).value
        assert region.signed_root(quantity, value, region.peaks[0].point) == pytest.approx(
            -2 * side, abs=0.02
        )


@pytest.mark.parametrize(
    ("job", "cause"),
    [
        (lambda fit: limit_interval(fit, confidence=95), "confidence"),
        (lambda fit: limit_interval(fit, p=5), "share"),
        (lambda fit: parameter_interval(fit, "gamma"), "parameters are"),
        (lambda fit: life_interval(fit, 0.1, -3), "load"),
        (lambda fit: design_curve(fit, 0.1), "reliability"),
        (lambda fit: design_curve(fit, cycles=np.arange(1, 300)), "200 lives"),
        (lambda fit: bootstrap_rfl(fit, 2000), "cap"),
    ],
)
def test_bad_requests_are_refused(job, cause):
    with pytest.raises(ValueError, match=cause):
        job(steel(15))
