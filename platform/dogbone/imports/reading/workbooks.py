"""XLSX, XLS and ODS files to sheets."""

import io
import json
import subprocess
import sys
import zipfile
from typing import Any

from dogbone.errors import InputError
from dogbone.storable import storable
from dogbone.text import gettext as _

from . import limits
from .percent_cells import MARK
from .sheets import Sheet, StoredNumber, filled_rows

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLE))


def read_workbook(data: bytes) -> list[Sheet]:
    if data.startswith(_ZIP):
        _check_unpacked_size(data)
    sheets = []
    found = _run_calamine(data)
    for sheet in storable(json.loads(found)) if b"\\u0000" in found else json.loads(found):
        top, left = sheet["start"]
        margin = [""] * min(left, limits.MAX_COLUMNS)  # so that columns keep their letters
        rows = filled_rows((margin + [_text(cell) for cell in row] for row in sheet["rows"]), top + 1)
        sheets.append(Sheet(rows, sheet["name"], in_workbook=True, hidden=sheet["hidden"]))
    return sheets


def _text(cell: Any) -> str:
    if isinstance(cell, str):
        return _percent(cell) if cell[:1] == MARK else cell
    if isinstance(cell, bool):
        return "TRUE" if cell else "FALSE"
    text = repr(cell).removesuffix(".0")
    if len(text) > 16 and len(rounded := f"{cell:.15g}") < 13:  # the noise that a formula leaves
        text = rounded
    return StoredNumber(text)


def _percent(cell: str) -> str:
    try:
        shown = 100 * float(cell[1:])
    except ValueError:
        return cell
    return (
        StoredNumber(f"{shown:.14f}".rstrip("0").rstrip(".") + "%" if abs(shown) < 1e-3 else f"{shown:.14g}%")
        if abs(shown) < 1e14
        else cell
    )


def _damaged() -> InputError:
    return InputError(_("The file is damaged, or is not a spreadsheet. Save it again as XLSX or CSV."))


def _check_unpacked_size(data: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(part.file_size for part in archive.infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OSError):
        raise _damaged() from None
    if size > limits.MAX_UNPACKED_BYTES:
        message = _("The workbook unpacks to more than the limit of {limit} MB. Split it.")
        raise InputError(message.format(limit=limits.MAX_UNPACKED_BYTES >> 20))


def _run_calamine(data: bytes) -> bytes:
    from . import workbook_process as program

    bounds = (limits.MAX_WORKBOOK_MEMORY, limits.MAX_CELLS, limits.MAX_ROWS + limits.MAX_TITLE_ROWS)
    # -P keeps this folder off the path, where types.py would hide the standard library's.
    command = [sys.executable, "-P", program.__file__, *map(str, bounds)]
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=limits.MAX_WORKBOOK_SECONDS)
    except subprocess.TimeoutExpired:
        raise InputError(_("The workbook takes too long to open. Save the table as CSV.")) from None
    if done.returncode == program.TOO_MANY_CELLS or b"memory allocation" in done.stderr:
        raise limits.too_many_cells()
    if done.returncode == program.TOO_MANY_ROWS:
        raise limits.too_many_rows()
    if done.returncode == program.PASSWORD:
        raise InputError(_("The workbook is protected by a password. Save a copy without one."))
    if done.returncode:
        raise _damaged()
    return done.stdout
