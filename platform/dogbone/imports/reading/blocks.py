"""Joins blocks of tests that stand above or beside each other. Their titles become columns."""

import re
from dataclasses import replace

from dogbone.errors import InputError
from dogbone.records.types import TYPES
from dogbone.text import gettext as _

from .body import check_widths, is_statistic
from .findings import Findings, listed
from .headers import MEASURED, meaning_of
from .layout import Table, two_tables
from .numerals import is_number, parse_numeral
from .sheets import Row
from .titles import CONDITION, RESULT, as_columns, conditions_in
from .words import fold, is_blank, state_of

_REMARK = re.compile(r"[*※†]|(?:notes?|remarks?|comments?|anm\w*|hinweis|비고)\b", re.I)


def joined_blocks(table: Table, findings: Findings) -> Table:
    if table.export_fields or not table.header_rows:
        return table
    return _stacked(_side_by_side(table, findings), findings)


def _title(cells: list[str], width: int) -> str:
    """The text of a row that may be a title."""
    filled = [cell for cell in cells if cell]
    text = " ".join(filled)
    if "=" in filled or (1 < len(filled) < 3 and filled[0][-1] in "=:"):
        return text
    if len(filled) == 2 and len(cells) == 2 and re.search(r"= ?-?\d+$", filled[0]) and filled[1].isdigit():
        return ",".join(filled)  # R = 0,1 cut at its decimal comma
    if len(filled) > 1 and not (len(filled) < width and not any(map(parse_numeral, filled)) and "=" in text):
        return ""
    if is_number(text) or is_blank(text) or _REMARK.match(text) or is_statistic(text) or state_of(text):
        return ""
    return "" if width == 1 and set(conditions_in(text)) <= {CONDITION, RESULT} else ", ".join(filled)


def _stacked(table: Table, findings: Findings) -> Table:
    width = sum(map(bool, table.header_rows[0]))
    heads = [[fold(cell) for cell in cells if cell] for cells in table.header_rows]
    titles = {
        position: title
        for position, (_number, cells) in enumerate(table.rows)
        if (len(cells) - cells.count("") < min(3, max(2, width)) or "=" in cells or "=" in cells[0])
        and not cells[0].isdigit()
        and (title := _title(cells, width))
        and [fold(title)] not in heads
    }
    if not titles:
        return table
    blocks: list[tuple[list[str], list[Row]]] = [([], [])]
    repeated = False
    for position, (number, cells) in enumerate(table.rows):
        if position in titles:
            blocks += [([], [])] if blocks[-1][1] else []
            blocks[-1][0].append(titles[position])
        elif not any(map(parse_numeral, cells)) and [fold(cell) for cell in cells if cell] in heads:
            repeated = True
        elif not blocks[-1][1] and _is_header(cells, findings.test_type):
            raise two_tables(table.sheet.rows[len(table.titles)][0], number)
        else:
            blocks[-1][1].append((number, cells))
    footer = [] if blocks[-1][1] else table.rows[-len(blocks.pop()[0]) :]
    said = [_conditions(lines) for lines, _rows in blocks]
    if said and not said[0]:
        above = _conditions(table.titles[-max(map(len, (lines for lines, _rows in blocks))) :])
        alike = {name for title in said for name in title} & (above.keys() - {CONDITION})
        said[0] = above if repeated or alike else {}
    # A lone remark, or an id with no result yet, starts no block.
    named = any(title.keys() - {CONDITION, RESULT} for title in said)
    if len(blocks) < 2 or not (all(said) or (named and all(said[1:]))):
        return table
    if any(RESULT in title for title in said) and not all(RESULT in title for title in said):
        return table
    joined = replace(table, rows=[row for _lines, rows in blocks for row in rows])
    check_widths(joined, findings)
    block_of = {id(cells): index for index, (_lines, rows) in enumerate(blocks) for _number, cells in rows}
    _add_titles(joined, said, [block_of[id(cells)] for _number, cells in joined.rows], findings)
    joined.rows += footer
    return joined


def _conditions(lines: list[str]) -> dict[str, str]:
    return {name: value for line in lines for name, value in conditions_in(line).items()}


def _is_header(cells: list[str], test_type: str) -> bool:
    named = {meaning_of(cell, test_type).field for cell in cells} & set(MEASURED[test_type])
    return len(named) >= min(2, len(TYPES[test_type].main_numbers)) and not any(map(parse_numeral, cells))


def _add_titles(table: Table, said: list[dict[str, str]], block_of: list[int], findings: Findings) -> None:
    columns = as_columns(said)
    if any(meaning_of(name, findings.test_type).field in MEASURED[findings.test_type] for name in columns):
        columns = {name: cells for name, cells in columns.items() if any(name in title for title in said)}
    for name, cells in columns.items():
        table.add_column(name, [cells[block] for block in block_of])
    if columns:
        message = _("The file has {count} blocks of tests. Their titles are kept as: {columns}.")
        findings.notice("blocks", message.format(count=len(said), columns=listed(list(columns))))


def _side_by_side(table: Table, findings: Findings) -> Table:
    test_type = findings.test_type
    blocks, names, titles = _repeats(table, test_type)
    chosen = [*findings.options.answers, *findings.options.answers.values()]
    own = {table.headers[index] for block in blocks for index in block}
    if not blocks or any(text.removeprefix("column:") in own - set(names) for text in chosen):
        return table
    if not all(titles) and any(findings.answer(f"use:{name}") for name in MEASURED[test_type]):
        return table  # one block was picked by its columns
    if not all(titles) or len(set(titles)) == 1:
        answer = findings.choice("blocks", "together", "apart")
        if not answer:
            message = _("{count} tables stand side by side, with no titles. Are they tests of one condition?")
            choices = [("together", _("Yes, one series")), ("apart", _("No, each is its own condition"))]
            findings.ask("blocks", message.format(count=len(blocks)), choices)
        titles = [f"block {n}" if answer == "apart" else "" for n in range(1, len(blocks) + 1)]
    shared = [index for index in range(blocks[0][0]) if table.sample(index)]
    rows, block_of = [], []
    for place, block in enumerate(blocks):
        for number, cells in table.rows:
            part = [cells[index] if index < len(cells) else "" for index in (*shared, *block)]
            if any(part[len(shared) :]):
                rows.append((number, part))
                block_of.append(place)
    headers = [*(table.headers[index] for index in shared), *names]
    places = [*([index] for index in shared), *map(list, zip(*blocks, strict=True))]
    joined = Table(
        table.sheet,
        headers,
        rows,
        [list(headers)],
        table.titles,
        [],
        list(headers),
        places=places,
        reshaped=True,
    )
    _add_titles(joined, [conditions_in(title) for title in titles], block_of, findings)
    return joined


def _repeats(table: Table, test_type: str) -> tuple[list[list[int]], list[str], list[str]]:
    """Runs of columns that repeat: their indexes, the names that they share, and a title for each."""
    used = [index for index in range(len(table.written)) if table.written[index]]
    fields = [meaning_of(table.written[index], test_type).field for index in used]
    wanted = set(MEASURED[test_type])
    for size in range(1, len(used) // 2 + 1):
        for start in range(len(used) % size, min(size + 2, len(used) - 2 * size + 1), size):
            if not wanted & set(fields[start : start + size]) or wanted & set(fields[:start]):
                continue
            if fields[start:-size] != fields[start + size :]:
                continue
            blocks = [used[first : first + size] for first in range(start, len(used), size)]
            columns = [[table.written[index] for index in same] for same in zip(*blocks, strict=True)]
            parts = [shared_and_own(headers) for headers in columns]
            own = [set(filter(None, words)) for words in zip(*(rest for _name, rest in parts), strict=True)]
            names = [name for name, _rest in parts]
            if all(names) and len(set(names)) == size and not any(own):
                return blocks, names, _titles_above(table, blocks)
            alike = all(len({_sense(each, test_type) for each in headers}) == 1 for headers in columns)
            if size > 1 and alike and len(set(names)) == size and all(len(words) == 1 for words in own):
                return blocks, names, [min(words) for words in own]
    return [], [], []


def _sense(header: str, test_type: str) -> tuple[object, ...]:
    meaning = meaning_of(header, test_type)
    return meaning.field, meaning.unit, meaning.power, meaning.measure, meaning.quantity


def shared_and_own(headers: list[str]) -> tuple[str, list[str]]:
    """The words that all these headers have, and each one's other words."""
    words = [re.findall(r"\bR ?= ?[^\s)\]]+|[(\[][^()\[\]=]*[)\]]|[^\s_()\[\]]+", text) for text in headers]
    common = set.intersection(*({word.casefold() for word in each} for each in words))
    own = [" ".join(word for word in each if word.casefold() not in common).strip("()[], ") for each in words]
    shared = " ".join(word for word in words[0] if word.casefold() in common)
    return (shared if any(own) else headers[0]), own


def _titles_above(table: Table, blocks: list[list[int]]) -> list[str]:
    titles = [""] * len(blocks)
    for _number, cells in table.sheet.rows[: len(table.titles)][-3:]:
        texts = [" ".join(filter(None, cells[block[0] : block[-1] + 1])) for block in blocks]
        if all(texts):
            titles = [f"{title}; {text}".strip("; ") for title, text in zip(titles, texts, strict=True)]
        elif sum(map(bool, texts)) > 1:
            raise InputError(_("Only some of the tables that stand side by side have a title."))
    return titles
