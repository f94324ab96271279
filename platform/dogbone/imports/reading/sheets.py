"""Cells as text, whatever the file's format."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from . import limits

Row = tuple[int, list[str]]  # its number as a spreadsheet shows it, and its cells


class StoredNumber(str):
    """A workbook cell that holds a number, so that its point is surely a decimal point."""

    __slots__ = ()


@dataclass
class Sheet:
    rows: list[Row]  # without the empty ones
    name: str = ""
    separator: str = ""  # of a text file with more than one column
    in_workbook: bool = False
    hidden: bool = False
    lines: list[int] = field(default_factory=list)  # of a transposed sheet: the file's row of each column

    @property
    def is_spaced(self) -> bool:
        return not (self.in_workbook or self.separator.strip(" "))

    def address(self, row: int, index: int) -> str:
        """Where a cell stands in the file, such as C7."""
        if self.lines:
            return f"{column_letter(row - 1)}{self.lines[index]}" if index < len(self.lines) else ""
        return f"{column_letter(index)}{row}"


def filled_rows(rows: Iterable[list[str]], first: int = 1) -> list[Row]:
    """Number the rows and drop the empty ones, stopping as soon as a limit is passed."""
    kept: list[Row] = []
    width = 0
    for number, cells in enumerate(rows, first):
        if number > limits.MAX_LINES:
            raise limits.too_many_rows()
        joined = "".join(cells)
        if not joined or joined.isspace():
            continue
        if len(cells) > limits.MAX_COLUMNS:
            if "".join(cells[limits.MAX_COLUMNS :]).strip():
                raise limits.too_many_columns()
            while not cells[-1].strip():
                cells.pop()
        if len(joined) > limits.MAX_CELL_LENGTH and max(map(len, cells)) > limits.MAX_CELL_LENGTH:
            raise limits.cell_too_long(number)
        kept.append((number, [cell if type(cell) is StoredNumber else cell.strip() for cell in cells]))
        width = max(width, len(cells))
        if len(kept) > limits.MAX_ROWS + limits.MAX_TITLE_ROWS:
            raise limits.too_many_rows()
        if len(kept) * width > limits.MAX_CELLS:
            raise limits.too_many_cells()
    return kept


def column_index(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(letters[::-1])) - 1


def column_letter(index: int) -> str:
    high, low = divmod(index, 26)
    return (column_letter(high - 1) if high else "") + chr(ord("A") + low)
