"""Tell an analysis's subscribers, in the site and by e-mail."""

from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db.models import Q, QuerySet
from django.utils import timezone

from dogbone.analyses.models import Analysis, Notification
from dogbone.mail import Delivery, deliver
from dogbone.projects.models import Project, Role

__all__ = ["notify", "notify_about", "send_emails"]

PATIENCE = timedelta(days=2)  # with a mail server that is down


def notify(analysis: Analysis, text: str) -> None:
    """Call this in the transaction that makes the news true, so that it is told once."""
    _tell(analysis.subscribers.all(), analysis.project, text, analysis=analysis)


def notify_about(row: Any, users: QuerySet[Any], text: str) -> None:
    """For any other row that has a project and a page."""
    _tell(users, row.project, text, project=row.project, title=str(row), address=row.get_absolute_url())


def _tell(users: QuerySet[Any], within: Project, text: str, **about: Any) -> None:
    members = Q(is_superuser=True) | Q(pk__in=within.memberships.values("user"))
    Notification.objects.bulk_create(
        Notification(user=user, text=text, to_email=bool(settings.EMAIL_HOST and user.email), **about)
        for user in users.filter(members, is_active=True)
    )


def send_emails() -> None:
    waiting = Notification.objects.filter(to_email=True, created_at__gte=timezone.now() - PATIENCE)
    for each in waiting.select_related("user", "analysis"):
        row = Notification.objects.filter(pk=each.pk)
        if not row.filter(to_email=True).update(to_email=False) or not each.allows(each.user, Role.VIEWER):
            continue
        link = settings.DOGBONE_URL and settings.DOGBONE_URL + each.get_absolute_url()
        outcome = deliver(
            each.user.email, f"{each.subject}: {each.text}", f"{each.subject}\n\n{each.text}\n\n{link}"
        )
        if outcome in (Delivery.DEFERRED, Delivery.NO_SERVER):
            row.update(to_email=True)
        if outcome is Delivery.NO_SERVER:
            return
