"""Design values and comparisons of strengths, against published and closed-form values."""

import json
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from dogbone_analysis.distributions import allowables, compare_samples, weibull_modulus
from tests.reference import reference_path

CASES = Path(__file__).parents[2] / "cases"


@pytest.fixture
def run(dogbone):
    def call(path, kind="distribution", **parameters):
        words = ("analyze", kind, CASES / path, "--params", json.dumps(parameters))
        found = json.loads(dogbone(*words, "--json").out)
        return found["result"] | {
            "page": " ".join(dogbone(*words).out.split()),
            "codes": {w["code"] for w in found["warnings"]},
        }

    return call


def test_any_level_and_either_side(run):
    result = run("eight_strengths.csv", design_levels="R95C95", families="normal", side="both")
    [found], values = result["design_values"], np.loadtxt(CASES / "eight_strengths.csv", skiprows=1)
    assert (found["value"], found["upper"]) == pytest.approx((476.05, 2 * values.mean() - 476.05), abs=0.005)
    assert "R95C95 design value: 476.0" in result["page"] or "R95C95 design value: 476.1" in result["page"]
    assert run("total_friction_only.csv")["design_values"][0]["upper"] > 0.14


def test_batches_that_differ(run):
    result = run("five_batches.csv")
    assert (result["basis"]["b"], result["basis"]["method"]) == (pytest.approx(640.04, abs=0.005), "anova")
    assert "few_batches" not in result["codes"]


@pytest.mark.parametrize(
    ("condition", "b", "a", "method"), [("ETW", 37.9, 13.0, "hanson_koopmans"), ("ETW2", 63.2, 34.6, "anova")]
)
def test_the_handbook_s_example(run, condition, b, a, method):
    result = run(reference_path("data/composite_five_conditions.csv"), filters={"condition": condition})
    assert [result["basis"][key] for key in ("b", "a", "method")] == [
        pytest.approx(b, abs=0.05),
        pytest.approx(a, abs=0.05),
        method,
    ]
    assert ("few_batches" in result["codes"]) == (method == "anova")


def test_tests_that_all_survived(run, tmp_path):
    result = run("no_failures.csv")
    assert (
        result["basis"]["b"],
        result["basis"]["a"],
        result["design_values"][1]["tests_without_failure"],
    ) == (2e6, None, 299)
    (tmp_path / "proof.csv").write_text("strength,survived\n" + "12.5,yes\n" * 10)
    few = run(tmp_path / "proof.csv", design_levels="R70C95")
    assert (few["basis"]["b"], few["design_values"][0]["value"], few["reliability_shown"]) == (
        None,
        12.5,
        pytest.approx(0.05**0.1),
    )


def test_the_weibull_modulus(run):
    found = run("weibull_thirty.csv")["weibull_modulus"]
    assert [found["estimate"], found["unbiased"], *found["interval"]] == pytest.approx(
        [22.03, 21.0, 22.03 / 1.334, 22.03 / 0.821], rel=0.006
    )


@pytest.mark.parametrize("survivors", [0, 5])
def test_the_modulus_is_unbiased_and_its_intervals_hold(survivors):
    samples = np.sort(np.random.default_rng(3).weibull(8, (300, 15)))
    censored = np.arange(15) >= 15 - survivors
    fits = [weibull_modulus(np.minimum(x, x[14 - survivors]), censored) for x in samples]
    assert np.mean([fit.unbiased for fit in fits]) == pytest.approx(8, rel=0.05)
    assert np.mean([fit.interval[0] < 8 < fit.interval[1] for fit in fits]) == pytest.approx(0.9, abs=0.05)
    assert np.mean(
        [f.characteristic_interval[0] < 1 < f.characteristic_interval[1] for f in fits]
    ) == pytest.approx(0.9, abs=0.05)


def test_a_weibull_upper_bound_holds():
    samples = np.random.default_rng(4).weibull(5, (300, 8))
    bounds = [allowables(x, families=["weibull"]).value(0.9, 0.9, upper=True).value for x in samples]
    assert np.mean(np.array(bounds) > np.log(10) ** 0.2) == pytest.approx(0.9, abs=0.05)


def test_two_samples_agree_with_scipy():
    one, other = np.random.default_rng(5).normal([500, 480], [10, 25], (14, 2)).T
    found, welch = compare_samples(one, other[:9]), stats.ttest_ind(other[:9], one, equal_var=False)
    assert (found.mean_p, *found.difference_interval) == pytest.approx(
        (welch.pvalue, *welch.confidence_interval())
    )
    assert found.scatter_p == pytest.approx(
        max(stats.levene(one, other[:9]).pvalue, 2 * stats.f.sf(found.sd_ratio**2, 8, 13))
    )


def test_series_groups_and_a_new_batch(run, tmp_path):
    generator = np.random.default_rng(6)
    rows = [
        f"{name},{value:.1f}"
        for name, mean in (("A", 500), ("B", 500), ("C", 470))
        for value in generator.normal(mean, 10, 12)
    ]
    (tmp_path / "s.csv").write_text("\n".join(["Coating,Strength (MPa)", *rows]))
    groups = run(tmp_path / "s.csv", "compare", group_by="Coating")
    assert [row["difference"]["mean_p"] < 0.01 for row in groups["samples"][1:]] == [False, True]
    assert "C is lower than A, by" in groups["page"]
    assert run("five_batches.csv", "compare", new_batch="E")["samples"][1]["difference"]["consistent"]
    series = run("eight_strengths.csv", "compare", series=[str(CASES / "strength_ksi.csv")])
    assert series["samples"][1]["mean"] == pytest.approx(
        6.894757 * np.loadtxt(CASES / "strength_ksi.csv", skiprows=1).mean()
    )
