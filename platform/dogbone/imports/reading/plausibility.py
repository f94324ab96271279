"""Notices about values that are legal but unlikely."""

import re
from collections.abc import Callable, Iterable
from statistics import median_low

from dogbone.records.types import TYPES
from dogbone.records.types.fields import Unlikely
from dogbone.text import gettext as _
from dogbone.text import gettext_noop

from .findings import listed
from .types import Notice, Reading
from .words import fold

# A slip of units is a factor of 145 (psi for MPa) or more. Strains rightly span a factor of 30.
_UNLIKELY_FACTOR = 50
_STRONGEST_MPA = 20_000
_TOO_STRONG = Unlikely(
    "unlikely_load",
    lambda x: x > _STRONGEST_MPA,
    gettext_noop("The stress in rows {rows} is more than any material bears. Check its unit."),
)
# Statistics programs write equal results as one row with a count.
_COUNT = (
    r"counts?|qty|quantity|weights?|replicates|(?:number|no|n)(?: of)? (?:specimens|tests|units)"
    r"|(?:proben)?anzahl|haufigkeit|개수|수량|시편 ?수"
)


def unlikely_values(reading: Reading) -> list[Notice]:
    numbers = TYPES[reading.test_type].numbers.values()
    notices = []
    for name in (number.name for number in numbers if number.has_unit):
        message = _(
            "The {field} is far from the rest, which are around {usual:g}, in rows {rows}. Check its unit."
        )
        notices += _far_from([record.values[name] for record in reading.records], name, reading, message)
    checks: dict[Unlikely, list[str]] = {}
    for number in numbers:
        for check in number.unlikely:
            checks.setdefault(check, []).append(number.name)
    if reading.unit == "MPa":
        checks[_TOO_STRONG] = [number.name for number in numbers if number.is_load]
    for check, names in checks.items():
        for name in names:
            if rows := _rows(reading, name, check.applies):
                notices.append(Notice(check.code, _(check.message).format(rows=rows)))
    return notices + _unlabelled_total(reading) + _counted_rows(reading)


def _unlabelled_total(reading: Reading) -> list[Notice]:
    if reading.test_type != "strength" or len(reading.records) < 4 or reading.records[-1].specimen:
        return []
    *others, last = (record.values["strength"] for record in reading.records)
    total = sum(others)
    near = min(1e-5 * abs(last), 1e-3 * (max(others) - min(others)))  # tight results all lie near their mean
    if last in others or all(abs(last - value) > near for value in (total, total / len(others))):
        return []
    message = _("Row {row} equals the sum or the mean of the rows above it. Delete it if it is not a test.")
    return [Notice("unlabelled_total", message.format(row=reading.records[-1].row))]


def _counted_rows(reading: Reading) -> list[Notice]:
    message = _(
        "The column “{column}” may say that rows {rows} stand for several specimens, but each row is read as "
        "one test. If so, give each specimen a row of its own."
    )
    notices = []
    for header in (column.header for column in reading.columns if re.fullmatch(_COUNT, fold(column.header))):
        counts = {record.row: record.attributes.get(header) or "1" for record in reading.records}
        rows = [f"{row} ({count})" for row, count in counts.items() if count != "1"]
        if rows and all(count.isdigit() for count in counts.values()):
            notices.append(Notice("counted_rows", message.format(column=header, rows=listed(rows))))
    return notices


def unlikely_against(existing_loads: Iterable[float], reading: Reading) -> list[Notice]:
    """Compare a reading with the loads, strengths or torques that its series already holds."""
    message = _(
        "The {field} is far from the series' other tests, "
        "which are around {usual:g}, in rows {rows}. Check its unit."
    )
    name = next(number.name for number in TYPES[reading.test_type].numbers.values() if number.has_unit)
    return _far_from(existing_loads, name, reading, message)


def _far_from(loads: Iterable[float | None], name: str, reading: Reading, message: str) -> list[Notice]:
    sizes = [abs(load) for load in loads if load]
    if not sizes:
        return []
    usual = median_low(sizes)
    rows = _rows(
        reading,
        name,
        lambda load: load != 0 and not 1 / _UNLIKELY_FACTOR < abs(load) / usual < _UNLIKELY_FACTOR,
    )
    return [Notice("unlikely_load", message.format(field=name, usual=usual, rows=rows))] if rows else []


def _rows(reading: Reading, name: str, is_unlikely: Callable[[float], bool]) -> str:
    values = ((record.row, record.values.get(name)) for record in reading.records)
    return listed([f"{row} ({value:g})" for row, value in values if value is not None and is_unlikely(value)])
