"""Storing files: the first time, again as they grow, and undoing that."""

import random

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from dogbone.errors import InputError
from dogbone.imports import services
from dogbone.imports.models import Import
from dogbone.imports.tasks import store_import
from dogbone.jobs.models import Status
from dogbone.records.models import FatigueTest, Series, Specimen
from dogbone.records.services import correct_test
from dogbone.records.snapshot import snapshot
from tests.reference import reference_path

pytestmark = pytest.mark.django_db
NAMED = "specimen,stress,cycles,status"
BARE = "stress,cycles,status"
WEEK_1 = ["400,41200,failure", "360,152000,failure", "295,10000000,runout", "295,10000000,runout"]


@pytest.fixture
def load(dogbone, tmp_path, project):
    def call(header, rows, *flags, status=0, test_type="fatigue", name="tests.csv"):
        (tmp_path / name).write_text("\n".join([header, *rows]), encoding="utf-8")
        where = ("--project", project.name, "--series", "S", "--type", test_type)
        return dogbone("import", tmp_path / name, *where, *flags, status=status)

    return call


def lives():
    return [test.cycles for test in Series.objects.get().tests]


def test_a_bad_row_stores_nothing_not_even_the_series(load):
    error = load(BARE, [*WEEK_1, "33O,5,failure", "300,-5,failure"], status=2).err
    assert "33O" in error
    assert "-5" in error
    assert not Series.objects.exists()
    assert not Import.objects.exists()


@pytest.mark.parametrize(
    ("test_type", "header", "row", "stored"),
    [
        ("strength", "strength [GPa],lab", "1.5,B", {"strength": 1500, "attributes": {"lab": "B"}}),
        ("friction", "mu_bearing,mu_thread", "0.13,0.24", {"mu_bearing": 0.13, "mu_thread": 0.24}),
    ],
)
def test_the_other_test_types(load, test_type, header, row, stored):
    load(header, [row], test_type=test_type)
    assert stored.items() <= snapshot(Series.objects.get()).tests[0].items()
    assert test_type in load(BARE, WEEK_1, status=2).err


def test_loads_are_converted_to_the_series_unit_and_measures_never_mixed(load):
    load("stress amplitude [MPa],cycles,status", WEEK_1)
    load("stress amplitude [ksi],cycles,status", ["50,777000,failure"])
    assert Series.objects.get().tests.last().stress == pytest.approx(344.7379)
    load("force [kN],cycles,status", ["5,777000,failure"], status=2)
    assert "range" in load("stress range [MPa],cycles,status", ["500,888000,failure"], status=2).err
    assert len(lives()) == 5


def test_a_conversion_is_refused_while_the_stored_tests_have_no_unit(load):
    load(BARE, WEEK_1)
    assert "unit first" in load("stress [ksi],cycles,status", ["350,777000,failure"], status=2).err


def test_a_load_far_from_the_rest_is_stored_with_a_warning(load):
    load(BARE, WEEK_1)
    assert "Warning" in load(BARE, ["350000,5000,failure"]).err


@pytest.mark.parametrize("seed", range(8))
def test_a_growing_file_adds_its_new_rows_only_in_any_order(load, seed):
    generator, rows = random.Random(seed), list(WEEK_1)
    for _week in range(4):
        load(BARE, generator.sample(rows, len(rows)) if seed % 2 else rows)
        assert sorted(lives()) == sorted(float(row.split(",")[1]) for row in rows)
        rows += generator.choices(
            [*WEEK_1, f"330,{generator.randrange(10**5, 10**6)},failure"], k=generator.randrange(4)
        )


def test_an_equal_result_in_another_file_is_another_test(load):
    load(BARE, WEEK_1)
    printed = load(BARE, ["330,684000,failure", "330,1204000,failure", "295,10000000,runout"])
    assert "3 added" in printed.out
    assert "further tests" in printed.err


def test_equal_results_of_different_specimens_are_different_tests(load):
    load(NAMED, ["A,295,10000000,runout"])
    load(NAMED, ["B,295,10000000,runout"])
    load(NAMED, ["B,295,10000000,runout", "A,295,10000000,runout"])
    assert len(lives()) == 2


def test_a_file_that_gains_specimen_ids_is_still_the_same_file(load):
    load(BARE, WEEK_1)
    load(NAMED, [f"S{n},{row}" for n, row in enumerate(WEEK_1)], "--changed", "update")
    assert [test.specimen.identifier for test in Series.objects.get().tests] == ["S0", "S1", "S2", "S3"]


@pytest.mark.parametrize("named", [True, False])
@pytest.mark.parametrize(
    ("choice", "second", "count"), [("update", 125000, 5), ("keep", 152000, 5), ("add", 152000, 6)]
)
def test_a_changed_row_waits_for_a_decision_once(load, named, choice, second, count):
    def file(rows):
        return (NAMED, [f"S{n},{row}" for n, row in enumerate(rows)]) if named else (BARE, rows)

    load(*file(WEEK_1))
    edited = file([WEEK_1[0], "360,125000,failure", *WEEK_1[2:], "330,684000,failure"])
    assert "152,000 → 125,000" in load(*edited, status=2).err
    assert len(lives()) == 4
    load(*edited, "--changed", choice)
    load(*edited)
    assert (lives()[1], len(lives())) == (second, count)


def test_importing_again_does_not_undo_a_correction(load):
    load(BARE, WEEK_1)
    correct_test(FatigueTest.objects.get(cycles=41200), {"cycles": 42100.0}, None, "digits swapped")
    assert "0 added" in load(BARE, WEEK_1).out
    assert lives()[0] == 42100


def test_a_run_out_tested_again_higher_is_a_retest(load):
    load(NAMED, ["A,295,10000000,runout"])
    load(NAMED, ["A,295,10000000,runout", "A,400,30000,failure"])
    assert [test["retest"] for test in snapshot(Series.objects.get()).tests] == [False, True]


def test_undo_restores_the_series_and_goes_newest_first(load, admin_user):
    load("specimen,stress [MPa],cycles,status", ["A,400,41200,failure", "B,360,152000,failure"])
    before = snapshot(Series.objects.get())
    load(
        NAMED, ["A,400,41200,failure", "B,360,125000,failure", "C,330,684000,failure"], "--changed", "update"
    )
    second, first = Import.objects.all()
    assert [row.cells for row in second.rows.order_by("row")][2] == ["C", "330", "684000", "failure"]
    with pytest.raises(InputError, match="Undo that one first"):
        services.undo(first, admin_user)
    services.undo(second, admin_user)
    assert snapshot(Series.objects.get()) == before
    services.undo(first, admin_user)
    assert (lives(), Series.objects.get().unit, Specimen.objects.count()) == ([], "", 0)
    assert FatigueTest.history.filter(history_type="-", history_user=admin_user).count() == 3
    with pytest.raises(InputError, match="undone already"):
        services.undo(first, admin_user)


def upload(client, project, content, **more):
    file = SimpleUploadedFile("rig.csv", content)
    return client.post(
        "/upload/", {"project": project.pk, "series_name": "S", "test_type": "fatigue", "file": file, **more}
    ).url


def test_an_answer_in_the_browser_is_previewed_first_and_kept_in_a_profile(project, engineer, client):
    content = reference_path("inputs/bare_flag.csv").read_bytes()
    address = upload(client, project, content)
    assert "more than one way" in client.get(address).text
    answer = {"answer:runout_value": "1", "confirm": "", "profile_name": "Rig 2"}
    client.post(address, answer)
    assert not Series.objects.exists()
    client.post(address, answer)
    assert FatigueTest.objects.filter(runout=True).count() == 3
    assert client.get(f"{address}file/").content == content
    again = upload(client, project, content, profile=project.profiles.get().pk)
    assert "Already stored: 10" in client.get(again).text


def test_a_large_import_goes_to_the_worker(project, engineer, client, monkeypatch):
    monkeypatch.setattr(services, "MOST_ROWS_WITHOUT_WORKER", 3)
    address = upload(client, project, "\n".join([BARE, *WEEK_1]).encode())
    for _ in range(2):
        client.post(address, {"confirm": ""})
    assert "No worker is up" in client.get(address).text
    assert not FatigueTest.objects.exists()
    store_import(Import.objects.get().pk)
    assert (Import.objects.get().status, len(lives())) == (Status.DONE, 4)
    assert FatigueTest.history.first().history_user == engineer


def test_a_typed_save_that_is_sent_twice_stores_once(series, engineer, client):
    before = series.tests.count()
    typed = {"key": "12345678", "rows": [["N1", "600", "3200000", "failure", "", ""]]}
    for _ in range(2):
        assert "saved" in client.post(f"/series/{series.pk}/enter/", typed, "application/json").json()
    typed["rows"].append(["N2", "600", "53000", "failure", "", ""])
    assert client.post(f"/series/{series.pk}/enter/", typed, "application/json").json()["renew_key"]
    assert series.tests.count() == before + 1


def test_ids_that_a_spreadsheet_shortened_are_the_same_specimens(load):
    load(NAMED, [f"00{n},{row}" for n, row in enumerate(WEEK_1, 1)])
    assert "001 → 1" in load(NAMED, [f"{n},{row}" for n, row in enumerate(WEEK_1, 1)], status=2).err


def test_a_renamed_specimen_is_not_imported_again(load):
    rows = ["007,400,41200,failure", "008,360,152000,failure"]
    load(NAMED, rows)
    Specimen.objects.filter(identifier="007").update(identifier="Seven")
    assert "0 added" in load(NAMED, rows).out


def test_recalculated_loads_are_changes_and_not_new_tests(load):
    load(BARE, ["400,41200,failure", "360,152300,failure", "330,684100,failure"])
    load(
        BARE,
        ["404,41200,failure", "363.6,152300,failure", "333.3,684100,failure"],
        "--changed",
        "update",
        name="b.csv",
    )
    assert [test.stress for test in Series.objects.get().tests] == [404, 363.6, 333.3]


@pytest.mark.parametrize(("choice", "count"), [("keep", 2), ("add", 3)])
def test_an_equal_run_out_in_another_file_is_asked_about(load, choice, count):
    load(BARE, WEEK_1[-1:], name="monday.csv")
    tuesday = [WEEK_1[-1], WEEK_1[0]]
    assert "may be another specimen" in load(BARE, tuesday, name="tuesday.csv", status=2).err
    load(BARE, tuesday, "--changed", choice, name="tuesday.csv")
    assert len(lives()) == count


def test_rounded_strengths_that_repeat_by_chance_are_all_stored(load):
    generator = random.Random(0)
    for name, count in (("first.csv", 80), ("second.csv", 40)):
        load(
            "strength",
            [str(round(generator.gauss(500, 15))) for _ in range(count)],
            name=name,
            test_type="strength",
        )
    assert Series.objects.get().tests.count() == 120


def test_a_retest_in_the_next_file_leaves_its_run_out_alone(load):
    load(NAMED, ["A,295,10000000,runout", "B,400,41200,failure"])
    load(NAMED, ["A,400,30000,failure"], "--changed", "update", name="next.csv")
    assert [(t.runout, t.retest) for t in Series.objects.get().tests] == [
        (True, False),
        (False, False),
        (False, True),
    ]


def test_a_rolling_file_keeps_the_tests_that_it_drops(load):
    rows = [f"400,{41200 + 137 * n},failure" for n in range(8)]
    load(BARE, rows[:6])
    load(BARE, rows[2:], "--changed", "update")
    assert lives() == [41200 + 137 * n for n in range(8)]


def test_a_forgotten_row_takes_its_place_in_the_order(load):
    header = f"order,{NAMED}"
    load(header, ["1,A,400,41200,failure", "2,C,330,684000,failure"])
    load(
        header,
        ["1,A,400,41200,failure", "2,B,360,152000,failure", "3,C,330,684000,failure"],
        "--changed",
        "update",
    )
    assert lives() == [41200, 152000, 684000]
    for _ in range(2):  # another file's own numbers are moved up, and that is no change the next time
        load(header, ["1,D,300,999100,failure"], name="other.csv")
    assert lives()[3:] == [999100]


def test_undo_keeps_a_column_that_was_added_by_hand_since(load):
    load(f"{NAMED},batch", ["A,400,41200,failure,1"])
    load(f"{NAMED},batch", ["A,400,41200,failure,2"], "--changed", "update")
    correct_test(FatigueTest.objects.get(), {"attributes": {"batch": "2", "origin": "pore"}}, None, "looked")
    services.undo(Import.objects.first(), None)
    assert FatigueTest.objects.get().attributes == {"batch": "1", "origin": "pore"}
