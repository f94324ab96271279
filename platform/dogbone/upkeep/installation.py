"""Bring an installation to a state in which commands can use it."""

import sqlite3
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager

from django.conf import settings
from django.contrib.auth.models import User
from django.core.management import call_command
from django.db import OperationalError, connection
from django.db.migrations.executor import MigrationExecutor
from django.utils import timezone
from filelock import FileLock

from dogbone.analyses.tasks import finish_upgrade
from dogbone.errors import ServiceError
from dogbone.home import stored_secret
from dogbone.jobs.broker import create_queues

__all__ = ["alone", "before_migrating", "create_administrator", "first_login", "prepare"]

ADMINISTRATOR = "admin"
_SETUP_LOCK = 0xD06B07E


def prepare() -> None:
    """Create or upgrade the schema. Safe to call from several processes at once."""
    with alone():
        if before_migrating():
            call_command("migrate", verbosity=0)
            finish_upgrade()
        create_queues()


def before_migrating() -> bool:
    """Whether there is anything to migrate. If so, an embedded database is first copied."""
    executor = MigrationExecutor(connection)
    applied, graph = executor.loader.applied_migrations, executor.loader.graph
    if any(app in settings.MIGRATION_MODULES and (app, name) not in graph.nodes for app, name in applied):
        raise ServiceError("This database was upgraded by a newer Dogbone. Install that version.")
    pending = bool(executor.migration_plan(graph.leaf_nodes()))
    if pending and applied and connection.vendor == "sqlite":
        copy = settings.DOGBONE_HOME / f"before-upgrade-{timezone.now():%Y%m%d-%H%M%S}.sqlite3"
        try:
            with closing(sqlite3.connect(copy)) as target:
                connection.connection.backup(target)
        except sqlite3.Error as error:
            copy.unlink(missing_ok=True)
            raise ServiceError(
                f"The database could not be copied, so it was not upgraded: {error}."
            ) from error
        print(f"Upgrading the database. A copy is in {copy}.", file=sys.stderr)
    return pending


def create_administrator() -> bool:
    """Make one with a generated password, unless there is one. Returns whether it did."""
    with alone():
        if User.objects.filter(is_superuser=True).exists():
            return False
        User.objects.create_superuser(ADMINISTRATOR, password=_first_password())
        return True


def _first_password() -> str:
    return stored_secret("first-password", 12)


def first_login() -> tuple[str, str] | None:
    """The administrator's name and generated password, until that password is changed."""
    password = _first_password()
    if create_administrator():
        return ADMINISTRATOR, password
    user = User.objects.filter(username=ADMINISTRATOR).first()
    return (ADMINISTRATOR, password) if user and user.check_password(password) else None


@contextmanager
def alone() -> Iterator[None]:
    """Keep other processes from setting the installation up at the same time."""
    with FileLock(settings.DOGBONE_HOME / "setup.lock"):
        try:
            connection.ensure_connection()
        except OperationalError as error:
            raise ServiceError(f"The database cannot be reached: {error}") from error
        if connection.vendor != "postgresql":
            yield
            return
        # Other machines share this database, but not the lock file.
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(%s)", [_SETUP_LOCK])
            try:
                yield
            finally:
                cursor.execute("SELECT pg_advisory_unlock(%s)", [_SETUP_LOCK])
