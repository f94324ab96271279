"""Carries units through a formula, converts where they meet, and refuses where they cannot.

A bare number has no unit of its own. It takes the one that makes the formula consistent, so a formula
that was written with its conversions in it stays as it is.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from dogbone_analysis.messages import UnsupportedDataError
from dogbone_analysis.reliability.formula import Formula
from dogbone_analysis.reliability.operations import FUNCTIONS, OPERATORS

__all__ = ["Unit", "with_units"]

_NAMES: dict[Any, str] = {f: name for name, (f, *_counts) in FUNCTIONS.items()} | {
    f: s for s, f in OPERATORS.items()
}
_ALIKE = {"+", "-", "minimum", "maximum", "min", "max", "hypot"}
_COMPARING = {"<", "<=", ">", ">=", "==", "!=", "atan2", "arctan2", ""}  # the nameless one is a < b < c
_ROOTS = {"sqrt": 1 / 2, "cbrt": 1 / 3, "abs": 1, "floor": 1, "ceil": 1, "negative": 1}
Powers = dict[str, float]


def _combined(one: Powers, other: Powers, power: float) -> Powers:
    total = {name: round(one.get(name, 0) + power * other.get(name, 0), 9) for name in one | other}
    return {name: value for name, value in total.items() if value}


@dataclass(frozen=True)
class Unit:
    """`size` is in any one coherent system. `share` is that of a unit with no dimension, such as percent."""

    symbols: Powers = field(default_factory=dict)
    dimensions: Powers = field(default_factory=dict)
    size: float = 1.0
    share: float = 1.0

    def times(self, other: "Unit", power: float = 1) -> "Unit":
        symbols, dimensions = (
            _combined(self.symbols, other.symbols, power),
            _combined(self.dimensions, other.dimensions, power),
        )
        try:
            return Unit(symbols, dimensions, self.size * other.size**power, self.share * other.share**power)
        except (OverflowError, ZeroDivisionError):
            raise UnsupportedDataError(
                "bad_units", "The formula raises a unit to too high a power."
            ) from None

    def factor_to(self, other: "Unit") -> float:
        return self.size * self.share / (other.size * other.share)

    def __str__(self) -> str:
        def written(sign: int) -> list[str]:
            powers = [(name, sign * power) for name, power in self.symbols.items() if sign * power > 0]
            return [name + {1: "", 2: "²", 3: "³"}.get(power, f"^{power:g}") for name, power in powers]  # type: ignore[call-overload]

        return "/".join(["·".join(written(1)) or "1", *written(-1)])


@dataclass(frozen=True)
class _Term:
    steps: tuple[Any, ...]
    unit: Unit | None  # None while it may have any
    names: tuple[str, ...] = ()  # of the variables with a unit
    bare: tuple[str, ...] = ()  # numbers and variables with no unit, which may hide one
    numbers: tuple[float, ...] = ()  # that it is multiplied by
    value: float | None = None  # where it is a constant


def with_units(formula: Formula, units: Mapping[str, Unit]) -> tuple[Formula, list[str]]:
    """The formula with its conversions, and a sentence on each of them and on each number's unit."""
    if not units.keys() & set(formula.names):
        return formula, []
    walk = _Walk(units)
    stack: list[_Term] = []
    for step in formula._steps:
        if isinstance(step, tuple):
            stack[-step[1] :] = [walk.apply(step, stack[-step[1] :])]
        elif isinstance(step, str):
            stack.append(
                _Term((step,), units[step], (step,)) if step in units else _Term((step,), None, bare=(step,))
            )
        else:
            bare = () if step in (math.pi, math.e) else (f"{step:g}",)
            stack.append(_Term((step,), None, (), bare, (float(step),), float(step)))
    return replace(formula, _steps=stack[0].steps), list(dict.fromkeys(walk.notes))


class _Walk:
    def __init__(self, units: Mapping[str, Unit]) -> None:
        self.units, self.notes = units, list[str]()
        self.in_functions: list[Unit] = []

    def apply(self, step: tuple[Any, int], terms: list[_Term]) -> _Term:
        name = "negative" if step[0] is np.negative else _NAMES.get(step[0], "")
        numbers: tuple[float, ...] = ()
        unit, value, kept = None, None, terms
        if all(term.value is not None for term in terms):
            with np.errstate(all="ignore"):
                value = float(step[0](*(np.float64(term.value) for term in terms)))
            numbers = terms[0].numbers + terms[1].numbers if name == "*" else (value,)
        elif name in ("*", "/"):
            power, (left, right) = 1 if name == "*" else -1, terms
            unit = (
                (left.unit or Unit()).times(right.unit or Unit(), power) if left.unit or right.unit else None
            )
            numbers = (*left.numbers, *(number**power for number in right.numbers if number))
        elif name in _ROOTS or (name == "**" and terms[1].value is not None):
            exponent, kept = _ROOTS.get(name) or terms[1].value or 0, terms[:1]
            unit = terms[0].unit and Unit().times(terms[0].unit, exponent)
            numbers = tuple(
                abs(n) ** exponent for n in terms[0].numbers if 1e-9 < abs(n) < 1e9 and abs(exponent) < 9
            )
        elif name in _ALIKE or name in _COMPARING or name == "where":
            first = int(name == "where")
            terms[first:], unit, rigid = self._unify(terms[first:])
            unit, kept = (
                (None, [])
                if name in _COMPARING
                else (unit, [replace(t, bare=() if rigid else t.bare) for t in terms[first:]])
            )
        elif name not in ("radians", "degrees", "sign", "and", "or"):
            terms, kept = [self._argument(term, name) for term in terms], []
        steps = (*(each for term in terms for each in term.steps), step)
        names = tuple(each for term in kept for each in term.names) if unit else ()
        bare = tuple(each for term in kept for each in term.bare) if kept else ("a function's value",)
        return _Term(steps, unit, names, bare, numbers, value)

    def _unify(self, terms: list[_Term]) -> tuple[list[_Term], Unit | None, bool]:
        """The terms in one unit, that unit, and whether no bare number had a say in it."""
        known = [term for term in terms if term.unit]
        if not known:
            return terms, None, False
        lead = next((term for term in known if not term.bare), known[0])
        if all(term.unit and term.unit.dimensions == known[0].unit.dimensions for term in known):  # type: ignore[union-attr]
            lead = known[0]
        target = lead.unit or Unit()
        if not target.dimensions and target.size != 1:  # MPa over ksi is a plain ratio
            target, lead = Unit(share=target.share), _Term((), None)
        return [self._in(term, target, lead) for term in terms], target, any(not term.bare for term in known)

    def _in(self, term: _Term, target: Unit, lead: _Term) -> _Term:
        if term.unit is None:
            if target.symbols and term.bare and term.value != 0:
                self.notes.append(f"{_listed(term.bare)} taken in {target}.")
            return term
        if term.unit.dimensions != target.dimensions:
            if not term.bare:
                message = (
                    f"The formula joins {self._described(lead)} with {self._described(term)}, which measure "
                    "different things. Is an area or a length missing? Check the formula and the units."
                )
                raise UnsupportedDataError("bad_units", message)
            self.notes.append(
                f"{_listed(term.bare)} taken to turn {term.unit} into {target}, with no conversion."
            )
            return term
        factor = term.unit.factor_to(target)
        if math.isclose(factor, 1, rel_tol=1e-9):
            return term
        into = str(target) if target.symbols else "a plain number"
        if _converts(term.numbers, factor) or (term is not lead and _converts(lead.numbers, 1 / factor)):
            self.notes.append(f"The formula's own numbers are taken to convert {term.unit} to {into}.")
            return term
        self.notes.append(
            f"{', '.join(dict.fromkeys(term.names))}: converted from {term.unit} to {into}, × {factor:.6g}."
        )
        return replace(term, steps=(*term.steps, np.float64(factor), (np.multiply, 2)), unit=target)

    def _argument(self, term: _Term, function: str) -> _Term:
        """A logarithm or a fitted power takes a value as it stands, but all of one kind in one unit."""
        if term.unit is None:
            return term
        if not term.unit.dimensions:
            share = 1 if function in ("sin", "cos", "tan") else term.unit.share
            return self._in(term, Unit(share=share), _Term((), None))
        first = next(
            (unit for unit in self.in_functions if unit.dimensions == term.unit.dimensions), term.unit
        )
        self.in_functions.append(first)
        return self._in(term, first, _Term((), None))

    def _described(self, term: _Term) -> str:
        return f"{', '.join(dict.fromkeys(term.names))} in {term.unit}" if term.names else "a plain number"


def _listed(bare: Sequence[str]) -> str:
    names = list(dict.fromkeys(bare))
    return f"{', '.join(names[:8])} {'is' if len(names) == 1 else 'are together'}"


def _converts(numbers: Sequence[float], factor: float) -> bool:
    """Whether these numbers already hold the factor: as one of them, or plainly within their product."""
    sizes = [math.log(abs(number)) for number in numbers if number and math.isfinite(number)]
    wanted = math.log(factor)
    if any(abs(size - wanted) < 0.005 for size in (*sizes, sum(sizes))):
        return True
    return abs(wanted) > math.log(500) and abs(sum(sizes) - wanted) < math.log(15)
