"""A typed formula, parsed into a list of arithmetic steps. It is never run as Python."""

import difflib
import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from dogbone_analysis.messages import UnsupportedDataError
from dogbone_analysis.numerics.standard import Array
from dogbone_analysis.reliability.operations import COMPARISONS, CONSTANTS, FUNCTIONS, OPERATORS, Operation

__all__ = ["MOST_CHARACTERS", "MOST_DEPTH", "Formula", "check_names", "parse_formula"]

MOST_CHARACTERS = 10_000
MOST_DEPTH = 40
"""Brackets, signs and powers inside one another. A long sum is not deep."""

_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    r"|(?P<name>[^\W\d²³][^\W²³]*)|(?P<sign>\*\*|[<>=!]=|[-+*/^(),<>&|−×·÷≤≥≠²³])|(?P<other>\S)"
)
_SPELLINGS = {"^": "**", "−": "-", "×": "*", "·": "*", "÷": "/", "≤": "<=", "≥": ">=", "≠": "!="}
_SPELLINGS |= {"&": "and", "|": "or", "and": "and", "or": "or"}

# A variable's name, a number, or an operation with how many values it takes off the stack.
_Step = str | np.float64 | tuple[Operation, int]


@dataclass(frozen=True)
class Formula:
    """A parsed formula. Call it with a number, an array or a pandas column for each of `names`.

    It gives NaN where it is undefined.

    Attributes
    ----------
    text : str
    names : tuple of str
        The variables that it uses.

    Examples
    --------
    >>> parse_formula("sqrt(x)", ["x", "y"])({"x": [4, -1]})
    array([ 2., nan])
    """

    text: str
    names: tuple[str, ...]
    _steps: tuple[_Step, ...] = field(repr=False, compare=False)

    def __call__(self, values: Mapping[str, ArrayLike]) -> Array:
        if missing := [name for name in self.names if name not in values]:
            raise UnsupportedDataError("unknown_name", f"The formula needs a value for {missing[0]}.")
        arrays = {name: np.asarray(values[name], dtype=float) for name in self.names}
        stack: list[Any] = []
        with np.errstate(all="ignore"):
            for step in self._steps:
                if isinstance(step, tuple):
                    operation, count = step
                    stack[-count:] = [operation(*stack[-count:])]
                else:
                    stack.append(arrays[step] if isinstance(step, str) else step)
        result = np.asarray(stack[0], dtype=float)
        shape = np.broadcast_shapes(*{np.shape(value) for value in dict(values).values()})
        fresh = result.shape == shape and len(self._steps) > 1
        return result if fresh else np.broadcast_to(result, shape).copy()

    def __reduce__(self) -> tuple[Any, ...]:
        return parse_formula, (self.text, self.names)


def _plain(name: str) -> str:
    """The micro sign and Greek mu look alike, as do the two encodings of Hangul."""
    return unicodedata.normalize("NFKC", name)


def check_names(names: Iterable[str]) -> None:
    """Refuse names that a formula could not hold, or could not tell apart."""
    seen = set()
    for name in names:
        match = _TOKEN.fullmatch(name)
        if not match or match.lastgroup != "name" or name in _SPELLINGS:
            advice = "Use letters, digits and underscores, and start with a letter."
            raise UnsupportedDataError("bad_name", f"“{name}” cannot be a name in a formula. {advice}")
        if _plain(name) in seen:
            raise UnsupportedDataError("duplicate_name", f"Two variables are named {name}. Rename one.")
        seen.add(_plain(name))


def parse_formula(text: str, names: Iterable[str]) -> Formula:
    """Read a formula into arithmetic steps. It is never run as Python.

    Parameters
    ----------
    text : str
        Such as "R - 4*F/(pi*d^2)". The manual's page "Limit states" lists the operations.
    names : iterable of str
        The variables. One named pi or e hides that constant.

    Returns
    -------
    Formula

    Raises
    ------
    UnsupportedDataError
        With the position of what cannot be read.

    Examples
    --------
    >>> g = parse_formula("min(R - S, 2*S)", ["R", "S"])
    >>> float(g({"R": 500, "S": 420}))
    80.0
    """
    names = list(names)
    if not all(isinstance(each, str) for each in (text, *names)):
        raise UnsupportedDataError("bad_formula", "A formula and the names of its variables must be text.")
    if len(text) > MOST_CHARACTERS:
        message = f"The formula has {len(text):,} characters, and the limit is {MOST_CHARACTERS:,}."
        raise UnsupportedDataError("formula_too_long", message)
    if not text.strip():
        raise UnsupportedDataError("bad_formula", "The formula is empty. Write one such as R - S.")
    steps = _Parser(text, names).parse()
    return Formula(text, tuple(dict.fromkeys(s for s in steps if isinstance(s, str))), tuple(steps))


class _Token(NamedTuple):
    kind: str
    text: str
    position: int


def _refuse(token: _Token, problem: str, advice: str = "", code: str = "bad_formula") -> NoReturn:
    raise UnsupportedDataError(
        code, f"{problem} at position {token.position} of the formula. {advice}".strip()
    )


def _tokens(text: str) -> list[_Token]:
    tokens = []
    for match in _TOKEN.finditer(text):
        token = _Token(str(match.lastgroup), match.group(), match.start() + 1)
        if token.kind == "other":
            advice = "Write the expression alone, such as R - S." if token.text == "=" else ""
            _refuse(token, f"Unexpected “{token.text}”", advice)
        if token.text in ("²", "³"):
            tokens += [_Token("sign", "**", token.position), _Token("number", _plain(token.text), token[2])]
        elif token.text in _SPELLINGS:
            tokens.append(_Token("sign", _SPELLINGS[token.text], token.position))
        else:
            tokens.append(token)
    return [*tokens, _Token("end", "", len(text.rstrip()) + 1)]


def _suggest(name: str, known: Iterable[str], what: str) -> str:
    known = list(known)
    if not known:
        return f"There are no {what}."

    def likeness(other: str) -> float:
        return difflib.SequenceMatcher(None, name.casefold()[:60], other.casefold()).ratio()

    nearest = max(known, key=likeness)
    if likeness(nearest) >= 0.5:
        return f"Did you mean “{nearest}”?"
    return f"The {what} are {', '.join(known[:50])}{', …' if len(known) > 50 else '.'}"


class _Parser:
    """Recursive descent, from the loosest operator to the tightest, writing steps in postfix order."""

    def __init__(self, text: str, names: Iterable[str]) -> None:
        self.tokens = _tokens(text)[::-1]
        self.names = {_plain(name): name for name in names}
        self.steps: list[_Step] = []
        self.depth = 0

    def parse(self) -> list[_Step]:
        self._expression()
        if self.tokens[-1].kind != "end":
            self._unexpected()
        return self.steps

    def _take(self, *signs: str) -> str:
        return self.tokens.pop().text if self.tokens[-1].text in signs else ""

    def _unexpected(self) -> NoReturn:
        token = self.tokens[-1]
        missing = token.kind != "sign" or token.text == "("
        _refuse(token, f"Unexpected “{token.text}”", "Is an operator such as * missing?" if missing else "")

    def _chain(self, operand: Callable[[], None], *signs: str) -> None:
        operand()
        while sign := self._take(*signs):
            operand()
            self.steps.append((OPERATORS[sign], 2))

    def _expression(self) -> None:
        self._chain(lambda: self._chain(self._comparison, "and"), "or")

    def _comparison(self) -> None:
        self._sum()
        signs = []
        while sign := self._take(*COMPARISONS):
            signs.append(COMPARISONS[sign])
            self._sum()

        def all_hold(*values: Any) -> Any:  # a < b < c, as in mathematics
            return math.prod(test(*values[i : i + 2]) for i, test in enumerate(signs))

        if signs:
            self.steps.append((all_hold, len(signs) + 1))

    def _sum(self) -> None:
        self._chain(lambda: self._chain(self._signed, "*", "/"), "+", "-")

    def _signed(self) -> None:
        if self.depth > MOST_DEPTH:
            _refuse(self.tokens[-1], f"Nesting is more than {MOST_DEPTH} deep", code="formula_too_deep")
        self.depth += 1
        if sign := self._take("+", "-"):
            self._signed()
            if sign == "-":
                self.steps.append((np.negative, 1))
        else:
            self._atom()
            if self._take("**"):
                self._signed()
                self.steps.append((OPERATORS["**"], 2))
        self.depth -= 1

    def _atom(self) -> None:
        token = self.tokens.pop()
        if token.kind == "number":
            if math.isinf(float(token.text)):
                _refuse(token, "The number is too large")
            self.steps.append(np.float64(token.text))
        elif token.kind == "name":
            self._call(token) if self.tokens[-1].text == "(" else self._name(token)
        elif token.text == "(":
            self._expression()
            self._close(token)
        else:
            _refuse(token, "A number or a name is missing")

    def _close(self, opening: _Token) -> None:
        if self.tokens[-1].kind == "end":
            _refuse(opening, "Unclosed bracket")
        if not self._take(")"):
            self._unexpected()

    def _name(self, token: _Token) -> None:
        name = _plain(token.text)
        if name in self.names:
            self.steps.append(self.names[name])
        elif name == "e" and "E" in self.names:  # far more likely a slip than Euler's number
            _refuse(token, "Unknown name “e”", "Did you mean “E”? For 2.718…, write exp(1).", "unknown_name")
        elif name in CONSTANTS:
            self.steps.append(np.float64(CONSTANTS[name]))
        elif name in FUNCTIONS:
            _refuse(token, f"The function “{name}” has no brackets", f"Write {name}(…).")
        else:
            advice = _suggest(name, [*self.names.values(), "pi"], "known names")
            _refuse(token, f"Unknown name “{token.text[:60]}”", advice, "unknown_name")

    def _call(self, token: _Token) -> None:
        if token.text not in FUNCTIONS:
            if _plain(token.text) in self.names or token.text in CONSTANTS:
                self._unexpected()
            advice = _suggest(token.text, FUNCTIONS, "functions")
            _refuse(token, f"Unknown function “{token.text[:60]}”", advice, "unknown_name")
        operation, least, most = FUNCTIONS[token.text]
        opening, count = self.tokens.pop(), 1
        self._expression()
        while self._take(","):
            self._expression()
            count += 1
        self._close(opening)
        if not least <= count <= most:
            wanted = f"{least} or more" if most > least else str(least)
            _refuse(token, f"Wrong number of arguments to “{token.text}”", f"It takes {wanted}, not {count}.")
        self.steps.append((operation, count))
