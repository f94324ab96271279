"""What a type of test consists of."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from dogbone.errors import InputError
from dogbone.records.bolts import BoltGeometry
from dogbone.records.types.fields import Field, Flag, Number, Outcome
from dogbone.records.types.vocabulary import HeaderRule
from dogbone.text import gettext as _


class ReadingError(InputError):
    """A test's readings cannot all be true."""

    def __init__(self, message: str, field: str) -> None:
        super().__init__(message, "impossible_reading")
        self.field = field


class MissingGeometryError(ReadingError):
    def __init__(self, missing: list[str], field: str) -> None:
        message = _("To derive friction from these readings, give the series its {names} first.")
        super().__init__(message.format(names=_(" and ").join(missing).replace("_", " ")), field)
        self.missing = missing


@dataclass(frozen=True)
class OneOf:
    """Optional fields of which every test has at least one."""

    names: tuple[str, ...]
    label: str  # of any of them
    constraint: str  # its name in the database
    message: str
    readings: tuple[set[str], ...] = ()  # each is a set of other fields from which one of them follows


@dataclass(frozen=True, kw_only=True)
class TestType:
    name: str
    title: str
    fields: tuple[Field, ...]
    # The first rule that fits a header wins. A field's own name always fits, and needs no rule.
    headers: tuple[HeaderRule, ...]
    # Each is a set of columns by which a file shows that it holds this type.
    telling: tuple[set[str], ...] = ()
    one_of: OneOf | None = None
    # From a test and its series' geometry to the fields that follow from them, with their marks.
    derive: Callable[[dict[str, Any], BoltGeometry], dict[str, Any]] | None = None
    tally: str  # with {count}, and perhaps {broken} and {unbroken}
    warehouse_table: str
    reuses_specimens: bool = False
    has_inputs: bool = False  # its other columns hold the inputs of a simulation

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(field.name for field in self.fields)

    @cached_property
    def numbers(self) -> dict[str, Number]:
        return {field.name: field for field in self.fields if isinstance(field, Number)}

    @cached_property
    def load(self) -> Number | None:
        return next((field for field in self.numbers.values() if field.is_load), None)

    @cached_property
    def outcome(self) -> Outcome | None:
        return next((field for field in self.fields if isinstance(field, Outcome)), None)

    @cached_property
    def flags(self) -> tuple[str, ...]:
        return tuple(field.name for field in self.fields if isinstance(field, Flag))

    @cached_property
    def derived_marks(self) -> dict[str, str]:
        """The numbers that can be derived, each with the flag that says that it was."""
        return {field.marks: field.name for field in self.fields if isinstance(field, Flag) and field.marks}

    @cached_property
    def main_numbers(self) -> tuple[str, ...]:
        """Those that make a test's result, and that the reader asks for."""
        either = self.one_of.names if self.one_of else ()
        return tuple(n for n, f in self.numbers.items() if f.expected or not f.optional or n in either)
