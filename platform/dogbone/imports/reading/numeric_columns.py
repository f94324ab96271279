"""Whole columns as numbers, for the steps that work out one column from others."""

from dogbone.units import convert, find_unit, quantity_of

from .decimal_marks import DecimalMarks
from .findings import Findings
from .headers import Meaning
from .layout import Table
from .mapping import Mapping
from .numerals import EITHER, parse_numeral
from .sheets import StoredNumber


def numbers_in(
    table: Table, mapping: Mapping, index: int, unit: str, findings: Findings
) -> list[float | None]:
    """In `unit`, if the column or its cells name another. None for what is no number, or is ambiguous."""
    cells, meaning = table.column(index), mapping.meanings[index]
    numerals = {cell: parse_numeral(cell) for cell in cells}
    others = [other for other in range(len(table.headers)) if other != index]
    decimal = DecimalMarks(table, findings, [numerals], others).of_column(index, numerals, whole=False)
    values: dict[str, float | None] = dict.fromkeys(numerals)
    for cell, numeral in numerals.items():
        if numeral and (decimal or numeral.mark != EITHER):
            own = find_unit(numeral.rest) or meaning.unit or unit
            value = numeral.value(decimal, meaning.power)
            if abs(value) < 1e100 and (own == unit or quantity_of(own) == quantity_of(unit)):
                values[cell] = value if own == unit else convert(value, own, unit)
    return [values[cell] for cell in cells]


def replace_load(
    table: Table, mapping: Mapping, header: str, meaning: Meaning, values: list[float | None]
) -> None:
    """Read the load from these values.

    Its column stays as another one, and its marks and words carry over.
    """
    cells = []
    for cell, value in zip(table.column(mapping.columns[meaning.field]), values, strict=True):
        numeral = parse_numeral(cell)
        if value is None or numeral is None:
            cells.append("" if numeral else cell)
            continue
        rest = "" if find_unit(numeral.rest) else numeral.rest
        marked = numeral.at_least or rest
        cells.append(
            f"{'>' * numeral.at_least}{value:.8e} {rest}" if marked else StoredNumber(f"{value:.9g}")
        )
    mapping.settled.add(mapping.columns[meaning.field])
    mapping.columns[meaning.field] = add_column(table, mapping, header, cells, meaning)


def add_column(
    table: Table, mapping: Mapping, header: str, cells: list[str], meaning: Meaning | None = None
) -> int:
    index = table.add_column(header, cells)
    mapping.meanings.append(meaning or Meaning("attribute"))
    mapping.settled.add(index)
    return index
