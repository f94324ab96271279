"""Wait for jobs from a command, with workers of its own if none is up."""

import os
import time
from collections.abc import Callable, Sequence

from dogbone.errors import ServiceError
from dogbone.jobs.broker import enqueue
from dogbone.jobs.models import QUEUES, Job, Status
from dogbone.jobs.processes import Children
from dogbone.jobs.sweep import MAX_ATTEMPTS, sweep

__all__ = ["wait_for"]

SWEEP_SECONDS = 3.0
BROKER_PATIENCE_SECONDS = 15.0


def wait_for(jobs: Sequence[Job], show: Callable[[Job], None]) -> None:
    """Return when all have ended. Each job is refreshed in place."""
    started = swept = time.monotonic()
    deaths = 0
    with Children() as children:
        while waiting := [job for job in jobs if job.is_active]:
            show(waiting[0])
            if not children and any(job.lacks_worker for job in waiting):
                shared = len(jobs) > 1 or (waiting[0].queue != QUEUES[0] and hasattr(waiting[0], "parts"))
                for _ in range(min(os.cpu_count() or 1, 4) if shared else 1):
                    children.start("worker")
            deaths += children.revive()
            if deaths > MAX_ATTEMPTS * len(children):
                raise ServiceError("The worker keeps stopping. The run stays queued.")
            if time.monotonic() - swept > SWEEP_SECONDS:
                sweep()  # the scheduler may not be up either
                swept = time.monotonic()
                if swept - started > BROKER_PATIENCE_SECONDS:
                    _check_services(waiting[0])
            time.sleep(0.1)
            for job in waiting:
                job.refresh_from_db(fields=["status", "progress", "step"])
    for job in jobs:
        job.refresh_from_db()


def _check_services(job: Job) -> None:
    if type(job)._default_manager.filter(pk=job.pk, status=Status.QUEUED, sent_at=None).exists():
        raise ServiceError("The broker cannot be reached. The run stays queued until it is back.")
    if job.status == Status.QUEUED and job.lacks_worker:
        enqueue(job, robust=False)  # a full disk keeps workers from signing in, and only a write shows it
