import tracemalloc

import numpy as np
import pytest

from dogbone_analysis import UnsupportedDataError
from dogbone_analysis.distributions import FAMILIES, make_distribution
from dogbone_analysis.reliability.limit_state import failure_probability
from dogbone_analysis.reliability.normal_space import NormalSpace
from tests.analysis.reliability.hard_limit_states import HARD, Q, many
from tests.reference import reference_json

SAMPLING = ["auto", "monte_carlo", "importance-sampling", "Subset simulation"]


def codes(answer):
    return {warning.code for warning in answer.warnings}


def pair(unit=1.0):
    return {
        "R": make_distribution("normal", mean=500 * unit, sd=40 * unit),
        "S": make_distribution("normal", mean=350 * unit, sd=30 * unit),
    }


@pytest.mark.parametrize("number", range(15))
def test_reference_problems(number):
    problem = reference_json("limit_states.json")["problems"][number]
    variables = {each.pop("name"): make_distribution(**each) for each in problem["variables"]}
    answer = failure_probability(problem["g"], variables)
    assert answer.probability == pytest.approx(problem["failure_probability"], rel=0.1, abs=0)
    assert answer.agrees
    assert answer.check.method != answer.method


@pytest.mark.parametrize("name", HARD)
def test_hard_problems(name):
    g, variables, exact = HARD[name]
    assert abs(failure_probability(g, variables).probability - exact) < 0.1 * min(exact, 1 - exact)


@pytest.mark.parametrize("method", SAMPLING)
def test_each_method_repeats_in_any_unit(method):
    answer = failure_probability("R - S", pair(), method, seed=3)
    assert answer.probability == pytest.approx(Q(3), rel=0.1)
    assert answer.estimate.trace[-1][1] == answer.probability
    assert failure_probability("R - S", pair(), method, seed=3).estimate == answer.estimate
    scaled = failure_probability(lambda x: x["R"] - x["S"], pair(1e-9), method, seed=3)
    assert scaled.probability == pytest.approx(answer.probability, rel=1e-4)


def test_intervals_cover():
    intervals = [failure_probability("R - S", pair(), seed=seed).interval for seed in range(100)]
    assert 88 <= sum(low < Q(3) < high for low, high in intervals) < 100


@pytest.mark.parametrize(("g", "index"), [("R - S", 3), ("S - R", -3), ("R/S - 1", 3)])
def test_form_is_exact_on_a_plane(g, index):
    answer = failure_probability(g, pair(), "form")
    assert answer.reliability_index == pytest.approx(index, abs=1e-4)
    assert answer.probability == pytest.approx(Q(index), rel=1e-3)
    assert answer.design_points[0].values == pytest.approx({"R": 404, "S": 404}, abs=0.1)
    assert answer.design_points[0].importance == pytest.approx({"R": 0.64, "S": 0.36}, abs=2e-3)
    assert not answer.warnings


@pytest.mark.parametrize(
    ("name", "method"), [("convex", "form"), ("saddle", "form"), ("hidden region", "subset")]
)
def test_a_misled_method_is_caught(name, method):
    assert "methods_disagree" in codes(failure_probability(*HARD[name][:2], method, samples=200_000))


@pytest.mark.parametrize("method", SAMPLING)
def test_never_and_always_failing_give_bounds(method):
    uniform = many(2, "uniform", lower=1, upper=2)
    never = failure_probability("x1 + x2", uniform, method, samples=10_000)
    assert never.probability == pytest.approx(3e-4, rel=0.01)
    assert codes(never) == {"no_failures"}
    always = failure_probability("-x1 - x2", uniform, method, samples=10_000)
    assert always.interval == pytest.approx((1 - 3e-4, 1), abs=1e-6)
    assert codes(always) == {"always_fails"}


@pytest.mark.parametrize("method", SAMPLING)
@pytest.mark.parametrize("edge", [1, -1])
def test_undefined_is_a_reported_failure(method, edge):
    answer = failure_probability(f"sqrt({edge} - x1)", many(1), method)
    assert answer.probability == pytest.approx(Q(edge), rel=0.1)
    assert answer.estimate.undefined_probability == pytest.approx(Q(edge), rel=0.1)
    assert "undefined_g" in codes(answer)


def test_constants():
    variables = pair() | {"S": make_distribution("normal", mean=380, sd=0)}
    assert failure_probability("R - S", variables).probability == pytest.approx(Q(3), rel=0.1)
    assert failure_probability("300 - S", variables).probability == 1


def test_memory_does_not_grow_with_samples():
    tracemalloc.start()
    failure_probability("R - S", pair(), "monte-carlo", samples=3_000_000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 3e6


@pytest.mark.parametrize(
    ("g", "options", "code"),
    [
        ("R - S", {"samples": 10**10}, "too_much_work"),
        ("R - S", {"precision": np.nan}, "bad_precision"),
        ("R - S", {"method": "guess"}, "unknown_method"),
        ("sqrt(-R)", {}, "undefined_g"),
        ("1 + R^2", {"method": "form", "samples": 1000}, "no_design_point"),
    ],
)
def test_refusals(g, options, code):
    with pytest.raises(UnsupportedDataError) as refusal:
        failure_probability(g, pair(), **options)
    assert refusal.value.code == code


@pytest.mark.parametrize("family", FAMILIES)
def test_neighbours_of_one_family_keep_their_own_parameters(family):
    shape = {"student_t": {"df": 5}, "gev": {"shape": 0.1}}.get(family, {})
    models = [make_distribution(family, mean=mean, sd=3, **shape) for mean in (10, 20, 30)]
    models += [models[-1], make_distribution("uniform", lower=0, upper=1), models[0]]
    scores = np.random.default_rng(0).normal(size=(6, 5))
    for i, model in enumerate(models):
        space = NormalSpace(lambda x, i=i: x[str(i)], {str(k): m for k, m in enumerate(models)}, 1)
        assert space.at(scores) == pytest.approx(model.from_normal(scores[i]), rel=1e-6)


def test_threads_do_not_change_monte_carlo():
    options = {"method": "monte-carlo", "samples": 300_001}
    threaded = failure_probability("R - S", pair(), **options)
    assert threaded == failure_probability(lambda x: x["R"] - x["S"], pair(), **options)
    assert threaded.estimate.samples == 300_001
