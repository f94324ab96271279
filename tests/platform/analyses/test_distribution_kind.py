import json

import numpy as np
import pytest
from scipy import stats

from tests.reference import reference_path

NORMAL = np.random.default_rng(1).permutation(stats.norm(500, 40).ppf((np.arange(30) + 0.5) / 30))
QUICK = {"repeats": 99, "families": ["normal", "lognormal", "weibull"]}


@pytest.fixture
def analyze(dogbone, tmp_path):
    """Runs the command on columns, and returns the result, the warnings by code, and the page."""

    def run(columns, **parameters):
        path = tmp_path / "tests.csv"
        rows = [columns, *zip(*columns.values(), strict=True)]
        path.write_text("\n".join(",".join(map(str, row)) for row in rows), encoding="utf-8")
        command = ("analyze", "distribution", path, "--params", json.dumps(QUICK | parameters))
        answer = json.loads(dogbone(*command, "--json").out)
        warnings = {warning["code"]: warning["message"] for warning in answer["warnings"]}
        return answer["result"], warnings, " ".join(dogbone(*command).out.split())

    return run


def test_a_normal_sample_has_the_closed_form_answers(analyze):
    result, _, page = analyze({"strength": NORMAL}, method="parametric")
    model = stats.norm(NORMAL.mean(), NORMAL.std())
    assert result["selected"] == "normal"
    assert result["effective_range"] == pytest.approx(model.ppf([0.025, 0.975]))
    assert result["candidates"][0]["loglik"] == pytest.approx(model.logpdf(NORMAL).sum())
    assert result["basis"]["methods"]["normal"]["b"] == pytest.approx(
        500 - 1.7773 * NORMAL.std(ddof=1), abs=0.01
    )
    assert "lognormal" in result["rivals"]
    assert "Bootstrap A-D p" in page


def test_the_ceramic_batches_differ(dogbone):
    command = (
        "analyze",
        "distribution",
        reference_path("data/ceramic_strength.csv"),
        "--params",
        json.dumps(QUICK),
    )
    answer = json.loads(dogbone(*command, "--json").out)
    checks = {check["column"]: check for check in answer["result"]["pooling"]}
    assert sorted(checks) == ["batch", "lab"]
    assert checks["batch"]["poolable"] is False
    assert any(
        "differ by batch" in w["message"] and "not be pooled" in w["message"] for w in answer["warnings"]
    )
    assert "Each batch alone" in dogbone(*command).out


@pytest.mark.parametrize("column", ["Lot No.", "batch_id", "Chargennummer", "Prüflabor", "로트 번호"])
def test_lot_columns_are_recognised(analyze, column):
    result, warnings, _ = analyze({"strength": np.sort(NORMAL), column: ["A"] * 15 + ["B"] * 15})
    assert "groups_differ" in warnings
    assert not result["basis"]["holds"]


def test_any_other_column_is_compared_only_on_request(analyze):
    columns = {"strength": NORMAL, "slot": ["A", "B"] * 15}
    assert analyze(columns)[0]["pooling"] == []
    assert [check["column"] for check in analyze(columns, group_by="Slot")[0]["pooling"]] == ["slot"]


def test_an_outlier_is_named_and_kept(analyze):
    values = [*NORMAL, 900]
    result, warnings, _ = analyze({"specimen": [f"S{i}" for i in range(31)], "strength": values})
    assert "S30" in warnings["outliers"]
    normal = next(each for each in result["candidates"] if each["family"] == "normal")
    assert normal["loglik"] == pytest.approx(stats.norm(np.mean(values), np.std(values)).logpdf(values).sum())


def test_censored_values_say_which_checks_do_not_apply(analyze):
    result, _, page = analyze({"strength": np.minimum(NORMAL, 530), "survived": (NORMAL > 530).astype(int)})
    assert result["censored"] == 7
    assert result["basis"]["methods"]["normal"]["b"] is None
    assert "tests of fit do not apply" in page
    assert "outlier test does not apply" in page


@pytest.mark.parametrize("method", ["auto", "parametric", "kernel", "likelihood"])
@pytest.mark.parametrize("values", [[510, 480, 530], [500] * 8 + [510] * 3 + [490]])
def test_tiny_and_tied_samples_have_a_page(analyze, method, values):
    result, _, page = analyze({"strength": values}, method=method)
    assert result["effective_range"][0] < np.median(values) < result["effective_range"][1]
    assert "Basis values" in page


def test_a_huge_sample_skips_the_bootstraps_and_thins_its_plot(analyze):
    result, warnings, _ = analyze({"strength": np.random.default_rng(2).normal(500, 40, 21_000).round(3)})
    assert "bootstrap_skipped" in warnings
    assert len(result["plot"]["values"]) <= 400


def test_lives_get_no_negative_basis_value(analyze):
    lives = (1e4 * stats.gamma(9).ppf((np.arange(9) + 0.5) / 9)).round()
    result, warnings, _ = analyze({"stress": [400] * 9, "cycles": lives, "status": ["failure"] * 9})
    assert result["basis"]["methods"]["normal"]["a"] == 0
    assert result["basis"]["suitable"] == "weibull"
    assert "basis_negative" not in warnings


@pytest.mark.parametrize(
    ("name", "cause"), [("e739_example.csv", "No load broke two"), ("gear_staircase.csv", "value for Cycles")]
)
def test_a_fatigue_series_with_no_lives_to_compare_says_why(dogbone, name, cause):
    assert cause in dogbone("analyze", "distribution", reference_path(f"data/{name}"), status=2).err
