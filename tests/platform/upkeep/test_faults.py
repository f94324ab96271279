"""Break real processes. Every accepted run must end exactly once, and no confirmed test may be lost."""

import resource
import sqlite3
import subprocess
import time
from contextlib import closing

import pytest

from tests.faults.rig import Rig, attempts
from tests.servers import eventually

pytestmark = pytest.mark.processes
WHERE = ("--project", "P", "--type", "strength", "--series")


@pytest.fixture(scope="module", params=["embedded", "team"])
def served(request, tmp_path_factory):
    limits = {"DOGBONE_JOB_SECONDS": "25", "DOGBONE_JOB_MEGABYTES": "600", "DOGBONE_LOG_LEVEL": "INFO"}
    installation = Rig(tmp_path_factory.mktemp("home"), request.param == "team", **limits)
    yield installation
    installation.close()


@pytest.fixture
def rig(served):
    eventually(served.all_up)
    return served


def open_gate(folder):
    (folder / "open").touch()


def test_a_worker_is_killed_in_the_middle_of_a_run(rig, tmp_path):
    run = rig.start_gate(tmp_path)
    (worker,) = (child for child in rig.server.children() if child.pid == attempts(tmp_path)[0])
    worker.kill()
    open_gate(tmp_path)
    assert (rig.ended(run)["result"], len(attempts(tmp_path))) == ({"tests": 1}, 2)
    assert f"[run {run['id']}]: Attempt 2" in rig.server_log.read_text()


def test_the_broker_loses_its_queue_or_is_down(rig, tmp_path):
    busy = [tmp_path / name for name in "ab"]
    for folder in busy:
        rig.start_gate(folder)
        attempts(folder)
    runs = [rig.start_gate(tmp_path / "lost", seconds=0.01)]
    if rig.redis:
        rig.redis.stop()
        runs.append(rig.start_gate(tmp_path / "unsent", seconds=0.01))
        rig.redis.start()
    else:
        rig.query("DELETE FROM kombu_message", "broker")
    for folder in busy:
        open_gate(folder)
    assert [rig.ended(run)["status"] for run in runs] == ["done"] * len(runs)
    assert len(attempts(tmp_path / "lost")) == 1


def test_workers_that_finish_while_the_broker_is_down_work_again(rig, tmp_path):
    runs = {}
    for folder in (tmp_path / name for name in "ab"):
        runs[folder] = rig.start_gate(folder)
        attempts(folder)
    if rig.redis:
        rig.redis.stop()
    for folder, run in runs.items():
        open_gate(folder)
        rig.ended(run)
    if rig.redis:
        time.sleep(1)  # a worker acknowledges its message just after the run has ended
        rig.redis.start()
    assert rig.ended(rig.start_gate(tmp_path / "next", seconds=0.01))["status"] == "done"


def test_a_message_is_delivered_again_during_and_after_its_run(rig, tmp_path):
    run = rig.start_gate(tmp_path)
    attempts(tmp_path)
    again = ("shell", "-c", f"from dogbone.analyses.tasks import compute_run; compute_run.delay({run['id']})")
    rig.call(*again)
    open_gate(tmp_path)
    first = rig.ended(run)
    rig.call(*again)
    rig.ended(rig.start_gate(tmp_path / "behind it", seconds=0.01))
    assert (rig.ended(run), len(attempts(tmp_path))) == (first, 1)


def test_the_sweep_goes_on_behind_a_backlog(rig, tmp_path):
    runs = {tmp_path / name: rig.start_gate(tmp_path / name) for name in "ab"}
    for folder in runs:
        attempts(folder)
    runs[tmp_path / "behind"] = behind = rig.start_gate(tmp_path / "behind")
    # As if a third worker had taken it, and died. The other two stay busy.
    rig.query(
        f"UPDATE analyses_run SET status = 'running', heartbeat_at = '2020-01-01' WHERE id = {behind['id']}"
    )
    eventually(lambda: rig.api(f"/runs/{behind['id']}")[1]["status"] == "queued", 20)
    for folder in runs:
        open_gate(folder)
    assert [rig.ended(run)["status"] for run in runs.values()] == ["done"] * 3


@pytest.mark.parametrize("served", ["embedded"], indirect=True)
def test_a_long_write_does_not_make_live_jobs_look_lost(rig, tmp_path):
    run = rig.start_gate(tmp_path)
    attempts(tmp_path)
    with closing(sqlite3.connect(rig.home / "dogbone.sqlite3", timeout=60)) as importer:
        importer.execute("BEGIN IMMEDIATE")
        time.sleep(7)  # the silence that is allowed is 5 s
        importer.rollback()
    open_gate(tmp_path)
    assert (rig.ended(run)["status"], len(attempts(tmp_path))) == ("done", 1)


def test_a_worker_that_is_told_to_stop_first_ends_its_job(rig, tmp_path):
    run = rig.start_gate(tmp_path)
    (worker,) = (child for child in rig.server.children() if child.pid == attempts(tmp_path)[0])
    worker.terminate()
    time.sleep(1)
    open_gate(tmp_path)
    assert (rig.ended(run)["status"], len(attempts(tmp_path))) == ("done", 1)
    eventually(lambda: worker not in rig.server.children())


def test_the_database_or_the_importer_goes_away(rig, tmp_path):
    (rig.home / "many.csv").write_text(
        "specimen,strength\n" + "".join(f"S{n},{400 + n % 97}\n" for n in range(30_000))
    )
    series = rig.new_series("many")
    run = rig.start_gate(tmp_path)
    attempts(tmp_path)
    importer = rig.start("import", "many.csv", *WHERE, "many")
    if rig.postgresql:
        eventually(
            lambda: rig.query(
                "SELECT 1 FROM pg_locks WHERE relation = 'records_specimen'::regclass AND mode = "
                "'RowExclusiveLock'"
            )
        )
        rig.postgresql.stop()
        open_gate(tmp_path)
        assert (importer.wait(60), rig.add_test(series, 2)) == (1, 503)
        assert "The database failed" in rig.log.read_text()
        rig.postgresql.start()
    else:
        journal = rig.home / "dogbone.sqlite3-wal"
        start = journal.stat().st_size
        eventually(lambda: journal.stat().st_size > start + 10**6)
        importer.kill()
        open_gate(tmp_path)
    assert rig.ended(run)["result"] == {"tests": 1}
    assert rig.api(f"/series/{series}/tests")[1]["count"] == 1
    assert "30,000 added" in rig.call("import", "many.csv", *WHERE, "many").stdout


def test_jobs_that_overrun_or_kill_their_worker_end_in_a_clear_failure(rig, tmp_path):
    runs = {
        mischief: rig.start_gate(tmp_path / mischief, mischief=mischief)
        for mischief in ("hang", "hoard", "crash")
    }
    for mischief, cause, tries in (
        ("hoard", "limit of 600 MB", 1),
        ("hang", "limit of 25 s", 1),
        ("crash", "each of 3 attempts", 3),
    ):
        ended = rig.ended(runs[mischief])
        assert (ended["status"], len(attempts(tmp_path / mischief))) == ("failed", tries)
        assert cause in ended["error"]
    assert rig.ended(rig.start_gate(tmp_path / "after", seconds=0.01))["status"] == "done"


def test_a_run_is_cancelled_or_its_analysis_deleted_or_its_series_edited(rig, tmp_path):
    cancelled, deleted = (rig.start_gate(tmp_path / name) for name in "ab")
    for name in "ab":
        attempts(tmp_path / name)
    rig.api(f"/runs/{cancelled['id']}/cancel", {})
    rig.call("shell", "-c", f"Analysis.objects.get(pk={deleted['analysis_id']}).delete()")
    # Neither gate opens, so a worker is free only if its run really stopped.
    series = rig.new_series("edited")
    edited = rig.start_gate(tmp_path / "c", series)
    attempts(tmp_path / "c")
    assert rig.add_test(series, 2) == 201
    open_gate(tmp_path / "c")
    analysis = eventually(
        lambda: not (found := rig.api(f"/analyses/{edited['analysis_id']}")[1])["out_of_date"] and found
    )
    assert [rig.ended(run)["result"] for run in (edited, {"id": analysis["answer_id"]})] == [
        {"tests": 1},
        {"tests": 2},
    ]
    assert (rig.ended(cancelled)["status"], rig.api(f"/runs/{deleted['id']}")[0]) == ("cancelled", 404)


def test_the_disk_fills_during_an_import_a_report_and_a_backup(lab):
    def with_little_room(kilobytes, *arguments):
        def limit():
            resource.setrlimit(resource.RLIMIT_FSIZE, (1024 * kilobytes, resource.RLIM_INFINITY))

        done = subprocess.run(
            [*lab.program, *arguments],
            env=lab.environment,
            cwd=lab.home,
            capture_output=True,
            text=True,
            preexec_fn=limit,
            timeout=200,
        )
        assert done.returncode == 1
        return done.stderr.splitlines()[-1]

    lab.environment.update(DOGBONE_JOB_SILENCE="5", PYTHONDONTWRITEBYTECODE="1")
    rows = [f"S{n},{400 + n * 7919 % 1013 / 7:.3f}" for n in range(6000)]
    for name, count in (("few", 3000), ("many", 6000)):
        (lab.home / f"{name}.csv").write_text("\n".join(["specimen,strength", *rows[:count]]))
    lab.call("import", "few.csv", *WHERE, "S")
    lab.call("run", "distribution", "--project", "P", "--series", "S", "--params", '{"families": ["normal"]}')
    lab.call("backup", "lab.zip")
    good = (lab.home / "lab.zip").read_bytes()

    assert "disk full" in with_little_room(200, "import", "many.csv", *WHERE, "S")
    assert "Cannot write" in with_little_room(40, "backup", "lab.zip")
    assert (lab.home / "lab.zip").read_bytes() == good
    assert "database failed" in with_little_room(200, "report", "--project", "P", "--out", "report.pdf")
    assert not [path for path in lab.home.iterdir() if "part" in path.name or path.suffix == ".pdf"]

    assert "3,000 added, 3,000 already stored" in lab.call("import", "many.csv", *WHERE, "S").stdout
    lab.call("report", "--project", "P", "--out", "report.pdf")
    assert (lab.home / "report.pdf").read_bytes().startswith(b"%PDF")
