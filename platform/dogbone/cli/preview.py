"""`dogbone preview`: how a file is read. Stores nothing."""

import argparse
import json
import sys
from typing import Any

from dogbone.cli.file_options import add_file_options, answers_from, read_files, require_ok
from dogbone.imports.reading import FIELDS, LAYOUT_NOTICES, Reading, ReadOptions, Record, read_tests
from dogbone.imports.reading.findings import shorten
from dogbone.records.types import ALL_FIELDS, TYPES, Number, Outcome, is_unbroken
from dogbone.text import gettext as _

__all__ = ["add_arguments", "handle"]

_ALWAYS_SHOWN = {
    name
    for name, field in ALL_FIELDS.items()
    if isinstance(field, Outcome)
    or (isinstance(field, Number) and (field.always_printed or not field.optional))
}
_SHOWN_ROWS = 50


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="CSV, TSV, TXT, XLSX, XLS, ODS, or a ZIP of them")
    parser.add_argument(
        "more", metavar="FILE", nargs="*", help="more files, such as one curve for each specimen"
    )
    parser.add_argument("--type", required=True, choices=list(FIELDS), help="the kind of test")
    parser.add_argument("--json", action="store_true", help="print every record as JSON")
    add_file_options(parser)


def handle(args: argparse.Namespace) -> None:
    name, content = read_files([args.file, *args.more])
    reading = read_tests(content, args.type, ReadOptions(answers_from(args)), name=name)
    require_ok(reading)
    if args.json:
        _print_json(reading)
    else:
        _print_summary(reading)


def _fields(record: Record) -> dict[str, Any]:
    fields = {
        name: value
        for name, value in record.values.items()
        if name in _ALWAYS_SHOWN or not (value is None or value is False)
    }
    details = {
        "state": record.state,
        "specimen": record.specimen,
        "order": record.order,
        "tested_on": record.tested_on and record.tested_on.isoformat(),
        "notes": record.notes,
        "exclusion_reason": record.exclusion_reason,
        "attributes": dict(sorted(record.attributes.items())),
    }
    return fields | {name: value for name, value in details.items() if value or value == 0}


def _print_json(reading: Reading) -> None:
    """Equal tables print equal JSON, so remarks on how the file was saved go to standard error."""
    warnings = []
    for notice in reading.warnings:
        if notice.code in LAYOUT_NOTICES:
            print(notice.message, file=sys.stderr)
        else:
            warnings.append({"code": notice.code, "message": notice.message})
    about = {
        "type": reading.test_type,
        "unit": reading.unit,
        "quantity": reading.quantity,
        "measure": reading.measure,
    }
    records = [_fields(record) for record in reading.records]
    unfinished = (
        {"unfinished": [_fields(record) for record in reading.unfinished]} if reading.unfinished else {}
    )
    print(json.dumps({**about, "records": records, **unfinished, "warnings": warnings}, allow_nan=False))


def _print_summary(reading: Reading) -> None:
    records, definition = reading.records, TYPES[reading.test_type]
    unbroken = sum(is_unbroken(record.values) for record in records)
    print(_(definition.tally).format(count=len(records), broken=len(records) - unbroken, unbroken=unbroken))
    if definition.load:
        load = " ".join(filter(None, [reading.quantity, reading.measure]))
        unit = reading.unit or _("no unit, taken as it stands")
        print(_("Load: {load}").format(load=f"{load}, {unit}" if load else unit))
    if reading.sheet:
        print(_("Sheet: {name}").format(name=shorten(reading.sheet)))
    _print_table(
        [[_("column"), _("read as"), _("unit")], *([c.header, c.field, c.unit] for c in reading.columns)]
    )

    shown = [{"row": record.row, **_fields(record)} for record in records[:_SHOWN_ROWS]]
    names = [name for name in ("row", *FIELDS[reading.test_type]) if any(name in fields for fields in shown)]
    _print_table([names, *([_cell(fields.get(name)) for name in names] for fields in shown)])
    if len(records) > len(shown):
        print(_("… and {count:,} more. --json prints them all.").format(count=len(records) - len(shown)))
    for notice in reading.warnings:
        print(_("Warning: {message}").format(message=notice.message))


def _cell(value: object) -> str:
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    return f"{value:.12g}" if isinstance(value, float) else "" if value is None else str(value)


def _print_table(rows: list[list[str]]) -> None:
    rows = [[shorten(cell, 40) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    print()
    for row in rows:
        print("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())
