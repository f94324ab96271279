"""The check that an analysis's tests are of one population. Every kind has it."""

import json
import math
import re
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING

from dogbone.analyses.inputs.narrowing import pooled_and_mixed
from dogbone.errors import InputError
from dogbone.records.conditions import BATCH, NEITHER, Column, Columns
from dogbone.records.conditions.headers import words_of
from dogbone.records.conditions.levels import number_in
from dogbone.records.series_data import SeriesData, TestValues
from dogbone.records.types import TYPES, is_unbroken
from dogbone.records.types.fatigue import CYCLE_WORDS
from dogbone.records.types.vocabulary import LOAD_WORDS
from dogbone.text import gettext as _

if TYPE_CHECKING:
    from dogbone.analyses.kind import Work

__all__ = ["MIXED_CONDITIONS", "as_filter", "check_population"]

MIXED_CONDITIONS = "mixed_conditions"
_MOST_COLUMNS = 30
# Numbers under these headers are the result again in another form, and so always explain it.
_RESTATED = re.compile(
    rf"{LOAD_WORDS}|{CYCLE_WORDS}|strength|festigkeit|강도|time|duration|hours|zeit|dauer|시간|torque|moment"
    r"|elongation|displacement|extension|energy|\b(?:log\w*|ln|lg|n|nf|rank|probability|derived)\b"
)


def as_filter(label: str) -> str | float:
    """A number as a number, where JSON then writes it as the file did."""
    number = number_in(label)
    if number is None:
        return label
    value = int(number) if number.is_integer() and "." not in label else number
    return value if str(value) == label else label


def check_population(work: "Work", data: SeriesData, tests: list[TestValues], studied: str = "") -> None:
    """Refuse conditions that differ unasked, state those that are pooled, and warn of other columns."""
    work.checked.add(data.name)
    columns = Columns(replace(data, tests=tests))
    pooled, mixed = pooled_and_mixed(columns, studied)
    if mixed:
        raise InputError(_refusal(data, mixed), MIXED_CONDITIONS)
    for column in pooled:
        message = _(
            "Pooled on request: the tests of {series} differ in {column} ({levels}). "
            "The result describes their mixture, and may be unsafe for any one of them."
        )
        work.warn("pooled", message.format(series=data.name, column=column.name, levels=column.listed()))
    for name, share in _explaining(columns, pooled, studied).items():
        message = _(
            "“{column}” explains {share:.0%} of the scatter in {series}, so these tests may be several "
            "populations. Analyse each of its values alone, or mark it as a condition or a batch."
        )
        work.warn("mixed_population", message.format(column=name, share=share, series=data.name))


def _refusal(data: SeriesData, mixed: list[Column]) -> str:
    message = _(
        "The tests of {series} differ in {conditions}, so they are not one population. "
        "Analyse each group (--by {quoted}), choose one with {filters}, or mix them on purpose with {pool}."
    )
    name, label = mixed[0].name, mixed[0].levels[0]
    return message.format(
        series=data.name,
        conditions=_(" and ").join(f"“{column.name}” ({column.listed()})" for column in mixed),
        quoted=name if name.isidentifier() else f'"{name}"',
        filters=json.dumps({"filters": {name: as_filter(label)}}, ensure_ascii=False),
        pool=json.dumps({"pool": [column.name for column in mixed]}, ensure_ascii=False),
    )


def _explaining(columns: Columns, pooled: list[Column], studied: str) -> dict[str, float]:
    data = columns.data
    definition, cyclic = TYPES[data.test_type], data.test_type == "fatigue"
    # A sample's batches have a test of their own, which changes its design value.
    others = [
        column
        for column in columns.all.values()
        if column.role in ((NEITHER, BATCH) if cyclic else (NEITHER,))
        and column.name not in (*data.pool, *columns.load_parts)
        and not (pooled and len(columns.groups([*pooled, column])) == len(columns.groups(pooled)))
    ]
    if definition.has_inputs or not others or (studied and studied not in definition.numbers):
        return {}
    filled = (name for name in definition.numbers if any(test.get(name) for test in data.tests))
    result = "cycles" if cyclic else studied or next(filled, "")
    used = [n for n, test in enumerate(data.tests) if cyclic or test.get(result) is not None]
    labels = {c.name: [found[n] for n in used] for c in others[:_MOST_COLUMNS] if (found := _groups_of(c))}
    if not (labels and used):
        return {}
    from dogbone_analysis.populations import explaining_labels

    tests = [data.tests[position] for position in used]
    return explaining_labels(
        [math.log(test["cycles"] or 1) if cyclic else test[result] for test in tests],
        labels,
        [is_unbroken(test) for test in tests],
        [test["stress"] for test in tests] if cyclic else None,
    )


def _groups_of(column: Column) -> list[str]:
    """Its labels, or for measured numbers the clusters between which there are wide gaps."""
    numbers = {label: number_in(label) for label in column.levels if label}
    if None in numbers.values():
        return column.labels
    if _RESTATED.search(words_of(column.name)) or "derived" in column.name:
        return []
    if 3 * len(numbers) <= len(column.labels) and len(numbers) <= 12:
        return column.labels
    values = sorted(number or 0.0 for number in numbers.values())
    gaps = [high - low for low, high in pairwise(values)]
    cuts = [low for low, gap in zip(values, gaps, strict=False) if gap > 0.25 * (values[-1] - values[0])]
    cluster = {label: str(sum((number or 0) > cut for cut in cuts)) for label, number in numbers.items()}
    return [cluster.get(label, "") for label in column.labels] if cuts else []
