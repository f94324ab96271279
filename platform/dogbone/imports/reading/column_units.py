"""The unit that a measured column is in, and the unit that it is stored in."""

import re
from dataclasses import dataclass

from dogbone.records.types import Number
from dogbone.text import gettext as _
from dogbone.text import gettext_noop
from dogbone.units import QUANTITIES, find_unit, normalize_unit, quantity_of, units_of

from .findings import Findings, listed
from .headers import Meaning, parse_unit
from .layout import Table
from .mapping import MEASURES

COUNTS = {
    "cycles": gettext_noop("Cycles"),
    "reversals": gettext_noop("Reversals"),
    "log10": gettext_noop("log10 of the cycles"),
    "thousands": gettext_noop("Thousands of cycles"),
    "millions": gettext_noop("Millions of cycles"),
}
_UNIT_IN_TITLE = re.compile(
    r"(?:\bunits?|einheit|단위|\b(?:stress\w*|strengths?|values|spannung\w*|werte) in)\W+([^\s,;)\]]+)", re.I
)


@dataclass
class Units:
    source: str = ""  # of a cell that names none
    target: str = ""
    power: int = 0


def column_units(
    number: Number, header: str, meaning: Meaning, in_cells: list[str], table: Table, findings: Findings
) -> Units:
    name, is_load = number.name, number.is_load
    key = "unit" if is_load else f"unit:{header}"
    units = Units(meaning.unit, number.unit, meaning.power)
    answer = findings.answer(f"unit:{header}") or findings.answer(key)
    given = parse_unit(answer)
    if given is None:
        findings.problem(_("“{unit}” is not a known unit.").format(unit=answer[:40]), column=header)
    elif units.source or units.power:
        if answer and given != (units.source, units.power):
            message = _("The column “{column}” names its own unit, so “{unit}” was not used.")
            findings.notice("unused_answer", message.format(column=header, unit=answer))
    elif answer:
        units.source, units.power = given
    elif meaning.unknown_unit and not table.export_fields:
        message = _("“{unit}” in the header “{column}” is not a known unit. Which unit is the column in?")
        findings.ask(key, message.format(unit=meaning.unknown_unit, column=header), _unit_choices(number))
    elif is_load and len(stated := _units_in_titles(table.titles)) == 1 and not in_cells:
        units.source = stated[0]
        message = _("“{column}” is read in {unit}, as the text above the table says.")
        findings.notice("unit_from_title", message.format(column=header, unit=units.source))
    if not units.source and not answer and len(in_cells) == 1:
        units.source = in_cells[0]

    if meaning.counts == "log10" or (meaning.counts and name == "cycles"):
        _check_counts(name, header, meaning, findings)
    if is_load:
        _settle_load(number, header, meaning, units, in_cells, table, findings)
    elif units.source and quantity_of(units.source) != quantity_of(units.target):
        findings.problem(wrong_kind(units.source, name), column=header)
        units.source = ""
    return units


def wrong_kind(unit: str, wanted: str) -> str:
    return _("{unit} is a unit of {kind}, which does not fit the {wanted}.").format(
        unit=unit, kind=_(quantity_of(unit)), wanted=_(wanted)
    )


def _unit_choices(number: Number) -> list[tuple[str, str]]:
    if number.is_load:
        units = [unit for quantity in QUANTITIES for unit in units_of(quantity)]
    else:
        units = (
            ["cycles", "kcycles", "Mcycles"]
            if number.name == "cycles"
            else units_of(quantity_of(number.unit))
        )
    return [*zip(units, units, strict=True), ("none", _("Take the values as they stand"))]


def _units_in_titles(titles: list[str]) -> list[str]:
    units = {find_unit(text.rstrip(".")) for title in titles for text in _UNIT_IN_TITLE.findall(title[:500])}
    return [unit for unit in units if unit and quantity_of(unit) in QUANTITIES]


def _check_counts(name: str, header: str, meaning: Meaning, findings: Findings) -> None:
    if name != "cycles":
        findings.problem(_("The column holds logarithms. Give the values themselves."), column=header)
    elif not findings.answer("counts"):
        if meaning.counts == "log10":
            message = _("“{column}” looks like the logarithm of the cycles. What does it hold?")
        else:
            message = _("“{column}” looks like reversals, of which two make a cycle. What does it hold?")
        choices = [(answer, _(COUNTS[answer])) for answer in ("cycles", "reversals", "log10")]
        findings.ask("counts", message.format(column=header), choices, meaning.counts)


def _settle_load(
    number: Number,
    header: str,
    meaning: Meaning,
    units: Units,
    in_cells: list[str],
    table: Table,
    findings: Findings,
) -> None:
    options, reading = findings.options, findings.reading
    series_unit = normalize_unit(options.unit)
    series_quantity = quantity_of(series_unit) or options.quantity
    unit = units.source or next(iter(in_cells), "")
    quantity = quantity_of(unit)
    # A bare "stress" is also this program's name for any load, so by itself it claims nothing.
    named = (
        ""
        if header.casefold() == "stress" and (not unit or findings.answer("unit") or findings.typed)
        else meaning.quantity
    )
    if not number.cyclic and not unit:
        named = ""
    if unit and (quantity not in QUANTITIES or (named and quantity != named and not table.export_fields)):
        findings.problem(wrong_kind(unit, named or number.name), column=header)
    quantity = quantity or named
    if quantity in QUANTITIES and series_quantity and quantity != series_quantity:
        message = _("The column holds {found}, but the series holds {wanted}.")
        found = f"{_(quantity)} ({unit})" if unit else _(quantity)
        findings.problem(message.format(found=found, wanted=_(series_quantity)), column=header)
    # An export keeps its unit, so that it reads back as the same numbers.
    units.target = series_unit or (
        unit if table.export_fields else unit and (QUANTITIES.get(quantity) or unit)
    )
    if unit and quantity != quantity_of(units.target):
        units.target = unit  # already refused; this spares every row the same message
    if len(in_cells) > 1 and not units.source:
        message = _("The cells of “{column}” name several units ({units}), and each was converted.")
        findings.notice("mixed_units", message.format(column=header, units=listed(in_cells)))
    reading.names_unit = bool(unit)
    reading.unit, reading.quantity = units.target, series_quantity or quantity
    if number.cyclic:
        _settle_measure(header, meaning, findings)


def _settle_measure(header: str, meaning: Meaning, findings: Findings) -> None:
    wanted = findings.options.measure
    answer = findings.choice("measure", *MEASURES)
    found = meaning.measure or answer
    if answer and answer != found:
        message = _("The header says {found}, but the answer says {wanted}. These are different things.")
        findings.problem(message.format(found=_(found), wanted=_(answer)), column=header)
    elif found and wanted and found != wanted:
        message = _(
            "The column holds the {found} of the load, but the series holds the {wanted}. Do not mix them."
        )
        findings.problem(message.format(found=_(found), wanted=_(wanted)), column=header)
    findings.reading.measure = wanted or found
