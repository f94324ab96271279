"""After a restore, hold what reaches outside until an administrator resumes it."""

from typing import Any

from django.http import HttpRequest
from django.utils.translation import gettext as _

from dogbone.upkeep.models import Hold

__all__ = ["hold_notice", "resume"]


def hold_notice() -> str:
    """Empty unless there is a hold."""
    if not Hold.objects.exists():
        return ""
    return _(
        "This installation was restored from a backup, so scheduled publishing and e-mail alerts are on "
        "hold. If it is now the live one, resume them on the Status page or with `dogbone resume`."
    )


def resume() -> bool:
    """Whether there was a hold."""
    return bool(Hold.objects.all().delete()[0])


def for_templates(request: HttpRequest) -> dict[str, Any]:
    return {"hold_notice": hold_notice}  # called only by a page that shows it
