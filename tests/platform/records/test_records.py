import pytest
from django.db import IntegrityError, transaction

from dogbone.projects.models import Project, Role
from dogbone.records.models import FatigueTest, Material, Series, Specimen
from dogbone.records.services import EditConflictError, add_tests, correct_test
from tests.platform.samples import make_series

FAILURE = {"stress": 300.0, "cycles": 1e5, "runout": False}


@pytest.mark.parametrize(
    ("test_type", "good", "bad"),
    [
        ("fatigue", FAILURE, {"stress": 0.0}),
        ("fatigue", FAILURE, {"stress": float("inf")}),
        ("fatigue", FAILURE, {"stress": float("nan")}),
        ("fatigue", FAILURE, {"cycles": -1.0}),
        ("strength", {"strength": 5.0, "survived": False}, {"strength": float("inf")}),
        ("friction", {"mu_thread": 0.1}, {"mu_thread": None}),
        ("friction", {"mu_thread": 0.1}, {"torque": -3.0}),
    ],
)
def test_the_database_refuses_impossible_tests_and_keeps_none_of_the_batch(project, test_type, good, bad):
    series = make_series(project, test_type, [good])
    with pytest.raises(IntegrityError):
        add_tests(series, [good, good | bad])
    assert series.tests.count() == series.test_model.history.count() == 1


def test_a_specimen_id_is_unique_in_its_project_only(project):
    other = Project.objects.create(name="Other")
    for owner, name in ((project, "a"), (project, "b"), (other, "a")):
        make_series(owner, "fatigue", [FAILURE | {"specimen": "S1"}], name)
    assert Specimen.objects.count() == Specimen.history.count() == 2
    with pytest.raises(IntegrityError), transaction.atomic():
        Specimen.objects.create(project=project, identifier="S1")


def test_a_second_file_that_counts_from_one_follows_the_first(project):
    series = make_series(project, "fatigue", [FAILURE | {"order": n} for n in (1, 2)])
    add_tests(series, [FAILURE | {"order": n, "cycles": float(n)} for n in (2, 1)])
    assert [(t.order, t.cycles) for t in series.tests][2:] == [(3, 1.0), (4, 2.0)]


def edit_form(test, **changes):
    values = {
        "stress": test.stress,
        "cycles": test.cycles,
        "order": test.order,
        "seen_revision": test.revision,
    }
    return values | changes


def test_a_correction_needs_a_reason_and_shows_in_history(series, engineer, client):
    test = series.tests.last()
    assert "Say why" in client.post(test.get_absolute_url(), edit_form(test, cycles=123)).text
    assert series.tests.last().cycles == test.cycles
    form = edit_form(test, cycles=123, reason="misread counter")
    asked = client.post(test.get_absolute_url(), form)
    assert "cycles is far from the other tests" in asked.text
    client.post(test.get_absolute_url(), form | {"queried": asked.context["adminform"].form.data["queried"]})
    assert series.tests.last().cycles == 123
    history = client.get(f"/series/{series.pk}/history/").text
    for part in ("engineer", "misread counter", f"cycles: {test.cycles:,.0f} → 123"):
        assert part in history


def test_the_second_of_two_editors_is_told_and_overwrites_nothing(series, engineer, member, client):
    opened = series.tests.last()
    correct_test(series.tests.last(), {"cycles": 111.0}, member(Role.TECHNICIAN), "first")
    page = client.post(opened.get_absolute_url(), edit_form(opened, cycles=222, reason="second")).text
    assert "technician changed this test" in page
    with pytest.raises(EditConflictError):
        correct_test(opened, {"cycles": 333.0}, engineer, "third")
    assert series.tests.last().cycles == 111


def test_bulk_exclusion_asks_for_a_reason_and_records_each_test(series, engineer, client):
    chosen = {"action": "exclude_tests", "_selected_action": [test.pk for test in series.tests[:3]]}
    assert "Reason" in client.post("/admin/records/fatiguetest/", chosen).text
    assert not series.tests.exclude(exclusion_reason="").exists()
    client.post("/admin/records/fatiguetest/", chosen | {"reason": "load cell drifted"})
    assert series.tests.filter(exclusion_reason="load cell drifted").count() == 3
    assert FatigueTest.history.filter(history_type="~", history_user=engineer).count() == 3


def test_changing_a_unit_under_stored_tests_needs_confirming(series, engineer, client):
    address = f"/admin/records/series/{series.pk}/change/"
    form = {"name": series.name, "quantity": "stress", "measure": "amplitude", "unit": "ksi"}
    assert "what the stored numbers mean" in client.post(address, form).text
    assert "not a unit of stress" in client.post(address, form | {"unit": "kN", "relabel": "on"}).text
    client.post(address, form | {"relabel": "on"})
    assert Series.objects.get().unit == "ksi"


def test_a_series_cannot_take_another_projects_material(series, admin_client):
    material = Material.objects.create(project=Project.objects.create(name="Other"), name="Brass")
    form = {"name": series.name, "material": material.pk, "relabel": "on"}
    assert "another project" in admin_client.post(f"/admin/records/series/{series.pk}/change/", form).text


def test_the_series_page_filters_on_other_columns(project, engineer, client):
    tests = [
        {"strength": 600.5 + n, "survived": False, "attributes": {"batch": str(n % 2)}} for n in range(6)
    ]
    series = make_series(project, "strength", tests)
    page = client.get(series.get_absolute_url(), {"where:batch": "1"}).text
    assert "601.5" in page
    assert "600.5" not in page


@pytest.mark.parametrize(
    ("test_type", "test"),
    [
        ("fatigue", FAILURE),
        ("fatigue", {"stress": 36.0, "cycles": None, "runout": True}),
        ("strength", {"strength": 0.0, "survived": True}),
        ("friction", {"mu_bearing": 0.13}),
    ],
)
def test_a_series_of_one_test_has_a_page_and_a_plot(project, engineer, client, test_type, test):
    series = make_series(project, test_type, [test], name="<i>x</i> $a$")
    assert "<i>x</i>" not in client.get(series.get_absolute_url()).text
    assert "<svg" in client.get(f"/series/{series.pk}/figures/0.svg").text
