import json

import numpy as np
import pytest
from scipy import stats

from dogbone.analyses.kind import Inputs, Work
from dogbone.analyses.kinds import get_kind
from dogbone.analyses.services import change_analysis, request_run, save_analysis
from dogbone.errors import InputError
from dogbone.projects.models import Project
from dogbone.records.models import Series
from dogbone.records.snapshot import snapshot
from tests.platform.samples import analyse, finish, make_series

STRESS = {"family": "normal", "mean": 400, "sd": 30}
M10 = {"size": "M10x1.25", "property_class": 10.9, "bearing_diameter": 14.44}


@pytest.fixture
def analyze(dogbone):
    return lambda kind, **values: json.loads(
        dogbone("analyze", kind, "--params", json.dumps(values), "--json").out
    )


@pytest.fixture
def bars(project):
    values = np.random.default_rng(0).normal(500, 40, 40).tolist()
    return make_series(
        project, "strength", [{"strength": v, "survived": False} for v in values], "Bars", unit="MPa"
    )


def codes(warnings):
    return [warning["code"] for warning in warnings]


def test_the_zirconia_page(dogbone):
    parameters = {
        "strength": {"family": "gamma", "shape": 6.3305, "rate": 0.7358},
        "safety_factor": 3,
        "cv": 0.3,
    }
    printed = dogbone("analyze", "interference", "--params", json.dumps(parameters)).out
    for part in ("Reliability: 97.616 %", "unreachable", "0.3877", "2.8272", "scale 1.3591", "rate 0.73580"):
        assert part in printed


def test_a_strength_from_a_series_records_its_tests_and_outlives_a_renaming(bars):
    parameters = {"strength": {"series": "Bars", "family": "normal"}, "stress": STRESS}
    analysis = save_analysis(bars.project, "interference", None, parameters)
    Series.objects.update(name="Rods")
    run = finish(request_run(analysis))
    values = [test.strength for test in bars.tests]
    assert run.result["failure_probability"] == pytest.approx(
        stats.norm.cdf((400 - np.mean(values)) / np.hypot(np.std(values), 30))
    )
    assert Inputs.from_json(run.inputs).all_series()[0].tests == snapshot(bars).tests


def test_a_strength_from_an_analysis_is_the_distribution_that_it_chose(bars):
    chosen = analyse(bars, "distribution", method="kernel")
    through = analyse(bars, "interference", strength={"analysis": chosen.analysis.name}, stress=STRESS)
    direct = analyse(bars, "interference", strength={"series": "Bars", "family": "kernel"}, stress=STRESS)
    assert through.result["failure_probability"] == direct.result["failure_probability"]
    with pytest.raises(InputError, match="its own result"):
        change_analysis(through.analysis, {"strength": {"analysis": through.analysis.pk}, "stress": STRESS})


def test_another_projects_series_cannot_be_named(bars):
    with pytest.raises(InputError, match="no series"):
        save_analysis(
            Project.objects.create(name="Other"),
            "interference",
            None,
            {"strength": {"series": bars.pk}, "stress": STRESS},
        )


def test_two_units_are_converted(bars):
    in_ksi = {"unit": "ksi", "mean": STRESS["mean"] / 6.894757, "sd": STRESS["sd"] / 6.894757}
    risks = [
        analyse(bars, "interference", stress=stress).result["failure_probability"]
        for stress in (STRESS, STRESS | in_ksi)
    ]
    assert risks[1] == pytest.approx(risks[0], rel=1e-4)


def test_the_published_bolt_and_its_misprinted_bearing_diameter(analyze):
    printed = analyze("bolt", **M10, mu_bearing=0.13, mu_thread=0.24)
    assert printed["result"]["yield_torque"] == pytest.approx(90.755, abs=5e-4)
    assert printed["warnings"] == []
    misprinted = analyze("bolt", **M10 | {"bearing_diameter": 45.36}, mu_bearing=0.13, mu_thread=0.24)
    assert codes(misprinted["warnings"]) == ["implausible_geometry"]


def test_correlated_friction_is_pointed_out_and_widens_the_clamp_force_when_kept(project):
    pairs = np.random.default_rng(0).multivariate_normal(
        [0.17, 0.23], 4e-4 * np.array([[1, 0.8], [0.8, 1]]), 30
    )
    series = make_series(
        project, "friction", [{"mu_bearing": b, "mu_thread": t} for b, t in pairs.tolist()], bolt="M10 8.8"
    )
    apart, kept = (
        analyse(series, "bolt", keep_correlation=keep, torque_window=[58, 62]) for keep in (False, True)
    )
    assert {"correlated", "too_few_tests", "bearing_diameter_assumed"} <= set(codes(apart.warnings))
    assert "correlated" not in codes(kept.warnings)
    assert kept.result["clamp_forces"]["sd"] > 1.2 * apart.result["clamp_forces"]["sd"]
    assert 0 < kept.result["window"]["share"] < 1


def test_models_through_a_limit_state(analyze):
    (cell,) = analyze("method-study", problems=["lognormal_ratio"], sizes=[200], repeats=30)["result"][
        "cells"
    ]
    assert cell["true"] == pytest.approx(0.0443145, rel=0.01)
    assert cell["parametric"]["mean"] == pytest.approx(0.0443145, rel=0.15)
    assert cell["uniform"]["mean"] > 1.5 * cell["true"]


def test_response_runs_are_imported_and_exported_like_tests(project, dogbone, tmp_path):
    (tmp_path / "runs.csv").write_text("thickness [mm];load;Response\n1,5;-20;-0,25\n2,5;30;1,75\n")
    where = ("--project", project, "--series", "FE")
    dogbone("import", tmp_path / "runs.csv", *where, "--type", "response")
    dogbone("export", *where, "--out", tmp_path / "out.csv")
    assert "0 added" in dogbone("import", tmp_path / "out.csv", *where, "--type", "response").out
    first = snapshot(Series.objects.get()).tests[0]
    assert (first["response"], first["inputs"]) == (-0.25, {"thickness": 1.5, "load": -20})


def evaluate(name, series=None, **parameters):
    kind = get_kind(name)
    return kind.evaluate(Work(Inputs(series and snapshot(series))), kind.parse(parameters))


def against_the_stress(strength, series=None):
    return evaluate("interference", series, strength=strength, stress=STRESS, safety_factors=[2], cvs=[0.1])


def test_other_spellings_of_a_variable():
    plain = against_the_stress({"family": "lognormal", "mean": 500, "sd": 50})
    assert against_the_stress({"family": "Log-normal", "mean": 500, "cv": 0.1}) == plain
    rules = get_kind("distribution").parse({"criterion": "AICc", "families": "Smallest extreme value"})
    assert (rules.criterion, rules.families) == ("aicc", ["gumbel_min"])


@pytest.mark.parametrize(
    ("strength", "cause"),
    [
        ({"family": "kernel", "values": [480, 510, 530], "bandwidth": 3}, "one place"),
        ({"family": "normal", "values": [480, 510, 530], "mean": 900}, "one place"),
        ({"family": "normal", "values": [480, 510, 530], "n": 30}, "one place"),
        ({"family": "normal", "mean": 500, "sd": 30, "method": "kernel"}, "does not apply"),
        ({"family": "normal", "mean": 500, "sd": 30, "cv": 0.1}, "in place of sd"),
    ],
)
def test_no_part_of_a_variable_is_ignored(strength, cause):
    with pytest.raises(InputError, match=cause):
        against_the_stress(strength)


def test_a_family_alone_is_fitted_to_the_own_series(bars):
    fitted = against_the_stress({"family": "normal"}, bars).result["variables"][0]
    assert fitted["mean"] == pytest.approx(np.mean([test.strength for test in bars.tests]))


def test_few_tests_behind_a_typed_variable_widen_the_bound():
    few, many = (
        against_the_stress({"family": "normal", "mean": 440, "sd": 40, "n": n}).result for n in (4, 400)
    )
    assert few["failure_probability_bound"] > many["failure_probability_bound"] > many["failure_probability"]


def test_another_diameter_does_not_keep_the_pitch():
    found = evaluate("bolt", **M10, diameter=12, mu_bearing=0.13, mu_thread=0.24, samples=1000)
    assert found.result["bolt"]["pitch"] == 1.75


def test_a_study_uses_the_families_that_it_is_given_and_refuses_half_a_limit_state():
    small = {"populations": ["normal"], "sizes": [10], "repeats": 10}
    assert evaluate("method-study", **small, families=["normal"]).result["cells"][0]["true_family"] == 1
    variable = {"name": "R", "family": "normal", "mean": 5, "sd": 1}
    with pytest.raises(InputError, match="both its variables"):
        evaluate("method-study", **small, variables=[variable])
    with pytest.raises(InputError, match="Two variables are named R"):
        evaluate("method-study", **small, variables=[variable] * 2, g="R - 3")


def test_a_posterior_warns_of_its_own_family_and_not_of_the_one_that_it_replaced():
    values = np.r_[np.linspace(300, 310, 20), np.linspace(400, 410, 20)].tolist()
    found = evaluate("bayesian", variables=[{"name": "R", "values": values}], g="R - 250", draws=256)
    assert set(codes(found.warnings)) == {"all_rejected", "family_replaced", "poor_family", "no_family_fits"}
