"""One file with everything, in a form that either database can load.

It is a ZIP archive: a file of JSON lines for each table, and a manifest with their checksums and
the migrations that shaped them.
"""

import base64
import hashlib
import json
import zipfile
from typing import Any, BinaryIO

from django.apps import apps
from django.conf import settings
from django.db import connection, models
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone

from dogbone import __version__
from dogbone.jobs.snapshots import one_moment

__all__ = ["write_backup"]

FORMAT = 1
MANIFEST = "manifest.json"


def kept_apps() -> set[str]:
    return set(settings.MIGRATION_MODULES) - {"upkeep"}


def kept_models(registry: Any) -> list[Any]:
    """Users, and all of the lab's tables but the workers' signs of life."""
    own = [m for m in registry.get_models(include_auto_created=True) if m._meta.app_label in kept_apps()]
    return [registry.get_model("auth", "User"), *(m for m in own if m._meta.label_lower != "jobs.worker")]


def write_backup(file: BinaryIO) -> dict[str, Any]:
    """Returns the manifest."""
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive, one_moment():
        leaves = MigrationLoader(None).graph.leaf_nodes()
        manifest = {
            "format": FORMAT,
            "dogbone": __version__,
            "written_at": timezone.now().isoformat(),
            "migrations": {app: name for app, name in leaves if app in kept_apps()},
            "tables": {model._meta.db_table: _write_table(archive, model) for model in kept_models(apps)},
        }
        archive.writestr(MANIFEST, json.dumps(manifest, indent=1))
    return manifest


def _write_table(archive: zipfile.ZipFile, model: Any) -> dict[str, Any]:
    fields = model._meta.concrete_fields
    columns = [field.attname for field in fields]
    bulky = any(isinstance(field, models.BinaryField) or field.name == "inputs" for field in fields)
    digest, count = hashlib.sha256(), 0
    with archive.open(f"{model._meta.db_table}.jsonl", "w", force_zip64=True) as table:
        for row in model._base_manager.order_by("pk").values_list(*columns).iterator(1 if bulky else 2000):
            line = json.dumps(row, default=_as_text).encode() + b"\n"
            table.write(line)
            digest.update(line)
            count += 1
    return {"columns": columns, "rows": count, "sha256": digest.hexdigest(), "last_id": _last_id(model)}


def _as_text(value: Any) -> str:
    return (
        base64.b64encode(value).decode() if isinstance(value, bytes | memoryview) else str(value.isoformat())
    )


def _last_id(model: Any) -> int:
    """It may be a removed row's, which history still speaks of, so a new row must not get it."""
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("SELECT seq FROM sqlite_sequence WHERE name = %s", [model._meta.db_table])
        else:
            cursor.execute(
                "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s))",
                [model._meta.db_table, model._meta.pk.column],
            )
        return int((cursor.fetchone() or [0])[0] or 0)
