"""Backups, and the data that earlier releases stored. Files in tests/released are never changed."""

import gzip
import json
import sqlite3
import zipfile
from contextlib import closing

import psycopg
import pytest

from tests.lab import Lab
from tests.reference import ROOT

pytestmark = pytest.mark.processes
RELEASED = sorted(file.parent for file in ROOT.glob("tests/released/*/backup.zip"))
OPENS_WHOLE = (ROOT / "tests/released/open_everything.py").read_text()


def rows(backup):
    """Every row, by table."""
    with zipfile.ZipFile(backup) as archive:
        tables = json.loads(archive.read("manifest.json"))["tables"]
        return {
            name: [
                dict(zip(table["columns"], json.loads(line), strict=True))
                for line in archive.read(f"{name}.jsonl").splitlines()
            ]
            for name, table in tables.items()
        }


def upgraded(release):
    """What a release stored, with the one change that an upgrade makes."""
    tables = rows(release / "backup.zip")
    if release.name == "0.1":  # its design values and failure probabilities go out of date
        for analysis in tables["analyses_analysis"]:
            if analysis["kind"] not in ("sufficiency", "method-study", "compare", "test-plan"):
                analysis.update(version=analysis["version"] + 1, unreviewed=True)
    return tables


def assert_holds_all_of(lab, release):
    lab.call("backup", "now.zip")
    now = rows(lab.home / "now.zip")
    for table, then in upgraded(release).items():
        assert len(now[table]) == len(then), table
        assert all(old.items() <= new.items() for old, new in zip(then, now[table], strict=True)), table
    assert "everything opened" in lab.call("shell", "-c", OPENS_WHOLE).stdout


@pytest.mark.parametrize("release", RELEASED, ids=lambda path: path.name)
def test_a_released_database_opens_whole(new_lab, release):
    lab = new_lab
    (lab.home / "dogbone.sqlite3").write_bytes(gzip.decompress((release / "dogbone.sqlite3.gz").read_bytes()))
    assert_holds_all_of(lab, release)


@pytest.mark.parametrize("release", RELEASED, ids=lambda path: path.name)
def test_a_released_backup_goes_into_postgresql_and_back_and_work_goes_on(tmp_path, postgresql, release):
    team, embedded = (
        Lab(tmp_path / "team", DATABASE_URL=postgresql.new_database()),
        Lab(tmp_path / "embedded"),
    )
    team.call("setup")
    team.call("restore", release / "backup.zip")
    assert_holds_all_of(team, release)
    embedded.call("restore", team.home / "now.zip")
    assert_holds_all_of(embedded, release)
    assert "not empty" in embedded.call("restore", team.home / "now.zip", status=2).stderr

    where = ("--project", "Example lab (simulated)", "--series", "Steel wire")
    for lab in (team, embedded):
        lab.call("export", *where, "--out", "steel.csv")
        assert (lab.home / "steel.csv").read_bytes() == (release / "steel.csv").read_bytes()
        (lab.home / "new.csv").write_text("specimen,stress,cycles,status\nNEW,700,400000,failure")
        lab.call("import", "new.csv", *where, "--type", "fatigue")
        check = """
from datetime import timedelta
from unittest.mock import patch
from django.utils import timezone
from dogbone.jobs.sweep import sweep
# A new test must not get the id, and so the history, of a removed one.
assert FatigueTest.history.filter(id=FatigueTest.objects.latest("pk").pk).count() == 1
before = Edition.objects.count()
late = Report.objects.get(repeat="weekly").due_at + timedelta(days=20)
with patch("django.utils.timezone.now", return_value=late):
    sweep()
assert Edition.objects.count() == before + 1
"""
        lab.call("shell", "-c", check)


def rewritten(source, target, change):
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w") as new:
        for name in old.namelist():
            if (content := change(name, old.read(name))) is not None:
                new.writestr(name, content)


@pytest.mark.parametrize(("twin", "names"), [("B", ["A", "B"]), ("A", ["A", "A\ufffd"])])
def test_a_backup_that_holds_a_nul_goes_into_postgresql_and_is_held(lab, tmp_path, postgresql, twin, names):
    store = f"""
project = Project.objects.create(name="P")
Specimen.objects.bulk_create(Specimen(project=project, identifier=name) for name in ("A\\0", "{twin}"))
series = Series.objects.create(project=project, name="S", test_type="strength")
odd = {{"r\\0ig": "\\0"}}
StrengthTest.objects.create(series=series, order=1, strength=5, survived=False, attributes=odd)
Publication.objects.create(warehouse=Warehouse.objects.create(url="sqlite://"))
from dogbone.upkeep.backup import write_backup
write_backup(open("lab.zip", "wb"))
"""
    lab.call("shell", "-c", store)
    team = Lab(tmp_path / "team", DATABASE_URL=postgresql.new_database())
    assert "dogbone resume" in team.call("restore", lab.home / "lab.zip").stdout
    with psycopg.connect(team.environment["DATABASE_URL"]) as database:
        assert (
            sorted(name for (name,) in database.execute("SELECT identifier FROM records_specimen")) == names
        )
        assert database.execute("SELECT status FROM reports_publication").fetchall() == [("cancelled",)]


def test_a_damaged_or_newer_backup_is_refused_and_changes_nothing(lab):
    good, bad = RELEASED[-1] / "backup.zip", lab.home / "bad.zip"
    for cause, change in [
        (
            "checksum",
            lambda name, content: content.replace(b"false", b"true", 1) if "fatiguetest" in name else content,
        ),
        ("damaged", lambda name, content: None if "specimen" in name else content),
        ("newer", lambda name, content: content.replace(b'"format": 1', b'"format": 99')),
        ("newer", lambda name, content: content.replace(b'"records": "0', b'"records": "9')),
    ]:
        rewritten(good, bad, change)
        assert cause in lab.call("restore", bad, status=2).stderr
    bad.write_bytes(good.read_bytes()[:-500])
    assert "damaged" in lab.call("restore", bad, status=2).stderr
    lab.call("restore", good)


def test_the_database_is_copied_before_an_upgrade_and_a_newer_one_refused(new_lab):
    lab = new_lab
    lab.call("migrate", "records")
    assert "A copy is in" in lab.call("setup").stderr
    (copy,) = lab.home.glob("before-upgrade-*")
    with closing(sqlite3.connect(copy)) as old, closing(sqlite3.connect(lab.home / "dogbone.sqlite3")) as new:
        count = "SELECT count(*) FROM django_migrations"
        assert 0 < old.execute(count).fetchone()[0] < new.execute(count).fetchone()[0]
        new.execute(
            "INSERT INTO django_migrations (app, name, applied) VALUES ('records', '9999_future', "
            "'2099-01-01')"
        )
        new.commit()
    assert "newer Dogbone" in lab.call("setup", status=1).stderr
