"""Read stored tests as plain values."""

from typing import Any

from django.db.models import QuerySet

from dogbone.records.conditions import column_key
from dogbone.records.models import ColumnMark, Series
from dogbone.records.series_data import DETAILS, SeriesData, TestValues, inputs_of
from dogbone.records.types import TYPES

__all__ = ["as_values", "marks_of", "snapshot"]


def as_values(tests: QuerySet[Any], *more: str) -> list[TestValues]:
    definition = TYPES[tests.model.test_type]
    names = ("id", *definition.names, *DETAILS, "lot", *more)
    columns = [{"specimen": "specimen__identifier", "lot": "specimen__lot"}.get(name, name) for name in names]
    found = [dict(zip(names, row, strict=True)) for row in tests.values_list(*columns).iterator()]
    for test in found:
        test["specimen"], test["lot"] = test["specimen"] or "", test["lot"] or ""
        test["tested_on"] = test["tested_on"] and test["tested_on"].isoformat()
        if definition.has_inputs:
            test["inputs"] = inputs_of(test)
    return found


def marks_of(project_id: int | None) -> dict[str, str]:
    return dict(ColumnMark.objects.filter(project=project_id or 0).values_list("key", "role"))


def snapshot(series: Series, tests: list[TestValues] | None = None) -> SeriesData:
    """The series with its stored tests, or with `tests` in their place."""
    tests = as_values(series.tests) if tests is None else tests
    if marks := marks_of(series.project_id):  # another series' marks must not make its results out of date
        own = {"lot", "r", *map(column_key, {name for test in tests for name in test["attributes"]})}
        marks = {key: role for key, role in marks.items() if key in own}
    return SeriesData(
        id=series.pk,
        name=series.name,
        test_type=series.test_type,
        tests=tests,
        marks=marks,
        unit=series.unit,
        quantity=series.quantity,
        measure=series.measure,
        runout_limit=series.runout_limit,
        temperature=series.temperature,
        stress_ratio=series.stress_ratio,
        staircase_step=series.staircase_step,
        bolt=series.bolt,
        bearing_diameter=series.bearing_diameter,
        simulated=series.simulated,
    )
