"""A series as plain values: what a file yields, a run stores and an analysis reads. No Django."""

import re
from dataclasses import dataclass, field
from typing import Any

from dogbone.records.types import ALL_FIELDS, TYPES, Number
from dogbone.text import gettext as _
from dogbone.text import gettext_noop
from dogbone.ui.numbers import with_unit

__all__ = [
    "CONDITIONS",
    "DETAILS",
    "LOAD_FIELDS",
    "MEASURED",
    "MEASURES",
    "QUANTITIES",
    "TEST_TYPES",
    "SeriesData",
    "TestValues",
]

TEST_TYPES = {name: each.title for name, each in TYPES.items()}
QUANTITIES = {
    "stress": gettext_noop("Stress"),
    "strain": gettext_noop("Strain"),
    "force": gettext_noop("Force"),
}
MEASURES = {
    "amplitude": gettext_noop("Amplitude"),
    "range": gettext_noop("Range"),
    "maximum": gettext_noop("Maximum"),
}
MEASURED = {name: each.names for name, each in TYPES.items()}
DETAILS = ("specimen", "order", "tested_on", "notes", "exclusion_reason", "attributes")
# A series' own fields: what its loads mean, and what else its tests share.
LOAD_FIELDS = ("quantity", "measure", "unit")
CONDITIONS = (
    "material",
    "temperature",
    "stress_ratio",
    "runout_limit",
    "staircase_step",
    "bolt",
    "bearing_diameter",
    "surface_finish",
)

# One test as JSON: its MEASURED fields and its DETAILS, and once it is stored, "id" and its specimen's "lot".
# The tests that a run stored lack any field that was added since.
TestValues = dict[str, Any]


def inputs_of(run: TestValues) -> dict[str, float]:
    """A response run's inputs: its other columns that hold numbers, named without their units."""
    return {
        re.sub(r"\s*[\[(].*[\])]$", "", header) or header: float(text)
        for header, text in run["attributes"].items()
        if re.fullmatch(r"[-+]?\d+\.?\d*(e[-+]?\d{1,2})?", text)
    }


@dataclass(frozen=True)
class SeriesData:
    name: str
    test_type: str
    tests: list[TestValues] = field(repr=False)  # in test order, excluded ones too
    unit: str = ""
    quantity: str = ""
    measure: str = ""
    runout_limit: float | None = None
    temperature: float | None = None
    stress_ratio: float | None = None
    bolt: str = ""
    simulated: bool = False
    id: int | None = None
    staircase_step: float | None = None
    marks: dict[str, str] = field(default_factory=dict)  # what users said that its other columns are
    # What an analysis has already asked of it; see analyses/inputs/narrowing.py.
    filters: dict[str, str] = field(default_factory=dict)
    pool: list[str] = field(default_factory=list)
    bearing_diameter: float | None = None

    def usable(self, include_retests: bool = False) -> list[TestValues]:
        return [
            t for t in self.tests if not t["exclusion_reason"] and (include_retests or not t.get("retest"))
        ]

    @property
    def load_name(self) -> str:
        if (load := TYPES[self.test_type].load) and not load.cyclic:
            return load.title
        quantity = _(QUANTITIES[self.quantity]) if self.quantity else _("Load")
        named = {"amplitude": _("{} amplitude"), "range": _("{} range"), "maximum": _("Maximum {}")}
        return named.get(self.measure, "{}").format(quantity).capitalize()

    @property
    def load_label(self) -> str:
        return with_unit(self.load_name, self.unit)

    def name_and_unit(self, column: str) -> tuple[str, str]:
        number = ALL_FIELDS.get(column)
        if not isinstance(number, Number):
            return column, ""
        return (self.load_name, self.unit) if number.is_load else (number.title, number.unit)

    def label(self, column: str) -> str:
        return with_unit(*self.name_and_unit(column))

    def numeric_columns(self) -> list[str]:
        """The measured columns that hold values, then the others that look as if they hold numbers."""
        filled = [n for n in MEASURED[self.test_type] if any(isinstance(t.get(n), float) for t in self.tests)]
        return filled + [
            name
            for name in self.attribute_names()
            if all(not test["attributes"].get(name, "").strip("0123456789.,+-eE ") for test in self.tests)
        ]

    def attribute_names(self) -> list[str]:
        return sorted({name for test in self.tests for name in test["attributes"]})
