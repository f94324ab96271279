"""Fits, against published answers, simulation and slow searches."""

import math
import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

from dogbone_analysis.fatigue import RflModel, compare_rfl, fit_rfl
from dogbone_analysis.fatigue.data import FatigueData
from dogbone_analysis.fatigue.models.rfl import interface
from dogbone_analysis.fatigue.support import no_maximum
from tests.analysis.campaigns import (
    ALUMINIUM_WIRE,
    KINDS,
    MODELS,
    STEEL_WIRE,
    public_series,
    random_series,
    steel_series,
)
from tests.analysis.stress import faults
from tests.reference import ROOT, reference_json

pytestmark = pytest.mark.filterwarnings("error")


def codes(result):
    return {caution.code for caution in result.warnings}


@pytest.mark.parametrize(("life", "limit"), MODELS)
def test_laminate_matches_pascual_and_meeker(life, limit):
    fits = reference_json("rfl_laminate_panel.json")["fits"]
    published = next(each for each in fits if (each["life"], each["limit"]) == (life, limit))
    fit = fit_rfl(*public_series("laminate_panel"), life=life, limit=limit)
    assert fit.loglik == pytest.approx(published["loglik"], abs=0.002)
    published["beta0"] += math.log(1000)
    assert fit.parameters == pytest.approx({name: published[name] for name in fit.parameters}, 1e-3, 1e-3)
    for load, kilocycles in published["q05_kcycles"].items():  # printed as whole thousands
        assert fit.model.life_quantile(0.05, float(load)) / 1000 == pytest.approx(kilocycles, 0.01, 0.5)
    if "se" in published:
        assert fit.standard_errors == pytest.approx(published["se"], rel=0.005, abs=0.0005)


def test_nickel_matches_the_reference_and_is_ranked_by_aic():
    comparison = compare_rfl(*public_series("nickel_superalloy"))
    assert [(fit.life, fit.limit, fit.loglik) for fit in comparison.fits] == [
        ("lognormal", "lognormal", pytest.approx(-62.209, abs=0.002)),
        ("lognormal", "weibull", pytest.approx(-63.295, abs=0.002)),
        ("weibull", "lognormal", pytest.approx(-66.544, abs=0.002)),
        ("weibull", "weibull", pytest.approx(-68.032, abs=0.002)),
    ]
    assert comparison.best.aic == pytest.approx(2 * 62.209 + 10, abs=0.004)


@pytest.mark.parametrize(
    ("truth", "stress"),
    [
        (ALUMINIUM_WIRE, np.repeat([51.5, 52.5, 54, 57, 62, 70, 85, 110, 150, 200], 20)),
        (STEEL_WIRE, np.repeat([520.0, 570, 660, 850, 1300], 15)),
        (STEEL_WIRE, np.linspace(480, 1300, 3000)),
    ],
    ids=["aluminium", "steel", "thousands"],
)
def test_simulated_wire_is_recovered(truth, stress):
    fit = fit_rfl(stress, *truth.simulate(stress, 1e7, seed=1))
    for name, value in truth.parameters.items():
        assert abs(fit.parameters[name] - value) < 3 * fit.standard_errors[name]
    assert fit.levels_off
    assert fit.limit_established == fit.data.runout.any()


def test_the_median_limits_standard_error_is_the_curvature_of_the_likelihood():
    tests = steel_series()
    fit = fit_rfl(*tests, limit="weibull")

    def loglik(x):  # with the median limit in the place of μγ
        mu_gamma = math.log(x[3]) - x[4] * math.log(math.log(2))
        return RflModel(*x[:3], mu_gamma, x[4], limit="weibull").loglik(*tests).sum()

    top = np.array(list((fit.parameters | {"mu_gamma": fit.model.limit_quantile(0.5)}).values()))
    sizes = 1e-4 * abs(top)
    steps = np.diag(sizes)
    differences = [
        [loglik(top + a + b) - loglik(top + a - b) - loglik(top - a + b) + loglik(top - a - b) for a in steps]
        for b in steps
    ]
    covariance = np.linalg.inv(-np.array(differences) / (4 * np.outer(sizes, sizes)))
    assert fit.median_limit_se == pytest.approx(math.sqrt(covariance[3, 3]), rel=1e-3)


@pytest.mark.parametrize("factor", [1e6, 0.1450377, 1e-6], ids=["Pa", "ksi", "strain-sized"])
def test_the_unit_of_load_does_not_matter(factor):
    stress, cycles, runout = steel_series()
    fit, scaled = fit_rfl(stress, cycles, runout), fit_rfl(stress * factor, cycles, runout)
    assert scaled.loglik == pytest.approx(fit.loglik, abs=1e-8)
    assert scaled.model.life_quantile(0.05, 600 * factor) == pytest.approx(fit.model.life_quantile(0.05, 600))
    assert scaled.median_limit_se / factor == pytest.approx(fit.median_limit_se)
    assert codes(scaled) == codes(fit)


@pytest.mark.parametrize(
    ("kind", "seed"),
    # The last two have a lower maximum that attracts simple starts.
    [*zip(KINDS, [3, 1, 4, 2, 0, 0, 4, 0], strict=True), ("distinct", 10), ("distinct", 15)],
)
def test_awkward_series_reach_the_highest_maximum_in_any_unit(kind, seed):
    assert faults(kind, seed, starts=3) == []


def test_a_proper_maximum_just_short_of_the_spike_is_found():
    assert faults("outlier", 63, starts=12) == []


def test_a_general_optimiser_finds_nothing_higher_along_the_ridge():
    tests = steel_series(per_level=6)
    fit = fit_rfl(*tests)

    def cost(x):
        return -RflModel(x[0], *(np.exp(x[1:3]) * [-1, 1]), x[3], math.exp(x[4])).loglik(*tests).sum()

    found = optimize.minimize(cost, [25.33, math.log(2.304), math.log(0.181), 6.265, math.log(0.07)])
    assert -found.fun == pytest.approx(fit.loglik, abs=1e-3)
    assert -found.fun < fit.loglik + 1e-7


def test_a_runout_far_below_the_limit_barely_moves_the_fit():
    stress, cycles, runout = steel_series()
    fit = fit_rfl(stress, cycles, runout)
    for load in (200, 1e-3):
        more = fit_rfl([*stress, load], [*cycles, 1e7], [*runout, True])
        assert more.parameters == pytest.approx(fit.parameters, rel=1e-4)


def evenly_scattered(life_at):
    """Five levels, each with the same twelve normal scores: a series with no sampling noise."""
    stress = np.repeat([400.0, 450, 520, 600, 700], 12)
    return stress, life_at(stress, np.tile(stats.norm.ppf((np.arange(12) + 0.5) / 12), 5))


def assert_on_boundary(fit, boundary, code):
    assert fit.boundary == boundary
    assert code in codes(fit)
    assert set(fit.standard_errors.values()) == {None}
    assert fit.covariance is None
    assert fit.median_limit_se is None
    assert np.isfinite(list(fit.parameters.values())).all()
    assert "on a boundary" in repr(fit)


def test_no_limit_is_reported_and_is_the_least_squares_line():
    stress, cycles = evenly_scattered(lambda s, z: np.exp(16 - s / 150 + 0.3 * z))  # bends the other way
    fit = fit_rfl(stress, cycles)
    assert_on_boundary(fit, ("mu_gamma", "sigma_gamma"), "no_limit")
    assert not fit.has_limit
    slope, intercept = np.polyfit(np.log(stress), np.log(cycles), 1)
    assert fit.model.life_quantile(0.5, 100) == pytest.approx(math.exp(intercept) * 100**slope, rel=1e-5)


def test_a_fixed_limit_is_reported_as_a_boundary():
    fit = fit_rfl(*evenly_scattered(lambda s, z: np.exp(22 - 2 * np.log(s - 350) + z * s / 2500)))
    assert_on_boundary(fit, ("sigma_gamma",), "no_limit_scatter")
    assert fit.model.limit_quantile(0.5) == pytest.approx(350, rel=1e-3)


def test_no_life_scatter_is_reported_as_a_boundary():
    fit = fit_rfl(*evenly_scattered(lambda s, z: np.exp(22 - 2 * np.log(s - 330 * np.exp(z * 20 / s)))))
    assert_on_boundary(fit, ("sigma",), "no_life_scatter")


def test_a_limit_no_better_than_none_is_called_weak():
    fit = fit_rfl(*evenly_scattered(lambda s, z: np.exp(35 - 4 * np.log(s - 100) + 0.4 * z)))
    assert fit.has_limit
    assert not fit.limit_established
    assert "weak_limit" in codes(fit)


def test_the_spike_of_the_likelihood_is_never_the_answer():
    _, *tests = random_series("fourteen", 123)
    keep = np.random.default_rng(123).permutation(14)[:10]
    fit = fit_rfl(*(column[keep] for column in tests), life="weibull", limit="weibull")
    assert fit.model.sigma_gamma < 0.2
    assert {"unbounded_likelihood", "few_specimens"} <= codes(fit)


def test_a_sound_series_has_no_warning_and_a_mistyped_life_has_one():
    stress, cycles, runout = steel_series(per_level=40)
    assert fit_rfl(stress, cycles, runout).warnings == ()
    cycles[-1] /= 10
    (caution,) = (each for each in fit_rfl(stress, cycles, runout).warnings if each.code == "outlier")
    assert "load 1300" in caution.message


def test_a_limit_far_below_the_tests_is_called_extrapolated_despite_a_far_lower_runout():
    stress, cycles = evenly_scattered(lambda s, z: np.exp(22 - 2 * np.log(s - 300) + 0.1 * z))
    fit = fit_rfl([*stress, 50], [*cycles, 1e7], [False] * 60 + [True])
    assert "25% below" in next(each.message for each in fit.warnings if each.code == "limit_extrapolated")


def test_swapped_columns_are_pointed_out():
    stress, cycles = evenly_scattered(lambda s, z: np.exp(35 - 4 * np.log(s) + 0.1 * z))
    assert "shallow_curve" in codes(fit_rfl(cycles, stress))


def test_models_that_fit_alike_but_predict_differently_are_pointed_out():
    comparison = compare_rfl(*random_series("censored", 13)[1:], life="lognormal")
    close = [fit for fit in comparison.fits if fit.aic < comparison.best.aic + 2]
    limits = [fit.model.limit_quantile(0.05) for fit in close]
    assert max(limits) > 1.05 * min(limits)
    assert "models_disagree" in codes(comparison)


def test_one_failing_model_does_not_stop_the_rest(monkeypatch):
    search = interface.find_summits

    def failing_for_weibull(likelihood, line):
        if likelihood.limit.name == "weibull":
            raise no_maximum()
        return search(likelihood, line)

    monkeypatch.setattr(interface, "find_summits", failing_for_weibull)
    comparison = compare_rfl(*steel_series(), life="lognormal")
    assert [fit.limit for fit in comparison.fits] == ["lognormal"]
    assert comparison.failed == [("lognormal", "weibull", no_maximum().message)]
    assert "model_failed" in codes(comparison)


def test_probability_plot_is_straight_under_heavy_censoring():
    stress = np.repeat([480.0, 520, 560, 700], 1000)
    cycles, runout = STEEL_WIRE.simulate(stress, 5e6, seed=1)
    assert runout.mean() > 0.5
    fit = replace(fit_rfl(*steel_series()), model=STEEL_WIRE, data=FatigueData(stress, cycles, runout))
    expected, observed = fit.probability_plot()
    assert expected.size == (~runout).sum()
    assert abs(expected - observed)[abs(expected) < 1.5].max() < 0.12


def test_probability_plot_without_runouts_has_the_usual_positions():
    fit = fit_rfl(*evenly_scattered(lambda s, z: np.exp(22 - 2 * np.log(s - 350) + 0.3 * z)))
    assert fit.probability_plot()[0] == pytest.approx(stats.norm.ppf((np.arange(60) + 0.5) / 60))


def test_importing_the_library_leaves_out_the_slow_parts_of_scipy():
    slow = {"scipy.stats", "scipy.optimize", "scipy.integrate"}
    check = f"import sys, dogbone_analysis.fatigue; assert not {slow} & set(sys.modules)"
    subprocess.run(
        [sys.executable, "-c", check], env=os.environ | {"PYTHONPATH": str(ROOT / "analysis")}, check=True
    )
