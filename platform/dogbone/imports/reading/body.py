"""Tells the rows that are tests from totals, footnotes and repeated headers."""

import re
from collections import Counter
from itertools import groupby

from dogbone.text import gettext as _

from .findings import Findings, listed, shorten
from .headers import MEASURED, OUTCOME
from .layout import Table
from .mapping import Mapping
from .numerals import parse_numeral
from .overrides import rows_said_to_be
from .sheets import Row
from .summaries import summary_rows
from .words import FAILURE, RUNOUT, fold, is_blank, outcome_of, state_of, token

_SUMMARY = re.compile(
    r"(?:(?:grand|sub|overall|sample|arithmetic|batch|lot) ?)?"
    r"(?:totals?|sum|mean|average|avg|median|std|st ?dev\w*|standard (?:dev\w*|error)|variance|count"
    r"|minimum|maximum|coeff\w* of var\w*|weibull|characteristic|number of|summe|gesamt|mittel(?:wert)?"
    r"|durchschnitt|standardabw\w*|stabw|variationskoeff\w*|anzahl"
    r"|합계|총계|소계|평균값?|표준 ?편차|변동 ?계수|최[대소댓솟]값?|개수)(?: \D+)?(?: (?:n|of) \d+)?"
)
# These are also names and specimen ids, so they count only in a block of statistics.
_SHORT_SUMMARY = re.compile(r"min|max|n|s|s ?d|x|v|ν|c ?v|cov|range")


def is_statistic(label: str) -> bool:
    return bool(_SUMMARY.fullmatch(fold(label[:50])))


def keep_tests(table: Table, mapping: Mapping, findings: Findings) -> tuple[list[Row], list[Row]]:
    """Leave only tests in the table. Returns the other rows, and of them the specimens that have no value."""
    measured = [mapping.columns[name] for name in MEASURED[findings.test_type] if name in mapping.columns]
    outcome = mapping.columns.get(OUTCOME.get(findings.test_type, ""))
    if findings.typed or table.export_fields:
        check_widths(table, findings)
        return [], []
    width = len(table.headers)
    rows = table.rows
    statistics = _statistics_rows(table, mapping, min(measured))
    repeats = [[cell for cell in cells if cell] for cells in table.header_rows]
    hashes = sum(cells[0].startswith("#") for _number, cells in rows)
    last_test = next((n for n, cells in reversed(rows) if _has_number(cells + [""] * width, measured)), 0)

    said = rows_said_to_be(table.sheet.rows, findings)
    specimen = mapping.columns.get("specimen", width)
    ids = table.sample(specimen, 1)
    tests: list[Row] = []
    skipped: list[Row] = []
    unfinished: list[Row] = []
    for row in rows:
        number, written = row
        cells = written if len(written) == width else written + [""] * (width - len(written))
        first = cells[0] or next(filter(None, cells))
        has_outcome = outcome is not None and not is_blank(cells[outcome])
        if number in said:
            tests.append(row)
        elif number in statistics and not (
            outcome is not None and has_outcome and _is_outcome(cells[outcome])
        ):
            skipped.append(row)
        elif _has_number(cells, measured) and not (first.startswith(("# ", "//")) and hashes < len(rows) / 2):
            (skipped if first.endswith(":") and number >= last_test and len(measured) > 1 else tests).append(
                row
            )
        elif any(map(state_of, cells)) and width > 1 and sum(map(bool, cells)) > 1:
            tests.append(row)
        elif (
            sum(map(bool, cells)) == 1
            and first == "".join(written[specimen : specimen + 1])
            and _is_like(first, ids)
        ):
            unfinished.append(row)
        elif [cell for cell in cells if cell] in repeats or _is_remark(cells, measured, number > last_test):
            skipped.append(row)
        elif has_outcome or any(cells[index] for index in measured):
            tests.append(row)
        else:
            (unfinished if width > 1 else tests).append(row)
    table.rows = tests
    check_widths(table, findings)
    skipped = sorted([*skipped, *_take_summaries(table, mapping, measured, set(said), findings)])
    if skipped:
        message = _("These rows are totals, remarks or repeated headers, and are not read as tests: {rows}.")
        findings.notice("skipped_rows", message.format(rows=_named(skipped)))
    bare = [row for row in unfinished if any(row[1][specimen : specimen + 1])]
    if unfinished := [row for row in unfinished if not any(row[1][specimen : specimen + 1])]:
        message = _("These rows have no result, and are not read as tests: {rows}.")
        findings.notice("rows_without_result", message.format(rows=_named(unfinished)))
    return skipped + unfinished + bare, bare


def _take_summaries(
    table: Table, mapping: Mapping, measured: list[int], said: set[int], findings: Findings
) -> list[Row]:
    labels = [index for index in range(min(min(measured), 3)) if index not in measured]
    labels += [
        index
        for index in range(len(table.headers))
        if not any(index < len(r) and r[index] for r in table.header_rows)
    ][:3]
    labels = [
        i
        for i in dict.fromkeys([*labels, mapping.columns.get("specimen", -1)])
        if i >= 0 and i not in measured
    ]
    if not table.rows:
        return []
    outcome = mapping.columns.get(OUTCOME.get(findings.test_type, ""), len(table.headers))
    found = {
        position
        for position in summary_rows(table, measured, labels, findings)
        if table.rows[position][0] not in said
        and not any(map(_is_outcome, table.rows[position][1][outcome : outcome + 1]))
    }
    taken = [table.rows[position] for position in found]
    table.rows = (
        [row for position, row in enumerate(table.rows) if position not in found] if found else table.rows
    )
    return taken


def _is_like(label: str, ids: list[str]) -> bool:
    shapes = [re.sub(r"[^\W\d]", "a", re.sub(r"\d+", "0", text)) for text in (label, *ids)]
    return shapes[0] in shapes[1:]


def _named(rows: list[Row]) -> str:
    return listed([f"{number} ({shorten(next(filter(None, cells)), 40)})" for number, cells in rows])


def _statistics_rows(table: Table, mapping: Mapping, first_measured: int) -> set[int]:
    """The numbers of the rows that are labelled as a total, a mean or the like."""
    headed = {index for cells in table.header_rows for index, cell in enumerate(cells) if cell}
    labelling = {*range(first_measured + 1), *(set(range(len(table.headers))) - headed)}
    labelling -= set(range(len(table.headers))) - headed if table.reshaped else set()
    labelling |= {mapping.columns.get("specimen", 0)}
    labels: dict[int, str] = {}
    for index in labelling:
        cells = table.column(index)
        words = {cell: fold(cell) for cell in set(cells) if 0 < len(cell) < 50 and not cell[-1].isdigit()}
        found = {
            cell for cell, text in words.items() if _SUMMARY.fullmatch(text) or _SHORT_SUMMARY.fullmatch(text)
        }
        positions = [position for position, cell in enumerate(cells) if cell in found]
        if len(found) > 1 or len(positions) < max(2, len(cells) / 2):  # else it names the series
            labels |= {position: words[cells[position]] for position in positions}
    rows = set()
    for _offset, run in groupby(enumerate(sorted(labels)), key=lambda pair: pair[1] - pair[0]):
        block = [position for _count, position in run]
        counts = Counter(labels[position] for position in block)
        is_block = len(counts) > 1 or (
            block == [len(table.rows) - 1] and labels[block[0]] in ("sd", "cv", "cov")
        )
        for position in block:
            if _SUMMARY.fullmatch(labels[position]) or (is_block and counts[labels[position]] == 1):
                rows.add(table.rows[position][0])
    return rows


def _has_number(cells: list[str], measured: list[int]) -> bool:
    for index in measured:
        cell = cells[index]
        if cell and (cell[0].isdigit() or parse_numeral(cell)):
            return True
    return False


def _is_outcome(cell: str) -> bool:
    return outcome_of(token(cell)) in (FAILURE, RUNOUT) and not re.search(r"\d", cell)


def _is_remark(cells: list[str], measured: list[int], below_table: bool) -> bool:
    filled = [cell for cell in cells if cell]
    first = filled[0]
    if re.match(r"#(?![A-Z/0]{3,}[!?]?$|\d|#+$)|//|\*|※", first) or first.endswith(":"):
        return True
    is_prose = len(first.split()) > 1 and not re.match(r"\W?\d", first)
    if len(cells) == 1:  # where there is nothing but the value, a stray word may be a mistyped one
        return below_table and (is_prose or fold(first) in ("end", "ende", "eof", "끝"))
    if len(filled) == 1:
        return is_prose or (len(measured) > 1 and first.isalpha())
    return below_table and is_prose and first == cells[0] and len(first.split()) > 2


def check_widths(table: Table, findings: Findings) -> None:
    """A separator inside an unquoted value, as in 41,200, moves every later cell to the right."""
    if table.reshaped or table.sheet.lines or not (table.sheet.separator or findings.typed):
        return
    widths = {len(cells) for _number, cells in table.rows}
    width = max(map(len, table.header_rows), default=min(widths, default=0))
    named = max((i + 1 for cells in table.header_rows for i, cell in enumerate(cells) if cell), default=width)
    comma = table.sheet.separator == ","
    for number, cells in table.rows:
        if len(cells) <= named:
            continue
        split_number = comma and re.search(r"(?:^|,)\d{1,3},\d{3}(?:,|$)", ",".join(cells))
        if any(cells[width:]) or (split_number and len(cells) > width and len(widths) > 1):
            findings.problem(
                _(
                    "The row has {count} cells, and the header has {width}. "
                    "A value that contains the separator, such as 41,200, needs quotation marks."
                ).format(count=len(cells), width=width),
                number,
                value=(table.sheet.separator or " ").join(cells),
            )
    table.rows = [row for row in table.rows if row[0] not in findings.bad_rows]
