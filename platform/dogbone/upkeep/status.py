"""Is everything up?"""

from datetime import timedelta
from typing import NamedTuple

from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.db import Error, connection
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.timesince import timesince
from django.utils.translation import gettext as _

from dogbone.analyses.kinds import plugins
from dogbone.home import on_network_share
from dogbone.jobs.broker import broker_fault
from dogbone.jobs.models import ACTIVE, QUEUES, SCHEDULER, Status, job_models, live_workers
from dogbone.reports.models import Publication
from dogbone.ui.blocks import Table
from dogbone.ui.pages import render_page
from dogbone.upkeep.holding import resume
from dogbone.upkeep.models import Backup, BackupSchedule

__all__ = ["checks", "status_table"]

BACKUP_PATIENCE = timedelta(hours=2)


class Check(NamedTuple):
    name: str
    ok: bool
    detail: str
    state: str = ""  # where "up" would say too much


def checks() -> list[Check]:
    fault = broker_fault()
    schedulers = live_workers().filter(queue=SCHEDULER).count()
    failed = Publication.objects.exclude(error="").first()
    return [
        Check(_("Database"), True, _database()),
        Check(_("Broker"), not fault, fault or (_("embedded") if settings.EMBEDDED_BROKER else "Redis")),
        *map(_queue, QUEUES),
        Check(_("Scheduler"), bool(schedulers), _("{count} up").format(count=schedulers)),
        *([Check(_("Warehouse"), False, failed.error)] if failed else []),
        *(Check(_("Plug-in"), True, name) for name in plugins().kinds),
        *(Check(_("Plug-in"), False, fault) for fault in plugins().faults),
        *_backups(),
    ]


def _database() -> str:
    if connection.vendor == "sqlite" and on_network_share(settings.DOGBONE_HOME):
        return _("SQLite on a network share, which is slow, and only as safe as the share's locks")
    return connection.display_name


def _backups() -> list[Check]:
    if schedules := list(BackupSchedule.objects.order_by("pk")):
        return [_scheduled_backups(schedule) for schedule in schedules]
    newest = Backup.objects.filter(status=Status.DONE).order_by("finished_at").last()
    return [
        Check(_("Backups"), True, _("{age}; there is no schedule").format(age=_age(newest)), _("by hand"))
    ]


def _scheduled_backups(schedule: BackupSchedule) -> Check:
    ended = schedule.backups.exclude(status__in=ACTIVE).order_by("pk")
    newest, latest = ended.filter(status=Status.DONE).last(), ended.last()
    due = newest and newest.finished_at and schedule.next_due(newest.finished_at)
    detail = _("{age}; {repeat}, keeping {keep} in {folder}").format(
        age=_age(newest),
        repeat=schedule.get_repeat_display().lower(),
        keep=schedule.keep,
        folder=schedule.folder,
    )
    fault = latest.error if latest else ""
    if not fault and due and timezone.now() > due + BACKUP_PATIENCE:
        fault = _("One is overdue.")
    return Check(_("Backups"), not fault, f"{detail}. {fault}" if fault else detail)


def _age(backup: Backup | None) -> str:
    if backup is None or backup.finished_at is None:
        return _("none has been taken")
    return _("the newest is {age} old").format(age=timesince(backup.finished_at).replace("\xa0", " "))


def _queue(name: str) -> Check:
    workers = list(live_workers().filter(queue=name))
    queued = (model._default_manager.filter(status=Status.QUEUED, queue=name) for model in job_models())
    waiting = [when for jobs in queued for when in jobs.values_list("requested_at", flat=True)]
    detail = _("workers: {workers}, busy: {busy}, jobs waiting: {waiting}")
    detail = detail.format(
        workers=len(workers), busy=sum(worker.busy for worker in workers), waiting=len(waiting)
    )
    if waiting:
        detail += _(", the oldest for {seconds:.0f} s").format(
            seconds=(timezone.now() - min(waiting)).total_seconds()
        )
    return Check(_("Queue “{name}”").format(name=name), bool(workers), detail)


def status_table(found: list[Check]) -> Table:
    rows = [
        [check.name, (check.state or _("up")) if check.ok else _("DOWN"), check.detail] for check in found
    ]
    return Table(_("Status"), [_("Part"), _("State"), _("Detail")], rows)


def status_page(request: HttpRequest) -> HttpResponse:
    if not request.user.is_superuser:  # it counts the jobs of every project
        raise PermissionDenied
    if request.method == "POST":
        resume()
        return redirect("status")
    return render_page(request, "upkeep/status.html", _("Status"), blocks=[status_table(checks())])


def health(request: HttpRequest) -> HttpResponse:
    """For a load balancer. The site can take tests while the database is up, whatever else is down."""
    try:
        workers = live_workers().exclude(queue=SCHEDULER).exists()
    except Error:
        return JsonResponse({"database": False}, status=503)
    return JsonResponse({"database": True, "workers": workers})
