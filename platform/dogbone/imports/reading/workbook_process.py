"""A program that turns the workbook on standard input into JSON on standard output.

Calamine allocates a sheet's whole rectangle at once, and aborts the process when it cannot. Two cells
far apart can cost gigabytes, so it runs here, apart from the server and with limited memory.
"""

import contextlib
import io
import json
import runpy
import sys
import tempfile
import zipfile
from pathlib import Path
from typing import Any

import python_calamine as calamine

TOO_MANY_CELLS, TOO_MANY_ROWS, PASSWORD, DAMAGED = 10, 11, 12, 13
# By its path, since importing the package would take longer than reading most workbooks.
PERCENT = runpy.run_path(str(Path(__file__).with_name("percent_cells.py")))


def limit_memory(size: int) -> None:
    if sys.platform == "win32":
        import ctypes

        # A JOBOBJECT_EXTENDED_LIMIT_INFORMATION of 64-bit Windows, with its flag and value for one process.
        limits = (ctypes.c_uint64 * 18)()
        limits[2], limits[14] = 0x100, size
        kernel = ctypes.windll.kernel32
        job = ctypes.c_void_p(kernel.CreateJobObjectW(None, None))
        kernel.SetInformationJobObject(job, 9, limits, ctypes.sizeof(limits))
        kernel.AssignProcessToJobObject(job, ctypes.c_void_p(-1))  # this process
    with contextlib.suppress(ImportError, ValueError, OSError):  # not every system has these limits
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (size, size))


def as_shown(data: bytes) -> bytes:
    """Mark percent cells, and retype #N/A as text: Calamine gives it as empty, as for "no run-out"."""
    if not data.startswith(b"PK"):
        return data
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {}
        for name in archive.namelist():
            with archive.open(name) as part:  # never unpacks more than the size that was declared and checked
                parts[name] = part.read(archive.getinfo(name).file_size + 1)
    marked = PERCENT["marked_parts"](parts)
    parts |= marked
    if not marked and not any(b' t="e"' in part for name, part in parts.items() if "worksheets/" in name):
        return data
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as archive:
        for name, content in parts.items():
            archive.writestr(
                name, content.replace(b' t="e"', b' t="str"') if "worksheets/" in name else content
            )
    return copy.getvalue()


def fill_merged(rows: list[list[Any]], sheet: calamine.CalamineSheet) -> None:
    """A cell merged down several rows holds for each of them."""
    top, left = sheet.start or (0, 0)
    for (first, column), (last, last_column) in sheet.merged_cell_ranges or ():
        if column == last_column and 0 <= first - top < len(rows) and 0 <= column - left < len(rows[0]):
            for row in rows[first - top + 1 : last - top + 1]:
                if any(cell != "" for cell in row):
                    row[column - left] = rows[first - top][column - left]


def open_workbook(data: bytes) -> calamine.CalamineWorkbook:
    try:
        return calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
    except calamine.CalamineError:
        # Calamine names the cause, such as a password or a limit, only where an extension names the format.
        suffix = "ods" if b"opendocument" in data[:200] else "xlsx"
        if not data.startswith(b"PK") and "EncryptedPackage".encode("utf-16-le") not in data:
            suffix = "xls"
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, f"workbook.{suffix}")
            path.write_bytes(data)
            calamine.CalamineWorkbook.from_path(path).close()
        raise


def read_sheets(data: bytes, max_cells: int, max_rows: int) -> list[dict[str, Any]]:
    workbook = open_workbook(as_shown(data))
    sheets = []
    for about in workbook.sheets_metadata:
        if about.typ != calamine.SheetTypeEnum.WorkSheet:
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        max_cells -= sheet.height * sheet.width
        if max_cells < 0:
            sys.exit(TOO_MANY_CELLS)
        rows = sheet.to_python()
        if len(rows) > max_rows and sum(row.count("") < len(row) for row in rows) > max_rows:
            sys.exit(TOO_MANY_ROWS)
        fill_merged(rows, sheet)
        hidden = about.visible != calamine.SheetVisibleEnum.Visible
        sheets.append({"name": about.name, "hidden": hidden, "start": sheet.start or (0, 0), "rows": rows})
    percent = {} if data.startswith(b"PK") else PERCENT["in_xls"](data)
    for each in sheets:
        mark_percent(each, percent.get(each["name"], []))
    return sheets


def mark_percent(sheet: dict[str, Any], cells: list[tuple[int, int]]) -> None:
    (top, left), rows = sheet["start"], sheet["rows"]
    for row, column in cells:
        inside = 0 <= row - top < len(rows) and 0 <= column - left < len(rows[0])
        if inside and type(value := rows[row - top][column - left]) in (int, float):
            rows[row - top][column - left] = PERCENT["MARK"] + repr(value)


def main() -> None:
    memory, max_cells, max_rows = map(int, sys.argv[1:])
    limit_memory(memory)
    try:
        output = json.dumps(read_sheets(sys.stdin.buffer.read(), max_cells, max_rows), default=str)
    except MemoryError:
        sys.exit(TOO_MANY_CELLS)
    except calamine.PasswordError:
        sys.exit(PASSWORD)
    except (calamine.CalamineError, zipfile.BadZipFile) as error:
        sys.exit(TOO_MANY_CELLS if "limit" in str(error).lower() else DAMAGED)
    sys.stdout.write(output)


if __name__ == "__main__":
    main()
