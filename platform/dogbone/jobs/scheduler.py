"""The scheduler sweeps in its own process: a message would wait behind the very backlog that needs it."""

import logging
from typing import Any

from django.db import Error, connection
from django_celery_beat.schedulers import DatabaseScheduler

from dogbone.jobs.sweep import sweep

logger = logging.getLogger(__name__)


class Scheduler(DatabaseScheduler):
    producer = None  # Celery would otherwise wait for a dead broker before each entry

    def apply_entry(self, entry: Any, producer: Any = None) -> None:
        if entry.name != "sweep":
            return super().apply_entry(entry, producer)
        try:
            sweep()
        except Error as error:
            logger.warning("The sweep cannot reach the database: %s", error)
            connection.close()
        except Exception:  # the next sweep must still come
            logger.exception("The sweep failed")
