"""The heartbeat's loop, run in the test's own thread and on its own clock."""

import sys
from types import SimpleNamespace
from unittest.mock import Mock, call

import pytest
from django.db import OperationalError

from dogbone.jobs import heartbeat, processes
from dogbone.jobs.models import Status, Worker
from dogbone.jobs.runner import Claim
from tests.platform.jobs.rows import now_is

START = 1000.0


@pytest.fixture
def machine(monkeypatch, settings, tmp_path):
    """What the heartbeat reads of its process, and the call that would restart it."""
    settings.DOGBONE_JOB_SECONDS, settings.DOGBONE_JOB_MEGABYTES = 100, 500
    settings.DOGBONE_HOME = tmp_path
    state = SimpleNamespace(now=START, rss=0, restart=Mock())
    process = SimpleNamespace(memory_info=lambda: state)
    monkeypatch.setattr(heartbeat, "time", SimpleNamespace(monotonic=lambda: state.now))
    monkeypatch.setattr(heartbeat, "psutil", SimpleNamespace(Process=lambda: process))
    monkeypatch.setattr(heartbeat, "start_afresh", state.restart)
    return state


def beat(machine, times, after_each=lambda: None, loop="sign"):
    """What `after_each` gives at the end of each round."""
    thread, seen = heartbeat.Heartbeat(), []
    thread.queues = ["quick", "long"]
    rounds = iter(range(times))

    def wait(seconds):
        seen.append(after_each())
        machine.now += seconds

    thread.stopping = SimpleNamespace(is_set=lambda: next(rounds, None) is None, wait=wait)
    getattr(thread, f"_keep_{loop}ing")("w")
    return seen


def take(monkeypatch, began=START):
    claim = Mock(began=began, lost=False, job=Mock(attempt_name="run.1.1"))
    monkeypatch.setattr(Claim, "current", claim)
    return claim


def test_a_worker_signs_in_on_each_queue_and_out_again(db, machine):
    Worker.objects.create(name="another", queue="beat", seen_at="2020-01-01T00:00Z")
    own = Worker.objects.filter(name="w")
    assert beat(machine, 1, lambda: dict(own.values_list("queue", "busy"))) == [
        {"quick": False, "long": False}
    ]
    assert Worker.objects.get().name == "another"


def test_a_worker_signs_again_every_3_s_and_says_whether_it_is_busy(db, machine, monkeypatch):
    def look_then_take_a_job():
        take(monkeypatch)
        return Worker.objects.values_list("busy", "seen_at").get(queue="quick")

    seen = beat(machine, 9, look_then_take_a_job)  # 0.4 s apart
    assert [busy for busy, _time in seen] == [False] * 8 + [True]
    assert seen[8][1] > seen[7][1] == seen[0][1]


def test_the_job_under_way_gets_its_progress_written(job, machine, monkeypatch):
    claim = Claim(now_is(job, status=Status.RUNNING))
    claim.began = START
    claim.report(0.25, "Fitting")
    monkeypatch.setattr(Claim, "current", claim)
    beat(machine, 1)
    assert (now_is(job).progress, job.step) == (0.25, "Fitting")


def test_the_heartbeat_outlasts_a_database_fault(db, machine, monkeypatch, connection):
    claim = take(monkeypatch)
    claim.beat.side_effect = [OperationalError("away"), None]
    assert beat(machine, 2, Worker.objects.count) == [0, 2]
    assert connection.close.call_count == 1


@pytest.mark.parametrize(
    ("seconds", "megabytes", "code", "limit"),
    [
        (100, 500, None, ""),
        (99, 499, None, ""),
        (101, 0, "time_limit", "100 s"),
        (0, 501, "memory_limit", "500 MB"),
    ],
)
def test_a_job_past_a_limit_is_failed_and_then_its_worker_restarts(
    db, machine, monkeypatch, seconds, megabytes, code, limit
):
    claim = take(monkeypatch, began=START - seconds)
    machine.rss = megabytes * 1024 * 1024
    claim.attach_mock(machine.restart, "restart")
    beat(machine, 1, loop="watch")
    assert [name for name, *_arguments in claim.mock_calls] == (["finish", "restart"] if code else [])
    if code:
        told = claim.finish.call_args
        assert (told.args, told.kwargs["error_code"]) == ((Status.FAILED,), code)
        assert f"the limit of {limit}" in told.kwargs["error"]


@pytest.mark.parametrize("has_parent", [False, True])
def test_a_worker_replaces_itself_only_where_no_parent_will(monkeypatch, has_parent):
    system = Mock(environ={"DOGBONE_FOLLOW_PARENT": "1"} if has_parent else {})
    system._exit.side_effect = system.execv.side_effect = SystemExit
    monkeypatch.setattr(processes, "os", system)
    with pytest.raises(SystemExit):
        processes.start_afresh()
    again = call.execv(sys.executable, [sys.executable, *sys.orig_argv[1:]])
    assert system.mock_calls == [call._exit(1) if has_parent else again]


def test_the_thread_ends_when_stopped_and_holds_up_no_exit(monkeypatch):
    monkeypatch.setattr(heartbeat.Heartbeat, "run", lambda self: self.stopping.wait(20))
    heartbeat.Heartbeat().stop()  # one that never started
    thread = heartbeat.Heartbeat()
    thread.start()
    thread.stop()
    assert (thread.is_alive(), thread.daemon) == (False, True)
