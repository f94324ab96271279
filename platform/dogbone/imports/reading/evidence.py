"""What a column's values say that it holds, whatever its header says."""

import math
from collections.abc import Sequence
from statistics import StatisticsError, correlation, median

from .layout import Table
from .numerals import EITHER, POINT, parse_numeral
from .words import token

Values = Sequence[float | None]
_SAMPLE = 400
_FEWEST = 5


def rough_value(cell: str, decimal: str = POINT) -> float | None:
    """Good enough to judge a column by. Stored values go through `DecimalMarks`."""
    numeral = parse_numeral(cell)
    value = numeral.value(decimal) if numeral else None
    return value if value is not None and abs(value) < 1e150 else None


def rough_values(table: Table, index: int, size: int | None = _SAMPLE) -> list[float | None]:
    """Evenly spread over the table, and the same rows for every column."""
    rows = table.rows[:: -(-len(table.rows) // size)] if size and table.rows else table.rows
    cells = [cells[index] if index < len(cells) else "" for _number, cells in rows]
    marks = {n.mark for cell in cells[:_SAMPLE] if (n := parse_numeral(cell))} - {"", EITHER}
    decimal = marks.pop() if len(marks) == 1 else "comma" if table.sheet.separator == ";" else POINT
    return [rough_value(cell, decimal) for cell in cells]


def counts_rows(values: Sequence[float]) -> bool:
    """A running number, or the numbers of a few clusters or levels."""
    distinct = sorted(set(values))
    if len(distinct) < 2 or any(value % 1 for value in distinct):
        return False
    dense = distinct[-1] - distinct[0] < 1.3 * len(distinct)
    in_turn = len(distinct) == len(values) > 3 and list(values) == distinct
    return dense and (0 <= distinct[0] <= 1 or (in_turn and distinct[-1] - distinct[0] < len(distinct)))


def _sizes(values: Values) -> list[float]:
    sizes = [abs(value) for value in values if value is not None]
    return sizes if 2 * len(sizes) > len(values) else []


def could_be_load(values: Values) -> bool:
    sizes = _sizes(values)
    return bool(sizes) and min(sizes) > 0 and max(sizes) < 100 * min(sizes) and not counts_rows(sizes)


def could_be_life(values: Values) -> bool:
    sizes = _sizes(values)
    return (
        len(sizes) > 0
        and not counts_rows(sizes)
        and (len(set(sizes)) > 1 or len(sizes) < 3 or sizes[0] >= 1e4)
    )


def is_like_life(values: Values) -> bool:
    """Counts that span a decade or more."""
    sizes = [size for size in _sizes(values) if size]
    whole = 10 * sum(size % 1 > 0 for size in sizes) < len(sizes)
    return len(sizes) >= _FEWEST and whole and max(sizes) > 10 * min(sizes) and median(sizes) >= 1000


def agreement(one: Values, other: Values) -> float:
    """The rank correlation of their sizes, or 0 where it cannot be told."""
    pairs = [(abs(x), abs(y)) for x, y in zip(one, other, strict=True) if x is not None and y is not None]
    if len(pairs) < _FEWEST:
        return 0.0
    try:
        return correlation(*(_ranks(each) for each in zip(*pairs, strict=True)))
    except StatisticsError:  # one of them is constant
        return 0.0


def _ranks(values: Sequence[float]) -> list[float]:
    ordered = sorted(values)
    last = {value: rank for rank, value in enumerate(ordered)}
    first = {value: rank for rank, value in reversed(list(enumerate(ordered)))}
    return [first[value] + last[value] for value in values]


def load_evidence(loads: Values, lives: Values) -> float:
    """From 0 to 1.2: how steadily life falls as these values rise, and whether they repeat at levels."""
    sizes = _sizes(loads)
    falling = -agreement(loads, lives) if could_be_load(loads) else 0.0
    if falling * math.sqrt(max(len(sizes) - 1, 0)) < 1.9:  # no more than chance gives
        return 0.0
    return falling + 0.2 * (len(set(sizes)) <= 0.7 * len(sizes))


def clear_best(scores: dict[int, float], least: float, lead: float) -> int | None:
    """None where the evidence is weak or even."""
    best, second, *_others = [*sorted(scores.values(), reverse=True), 0.0, 0.0]
    return max(scores, key=scores.__getitem__) if best >= least and best - second >= lead else None


def long_lived_entry(cells: Sequence[str], lives: Values) -> str | None:
    """The entry that marks the longest lives and no others, as a run-out's mark does."""
    groups: dict[str, list[float]] = {}
    tokens = {cell: token(cell) for cell in set(cells)}
    for cell, life in zip(cells, lives, strict=True):
        if life is not None:
            groups.setdefault(tokens[cell], []).append(life)
    if len(groups) < 2 or sum(map(len, groups.values())) < _FEWEST:
        return None
    entry = max(groups, key=lambda each: median(groups[each]))
    own = groups.pop(entry)
    others = sorted(life for lives in groups.values() for life in lives)
    # One specimen in ten may break after others were stopped.
    return entry if min(own) > others[-1 - len(others) // 10] and max(own) >= 0.5 * others[-1] else None
