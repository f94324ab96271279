"""Notices about values that are legal but unlikely."""

from collections.abc import Callable, Iterable
from statistics import median_low

from dogbone.records.types import TYPES
from dogbone.records.types.fields import Unlikely
from dogbone.text import gettext as _
from dogbone.text import gettext_noop

from .findings import listed
from .types import Notice, Reading

# A slip of units is a factor of 145 (psi for MPa) or more. Strains rightly span a factor of 30.
_UNLIKELY_FACTOR = 50
_STRONGEST_MPA = 20_000
_TOO_STRONG = Unlikely(
    "unlikely_load",
    lambda x: x > _STRONGEST_MPA,
    gettext_noop("The stress in rows {rows} is more than any material bears. Check its unit."),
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
