"""What a type of test can say about one of its measured fields."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, ParamSpec, get_args, get_type_hints

from dogbone.text import gettext as _

_Arguments = ParamSpec("_Arguments")


@dataclass(frozen=True)
class Unlikely:
    """A legal value that is worth a warning."""

    code: str
    applies: Callable[[float], bool]
    message: str  # with {rows}


@dataclass(frozen=True)
class Field:
    label: str  # as within a sentence
    _: KW_ONLY
    help: str = ""
    added_later: bool = False  # the exports of an earlier release lack its column
    # These two come from the attribute that declares the field.
    name: str = ""
    optional: bool = False

    @property
    def title(self) -> str:
        """The label as a heading, translated."""
        return capitalised(_(self.label))


@dataclass(frozen=True, kw_only=True)
class Number(Field):
    unit: str = ""  # in which it is stored; a file's other units are converted to it
    is_load: bool = False  # it is in the unit of its series
    cyclic: bool = False  # a load that is an amplitude, a range or a maximum
    any_unit: bool = False  # it can be any quantity, so it is taken as it stands
    positive: bool = True
    unlikely: tuple[Unlikely, ...] = ()
    expected: bool = False  # though it is optional, the reader asks where it is
    can_be_marked: bool = False  # its cell may hold the outcome too, as in ">1e7"
    catch_all: bool = False  # its headers mean another field where their brackets name one
    always_printed: bool = False  # `preview --json` has its key even where it is empty

    @property
    def has_unit(self) -> bool:
        return self.is_load or bool(self.unit)


@dataclass(frozen=True, kw_only=True)
class Outcome(Field):
    """True where the specimen did not fail. Each pair of words is for False, then True."""

    words: tuple[str, str]
    exported: tuple[str, str]
    count_label: str
    must_be_stated: bool = False  # else a posted test that does not say has failed


@dataclass(frozen=True)
class Flag(Field):
    """A yes or no beside the result, such as a retest. It is no part of it, and is not typed in the grid."""

    marks: str = ""  # the number that was derived from others, where this is set


def _declarer(kind: Callable[_Arguments, Field]) -> Callable[_Arguments, Any]:
    """As with a dataclass's `field`, the attribute then has the type of its value, which models inherit."""
    return kind


number, outcome, flag = _declarer(Number), _declarer(Outcome), _declarer(Flag)


def fields_of(values: type) -> tuple[Field, ...]:
    """The fields that a class declares, in their order. One whose type allows None is optional."""
    return tuple(
        replace(getattr(values, name), name=name, optional=type(None) in get_args(hint))
        for name, hint in get_type_hints(values).items()
    )


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]
