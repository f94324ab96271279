"""Backups that a worker writes on a schedule, of which the newest few are kept."""

import re
from contextlib import suppress
from datetime import time
from pathlib import Path

from django.db import OperationalError
from django.utils import timezone
from django.utils.translation import gettext as _

from dogbone.errors import InputError, ServiceError
from dogbone.files import write_file
from dogbone.jobs.broker import enqueue
from dogbone.jobs.models import ACTIVE, Status
from dogbone.jobs.runner import Claim
from dogbone.upkeep.backup import write_backup
from dogbone.upkeep.models import Backup, BackupSchedule

__all__ = ["back_up_into", "perform", "record", "schedule_backups", "start"]

_OWN_NAME = re.compile(r"dogbone-\d{8}-\d{6}\.zip")


def schedule_backups(folder: Path, repeat: str, at: time, keep: int) -> BackupSchedule:
    settings = {"repeat": repeat, "at_time": at, "keep": keep}
    schedule, _new = BackupSchedule.objects.update_or_create(folder=str(folder), defaults=settings)
    schedule.reschedule()
    return schedule


def back_up_into(folder: Path, keep: int) -> Path:
    """Older ones go only once the new one is whole, and files of other names are left alone."""
    path = folder / f"dogbone-{timezone.now():%Y%m%d-%H%M%S}.zip"
    try:
        folder.mkdir(mode=0o700, exist_ok=True)  # not its parents: they may be a drive that is not mounted
        with write_file(path, private=True) as file:
            write_backup(file)
        others = sorted(each for each in folder.iterdir() if _OWN_NAME.fullmatch(each.name) and each != path)
        for old in others[: max(0, len(others) + 1 - keep)]:
            old.unlink()
    except OSError as error:
        message = _("Cannot keep backups in {folder}: {cause}.")
        raise InputError(message.format(folder=folder, cause=error.strerror)) from error
    return path


def record(path: Path, schedule: BackupSchedule | None = None) -> None:
    """Note one that a command wrote, for the status page."""
    with suppress(OperationalError):  # the backup is good, even if the database's own disk is full
        Backup.objects.filter(schedule=schedule).exclude(status__in=ACTIVE).delete()
        Backup.objects.create(
            schedule=schedule, path=str(path), status=Status.DONE, finished_at=timezone.now()
        )


def start(schedule: BackupSchedule) -> None:
    if not schedule.backups.filter(status__in=ACTIVE).exists():
        enqueue(Backup.objects.create(schedule=schedule, queue="long"))


def perform(claim: Claim[Backup]) -> None:
    if (schedule := claim.job.schedule) is None:
        return claim.finish(Status.CANCELLED)
    try:
        path = back_up_into(Path(schedule.folder), schedule.keep)
    except (InputError, ServiceError) as error:
        return claim.finish(Status.FAILED, error_code="backup", error=str(error))
    claim.finish(path=str(path))
    schedule.backups.filter(pk__lt=claim.job.pk).delete()
