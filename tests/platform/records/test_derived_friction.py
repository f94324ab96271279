"""Friction from a rig's torques and clamp force."""

import json
from statistics import mean

import pytest
from django.urls import reverse

from dogbone.errors import InputError
from dogbone.imports.export import export
from dogbone.imports.grid import TypedRows, grid_columns, save_typed
from dogbone.imports.reading import ReadOptions, read_tests
from dogbone.projects.tokens import create_token
from dogbone.records.bolts import COARSE_PITCHES, BoltGeometry, read_designation
from dogbone.records.models import Series
from dogbone.records.services import correct_geometry, correct_test
from dogbone.records.snapshot import snapshot
from dogbone_analysis.reliability import Bolt
from tests.platform.samples import make_series
from tests.reference import ROOT

RIG = ROOT / "tests/cases/torque_tension.csv"
FLAGS = ("--bolt", "M10", "--bearing-diameter", 13.5)
FINE = {"bolt": "M10x1.25", "bearing_diameter": "14.44"}
# By hand, for 30 kN with 33.5 N·m in the thread and 28.5 N·m under the head.
EXACT = {"mu_total": 0.14916, "mu_thread": 0.17311, "mu_bearing": 0.13158, "nut_factor": 0.20667}


def read(text, answers=FINE):
    return read_tests(text.encode(), "friction", ReadOptions(answers))


@pytest.fixture
def rig(dogbone, project):
    dogbone("import", RIG, "--project", "Wing", "--series", "Rig", "--type", "friction", *FLAGS)
    return Series.objects.get()


@pytest.mark.parametrize(
    ("text", "read"),
    [
        ("M10×1.25 10.9", (10, 1.25, "10.9")),
        ("m12x60-8.8", (12, None, "8.8")),
        ("M8 x 1,0 A2-70", (8, 1, "A2-70")),
        ("M10-1.25x40", (10, 1.25, None)),
        ("M10 P1.25", (10, 1.25, None)),
        ("M10х1,25", (10, 1.25, None)),  # with a Cyrillic letter
        ("M20-8.8", (20, None, "8.8")),
        ("M64-4g", (64, None, None)),
        ("M24x10", (24, None, None)),
        ("Item 12, M10x1.25-6g 10.9", (10, 1.25, "10.9")),
        ("12 mm 10.9 M8", (8, None, "10.9")),
        ("M8 A2 80", (8, None, "A2-80")),
        ("rivet", (None, None, None)),
    ],
)
def test_designations(text, read):
    assert read_designation(text) == read


def test_a_series_and_the_library_know_the_same_threads():
    for diameter in COARSE_PITCHES:
        bolt = Bolt.metric(diameter, property_class="8.8")
        assert BoltGeometry(f"M{diameter}").thread == (diameter, bolt.pitch, bolt.pitch_diameter)


@pytest.mark.parametrize(
    "text",
    [
        "Torque (Nm),Thread torque (Nm),Head torque (Nm),Clamp force (kN)\n62,33.5,28.5,30",
        "T,Tth,F [N]\n62,33.5,30000",
        "MA;MK;FV\n62;28,5;30",
        "Gewindemoment,Kopfreibmoment,Vorspannkraft\n33.5,28.5,30",
        "Total torque,Thread friction torque,Preload\n62,33.5,30",
    ],
)
def test_any_two_torques_give_every_coefficient(text):
    (record,) = read(text).records
    assert {name: record.values[name] for name in EXACT} == pytest.approx(EXACT, abs=1e-5)
    assert all(record.values[f"{name}_derived"] for name in EXACT)


def test_preview_asks_for_the_geometry_and_then_derives(dogbone):
    asked = dogbone("preview", RIG, "--type", "friction", status=2).err
    assert "--bolt" in asked
    assert "--bearing-diameter" in asked
    records = json.loads(dogbone("preview", RIG, "--type", "friction", "--json", *FLAGS).out)["records"]
    means = [mean(each[name] for each in records) for name in ("mu_total", "nut_factor")]
    assert means == pytest.approx([0.12497, 0.17331], abs=1e-5)


@pytest.mark.parametrize("header", ["Nut factor K", "Nut factor (K)", "K-factor", "Torque coefficient"])
def test_a_nut_factor_is_stored_as_one_and_converted_where_the_bolt_is_known(header):
    text = f"Bolt,{header}\n1,0.20667"
    values = read(text, {}).records[0].values
    assert (values["nut_factor"], values["mu_total"]) == (0.20667, None)
    assert read(text).records[0].values["mu_total"] == pytest.approx(0.14916, abs=1e-5)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("62,63,,30", "below the total"),
        ("5,,,30", "impossible"),
        ("62,10,10,30", "add up"),
        ("62,,,", "no fric"),
    ],
)
def test_an_impossible_reading_names_its_row(row, cause):
    (problem,) = read(f"T,Tth,Tb,F\n62,33.5,28.5,30\n{row}").problems
    assert problem.row == 3
    assert cause in problem.message


@pytest.mark.parametrize(
    "wrong", [{"bolt": "1/2-13"}, {"bearing_diameter": "0.53"}, {"bearing_diameter": "x"}]
)
def test_a_geometry_that_cannot_be_is_refused(wrong):
    assert read("T,F\n62,30", FINE | wrong).problems


def test_a_corrected_geometry_derives_again_with_history(rig, engineer, client):
    before = rig.tests[0]
    form = {"name": rig.name, "bolt": "M10x1.25", "bearing_diameter": 14.44}
    url = reverse("admin:records_series_change", args=[rig.pk])
    assert "needs a metric bolt" in client.post(url, form | {"bolt": ""}).text
    assert client.post(url, form).status_code == 302
    after = rig.tests[0]
    assert after.mu_total == pytest.approx((50.12 / 30.14 - 0.198944) / (0.577 * 9.188 + 7.22), rel=1e-5)
    assert [(h.mu_total, h.history_user) for h in after.history.all()] == [
        (after.mu_total, engineer),
        (before.mu_total, None),
    ]
    assert (after.torque, after.nut_factor) == (before.torque, before.nut_factor)


def test_an_import_corrects_the_geometry_only_when_told_to(rig, dogbone):
    command = ("import", RIG, "--project", "Wing", "--series", "Rig", "--type", "friction")
    assert "0 added" in dogbone(*command).out
    before = rig.tests[0].mu_total
    assert "series of their own" in dogbone(*command, "--bearing-diameter", 15, status=2).err
    assert "0 added" in dogbone(*command, "--bearing-diameter", 15, "--changed", "update").out
    assert rig.tests[0].mu_total == pytest.approx(
        before * (0.577 * 9.026 + 6.75) / (0.577 * 9.026 + 7.5), 1e-5
    )


def test_a_corrected_reading_derives_again_and_a_typed_coefficient_stays(rig):
    test = rig.tests[0]
    correct_test(test, {"torque": 60.28}, None, "misread")
    assert (test.nut_factor, test.nut_factor_derived) == (0.2, True)
    correct_test(test, {"mu_total": 0.11}, None, "from the rig's own report")
    correct_geometry(rig, BoltGeometry("M10", 15), None)
    assert rig.tests.values_list("mu_total", "mu_total_derived")[0] == (0.11, False)
    with pytest.raises(InputError, match="below the total"):
        correct_test(rig.tests[0], {"thread_torque": 70.0}, None, "slip")


def test_an_export_keeps_the_marks(rig):
    records = read_tests(export(snapshot(rig), "csv"), "friction").records
    assert [(r.values["mu_total"], r.values["mu_total_derived"]) for r in records] == [
        (test.mu_total, True) for test in rig.tests
    ]


def test_the_grid_asks_for_the_geometry_once(project, engineer):
    series = make_series(project, "friction", [])
    row = [{"torque": "62", "clamp_force": "30"}.get(column["name"], "") for column in grid_columns(series)]
    asked = save_typed(series, TypedRows(key="first-try", rows=[row]), engineer)["questions"]
    assert [question["key"] for question in asked] == list(FINE)
    assert "saved" in save_typed(series, TypedRows(key="first-try", rows=[row], answers=FINE), engineer)
    assert "saved" in save_typed(series, TypedRows(key="second-try", rows=[row]), engineer)
    assert [test.mu_total for test in series.tests] == pytest.approx([0.14916] * 2, abs=1e-5)


def test_the_api_derives_and_corrects(project, engineer, client):
    url = f"/api/v1/series/{make_series(project, 'friction', []).pk}"
    sent = {
        "content_type": "application/json",
        "headers": {"Authorization": f"Bearer {create_token(engineer, 'r')}"},
    }
    test = {"order": 1, "torque": 62.0, "clamp_force": 30.0}

    def post(**more):
        return client.post(f"{url}/tests", {"tests": [test | more]}, **sent)

    assert "give the series its bolt" in post().json()["errors"][0]["message"]
    assert client.patch(url, {"bolt": "M10x1.25", "bearing_diameter": 13.0}, **sent).status_code == 200
    assert post(thread_torque=70.0).json()["errors"][0]["field"] == "tests.0.thread_torque"
    assert post(thread_torque=33.5).status_code == 201
    assert client.patch(url, {"bearing_diameter": 14.44}, **sent).status_code == 200
    (stored,) = client.get(f"{url}/tests", headers=sent["headers"]).json()["items"]
    assert {name: stored[name] for name in EXACT} == pytest.approx(EXACT, abs=1e-5)
