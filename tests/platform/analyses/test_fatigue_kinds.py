import json

import numpy as np
import pytest

from dogbone.records.services import add_tests
from dogbone_analysis.fatigue import RflModel
from tests.platform.samples import STEEL, analyse, fatigue_series
from tests.reference import reference_path


@pytest.fixture
def analyze(dogbone):
    return lambda kind, name: json.loads(
        dogbone("analyze", kind, reference_path(f"data/{name}.csv"), "--json").out
    )["result"]


def test_the_gear_staircase_has_no_counts_and_the_curves_say_so(analyze, dogbone):
    result = analyze("staircase", "gear_staircase")
    assert (result["mean"], result["sd"], result["next_load"]) == pytest.approx((36.786, 1.766, 35), abs=5e-4)
    for kind in ("rfl", "sn-curve"):
        assert (
            "staircase" in dogbone("analyze", kind, reference_path("data/gear_staircase.csv"), status=2).err
        )


def test_the_laminate_supports_a_random_limit_and_the_e739_example_does_not(analyze):
    laminate, example = analyze("sn-curve", "laminate_panel"), analyze("sn-curve", "e739_example")
    assert (laminate["random_limit_supported"], laminate["e739"]) == (True, None)
    assert laminate["models"][0]["loglik"] == pytest.approx(-86.221, abs=0.002)
    assert not example["random_limit_supported"]
    assert example["e739"]["slope"] == pytest.approx(-1.45144, abs=5e-6)


def test_the_fourteen_specimen_procedure_and_the_next_load(project, engineer, client):
    sloping = [
        (load, 1e25 * load**-8.0 * factor, False) for load in (420, 390, 360, 330) for factor in (0.8, 1.25)
    ]
    steps = [
        (300, 1e7, True),
        (310, 2e6, False),
        (300, 3e6, False),
        (290, 1e7, True),
        (300, 1e7, True),
        (310, 1e7, True),
    ]
    tests = [
        {"stress": float(load), "cycles": life, "runout": runout} for load, life, runout in sloping + steps
    ]
    series = fatigue_series(project, tests=tests[:9])
    assert "next specimen" not in client.get(series.get_absolute_url()).text
    add_tests(series, tests[9:])
    assert "next specimen at 320 MPa" in client.get(series.get_absolute_url()).text
    short = analyse(series, "sn-curve").result["fourteen_specimen"]
    assert (short["slope"], short["limit"]) == pytest.approx((-8, np.mean([310, 300, 290, 300, 310, 320])))


@pytest.mark.parametrize("cycles", [None, 1e6])
def test_a_fatigue_fit_as_the_strength(project, cycles):
    loads = np.repeat([480.0, 520, 570, 660, 850, 1300], 20)
    lives, ran_out = STEEL.simulate(loads, 1e8, 1)
    tests = [
        {"stress": s, "cycles": n, "runout": r}
        for s, n, r in zip(loads.tolist(), lives.tolist(), ran_out.tolist(), strict=True)
    ]
    series = fatigue_series(project, tests=tests)
    fit = analyse(series)
    model = RflModel(**fit.result["parameters"], life=fit.result["life"], limit=fit.result["limit"])
    load = 560.0 if cycles else 450.0
    strength = {"analysis": fit.analysis.pk, "cycles": cycles}
    run = analyse(
        series, "interference", strength=strength, stress={"family": "normal", "mean": load, "sd": 0}
    )
    assert run.result["failure_probability"] == pytest.approx(
        model.cdf(load, cycles) if cycles else model.limit_cdf(load), rel=1e-4
    )


@pytest.mark.parametrize(
    ("option", "cause"),
    [
        ({"filters": {"batch": 1}}, "no column"),
        ({"family": "normal"}, "does not apply"),
        ({"unit": "kN"}, "cannot be converted"),
    ],
)
def test_no_option_of_a_fatigue_variable_is_ignored(series, option, cause):
    strength = {"series": series.pk, "cycles": 1e6, **option}
    assert cause in analyse(series, "interference", strength=strength, safety_factor=2, cv=0.1).error
