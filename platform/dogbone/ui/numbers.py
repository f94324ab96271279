"""Numbers as an engineer writes them."""

import math
from collections.abc import Sequence

from dogbone.text import gettext as _
from dogbone.ui.blocks import Cell, Headline, Table

__all__ = [
    "format_cell",
    "formatted_rows",
    "headline_note",
    "headline_text",
    "interval_text",
    "power_of_ten",
    "value_text",
    "with_unit",
]

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
EXACT = 12  # digits that show a measured value as it was entered


def power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(_RAISED)


def format_cell(value: Cell, digits: int = 4) -> str:
    if value is None:
        return "–"
    if isinstance(value, str):
        return value
    if isinstance(value, int):
        return f"{value:,}".replace("-", "−")
    if not math.isfinite(value):
        return "–" if math.isnan(value) else "∞" if value > 0 else "−∞"
    if value == 0:
        return "0"
    mantissa, _, power = f"{value:.{digits - 1}e}".partition("e")
    exponent = int(power)
    plain = -4 < exponent < (9 if digits < EXACT else EXACT)
    text = f"{float(f'{mantissa}e{power}'):,.{max(digits - 1 - exponent, 0)}f}" if plain else mantissa
    if digits >= EXACT and "." in text:
        text = text.rstrip("0").rstrip(".")
    return text.replace("-", "−") + ("" if plain else f"×{power_of_ten(exponent)}")


def formatted_rows(table: Table) -> list[list[str]]:
    digits = [table.digits] * len(table.columns) if isinstance(table.digits, int) else table.digits
    return [[format_cell(cell, d) for cell, d in zip(row, digits, strict=True)] for row in table.rows]


def numeric_columns(table: Table) -> list[bool]:
    """Which columns hold numbers, and so line up on the right."""
    return [any(isinstance(row[i], int | float) for row in table.rows) for i in range(len(table.columns))]


def interval_text(ends: Sequence[float | None], digits: int = 4) -> str:
    """An end that is None is open."""
    low, high = (format_cell(end, digits) for end in ends)
    if ends[0] is None:
        return _("open at both ends") if ends[1] is None else _("up to {high}").format(high=high)
    return (_("from {low} up") if ends[1] is None else _("{low} to {high}")).format(low=low, high=high)


def value_text(value: Cell, unit: str, digits: int = 4) -> str:
    return f"{format_cell(value, digits)} {unit}".rstrip()


def headline_text(headline: Headline) -> str:
    return value_text(headline.shown_as or headline.value, headline.unit, headline.digits)


def headline_note(headline: Headline) -> str:
    if headline.interval is None:
        return headline.note
    ends = interval_text(headline.interval, headline.digits)
    interval = _("{level} interval: {ends}").format(level=headline.interval_level, ends=ends)
    return f"{interval}; {headline.note}" if headline.note else interval


def with_unit(label: str, unit: str) -> str:
    return f"{label} [{unit}]" if unit else label
