from typing import Any

from django.dispatch import receiver

from dogbone.analyses.notifications import send_emails
from dogbone.celery import app
from dogbone.jobs.runner import execute
from dogbone.jobs.schedules import fire_due
from dogbone.jobs.sweep import swept
from dogbone.reports.tasks import start_publications
from dogbone.upkeep import scheduled_backups
from dogbone.upkeep.models import Backup, BackupSchedule, Hold


@app.task
def back_up(backup_id: int) -> None:
    execute(Backup, backup_id, scheduled_backups.perform)


@receiver(swept)
def _reach_outside(**kwargs: Any) -> None:
    fire_due(BackupSchedule, scheduled_backups.start)
    if not Hold.objects.exists():
        start_publications()
        send_emails()
