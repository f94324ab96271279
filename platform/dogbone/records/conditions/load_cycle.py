"""The condition that follows from a fatigue test's minimum, mean and maximum loads."""

import re
from collections.abc import Iterable
from contextlib import suppress

from dogbone import units
from dogbone.errors import InputError
from dogbone.records.conditions.headers import unit_of, words_of
from dogbone.records.conditions.levels import number_in
from dogbone.records.series_data import SeriesData
from dogbone.records.types.vocabulary import LOAD_WORDS

_SYMBOL = r"(?:s|σ|sig|sigma|f|p|ε|eps|τ|tau) ?"
_PARTS = {
    part: (re.compile(word), re.compile(rf"(?:{_SYMBOL})?(?:{short})|{_SYMBOL}(?:{letter})"))
    for part, word, short, letter in (
        ("minimum", r"\b(?:min|minimum|lower|valley)\b|unter|minimal|최소", "min|minimum", "u"),
        ("mean", r"\b(?:mean|average|avg)\b|mittel|평균", "mean", "m"),
        ("maximum", r"\b(?:max|maximum|upper|peak)\b|ober|maximal|최대", "max|maximum", "o"),
        ("amplitude", r"amplitude|\b(?:amp|alternating)\b|ausschlag|진폭", "amp|amplitude", "a"),
        ("range", r"\brange\b|schwingbreite|범위", "range", "r"),
    )
}
# Each part is a·mean + b·amplitude.
_WEIGHTS = {"minimum": (1, -1), "mean": (1, 0), "maximum": (1, 1), "amplitude": (0, 1), "range": (0, 2)}
_LOAD = re.compile(rf"{LOAD_WORDS}|last\b")
_QUANTITIES = {
    "strain": r"strain|dehnung|변형|ε|eps",
    "force": r"force|kraft|^[fp] ?m",
    "stress": r"stress|spannung",
}


def cycle_columns(names: Iterable[str]) -> dict[str, str]:
    """The columns that give a part of the load cycle, with that part."""
    found = {}
    for name in names:
        words = words_of(name)
        for part, (word, symbol) in _PARTS.items():
            if symbol.fullmatch(words) or (word.search(words) and _LOAD.search(words)):
                found[name] = part
                break
    return {name: part for name, part in found.items() if "derived" not in name}


def load_cycles(data: SeriesData, columns: dict[str, str]) -> list[tuple[float, float] | None]:
    """Each test's mean and amplitude. Empty where the columns do not give them."""
    loads = [test["stress"] for test in data.tests]
    known: dict[tuple[str, str], dict[str, list[float | None]]] = {}
    for name, part in columns.items():
        scale, key = _scale(name, data), (_quantity(name), unit_of(name))
        values = [number_in(test["attributes"].get(name, "")) for test in data.tests]
        known.setdefault(key, {})[part] = values
        if scale is not None:
            scaled = [None if value is None else value * scale for value in values]
            known.setdefault(("own", ""), {})[part] = scaled
    if own := known.pop(("own", ""), None):
        measure = data.measure or ("maximum" if "minimum" in own and "maximum" not in own else "amplitude")
        known["own", ""] = {measure: loads} | own
    for parts in known.values():
        names = [part for part in _WEIGHTS if part in parts]
        if len(names) > 1 and names[0] not in ("amplitude", "range"):
            (a, b), (c, d) = _WEIGHTS[names[0]], _WEIGHTS[names[1]]
            return [
                None
                if x is None or y is None
                else ((d * x - b * y) / (a * d - b * c), abs((a * y - c * x) / (a * d - b * c)))
                for x, y in zip(parts[names[0]], parts[names[1]], strict=True)
            ]
    return []


def _quantity(name: str) -> str:
    return next((each for each, words in _QUANTITIES.items() if re.search(words, words_of(name))), "")


def _scale(name: str, data: SeriesData) -> float | None:
    """To the unit of the tests' load. None for another quantity, such as a strain beside a stress."""
    if unit_of(name) and data.unit:
        with suppress(InputError):
            unit = units.normalize_unit(unit_of(name))
            same = units.quantity_of(unit) == units.quantity_of(data.unit)
            return units.convert(1.0, unit, data.unit) if same else None
    return 1.0 if not data.quantity or _quantity(name) in ("", data.quantity) else None
