"""Units as labs spell them. Pint sees only the expressions written here, never a user's text."""

import re
import unicodedata
from functools import cache, lru_cache
from typing import Any

from dogbone.errors import InputError
from dogbone.text import gettext as _

__all__ = ["QUANTITIES", "convert", "find_unit", "normalize_unit", "quantity_of", "units_of"]

# What the load of a series can be, and the unit of a new series. Strain stays in the file's unit.
QUANTITIES = {"stress": "MPa", "strain": "", "force": "kN"}

# name: (quantity, pint expression, other spellings)
_UNITS = {
    "MPa": ("stress", "MPa", "N/mm2 Nmm-2 MN/m2 megapascal megapascals"),
    "GPa": ("stress", "GPa", "kN/mm2 GN/m2 gigapascal"),
    "kPa": ("stress", "kPa", "kN/m2"),
    "Pa": ("stress", "Pa", "N/m2 pascal"),
    "ksi": ("stress", "ksi", "kpsi kip/in2"),
    "psi": ("stress", "psi", "lbf/in2 lb/in2"),
    "kgf/mm²": ("stress", "kgf/mm**2", "kg/mm2 kp/mm2"),
    "kgf/cm²": ("stress", "kgf/cm**2", "kg/cm2 kp/cm2"),
    "daN/mm²": ("stress", "daN/mm**2", ""),
    "mm/mm": ("strain", "mm/mm", "m/m in/in"),
    "%": ("strain", "percent", "percent pct prozent"),
    "‰": ("strain", "mm/m", "mm/m permille promille millistrain"),
    "µm/m": ("strain", "um/m", "um/m µε ue microstrain µstrain ustrain"),
    "kN": ("force", "kN", "kilonewton"),
    "N": ("force", "N", "newton newtons"),
    "daN": ("force", "daN", ""),
    "MN": ("force", "MN", ""),
    "lbf": ("force", "lbf", "lb lbs"),
    "kip": ("force", "kip", "kips klbf"),
    "kgf": ("force", "kgf", "kp"),
    "tf": ("force", "force_metric_ton", "tonf"),
    "N·m": ("torque", "N*m", ""),
    "N·cm": ("torque", "N*cm", ""),
    "N·mm": ("torque", "N*mm", ""),
    "kN·m": ("torque", "kN*m", ""),
    "kgf·m": ("torque", "kgf*m", "kgm kpm"),
    "kgf·cm": ("torque", "kgf*cm", "kgcm"),
    "lbf·ft": ("torque", "lbf*ft", "ftlbf ftlb lbft ftlbs"),
    "lbf·in": ("torque", "lbf*inch", "inlbf inlb lbin inlbs"),
    # Known so that they can be refused by name.
    "mm": ("length", "mm", ""),
    "µm": ("length", "um", ""),
    "kg": ("mass", "kg", ""),
    "Hz": ("frequency", "Hz", ""),
    "h": ("time", "hour", "hr hrs hour hours stunden"),
    "s": ("time", "second", "sec seconds"),
    "min": ("time", "minute", "minutes"),
    "°C": ("temperature", "delta_degC", "degC"),
}


def _key(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).casefold().replace("−", "-").replace("∕", "/")
    return re.sub(r"[\s·⋅•*^._]|-(?!\d)", "", text)


_NAMES = {_key(spelling): name for name, unit in _UNITS.items() for spelling in (name, *unit[2].split())}


def find_unit(text: str) -> str | None:
    """The unit that `text` spells, or None."""
    if len(text) > 30 or text.strip() == "mN":  # the one place where letter case changes the meaning
        return None
    return _NAMES.get(_key(text))


def normalize_unit(text: str) -> str:
    """The standard spelling of a unit. No unit stays no unit."""
    unit = find_unit(text) if text.strip() else ""
    if unit is None:
        raise InputError(
            _("“{unit}” is not a known unit. Use one such as MPa, ksi, %, kN or N·m.").format(unit=text[:40])
        )
    return unit


@lru_cache(maxsize=256)
def quantity_of(unit: str) -> str:
    """What a unit measures, such as "stress", "strain", "force" or "torque"; empty for no unit."""
    unit = normalize_unit(unit)
    return _UNITS[unit][0] if unit else ""


def units_of(quantity: str) -> list[str]:
    return [name for name, unit in _UNITS.items() if unit[0] == quantity]


def convert(value: float, from_unit: str, to_unit: str) -> float:
    """Convert without leaving float noise. A value with no unit on either side stays as it is."""
    factor = _factor(from_unit, to_unit)
    return value if factor == 1 else float(f"{value * factor:.15g}")


@lru_cache(maxsize=256)
def _factor(from_unit: str, to_unit: str) -> float:
    source, target = normalize_unit(from_unit), normalize_unit(to_unit)
    if source == target or not source or not target:
        return 1.0
    if quantity_of(source) != quantity_of(target):
        raise InputError(
            _("{source} is a unit of {kind} and cannot be converted to {target}.").format(
                source=source, kind=_(quantity_of(source)), target=target
            )
        )
    return size_in(_UNITS[source][1], _UNITS[target][1])


def size_in(expression: str, other: str) -> float:
    """For pint expressions that the code holds."""
    return float(f"{_registry().Quantity(1.0, expression).to(other).magnitude:.15g}")


@cache
def _registry() -> Any:
    import pint  # takes longer to load than most commands take to run

    return pint.UnitRegistry()
