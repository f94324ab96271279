"""Tests that files list as planned, running or aborted. They stay with their import until a result comes."""

from collections.abc import Hashable
from typing import Any

from django.db.models import Max, Q
from django.utils.translation import gettext as _

from dogbone.imports.file_data import values_of
from dogbone.imports.models import Import
from dogbone.imports.preview import Preview
from dogbone.jobs.models import Status
from dogbone.records.models import TEST_MODELS, Series
from dogbone.records.series_data import TestValues
from dogbone.records.services import batches
from dogbone.records.types import TYPES
from dogbone.ui.blocks import Cell, Table
from dogbone.ui.numbers import with_unit
from dogbone.units import convert

__all__ = ["table_of_unfinished", "unfinished_in", "unfinished_of"]


def unfinished_of(planned: Preview) -> list[TestValues]:
    """As they are kept, once the import's results are stored."""
    reading, division = planned.reading, planned.division
    if not reading.unfinished:
        return []

    def group(attributes: dict[str, str]) -> Hashable:
        return tuple(attributes.get(name) for name in division.by)

    homes = {
        group(r.attributes): part.series for r, part in zip(reading.records, division.parts, strict=True)
    }
    newest = TEST_MODELS[reading.test_type].objects.aggregate(pk=Max("pk"))["pk"] or 0
    return [
        values_of(record)
        | {"state": record.state, "unit": reading.unit, "after": newest}
        | {"series": getattr(homes.get(group(record.attributes)), "pk", None)}
        for record in reading.unfinished
    ]


def unfinished_in(series: Series) -> list[TestValues]:
    """A later file replaces a test's row, and a later result of its specimen completes it."""
    reached = Q(series=series) | Q(pk__in=Import.objects.filter(into=series).values("pk"))
    imports = Import.objects.filter(reached, status=Status.DONE, undone_at=None, typed=False).order_by("pk")
    if not (first := imports.exclude(unfinished=[]).values_list("pk", flat=True).first()):
        return []
    named: dict[str, Any] = {}
    nameless: list[tuple[set[Hashable], TestValues]] = []
    versions = imports.filter(pk__gte=first).values_list("file_name", "lineage", "parts", "unfinished")
    for file_name, lineage, parts, tests in versions:
        others = [part["id"] for part in parts]
        own = [t for t in tests if not parts or (t["series"] or others[0]) == series.pk]
        nameless = [(origin, test) for origin, test in nameless if not origin & {file_name, lineage}]
        nameless += [({file_name, lineage}, test) for test in own if not test["specimen"]]
        named |= {test["specimen"]: test for test in own if test["specimen"]}
    for batch in batches(list(named)):
        done = series.tests.filter(specimen__identifier__in=batch).values_list("specimen__identifier", "pk")
        for specimen, pk in done:
            if specimen in named and pk > named[specimen]["after"]:
                del named[specimen]
    return [_in_unit(test, series) for test in (*named.values(), *(test for _origin, test in nameless))]


def _in_unit(test: TestValues, series: Series) -> TestValues:
    load = TYPES[series.test_type].load
    if not (load and test[load.name] and test["unit"] and series.unit):
        return test
    return test | {load.name: convert(test[load.name], test["unit"], series.unit)}


def table_of_unfinished(tests: list[TestValues], test_type: str, unit: str) -> Table:
    numbers = [f for f in TYPES[test_type].numbers.values() if any(test.get(f.name) for test in tests)]
    headers = [with_unit(_(f.label).capitalize(), unit if f.is_load else f.unit) for f in numbers]
    rows: list[list[Cell]] = [
        [test["specimen"], _(test["state"]), *(test.get(field.name) for field in numbers), test["notes"]]
        for test in tests
    ]
    return Table(
        _("Not results yet, and in no analysis"), [_("Specimen"), _("State"), *headers, _("Notes")], rows
    )
