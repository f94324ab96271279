"""Failure probabilities with their bounds, units and correlations. The cases are simulated."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
from scipy import integrate, stats

from dogbone.analyses.inputs.variables import Variable, in_unit, resolve
from dogbone.analyses.kind import Inputs, Work
from dogbone.analyses.requirements import Requirement, stored_headlines
from dogbone_analysis.distributions import FAMILIES, fit_families
from tests.platform.samples import analyse

CASES = Path(__file__).parents[2] / "cases"
M10 = {"size": "M10x1.25", "property_class": "10.9", "bearing_diameter": 14.44}


def normal(name, mean, sd, unit="", **more):
    return {"name": name, "family": "normal", "mean": mean, "sd": sd, "unit": unit, **more}


def from_case(name, case, **more):
    return {"name": name, "series": str(CASES / f"{case}.csv"), **more}


@pytest.fixture
def run(dogbone):
    def call(kind, case=None, status=0, page=False, **parameters):
        words = (
            "analyze",
            kind,
            *([CASES / f"{case}.csv"] if case else []),
            "--params",
            json.dumps(parameters),
        )
        if status or page:
            done = dogbone(*words, status=status)
            return " ".join((done.err if status else done.out).split())
        found = json.loads(dogbone(*words, "--json").out)
        return found["result"] | {"codes": {warning["code"] for warning in found["warnings"]}}

    return call


def estimate(result):
    return result.get("failure_probability", result.get("predictive_failure_probability"))


@pytest.mark.parametrize("kind", ["interference", "limit-state", "bayesian"])
def test_the_bound_covers_a_family_that_the_fit_missed(run, kind):
    strength, stress = from_case("R", "weibull_thirty"), normal("S", 258, 12.9)
    given = (
        {"strength": strength, "stress": stress}
        if kind == "interference"
        else {"variables": [strength, stress], "g": "R - S"}
    )
    result = run(kind, **given)
    assert estimate(result) < 5.4e-4 < result["failure_probability_bound"] < 0.02
    assert "these 30 tests show only that it is below" in run(kind, page=True, **given)


def test_a_requirement_is_judged_on_the_bound(dogbone, project):
    where = ("--project", project.name, "--series", "W")
    dogbone("import", CASES / "weibull_thirty.csv", *where, "--type", "strength")
    given = json.dumps({"stress": normal("S", 258, 12.9)})
    for rule, state in (
        ("failure_probability <= 1e-6", "not_shown"),
        ("reliability_index >= 4.75", "not_shown"),
        ("failure_probability <= 0.05", "met"),
    ):
        assert requirement_state(project, given, rule) == state


def requirement_state(project, given, rule):
    run = analyse(project.series.get(), "interference", **json.loads(given))
    return Requirement.parse(rule).state(stored_headlines(run.headlines))


def test_a_named_family_s_bound_is_the_exact_one_of_normal_theory(run):
    values = np.loadtxt(CASES / "weibull_thirty.csv", skiprows=1)
    stress = {"family": "normal", "mean": 330, "sd": 0}
    result = run("interference", "weibull_thirty", strength={"family": "normal"}, stress=stress)
    t, index = (
        (values.mean() - 330) / values.std(ddof=1) * 30**0.5,
        -stats.norm.ppf(result["failure_probability_bound"]),
    )
    assert stats.nct.cdf(t, 29, index * 30**0.5) == pytest.approx(0.95, abs=0.012)
    design = result["design"]
    assert all(
        b > e
        for b, e in zip(design["least_safety_factor_bounds"], design["least_safety_factors"], strict=True)
    )


def test_typed_variables_have_only_the_method_s_error(run):
    result = run("limit-state", variables=[normal("R", 500, 30), normal("S", 430, 20)], g="R - S")
    assert (result["doubt"], result["failure_probability_bound"]) == (
        None,
        result["failure_probability_interval"][1],
    )


def test_batches_that_differ_count_as_batches(run):
    result = run("interference", "five_batches", stress=normal("S", 600, 10))
    assert (result["doubt"]["batches"], "batches_differ" in result["codes"]) == (5, True)
    values = np.loadtxt(CASES / "five_batches.csv", skiprows=1, delimiter=",", usecols=1).tolist()
    pooled = run("interference", strength={"values": values}, stress=normal("S", 600, 10))
    assert result["failure_probability_bound"] > 3 * pooled["failure_probability_bound"]


def test_a_kernel_supplies_no_far_tail(run):
    result = run("interference", "eight_strengths", stress=normal("S", 420, 10))
    assert (result["variables"][0]["family"] != "kernel", "kernel_replaced" in result["codes"]) == (
        True,
        True,
    )


def test_a_fatigue_strength_brings_its_own_doubt(run):
    strength = from_case("R", "steel_with_knee", cycles=1e6)
    curve = run("sn-curve", "steel_with_knee", lives=[1e6], design_levels="R99C95")["design_strength"][
        "stress"
    ]
    result = run("interference", strength=strength, stress=normal("S", curve, 0))
    assert result["failure_probability"] < 1e-3
    assert result["failure_probability_bound"] == pytest.approx(0.01, rel=0.6)


@pytest.mark.parametrize("kind", ["interference", "limit-state", "bayesian"])
def test_gigapascals_meet_megapascals(run, kind):
    strength, stress = normal("R", 500, 30, "MPa"), normal("S", 0.43, 0.02, "GPa")
    given = (
        {"strength": strength, "stress": stress}
        if kind == "interference"
        else {"variables": [strength, stress], "g": "R - S"}
    )
    assert estimate(run(kind, **given)) == pytest.approx(0.02610, rel=0.05)


def test_a_series_in_another_unit(run):
    variables = [from_case("R", "strength_ksi", family="normal"), normal("S", 70, 3, "ksi")]
    assert run("limit-state", variables=variables, g="R - S", method="form")[
        "failure_probability"
    ] == pytest.approx(0.300, abs=0.001)
    variables[0]["unit"] = "ksi"
    assert run("limit-state", variables=variables, g="R - S", method="form")[
        "failure_probability"
    ] == pytest.approx(0.300, abs=0.001)


@pytest.mark.parametrize(
    ("g", "load"),
    [
        ("R - F/A", normal("F", 43, 2, "kN")),
        ("R - 1000*F/A", normal("F", 43, 2, "kN")),
        ("R - 4*F/(pi*d^2)", normal("F", 43, 2, "kN")),
        ("R - 4000*F/(pi*D^2)", normal("F", 43, 2, "kN")),
        ("R*A - F", normal("F", 43e3 / 4.448222, 2e3 / 4.448222, "lbf")),
        ("R - F/100", normal("F", 43e3, 2e3, "N")),
        ("1 - F/R", normal("F", 0.43, 0.02, "GPa")),
        ("log(R) - log(F)", normal("F", 0.43, 0.02, "GPa")),
        ("min(R, 9000) - 6.894757*F", normal("F", 430 / 6.894757, 20 / 6.894757, "ksi")),
        ("R - E*F", normal("F", 0.215, 0.01, "%")),
        ("R - F*sin(a)*2", normal("F", 430, 20, "N/mm2")),
        ("R - F*sin(a*pi/180)*2", normal("F", 430, 20)),
        ("R*sqrt(A/100) - F/10", normal("F", 4300, 200)),
        ("R*sqrt(L) - F", normal("F", 43, 2, "MPa√m")),
    ],
)
def test_units_go_through_a_formula(run, g, load):
    others = [
        normal("A", 100, 0, "mm²"),
        normal("d", math.sqrt(4 / math.pi), 0, "cm"),
        normal("E", 200, 0, "GPa"),
    ]
    others += [
        normal("a", 30, 0, "deg"),
        normal("L", 10, 0, "mm"),
        normal("D", math.sqrt(400 / math.pi), 0, "mm"),
    ]
    found = run("limit-state", variables=[normal("R", 500, 30, "MPa"), load, *others], g=g, method="form")
    assert found["failure_probability"] == pytest.approx(0.02610, rel=2e-3)


def test_what_cannot_be_meant_is_refused(run):
    variables = [normal("R", 500, 30, "MPa"), normal("F", 43, 2, "kN")]
    assert "R in MPa with F in kN" in run("limit-state", status=2, variables=variables, g="R - F")
    assert "cannot be converted" in run("interference", status=2, strength=variables[0], stress=variables[1])
    assert "write 0.08" in run(
        "interference", status=2, strength={"family": "normal", "mean": 500, "cv": 8}, stress=variables[0]
    )
    assert "write 0.05" in run("bolt", status=2, **M10, mu_total=0.12, torque_cv=5)
    impossible = [["a", "b", 0.9], ["b", "c", 0.9], ["a", "c", -0.9]]
    three = [normal(name, 1, 1) for name in "abc"]
    assert "impossible together" in run(
        "limit-state", status=2, variables=three, g="a + b + c", correlations=impossible
    )
    assert "3800 is taken in MPa·kN" in run("limit-state", page=True, variables=variables, g="R*F - 3800")


@pytest.mark.parametrize("family", FAMILIES)
def test_every_family_converts(family):
    fitted = fit_families(np.random.default_rng(1).gamma(30, 1, 50), families=[family])[family].distribution
    typed = Variable.model_validate({"family": family, "unit": "GPa", **fitted.parameters})
    converted = resolve(Work(Inputs()), in_unit(typed, "MPa", "S")).distribution
    assert converted.ppf([0.1, 0.9]) == pytest.approx(1000 * fitted.ppf([0.1, 0.9]))


@pytest.mark.parametrize("method", ["auto", "form", "monte-carlo", "importance", "subset"])
def test_every_method_honours_a_correlation(run, method):
    variables = [normal("R", 500, 30), normal("S", 430, 20)]
    found = run("limit-state", variables=variables, g="R - S", correlations=[["R", "S", 0.5]], method=method)
    assert found["failure_probability"] == pytest.approx(stats.norm.sf(70 / 700**0.5), rel=0.15)


def test_correlation_in_the_other_kinds(run):
    exact, strength, stress = stats.norm.sf(70 / 700**0.5), normal("R", 500, 30), normal("S", 430, 20)
    assert estimate(
        run("interference", strength=strength, stress=stress, correlations=[["strength", "stress", 0.5]])
    ) == pytest.approx(exact, rel=1e-6)
    assert estimate(
        run("bayesian", variables=[strength, stress], g="R - S", correlations=[["R", "S", 0.5]])
    ) == pytest.approx(exact, rel=0.03)


def test_columns_of_the_same_specimens_stay_together(run):
    variables = [
        from_case("R", "correlated", family="normal"),
        from_case("t", "correlated", family="normal", column="Thickness (mm)"),
    ]
    assert run("limit-state", variables=variables, g="R*t - 3800")["failure_probability"] == pytest.approx(
        1.8e-3, rel=0.15
    )
    apart = run("limit-state", variables=variables, g="R*t - 3800", correlations=[["R", "t", 0]])
    assert apart["failure_probability"] == pytest.approx(5.9e-5, rel=0.15)


def test_every_failure_mode_counts(run):
    result = run("bayesian", **json.loads((CASES / "twelve_modes.json").read_text()))
    assert estimate(result) == pytest.approx(5.492e-5, rel=0.02)


def test_a_total_coefficient_is_one_draw(run):
    given = {"size": "M10", "property_class": "10.9", "bearing_diameter": 13.5, "tightening_torque": 60}
    result = run("bolt", "total_friction_only", **given, mu_total={"family": "normal"})
    assert result["yield_risk"] == pytest.approx(5.53e-5, rel=0.005)
    assert result["failure_probability_bound"] > 5 * result["yield_risk"]
    assert len(run("bolt", "total_friction_only", **given)["coefficients"]) == 1


def test_the_scatter_of_the_tool_and_of_the_steel(run):
    friction = normal("", 0.14, 0.012)
    joint = {**M10, "mu_bearing": friction, "mu_thread": friction, "tightening_torque": 70}
    assert run("bolt", **joint)["yield_risk"] == pytest.approx(7.81e-7, rel=0.005)
    assert "taken as exact" in run("bolt", page=True, **joint)
    assert run("bolt", **joint, torque_cv=0.05)["yield_risk"] == pytest.approx(9.59e-5, rel=0.005)
    fixed = {
        **M10,
        "mu_total": 0.14,
        "tightening_torque": 70,
        "yield_strength": normal("", 0.94, 0.06, "GPa"),
    }
    found = run("bolt", **fixed, torque_cv=0.05)
    exact = integrate.quad(
        lambda z: (
            stats.norm.pdf(z) * stats.norm.cdf(940 * 70 * (1 + 0.05 * z) / found["yield_torque"], 940, 60)
        ),
        -8,
        8,
    )
    assert found["yield_risk"] == pytest.approx(exact[0], rel=0.005)


def test_the_assembly_preload_and_the_range_of_torque(run):
    assembly = run("bolt", **M10 | {"bearing_diameter": 12.8}, mu_total=0.12)["assembly"]
    assert (assembly["preload"], assembly["torque"]) == pytest.approx((46400, 75), rel=0.006)
    joint = {**M10, "mu_total": normal("", 0.14, 0.012), "torque_cv": 0.05}
    span = run("bolt", **joint, least_clamp_force=22, allowed_risk=0.01)["torque_range"]
    assert run("bolt", **joint, tightening_torque=span["high"])["yield_risk"] == pytest.approx(0.01, rel=0.01)
    mu, tool = np.random.default_rng(0).normal([0.14, 1], [0.012, 0.05], (400_000, 2)).T
    force = 2 * span["low"] * tool / (1.25 / math.pi + mu * (9.188 / math.cos(math.pi / 6) + 14.44))
    assert (force < 22).mean() == pytest.approx(0.01, rel=0.06)
    assert "No torque gives 45 kN" in run("bolt", page=True, **joint, least_clamp_force=45)


@pytest.mark.parametrize(
    ("window", "words"),
    [
        ([0.09, 0.22], "is inside"),
        ([0.09, 0.14], "is not shown to be inside"),
        ([0.09, 0.12], "is not inside"),
    ],
)
def test_the_friction_window_in_words(run, window, words):
    page = run(
        "bolt",
        "total_friction_only",
        page=True,
        size="M10 10.9",
        bearing_diameter=13.5,
        friction_window=window,
    )
    assert f"Total friction {words} {window[0]} to {window[1]}" in page
