"""How much the reader accepts."""

from dogbone.errors import InputError
from dogbone.text import gettext as _

MAX_FILE_BYTES = 50 * 2**20
MAX_UNPACKED_BYTES = 250 * 2**20
MAX_FILES = 500  # read at once
MAX_ROWS = 250_000
MAX_COLUMNS = 200
MAX_CELLS = 5_000_000
MAX_CELL_LENGTH = 10_000
MAX_SPECIMEN_LENGTH = 100
MAX_PROBLEMS = 1_000
# Rows of titles and machine settings above the table. They do not count towards MAX_ROWS.
MAX_TITLE_ROWS = 200
# Spreadsheets can save every empty row of a sheet, so empty lines have a limit of their own.
MAX_LINES = 1_100_000
MAX_WORKBOOK_MEMORY = 2**30
MAX_WORKBOOK_SECONDS = 120


def file_too_large() -> InputError:
    return InputError(
        _("The file is larger than the limit of {limit} MB. Split it.").format(limit=MAX_FILE_BYTES >> 20)
    )


def too_many_rows() -> InputError:
    return InputError(
        _("The table has more rows than the limit of {limit:,}. Split it.").format(limit=MAX_ROWS)
    )


def too_many_columns() -> InputError:
    return InputError(_("The table has more columns than the limit of {limit}.").format(limit=MAX_COLUMNS))


def too_many_cells() -> InputError:
    return InputError(
        _(
            "The file spans more cells than the limit of {limit:,}. "
            "Split it, or delete stray cells far from the table."
        ).format(limit=MAX_CELLS)
    )


def cell_too_long(row: int) -> InputError:
    return InputError(
        _("Row {row} has a cell longer than the limit of {limit:,} characters.").format(
            row=row, limit=MAX_CELL_LENGTH
        )
    )
