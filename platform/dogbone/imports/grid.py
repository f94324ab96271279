"""Typed rows. They are read like a file and stored as an import, so they can be undone like one."""

import csv
import io
from dataclasses import asdict
from typing import Annotated, Any

from django.db import transaction
from django.utils.translation import gettext as _
from pydantic import BaseModel, Field, StringConstraints

from dogbone.errors import InputError
from dogbone.imports import services
from dogbone.imports.models import Import
from dogbone.imports.preview import ALL_NEW, options_for, preview
from dogbone.imports.reading import MAX_CELL_LENGTH, Notice, read_rows
from dogbone.imports.reading.findings import listed
from dogbone.records.far_values import far_values
from dogbone.records.models import Series
from dogbone.records.services import lock_series
from dogbone.records.snapshot import snapshot
from dogbone.records.types import TYPES, Flag, Outcome

__all__ = ["TypedRows", "grid_columns", "save_typed"]

MOST_ROWS = 1000
MOST_COLUMNS = 60
_MOST_OTHERS = 12  # that the grid opens with
_Text = Annotated[str, StringConstraints(max_length=MAX_CELL_LENGTH, pattern=r"^[^\x00]*$")]


class TypedRows(BaseModel):
    key: Annotated[str, StringConstraints(pattern=r"^[\w-]{8,100}$")]  # the same on every try at one save
    rows: list[Annotated[list[_Text], Field(max_length=MOST_COLUMNS)]] = Field(max_length=MOST_ROWS)
    columns: list[_Text] | None = Field(
        None, max_length=MOST_COLUMNS
    )  # the other columns, in the rows' order
    answers: dict[_Text, _Text] = {}
    accepted: list[str] = []  # the warnings that the user has seen


def grid_columns(series: Series, others: list[str] | None = None) -> list[dict[str, Any]]:
    data, definition = snapshot(series, tests=[]), TYPES[series.test_type]
    measured = [
        {"name": field.name, "label": _("Outcome"), "words": list(field.words)}
        if isinstance(field, Outcome)
        else {"name": field.name, "label": data.label(field.name), "words": []}
        for field in definition.fields
        if not isinstance(field, Flag)
    ]
    details = [{"name": "tested_on", "label": _("Tested on")}, {"name": "notes", "label": _("Notes")}]
    if others is None:
        latest = series.tests.reverse().values_list("attributes", flat=True)[:MOST_ROWS]
        others = sorted({name for cells in latest for name in cells})[:_MOST_OTHERS]
    further = [{"name": name, "label": name, "other": True} for name in others]
    return [{"name": "specimen", "label": _("Specimen")}, *measured, *details, *further]


@transaction.atomic
def save_typed(series: Series, typed: TypedRows, user: Any) -> dict[str, Any]:
    """Either {"saved": the import's address}, or what stands in the way."""
    lock_series(series)
    columns = grid_columns(series, typed.columns)
    header = [column["name"] for column in columns]
    if len({name.strip().casefold() for name in header} - {""}) < len(header):
        raise InputError(_("Each column needs a name of its own."))
    out = io.StringIO()
    csv.writer(out).writerows([header, *typed.rows])
    content = out.getvalue().encode()
    if earlier := series.imports.filter(request_key=typed.key).first():
        if bytes(earlier.content) == content:
            return {"saved": earlier.get_absolute_url()}
        message = _(
            "An earlier version of these rows was saved, though its answer was lost. "
            "Reload to see the latest tests, and remove those rows here."
        )
        raise InputError(message, "saved_before")
    kept = {f"column:{column['name']}": "attribute" for column in columns if column.get("other")}
    answers = {"cycles_optional": "yes", **kept, **typed.answers}
    reading = read_rows(header, typed.rows, series.test_type, options_for(series, answers))
    if uncounted := [record.row for record in reading.records if record.values.get("cycles", 0) is None]:
        message = _("No cycle count in row {rows}. Only a staircase can use such tests.")
        reading.warnings.append(Notice("no_cycles", message.format(rows=listed(uncounted))))
    source = Import(
        project=series.project,
        series=series,
        series_name=series.name,
        test_type=series.test_type,
        file_name=_("typed rows.csv"),
        content=content,
        answers=typed.answers,
        decisions={ALL_NEW: True},
        typed=True,
        request_key=typed.key,
        requested_by=user,
    )
    warnings = [notice.message for notice in preview(source, reading).warnings] if reading.ok else []
    if reading.ok and not any(notice.code == "unlikely_load" for notice in reading.warnings):
        warnings += [
            _("Row {row}: {query}").format(row=reading.records[position].row, query=query)
            for position, query in far_values(snapshot(series), [record.values for record in reading.records])
        ][:_MOST_OTHERS]
    if not reading.ok or set(warnings) - set(typed.accepted):
        return {
            "problems": [asdict(problem) for problem in reading.problems],
            "questions": [asdict(question) for question in reading.questions],
            "warnings": warnings,
        }
    services.store(source, reading)
    return {"saved": source.get_absolute_url()}
