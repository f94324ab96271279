"""One column of a series as a sample, for the kinds that model its distribution."""

import math
import re
from collections import Counter
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any, Literal

import numpy as np
from pydantic import Field, PositiveFloat

from dogbone.analyses.inputs.choosing import Choice, choose_tests
from dogbone.analyses.inputs.fields import ONE_OR_MANY, any_spelling
from dogbone.analyses.kind import Parameters, Work
from dogbone.errors import InputError
from dogbone.records.series_data import MEASURED, SeriesData, TestValues
from dogbone.records.types import TYPES
from dogbone.text import gettext as _
from dogbone.text import gettext_noop as N_
from dogbone.ui.numbers import EXACT, format_cell, with_unit
from dogbone_analysis.distributions import CRITERIA, FAMILIES, FAMILY_LABELS, METHODS, Selection, select_model

SAMPLE_TYPES = ("strength", "friction", "fatigue")
_CENSORED_BY = {"strength": "survived", "cycles": "runout"}

FAMILY_SPELLING = any_spelling(
    FAMILY_LABELS,
    {label: name for name, label in FAMILY_LABELS.items()} | {"t": "student_t", "kde": "kernel"},
)

Method = Annotated[Literal["auto", "parametric", "kernel", "likelihood"], any_spelling(METHODS)]
Criterion = Annotated[Literal["bic", "aic", "aicc", "likelihood"], any_spelling(CRITERIA)]
if TYPE_CHECKING:
    Family = str
else:
    Family = Annotated[Literal[tuple(FAMILIES)], FAMILY_SPELLING]


class SampleParameters(Parameters):
    column: str = Field("", title=N_("Column"), json_schema_extra={"offers": "columns"})
    load: PositiveFloat | None = Field(
        None,
        title=N_("Load level"),
        description=N_("For the lives of a fatigue series. By default, the level with the most failures."),
        json_schema_extra={"only_for": "fatigue"},
    )


class ModelParameters(SampleParameters):
    method: Method = Field(
        "auto",
        title=N_("Method"),
        description=N_(
            "“auto” takes the kernel density for ten tests or fewer, or where it predicts better."
        ),
    )
    criterion: Criterion = Field("bic", title=N_("Rank the families by"))
    families: Annotated[list[Family], ONE_OR_MANY] = Field(
        [], title=N_("Families"), description=N_("Tick none to try all fourteen, or one to use that one.")
    )

    @property
    def rules(self) -> dict[str, Any]:
        """As the library takes them."""
        return {"method": self.method, "criterion": self.criterion, "families": self.families or None}


@dataclass(frozen=True)
class Sample:
    values: np.ndarray  # in test order
    censored: np.ndarray  # True where the true value is larger
    name: str
    unit: str
    tests: list[TestValues]
    description: str
    column: str = ""
    origin: tuple[object, ...] = ()  # equal for the columns of one series

    @property
    def label(self) -> str:
        return with_unit(self.name, self.unit)

    @property
    def positive(self) -> bool:
        """Whether the quantity cannot be negative. Strengths of both signs are residual stresses."""
        if self.column == "strength":
            return bool((self.values > 0).all())
        return self.column in (*MEASURED["fatigue"], *MEASURED["friction"])


def select(sample: Sample, parameters: ModelParameters) -> Selection:
    censored = sample.censored if sample.censored.any() else None
    return select_model(sample.values, censored, positive=sample.positive, **parameters.rules)


def family_label(family: str) -> str:
    return _(FAMILY_LABELS.get(family, family.replace("_", " ")))


def sample_of(work: Work, data: SeriesData, parameters: SampleParameters) -> Sample:
    tests = choose_tests(data, Choice.of(parameters), work)
    column = _column(data, tests, parameters.column)
    conditions = [f"{name} = {value}" for name, value in parameters.filters.items()]
    if data.test_type == "fatigue" and (column == "cycles" or parameters.load):
        load = _level(work, data, tests, parameters.load)
        tests = [test for test in tests if math.isclose(test["stress"], load, rel_tol=1e-5)]
        conditions.append(_("at {load} {unit}").format(load=format_cell(load, EXACT), unit=data.unit).strip())
    elif parameters.load:
        raise InputError(_("A load level applies only to a fatigue series."))
    values = [_value(data, test, column) for test in tests]
    name, unit = data.name_and_unit(column)
    if values and values.count(None) == len(values):
        raise InputError(_("None of these tests has a value for {column}.").format(column=name))
    if blank := values.count(None):
        message = _("Tests with no value for {column} are left out: {count} of {total}.")
        work.warn("blank_values", message.format(column=name, count=blank, total=len(tests)))
    tests = [test for test, value in zip(tests, values, strict=True) if value is not None]
    flag = _CENSORED_BY.get(column, "")
    return Sample(
        np.array([value for value in values if value is not None], dtype=float),
        np.array([bool(test.get(flag)) for test in tests], dtype=bool),
        name,
        unit,
        tests,
        ", ".join([_("{column} of {series}").format(column=name, series=data.name), *conditions]),
        column,
        (data.id, data.name, data.test_type),
    )


def _column(data: SeriesData, tests: list[TestValues], asked: str) -> str:
    measured = list(TYPES[data.test_type].numbers)
    if not asked:
        usual = ["cycles"] if data.test_type == "fatigue" else TYPES[data.test_type].main_numbers
        return next((name for name in usual if any(test.get(name) is not None for test in tests)), usual[0])
    known = {name.casefold(): name for name in [*data.attribute_names(), *measured]}
    if asked.casefold() not in known:
        message = _("{series} has no column “{name}”. It has: {known}.")
        raise InputError(message.format(series=data.name, name=asked, known=", ".join(known.values())))
    return known[asked.casefold()]


def _level(work: Work, data: SeriesData, tests: list[TestValues], asked: float | None) -> float:
    failures = Counter({test["stress"]: 0 for test in tests})
    failures.update(test["stress"] for test in tests if not test["runout"])
    levels = ", ".join(format_cell(level, EXACT) for level in sorted(failures)[:20])
    if not failures:
        raise InputError(_("{series} has no usable tests.").format(series=data.name))
    if asked is None:
        sizes = Counter(test["stress"] for test in tests)
        asked = max(
            failures, key=lambda level: (failures[level], sizes[level] * (not failures.total()), level)
        )
        if failures[asked] < 2 and failures.total() and len(failures) > 1:
            message = _("No load broke two specimens, so their lives show no scatter. Use sn-curve instead.")
            raise InputError(message)
        if len(failures) > 1:
            message = _("These are the lives at {load} alone. Choose a load level for another of: {levels}.")
            work.warn("level_chosen", message.format(load=f"{asked:g} {data.unit}".strip(), levels=levels))
    elif not any(math.isclose(level, asked, rel_tol=1e-5) for level in failures):
        raise InputError(
            _("No test was run at {load:g}. The levels are: {levels}.").format(load=asked, levels=levels)
        )
    return float(asked)


def _value(data: SeriesData, test: TestValues, column: str) -> float | None:
    if column == "cycles" and test.get("runout") and test["cycles"] is None:
        return data.runout_limit
    if column in MEASURED[data.test_type]:
        return test.get(column)
    text = test["attributes"].get(column, "").strip()
    if not text:
        return None
    # Other columns are kept as they were written. In "1,234" the comma could be either mark.
    plain = re.fullmatch(r"[-+]?(\d+[.,]?\d*|\.\d+)([eE][-+]?\d{1,2})?", text)
    if not plain or re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", text):
        message = _("“{text}” in the column {column} of test {order} is not plainly a number.")
        raise InputError(message.format(text=text[:40], column=column, order=test["order"]))
    return float(text.replace(",", "."))
