"""Find the jobs whose message or worker was lost."""

from datetime import timedelta

from django.conf import settings
from django.db.models import Max, Q, TextField, Value
from django.db.models.functions import Coalesce, NullIf
from django.dispatch import Signal
from django.utils import timezone
from django.utils.translation import gettext as _

from dogbone.jobs.broker import enqueue, forget_delivered
from dogbone.jobs.models import Job, Status, Worker, job_models, live_workers
from dogbone.jobs.pulses import forget_old, pulsing

__all__ = ["sweep", "swept"]

swept = Signal()  # for the apps' own chores

MAX_ATTEMPTS = 3
JOB_SILENCE = timedelta(seconds=settings.DOGBONE_JOB_SILENCE)
MESSAGE_PATIENCE = JOB_SILENCE / 3


def sweep() -> None:
    overtaken = _overtaken()
    for model in job_models():
        _take_back_silent(model)
        _send_again(model, overtaken)
    Worker.objects.filter(seen_at__lt=timezone.now() - timedelta(days=1)).delete()
    forget_old(timedelta(days=1))
    swept.send_robust(None)
    forget_delivered()


def _take_back_silent(model: type[Job]) -> None:
    now = timezone.now()
    silent = model._default_manager.filter(status=Status.RUNNING, heartbeat_at__lt=now - JOB_SILENCE)
    alive = pulsing(JOB_SILENCE)
    if not (dead := [job.pk for job in silent.only("attempts") if job.attempt_name not in alive]):
        return
    silent = silent.filter(pk__in=dead)
    message = _("The worker stopped during each of {count} attempts. It may be running out of memory.")
    spent = silent.filter(attempts__gte=MAX_ATTEMPTS)
    cause = Coalesce(
        NullIf("error", Value("")), Value(message.format(count=MAX_ATTEMPTS)), output_field=TextField()
    )
    spent.update(status=Status.FAILED, error_code="worker_lost", error=cause, finished_at=now)
    silent.filter(attempts__lt=MAX_ATTEMPTS).update(
        status=Status.QUEUED, sent_at=None, progress=0, step="", error=""
    )


def _overtaken() -> Q:
    """A queue is served in order, so a message is lost if one that was sent well after it has arrived."""
    passed = Q(pk=None)
    for model in job_models():
        running = model._default_manager.filter(status=Status.RUNNING, sent_at__isnull=False).order_by()
        for queue, latest in running.values_list("queue").annotate(Max("sent_at")):
            passed |= Q(queue=queue, sent_at__lt=latest - MESSAGE_PATIENCE)
    return passed


def _send_again(model: type[Job], overtaken: Q) -> None:
    # Behind busy workers a message may be only waiting. Beside an idle one it is lost.
    idle = live_workers().filter(busy=False).values("queue")
    lost = Q(sent_at=None) | Q(sent_at__lt=timezone.now() - MESSAGE_PATIENCE, queue__in=idle) | overtaken
    for job in model._default_manager.filter(lost, status=Status.QUEUED).only("queue").order_by("pk"):
        enqueue(job, robust=False)  # or a command would wait for ever on a full disk
