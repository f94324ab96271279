"""Find series by their conditions. Each lists its own, so that a search need not read the tests."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from django.db.models import Q, QuerySet

from dogbone.records.conditions import CONDITION, role_of
from dogbone.records.models import Series
from dogbone.records.snapshot import marks_of

__all__ = ["list_conditions", "refresh_conditions", "with_condition"]

_MOST_VALUES = 50  # of one column


def list_conditions(cells: Iterable[Mapping[str, str]], marks: Mapping[str, str], known: str = "") -> str:
    """One "column = value" to a line, with those that are `known` already."""
    values: dict[str, set[str]] = defaultdict(set)
    for line in filter(None, known.split("\n")):
        name, _equals, value = line.partition(" = ")
        values[name].add(value)
    for attributes in cells:
        for name, value in attributes.items():
            if value and len(values[name]) < _MOST_VALUES:
                values[name].add(value)
    lines = sorted(
        " ".join(f"{name} = {value}".split())
        for name, found in values.items()
        if role_of(name, marks) == CONDITION
        for value in found
    )
    return "\n".join(["", *lines, ""]) if lines else ""


def refresh_conditions(several: Iterable[Series]) -> None:
    for series in several:
        cells = series.tests.order_by().values_list("attributes", flat=True).iterator()
        series.conditions = list_conditions(cells, marks_of(series.project_id))
        Series.objects.filter(pk=series.pk).update(conditions=series.conditions)


def with_condition(series: QuerySet[Any], text: str) -> QuerySet[Any]:
    """`text` is "column = value", or a value alone."""
    name, _equals, value = (" ".join(part.split()) for part in text.rpartition("="))
    return series.filter(Q(conditions__icontains=f"\n{name} = {value}\n" if name else f" = {value}\n"))
