"""Puts a mapped table's columns together as records."""

import unicodedata
from typing import Any

from dogbone.records.types import TYPES
from dogbone.text import gettext as _

from .counted_rows import expanded
from .dates import read_dates
from .deriving import with_derived
from .findings import Findings, listed
from .headers import OUTCOME
from .layout import Table
from .limits import MAX_SPECIMEN_LENGTH
from .mapping import Mapping
from .measurements import Measurements, read_measurements
from .outcomes import PENDING, read_outcomes
from .runouts import check_footnotes, runout_limit, settle_runouts
from .sheets import Row
from .specimens import check_repeated_specimens, unname_groups
from .types import Record
from .words import RUNOUT, is_blank, token, yes_or_no

_MAX_ORDER = 2**31 - 1


def read_records(table: Table, mapping: Mapping, skipped: list[Row], findings: Findings) -> list[Record]:
    """The rows that could be read in full."""
    test_type = findings.test_type
    measurements = read_measurements(table, mapping, findings)
    _check_blanks(table, mapping, measurements, findings)
    columns: dict[str, list[Any]] = dict(measurements.values)
    undecided: set[int] = set()
    exclusions: dict[int, str] = {}
    if test_type in OUTCOME:
        outcomes = read_outcomes(table, mapping, measurements.marks, columns.get("cycles", []), findings)
        check_footnotes(outcomes, skipped, findings)
        if test_type == "fatigue":
            settle_runouts(outcomes, columns["stress"], columns["cycles"], table, findings)
        columns[OUTCOME[test_type]] = [outcome == RUNOUT for outcome in outcomes.stated]
        undecided = {position for position, outcome in enumerate(outcomes.stated) if outcome == PENDING}
        exclusions = outcomes.exclusions
    for name, blanks in measurements.blanks.items():  # the other gaps wait for an answer
        undecided |= {position for position, value in enumerate(columns[name]) if value is None} - set(blanks)
    for name in TYPES[test_type].flags:
        columns[name] = _read_flags(name, table, mapping, findings)

    records = [
        Record(number, cells, dict(zip(columns, values, strict=True)))
        for (number, cells), values in zip(table.rows, zip(*columns.values(), strict=True), strict=True)
    ]
    _add_details(records, table, mapping, findings)
    for index, spelled in measurements.inputs.items():
        for record, text in zip(records, spelled, strict=True):
            record.attributes[table.headers[index]] = text
    for position, reason in exclusions.items():
        records[position].exclusion_reason = records[position].exclusion_reason or reason
    records = [
        record
        for position, record in enumerate(records)
        if position not in undecided and record.row not in findings.bad_rows
    ]
    headers = {name: table.headers[index] for name, index in mapping.columns.items()}
    records = with_derived(records, headers, findings)
    if "specimen" in headers and not (findings.typed or mapping.columns["specimen"] in mapping.settled):
        unname_groups(records, headers["specimen"], findings)
    records = expanded(records, table, mapping, findings)
    check_repeated_specimens(records, "retest" not in mapping.columns and not table.export_fields, findings)
    return records


def _check_blanks(table: Table, mapping: Mapping, measurements: Measurements, findings: Findings) -> None:
    blanks = measurements.blanks

    def report(name: str, positions: list[int], message: str) -> None:
        index = mapping.columns[name]
        for position in positions:
            number, cells = table.rows[position]
            findings.problem(
                message, number, table.headers[index], cells[index] if index < len(cells) else ""
            )

    definition = TYPES[findings.test_type]
    if one_of := definition.one_of:
        given = [name for name in one_of.names if name in blanks]
        ways = [*({name} for name in given), *(each for each in one_of.readings if each <= blanks.keys())]
        empty = set.intersection(*({place for name in way for place in blanks[name]} for way in ways))
        report(min(ways[0]), sorted(empty), _("The row has no {field}.").format(field=_(one_of.label)))
        for name in given:
            gaps = [table.rows[position][0] for position in blanks[name] if position not in empty]
            if gaps and len(blanks[name]) < len(table.rows):
                message = _("“{column}” has no value in rows {rows}.")
                findings.notice(
                    "missing_value",
                    message.format(column=table.headers[mapping.columns[name]], rows=listed(gaps)),
                )
    for name, field in definition.numbers.items():
        if not field.optional:
            report(name, blanks[name], _("The value is missing."))
    if findings.test_type != "fatigue":
        return
    if "cycles" not in blanks:
        findings.notice(
            "no_cycles", _("There is no cycles column, so these tests can be analysed only as a staircase.")
        )
        return
    missing = blanks["cycles"]
    if table.export_fields or findings.choice("cycles_optional", "yes", "no") == "yes":
        return
    if unnumbered := [position for position in missing if position in measurements.marks]:
        missing = [position for position in missing if position not in measurements.marks]
        limit = runout_limit(findings)
        if limit and limit < float("inf"):
            for position in unnumbered:
                measurements.values["cycles"][position] = limit
        else:
            message = _("The run-outs in rows {rows} have no count. What is the run-out limit, in cycles?")
            findings.ask("runout_limit", message.format(rows=listed([table.rows[p][0] for p in unnumbered])))
    if len(missing) == len(table.rows) and not findings.typed:
        message = _("The column “{column}” is empty. Are these staircase tests, which need no counts?")
        header = table.headers[mapping.columns["cycles"]]
        findings.ask(
            "cycles_optional", message.format(column=header), [("yes", _("Store them without cycles"))]
        )
    else:
        report("cycles", missing, _("The count of cycles is missing."))


def _read_flags(name: str, table: Table, mapping: Mapping, findings: Findings) -> list[bool]:
    if name not in mapping.columns:
        return [False] * len(table.rows)
    index = mapping.columns[name]
    cells = table.column(index)
    tokens = {cell: token(cell) for cell in set(cells)}
    entries = {"", *tokens.values()}
    flags = {
        cell: entry == name or (entry != "" and yes_or_no(entry, entries)) for cell, entry in tokens.items()
    }
    for (number, _cells), cell in zip(table.rows, cells, strict=True):
        if flags[cell] is None:
            findings.problem(_("Write “yes” or “no”."), number, table.headers[index], cell)
    return [bool(flags[cell]) for cell in cells]


def _add_details(records: list[Record], table: Table, mapping: Mapping, findings: Findings) -> None:
    # The CSV export puts an apostrophe before text that a spreadsheet would take for a formula.
    escaped = bool(table.export_fields) and not table.sheet.in_workbook

    def plain(cell: str) -> str:
        return (
            cell[1:]
            if escaped and cell[:1] == "'" and cell[1:2] in ("", *"=+-@'\t\r") and cell != "'"
            else str(cell)
        )

    for name in ("specimen", "notes", "exclusion_reason"):
        if name in mapping.columns:
            for record, cell in zip(records, table.column(mapping.columns[name]), strict=True):
                if cell and not (name == "exclusion_reason" and is_blank(cell) and not table.export_fields):
                    setattr(record, name, plain(cell))
    for record in records:
        if not record.specimen.isascii():  # macOS saves accents and Hangul in pieces
            record.specimen = unicodedata.normalize("NFC", record.specimen)
        if len(record.specimen) > MAX_SPECIMEN_LENGTH:
            message = _("A specimen id has at most {limit} characters.").format(limit=MAX_SPECIMEN_LENGTH)
            findings.problem(message, record.row, table.headers[mapping.columns["specimen"]], record.specimen)
    for index in mapping.attributes():
        header = plain(table.headers[index])
        for record, cell in zip(records, table.column(index), strict=True):
            if cell:
                record.attributes[header] = plain(cell)
    if "order" in mapping.columns:
        _add_order(records, table, mapping.columns["order"], findings)
    if "tested_on" in mapping.columns:
        index = mapping.columns["tested_on"]
        dates = read_dates(
            table.column(index), [record.row for record in records], table.headers[index], findings
        )
        for record, day in zip(records, dates, strict=True):
            record.tested_on = day


def _add_order(records: list[Record], table: Table, index: int, findings: Findings) -> None:
    for record, cell in zip(records, table.column(index), strict=True):
        entry = cell if cell.isdecimal() else token(cell)
        if entry.isdecimal() and len(entry) <= 10 and int(entry) <= _MAX_ORDER:
            record.order = int(entry)
        elif entry:
            findings.problem(
                _("The order must be a whole number, zero or more."), record.row, table.headers[index], cell
            )
