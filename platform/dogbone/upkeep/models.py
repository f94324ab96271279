"""What belongs to this installation rather than to the lab, and so is in no backup."""

from django.db import models
from django.utils import timezone

from dogbone.jobs.models import Job
from dogbone.jobs.schedules import Scheduled

__all__ = ["Backup", "BackupSchedule", "Hold"]


class Hold(models.Model):
    """While there is one, nothing is published or mailed unasked: this may be a copy of a live lab."""

    since = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"Hold {self.pk}"


class BackupSchedule(Scheduled):
    folder = models.TextField(unique=True)
    keep = models.PositiveSmallIntegerField()

    def __str__(self) -> str:
        return self.folder


class Backup(Job):
    """One without a schedule records a backup that was taken by hand."""

    task_name = "dogbone.upkeep.tasks.back_up"

    schedule = models.ForeignKey(BackupSchedule, models.SET_NULL, null=True, related_name="backups")
    path = models.TextField(blank=True)

    def __str__(self) -> str:
        return self.path
