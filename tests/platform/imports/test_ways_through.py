"""Files that need the user's word, or hold tests with no result yet, as they are stored."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from dogbone.imports import services
from dogbone.imports.models import Import
from dogbone.imports.unfinished import unfinished_in
from dogbone.records.models import Series
from tests.platform.imports.reading.test_values import curve

pytestmark = pytest.mark.django_db
HEADER = "specimen,stress,cycles,status\nA,400,41200,failure\n"


@pytest.fixture
def load(dogbone, tmp_path, project):
    def call(content, *flags, name="S", test_type="fatigue"):
        (tmp_path / "c.csv").write_text(content, encoding="utf-8")
        dogbone(
            "import",
            tmp_path / "c.csv",
            "--project",
            project.name,
            "--series",
            name,
            "--type",
            test_type,
            *flags,
        )
        return Series.objects.get(name=name)

    return call


def waiting(series):
    return [(test["specimen"], test["state"]) for test in unfinished_in(series)]


def test_a_later_file_completes_a_test(load, client, engineer):
    series = load(HEADER + "B,350,,planned\nC,300,aborted,\n")
    assert (series.tests.count(), waiting(series)) == (1, [("B", "planned"), ("C", "aborted")])
    assert "Not results yet" in client.get(series.get_absolute_url()).text
    assert waiting(load(HEADER + "B,350,90000,running\nC,300,aborted,\n")) == [
        ("B", "running"),
        ("C", "aborted"),
    ]
    assert waiting(load(HEADER + "B,350,141200,failure\nC,300,aborted,\n")) == [("C", "aborted")]
    assert [test.cycles for test in series.tests] == [41200, 141200]
    services.undo(Import.objects.first(), engineer)
    assert waiting(series) == [("B", "running"), ("C", "aborted")]


def test_rows_with_no_id_and_a_plan_with_no_result(load, client, engineer):
    series = load("stress,cycles,status\n400,,planned\n350,,planned\n")
    assert (series.tests.count(), len(waiting(series))) == (0, 2)
    assert client.get(series.get_absolute_url()).status_code == 200
    assert len(waiting(load("stress,cycles,status\n400,41200,failure\n350,,planned\n"))) == 1


@pytest.mark.parametrize(
    ("test_type", "content"),
    [
        ("fatigue", HEADER + "B,350,,planned\n"),
        ("strength", "specimen,strength\nA,512\nB,planned\n"),
        ("friction", "specimen,mu_total\nA,0.12\nB,planned\n"),
    ],
)
def test_an_export_keeps_them(load, dogbone, tmp_path, project, test_type, content):
    load(content, test_type=test_type)
    dogbone("export", "--project", project.name, "--series", "S", "--out", tmp_path / "out.csv")
    copy = load((tmp_path / "out.csv").read_text(encoding="utf-8"), name="Copy", test_type=test_type)
    assert (copy.tests.count(), waiting(copy)) == (1, [("B", "planned")])


def test_a_profile_remembers_corrections_for_their_rows_only(load):
    load(HEADER + "B,350,14l200,failure\n", "--correct", "C3=141200", "--save-profile", "rig")
    grown = load(HEADER + "Z,380,60000,failure\nB,350,14l200,failure\n", "--profile", "rig")
    assert sorted(test.cycles for test in grown.tests) == [41200, 60000, 141200]
    assert Import.objects.last().rows.get(row=3).cells[2] == "14l200"


def test_a_series_that_holds_signed_strengths_keeps_them_signed(load):
    load("strength\n-412.5\n-407.5\n", "--negative", "keep", test_type="strength")
    series = load("strength\n-412.5\n-407.5\n-399.5\n", test_type="strength")
    assert [test.strength for test in series.tests] == [-412.5, -407.5, -399.5]


def upload(client, project, test_type, **files):
    chosen = [SimpleUploadedFile(f"{name}.csv", content.encode()) for name, content in files.items()]
    fields = {"project": project.pk, "series_name": "S", "test_type": test_type, "file": chosen}
    return client.post(reverse("upload"), fields).url


def test_a_cell_is_corrected_on_the_preview(client, engineer, project):
    page = upload(client, project, "fatigue", week=HEADER + "B,350,14l200,failure\nC,3OO,1e7,runout\n")
    assert 'name="answer:cell:C3"' in client.get(page).text
    client.post(page, {"answer:cell:C3": "141200", "answer:row:4": "skip"})
    client.post(page, {"answer:cell:C3": "141200", "answer:row:4": "skip", "confirm": ""})
    assert [test.cycles for test in Series.objects.get().tests] == [41200, 141200]


def test_many_curves_are_uploaded_at_once(client, engineer, project):
    page = upload(client, project, "strength", S1=curve(2), S2=curve(3))
    client.post(page, {"answer:curve": "peak"})
    client.post(page, {"answer:curve": "peak", "confirm": ""})
    assert [(test.specimen.identifier, test.strength) for test in Series.objects.get().tests] == [
        ("S1", 2),
        ("S2", 3),
    ]
