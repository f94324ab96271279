"""Tell an analysis's subscribers, in the site and by e-mail."""

from datetime import timedelta

from django.conf import settings
from django.db.models import Q
from django.utils import timezone

from dogbone.analyses.models import Analysis, Notification
from dogbone.mail import Delivery, deliver
from dogbone.projects.models import Role

__all__ = ["notify", "send_emails"]

PATIENCE = timedelta(days=2)  # with a mail server that is down


def notify(analysis: Analysis, text: str) -> None:
    """Call this in the transaction that makes the news true, so that it is told once."""
    members = Q(is_superuser=True) | Q(pk__in=analysis.project.memberships.values("user"))
    Notification.objects.bulk_create(
        Notification(
            user=user, analysis=analysis, text=text, to_email=bool(settings.EMAIL_HOST and user.email)
        )
        for user in analysis.subscribers.filter(members, is_active=True)
    )


def send_emails() -> None:
    waiting = Notification.objects.filter(to_email=True, created_at__gte=timezone.now() - PATIENCE)
    for each in waiting.select_related("user", "analysis"):
        row = Notification.objects.filter(pk=each.pk)
        if not row.filter(to_email=True).update(to_email=False) or not each.allows(each.user, Role.VIEWER):
            continue
        link = settings.DOGBONE_URL and settings.DOGBONE_URL + each.analysis.get_absolute_url()
        outcome = deliver(
            each.user.email, f"{each.analysis}: {each.text}", f"{each.analysis}\n\n{each.text}\n\n{link}"
        )
        if outcome in (Delivery.DEFERRED, Delivery.NO_SERVER):
            row.update(to_email=True)
        if outcome is Delivery.NO_SERVER:
            return
