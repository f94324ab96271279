"""The Celery application, which `celery -A dogbone` also finds."""

import os

from celery import Celery, signals

__all__ = ["app"]

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "dogbone.settings")

app = Celery("dogbone")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()


@signals.worker_init.connect
def _poll_often(**kwargs: object) -> None:
    """The embedded transport hands its options to SQLAlchemy, so its interval can be set only like this."""
    from kombu.transport.sqlalchemy import Transport  # slow to import, and most commands send nothing

    Transport.polling_interval = 0.2
    # Celery notices a request to stop only between waits, and a command would wait two seconds for that.
    wait = Transport.drain_events
    Transport.drain_events = (  # type: ignore[method-assign]
        lambda self, connection, timeout=None: wait(self, connection, 0.2)
    )


@signals.setup_logging.connect
def _keep_djangos_logging(**kwargs: object) -> None:
    """While this signal has a receiver, Celery leaves the level and format of the settings alone."""
