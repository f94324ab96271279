"""One attempt at a job: what it may write, and when it may not."""

from datetime import timedelta

import pytest
from django.db import InterfaceError, OperationalError
from django.db.models import QuerySet
from django.utils import timezone

from dogbone.analyses.models import Run
from dogbone.errors import InputError
from dogbone.jobs.models import ACTIVE, Status
from dogbone.jobs.runner import Claim, ClaimLostError, cancel, execute
from dogbone.jobs.sweep import MAX_ATTEMPTS, sweep
from tests.platform.jobs.rows import another, now_is

WRITES = {
    "result": lambda claim: claim.finish(result={"by": "first"}),
    "part of one": lambda claim: claim.store(summary="first"),
    "heartbeat": lambda claim: claim.beat(),
    "giving back": lambda claim: claim.give_back("first"),
}


def row(job):
    return Run.objects.values().get(pk=job.pk)


def raising(error):
    def perform(claim):
        raise error

    return perform


@pytest.mark.parametrize("write", WRITES.values(), ids=WRITES)
def test_a_worker_that_was_given_up_on_writes_nothing_while_its_successor_runs(job, connection, write):
    """The row is running again, so only the attempt's number tells the two apart."""
    rows = []

    def slow(claim):
        rows.append(row(now_is(job, attempts=2, progress=0.5)))
        write(claim)

    execute(Run, job.pk, slow)
    assert [row(job)] == rows


@pytest.mark.parametrize("meanwhile", [{"attempts": 1}, {"status": Status.CANCELLED}], ids=str)
def test_a_job_that_changes_between_reading_and_claiming_is_left_alone(job, monkeypatch, meanwhile):
    first, claims = QuerySet.first, []

    def read_then_overtaken(rows):
        found = first(rows)
        Run.objects.update(**meanwhile)
        return found

    monkeypatch.setattr(QuerySet, "first", read_then_overtaken)
    execute(Run, job.pk, claims.append)
    assert claims == []


def test_a_claim_marks_the_row_and_its_end_clears_the_step(job):
    before, seen = timezone.now(), []

    def perform(claim):
        seen.extend([row(job), Claim.current is claim, claim.fraction])
        claim.report(0.3, "x" * 300)
        claim.beat()
        seen.append(row(job))
        claim.finish(result={})

    execute(Run, now_is(job, progress=0.7, attempts=1).pk, perform)
    claimed, is_current, fraction, beaten = seen
    assert (claimed["status"], claimed["attempts"], claimed["progress"]) == (Status.RUNNING, 2, 0)
    assert (is_current, fraction, Claim.current) == (True, 0, None)
    assert (beaten["progress"], beaten["step"]) == (0.3, "x" * 200)
    assert (now_is(job).status, job.progress, job.step) == (Status.DONE, 1, "")
    assert before <= job.started_at == claimed["heartbeat_at"] < beaten["heartbeat_at"] <= job.finished_at


def test_an_attempt_and_a_cancellation_touch_only_their_own_job(job):
    others = [another(job, status=Status.RUNNING, attempts=1), another(job)]
    before = [row(other) for other in others]
    execute(Run, job.pk, lambda claim: claim.finish(result={}))
    cancel(job)
    assert now_is(job).status == Status.DONE
    assert [row(other) for other in others] == before


def test_a_cancelled_job_stops_at_the_report_after_the_next_heartbeat(job):
    reached = []

    def perform(claim):
        for step in ("before", "after"):
            claim.beat()
            claim.report(0.5, step)
            reached.append(step)
            cancel(job)

    execute(Run, job.pk, perform)
    assert reached == ["before"]


@pytest.mark.parametrize("status", [*ACTIVE, Status.DRAFT, Status.FAILED])
def test_only_an_active_job_can_be_cancelled(job, status):
    active = status in ACTIVE
    assert cancel(now_is(job, status=status, step="Fitting")) is active
    assert now_is(job).status == (Status.CANCELLED if active else status)
    assert (job.step == "", job.finished_at is not None) == (active, active)


@pytest.mark.parametrize(
    ("error", "code"), [(InputError("Few.", "too_few"), "too_few"), (KeyError(), "crashed")]
)
def test_an_error_leaves_its_code(job, error, code):
    execute(Run, job.pk, raising(error))
    assert now_is(job).error_code == code


def test_a_lost_claim_is_no_failure(job):
    execute(Run, job.pk, raising(ClaimLostError()))
    assert (now_is(job).status, job.error) == (Status.RUNNING, "")


@pytest.mark.parametrize("error", [OperationalError, InterfaceError])
def test_a_database_fault_is_tried_again_at_once_and_named_after_the_last_attempt(job, connection, error):
    states = []
    for _attempt in range(MAX_ATTEMPTS):
        execute(Run, job.pk, raising(error("disk full\nDETAIL: more")))
        sweep()
        states.append(now_is(job).status)
    assert states == [Status.QUEUED, Status.QUEUED, Status.FAILED]
    assert job.error == "The database failed: disk full."
    assert connection.close.call_count == MAX_ATTEMPTS


def test_a_job_that_was_given_back_beats_no_more(job, connection):
    claim = Claim(now_is(job, status=Status.RUNNING))
    claim.give_back("away")
    claim.beat()
    assert now_is(job).heartbeat_at < timezone.now() - timedelta(hours=1)


def test_giving_back_survives_a_database_that_is_still_away(job, connection, monkeypatch):
    def perform(claim):
        monkeypatch.setattr(Claim, "_row", raising(OperationalError("still away")))
        raise OperationalError("away")

    execute(Run, job.pk, perform)
    assert now_is(job).status == Status.RUNNING
