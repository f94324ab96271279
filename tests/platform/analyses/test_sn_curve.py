"""Design curves for small and awkward series. The cases are simulated, and their truths known."""

import json
from pathlib import Path

import numpy as np
import pytest

from dogbone.analyses.services import request_run, save_analysis
from dogbone.records.services import add_tests
from tests.platform.samples import analyse, fatigue_series, fatigue_tests, finish, make_series
from tests.reference import reference_path

CASES = Path(__file__).parents[2] / "cases"


@pytest.fixture
def run(dogbone):
    def call(kind, name, status=0, **parameters):
        path = reference_path(f"{name}.csv") if "/" in name else CASES / f"{name}.csv"
        flags = ("--params", json.dumps(parameters))
        if status:
            return dogbone("analyze", kind, path, *flags, status=status).err
        assert dogbone("analyze", kind, path, *flags).out  # the page can be made
        found = json.loads(dogbone("analyze", kind, path, "--json", *flags).out)
        return found["result"] | {"codes": {warning["code"] for warning in found["warnings"]}}

    return call


def at(result, life):
    return [curve["stress"][curve["cycles"].index(life)] for curve in result["design_curves"]]


def test_exact_bounds_of_a_straight_line(run):
    two = run("sn-curve", "two_load_levels", model="basquin", lives=[1e5], loads=[340])
    assert (at(two, 1e5)[0], two["lives_at_loads"][0]["cycles"][0]) == pytest.approx(
        (334.25, 87327), rel=2e-5
    )
    gfrp = run(
        "sn-curve", "data/gfrp_four_ratios", model="basquin", lives=[1e6], filters={"stress_ratio": 0.1}
    )
    assert at(gfrp, 1e6) == pytest.approx([114.36, 102.78], abs=0.005)


def test_a_given_slope(run):
    weld = run("sn-curve", "weld_ten_tests", slope=3, design_levels="R95C75")
    [_curve] = weld["design_curves"]
    assert (at(weld, 2e6)[0], weld["finite_life_slope"]) == pytest.approx((76.007, 3), abs=5e-4)
    assert "slope_contradicted" not in weld["codes"]
    assert "slope_contradicted" in run("sn-curve", "weld_ten_tests", slope=8)["codes"]
    assert "straight line" in run("sn-curve", "weld_ten_tests", 2, slope=3, model="rfl")


def test_one_load_level_is_enough_with_a_slope(project):
    lives = np.array([412e3, 655e3, 530e3, 380e3, 790e3])
    series = make_series(project, "fatigue", [], "Weld")
    add_tests(series, [{"stress": 150, "cycles": life, "runout": False} for life in lives])
    bound = np.exp(np.log(lives).mean() - 2.7423 * np.log(lives).std(ddof=1))  # the tabulated factor
    assert at(analyse(series, "sn-curve", slope=3).result, 2e6)[0] == pytest.approx(
        150 * (bound / 2e6) ** (1 / 3), rel=1e-4
    )


@pytest.mark.parametrize("kind", ["sn-curve", "rfl"])
def test_no_false_limit(run, kind):
    steel = run(kind, "steel_with_knee")["fatigue_limit"]
    assert steel["median"] == pytest.approx(240, rel=0.07)
    assert not (run(kind, "weld_no_runouts")["fatigue_limit"] or {}).get("established")
    assert run(kind, "data/laminate_panel")["fatigue_limit"]["established"]


@pytest.mark.parametrize(("kind", "more"), [("sn-curve", {}), ("rfl", {"intervals": "likelihood"})])
def test_nothing_goes_on_flat_unasked(run, kind, more):
    def far(**beyond):
        return run(kind, "still_sloping", lives=[1e7, 1e9], **more, **beyond)

    assert at(far(), 1e9) == [None, None]
    falling, flat = far(beyond_tests="falling"), far(beyond_tests="flat")
    assert at(falling, 1e9)[0] <= min(194.3, at(falling, 1e7)[0] * 100 ** (-1 / 22) + 1e-9)
    assert at(flat, 1e9) == at(flat, 1e7)
    assert "extrapolation" in falling["codes"] & flat["codes"]


def test_the_headline_slope_is_the_chosen_model_s(run):
    result = run("sn-curve", "data/woehler_40_tests")
    assert (result["finite_life_slope"], result["knee"]["stress"]) == pytest.approx((6.94, 335), rel=0.005)
    assert "model_rejected" in run("sn-curve", "data/woehler_40_tests", model="basquin")["codes"]


@pytest.mark.parametrize(
    ("name", "coffin_manson", "nishijima"),
    [
        ("laminate_panel", -85.991, -86.024),
        ("nickel_superalloy", -71.145, -65.956),
        ("inconel", -85.693, -75.993),
    ],
)
def test_models_that_specify_strength(run, name, coffin_manson, nishijima):
    found = {model["label"]: model["loglik"] for model in run("sn-curve", f"data/{name}")["models"]}
    assert (found["Coffin–Manson"], found["Nishijima"]) == pytest.approx((coffin_manson, nishijima), abs=2e-3)


@pytest.mark.parametrize(
    "model", ["basquin", "stromeyer", "bilinear", "two-slope", "nishijima", "coffin-manson", "rfl"]
)
@pytest.mark.parametrize("scatter", ["lognormal", "weibull"])
def test_every_model_has_a_design_curve_below_its_estimate(run, model, scatter):
    result = run("sn-curve", "still_sloping", model=model, scatter=scatter)
    assert result["model"] == model
    for curve in result["design_curves"]:
        assert all(0.7 * e < s < e for s, e in zip(curve["stress"], curve["estimate"], strict=True))
    assert result["tn"] > 1 < result["ts"]


def test_a_vague_series_gets_the_bounds_that_it_supports(run):
    assert run("sn-curve", "wide_scatter")["design_curves"][0]["stress"][0] > 0


def test_steps_of_a_constant_ratio(run):
    result = run("staircase", "log_staircase")
    assert (result["mean"], result["ratio"]) == pytest.approx((268.85, 1.08), rel=2e-4)
    assert "uneven_steps" not in result["codes"]
    assert result["next_load"] / result["sequence"]["loads"][-1] == pytest.approx(
        1.08 if result["sequence"]["runouts"][-1] else 1 / 1.08, rel=2e-3
    )


def two_levels(project, name, factor):
    series = make_series(project, "fatigue", [], name)
    lives = [(load, factor * 2e12 / load**3 * each) for load in (200, 120) for each in (0.7, 0.95, 1.1, 1.4)]
    add_tests(series, [{"stress": load, "cycles": life, "runout": False} for load, life in lives])
    return series


def test_the_other_kinds_take_a_series_with_no_limit(project):
    one, other = two_levels(project, "As welded", 1), two_levels(project, "Peened", 3)
    compared = finish(request_run(save_analysis(project, "compare", one, {"series": [other.pk]}))).result
    strengths = [row["fit"]["strength"]["estimate"] for row in compared["series"]]
    assert compared["same_curve"]["p_value"] < 1e-3
    assert strengths[1] / strengths[0] == pytest.approx(3 ** (1 / 3), rel=1e-6)
    assert analyse(one, "test-plan", repeats=0).result["next"]["levels"]
    stress = {"family": "normal", "mean": 100, "sd": 1e-3}
    found = analyse(one, "interference", strength={"series": one.pk, "cycles": 2e6}, stress=stress).result
    assert found["failure_probability"] == pytest.approx(0.5, abs=0.05)


def test_a_variable_is_not_extended_unasked(project):
    series = fatigue_series(project)
    stress = {"family": "normal", "mean": 450, "sd": 10}

    def risk(**beyond):
        return analyse(
            series, "interference", strength={"series": series.pk, "cycles": 1e9, **beyond}, stress=stress
        )

    assert "keep falling" in risk().error
    assert (
        risk(beyond_tests="falling").result["failure_probability"]
        > 3 * risk(beyond_tests="flat").result["failure_probability"]
    )


def test_a_design_life_between_two_tabulated_lives_is_the_curves_own(series):
    coarse = analyse(series, "sn-curve", loads=[620]).result["lives_at_loads"][0]["cycles"][0]
    assert at(analyse(series, "sn-curve", lives=[coarse]).result, coarse)[0] == pytest.approx(620, rel=0.003)


def test_groups_show_their_design_curves_and_the_life_of_each_value(project):
    tests = [t | {"attributes": {"R": "-1"}} for t in fatigue_tests()]
    tests += [t | {"attributes": {"R": "0.1"}} for t in fatigue_tests(1) if t["cycles"] < 9e5]
    table, overlay, *rest = analyse(fatigue_series(project, tests=tests), "sn-curve", by=["R"]).blocks()
    assert [row[2] for row in table.rows] == ["at 10,000,000 cycles", "at 500,000 cycles"]
    assert overlay.note == "Lines: R90C90."
    assert "R90C90 strength" not in [getattr(block, "title", "") for block in rest]
