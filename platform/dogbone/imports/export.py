"""A series as a file that reads back as the same tests."""

import io
from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

import xlsxwriter

from dogbone.errors import InputError
from dogbone.imports.reading.own_export import LEADING, TRAILING, export_header
from dogbone.records.series_data import SeriesData, TestValues
from dogbone.records.types import TYPES, Field, Number, Outcome
from dogbone.text import gettext as _
from dogbone.ui.sheets import XLSX_TYPE, csv_bytes, write_cell

__all__ = ["FORMATS", "export"]

FORMATS = {"csv": "text/csv", "xlsx": XLSX_TYPE}


def export(data: SeriesData, file_format: str, unfinished: Sequence[TestValues] = ()) -> bytes:
    if file_format not in FORMATS:
        raise InputError(_("An export is a .csv or an .xlsx file."))
    rows = _rows(data, unfinished)
    return csv_bytes(rows) if file_format == "csv" else _as_xlsx(rows)


def _rows(data: SeriesData, unfinished: Sequence[TestValues]) -> Iterator[list[Any]]:
    fields, others = TYPES[data.test_type].fields, data.attribute_names()
    others = list(dict.fromkeys([*others, *(name for test in unfinished for name in test["attributes"])]))
    headers = [export_header(field, data.unit, data.quantity, data.measure) for field in fields]
    names = (*LEADING, *TYPES[data.test_type].names, *TRAILING)
    yield [*LEADING, *headers, *TRAILING, *others]
    for test in data.tests:
        day = test["tested_on"] and date.fromisoformat(test["tested_on"])
        cells = test | {"tested_on": day} | {field.name: _cell(field, test[field.name]) for field in fields}
        yield [*(cells[name] for name in names), *(test["attributes"].get(name) for name in others)]
    outcome = TYPES[data.test_type].outcome
    for test in unfinished:
        cells = test | {outcome.name if outcome else "exclusion_reason": test["state"]}
        yield [*map(cells.get, names), *map(test["attributes"].get, others)]


def _cell(field: Field, value: Any) -> Any:
    if isinstance(field, Number):
        return value
    return (field.exported if isinstance(field, Outcome) else ("no", "yes"))[value]


def _as_xlsx(rows: Iterator[list[Any]]) -> bytes:
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"constant_memory": True, "default_date_format": "yyyy-mm-dd"}) as workbook:
        sheet, bold = workbook.add_worksheet("Tests"), workbook.add_format({"bold": True})
        sheet.freeze_panes(1, 0)
        for number, row in enumerate(rows):
            if number == 0:
                for column, header in enumerate(row):
                    sheet.set_column(column, column, max(12, len(header) + 2))
            for column, cell in enumerate(row):
                write_cell(sheet, number, column, cell, None if number else bold)
    return out.getvalue()
