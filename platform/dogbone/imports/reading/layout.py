"""Finds the table in a sheet: its header, its units row and the rows below them."""

import re
from dataclasses import dataclass
from itertools import zip_longest
from typing import NamedTuple

from dogbone.errors import InputError
from dogbone.records.types import TYPES
from dogbone.records.types.vocabulary import HINT
from dogbone.text import gettext as _

from .headers import MEASURED, is_unit, meaning_of
from .limits import MAX_TITLE_ROWS
from .numerals import is_number, parse_numeral
from .own_export import export_fields
from .sheets import Row, Sheet, column_letter


class Header(NamedTuple):
    position: int  # -1 where the data start at once
    score: int = 0  # higher for more known columns, and 0 for none
    measured: int = 0  # how many measured fields it names


@dataclass
class Table:
    sheet: Sheet
    headers: list[str]  # unique, and none empty
    rows: list[Row]
    header_rows: list[list[str]]  # as written; empty for a table with no header
    titles: list[str]
    export_fields: list[str]  # of the leading columns, where this is Dogbone's own export

    def column(self, index: int) -> list[str]:
        return [cells[index] if index < len(cells) else "" for _number, cells in self.rows]

    def sample(self, index: int, size: int = 200) -> list[str]:
        return [cells[index] for _number, cells in self.rows[:size] if index < len(cells) and cells[index]]


def find_header(rows: list[Row], test_type: str) -> Header:
    best = Header(-1)
    first_data = None
    data_since_best = False
    for index, (_number, cells) in enumerate(rows[: MAX_TITLE_ROWS + 1]):
        if _is_data(cells):
            first_data = index if first_data is None else first_data
            data_since_best = True
            continue
        below = [cells for _number, cells in rows[index + 1 : index + 8]]
        fields, measured = set(), set()
        for column, cell in enumerate(cells):
            field = meaning_of(cell, test_type).field if cell else ""
            if field in MEASURED[test_type]:
                if not below or any(column < len(row) and parse_numeral(row[column]) for row in below):
                    measured.add(field)
            elif field not in ("", "attribute"):
                fields.add(field)
        score = 2 * len(measured) + len(fields) if measured or len(fields) > 1 else 0
        # Of a title and a header that say the same, the header is nearer the data.
        nearer = not data_since_best and not all(map(is_unit, cells))
        if score > best.score or (score and score == best.score and nearer):
            best, data_since_best = Header(index, score, len(measured)), False
    if best.score:
        return best
    above = -1 if first_data is None else first_data - 1
    if above > 0 and all(map(is_unit, rows[above][1])):
        above -= 1
    return Header(0 if first_data is None and rows else above)


def _is_data(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    if len(filled) == 1:  # a mistyped first value must not pass for the header of a single column
        return bool(re.match(r"[-+>]?[\d.,]+\S{0,4}( \w{1,3})?$", filled[0])) or is_number(filled[0])
    return 4 * sum(map(is_number, filled)) > len(filled) - 1 or (
        len(filled) > 8 and sum(map(is_number, filled)) > 1
    )


def find_table(sheet: Sheet, test_type: str) -> Table:
    rows = sheet.rows
    if fields := export_fields(rows[0][1], test_type):
        return Table(sheet, _named(rows[0][1], rows), rows[1:], [rows[0][1]], [], fields)
    index = find_header(rows, test_type).position
    if index < 0:
        return Table(sheet, _named([], rows), rows, [], [], [])
    _refuse_second_table(rows, index, test_type)
    headers = list(rows[index][1])
    start = index + 1
    while start < min(len(rows), index + 3) and _continues_header(headers, rows[start][1], test_type):
        headers = _join_below(headers, rows[start][1])
        start += 1
    if index:
        headers = _join_above(rows[index - 1][1], headers, test_type)
    titles = [" ".join(cells) for _number, cells in rows[:index]]
    header_rows = [cells for _number, cells in rows[index:start]]
    return Table(sheet, _named(headers, rows[start:]), rows[start:], header_rows, titles, [])


def _refuse_second_table(rows: list[Row], index: int, test_type: str) -> None:
    """Tests above the chosen header would be dropped as titles."""
    earlier = find_header(rows[:index], test_type)
    between = rows[earlier.position + 1 : index]
    if (
        earlier.measured >= min(2, len(TYPES[test_type].main_numbers))
        and sum(_is_data(cells) for _number, cells in between) > 1
    ):
        message = _(
            "Rows {first} and {second} both start a table of tests. "
            "Join the tables, or import them one by one."
        )
        raise InputError(message.format(first=rows[earlier.position][0], second=rows[index][0]))


def _continues_header(headers: list[str], cells: list[str], test_type: str) -> bool:
    """Whether a row holds units or the second line of the names."""
    if any(is_number(cell) and not (is_unit(cell) and re.match(r"1$|10[^\d.,]", cell)) for cell in cells):
        return False
    if cells == headers or set(cells) <= {"", "1"}:
        return False
    pairs = list(zip_longest(headers, cells, fillvalue=""))
    # Other columns may have units that Dogbone does not know, such as rpm or $.
    unknown = [(header, cell) for header, cell in pairs if not is_unit(cell)]
    if 2 * len(unknown) < sum(map(bool, cells)) and all(_could_be_unit(*pair, test_type) for pair in unknown):
        return True
    for header, cell in pairs:
        if not cell or parse_numeral(cell) or meaning_of(header, test_type).field not in MEASURED[test_type]:
            continue
        below = meaning_of(cell, test_type)
        if (is_unit(cell) and cell != "-") or cell[0] in "[(":
            return True
        if (below.field or below.measure) and sum(map(bool, cells)) > 1:
            return True
    return False


def _could_be_unit(header: str, cell: str, test_type: str) -> bool:
    return meaning_of(header, test_type).field in ("", "attribute") and bool(
        re.fullmatch(r"[^\d\s]{1,8}", cell)
    )


def _join_below(headers: list[str], cells: list[str]) -> list[str]:
    joined = []
    group = ""
    for header, cell in zip_longest(headers, cells, fillvalue=""):
        group = header or group  # a merged heading is written only above its first column
        if cell.strip("[]()-–1 ") == "" or cell == header:
            joined.append(header)
        elif is_unit(cell) and cell.lower() != "min":
            joined.append(f"{header} [{cell.strip('[]() ')}]")
        else:
            joined.append(f"{group} {cell}")
    return joined


def _join_above(above: list[str], headers: list[str], test_type: str) -> list[str]:
    """Take from the row above only what a header lacks, since that row may as well be a title."""
    if sum(map(bool, above)) < 2 or any(is_number(cell) or cell.endswith(":") for cell in above):
        return headers
    joined = []
    group = ""
    for cell, header in zip_longest(above, headers, fillvalue=""):
        group = cell or group
        both = f"{header} [{cell.strip('[]() ')}]" if cell and is_unit(cell) else f"{group} {header}"
        old, new = meaning_of(header, test_type), meaning_of(both, test_type)
        if not header:
            joined.append(cell)
        elif old.field in MEASURED[test_type]:
            adds = (new.unit, new.power, new.measure, new.quantity) != (
                old.unit,
                old.power,
                old.measure,
                old.quantity,
            )
            keeps = not old.unit or new.unit == old.unit
            joined.append(both if adds and keeps and new.field == old.field else header)
        else:
            named = cell and not old.field and new.field in MEASURED[test_type] and new.rank > HINT
            joined.append(both if named else header)
    return joined


def _named(headers: list[str], rows: list[Row]) -> list[str]:
    width = max([len(headers), *(len(cells) for _number, cells in rows)])
    names: list[str] = []
    for index in range(width):
        name = " ".join(headers[index].split()) if index < len(headers) else ""
        name = name or _("column {letter}").format(letter=column_letter(index))
        while name in names:
            name = f"{name} ({column_letter(index)})"
        names.append(name)
    return names
