"""Is everything up?"""

from typing import NamedTuple

from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.db import Error, connection
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils import timezone
from django.utils.translation import gettext as _

from dogbone.analyses.kinds import plugins
from dogbone.jobs.broker import broker_fault
from dogbone.jobs.models import QUEUES, SCHEDULER, Status, job_models, live_workers
from dogbone.reports.models import Publication
from dogbone.ui.blocks import Table
from dogbone.ui.pages import render_page

__all__ = ["checks", "status_table"]


class Check(NamedTuple):
    name: str
    ok: bool
    detail: str


def checks() -> list[Check]:
    fault = broker_fault()
    schedulers = live_workers().filter(queue=SCHEDULER).count()
    failed = Publication.objects.exclude(error="").first()
    return [
        Check(_("Database"), True, connection.display_name),
        Check(_("Broker"), not fault, fault or (_("embedded") if settings.EMBEDDED_BROKER else "Redis")),
        *map(_queue, QUEUES),
        Check(_("Scheduler"), bool(schedulers), _("{count} up").format(count=schedulers)),
        *([Check(_("Warehouse"), False, failed.error)] if failed else []),
        *(Check(_("Plug-in"), True, name) for name in plugins().kinds),
        *(Check(_("Plug-in"), False, fault) for fault in plugins().faults),
    ]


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
    rows = [[check.name, _("up") if check.ok else _("DOWN"), check.detail] for check in found]
    return Table(_("Status"), [_("Part"), _("State"), _("Detail")], rows)


def status_page(request: HttpRequest) -> HttpResponse:
    if not request.user.is_superuser:  # it counts the jobs of every project
        raise PermissionDenied
    return render_page(request, "ui/blocks_page.html", _("Status"), blocks=[status_table(checks())])


def health(request: HttpRequest) -> HttpResponse:
    """For a load balancer. The site can take tests while the database is up, whatever else is down."""
    try:
        workers = live_workers().exclude(queue=SCHEDULER).exists()
    except Error:
        return JsonResponse({"database": False}, status=503)
    return JsonResponse({"database": True, "workers": workers})
