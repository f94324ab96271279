"""What a type of test consists of."""

from dataclasses import dataclass
from functools import cached_property

from dogbone.records.types.fields import Field, Flag, Number, Outcome
from dogbone.records.types.vocabulary import HeaderRule


@dataclass(frozen=True)
class OneOf:
    """Optional fields of which every test has at least one."""

    names: tuple[str, ...]
    label: str  # of any of them
    constraint: str  # its name in the database
    message: str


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
    def main_numbers(self) -> tuple[str, ...]:
        """Those that make a test's result, and that the reader asks for."""
        either = self.one_of.names if self.one_of else ()
        return tuple(n for n, f in self.numbers.items() if f.expected or not f.optional or n in either)
