"""The thread by which a worker shows that it, and its job, are alive."""

import logging
import os
import threading
import time
from contextlib import suppress
from typing import Any

import psutil
from django.conf import settings
from django.db import Error, connection
from django.utils import timezone
from django.utils.translation import gettext as _

from dogbone.jobs.models import Status, Worker, worker_name
from dogbone.jobs.processes import start_afresh
from dogbone.jobs.pulses import Pulse
from dogbone.jobs.runner import Claim

__all__ = ["Heartbeat"]

logger = logging.getLogger(__name__)
PROGRESS_SECONDS = 0.4
PRESENCE_SECONDS = 3.0


def _enforce_limits(claim: Claim[Any]) -> None:
    """Nothing can stop a computation from outside, so the job is failed and the worker starts afresh."""
    if time.monotonic() - claim.began > settings.DOGBONE_JOB_SECONDS:
        code, cause = (
            "time_limit",
            _("It ran longer than the limit of {limit:g} s.").format(limit=settings.DOGBONE_JOB_SECONDS),
        )
    elif psutil.Process().memory_info().rss > settings.DOGBONE_JOB_MEGABYTES * 2**20:
        code, cause = (
            "memory_limit",
            _("It needed more than the limit of {limit:g} MB.").format(limit=settings.DOGBONE_JOB_MEGABYTES),
        )
    else:
        return
    logger.error(cause)
    # From a thread, because the job may hold the lock that this write needs; the sweep then takes over.
    fields = {"error_code": code, "error": f"{cause} {_('Ask for less, or have the limit raised.')}"}
    telling = threading.Thread(target=claim.finish, args=[Status.FAILED], kwargs=fields, daemon=True)
    telling.start()
    telling.join(5)
    start_afresh()


class Heartbeat(threading.Thread):
    def __init__(self) -> None:
        super().__init__(name="heartbeat", daemon=True)
        self.queues: list[str] = []
        self.stopping = threading.Event()

    def run(self) -> None:
        name = worker_name(os.getpid())
        threading.Thread(target=self._keep_watching, args=[name], name="watch", daemon=True).start()
        self._keep_signing(name)

    def _keep_signing(self, name: str) -> None:
        due = 0.0
        while not self.stopping.is_set():
            claim = Claim.current
            try:
                if claim:
                    claim.beat()
                if time.monotonic() >= due:
                    self._sign(name, busy=claim is not None)
                    due = time.monotonic() + PRESENCE_SECONDS
            except Error as error:
                logger.warning("The heartbeat cannot reach the database: %s", error)
                connection.close()
            self.stopping.wait(PROGRESS_SECONDS)
        with suppress(Error):
            Worker.objects.filter(name=name).delete()

    def _keep_watching(self, name: str) -> None:
        """Apart from the signing, which waits whenever another process is writing to SQLite."""
        pulse = Pulse()
        while not self.stopping.is_set():
            claim = Claim.current
            pulse.show(name, *([claim.job.attempt_name] if claim and not claim.lost else []))
            if claim:
                _enforce_limits(claim)
            self.stopping.wait(PROGRESS_SECONDS)
        pulse.show()

    def _sign(self, name: str, busy: bool) -> None:
        Worker.objects.bulk_create(
            [Worker(name=name, queue=queue, busy=busy, seen_at=timezone.now()) for queue in self.queues],
            update_conflicts=True,
            unique_fields=["name", "queue"],
            update_fields=["busy", "seen_at"],
        )

    def stop(self) -> None:
        self.stopping.set()
        if self.is_alive():
            self.join(timeout=5)
