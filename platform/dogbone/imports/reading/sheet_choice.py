"""Which sheet of a workbook holds the tests."""

from collections import defaultdict

from dogbone.errors import InputError
from dogbone.text import gettext as _

from .body import is_statistic
from .curves import curve_column
from .evidence import rough_value, rough_values
from .findings import Findings, listed, shorten
from .headers import MEASURED, meaning_of
from .layout import Table, find_header, find_table
from .sheets import Sheet
from .summaries import rounds_to, statistics_of
from .transposing import lies_sideways

_LARGEST_SUMMARY = 60  # rows
_MOST_COMPARED = 12  # sheets


def choose_sheet(sheets: list[Sheet], findings: Findings) -> Sheet | None:
    """None where a question comes first."""
    candidates, test_type = [sheet for sheet in sheets if sheet.rows], findings.test_type
    if answer := findings.answer("sheet"):
        for sheet in sheets:
            if sheet.name.strip().casefold() == answer.casefold():
                return sheet
        message = _("The workbook has no sheet “{answer}”. It has: {names}. Which one is to be read?")
    else:
        candidates = [sheet for sheet in candidates if not sheet.hidden] or candidates
        candidates = [
            sheet
            for sheet in candidates
            if len(sheet.rows) > 1
            and (find_header(sheet.rows, test_type).measured or lies_sideways(sheet, test_type))
        ] or candidates
        if len(candidates) > 1:
            candidates = _of_tests(candidates, findings)
        if len(candidates) <= 1:
            return candidates[0] if candidates else Sheet([])
        message = _("Several sheets could hold the tests: {names}. Which one is to be read?")
    names = [sheet.name for sheet in candidates]
    findings.ask(
        "sheet", message.format(answer=shorten(answer), names=listed(names)), zip(names, names, strict=True)
    )
    return None


def _of_tests(sheets: list[Sheet], findings: Findings) -> list[Sheet]:
    """Without those that hold a specimen's curve, or statistics of another sheet."""
    try:
        tables = [find_table(sheet, findings.test_type) for sheet in sheets]
    except InputError:
        return sheets
    tables = [table for table in tables if curve_column(table, findings) is None] or tables
    if len(tables) <= _MOST_COMPARED:
        tables = [
            t for t in tables if not any(_sums_up(t, other, findings.test_type) for other in tables)
        ] or tables
    if len(tables) == 1:
        others = listed([sheet.name for sheet in sheets if sheet is not tables[0].sheet])
        message = _("The tests are read from the sheet “{name}”. These hold statistics or curves: {others}.")
        findings.notice("summary_sheet", message.format(name=shorten(tables[0].sheet.name), others=others))
    return [table.sheet for table in tables]


def _sums_up(summary: Table, tests: Table, test_type: str) -> bool:
    if not 0 < len(summary.rows) < min(len(tests.rows), _LARGEST_SUMMARY):
        return False
    labelled = sum(is_statistic(next(filter(None, cells))) for _number, cells in summary.rows)
    if 2 * labelled >= len(summary.rows):
        return True
    known = _group_statistics(tests, test_type) if len(tests.rows) < 5000 else []
    matched = sum(
        any(
            (value := rough_value(cell)) and len(cell) > 2 and rounds_to(cell, value, known)
            for cell in cells[:20]
        )
        for _number, cells in summary.rows
    )
    return 4 * matched >= 3 * len(summary.rows) and (
        any(map(is_statistic, summary.headers)) or 2 * len(summary.rows) <= len(tests.rows)
    )


def _group_statistics(table: Table, test_type: str) -> list[float]:
    """The means of the results: of all, and of each group that a column forms."""
    results = [
        i for i, h in enumerate(table.headers) if meaning_of(h, test_type).field == MEASURED[test_type][-1]
    ]
    found: list[float] = []
    for index in results[:3]:
        values = rough_values(table, index, None)
        for labels in ([""] * len(values), *map(table.column, range(min(len(table.headers), 10)))):
            groups: dict[str, list[float]] = defaultdict(list)
            for label, value in zip(labels, values, strict=True):
                groups[label] += [] if value is None else [value]
            for group in groups.values() if len(groups) < _LARGEST_SUMMARY else ():
                telling = statistics_of(group)[0] if len(group) > 1 else []
                found += [*telling[:1], *telling[-1:]] or (group[:1] if len(group) > 1 else [])
    return found
