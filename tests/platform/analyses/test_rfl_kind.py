import json
import math

import pytest

from dogbone.analyses.kind import Inputs, Work
from dogbone.analyses.kinds import get_kind
from dogbone.analyses.models import Analysis
from dogbone.jobs.models import Status
from dogbone.records.services import add_tests, correct_test, exclude_tests
from dogbone_analysis.fatigue import fit_rfl
from dogbone_analysis.fatigue.inference.design import design_curve
from dogbone_analysis.fatigue.inference.ends import Stop
from dogbone_analysis.fatigue.inference.intervals import limit_interval
from tests.platform.samples import analyse, fatigue_csv, fatigue_series, finish
from tests.reference import reference_json, reference_path

ONE_MODEL = {"life": "lognormal", "limit": "lognormal"}
FIT_ONLY = {**ONE_MODEL, "intervals": "none"}


@pytest.mark.parametrize("index", range(4))
def test_analyze_gives_the_published_laminate_fits(dogbone, index):
    published = reference_json("rfl_laminate_panel.json")["fits"][index]
    parameters = json.dumps({"life": published["life"], "limit": published["limit"], "intervals": "none"})
    printed = dogbone(
        "analyze", "rfl", reference_path("data/laminate_panel.csv"), "--params", parameters, "--json"
    )
    result = json.loads(printed.out)["result"]
    assert result["loglik"] == pytest.approx(published["loglik"], abs=0.002)
    for row in result["life_quantiles"]:
        life = row["cycles"][row["probabilities"].index(0.05)] / 1000
        # The source prints whole thousands of cycles.
        assert life == pytest.approx(published["q05_kcycles"][f"{row['stress']:.0f}"], rel=0.01, abs=0.5)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["rfl", "--params", "{"], "not valid JSON"),
        (["rfl", "--params", "[]"], "JSON object"),
        (["rfl", "--params", '{"lief": "weibull"}'], "lief: no such parameter"),
        (["rfl", "--params", '{"life": "gamma"}'], "life:"),
        (["rfl", "--params", '{"loads": [NaN]}'], "finite"),
        (["rfl", "--params", '{"design_levels": "R10C90"}'], "such as R90C90"),
        (["rfl", "--params", '{"confidence": 95}'], "confidence:"),
        (["rfl"], "needs a series"),
        (["rfl", "no-such-file.csv"], "no-such-file.csv"),
        (["rlf"], "The kinds are"),
    ],
)
def test_bad_input_exits_2_with_its_cause(dogbone, arguments, cause):
    assert cause in dogbone("analyze", *arguments, status=2).err


def test_a_load_far_below_the_limit_has_no_life(dogbone, tmp_path):
    (tmp_path / "steel.csv").write_text(fatigue_csv())
    parameters = json.dumps({**ONE_MODEL, "loads": [100]})  # the command leaves intervals out by default
    printed = dogbone("analyze", "rfl", tmp_path / "steel.csv", "--params", parameters).out
    assert "no failure expected" in printed
    assert "a smaller share may still fail" in " ".join(printed.split())
    assert "outside the tested range" in printed
    assert "For confidence intervals and design curves" in printed


def test_intervals_and_design_values_reach_the_result_and_the_headlines(series):
    run = analyse(
        series, **ONE_MODEL, design_levels=["r99c90"], lives=[1e5, 1e6, 1e10], loads=[900], confidence=0.9
    )
    tests = series.tests.all()
    fit = fit_rfl(*([getattr(t, name) for t in tests] for name in ("stress", "cycles", "runout")))
    limit = limit_interval(fit, confidence=0.9)
    headlines = {each["key"]: each for each in run.headlines}
    assert run.result["fatigue_limit"]["interval"] == pytest.approx([limit.low, limit.high], rel=1e-4)
    assert headlines["fatigue_limit"]["interval"] == run.result["fatigue_limit"]["interval"]
    assert headlines["fatigue_limit_q05"]["interval_level"] == "90%"
    assert headlines["design_strength"]["label"] == "R99C90 strength"
    assert headlines["design_strength"]["value"] == pytest.approx(
        design_curve(fit, 0.99, 0.9, [1e6]).stress[0], rel=1e-4
    )
    assert {"withheld", "design_confidence"} <= {warning["code"] for warning in run.warnings}


def test_the_fit_stands_where_no_interval_can_be_traced(dogbone, tmp_path, monkeypatch):
    monkeypatch.setattr(
        "dogbone_analysis.fatigue.inference.region.reach",
        lambda likelihood, top, ends, known: [Stop(math.nan, end.root, 0, end.start) for end in ends],
    )
    (tmp_path / "steel.csv").write_text(fatigue_csv())
    parameters = json.dumps({**ONE_MODEL, "intervals": "likelihood"})
    printed = dogbone("analyze", "rfl", tmp_path / "steel.csv", "--params", parameters).out
    for part in ("extrapolated from the curve", "not traced", "The fit stands"):
        assert part in printed


def test_a_run_outlives_edits_and_can_be_recomputed(series, engineer):
    run = analyse(series, **FIT_ONLY)
    before = run.result
    correct_test(series.tests.last(), {"cycles": 5.0}, engineer, "a slip")
    run.refresh_from_db()
    kind = get_kind("rfl")
    again = kind.evaluate(Work(Inputs.from_json(run.inputs)), kind.parse(run.parameters))
    assert run.result == before == again.result
    with pytest.raises(TypeError):
        run.save()


def test_excluded_tests_and_retests_are_left_out(series, engineer):
    before = analyse(series, **FIT_ONLY).result
    add_tests(
        series,
        [{"stress": 900.0, "cycles": 7.0, "runout": False, "retest": retest} for retest in (True, False)],
    )
    exclude_tests([series.tests.last()], engineer, "grip failure")
    run = analyse(series, **FIT_ONLY)
    assert run.result == before
    assert "retests_left_out" in [warning["code"] for warning in run.warnings]
    assert analyse(series, include_retests=True, **FIT_ONLY).result["tests"] == before["tests"] + 1


def test_all_run_outs_get_a_message_and_no_curve(project, engineer, client):
    tests = [{"stress": load, "cycles": 1e7, "runout": True} for load in (100.0, 110.0, 120.0) * 3]
    run = analyse(fatigue_series(project, tests=tests))
    page = client.get(run.get_absolute_url()).text
    assert run.status == Status.UNSUPPORTED
    assert "The data cannot support this" in page
    assert "P-S-N" not in page


def test_the_form_saves_and_queues_and_the_page_shows_the_result(series, engineer, client):
    address = f"/series/{series.pk}/analyse/rfl/"
    assert "greater than 0" in client.post(address, {"loads": "600 -5"}).text
    for _ in range(2):
        client.post(address, {"life": "weibull", "loads": "600; 700"})
    run = finish(Analysis.objects.get().runs.get())
    assert (run.result["life"], run.parameters["loads"], run.requested_by) == (
        "weibull",
        [600, 700],
        engineer,
    )
    page = client.get(run.analysis.get_absolute_url()).text
    for part in (
        "Median fatigue limit",
        "Standard error",
        "Comparison of the models",
        "Probability plot",
        "Design strengths",
        "lowered to allow for the number of failures",
        "Profile likelihood of σ",
    ):
        assert part in page
    assert "Stress amplitude [MPa]" in client.get(f"/runs/{run.pk}/figures/0.svg").text
