"""A file with several conditions: importing it, again as it grows, and mending its series."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from dogbone.analyses.services import set_rules
from dogbone.errors import InputError
from dogbone.imports import services
from dogbone.imports.grid import TypedRows, save_typed
from dogbone.imports.models import Import
from dogbone.projects.tokens import create_token
from dogbone.records import mending
from dogbone.records.conditions import role_of
from dogbone.records.finding import with_condition
from dogbone.records.models import FatigueTest, Series
from dogbone.records.services import correct_test
from tests.platform.samples import analyse, fatigue_series, make_series, strength_series, work_off

pytestmark = pytest.mark.django_db
HEADER = "specimen,stress [MPa],cycles,status,Material,Temperature [°C],R"
WEEK_1 = [
    "1,400,41200,failure,Steel,22.8,-1",
    "2,300,10000000,runout,Steel,23.4,-1",
    "1,500,51200,failure,Steel,23.1,0.1",
    "2,450,152300,failure,Steel,22.9,0.1",
]
WEEK_2 = [*WEEK_1, "3,350,99100,failure,Steel,23.3,-1.0", "1,600,7100,failure,Steel,23.0,0.5"]


@pytest.fixture
def load(dogbone, tmp_path, project):
    def call(rows, *flags, header=HEADER, status=0):
        (tmp_path / "c.csv").write_text("\n".join([header, *rows]), encoding="utf-8")
        where = ("--project", project.name, "--series", "C", "--type", "fatigue")
        return dogbone("import", tmp_path / "c.csv", *where, *flags, status=status)

    return call


def held():
    return {series.name: [test.stress for test in series.tests] for series in Series.objects.all()}


@pytest.mark.parametrize(
    ("role", "headers"),
    [
        ("condition", ["R", "Spannungsverhältnis", "응력비", "T [°C]", "Werkstoff", "Heat treatment", "Env"]),
        ("batch", ["Heat", "Material lot", "Charge", "Panel No", "Operator", "로트"]),
        ("neither", ["R [mm]", "Fracture site", "Temperature rise", "Plate thickness", "Width"]),
    ],
)
def test_what_a_header_says(role, headers):
    assert {header: role_of(header) for header in headers} == dict.fromkeys(headers, role)


def test_a_campaign_grows_and_is_undone_whole(load):
    load(WEEK_1, "--split-by", "auto")
    first = {"C, R = -1": [400, 300], "C, R = 0.1": [500, 450]}
    assert held() == first
    assert not FatigueTest.objects.filter(retest=True).exists()
    one = Series.objects.get(stress_ratio=-1)
    assert (one.material.name, round(one.temperature), one.unit) == ("Steel", 23, "MPa")
    mending.rename_series(one, "Reversed", None)
    assert "2 added, 4 already stored" in load(WEEK_2).out
    assert held() == {"Reversed": [400, 300, 350], "C, R = 0.1": [500, 450], "C, R = 0.5": [600]}
    later, earlier = Import.objects.all()
    with pytest.raises(InputError, match="Undo that one first"):
        services.undo(earlier, None)
    services.undo(later, None)
    assert held() == {"Reversed": [400, 300], "C, R = 0.1": [500, 450]}
    services.undo(earlier, None)
    assert held() == {}
    assert Import.objects.count() == 2


def test_equal_run_outs_without_ids_stay_in_their_groups(load):
    rows = ["300,10000000,runout,-1", "300,10000000,runout,0", "400,51234,failure,-1", "410,61234,failure,0"]
    load(rows, "--split-by", "R", header="stress,cycles,status,R")
    load([*rows, "300,10000000,runout,0"], header="stress,cycles,status,R")
    assert held() == {"C, R = -1": [300, 400], "C, R = 0": [300, 410, 300]}


def test_a_corrected_condition_moves_its_test(load):
    load(WEEK_2, "--split-by", "auto")
    before, corrected = held(), [row.replace("23.3,-1.0", "23.3,0.1") for row in WEEK_2]
    assert "R -1.0" in load(corrected, status=2).err
    load(corrected, "--changed", "update")
    assert held() == {"C, R = -1": [400, 300], "C, R = 0.1": [500, 450, 350], "C, R = 0.5": [600]}
    services.undo(Import.objects.first(), None)
    assert held() == before


@pytest.mark.parametrize("by_hand", [True, False])
def test_an_unsplit_file_warns_and_can_be_split_later(load, by_hand):
    assert "“R” (-1, 0.1)" in load(WEEK_1).err
    if by_hand:
        mending.split_series(Series.objects.get(), ["auto"], None)
        mending.remove_series(Series.objects.get(name="C"), None, "Empty")
    assert "2 added, 4 already stored" in load(WEEK_2, *([] if by_hand else ["--split-by", "auto"])).out
    filled = {name: loads for name, loads in held().items() if loads}
    assert filled == {"C, R = -1": [400, 300, 350], "C, R = 0.1": [500, 450], "C, R = 0.5": [600]}


def test_a_mark_is_remembered_and_finds_series(load):
    rows = ["400,41200,failure,A,-1", "300,91200,failure,B,0"]
    marks = ("--mark", "Supplier=condition", "--mark", "R=neither")
    load(rows, "--split-by", "auto", *marks, header="stress,cycles,status,Supplier,R")
    load([*rows, "350,61200,failure,A,5"], "--split-by", "auto", header="stress,cycles,status,Supplier,R")
    assert held() == {"C, Supplier = A": [400, 350], "C, Supplier = B": [300]}
    assert [str(series) for series in with_condition(Series.objects.all(), "supplier=b")] == [
        "C, Supplier = B"
    ]


def test_too_many_groups_are_refused_by_name(load):
    rows = [f"400,{1000 + n},failure,M{n}" for n in range(501)]
    assert (
        "“Material” would make 501"
        in load(rows, "--split-by", "auto", header="stress,cycles,status,Material", status=2).err
    )
    assert held() == {}


def test_each_series_of_a_campaign_keeps_its_own_unit(load):
    load(WEEK_1, "--split-by", "auto")
    mending.convert_unit(Series.objects.get(stress_ratio=-1), "GPa", None)
    assert "2 added, 4 already stored" in load(WEEK_2).out
    assert (held()["C, R = -1"], held()["C, R = 0.1"]) == ([0.4, 0.3, 0.35], [500, 450])


def test_moved_tests_are_not_imported_twice(load, project):
    load(WEEK_1[:2])
    series, other = Series.objects.get(), make_series(project, "fatigue", [], "Other", unit="GPa")
    mending.move_tests(series, [series.tests[0].pk], other, None, "Wrong series")
    assert "0 added, 2 already stored" in load(WEEK_1[:2]).out
    assert held() == {"C": [300], "Other": [0.4]}


def test_merged_conditions_are_not_pooled_unasked(project, engineer, client):
    cold, hot = strength_series(project, "Cold"), strength_series(project, "Hot")
    Series.objects.filter(pk=cold.pk).update(temperature=20)
    Series.objects.filter(pk=hot.pk).update(temperature=150)
    old = analyse(hot, "distribution", families=["normal"])
    mend = reverse("mend_series", args=[hot.pk])
    client.post(mend, {"step": "move", "move-target": cold.pk, "move-reason": "One series"})
    assert "“temperature” (20, 150)" in analyse(cold, "distribution").error
    client.post(mend, {"step": "delete"})
    assert "series: Hot → Cold" in client.get(reverse("series_history", args=[cold.pk])).text
    assert list(Series.objects.all()) == [cold]
    assert "db-headlines" in client.get(old.get_absolute_url()).text


def test_a_unit_is_converted_or_relabelled_only_when_told(project, engineer, client):
    bars = strength_series(project)
    analysis = analyse(bars, "distribution", families=["normal"]).analysis
    set_rules(analysis, requirement="b_basis >= 400")
    first, address = bars.tests[0].strength, reverse("admin:records_series_change", args=[bars.pk])
    asked = client.post(address, {"name": "Bars", "unit": "GPa"}).text
    assert f"read {first / 1000:.5g} GPa" in asked
    client.post(address, {"name": "Rods", "unit": "GPa", "convert": "on"})
    work_off()
    analysis.refresh_from_db()
    assert bars.tests[0].strength == pytest.approx(first / 1000)
    assert (analysis.requirement, analysis.state) == ("b_basis >= 0.4", "met")
    assert analysis.name.endswith(": Rods")


def test_the_history_shows_no_deletion_that_nobody_made(series, engineer, client):
    correct_test(series.tests[0], {"specimen": "S-1"}, engineer, "Named")
    shown = client.get(reverse("series_history", args=[series.pk])).text
    assert "specimen: (empty) → S-1" in shown
    assert "Deleted" not in shown


@pytest.mark.parametrize(
    ("load", "cycles", "queried"), [(640, 1.7e6, ""), (6400, 1.7e6, "6,400"), (900, 1.2e6, "cycles is far")]
)
def test_the_grid_queries_a_digit_too_many(project, load, cycles, queried):
    row = ["", str(load), str(cycles), "failure", "", "", "7"]
    typed = TypedRows(key="12345678", rows=[row], columns=["Batch"])
    series = fatigue_series(project)
    answer = save_typed(series, typed, None)
    if queried:
        assert queried in answer["warnings"][0]
        answer = save_typed(series, typed.model_copy(update={"accepted": answer["warnings"]}), None)
    assert "saved" in answer
    assert series.tests.last().attributes == {"Batch": "7"}


def test_a_column_of_stored_tests_is_edited(series, engineer, client):
    first, second, *_rest = series.tests
    cells = {f"test-{first.pk}": "ETW", f"test-{second.pk}": "", "blanks": "RTD", "reason": "From the log"}
    client.post(reverse("edit_column", args=[series.pk]) + "?column=Environment", cells)
    assert [test.attributes for test in series.tests[:3]] == [
        {"Environment": "ETW"},
        {"Environment": "RTD"},
        {},
    ]
    assert "Steel" in client.get(reverse("admin:records_series_changelist"), {"q": "environment = etw"}).text


def test_the_api_splits_and_finds(project, engineer, client):
    series = make_series(project, "fatigue", [], "C")
    client.defaults["HTTP_AUTHORIZATION"] = f"Bearer {create_token(engineer, 'Rig')}"
    file = SimpleUploadedFile("c.csv", "\n".join([HEADER, *WEEK_1]).encode())
    answer = client.post(
        reverse("api:import_file", args=[series.pk]), {"file": file, "split_by": "auto"}
    ).json()
    assert [part["rows"] for part in answer["parts"]] == [2, 2]
    found = client.get(reverse("api:list_series"), {"material": "steel", "condition": "R = 0.1"}).json()
    assert [each["name"] for each in found["items"]] == ["C, R = 0.1"]
