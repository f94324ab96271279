"""One person must not fill the queue for everyone."""

from typing import Any

from django.utils.translation import gettext as _

from dogbone.errors import TooOftenError
from dogbone.jobs.models import ACTIVE, job_models

__all__ = ["MOST_ACTIVE_JOBS", "TooManyJobsError", "check_quota"]

MOST_ACTIVE_JOBS = 50


class TooManyJobsError(TooOftenError):
    pass


def check_quota(user: Any) -> None:
    """Runs that start by themselves, and commands, have no user and no quota."""
    active = (m._default_manager.filter(requested_by=user, status__in=ACTIVE).count() for m in job_models())
    if user and sum(active) >= MOST_ACTIVE_JOBS:
        message = _(
            "You already have {count} jobs waiting, which is the limit. Wait for some, or cancel them."
        )
        raise TooManyJobsError(message.format(count=MOST_ACTIVE_JOBS), "too_many_jobs")
