"""A testing machine's record of one specimen, whose rows are moments and not tests."""

import re
from itertools import pairwise
from pathlib import PurePath

from dogbone.text import gettext as _
from dogbone.units import quantity_of

from .evidence import counts_rows, rough_values
from .findings import Findings
from .headers import Meaning
from .layout import Table
from .limits import MAX_SPECIMEN_LENGTH
from .mapping import Mapping, meanings_of
from .numerals import parse_numeral
from .numeric_columns import add_column, numbers_in
from .sheets import StoredNumber
from .words import fold

_FEWEST_POINTS = 8
_MOST_COLUMNS = 40
_PROGRESS = re.compile(
    r"time|temps\b|tiempo|zeit|시간|extens|elong|displ|deplac|stroke|travel|position|crosshead|defle|deform|strain"
    r"|weg\b|dehnung|변위|변형|^t(?: m?s| sec)?$|\b(?:m?s|sec)$"
)
# A strain at break is one result for each specimen, and rises with the strength in a sorted table.
_RESULT = re.compile(
    r"\bat (?:break|fail|fract|rupt|peak|max|yield)|to fail|ultimate|bruch|rupture|rotura|파단"
)


def curve_column(table: Table, findings: Findings) -> int | None:
    """The load's column, if the table is a curve."""
    if len(table.rows) < _FEWEST_POINTS or table.export_fields:
        return None
    meanings = meanings_of(table, "strength")
    columns = {}
    for index in range(min(len(table.headers), _MOST_COLUMNS)):
        values = [value for value in rough_values(table, index) if value is not None]
        if 10 * len(values) >= 8 * min(len(table.rows), 200) and len(set(values)) > 5:
            columns[index] = values
    timed = [i for i, values in columns.items() if _names_progress(table.headers[i]) and _advances(values)]
    headed = {index for index in columns if _quantity(meanings[index]) or meanings[index].field == "strength"}
    # A gauge or a channel goes by any name, such as "exx" or "CH2", so it is known by its values.
    gauged = any(_is_gauge(values) for index, values in columns.items() if index not in headed)
    loads = [
        index
        for index, values in columns.items()
        if index not in timed
        and not counts_rows(values)
        and _is_loading(values, bool(timed) or (index in headed and _is_recorded(values, gauged)))
    ]
    named = [index for index in loads if index in headed]
    wanted = quantity_of(findings.options.unit) or findings.options.quantity or "stress"
    chosen = [index for index in columns if table.headers[index] == findings.answer("use:strength")]
    chosen += [index for index in columns if findings.answer(f"column:{table.headers[index]}") == "strength"]
    if not named and any(meaning.field == "strength" for meaning in meanings):
        return None
    best = sorted(named, key=lambda index: _quantity(meanings[index]) != wanted) or loads
    return (chosen or best)[0] if best else None


def _names_progress(header: str) -> bool:
    return bool(_PROGRESS.search(fold(header))) and not _RESULT.search(fold(header))


def _quantity(meaning: Meaning) -> str:
    quantity = quantity_of(meaning.unit) or meaning.quantity
    return quantity if quantity in ("stress", "force") else ""


def _advances(values: list[float]) -> bool:
    # Long strides pass over a dense record's noise, and short ones over a clock that starts again.
    counts = (60, 20) if len(values) >= 100 else (60,)
    return any(_goes_one_way(values[:: len(values) // points + 1]) for points in counts)


def _goes_one_way(values: list[float]) -> bool:
    steps = [after - before for before, after in pairwise(values) if after != before]
    return 10 * max(sum(step > 0 for step in steps), sum(step < 0 for step in steps)) >= 8.5 * len(steps)


def _starts_at_zero(values: list[float]) -> bool:
    return abs(values[0]) < 0.02 * max(map(abs, values))


def _is_recorded(loads: list[float], beside_a_gauge: bool) -> bool:
    """Signs of a machine's record that need no clock. Sorted results may open with a 0, but then jump."""
    if beside_a_gauge and _starts_at_zero(loads):
        return True
    return loads[0] == 0 and abs(next(filter(None, loads))) < 0.15 * max(map(abs, loads))


def _is_gauge(values: list[float]) -> bool:
    """It advances from zero. So do the ranks of sorted results, but in equal steps."""
    steps = sorted(abs(after - before) for before, after in pairwise(values))
    ranks = values[0] != 0 and steps[-1] < 2.5 * steps[0]  # rounding makes some twice the others
    return _starts_at_zero(values) and _advances(values) and not (ranks or counts_rows(values))


def _is_loading(values: list[float], is_timed: bool) -> bool:
    """It starts low and moves in small steps. Sorted results do too, but have no clock and never fall."""
    sizes = [abs(value) for value in values]
    peak = max(sizes)
    steps = sorted(abs(after - before) for before, after in pairwise(sizes))
    rising = sizes[: sizes.index(peak) + 1]
    wander = sum(abs(after - before) for before, after in pairwise(rising)) / peak
    smooth = len(rising) > 3 and wander < 1.5 + len(rising) / 50 and steps[len(steps) // 2] < 0.15 * peak
    if is_timed:
        return smooth and sizes[0] < (0.6 if len(sizes) > 50 else 0.3) * peak
    return smooth and sizes[0] < 0.1 * peak and len(rising) < len(sizes) - 1 and sizes[-1] < peak


def read_as_curve(table: Table, name: str, findings: Findings) -> Mapping | None:
    """Leave only the peak in the table. None where the rows are tests."""
    if findings.test_type != "strength" or findings.typed:
        return None
    answer = findings.choice("curve", "peak", "tests")
    if answer == "tests":
        return None
    index = curve_column(table, findings)
    if index is None and answer and findings.answer("use:strength") in table.headers:
        index = table.headers.index(findings.answer("use:strength"))  # a curve only by the user's word
    if index is None:
        if answer:
            message = _(
                "No column rises like a specimen's curve. Name the load's column, or read the rows as tests."
            )
            findings.problem(message)
        return Mapping(meanings_of(table, "strength"), complete=False) if answer else None
    mapping = Mapping(meanings_of(table, "strength"), {"strength": index})
    meaning = mapping.meanings[index]
    loads = numbers_in(table, mapping, index, meaning.unit, findings)
    peaks = [
        max(part, key=lambda position: abs(loads[position] or 0)) for part in _curves(table, index, loads)
    ]
    if not answer:
        _ask(table, index, [f"{loads[peak] or 0:g} {meaning.unit}".strip() for peak in peaks], findings)
    if findings.reading.questions:
        mapping.complete = False
        return mapping
    mapping.ignored = {
        i for i in range(len(table.headers)) if any(map(parse_numeral, table.sample(i, 5)))
    } - {index}
    rows = []
    for peak in peaks:
        number, cells = table.rows[peak]
        numeral = parse_numeral(cells[index])
        load = (
            cells[index]
            if numeral and numeral.rest
            else StoredNumber(f"{(loads[peak] or 0) / 10**meaning.power:.12g}")
        )
        rows.append((number, [*cells[:index], load, *cells[index + 1 :]]))
    table.rows = rows
    stem = PurePath(name).stem[: MAX_SPECIMEN_LENGTH - 10]
    ids = [f"{stem} {count}" if len(peaks) > 1 else stem for count in range(1, len(peaks) + 1)]
    if stem:
        mapping.columns["specimen"] = add_column(table, mapping, "File", ids)
    findings.notice("curve_peak", _("The peak of each curve is read as one strength test."))
    return mapping


def _curves(table: Table, load: int, loads: list[float | None]) -> list[list[int]]:
    """The positions of each curve's points. Another begins where the clock or the extension starts again."""
    clocks = [i for i, header in enumerate(table.headers) if i != load and _names_progress(header)]
    points = [position for position, value in enumerate(loads) if value is not None]
    clock = [abs(value or 0) for value in rough_values(table, clocks[0], None)] if clocks else []
    curves = [points[:1]]
    for before, position in pairwise(points):
        if clock and clock[position] < 0.1 * clock[before] and len(curves[-1]) >= _FEWEST_POINTS:
            curves.append([])
        curves[-1].append(position)
    top = max((abs(loads[position] or 0) for position in points), default=0)
    # Noise before the load comes on, or after the break, is no specimen.
    sizes = [[abs(loads[position] or 0) for position in curve] for curve in curves]
    return [
        c
        for c, each in zip(curves, sizes, strict=True)
        if each
        and (
            max(each) == top
            or (len(c) >= _FEWEST_POINTS and max(each) > 0.1 * top and each[0] < 0.5 * max(each))
        )
    ]


def _ask(table: Table, index: int, peaks: list[str], findings: Findings) -> None:
    if len(peaks) == 1:
        message = _(
            "This is one specimen's raw curve, not {count:,} tests. Store the peak of “{column}” as one test?"
        )
        effect = _("1 test, of {peak}").format(peak=peaks[0])
    else:
        message = _(
            "These are specimens' raw curves, not {count:,} tests. Store each peak of “{column}” as one test?"
        )
        effect = _("{count} tests, the first of {peak}").format(count=len(peaks), peak=next(iter(peaks), ""))
    choices = [("peak", _("Yes: {effect}").format(effect=effect)), ("tests", _("No, each row is a test"))]
    text = message.format(count=len(table.rows), column=table.headers[index])
    findings.ask("curve", text, choices, "peak", effect)
