"""Which jobs the sweep takes back or sends again, and which it leaves alone."""

from datetime import timedelta
from unittest.mock import Mock

import pytest
from django.db import connection
from django.utils import timezone

from dogbone.jobs.models import Status, Worker, worker_is_up
from dogbone.jobs.pulses import Pulse
from dogbone.jobs.sweep import sweep, swept
from tests.platform.jobs.rows import another, now_is


def ago(seconds):
    return timezone.now() - timedelta(seconds=seconds)


@pytest.fixture
def sent(monkeypatch):
    """The jobs for which the sweep sends a message."""
    jobs = []
    monkeypatch.setattr("dogbone.jobs.sweep.enqueue", lambda job, robust: jobs.append(job))
    return jobs


@pytest.mark.parametrize(
    ("status", "silence", "attempts", "after"),
    [
        (Status.RUNNING, 50, 1, Status.RUNNING),
        (Status.RUNNING, 50, 3, Status.RUNNING),
        (Status.RUNNING, 61, 2, Status.QUEUED),
        (Status.RUNNING, 61, 3, Status.FAILED),
        (Status.FAILED, 61, 1, Status.FAILED),
        (Status.CANCELLED, 61, 3, Status.CANCELLED),
    ],
)
def test_a_running_job_is_taken_back_after_a_silent_minute_for_three_attempts(
    job, sent, status, silence, attempts, after
):
    now_is(job, status=status, heartbeat_at=ago(silence), attempts=attempts)
    sweep()
    assert now_is(job).status == after
    assert sent == [job] * (after == Status.QUEUED)


def test_a_job_that_is_taken_back_starts_afresh(job, sent):
    now_is(
        job, status=Status.RUNNING, heartbeat_at=ago(61), sent_at=ago(0), progress=0.5, step="Fit", error="x"
    )
    sweep()
    assert (now_is(job).progress, job.step, job.error, sent) == (0, "", "", [job])


def test_a_job_that_is_given_up_on_says_why(job):
    now_is(job, status=Status.RUNNING, heartbeat_at=ago(61), attempts=3)
    sweep()
    assert "each of 3 attempts" in now_is(job).error
    assert job.finished_at


@pytest.mark.parametrize(
    ("waited", "queue", "seen", "again"),
    [(21, "quick", 0, True), (16, "quick", 0, False), (21, "long", 0, False), (21, "quick", 11, False)],
)
def test_a_message_is_lost_after_20_s_beside_a_live_worker_of_its_queue(
    job, sent, waited, queue, seen, again
):
    now_is(job, sent_at=ago(waited))
    Worker.objects.create(name="w", queue=queue, seen_at=ago(seen))
    sweep()
    assert sent == [job] * again


def test_the_sweep_does_its_chores(db, monkeypatch):
    for hours in (23, 25):
        Worker.objects.create(name=f"{hours} h", queue="quick", seen_at=ago(hours * 3600))
    forget, heard = Mock(), []
    monkeypatch.setattr("dogbone.jobs.sweep.forget_delivered", forget)

    def failing_chore(**kwargs):
        heard.append(True)
        raise KeyError

    swept.connect(failing_chore)
    try:
        sweep()
    finally:
        swept.disconnect(failing_chore)
    assert [worker.name for worker in Worker.objects.all()] == ["23 h"]
    assert (heard, forget.call_count) == ([True], 1)


@pytest.mark.parametrize(
    ("later_by", "queue", "again"), [(21, "quick", True), (19, "quick", False), (21, "long", False)]
)
def test_behind_busy_workers_a_message_is_lost_once_a_later_one_has_arrived(
    job, sent, later_by, queue, again
):
    now_is(job, sent_at=ago(100))
    another(job, status=Status.RUNNING, queue=queue, sent_at=ago(100 - later_by), heartbeat_at=ago(0))
    Worker.objects.create(name="w", queue="quick", seen_at=ago(0), busy=True)
    sweep()
    assert sent == [job] * again


def test_on_sqlite_a_pulse_speaks_for_a_heartbeat_that_cannot_be_written(job, sent):
    now_is(job, status=Status.RUNNING, heartbeat_at=ago(61), attempts=1)
    Worker.objects.create(name="pc:1", queue="quick", seen_at=ago(61))
    pulse, embedded = Pulse(), connection.vendor == "sqlite"
    pulse.show("pc:1", job.attempt_name)
    sweep()
    assert (now_is(job).status == Status.RUNNING, worker_is_up()) == (embedded, embedded)
    pulse.show()
    sweep()
    assert (now_is(job).status, worker_is_up()) == (Status.QUEUED, False)
