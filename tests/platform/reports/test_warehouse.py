from datetime import timedelta

import pytest
import sqlalchemy as sql
from django.db import connection
from django.utils import timezone

from dogbone.errors import InputError
from dogbone.jobs.sweep import sweep
from dogbone.records.services import correct_test, exclude_tests
from dogbone.reports import warehouse
from dogbone.reports.models import Publication, Warehouse
from dogbone.reports.tasks import fill_warehouse
from tests.platform.samples import QUICK, analyse, strength_series
from tests.servers import MariaDB


@pytest.fixture(params=["sqlite", "postgresql"])
def url(request, tmp_path):
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path}/lab.db"
    return request.getfixturevalue("postgresql").new_database().replace("postgresql", "postgresql+psycopg", 1)


def query(url, text):
    with sql.create_engine(url, poolclass=sql.NullPool).begin() as connection:
        found = connection.execute(sql.text(text))
        return [tuple(row) for row in found] if found.returns_rows else None


def test_publishing_again_adds_nothing_and_carries_changes_over(series, url, dogbone):
    run = analyse(strength_series(series.project), "interference", **QUICK)
    query(url, "CREATE TABLE alembic_version (theirs TEXT)")
    query(url, "INSERT INTO alembic_version VALUES ('kept')")
    dogbone("publish", url)
    correct_test(series.tests.first(), {"cycles": 123.0}, None, "slip")
    exclude_tests([series.tests.last()], None, "grip")
    dogbone("publish", url)
    assert query(url, "SELECT count(*), min(cycles), max(unit) FROM fatigue_tests") == [(50, 123, "MPa")]
    assert query(url, "SELECT exclusion_reason FROM fatigue_tests WHERE excluded") == [("grip",)]
    values = (
        "SELECT kind, value FROM results JOIN result_values USING (run_id) WHERE latest AND name = "
        "'failure_probability'"
    )
    assert query(url, values) == [("interference", run.result["failure_probability"])]
    assert query(url, "SELECT * FROM alembic_version") == [("kept",)]


def test_text_that_only_sqlite_can_store_is_published_without_it(series, url):
    if connection.vendor == "sqlite":
        series.tests.update(notes="gr\0ip", attributes={"r\0ig": "A\0"})
    else:
        series.tests.update(notes="grip", attributes={"rig": "A"})
    warehouse.publish(url)
    assert set(query(url, "SELECT notes, attributes FROM fatigue_tests")) == {("grip", '{"rig": "A"}')}


def test_mariadb_takes_long_text_in_any_script(series, tmp_path):
    notes = "σ 疲労 " * 20_000
    series.tests.filter(order=1).update(notes=notes)
    server = MariaDB(tmp_path)
    try:
        for _ in range(2):
            assert warehouse.publish(server.url)["fatigue_tests"] == 50
        assert query(server.url, "SELECT notes FROM fatigue_tests WHERE test_order = 1") == [(notes,)]
        short = "SELECT table_name, column_name FROM information_schema.columns WHERE data_type = 'text'"
        assert query(server.url, f"{short} AND table_schema = 'lab'") == [("published", "dogbone_version")]
    finally:
        server.stop()


def test_a_reader_never_sees_half_a_publish(series, url, monkeypatch):
    warehouse.publish(url)
    correct_test(series.tests.first(), {"cycles": 123.0}, None, "slip")
    before, seen = query(url, "SELECT count(*), min(cycles) FROM fatigue_tests"), []

    def read_then_fail():
        seen.append(query(url, "SELECT count(*), min(cycles) FROM fatigue_tests"))
        raise RuntimeError
        yield

    monkeypatch.setattr(warehouse, "_results", read_then_fail)
    with pytest.raises(RuntimeError):
        warehouse.publish(url)
    assert seen == [before] == [query(url, "SELECT count(*), min(cycles) FROM fatigue_tests")]


def test_someone_elses_table_of_the_same_name_is_left_alone(series, url):
    query(url, "CREATE TABLE results (theirs TEXT)")
    with pytest.raises(InputError, match="its own table results"):
        warehouse.publish(url)


@pytest.mark.parametrize("bad", ["lab.db", "nosuch://x", "sqlite:////no/such/folder/lab.db"])
def test_a_bad_url_exits_2(db, dogbone, bad):
    assert dogbone("publish", bad, status=2).err


def test_publishing_on_a_schedule(series, dogbone, tmp_path):
    url = f"sqlite:///{tmp_path}/lab.db"
    dogbone("publish", url, "--repeat", "daily", "--at", "02:00")
    exclude_tests([series.tests.last()], None, "grip")
    Warehouse.objects.update(due_at=timezone.now() - timedelta(days=3))
    sweep()
    fill_warehouse(Publication.objects.get().pk)
    assert query(url, "SELECT count(*) FROM fatigue_tests WHERE excluded") == [(1,)]
