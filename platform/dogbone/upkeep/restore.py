"""Load a backup: check all of it first, and then load all of it or nothing."""

import base64
import hashlib
import json
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Annotated, Any

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.db import DatabaseError, IntegrityError, OperationalError, connection, models, transaction
from django.db.migrations.executor import MigrationExecutor
from pydantic import BaseModel, Field

from dogbone.analyses.tasks import finish_upgrade
from dogbone.errors import InputError
from dogbone.jobs.models import ACTIVE, Status
from dogbone.projects.models import Project
from dogbone.records.bulk import insert_rows
from dogbone.storable import storable
from dogbone.upkeep.backup import FORMAT, MANIFEST, kept_apps, kept_models
from dogbone.upkeep.installation import ADMINISTRATOR, alone
from dogbone.upkeep.models import Hold

__all__ = ["restore"]

LONGEST_ROW = 2**29
LONGEST_MANIFEST = 2**20
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    KeyError,
    ValueError,
    TypeError,
    RuntimeError,
    OverflowError,
    ValidationError,
    OSError,
)


class TableEntry(BaseModel):
    columns: list[str]
    rows: int
    sha256: str
    last_id: Annotated[int, Field(ge=0, lt=2**62)]


class Manifest(BaseModel):
    format: int
    dogbone: str
    written_at: str
    migrations: dict[str, str]
    tables: dict[str, TableEntry]


def restore(path: Path) -> Manifest:
    try:
        file = path.open("rb")
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    try:
        with file, zipfile.ZipFile(file) as archive, alone():
            executor = MigrationExecutor(connection)
            manifest, tables = _checked(archive, executor)
            _require_empty()
            # An older backup goes into the tables of its day, which are then upgraded like any database.
            later_apps = kept_apps() - set(manifest.migrations)
            executor.migrate([*manifest.migrations.items(), *((app, None) for app in later_apps)])
            try:
                _load(archive, manifest, tables)
            except IntegrityError:  # two names may differ only by a NUL
                _load(archive, manifest, tables, "\ufffd")
            finally:
                call_command("migrate", verbosity=0)
            finish_upgrade()
            return manifest
    except OperationalError:
        raise
    except (*_DAMAGE, DatabaseError) as error:
        cause = (str(error).splitlines() or [type(error).__name__])[0][:200]
        raise InputError(
            f"{path} is damaged, or is not a Dogbone backup ({cause}). Nothing was restored."
        ) from error


def _checked(archive: zipfile.ZipFile, executor: MigrationExecutor) -> tuple[Manifest, dict[str, Any]]:
    with archive.open(MANIFEST) as file:
        stated = json.loads(file.read(LONGEST_MANIFEST))
    graph = executor.loader.graph
    if stated["format"] > FORMAT or any(
        node not in graph.nodes for node in Manifest(**stated).migrations.items()
    ):
        raise InputError("This backup was written by a newer Dogbone. Upgrade this installation first.")
    manifest = Manifest(**stated)
    nodes = [*manifest.migrations.items(), *graph.leaf_nodes("auth")]
    tables = {model._meta.db_table: model for model in kept_models(executor.loader.project_state(nodes).apps)}
    if set(tables) != set(manifest.tables):
        raise ValueError("its tables are not those of its version")
    for name, entry in manifest.tables.items():
        digest, count = hashlib.sha256(), 0
        for line in _lines(archive, name):
            digest.update(line)
            count += 1
        columns = {field.attname for field in tables[name]._meta.concrete_fields}
        if (digest.hexdigest(), count, columns) != (entry.sha256, entry.rows, set(entry.columns)):
            raise ValueError(f"the table {name} does not match its checksum")
    return manifest, tables


def _lines(archive: zipfile.ZipFile, table: str) -> Iterator[bytes]:
    with archive.open(f"{table}.jsonl") as file:
        while line := file.readline(LONGEST_ROW):
            if not line.endswith(b"\n"):
                raise ValueError(f"a row of {table} is cut short, or over {LONGEST_ROW >> 20} MB")
            yield line


def _require_empty() -> None:
    """The administrator that a first start makes does not count, and is replaced."""
    if Project.objects.exists() or User.objects.exclude(username=ADMINISTRATOR).exists():
        raise InputError(
            "This installation is not empty, so nothing was restored. Use a new DOGBONE_HOME or database."
        )


@transaction.atomic
def _load(archive: zipfile.ZipFile, manifest: Manifest, tables: dict[str, Any], for_nul: str = "") -> None:
    def values(line: bytes) -> list[Any]:
        unfit = connection.vendor == "postgresql" and (b"\\u0000" in line or b"\\ud" in line)
        return storable(json.loads(line), for_nul) if unfit else json.loads(line)

    with connection.cursor() as cursor:
        for name in ("django_admin_log", "django_session", *tables):  # a session could now mean another user
            cursor.execute(f"DELETE FROM {connection.ops.quote_name(name)}")
    for name, model in tables.items():
        entry = manifest.tables[name]
        readers = {field.attname: _reader(field) for field in model._meta.concrete_fields}
        rows = (zip(entry.columns, values(line), strict=True) for line in _lines(archive, name))
        insert_rows(
            model,
            ({key: value if value is None else readers[key](value) for key, value in row} for row in rows),
            with_ids=True,
        )
        _continue_ids(
            model, max(entry.last_id, model._base_manager.aggregate(last=models.Max("pk"))["last"] or 0)
        )
    connection.check_constraints()
    Hold.objects.get_or_create()
    # One that was under way when the backup was taken would not wait for the hold.
    tables["reports_publication"].objects.filter(status__in=ACTIVE).update(status=Status.CANCELLED)


def _reader(field: Any) -> Callable[[Any], Any]:
    if isinstance(field, models.BinaryField):
        return base64.b64decode
    if isinstance(field, models.JSONField):
        return lambda value: value
    return partial(field.get_db_prep_save, connection=connection)


def _continue_ids(model: Any, last: int) -> None:
    table = model._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
            cursor.execute("INSERT INTO sqlite_sequence (name, seq) VALUES (%s, %s)", [table, last])
        elif last:
            cursor.execute(
                "SELECT setval(pg_get_serial_sequence(%s, %s), %s)", [table, model._meta.pk.column, last]
            )
