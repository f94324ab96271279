"""A formula with its variables' units."""

from collections.abc import Mapping

from dogbone.analyses.inputs.formula_units import parse_unit
from dogbone.analyses.kind import Work
from dogbone.text import gettext as _
from dogbone_analysis.reliability.formula import Formula
from dogbone_analysis.reliability.formula_units import with_units


def in_units(work: Work, formula: Formula, units: Mapping[str, str]) -> tuple[Formula, list[str]]:
    """Also gives a sentence on each conversion, and on the unit that each bare number was taken in."""
    given = {name: text for name, text in units.items() if text and name in formula.names}
    known = {name: unit for name, text in given.items() if (unit := parse_unit(text))}
    if unknown := [f"{name} ({text})" for name, text in given.items() if name not in known]:
        message = _("These units are not known, so the values are taken as they stand: {names}.")
        work.warn("unknown_unit", message.format(names=", ".join(unknown)))
    formula, notes = with_units(formula, known)
    for note in notes:
        if "no conversion" in note or "own numbers" in note:
            work.warn("unit_assumed", f"{note} {_('Check that.')}")
    return formula, notes
