"""What invitations, password links and single sign-on share."""

from django.conf import settings
from django.contrib.auth import login
from django.contrib.auth.models import User
from django.http import HttpRequest
from django.utils.translation import gettext as _

from dogbone.errors import TooOftenError
from dogbone.rates import too_often

__all__ = ["absolute", "can_mail_links", "limit", "log_in"]


def absolute(request: HttpRequest, path: str) -> str:
    return settings.DOGBONE_URL + path if settings.DOGBONE_URL else request.build_absolute_uri(path)


def can_mail_links() -> bool:
    """Where any host is allowed, whoever asks for a link could choose the site that it leads to."""
    wild = any(host.startswith(("*", ".")) for host in settings.ALLOWED_HOSTS)
    return bool(settings.EMAIL_HOST and (settings.DOGBONE_URL or not wild))


def limit(request: HttpRequest, what: str, most: int) -> None:
    """At most so many in an hour, for each user or else for each address."""
    who = request.user.pk or request.META.get("REMOTE_ADDR", "")
    if wait := too_often(f"{what} {who}", most, 3600):
        message = _("That is more than {most} in an hour. Try again in {minutes} minutes.")
        raise TooOftenError(message.format(most=most, minutes=wait // 60 + 1))


def log_in(request: HttpRequest, user: User) -> None:
    login(request, user, backend="django.contrib.auth.backends.ModelBackend")
