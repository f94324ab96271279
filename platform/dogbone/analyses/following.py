"""What follows by itself: runs after changes and on schedules, and the state and alerts after runs."""

import logging

from django.db import InterfaceError, OperationalError, transaction
from django.db.models import Exists, OuterRef
from django.dispatch import Signal
from django.utils import timezone
from django.utils.translation import gettext as _

from dogbone.analyses import freshness
from dogbone.analyses.advice import in_words
from dogbone.analyses.inputs.population import MIXED_CONDITIONS
from dogbone.analyses.models import BULKY, Analysis, Run
from dogbone.analyses.notifications import notify
from dogbone.analyses.requirements import stored_headlines
from dogbone.analyses.services import request_run, update_state
from dogbone.jobs.broker import enqueue, nudge
from dogbone.jobs.models import ACTIVE, Status
from dogbone.jobs.schedules import fire_due

__all__ = ["fire_schedules", "review", "reviewed", "settle"]

logger = logging.getLogger(__name__)
reviewed = Signal()  # every run that a change calls for has now been asked for


def review() -> None:
    """Look at every analysis whose inputs were touched. The others cost nothing."""
    _release_waiting()
    while ids := list(
        Analysis.objects.filter(unreviewed=True).order_by("pk").values_list("pk", flat=True)[:500]
    ):
        for pk in ids:
            try:
                _review(pk)
            except (InterfaceError, OperationalError):
                raise
            except Exception:  # one analysis must not keep all the others from their turn
                logger.exception("Analysis %s could not be reviewed", pk)
                Analysis.objects.filter(pk=pk).update(unreviewed=False)
    reviewed.send(None)


@transaction.atomic
def _review(pk: int) -> None:
    row = Analysis.objects.filter(pk=pk)
    # The update also locks the row, so a change that comes now is reviewed after this.
    if not row.filter(unreviewed=True).update(unreviewed=False):
        return
    analysis = row.get()
    if analysis.out_of_date and freshness.is_busy(analysis):
        return
    if analysis.out_of_date and freshness.needs_run(analysis):
        request_run(analysis)
    row.update(schedule_came=False)


def fire_schedules() -> None:
    fire_due(
        Analysis, lambda due: Analysis.objects.filter(pk=due.pk).update(schedule_came=True, unreviewed=True)
    )


@transaction.atomic
def _release_waiting() -> None:
    earlier = Run.objects.filter(analysis__dependents=OuterRef("analysis"), status__in=ACTIVE)
    for run in Run.objects.filter(~Exists(earlier), status=Status.WAITING).only("queue"):
        if Run.objects.filter(pk=run.pk, status=Status.WAITING).update(status=Status.QUEUED):
            enqueue(run)


@transaction.atomic
def settle(run_id: int) -> None:
    """Carry an ended run over to its analysis, once."""
    ended = Run.objects.filter(pk=run_id, settled=False).exclude(status__in=ACTIVE)
    if (run := ended.defer(*BULKY).first()) is None:
        return
    freshness.lock_with_dependents([run.analysis_id])
    if not ended.update(settled=True):
        return
    analysis = Analysis.objects.get(pk=run.analysis_id)
    row = Analysis.objects.filter(pk=analysis.pk)
    if run.status == Status.FAILED:
        notify(analysis, _("The run failed: {error}").format(error=run.error))
    if run.status in (Status.DONE, Status.UNSUPPORTED) and run.pk > (analysis.answer_id or 0):
        _take_answer(analysis, run)
    elif run.version in (None, analysis.version):
        return  # it failed or was cancelled, and nothing has changed that would make another try differ
    row.update(unreviewed=True)
    nudge(freshness.REVIEW_TASK)


def _take_answer(analysis: Analysis, run: Run) -> None:
    headlines = stored_headlines(run.headlines)
    more = headlines.get("tests_to_run")
    too_few = run.status == Status.UNSUPPORTED and run.error_code != MIXED_CONDITIONS
    needs_tests = (too_few and run.test_count is not None) or bool(more and more.value != 0)
    if analysis.needs_tests and more and not needs_tests:
        notify(analysis, _("There are now enough tests."))
    Analysis.objects.filter(pk=analysis.pk).update(
        answer_id=run.pk,
        answered_version=run.version or 0,
        answered_at=timezone.now(),
        summary=run.summary or in_words(run.error, None),
        needs_tests=needs_tests,
        mixed="",
    )
    analysis.answer_id, analysis.mixed = run.pk, ""
    update_state(analysis)
    freshness.mark_changed(analysis.dependents.values_list("pk", flat=True))
