"""The model's probabilities and quantiles, against quadrature, closed forms and simulation."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, stats

from dogbone_analysis.fatigue import RflModel
from dogbone_analysis.fatigue.data import FatigueData
from dogbone_analysis.fatigue.models.rfl.likelihood import RflLikelihood
from tests.analysis.campaigns import MODELS, STEEL_WIRE, random_test, steel_series
from tests.analysis.slow import adaptive_loglik

pytestmark = pytest.mark.filterwarnings("error")
every_model = pytest.mark.parametrize(("life", "limit"), MODELS)
STANDARD = {"lognormal": stats.norm, "weibull": stats.gumbel_l}


def steel(life, limit, **changes):
    return replace(STEEL_WIRE, life=life, limit=limit, **changes)


@every_model
@pytest.mark.parametrize(
    ("sigma", "sigma_gamma"), [(0.2, 0.07), (0.3, 1e-5), (1e-5, 0.07), (1e-3, 1e-4), (2, 1)]
)
def test_likelihood_agrees_with_adaptive_quadrature(life, limit, sigma, sigma_gamma):
    model = steel(life, limit, sigma=sigma, sigma_gamma=sigma_gamma)
    for above in (1e-6, 0.02, 1.0):  # from a load just above the limit to twice the limit
        gamma = math.exp(model.mu_gamma)
        for epsilon in (-4, 2):
            cycles = math.exp(model.beta0 + model.beta1 * math.log(gamma * above) + sigma * epsilon)
            for runout in (False, True):
                test = gamma * (1 + above), cycles, runout
                assert model.loglik(*test) == pytest.approx(adaptive_loglik(model, *test), abs=1e-6)


def test_likelihood_agrees_with_adaptive_quadrature_on_random_models():
    generator = np.random.default_rng(7)
    for _ in range(100):
        model, *test = random_test(generator)
        assert model.loglik(*test) == pytest.approx(adaptive_loglik(model, *test), abs=1e-6)


@every_model
def test_likelihood_keeps_its_digits_for_wild_outliers(life, limit):
    model = steel(life, limit)
    for test in [(900, 10, False), (900, 1e9, False), (900, 1e9, True), (200, 1e6, False), (200, 1e7, True)]:
        assert model.loglik(*test) == pytest.approx(adaptive_loglik(model, *test), abs=1e-6)


@every_model
def test_each_vanishing_scatter_gives_its_closed_form(life, limit):
    fixed_limit, fixed_life = steel(life, limit, sigma_gamma=1e-10), steel(life, limit, sigma=1e-10)
    beta0, beta1, sigma, mu_gamma, sigma_gamma = STEEL_WIRE.parameters.values()
    epsilon = (math.log(6e5) - beta0 - beta1 * math.log(700 - math.exp(mu_gamma))) / sigma
    assert fixed_limit.cdf(700, 6e5) == pytest.approx(STANDARD[life].cdf(epsilon), rel=1e-7)
    eta = (math.log(700 - math.exp((math.log(6e5) - beta0) / beta1)) - mu_gamma) / sigma_gamma
    assert fixed_life.cdf(700, 6e5) == pytest.approx(STANDARD[limit].cdf(eta), rel=1e-7)


@every_model
def test_density_integrates_to_the_cdf_and_the_tails_add_up(life, limit):
    model = steel(life, limit)
    log_cycles = np.linspace(5, math.log(1e7), 801)
    area = integrate.simpson(np.exp(model.loglik(560, np.exp(log_cycles))), x=log_cycles)
    assert model.cdf(560, 1e7) == pytest.approx(area, rel=1e-7)
    assert model.cdf(560, np.exp(log_cycles)) + model.sf(560, np.exp(log_cycles)) == pytest.approx(
        1, abs=1e-8
    )


@every_model
def test_quantiles_match_simulation(life, limit):
    model, shares = steel(life, limit), np.array([0.01, 0.05, 0.5, 0.7])
    cycles, runout = model.simulate(np.full(200_000, 560.0), np.inf, seed=3)
    seen = (cycles[:, None] <= model.life_quantile(shares, 560)).mean(axis=0)
    assert (abs(seen - shares) < 4 * np.sqrt(shares * (1 - shares) / cycles.size)).all()
    assert (~runout).mean() == pytest.approx(model.limit_cdf(560), abs=0.004)


def test_life_and_strength_quantiles_invert_the_cdf():
    generator = np.random.default_rng(11)
    shares = np.array([1e-9, 0.05, 0.5, 0.95, 1 - 1e-6])
    for _ in range(20):
        model, _, cycles, _ = random_test(generator)
        loads = model.strength_quantile(shares, cycles)
        assert model.cdf(loads, cycles) == pytest.approx(shares, rel=1e-4)
        load = 1.5 * model.limit_quantile(1 - 1e-7)
        assert model.cdf(load, model.life_quantile(shares, load)) == pytest.approx(shares, rel=1e-4)


@every_model
def test_no_failure_is_expected_where_too_few_limits_are_below_the_load(life, limit):
    model = steel(life, limit)
    load = model.limit_quantile(0.3)
    lives = model.life_quantile([0.05, 0.2999, 0.3, 0.5], load)
    assert lives[0] < lives[1] < math.inf
    assert lives[2:].tolist() == [math.inf, math.inf]
    assert model.life_quantile(0.05, 1.0) == math.inf


@pytest.mark.parametrize("sigma_gamma", [1e-3, 0.07, 0.8])
def test_limit_moments_and_quantiles_match_scipy(sigma_gamma):
    scale = math.exp(STEEL_WIRE.mu_gamma)
    families = {
        "lognormal": stats.lognorm(sigma_gamma, scale=scale),
        "weibull": stats.weibull_min(1 / sigma_gamma, scale=scale),
    }
    for limit, family in families.items():
        model = steel("lognormal", limit, sigma_gamma=sigma_gamma)
        ours = model.limit_mean, model.limit_sd, model.limit_quantile(0.05)
        assert ours == pytest.approx((family.mean(), family.std(), family.ppf(0.05)), rel=1e-7)


def test_arguments_broadcast_and_scalars_stay_scalars():
    assert STEEL_WIRE.life_quantile([[0.05], [0.5]], [400, 600, 800]).shape == (2, 3)
    assert STEEL_WIRE.life_quantile(0.5, []).shape == (0,)
    for method in (STEEL_WIRE.life_quantile, STEEL_WIRE.strength_quantile, STEEL_WIRE.cdf, STEEL_WIRE.loglik):
        assert isinstance(method(0.5, 700), float)


def test_simulation_repeats_for_a_seed():
    assert np.array_equal(steel_series(seed=4)[1], steel_series(seed=4)[1])
    assert not np.array_equal(steel_series(seed=4)[1], steel_series(seed=5)[1])


@pytest.mark.parametrize("change", [{"beta1": 1.0}, {"sigma": 0.0}, {"mu_gamma": math.nan}, {"life": "best"}])
def test_impossible_parameters_are_refused(change):
    with pytest.raises(ValueError, match="must be"):
        RflModel(**STEEL_WIRE.parameters | change)


def test_a_percentage_is_not_taken_for_a_probability():
    with pytest.raises(ValueError, match="between 0 and 1"):
        STEEL_WIRE.life_quantile(5, 700)


@every_model
@pytest.mark.parametrize(
    "change", [{}, {"sigma": 1e-3}, {"sigma_gamma": 1e-3, "mu_gamma": 6.1}, {"mu_gamma": 3}]
)
def test_gradient_and_hessian_match_finite_differences(life, limit, change):
    model = steel(life, limit, **change)
    stress = np.repeat([520.0, 560, 620, 900], 6)
    tests = stress, *model.simulate(stress, 1e7 if model.mu_gamma > 6 else 5e4, seed=2)
    likelihood = RflLikelihood(FatigueData.checked(*tests), life, limit)
    point = likelihood.point(model)
    value, gradient, hessian = likelihood(point)
    assert likelihood.model(point).parameters == pytest.approx(model.parameters)
    assert value == pytest.approx(model.loglik(*tests).sum(), abs=1e-8)
    for i, step in enumerate(1e-5 * np.eye(5)):
        up, down = likelihood(point + step), likelihood(point - step)
        assert (up[0] - down[0]) / 2e-5 == pytest.approx(gradient[i], abs=1e-5 * abs(gradient).max())
        assert (up[1] - down[1]) / 2e-5 == pytest.approx(hessian[i], abs=1e-5 * abs(hessian).max())
