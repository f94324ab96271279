"""Many rows at once. Model instances would take most of a large import's time, so these make none."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

from django.db import connection
from django.db.models import BigIntegerField, JSONField, Model, QuerySet, Value
from django.db.models.functions import Cast
from django.utils import timezone

__all__ = ["delete_with_history", "insert_rows", "record_history"]


def insert_rows(model: type[Model], rows: Iterable[Mapping[str, Any]], with_ids: bool = False) -> None:
    """Rows hold plain values by column name. A missing one takes its default; `rows` must not query."""
    fields = [field for field in model._meta.concrete_fields if with_ids or not field.primary_key]
    columns = [(f.attname, f.get_default(), isinstance(f, JSONField)) for f in fields]

    def cells(row: Mapping[str, Any]) -> list[Any]:
        return [
            json.dumps(value) if (value := row.get(name, default)) is not None and is_json else value
            for name, default, is_json in columns
        ]

    quote = connection.ops.quote_name
    target = f"{quote(model._meta.db_table)} ({', '.join(quote(str(field.column)) for field in fields)})"
    cursor: Any
    with connection.cursor() as cursor, connection.wrap_database_errors:
        if connection.vendor == "postgresql":
            with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(cells(row))
        else:
            cursor.executemany(
                f"INSERT INTO {target} VALUES ({', '.join(['%s'] * len(fields))})", map(cells, rows)
            )


def record_history(rows: QuerySet[Any], change: str, user: Any, reason: str) -> None:
    """Add an entry for each row as it stands. `change` is "+", "~" or "-"."""
    entry = {
        "history_date": Value(timezone.now()),
        "history_type": Value(change),
        "history_change_reason": Value(reason),
        "history_user_id": Cast(Value(user.pk if user else None), BigIntegerField()),
    }
    columns = [*(field.attname for field in rows.model.history.model.tracked_fields), *entry]
    select, parameters = rows.annotate(**entry).order_by("pk").values(*columns).query.sql_with_params()
    quote = connection.ops.quote_name
    table = quote(rows.model.history.model._meta.db_table)
    with connection.cursor() as cursor:
        cursor.execute(f"INSERT INTO {table} ({', '.join(map(quote, columns))}) {select}", parameters)


def delete_with_history(rows: QuerySet[Any], user: Any, reason: str) -> None:
    record_history(rows, "-", user, reason)
    select, parameters = rows.order_by().values("pk").query.sql_with_params()
    table = connection.ops.quote_name(rows.model._meta.db_table)
    with connection.cursor() as cursor:
        cursor.execute(f"DELETE FROM {table} WHERE id IN ({select})", parameters)
