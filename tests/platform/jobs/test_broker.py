import gc
from unittest.mock import MagicMock, Mock

import pytest
from django.db import OperationalError, connection
from django.utils import timezone

from dogbone.jobs.broker import broker_fault, enqueue
from dogbone.jobs.models import Status
from dogbone.jobs.sweep import sweep
from dogbone.jobs.waiting import wait_for
from tests.platform.jobs.rows import now_is


def test_the_embedded_broker_does_not_run_out_of_connections():
    gc.disable()  # a collection would hide a leak
    try:
        assert not any(broker_fault() for _ in range(40))
    finally:
        gc.enable()


@pytest.fixture
def full_disk(monkeypatch):
    monkeypatch.setattr("dogbone.jobs.broker._send", Mock(side_effect=OperationalError("disk I/O error")))


def test_a_sweep_tells_its_caller_of_a_full_disk(job, full_disk, django_capture_on_commit_callbacks):
    with pytest.raises(OperationalError), django_capture_on_commit_callbacks(execute=True):
        sweep()


def test_a_job_is_kept_when_the_disk_fills_just_after_it_is_stored(
    job, full_disk, caplog, django_capture_on_commit_callbacks
):
    with django_capture_on_commit_callbacks(execute=True):
        enqueue(job)
    job.refresh_from_db()
    assert (job.status, job.sent_at) == (Status.QUEUED, None)
    assert "disk I/O error" in caplog.text


def test_a_command_stops_waiting_for_a_worker_that_a_full_disk_keeps_from_signing_in(
    job, full_disk, monkeypatch
):
    children = MagicMock()
    children.__enter__.return_value.revive.return_value = 0
    monkeypatch.setattr("dogbone.jobs.waiting.Children", lambda: children)
    monkeypatch.setattr("dogbone.jobs.waiting.SWEEP_SECONDS", 0)
    monkeypatch.setattr("dogbone.jobs.waiting.BROKER_PATIENCE_SECONDS", 0)
    monkeypatch.setattr(connection, "on_commit", lambda send, robust: robust or send())
    with pytest.raises(OperationalError):
        wait_for([now_is(job, sent_at=timezone.now())], Mock(side_effect=[None] * 5))
