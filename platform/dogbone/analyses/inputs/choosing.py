"""Which tests of a series an analysis uses. Every kind, variable and page gets its tests here."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, Self

from pydantic import BaseModel

from dogbone.analyses.inputs.narrowing import narrow
from dogbone.analyses.inputs.population import check_population
from dogbone.analyses.kind import Work
from dogbone.records.series_data import SeriesData, TestValues
from dogbone.text import gettext as _

__all__ = ["Choice", "choose_tests"]


@dataclass(frozen=True)
class Choice:
    """What was asked about the tests to use."""

    include_retests: bool = False
    filters: Mapping[str, str] = field(default_factory=dict)
    pool: Sequence[str] = ()
    column: str = ""  # the one that is studied, if not the usual one

    @classmethod
    def of(cls, asked: BaseModel | Mapping[str, Any]) -> Self:
        """From the fields of the same names in a kind's parameters, a variable or a result."""
        values = vars(asked) if isinstance(asked, BaseModel) else asked
        return cls(**{each.name: values[each.name] for each in fields(cls) if each.name in values})


def choose_tests(data: SeriesData, choice: Choice, work: Work | None = None) -> list[TestValues]:
    """In test order, and never an excluded one.

    With `work`, it refuses tests of several conditions, and warns of those that it leaves out unasked.
    """
    data = narrow(data, choice.filters, choice.pool)
    chosen = data.usable(choice.include_retests)
    if work:
        check_population(work, data, chosen, choice.column)
        if retests := len(data.usable(include_retests=True)) - len(chosen):
            message = _(
                "Retests of run-outs left out of {name}: {count}. Choose “Include retests” to use them."
            )
            work.warn("retests_left_out", message.format(name=data.name, count=retests))
    return chosen
