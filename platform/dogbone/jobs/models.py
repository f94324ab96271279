import socket
from datetime import timedelta
from typing import ClassVar

from django.apps import apps
from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from dogbone.jobs.pulses import pulsing

__all__ = ["QUEUES", "Job", "Status", "Worker", "job_models", "worker_is_up"]

# Long studies have their own queue, so that they never hold up a fit or an import.
QUEUES = ("quick", "long")
SCHEDULER = "beat"  # signs in like a worker, under this name in place of a queue's
WORKER_SILENCE = timedelta(seconds=10)


class Status(models.TextChoices):
    DRAFT = "draft", _("Not confirmed")
    WAITING = "waiting", _("Waiting for the results that it uses")
    QUEUED = "queued", _("Queued")
    RUNNING = "running", _("Running")
    SPLIT = "split", _("Running in parts")
    DONE = "done", _("Done")
    UNSUPPORTED = "unsupported", _("The data cannot support this")
    FAILED = "failed", _("The software failed")
    CANCELLED = "cancelled", _("Cancelled")


ACTIVE = (Status.WAITING, Status.QUEUED, Status.RUNNING, Status.SPLIT)


class Job(models.Model):
    """Work for a worker. The row is the truth; a Celery message carries only its id."""

    task_name: ClassVar[str]

    status = models.CharField(
        _("status"), max_length=12, choices=Status, default=Status.QUEUED, db_index=True
    )
    queue = models.CharField(max_length=12, default=QUEUES[0])
    progress = models.FloatField(default=0)
    step = models.CharField(max_length=200, blank=True)
    # Also a fence: a worker may write only while this is the number that it claimed.
    attempts = models.PositiveSmallIntegerField(default=0)
    error_code = models.CharField(max_length=60, blank=True)
    error = models.TextField(blank=True)
    requested_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("by"),
    )
    requested_at = models.DateTimeField(_("requested"), default=timezone.now)
    sent_at = models.DateTimeField(null=True, blank=True)
    started_at = models.DateTimeField(null=True, blank=True)
    heartbeat_at = models.DateTimeField(null=True, blank=True)
    finished_at = models.DateTimeField(_("finished"), null=True, blank=True)

    class Meta:
        abstract = True

    @property
    def is_active(self) -> bool:
        return self.status in ACTIVE

    @property
    def attempt_name(self) -> str:
        return f"{self._meta.label_lower}.{self.pk}.{self.attempts}"

    @property
    def lacks_worker(self) -> bool:
        return self.status in (Status.WAITING, Status.QUEUED, Status.SPLIT) and not worker_is_up(self.queue)


def job_models() -> list[type[Job]]:
    return [model for model in apps.get_models() if issubclass(model, Job)]


class Worker(models.Model):
    """A worker's sign of life on one queue. The embedded broker cannot broadcast a ping."""

    name = models.CharField(max_length=300)
    queue = models.CharField(max_length=12)
    busy = models.BooleanField(default=False)
    seen_at = models.DateTimeField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["name", "queue"], name="one_row_per_worker_queue")]

    def __str__(self) -> str:
        return self.name


def worker_name(pid: int) -> str:
    return f"{socket.gethostname()}:{pid}"


def live_workers() -> models.QuerySet[Worker]:
    signed = models.Q(seen_at__gte=timezone.now() - WORKER_SILENCE)
    return Worker.objects.filter(signed | models.Q(name__in=pulsing(WORKER_SILENCE)))


def worker_is_up(queue: str = QUEUES[0]) -> bool:
    return live_workers().filter(queue=queue).exists()
