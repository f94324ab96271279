import json

import numpy as np
import pytest

from dogbone.analyses.inputs.samples import SampleParameters, sample_of
from dogbone.analyses.kind import Inputs, Work
from dogbone.analyses.kinds import get_kind
from dogbone.analyses.models import Analysis, RunPart
from dogbone.analyses.services import cancel_run, request_run, save_analysis
from dogbone.analyses.tasks import compute_part, compute_run
from dogbone.errors import InputError
from dogbone.jobs.models import Status
from dogbone.jobs.sweep import sweep
from dogbone.records.services import add_tests
from dogbone.records.snapshot import snapshot
from tests.platform.samples import analyse, finish, make_series

SMALL_STUDY = {"populations": ["normal", "rayleigh"], "sizes": [5, 20], "repeats": 20}


@pytest.fixture
def bars(project):
    values = np.random.default_rng(0).normal(500, 40, 7).tolist()
    tests = [
        {
            "strength": value,
            "survived": False,
            "attributes": {"Batch": str(n % 2), "width": f"4,{n}", "origin": "pore"},
        }
        for n, value in enumerate(values)
    ]
    return make_series(project, "strength", tests, "Bars", unit="MPa")


def sample(series, **parameters):
    return sample_of(Work(Inputs()), snapshot(series), SampleParameters(**parameters))


def test_any_numeric_column_with_filters(bars):
    assert sample(bars, column="width", filters={"batch": 1}).values.tolist() == [4.1, 4.3, 4.5]


def test_the_lives_at_one_level_keep_their_run_outs(series):
    found = sample(series, load=540)
    tests = series.tests.filter(stress=540)
    assert found.values.tolist() == [test.cycles for test in tests]
    assert found.censored.sum() == tests.filter(runout=True).count() > 0


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [
        ({"column": "height"}, "It has: "),
        ({"column": "origin"}, "“pore”"),
        ({"filters": {"batch": 7}}, "The values are: 0, 1"),
        ({"filters": {"oven": 1}}, "no column “oven”"),
        ({"load": 5}, "only to a fatigue series"),
    ],
)
def test_a_wrong_choice_names_the_right_ones(bars, parameters, cause):
    with pytest.raises(InputError, match=cause):
        sample(bars, **parameters)


def test_seven_tests_are_too_few_and_a_hundred_enough(bars, engineer, client):
    run = analyse(bars, "sufficiency")
    required = run.result["required_n"]
    assert (
        f"You have 7; about {required} are needed; run {required - 7} more."
        in client.get(run.get_absolute_url()).text
    )
    add_tests(
        bars,
        [{"strength": v, "survived": False} for v in np.random.default_rng(1).normal(500, 40, 93).tolist()],
    )
    result = analyse(bars, "sufficiency").result
    assert result["sufficient"]
    assert result["required_n_range"][0] <= result["required_n"] <= result["required_n_range"][1]


def test_analyze_tells_the_type_of_a_file_by_its_columns(dogbone, tmp_path):
    rows = np.random.default_rng(0).normal([0.15, 0.25], 0.02, (12, 2)).round(4)
    (tmp_path / "bolts.csv").write_text("\n".join(["mu_bearing,mu_thread", *(f"{a},{b}" for a, b in rows)]))
    printed = dogbone(
        "analyze", "sufficiency", tmp_path / "bolts.csv", "--params", '{"column": "mu_thread"}', "--json"
    )
    assert json.loads(printed.out)["result"]["sample"].startswith("Thread friction")


@pytest.fixture
def split_run(project):
    run = request_run(save_analysis(project, "method-study", None, SMALL_STUDY))
    compute_run(run.pk)
    run.refresh_from_db()
    return run


def test_parts_in_any_order_give_what_one_process_does(split_run):
    first, *rest = split_run.parts.order_by("-pk")
    compute_part(first.pk)
    split_run.refresh_from_db()
    assert (split_run.status, split_run.progress, split_run.queue) == (Status.SPLIT, 0.25, "long")
    for part in rest:
        compute_part(part.pk)
    kind = get_kind("method-study")
    assert finish(split_run).result == kind.evaluate(Work(Inputs()), kind.parse(SMALL_STUDY)).result
    assert not RunPart.objects.exists()


def test_a_cancelled_study_drops_its_parts(split_run):
    waiting = split_run.parts.first()
    cancel_run(split_run)
    compute_part(waiting.pk)
    assert (finish(split_run).status, RunPart.objects.count()) == (Status.CANCELLED, 0)


def test_a_part_that_fails_ends_its_run(split_run):
    RunPart.objects.filter(pk=split_run.parts.first().pk).update(status=Status.FAILED, error="Gone.")
    sweep()
    assert (finish(split_run).status, split_run.error) == (Status.FAILED, "Gone.")


def test_a_study_of_a_series_says_which_method_to_trust_at_its_size(bars):
    result = analyse(bars, "method-study", sizes=[30], repeats=30).result
    assert ([cell["n"] for cell in result["cells"]], result["trust"]) == (
        [7, 30],
        result["cells"][0]["closer"],
    )


def test_a_variable_is_typed_without_json_and_comes_back_for_editing(project, engineer, client):
    row = {"name": "", "source": "weibull", "shape": "3", "scale": "250", "cycles": "of another source"}
    form = {f"distribution-{key}": value for key, value in row.items()} | {"sizes": "5 10", "repeats": 20}
    client.post(f"/projects/{project.pk}/analyse/method-study/", form)
    analysis = Analysis.objects.get()
    assert {"family": "weibull", "shape": 3, "scale": 250}.items() <= analysis.parameters[
        "distribution"
    ].items()
    assert 'name="distribution-scale" value="250"' in client.get(f"/analyses/{analysis.pk}/edit/").text
    assert finish(analysis.runs.get()).result["cells"][0]["population"] == "Your distribution (Weibull)"


@pytest.mark.processes
def test_one_worker_and_two_give_the_same_study(each_lab):
    (each_lab.home / "one.csv").write_text("strength\n500")
    each_lab.call("import", "one.csv", "--project", "P", "--series", "S", "--type", "strength")
    for _ in range(2):
        each_lab.start("worker")
    options = ("method-study", "--params", json.dumps(SMALL_STUDY))
    assert (
        each_lab.json("run", *options, "--project", "P")["result"]
        == each_lab.json("analyze", *options)["result"]
    )


def test_enough_tests_for_one_family_that_some_resamples_do_not_fit(bars):
    run = analyse(bars, "sufficiency", method="parametric", families=["student_t"], repeats=20)
    assert run.result["required_n"] > 7
    assert run.result["required_n_range"] == [None, None]
    assert "range_uncertainty" in [warning["code"] for warning in run.warnings]
