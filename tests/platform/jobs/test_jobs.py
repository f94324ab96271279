"""The rules of a job's life, on runs."""

from datetime import timedelta

import pytest
from django.utils import timezone

from dogbone.analyses.models import Run
from dogbone.analyses.services import request_run, save_analysis
from dogbone.errors import InputError
from dogbone.jobs import broker
from dogbone.jobs.models import Status, Worker
from dogbone.jobs.runner import cancel, execute
from dogbone.jobs.sweep import MAX_ATTEMPTS, sweep
from tests.platform.jobs.rows import now_is

LONG_AGO = timezone.now() - timedelta(hours=1)


@pytest.fixture
def run(series):
    return request_run(save_analysis(series.project, "rfl", series, {}))


def waiting_messages():
    with broker.app.connection_for_write() as connection:
        return connection.default_channel.queue_purge("quick")


def test_the_message_leaves_on_commit_and_nothing_runs_inline(series, django_capture_on_commit_callbacks):
    waiting_messages()
    with django_capture_on_commit_callbacks(execute=True):
        run = request_run(save_analysis(series.project, "rfl", series, {}))
        assert waiting_messages() == 0
    assert waiting_messages() == 1
    assert now_is(run).status == Status.QUEUED
    assert run.lacks_worker


def test_a_message_delivered_twice_is_worked_once(run):
    attempts = []

    def perform(claim):
        attempts.append(claim.job.attempts)
        execute(Run, run.pk, perform)
        claim.finish(result={})

    execute(Run, run.pk, perform)
    execute(Run, run.pk, perform)
    assert attempts == [1]


@pytest.mark.parametrize(
    ("error", "status", "text"),
    [
        (InputError("Too few."), Status.UNSUPPORTED, "Too few."),
        (KeyError("x"), Status.FAILED, "Dogbone failed"),
    ],
)
def test_bad_data_and_bad_software_end_differently(run, error, status, text):
    def perform(claim):
        raise error

    execute(Run, run.pk, perform)
    assert now_is(run).status == status
    assert text in run.error


def test_a_cancelled_run_stores_no_result(run):
    def perform(claim):
        assert cancel(run)
        claim.finish(result={"late": True})

    execute(Run, run.pk, perform)
    assert (now_is(run).status, run.result) == (Status.CANCELLED, None)


def test_a_worker_that_was_given_up_on_cannot_overwrite_its_successor(run):
    def slow(claim):
        now_is(run, heartbeat_at=LONG_AGO)
        sweep()
        execute(Run, run.pk, lambda second: second.finish(result={"by": "second"}))
        claim.finish(result={"by": "first"})

    execute(Run, run.pk, slow)
    assert (now_is(run).result, run.attempts) == ({"by": "second"}, 2)


def test_the_sweep_gives_up_at_the_attempt_cap(run):
    now_is(run, status=Status.RUNNING, heartbeat_at=LONG_AGO, attempts=MAX_ATTEMPTS)
    sweep()
    assert (now_is(run).status, run.error_code) == (Status.FAILED, "worker_lost")


@pytest.mark.parametrize(("busy", "sent_again"), [(False, 1), (True, 0)])
def test_a_message_counts_as_lost_only_beside_an_idle_worker(
    run, busy, sent_again, django_capture_on_commit_callbacks
):
    now_is(run, sent_at=LONG_AGO)
    Worker.objects.create(name="w", queue="quick", busy=busy, seen_at=timezone.now())
    waiting_messages()
    with django_capture_on_commit_callbacks(execute=True):
        sweep()
    assert waiting_messages() == sent_again


def test_the_page_shows_progress(run, engineer, client):
    def perform(claim):
        claim.report(0.4, "Fitting")
        claim.beat()
        pages.append(client.get(run.get_absolute_url()).text)
        claim.finish(Status.CANCELLED)

    pages = []
    execute(Run, run.pk, perform)
    assert "Running: Fitting" in pages[0]
    assert 'value="40"' in pages[0]
