"""Finds the table in a sheet: its header, its units row and the rows below them."""

import re
from dataclasses import dataclass, field
from itertools import groupby, zip_longest
from typing import NamedTuple

from dogbone.errors import InputError
from dogbone.records.types import TYPES
from dogbone.records.types.vocabulary import HINT
from dogbone.text import gettext as _

from .headers import MEASURED, is_unit, meaning_of
from .legends import COMMENT, descriptions_in, is_prose, names_in
from .limits import MAX_TITLE_ROWS
from .numerals import is_number, parse_numeral
from .own_export import export_fields
from .sheets import Row, Sheet, column_letter
from .words import state_of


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
    written: list[str] = field(default_factory=list)  # the headers before they were made unique
    descriptions: list[str] = field(default_factory=list)  # of the columns, from a row below or a text above
    places: list[list[int]] = field(default_factory=list)  # the sheet's columns of each, if they have moved
    reshaped: bool = False  # the rows are no longer the sheet's

    def add_column(self, header: str, cells: list[str]) -> int:
        width = len(self.headers)
        self.rows = [
            (number, [*row, cell] if len(row) == width else [*row[:width], *[""] * (width - len(row)), cell])
            for (number, row), cell in zip(self.rows, cells, strict=True)
        ]
        self.headers = _named([*self.headers, header], [])
        self.reshaped = True
        return width

    def column(self, index: int) -> list[str]:
        return [cells[index] if index < len(cells) else "" for _number, cells in self.rows]

    def sample(self, index: int, size: int = 200) -> list[str]:
        return [cells[index] for _number, cells in self.rows[:size] if index < len(cells) and cells[index]]


def find_header(rows: list[Row], test_type: str, spaced: bool = False) -> Header:
    """`spaced` says that no separator sets the table off from prose."""
    best = Header(-1)
    first_data = None
    data_since_best = False
    is_data = [_is_data(cells) for _number, cells in rows[: MAX_TITLE_ROWS + 50]]
    start = _start_of_body(rows, is_data)
    for index, (_number, cells) in enumerate(rows[: MAX_TITLE_ROWS + 1]):
        if is_data[index]:
            first_data = index if first_data is None else first_data
            data_since_best = True
            continue
        if index < start - 1 and not _may_head(rows[index : index + 7], rows[start][1], spaced):
            continue
        below = [cells for _number, cells in rows[index + 1 : index + 8]]
        fields, measured = set(), set()
        for column, cell in enumerate(cells):
            name = meaning_of(cell, test_type).field if cell else ""
            if name in MEASURED[test_type]:
                if not below or any(column < len(row) and parse_numeral(row[column]) for row in below):
                    measured.add(name)
            elif name not in ("", "attribute"):
                fields.add(name)
        score = 2 * len(measured) + len(fields) if measured or len(fields) > 1 else 0
        is_setting = len(cells) == 1 and re.fullmatch(r"[^(\[]* = ?[-\d].*", cells[0])
        if is_setting or (index == start - 1 and len(cells) != len(rows[start][1]) and is_prose(cells)):
            continue
        # Of a title and a header that say the same, the header is nearer the data.
        nearer = not data_since_best and not all(map(is_unit, cells))
        if score > best.score or (score and score == best.score and nearer):
            best, data_since_best = Header(index, score, len(measured)), False
    if best.score:
        return best
    above = -1 if first_data is None else (start if first_data > 1 else first_data) - 1
    if above > 0 and all(map(is_unit, rows[above][1])):
        above -= 1
    return Header(0 if first_data is None and rows else above)


def _start_of_body(rows: list[Row], is_data: list[bool]) -> int:
    """Of the first long run of numbers. Prose and settings above a table have numbers too."""
    start, runs = 0, []
    for data, run in groupby(is_data):
        length = len(list(run))
        runs += [(start, length)] if data else []
        start += length
    longest = max((length for _start, length in runs), default=0)
    width = next((len(rows[start + length - 1][1]) for start, length in runs if length == longest), 0)
    fits = (s for s, n in runs if n == longest or (n > 2 and len(rows[s][1]) == len(rows[s + 1][1]) == width))
    return next(fits, 0)


def _may_head(rows: list[Row], test: list[str], spaced: bool) -> bool:
    """Units, descriptions and a block's title may stand between a header and its tests."""
    header, *below = (cells for _number, cells in rows)
    if is_prose(header):
        return False
    if not spaced:
        return any(map(_is_data, below))
    if all(map(is_unit, below[0])):
        return True
    shape = list(map(is_number, test))
    same_width = len(header) == len(test) or not all(shape)
    return same_width and any(list(map(is_number, cells)) == shape for cells in below[:4])


def _is_data(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    if len(filled) > 2 and (filled[0][:2] in ("% ", "//") or "=" in filled or _has_sentence(filled)):
        return False
    if len(filled) == 1:  # a mistyped first value must not pass for the header of a single column
        return bool(re.match(r"[-+>]?[\d.,]+\S{0,4}( \w{1,3})?$", filled[0])) or is_number(filled[0])
    return 4 * sum(map(is_number, filled)) > len(filled) - 1 or (
        len(filled) > 8 and sum(map(is_number, filled)) > 1
    )


def _has_sentence(filled: list[str]) -> bool:
    """Where spaces separate the cells, each word of a sentence is one."""
    return (
        not is_number(filled[-1]) + is_number(filled[1])
        and all(" " not in c for c in filled)
        and is_prose(filled)
    )


def find_table(sheet: Sheet, test_type: str, header_rows: set[int] | None = None) -> Table:
    """`header_rows` are the numbers of the rows that the user names as the header."""
    rows = sheet.rows
    if header_rows is None and (fields := export_fields(rows[0][1], test_type)):
        return Table(sheet, _named(rows[0][1], rows), rows[1:], [rows[0][1]], [], fields)
    if header_rows is None:
        index, known, _measured = find_header(rows, test_type, sheet.is_spaced)
        _refuse_second_table(sheet, max(index, 0), test_type)
        stop = len(rows)
    else:
        chosen = [index for index, (number, _cells) in enumerate(rows) if number in header_rows]
        if header_rows and not chosen:
            raise InputError(_("The rows that are named as the header are empty, or outside the table."))
        index, stop, known = (chosen[0], chosen[-1] + 1, 0) if chosen else (-1, 0, 0)
    if index < 0:
        return Table(sheet, _named([], rows), rows, [], [], [])
    titles = [" ".join(filter(None, cells)) for _number, cells in rows[:index]]
    headers, start = _uncommented(rows[index][1], titles, sheet), index + 1
    descriptions: list[str] = []
    while start < min(stop, len(rows) if header_rows else index + 4):
        cells = _uncommented(rows[start][1], [" ".join(rows[index][1])], sheet)
        if header_rows and rows[start][0] not in header_rows:
            pass
        elif not descriptions and _describes(headers, cells, rows[start + 1 : start + 6], test_type):
            descriptions = cells
        elif header_rows or _continues_header(headers, cells, test_type):
            headers = _join_below(headers, cells)
        else:
            break
        start += 1
    if index and not header_rows:
        headers = _join_above(rows[index - 1][1], headers, test_type)
    body, written = rows[start:], [cells for _number, cells in rows[index:start]]
    width = max((len(cells) for _number, cells in body[:50]), default=0)
    if not (header_rows or known):
        around = [*titles, " ".join(rows[index][1])]
        is_text = len(headers) != width or is_prose(rows[index][1])
        if is_text or COMMENT.match(rows[index][1][0]):
            names = names_in(around, width, test_type)
            if names or (is_text and (sheet.is_spaced or len(headers) < width)):
                headers, titles, written = names, around, [names] if names else []
    elif sheet.separator and len(headers) not in {len(cells) for _number, cells in body[:50]}:
        names = names_in([" ".join(rows[index][1])], width, test_type)
        headers, written = (names, [names]) if names else (headers, written)
    if sheet.separator == " " and len(headers) == width and width > 1:
        headers = [header.removesuffix(",") for header in headers]
    descriptions = descriptions or descriptions_in(titles, headers, width)
    return Table(sheet, _named(headers, body), body, written, titles, [], headers, descriptions)


def _uncommented(cells: list[str], above: list[str], sheet: Sheet) -> list[str]:
    """Alone, "% strain" and "# cycles" are names.

    Among comments, or set off by spaces, the sign is a mark.
    """
    mark = COMMENT.match(cells[0])
    if not mark or not cells[0][mark.end() :]:
        return list(cells)
    is_comment = (
        mark[0][0] not in "%#" or sheet.separator == " " or any(line[:1] == mark[0][0] for line in above)
    )
    return [cells[0][mark.end() :], *cells[1:]] if is_comment else list(cells)


def _describes(headers: list[str], cells: list[str], below: list[Row], test_type: str) -> bool:
    """Whether a row has a phrase or a symbol for each column of numbers, which already has its name."""
    numeric = [i for i in range(len(cells)) if any(i < len(row) and is_number(row[i]) for _n, row in below)]
    if any(re.search(r"(?:^|\s)[-+~<]?\d[\d.,]*$", cells[index]) for index in numeric):
        return False  # a value with a word before it
    if sum(map(bool, cells)) == 1 and "=" in "".join(cells):
        return False  # a block's title
    if not numeric or cells == headers or any(not cells[i] or parse_numeral(cells[i]) for i in numeric):
        return False
    if sum(map(bool, cells)) < min(2, sum(map(bool, headers))) or any(map(is_unit, filter(None, cells[:1]))):
        return False
    if any(
        cell and not is_unit(cell) and cell in row[i : i + 1]
        for i, cell in enumerate(cells)
        for _n, row in below
    ):
        return False  # it shares a label with the tests
    if all(re.fullmatch(r"[B-EX-Z]\d{0,2}", cells[i]) for i in numeric):
        return True
    if any(re.fullmatch(r"\S{0,12}\d", cell) and not is_unit(cell) for cell in cells):
        return False  # it has an id
    joined = _join_below(headers, cells)
    named = [
        i
        for i in numeric
        if i < len(headers) and meaning_of(headers[i], test_type).field in MEASURED[test_type]
    ]
    spoils = any(
        meaning_of(joined[i], test_type).field != meaning_of(headers[i], test_type).field for i in named
    )
    words = [len(re.sub(r"[(\[].*", "", cells[index]).split()) for index in numeric]
    return sum(words) >= (2 if spoils else 3) * len(words) and not state_of(" ".join(cells))


def two_tables(first: int, second: int) -> InputError:
    message = _(
        "Rows {first} and {second} both start a table of tests, with different columns. "
        "Give the range of cells of one at a time, such as {first}:{last}."
    )
    return InputError(message.format(first=first, second=second, last=second - 1))


def _refuse_second_table(sheet: Sheet, index: int, test_type: str) -> None:
    """Tests above the chosen header would be dropped as titles."""
    rows = sheet.rows
    earlier = find_header(rows[:index], test_type, sheet.is_spaced)
    between = rows[earlier.position + 1 : index]
    if (
        earlier.measured >= min(2, len(TYPES[test_type].main_numbers))
        and sum(_is_data(cells) for _number, cells in between) > 1
    ):
        raise two_tables(rows[earlier.position][0], rows[index][0])


def _continues_header(headers: list[str], cells: list[str], test_type: str) -> bool:
    """Whether a row holds units or the second line of the names."""
    if any(is_number(cell) and not (is_unit(cell) and re.match(r"1$|10[^\d.,]", cell)) for cell in cells):
        return False
    if cells == headers or set(cells) <= {"", "1"}:
        return False
    if sum(map(bool, cells)) == 1 and "=" in "".join(cells):
        return False  # a block's title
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
        if cell.strip("[]()-–1 ") == "" or cell == header or _names_unit(header, cell):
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


def _names_unit(header: str, cell: str) -> bool:
    unit = cell.strip("[]() ")
    return header.endswith((f"[{unit}]", f"({unit})"))
