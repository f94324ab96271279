"""What the user says about a sheet: corrected cells, rows to leave out, the range and the header rows."""

import hashlib
import re
from dataclasses import replace

from dogbone.errors import InputError
from dogbone.text import gettext as _

from . import limits
from .findings import EMPTY, Findings, listed, shorten
from .numerals import is_number
from .sheets import Row, Sheet, column_index

_CELL = re.compile(r"([A-Z]{0,2})(\d{0,7})")
_SPAN = re.compile(r"(\d{1,7})(?:[-:–](\d{1,7}))?")


def row_numbers(text: str) -> set[int]:
    """From text such as "5, 7-9"."""
    numbers: set[int] = set()
    for part in re.split(r"[,; ]+", re.sub(r" *([-:–]) *", r"\1", text).strip(",; ")) if text else ():
        span = _SPAN.fullmatch(part)
        first, last = (int(span[1]), int(span[2] or span[1])) if span else (0, 0)
        if not 0 < first <= last or len(numbers) + last - first > limits.MAX_LINES:
            raise InputError(_("“{rows}” names no rows. Write them as 5, 7-9.").format(rows=shorten(text)))
        numbers.update(range(first, last + 1))
    return numbers


def header_rows(findings: Findings) -> set[int] | None:
    """None where the reader is to find them, and empty where there are none."""
    answer = findings.answer("header_rows")
    return None if not answer else set() if answer.lower() in ("none", "0") else row_numbers(answer)


def _still_meant(rows: list[Row], named: set[int], what: str, findings: Findings) -> dict[int, int]:
    """From today's row numbers to the named ones. A profile's apply only to rows that read as they did."""
    if not named:
        return {}
    answers = findings.options.answers
    saved = {number: was for number in named if (was := answers.get(f"was:{what}{number}"))}
    texts = {number: _fingerprint(cells) for number, cells in rows if saved or number in named}
    moved = {text: number for number, text in texts.items() if text != saved.get(number)}
    found = {}
    for number in named:
        if number not in saved and number in texts:
            findings.reading.fingerprints[f"was:{what}{number}"] = texts[number]
        now = (
            number if texts.get(number) == saved.get(number, texts.get(number)) else moved.get(saved[number])
        )
        if now in texts:
            found[now or 0] = number
    return found


def _fingerprint(cells: list[str]) -> str:
    return hashlib.sha256("\t".join(cells).rstrip("\t").encode(errors="replace")).hexdigest()[:16]


def corrected(sheet: Sheet, findings: Findings) -> Sheet:
    wanted: dict[int, dict[int, str]] = {}
    for key in findings.options.answers:
        if key.startswith("cell:") and (answer := findings.answer(key)):
            cell = _CELL.fullmatch(key[5:].strip().upper())
            if not (cell and all(cell.groups())) or column_index(cell[1]) >= limits.MAX_COLUMNS:
                raise InputError(_("“{cell}” names no cell. Write it as C7.").format(cell=shorten(key[5:])))
            text = "" if answer == EMPTY else answer[: limits.MAX_CELL_LENGTH]
            wanted.setdefault(int(cell[2]), {})[column_index(cell[1])] = text
    meant = _still_meant(sheet.rows, set(wanted), "line", findings)
    if not meant:
        return sheet
    rows, changes = [], []
    for number, written in sheet.rows:
        cells = list(written) if number in meant else written
        for index, text in wanted[meant[number]].items() if number in meant else ():
            cells += [""] * (index + 1 - len(cells))
            changes.append(f"{sheet.address(number, index)} “{cells[index]}” → “{text}”")
            cells[index] = text
        rows += [(number, cells)] if any(cells) else []
    findings.notice("corrected", _("Corrected as answered: {cells}.").format(cells=listed(changes)))
    return replace(sheet, rows=rows)


def cropped(sheet: Sheet, findings: Findings) -> Sheet:
    """Cells to the left are emptied, so that the columns keep their letters."""
    answer = findings.answer("cells")
    if not answer:
        return sheet
    corners = [_CELL.fullmatch(part) for part in re.sub(r"[$ ]", "", answer.upper()).split(":")]
    if len(corners) != 2 or not (corners[0] and corners[1]):
        message = _("“{cells}” is no range of cells. Write it as B3:F20, as B3:F or as 3:20.")
        raise InputError(message.format(cells=shorten(answer)))
    (left, top), (right, bottom) = corners[0].groups(), corners[1].groups()
    first, last = column_index(left or "A"), column_index(right) if right else limits.MAX_COLUMNS
    lines = range(int(top or 1), int(bottom or limits.MAX_LINES) + 1)
    inside = [(n, [""] * first + cells[first : last + 1]) for n, cells in sheet.rows if n in lines]
    if not (rows := [row for row in inside if any(row[1])]):
        raise InputError(_("The range {cells} is empty.").format(cells=shorten(answer)))
    if any(n == lines.stop and any(map(is_number, cells[first : last + 1])) for n, cells in sheet.rows):
        message = _("The table goes on below the range {cells}. Those rows are not read.")
        findings.notice("rows_outside_range", message.format(cells=answer))
    return replace(sheet, rows=rows)


def without_skipped(sheet: Sheet, findings: Findings) -> Sheet:
    named = row_numbers(findings.answer("skip_rows"))
    named |= {number for number, answer in row_answers(findings).items() if answer == "skip"}
    if not (meant := _still_meant(sheet.rows, named, "row", findings)):
        return sheet
    findings.notice(
        "rows_left_out", _("Left out as answered: rows {rows}.").format(rows=listed(sorted(meant)))
    )
    return replace(sheet, rows=[row for row in sheet.rows if row[0] not in meant])


def row_answers(findings: Findings) -> dict[int, str]:
    """What single rows are said to be."""
    found: dict[int, str] = {}
    for key in findings.options.answers:
        if key.startswith("row:"):
            answer = findings.choice(key, "skip", "test", "planned", "running", "aborted")
            found |= dict.fromkeys(row_numbers(key[4:]), answer)
    return found


def rows_said_to_be(rows: list[Row], findings: Findings) -> dict[int, str]:
    said = {number: answer for number, answer in row_answers(findings).items() if answer not in ("", "skip")}
    return {now: said[named] for now, named in _still_meant(rows, set(said), "row", findings).items()}
