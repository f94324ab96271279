"""The team's dashboard."""

from datetime import timedelta
from typing import Any

from django.db.models import Count, Q, QuerySet
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext as _

from dogbone.analyses.models import BULKY, Analysis, Notification, Run, State
from dogbone.jobs.models import ACTIVE, Status
from dogbone.projects.access import has_role_anywhere
from dogbone.projects.models import Project, Role
from dogbone.records.models import Series

SHOWN = 8
WEEK = timedelta(days=7)


def concerns() -> dict[str, tuple[str, Q]]:
    """The dashboard's panels, which are also filters of the list of analyses."""
    return {
        "failing": (_("Requirement not met"), Q(state=State.NOT_MET)),
        "not_shown": (_("Requirement not shown"), Q(state=State.NOT_SHOWN)),
        "mixed": (_("Mixed conditions"), Q(mixed__gt="")),
        "stale": (_("Out of date"), Analysis.OUT_OF_DATE),
        "short": (_("Needs more tests"), Q(needs_tests=True) | Q(state=State.NO_DATA)),
        "recent": (_("New results this week"), Q(answered_at__gte=timezone.now() - WEEK)),
    }


def add_overview(request: HttpRequest, context: dict[str, Any]) -> dict[str, Any]:
    user, since = request.user, timezone.now() - WEEK
    analyses: QuerySet[Any] = (
        Analysis.objects.for_user(user).select_related("project").order_by("-answered_at")
    )
    wanted = concerns()
    counts = analyses.aggregate(**{key: Count("pk", filter=which) for key, (_title, which) in wanted.items()})
    runs = Run.objects.for_user(user).defer(*BULKY).select_related("analysis")
    broken = runs.filter(
        status=Status.FAILED, finished_at__gte=since, analysis__in=analyses.filter(Analysis.OUT_OF_DATE)
    )
    projects = list(Project.objects.for_user(user)[:30])
    return {
        **context,
        "panels": [
            {"key": key, "title": title, "count": counts[key], "analyses": analyses.filter(which)[:SHOWN]}
            for key, (title, which) in wanted.items()
        ],
        "running": runs.filter(status__in=ACTIVE)[:SHOWN],
        "broken": broken[:SHOWN],
        "changed_series": Series.objects.for_user(user)
        .filter(changed_at__gte=since)
        .select_related("project")
        .order_by("-changed_at")[:SHOWN],
        "projects": projects,
        "own_projects": Project.objects.for_user(user, Role.TECHNICIAN).only("name"),
        "with_project": len(projects) > 1,
        "unread": Notification.objects.for_user(user)
        .filter(user=user.pk, read=False)
        .select_related("analysis")[:SHOWN],
        "may_enter": has_role_anywhere(request, Role.TECHNICIAN),
    }
