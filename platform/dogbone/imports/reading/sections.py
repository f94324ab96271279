"""A stress from a force and the specimen's section."""

import math
import re
from dataclasses import replace
from statistics import fmean, pstdev

from dogbone.records.types import TYPES
from dogbone.text import gettext as _
from dogbone.units import find_unit, quantity_of

from .evidence import rough_values
from .findings import Findings, listed
from .layout import Table
from .mapping import Mapping
from .numerals import tidy
from .numeric_columns import numbers_in, replace_load
from .words import fold

_SIZES = {
    "area": r"\b(?:area|csa|section|[as] ?[0o])\b|^a$|querschnitt|flache\b|면적",
    "width": r"width|breite|폭|^[bw] ?[0o]?$",
    "thickness": r"thick|dicke|두께|^(?:[th]|a) ?[0o]?$",
    "diameter": r"\bdia(?:m|meter)?\b|durchmesser|직경|지름|^(?:d ?[0o]?|ø)$",
}
_AFTERWARDS = re.compile(
    r"reduct|final|fract|after|neck|defect|pore|inclusion|hole|inner|bruch|einschn|감소|\b[asd] ?[uf]\b"
)
# Force over section is not the stress of these tests.
_OTHER_FORMULA = re.compile(
    r"span|bend|flex|biege|stutz|tors|split|brazil|peel|\blap\b|shear|scher|굽힘|[34] ?p"
)
_MILLIMETRES = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4, "inch": 25.4, "μm": 0.001, "um": 0.001}
_LENGTH = re.compile(r"[\[( _/,](?:sq\.? ?)?(mm|cm|m|inch|in|[μu]m)(?:\^?(2))?[\])]?$")


def as_stress(table: Table, mapping: Mapping, findings: Findings) -> None:
    load = TYPES[findings.test_type].load
    if not load or findings.typed or table.export_fields:
        return
    index, options = mapping.columns[load.name], findings.options
    meaning, header = mapping.meanings[index], table.headers[index]
    unit = meaning.unit or find_unit(findings.answer(f"unit:{header}") or findings.answer("unit")) or ""
    is_force = (
        quantity_of(unit) == "force" if unit else re.search(r"force|load|kraft|last|하중", fold(header))
    )
    answer = findings.choice("section", "stress", "force")
    held = quantity_of(options.unit) or options.quantity
    if not is_force or answer == "force" or (held == "force" and not answer):
        return
    if not (sizes := _section_columns(table, mapping)):
        if answer:
            findings.problem(
                _("A stress needs a column for the area, for width and thickness, or for the diameter.")
            )
        return
    names = listed([f"“{table.headers[each]}”" for each in sizes.values()])
    rough = _areas({name: rough_values(table, each) for name, each in sizes.items()}, table, sizes)
    pairs = [(abs(f), area) for f, area in zip(rough_values(table, index), rough, strict=True) if f and area]
    if not pairs:
        return
    if not answer and held != "stress" and len({area for _force, area in pairs}) == 1:
        message = _(
            "All specimens have one section ({columns}), so “{column}” is stored as the force that it is."
        )
        findings.notice("force_kept", message.format(columns=names, column=header))
        return
    if not unit:
        if not findings.answer("unit"):
            message = _("“{column}” can be divided by the section ({columns}). Which unit is it in?")
            choices = [
                *((each, each) for each in ("N", "kN", "lbf", "kip")),
                ("none", _("Store it as it stands")),
            ]
            findings.ask("unit", message.format(column=header, columns=names), choices)
        return
    if not answer and not _is_sure(table, sizes, pairs):
        message = _(
            "“{column}” is a force, and the sections ({columns}) differ. Is the stress force over section?"
        )
        choices = [
            ("stress", _("Yes, as in an axial test. Sizes with no unit are in mm")),
            ("force", _("No, store the forces")),
        ]
        findings.ask("section", message.format(column=header, columns=names), choices)
        return
    mapping.meanings[index] = replace(meaning, unit=unit)
    forces = numbers_in(table, mapping, index, "N", findings)
    for each in sizes.values():
        mapping.meanings[each] = replace(mapping.meanings[each], unit="", power=0)
    areas = _areas(
        {n: numbers_in(table, mapping, each, "", findings) for n, each in sizes.items()}, table, sizes
    )
    if findings.reading.questions:
        return
    for (number, _cells), force, area in zip(table.rows, forces, areas, strict=True):
        if force is not None and not area:
            findings.problem(
                _("The size of the section is missing."), number, table.headers[min(sizes.values())]
            )
    stresses = [
        force / area if force is not None and area else None
        for force, area in zip(forces, areas, strict=True)
    ]
    derived = replace(meaning, field=load.name, unit="MPa", power=0, quantity="stress", unknown_unit="")
    replace_load(table, mapping, "Stress (derived) [MPa]", derived, stresses)
    table.rows = [row for row in table.rows if row[0] not in findings.bad_rows]
    message = _(
        "The stress is derived as “{column}” over the section, from {columns}. Those columns are kept."
    )
    findings.notice("derived", message.format(column=header, columns=names))


def _section_columns(table: Table, mapping: Mapping) -> dict[str, int]:
    found: dict[str, int] = {}
    for index in mapping.attributes():
        text = tidy(table.headers[index]).casefold()
        unit = _LENGTH.search(text)
        words = fold(text[: unit.start()] if unit else text)
        is_area = bool(unit and (unit[2] or "sq" in unit[0]))
        if _AFTERWARDS.search(words) or "%" in text or not any(rough_values(table, index)):
            continue
        for name, pattern in _SIZES.items():
            fits = is_area == (name == "area") if unit else len(words) > 2
            if fits and (is_area or re.search(pattern, words)):
                found.setdefault(name, index)
    ways = (("area",), ("width", "thickness"), ("diameter",))
    return next(({name: found[name] for name in way} for way in ways if found.keys() >= set(way)), {})


def _scale(header: str) -> float | None:
    unit = _LENGTH.search(tidy(header).casefold())
    return _MILLIMETRES[unit[1]] if unit else None


def _areas(values: dict[str, list[float | None]], table: Table, sizes: dict[str, int]) -> list[float]:
    """In mm², and 0 where a size is missing."""
    power = 1 if len(sizes) == 2 else 2
    scale = math.prod((_scale(table.headers[index]) or 1) ** power for index in sizes.values())
    rows = ([max(size or 0, 0) for size in row] for row in zip(*values.values(), strict=True))
    return [scale * (math.pi / 4 * row[0] ** 2 if "diameter" in sizes else math.prod(row)) for row in rows]


def _is_sure(table: Table, sizes: dict[str, int], pairs: list[tuple[float, float]]) -> bool:
    around = fold(" ".join([*table.headers, *table.titles, table.sheet.name]))
    if _OTHER_FORMULA.search(around) or not all(_scale(table.headers[index]) for index in sizes.values()):
        return False
    forces, stresses = [force for force, _area in pairs], [force / area for force, area in pairs]
    explains = pstdev(stresses) / fmean(stresses) < 0.5 * pstdev(forces) / fmean(forces)
    return "area" in sizes or (explains and len(pairs) > 4)
