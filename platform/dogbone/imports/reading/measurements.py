"""Reads the measured columns into numbers in their stored units."""

import math
import re
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from dogbone.records.types import TYPES, Number
from dogbone.text import gettext as _
from dogbone.units import convert, find_unit, quantity_of

from .column_units import COUNTS, Units, column_units, wrong_kind
from .decimal_marks import DecimalMarks, Numerals
from .findings import Findings
from .headers import MEASURED
from .layout import Table
from .mapping import Mapping
from .numerals import EITHER, Numeral, is_number, parse_numeral, power_of
from .sheets import StoredNumber
from .words import FAILURE, RUNOUT, is_blank, outcome_of, token

_INPUT = Number("input", name="response", positive=False)  # of a simulation


@dataclass
class Measurements:
    values: dict[str, list[float | None]] = field(default_factory=dict)  # by field
    marks: dict[int, str] = field(default_factory=dict)  # outcomes written into a value's cell, by position
    blanks: dict[str, list[int]] = field(default_factory=dict)  # positions of the cells with no number
    inputs: dict[int, list[str]] = field(default_factory=dict)  # of response runs, by column


class Suffix(NamedTuple):
    unit: str = ""
    power: int | None = None
    outcome: str = ""


class CellError(Exception):
    pass


def read_measurements(table: Table, mapping: Mapping, findings: Findings) -> Measurements:
    names = [name for name in MEASURED[findings.test_type] if name in mapping.columns]
    cells = {name: table.column(mapping.columns[name]) for name in names}
    # Keyed with its type, because a workbook's number 1.234 and its text "1.234" are equal as strings.
    numerals = {name: {cell: parse_numeral(cell) for cell in _distinct(cells[name])} for name in names}
    marks = DecimalMarks(table, findings, numerals.values(), mapping.attributes())
    measurements = Measurements({name: [None] * len(table.rows) for name in MEASURED[findings.test_type]})
    for name in names:
        _read_column(name, cells[name], numerals[name], marks, mapping, measurements)
    if TYPES[findings.test_type].has_inputs:
        measurements.inputs = {
            index: found for index in mapping.attributes() if (found := _read_input(index, marks))
        }
        if not measurements.inputs:
            findings.problem(_("Response runs need a column of numbers for each input."))
    return measurements


def _read_input(index: int, marks: DecimalMarks) -> list[str]:
    """A column of a simulation's inputs, spelled plainly. Empty where the column is not one of numbers."""
    table, cells = marks.table, marks.table.column(index)
    numerals = {cell: parse_numeral(cell) for cell in _distinct(cells)}
    if 2 * sum(map(is_number, cells)) <= len(cells):
        return []
    decimal = marks.of_column(index, numerals, whole=False)
    spelled = []
    for (number, _cells), cell in zip(table.rows, cells, strict=True):
        numeral = numerals[cell] if type(cell) is str else parse_numeral(cell)
        try:
            if numeral and numeral.rest == "%" and type(cell) is StoredNumber:
                numeral = Numeral(numeral.digits, exponent=-2)
            if numeral is None or numeral.rest or numeral.at_least:
                raise CellError(_not_a_number(cell))
            known = decimal or numeral.mark != EITHER
            spelled.append(
                repr(_value(_INPUT, numeral, Suffix(), decimal, Units(), "")).removesuffix(".0")
                if known
                else cell
            )
        except CellError as error:
            marks.findings.problem(str(error), number, table.headers[index], cell)
            spelled.append(cell)
    return spelled


def _distinct(cells: list[str]) -> list[str]:
    """Each spelling once. Text wins over a workbook's equal number, since it is the one that needs care."""
    text = {cell for cell in cells if type(cell) is str}
    return [str(cell) if cell in text else cell for cell in dict.fromkeys(cells)]


def _read_column(
    name: str, cells: list[str], numerals: Numerals, marks: DecimalMarks, mapping: Mapping, into: Measurements
) -> None:
    table, findings = marks.table, marks.findings
    number, index = TYPES[findings.test_type].numbers[name], mapping.columns[name]
    header, meaning = table.headers[index], mapping.meanings[index]
    rests = dict.fromkeys(numeral.rest for numeral in numerals.values() if numeral)
    suffixes = {rest: _parse_suffix(rest, number) for rest in rests}
    in_cells = list(dict.fromkeys(suffix.unit for suffix in suffixes.values() if suffix and suffix.unit))
    only_shown = in_cells == ["%"] and all(type(cell) is StoredNumber for cell in cells if "%" in cell)
    if in_cells and ("" in rests or only_shown) and not number.has_unit:
        in_cells = []
    units = Units() if number.any_unit else column_units(number, header, meaning, in_cells, table, findings)
    if in_cells and "" in rests and not meaning.unit:
        _check_bare_cells(number, header, in_cells, units, findings)
    counts = findings.choice("counts", *COUNTS) if name == "cycles" else ""
    units.power = {"thousands": 3, "millions": 6}.get(counts, units.power)
    scaled = units.power or counts == "log10" or meaning.counts == "log10"
    whole = (
        name == "cycles" and not scaled and not any(suffix and suffix.power for suffix in suffixes.values())
    )
    decimal = marks.of_column(index, numerals, whole=whole)

    values = into.values[name]
    blanks = into.blanks[name] = []
    faults = {}
    for position, cell in enumerate(cells):
        numeral = numerals[cell] if type(cell) is str else parse_numeral(cell)
        try:
            if numeral is None:
                if number.can_be_marked and outcome_of(token(cell)) == RUNOUT and not re.search(r"\d", cell):
                    into.marks[position] = RUNOUT
                elif not is_blank(cell):
                    raise CellError(_not_a_number(cell))
                blanks.append(position)
                continue
            suffix = suffixes.get(numeral.rest)
            if numeral.rest == "%" and type(cell) is StoredNumber and not number.has_unit:
                suffix = Suffix(power=-2)  # a coefficient that is only shown as percent
            if suffix is None or (
                numeral.at_least and (not number.can_be_marked or suffix.outcome == FAILURE)
            ):
                raise CellError(_not_a_number(cell))
            if numeral.at_least or suffix.outcome:
                into.marks[position] = suffix.outcome or RUNOUT
            if decimal or numeral.mark != EITHER:
                values[position] = _value(number, numeral, suffix, decimal, units, counts)
        except CellError as error:
            faults[position] = str(error)
    plain_counts = name == "cycles" and not (counts or scaled or findings.typed or table.export_fields)
    if plain_counts and _doubt_small_counts([value for value in values if value], header, findings):
        return  # the answer decides what is a fault: 0 is the logarithm of one cycle
    for position, fault in faults.items():
        findings.problem(fault, table.rows[position][0], header, cells[position])


def _doubt_small_counts(counts: list[float], header: str, findings: Findings) -> bool:
    if len(counts) < 5 or max(counts) >= 1000 or 2 * sum(count % 0.5 > 0 for count in counts) <= len(counts):
        return False
    message = _(
        "“{column}” holds fractions from {low:g} to {high:g}, which are no counts. What does it hold?"
    )
    choices = [(answer, _(COUNTS[answer])) for answer in ("log10", "millions", "thousands", "cycles")]
    text = message.format(column=header, low=min(counts), high=max(counts))
    findings.ask("counts", text, choices[max(counts) > 12 :])
    return True


def _check_bare_cells(
    number: Number, header: str, in_cells: list[str], units: Units, findings: Findings
) -> None:
    key = "unit" if number.is_load else f"unit:{header}"
    if findings.answer(key) or set(in_cells) == {units.target}:
        return
    if findings.typed:  # the grid shows the series' unit above the column
        units.source = ""
        return
    message = _("Some cells of “{column}” name a unit and others do not. Which unit are the others in?")
    choices = dict.fromkeys([*in_cells, units.target])
    findings.ask(key, message.format(column=header), zip(choices, choices, strict=True))


def _value(
    number: Number, numeral: Numeral, suffix: Suffix, decimal: str, units: Units, counts: str
) -> float:
    if decimal and numeral.mark and numeral.mark not in (decimal, EITHER):
        raise CellError(_("This does not fit the column's decimal {mark}.").format(mark=_(decimal)))
    own_unit = suffix.unit or suffix.power is not None
    value = numeral.value(decimal, (suffix.power or 0) if own_unit else units.power)
    unit = suffix.unit or units.source
    if unit and unit != units.target:
        if quantity_of(unit) != quantity_of(units.target):
            raise CellError(wrong_kind(unit, quantity_of(units.target) or number.name))
        value = _converted(value, unit, units.target)
    if counts == "reversals":
        value /= 2
    elif counts == "log10":
        value = float(f"{10**value:.12g}") if value < 300 else math.inf
    if not math.isfinite(value):
        raise CellError(_("The number is too large."))
    if value <= 0 and number.positive:
        raise CellError(_("The value must be greater than zero."))
    return value


@lru_cache(maxsize=4096)  # a series has few load levels
def _converted(value: float, unit: str, target: str) -> float:
    """Round as the value was rounded, to seven digits at least: 58.01510 ksi is 400 MPa, not 400.00003."""
    exact = convert(value, unit, target)
    if not math.isfinite(exact) or math.log10(convert(1, unit, target)).is_integer():
        return exact
    digits = len(repr(abs(value)).partition("e")[0].replace(".", "").strip("0"))
    return float(f"{exact:.{min(max(7, digits), 15)}g}")


def _parse_suffix(rest: str, number: Number) -> Suffix | None:
    """What follows a number: a unit or a scale, then perhaps an outcome, as in "10 Mio (RO)"."""
    if not rest:
        return Suffix()
    cuts = [len(rest), *(match.start() for match in re.finditer(r"[ (\[+>→↑↗,;]|->", rest)), 0]
    for cut in sorted(set(cuts), reverse=True):
        head, tail = rest[:cut].strip(), rest[cut:].strip(" ,;")
        outcome = (
            outcome_of(token(tail)) if tail and number.can_be_marked and not re.search(r"\d", tail) else ""
        )
        if tail and outcome not in (FAILURE, RUNOUT):
            continue
        if not head:
            return Suffix(outcome=outcome)
        if number.name == "cycles" and head[0].isalpha() and (power := power_of(head)) is not None:
            return Suffix(power=power, outcome=outcome)
        if unit := find_unit(head.strip("[]()")):
            return Suffix(unit, outcome=outcome)
    return None


def _not_a_number(cell: str) -> str:
    if re.fullmatch(r"#[A-ZÄÖÜ/0]+[!?]?|#{3,}|Err:\d+", cell):
        return _("This is a spreadsheet's error, not a number.")
    if re.search(r"\d", cell) and re.fullmatch(r"[\d.,OolI]+", cell) and re.search("[OolI]", cell):
        return _("This is not a number: it has a letter where a digit belongs.")
    return _("This is not a number, or not one with a known unit.")
