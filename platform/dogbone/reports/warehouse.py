"""Publish tests and results as flat tables in another database."""

import json
from collections.abc import Iterable, Iterator
from importlib.resources import files
from itertools import islice
from typing import Any

import sqlalchemy as sql
from alembic import command
from alembic.config import Config
from alembic.util import CommandError
from django.utils import timezone
from django.utils.translation import gettext as _

from dogbone import __version__
from dogbone.analyses.models import Analysis, Run
from dogbone.errors import InputError
from dogbone.jobs.models import Status
from dogbone.jobs.snapshots import one_moment
from dogbone.records.models import TEST_MODELS, Series
from dogbone.records.types import TYPES, TestType
from dogbone.storable import storable
from dogbone_migrations.warehouse import VERSION_TABLE

__all__ = ["publish"]

BATCH = 5000
Row = dict[str, Any]


def publish(url: str) -> dict[str, int]:
    """Replace the contents of Dogbone's own tables there, in one transaction. Returns the rows of each."""
    try:
        engine = _engine(url)
        try:
            with engine.begin() as connection:
                return _fill(connection)
        finally:
            engine.dispose()
    except (sql.exc.SQLAlchemyError, CommandError, ImportError) as error:
        cause = str(getattr(error, "orig", None) or error).splitlines()[0]
        raise InputError(_("Nothing was published: {cause}").format(cause=cause), "warehouse") from error


def _engine(url: str) -> sql.Engine:
    try:
        address = sql.make_url(url)
    except (sql.exc.ArgumentError, ValueError) as error:
        raise InputError(
            _("Give a database URL, such as sqlite:///lab.db or postgresql://user@host/name.")
        ) from error
    if address.drivername in ("postgres", "postgresql"):
        address = address.set(drivername="postgresql+psycopg")
    if address.get_backend_name() != "sqlite":
        return sql.create_engine(address)
    # Python's driver would commit a change of schema by itself.
    engine = sql.create_engine(address, connect_args={"isolation_level": None, "timeout": 60})
    sql.event.listen(engine, "begin", lambda connection: connection.exec_driver_sql("BEGIN IMMEDIATE"))
    return engine


def _fill(connection: sql.Connection) -> dict[str, int]:
    if connection.dialect.name == "postgresql":
        connection.execute(sql.select(sql.func.pg_advisory_xact_lock(0xD06B07F)))  # one publisher at a time
    with one_moment():
        contents = _contents()
        there = set(sql.inspect(connection).get_table_names())
        if VERSION_TABLE not in there and (taken := there & set(contents)):
            message = _(
                "That database has its own table {name}, so nothing was published. "
                "Use another database or schema."
            )
            raise InputError(message.format(name=min(taken)))
        config = Config(attributes={"connection": connection})
        config.set_main_option(
            "script_location", str(files("dogbone_migrations.warehouse")).replace("%", "%%")
        )
        command.upgrade(config, "head")
        return {name: _replace(connection, name, rows) for name, rows in contents.items()}


def _replace(connection: sql.Connection, name: str, rows: Iterable[Row]) -> int:
    table = sql.Table(name, sql.MetaData(), autoload_with=connection)
    connection.execute(table.delete())  # unlike TRUNCATE, this leaves readers the old rows until the commit
    count, remaining = 0, iter(rows)
    while batch := list(islice(remaining, BATCH)):
        connection.execute(table.insert(), storable(batch))
        count += len(batch)
    return count


def _as_json(value: Any) -> str:
    return json.dumps(storable(value), ensure_ascii=False, sort_keys=True)


def _contents() -> dict[str, Iterable[Row]]:
    return {
        "series": _series(),
        **{each.warehouse_table: _tests(each) for each in TYPES.values()},
        "results": _results(),
        "result_values": _result_values(),
        "published": [{"published_at": timezone.now(), "dogbone_version": __version__}],
    }


def _renamed(rows: Any, *fields: str, **paths: str) -> Iterator[Row]:
    names = [*fields, *paths]
    return (
        dict(zip(names, row, strict=True))
        for row in rows.order_by("pk").values_list(*fields, *paths.values()).iterator()
    )


def _series() -> Iterator[Row]:
    conditions = (
        "quantity",
        "measure",
        "unit",
        "temperature",
        "stress_ratio",
        "runout_limit",
        "bolt",
        "bearing_diameter",
        "surface_finish",
    )
    return _renamed(
        Series.objects,
        "id",
        "name",
        "test_type",
        *conditions,
        "simulated",
        project="project__name",
        material="material__name",
    )


def _tests(definition: TestType) -> Iterator[Row]:
    own = ("id", "series_id", *definition.names, "tested_on", "notes", "exclusion_reason", "attributes")
    paths = {
        "project": "series__project__name",
        "series": "series__name",
        "specimen": "specimen__identifier",
        "test_order": "order",
    }
    paths |= {"unit": "series__unit"} if definition.load else {}
    for row in _renamed(TEST_MODELS[definition.name].objects, *own, **paths):
        yield row | {
            "excluded": bool(row["exclusion_reason"]),
            "attributes": _as_json(row["attributes"]),
        }


def _results() -> Iterator[Row]:
    analyses = {each.pk: each for each in Analysis.objects.select_related("project", "series")}
    runs = Run.objects.filter(status=Status.DONE)
    for row in _renamed(
        runs,
        "analysis_id",
        "finished_at",
        "test_count",
        "summary",
        "parameters",
        "result",
        "warnings",
        run_id="id",
    ):
        analysis = analyses[row["analysis_id"]]
        latest = analysis.answer_id == row["run_id"]
        yield row | {
            **{name: _as_json(row[name]) for name in ("parameters", "result", "warnings")},
            "project": analysis.project.name,
            "series": analysis.series and analysis.series.name,
            "analysis": analysis.name,
            "kind": analysis.kind,
            "latest": latest,
            "out_of_date": analysis.out_of_date or not latest,
            "requirement": analysis.requirement if latest else "",
            "state": analysis.state if latest else "",
        }


def _result_values() -> Iterator[Row]:
    for run_id, headlines in (
        Run.objects.filter(status=Status.DONE).order_by("pk").values_list("pk", "headlines").iterator()
    ):
        for each in headlines:
            if each["key"]:
                low, high = each["interval"] or (None, None)
                value = each["value"] if isinstance(each["value"], int | float) else None
                yield {
                    "run_id": run_id,
                    "name": each["key"],
                    "label": each["label"],
                    "value": value,
                    "low": low,
                    "high": high,
                    "unit": each["unit"],
                    "bound": each.get("bound"),
                    "bound_side": each.get("bound_side", ""),
                }
