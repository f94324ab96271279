"""The steps from a file to its records."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from dogbone.errors import InputError
from dogbone.text import gettext as _

from . import limits
from .blocks import joined_blocks
from .body import keep_tests
from .bundles import members, read_each
from .compression import by_magnitude
from .curves import read_as_curve
from .decoding import decode
from .delimited import split_text
from .findings import Findings, shorten
from .inferring import infer_columns
from .layout import Table, find_table
from .load_cycles import complete_cycles
from .mapping import describe_columns, map_columns
from .overrides import corrected, cropped, header_rows, without_skipped
from .plausibility import unlikely_values
from .records import read_records
from .sections import as_stress
from .sheet_choice import choose_sheet
from .sheets import Sheet, filled_rows
from .transposing import upright
from .types import FIELDS, Reading, ReadOptions
from .unfinished import take_unfinished
from .wide_tables import lengthened
from .workbooks import is_workbook, read_workbook

_TOP_ROWS, _TOP_COLUMNS = 15, 12


@contextmanager
def _without_cycle_collection() -> Iterator[None]:
    """Reading makes millions of objects and no reference cycles; looking for some doubles its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_without_cycle_collection()
def read_tests(data: bytes, test_type: str, options: ReadOptions | None = None, *, name: str = "") -> Reading:
    """Read a file, pasted cells or a ZIP archive of files.

    The content decides the format. `name` appears in messages, and names the specimen of a raw curve.
    """
    return _read(data, test_type, options or ReadOptions(), name, may_bundle=True)


def _read(data: bytes, test_type: str, options: ReadOptions, name: str, may_bundle: bool = False) -> Reading:
    findings = Findings(test_type, options)
    try:
        _check_type(test_type)
        if len(data) > limits.MAX_FILE_BYTES:
            raise limits.file_too_large()
        if may_bundle and (files := members(data)):
            read_each(files, lambda content, given, own: _read(content, test_type, given, own), findings)
        elif (sheet := _open(data, findings)) is not None:
            _read_sheet(sheet, name, findings)
    except InputError as error:
        findings.problem(str(error))
    return findings.finish()


def _read_sheet(sheet: Sheet, name: str, findings: Findings) -> None:
    reading = findings.reading
    reading.top = [(n, [shorten(c, 30) for c in cells[:_TOP_COLUMNS]]) for n, cells in sheet.rows[:_TOP_ROWS]]
    chosen = (
        without_skipped(upright(cropped(corrected(sheet, findings), findings), findings), findings)
        if sheet.rows
        else sheet
    )
    if not chosen.rows:
        raise InputError(_("{name} is empty.").format(name=shorten(name) or _("The file")))
    table = find_table(chosen, findings.test_type, header_rows(findings))
    table = lengthened(joined_blocks(table, findings), findings)
    _read_table(table, findings, name)
    if table.reshaped or chosen is not sheet:
        originals = dict((chosen if chosen.lines else sheet).rows)
        for record in (*reading.records, *reading.unfinished):
            record.cells = originals.get(record.row, record.cells)
    _locate_problems(table, findings)


def _locate_problems(table: Table, findings: Findings) -> None:
    problems = findings.reading.problems
    rows = dict(table.sheet.rows) if problems else {}
    for place, problem in enumerate(problems):
        if problem.row in rows and problem.column in table.headers:
            index, cells = table.headers.index(problem.column), rows[problem.row or 0]
            own = [[each] for each in range(len(table.written or cells))]
            places = (table.places or own)[index : index + 1] or [[]]
            found = [
                i
                for i in places[0]
                if len(places[0]) == 1 or shorten("".join(cells[i : i + 1])) == problem.value
            ]
            if len(found) == 1:
                problems[place] = replace(problem, cell=table.sheet.address(problem.row or 0, found[0]))


def read_rows(
    header: list[str], rows: list[list[str]], test_type: str, options: ReadOptions | None = None
) -> Reading:
    """Read the rows of the typing grid, whose header holds names from FIELDS. Rows count from 1."""
    findings = Findings(test_type, options or ReadOptions(), typed=True)
    try:
        _check_type(test_type)
        sheet = Sheet(filled_rows([cell.replace("\0", "") for cell in row] for row in rows))
        _read_table(Table(sheet, list(header), sheet.rows, [list(header)], [], [], list(header)), findings)
    except InputError as error:
        findings.problem(str(error))
    return findings.finish()


def _check_type(test_type: str) -> None:
    if test_type not in FIELDS:
        raise InputError(_("The test type must be one of: {types}.").format(types=", ".join(FIELDS)))


def _open(data: bytes, findings: Findings) -> Sheet | None:
    """The sheet that holds the tests, or None where a question comes first."""
    if not is_workbook(data):
        text = decode(data, findings)
        return None if text is None else split_text(text, findings)
    sheets = read_workbook(data)
    findings.reading.sheets = [sheet.name for sheet in sheets]
    sheet = choose_sheet(sheets, findings)
    findings.reading.sheet = sheet.name if sheet else ""
    return sheet


def _read_table(table: Table, findings: Findings, name: str = "") -> None:
    reading, count = findings.reading, len(table.rows)
    if count > limits.MAX_ROWS:
        raise limits.too_many_rows()
    if not table.rows:
        raise _no_tests()
    if not (mapping := read_as_curve(table, name, findings)):
        mapping = map_columns(table, findings)
        infer_columns(table, mapping, findings)
    reading.columns = describe_columns(table, mapping)
    if not mapping.complete:
        return
    skipped, bare = keep_tests(table, mapping, findings)
    for step in (as_stress, complete_cycles, by_magnitude) if table.rows else ():
        step(table, mapping, findings)
    reading.unfinished = take_unfinished(table, mapping, bare, findings)
    if table.rows:
        reading.records = read_records(table, mapping, skipped, findings)
        reading.warnings += unlikely_values(reading)
    elif not (reading.problems or reading.unfinished):
        raise _no_tests()
    findings.blame_layout(count)


def _no_tests() -> InputError:
    return InputError(_("There are no tests: no rows with values were found below the header."))
