"""Everything that touches the message broker."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from dogbone.celery import app
from dogbone.jobs.models import QUEUES, Job

__all__ = ["broker_fault", "create_queues", "enqueue", "forget_delivered", "nudge"]

logger = logging.getLogger(__name__)


def enqueue(job: Job, *, robust: bool = True) -> None:
    """Tell the workers of a queued job, once they can see its row. If `robust`, a failure is only logged."""
    # Django logs a failed callback by its name, which a partial lacks.
    transaction.on_commit(lambda: _send(job), robust=robust)


def nudge(task_name: str) -> None:
    """Ask for a chore now. If the message is lost, the next sweep does it anyway."""
    transaction.on_commit(lambda: _publish(task_name, [], QUEUES[0]), robust=True)


@contextmanager
def _connection() -> Iterator[Any]:
    with app.connection_for_write() as connection:
        channel = connection.ensure_connection(max_retries=0).default_channel
        try:
            yield connection
        finally:
            if settings.EMBEDDED_BROKER:  # this transport never gives its connection back to the pool
                channel.session.close()


def _send(job: Job) -> None:
    if _publish(job.task_name, [job.pk], job.queue):
        type(job)._default_manager.filter(pk=job.pk).update(sent_at=timezone.now())


def _publish(task_name: str, arguments: list[int], queue: str) -> bool:
    try:
        with _connection() as connection:
            app.send_task(task_name, args=arguments, queue=queue, connection=connection)
    except Exception as error:  # each transport has its own errors, and none may lose the job
        logger.warning("%s %s waits for the broker: %s", task_name, arguments, error)
        return False
    return True


def create_queues() -> None:
    """Processes that start together would race to create the embedded broker's tables."""
    if settings.EMBEDDED_BROKER and not settings.EMBEDDED_BROKER.exists():
        with _connection() as connection:
            for queue in QUEUES:
                connection.default_channel.queue_declare(queue)


def broker_fault() -> str:
    """Empty if the broker answers."""
    try:
        with _connection() as connection:
            connection.default_channel.queue_declare(QUEUES[0])
    except Exception as error:  # each transport has its own
        return str(error) or type(error).__name__
    return ""


def forget_delivered() -> None:
    """The embedded transport only hides the messages that it has delivered."""
    if settings.EMBEDDED_BROKER:
        with _connection() as connection:
            channel = connection.default_channel
            channel.session.query(channel.message_cls).filter_by(visible=False).delete()
            channel.session.commit()
