import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from dogbone_analysis import UnsupportedDataError
from dogbone_analysis.fatigue import RflModel
from dogbone_analysis.fatigue.data import FatigueData
from dogbone_analysis.fatigue.planning.check import simulate_plan
from dogbone_analysis.fatigue.planning.information import expected_information, life_gradient
from dogbone_analysis.fatigue.planning.search import best_plan, even_plan, fourteen_plan
from dogbone_analysis.fatigue.planning.terms import CRITERIA, Plan, Staircase, plan_setting
from dogbone_analysis.fatigue.planning.under_way import SeriesUnderWay
from dogbone_analysis.fatigue.planning.values import planning_values

STEEL = RflModel(25.33, -2.304, 0.181, 6.265, 0.070)
MODELS = [replace(STEEL, life=a, limit=b) for a, b in itertools.product(("lognormal", "weibull"), repeat=2)]


def slopes(model, function):
    def moved(name, step):
        return function(replace(model, **{name: getattr(model, name) + step}))

    return np.array([(moved(name, 1e-5) - moved(name, -1e-5)) / 2e-5 for name in model.parameters])


def simulated(loads, model=STEEL, seed=0):
    return FatigueData(np.array(loads, float), *model.simulate(loads, 1e7, seed))


def loss(forecast, criterion):
    return -forecast.log_determinant if criterion == "d_optimal" else forecast.precision[criterion]


@pytest.fixture(scope="module")
def setting():
    return plan_setting(STEEL, 1e7, 480, 900)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("load", [570, 900])
def test_information_is_the_variance_of_simulated_scores(model, load):
    cycles, runout = model.simulate(np.full(3000, load), 1e7, seed=1)
    scores = slopes(model, lambda each: each.loglik(load, cycles, runout))
    products = scores[:, None] * scores
    expected = expected_information(model, load, 1e7)
    for value, draws in zip(expected, (products, ~runout, cycles), strict=True):
        error = draws.std(axis=-1) / math.sqrt(3000)
        assert (abs(value[0] - draws.mean(axis=-1)) <= 4 * error + 1e-3 * abs(value[0])).all()


def test_with_no_limit_the_information_is_that_of_a_normal_regression():
    information = expected_information(RflModel(30, -3, 0.4, -20, 0.01), 500, 1e12).information[0]
    x = math.log(500)
    assert information[:3, :3] * 0.4**2 == pytest.approx(
        np.array([[1, x, 0], [x, x * x, 0], [0, 0, 2]]), rel=1e-4, abs=1e-4
    )


def test_a_load_far_below_the_limit_teaches_nothing():
    information, _, cycles = expected_information(STEEL, 100, 1e7)
    assert (abs(information).max(), cycles[0]) == (0, 1e7)


@pytest.mark.parametrize("model", MODELS)
def test_the_gradient_of_a_life_quantile(model):
    numeric = slopes(model, lambda each: np.log(each.life_quantile(0.1, 560)))
    assert life_gradient(model, 0.1, 560) == pytest.approx(numeric, rel=1e-3)


@pytest.mark.parametrize("criterion", CRITERIA)
def test_the_three_level_plan_is_the_best_of_all(criterion):
    coarse = plan_setting(STEEL, 1e7, 550, 900, load_step=50)
    found = []
    for loads in itertools.combinations(coarse.candidates, 3):
        surviving = STEEL.sf(loads, 1e7)
        for a, b in itertools.product(range(2, 9), repeat=2):
            if a + b <= 10 and (surviving ** [a, b, 12 - a - b]).sum() <= 0.05:
                found.append(loss(coarse.forecast(Plan.of(loads, [a, b, 12 - a - b])), criterion))
    assert loss(coarse.forecast(best_plan(coarse, 12, criterion)), criterion) == pytest.approx(min(found))


@pytest.mark.parametrize(("criterion", "levels"), list(zip(CRITERIA, (4, 5, 6), strict=True)))
def test_a_practical_plan_is_whole_and_round_and_beats_even_spacing(setting, criterion, levels):
    plan, even = best_plan(setting, 41, criterion, levels), even_plan(setting, 41, levels)
    assert (len(plan.loads), plan.specimens, even.specimens) == (levels, 41, 41)
    assert all(load % setting.load_step == 0 and 480 <= load <= 900 for load in plan.loads)
    assert (STEEL.sf(plan.loads, 1e7) ** plan.counts <= 0.2).all()
    assert loss(setting.forecast(plan), criterion) < loss(setting.forecast(even), criterion)


@pytest.mark.parametrize("factor", [1e-5, 1e6])
def test_the_plan_is_the_same_in_any_unit(factor):
    shift = math.log(factor)
    other = replace(STEEL, beta0=STEEL.beta0 - STEEL.beta1 * shift, mu_gamma=STEEL.mu_gamma + shift)
    settings = plan_setting(STEEL), plan_setting(other)
    first, second = (best_plan(each, 30, "life", 4) for each in settings)
    assert second.counts == first.counts
    assert np.array(second.loads) / factor == pytest.approx(first.loads)
    assert settings[1].forecast(second).precision == pytest.approx(settings[0].forecast(first).precision)


def test_a_staircase_spends_its_specimens_as_the_rule_says(setting):
    counts = Staircase((1, 2, 3), 1, 3).expected_counts(np.array([0, 0.25, 1]))
    assert counts == pytest.approx([0.25, 2, 0.75])
    assert fourteen_plan(setting).specimens == 14


@pytest.mark.parametrize("target", ["fatigue_limit", "life"])
def test_simulation_confirms_a_large_plan_and_counts_the_failures_of_a_poor_one(setting, target):
    check = simulate_plan(setting, best_plan(setting, 200, target, 4), target, 80)
    assert 1.96 * check.errors.std() == pytest.approx(math.log1p(check.predicted), rel=0.2)
    assert check.holds
    poor = Plan.of([500, 600, 900], [4, 4, 4])
    first, again = (simulate_plan(setting, poor, target, 20, seed=3) for _ in range(2))
    assert first.unfitted >= 10
    assert not first.holds
    assert first.errors.tolist() == again.errors.tolist()


def test_the_next_tests_fill_the_gap_and_the_count_is_the_least(setting):
    series = SeriesUnderWay(setting, simulated(np.repeat([700, 800, 900], 5)))
    assert min(series.next_tests(5).loads) < 600
    needed = series.tests_needed(0.05)
    fewer = series.next_tests(needed.specimens - 1)
    precisions = [series.forecast(plan).precision["fatigue_limit"] for plan in (needed, fewer)]
    assert precisions[0] <= 0.05 < precisions[1]
    assert series.tests_needed(1e-4) is None


def test_a_series_at_one_level_is_sent_to_two_more(setting):
    plan = SeriesUnderWay(setting, simulated([900, 900])).next_tests(2, "life")
    assert len({900, *plan.loads}) == 3


def test_many_distinct_loads_share_integrals(setting):
    data = simulated(np.linspace(500, 900, 500))
    exact = expected_information(STEEL, data.stress, 1e7).information.sum(axis=0)
    assert SeriesUnderWay(setting, data).information == pytest.approx(exact, rel=1e-3)


@pytest.mark.parametrize("name", ["sigma", "sigma_gamma"])
def test_a_scatter_on_the_boundary_gets_a_stand_in(name):
    model, cautions = planning_values(replace(STEEL, **{name: 1e-7}), simulated([600, 700, 900]))
    assert getattr(model, name) > 0.005
    assert [caution.code for caution in cautions] == ["scatter_assumed"]


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({"min_load": 900, "max_load": 600}, "bad_load_range"),
        ({"max_load": 400}, "loads_too_low"),
        ({"load_step": 500}, "step_too_large"),
        ({"service_load": 300}, "no_failure_expected"),
    ],
)
def test_a_setting_that_cannot_work_is_refused(options, code):
    with pytest.raises(UnsupportedDataError) as refusal:
        plan_setting(STEEL, **options)
    assert refusal.value.code == code
