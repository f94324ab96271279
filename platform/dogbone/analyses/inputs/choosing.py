"""Which tests of a series an analysis uses. Every kind, variable and page gets its tests here."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Self

from pydantic import BaseModel

from dogbone.analyses.kind import Work
from dogbone.errors import InputError
from dogbone.records.series_data import SeriesData, TestValues
from dogbone.text import gettext as _

__all__ = ["Choice", "choose_tests"]


@dataclass(frozen=True)
class Choice:
    """What was asked about the tests to use."""

    include_retests: bool = False
    filters: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, asked: BaseModel | Mapping[str, Any]) -> Self:
        """From the fields of the same names in a kind's parameters, a variable or a result."""
        values = vars(asked) if isinstance(asked, BaseModel) else asked
        return cls(**{each.name: values[each.name] for each in fields(cls) if each.name in values})


def choose_tests(data: SeriesData, choice: Choice, work: Work | None = None) -> list[TestValues]:
    """In test order, and never an excluded one. With `work`, it warns of those that it leaves out unasked."""
    tests = _filtered(data.usable(include_retests=True), data, choice.filters)
    chosen = [test for test in tests if choice.include_retests or not test.get("retest")]
    if work and (retests := len(tests) - len(chosen)):
        message = _("Retests of run-outs left out of {name}: {count}. Choose “Include retests” to use them.")
        work.warn("retests_left_out", message.format(name=data.name, count=retests))
    return chosen


def _filtered(tests: list[TestValues], data: SeriesData, filters: Mapping[str, str]) -> list[TestValues]:
    if not filters:
        return tests
    names = {"lot": "lot"} | {name.casefold(): name for name in data.attribute_names()}
    for asked, wanted in filters.items():
        if (name := names.get(asked.casefold())) is None:
            message = _("{series} has no column “{name}” to filter on. It has: {known}.")
            raise InputError(message.format(series=data.name, name=asked, known=", ".join(names.values())))
        found = [
            test["attributes"].get(name) or (test.get("lot", "") if name == "lot" else "") for test in tests
        ]
        tests = [
            test for test, value in zip(tests, found, strict=True) if value.casefold() == wanted.casefold()
        ]
        if not tests:
            message = _("No test has {name} = {wanted}. The values are: {known}.")
            raise InputError(
                message.format(name=name, wanted=wanted, known=", ".join(sorted(set(found))[:20]))
            )
    return tests
