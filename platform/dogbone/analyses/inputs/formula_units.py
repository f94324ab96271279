"""Any unit that a variable may have, such as N·mm, in^4 or MPa·m^0.5. Pint sees only the names below."""

import re
import unicodedata
from functools import lru_cache

from dogbone import units
from dogbone.errors import InputError
from dogbone.text import gettext as _
from dogbone_analysis.reliability.formula_units import Unit

__all__ = ["factor_between", "parse_unit"]

# By the coherent unit, in newtons, millimetres and seconds: its dimensions, and pint's name for each symbol.
_KINDS: dict[str, tuple[dict[str, float], str]] = {
    "mm": ({"length": 1}, "mm cm m km μm=um um nm in=inch inch ft mil=thou"),
    "N": ({"force": 1}, "N kN MN daN mN lbf lb=lbf kip kgf kp=kgf tf=force_metric_ton"),
    "MPa": ({"force": 1, "length": -2}, "MPa GPa kPa Pa bar ksi psi Msi=Mpsi"),
    "N*mm": ({"force": 1, "length": 1}, "Nmm=N*mm Nm=N*m kNm=kN*m J kJ"),
    "s": ({"time": 1}, "s ms min h=hour"),
    "1/s": ({"time": -1}, "Hz kHz"),
    "N*mm/s": ({"force": 1, "length": 1, "time": -1}, "W kW"),
    "N*s**2/mm": ({"force": 1, "length": -1, "time": 2}, "kg g=gram t=tonne"),
}
_SYMBOLS = {
    entry.partition("=")[0]: (entry.rpartition("=")[2], coherent, dimensions)
    for coherent, (dimensions, entries) in _KINDS.items()
    for entry in entries.split()
}
_SHARES = {
    "%": 0.01,
    "‰": 1e-3,
    "μm/m": 1e-6,
    "mm/mm": 1,
    "°": 0.017453292519943295,
    "rad": 1,
    "-": 1,
    "1": 1,
}
_SHARES["deg"] = _SHARES["°"]
_OWN_KIND = ("°C", "°F", "K", "cycles")  # temperatures have different zeros, so none converts to another
_FACTOR = re.compile(r"([*·/. ]*)(√?)([^\W\d]+|%|°[CF]?|1(?=/))(?:\^|\*\*)?(-?\d{1,2}(?:\.\d+)?)?")


@lru_cache(maxsize=256)
def parse_unit(text: str) -> Unit | None:
    """None for no unit, or one that is not known."""
    plain = unicodedata.normalize("NFKC", text.strip()).replace("−", "-")
    if plain not in _SYMBOLS:
        plain = unicodedata.normalize("NFKC", units.find_unit(plain) or plain)
    if plain in _SHARES:
        return Unit({} if _SHARES[plain] == 1 else {plain: 1}, share=_SHARES[plain])
    found, unit = list(_FACTOR.finditer(plain)), Unit()
    if not plain or "".join(match[0] for match in found) != plain:
        return None
    for match in found:
        if (part := _symbol(match[3])) is None:
            return None
        unit = unit.times(
            part, float(match[4] or 1) * (0.5 if match[2] else 1) * (-1 if "/" in match[1] else 1)
        )
    return unit


def _symbol(text: str) -> Unit | None:
    if text in _OWN_KIND:
        return Unit({text: 1}, {text: 1})
    if text in _SHARES:
        return parse_unit(text)
    symbol = text if text in _SYMBOLS else units.find_unit(text) or ""
    if symbol not in _SYMBOLS:
        return None
    name, coherent, dimensions = _SYMBOLS[symbol]
    return Unit({symbol: 1}, dimensions, 1.0 if name == coherent else units.size_in(name, coherent))


def factor_between(source: str, target: str, what: str) -> float:
    """1 where either has no unit. `what` names the values, for a refusal."""
    if not source or not target or source.casefold() == target.casefold() != "mn":
        return 1.0
    one, other = parse_unit(source), parse_unit(target)
    if one is None or other is None or one.dimensions != other.dimensions:
        message = _("{what} is in {source}, which cannot be converted to {target}.")
        raise InputError(message.format(what=what, source=source, target=target), "bad_units")
    return one.factor_to(other)
