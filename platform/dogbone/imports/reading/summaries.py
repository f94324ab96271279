"""Finds the rows that are statistics of other rows by their values, whatever their label."""

import math
import re
from itertools import groupby
from statistics import fmean, median

from dogbone.text import gettext as _

from .evidence import rough_values
from .findings import Findings
from .layout import Table
from .numerals import parse_numeral

_LONGEST_SUMMARY = 12
_MOST_SUMMARIES = 200


def statistics_of(values: list[float]) -> tuple[list[float], list[float]]:
    """Those that no test equals but by chance, and those that one may well equal."""
    count, mean = len(values), fmean(values)
    squares = math.fsum((value - mean) ** 2 for value in values)
    if count < 2 or not squares:
        return [], []
    spreads = [math.sqrt(squares / (count - 1)), math.sqrt(squares / count)]
    telling = [mean, mean * count, *spreads, spreads[0] ** 2, spreads[0] / math.sqrt(count)]
    telling += [scale * spread / abs(mean) for spread in spreads for scale in (1, 100) if mean]
    if min(values) > 0:
        telling.append(math.exp(fmean(map(math.log, values))))
    bounds = [mean + sign * times * spreads[0] for sign in (-1, 1) for times in (1, 2, 3)]
    return telling, [median(values), min(values), max(values), max(values) - min(values), count, *bounds]


def shown_step(cell: str) -> float:
    """One in the last digit that is written."""
    numeral = parse_numeral(cell)
    decimals = len(re.split("[.,]", numeral.digits + ".")[1]) if numeral else 0
    return 10.0 ** min(100, (numeral.exponent if numeral else 0) - decimals)


def rounds_to(cell: str, value: float, statistics: list[float]) -> bool:
    return any(abs(value - each) <= 0.51 * shown_step(cell) + 1e-9 * abs(each) for each in statistics)


def summary_rows(table: Table, measured: list[int], labels: list[int], findings: Findings) -> set[int]:
    """Positions in the table. `labels` are the columns that may name a row."""
    odd = _oddly_labelled(table, labels)
    runs = [[p for _n, p in run] for _key, run in groupby(enumerate(odd), key=lambda pair: pair[1] - pair[0])]
    runs = [run for run in runs if len(run) <= _LONGEST_SUMMARY][-_MOST_SUMMARIES:]
    found: set[int] = set()
    for index in measured if runs else ():
        cells, values, others = table.column(index), rough_values(table, index, None), set(odd)
        tests = [None if position in others else value for position, value in enumerate(values)]
        for number, run in enumerate(runs):
            start = runs[number - 1][-1] if number else 0
            stop = runs[number + 1][0] if number + 1 < len(runs) else len(values)
            scopes = [tests[start : run[0]], tests[run[-1] : stop]]
            for scope in [*scopes, tests] if number in (0, len(runs) - 1) else scopes:
                found |= _matching(run, cells, values, [value for value in scope if value is not None])
    if found or findings.test_type != "strength" or any(table.column(index)[-1] for index in labels):
        return found
    return _unlabelled(table, measured[0], findings)


def _matching(run: list[int], cells: list[str], values: list[float | None], tests: list[float]) -> set[int]:
    if len(tests) < 3:
        return set()
    telling, possible = statistics_of(tests)
    given = {position: value for position in run if (value := values[position]) is not None}
    sure = {position for position, value in given.items() if rounds_to(cells[position], value, telling)}
    return sure and {p for p, value in given.items() if p in sure or rounds_to(cells[p], value, possible)}


def _oddly_labelled(table: Table, labels: list[int]) -> list[int]:
    """Rows whose label is unlike the others': a word or a blank among ids, or a word among blanks."""
    odd: set[int] = set()
    for index in labels:
        cells = table.column(index)
        plain = [p for p, cell in enumerate(cells) if not cell[-1:].isdigit() and not re.search(r"\d", cell)]
        named = [position for position in plain if cells[position]]
        if 2 * len(plain) <= len(cells):
            odd.update(plain)
        elif 2 * len(named) <= len(cells):
            odd.update(named)
        else:  # ids such as A, B, C, or a group's name on each of its rows
            usual = median(len(cells[position]) for position in named)
            odd.update(p for p in range(max(0, len(cells) - 6), len(cells)) if len(cells[p]) != usual)
    return sorted(odd)


def _unlabelled(table: Table, index: int, findings: Findings) -> set[int]:
    """The last rows of a bare column. One value near the mean may be chance, and two statistics are not."""
    cells = table.column(index)
    if not 3 < len(cells) < 5000:
        return set()
    values = rough_values(table, index, None)
    for first in range(max(3, len(cells) - 6), len(cells)):
        tests, tail = [value for value in values[:first] if value is not None], range(first, len(cells))
        if _matching(list(tail), cells, values, tests) != set(tail):
            continue
        sizes = [abs(values[position] or 0) for position in tail]
        spread = max(tests) - min(tests)
        apart = any(
            not min(map(abs, tests)) - spread < size < max(map(abs, tests)) + spread for size in sizes
        )
        finer = min(map(shown_step, cells[first:])) < 0.05 * min(map(shown_step, cells[:first]))
        if finer or (apart and (len(tail) > 1 or sizes[0] > max(tests))):
            return set(tail)
        telling = statistics_of(tests)[0]
        is_mean = rounds_to(cells[first], values[first] or 0, telling[:1]) and values[first] not in tests
        if len(tail) == 1 and is_mean and 100 * shown_step(cells[first]) < spread:
            row = table.rows[first][0]
            message = _("Row {row} has no label, and equals the mean of the rows above it. Is it a test?")
            choices = [("skip", _("No, leave it out")), ("test", _("Yes, it is a test"))]
            if not findings.answer(f"row:{row}"):
                findings.ask(f"row:{row}", message.format(row=row), choices)
    return set()
