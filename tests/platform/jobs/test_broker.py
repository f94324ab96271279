import gc
from unittest.mock import Mock

import pytest
from django.db import OperationalError

from dogbone.jobs.broker import broker_fault, enqueue
from dogbone.jobs.models import Status
from dogbone.jobs.sweep import sweep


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
