"""Keeps the derived fields of stored tests in step with their readings and their series' geometry."""

from django.utils.translation import gettext as _

from dogbone.errors import InputError
from dogbone.records.bolts import BoltGeometry
from dogbone.records.models import LabTest, Series
from dogbone.records.series_data import TestValues
from dogbone.records.types import TYPES
from dogbone.records.types.definition import ReadingError

__all__ = ["changes_under", "with_consequences"]


def with_consequences(test: LabTest, changes: TestValues) -> TestValues:
    """A correction, and what follows from it. A number that is typed over a derived one counts as given."""
    definition = TYPES[test.test_type]
    if definition.derive is None or changes.keys().isdisjoint(definition.names):
        return changes
    stored = type(test).objects.values(*definition.names).get(pk=test.pk)
    values = stored | changes
    following = definition.derive(values, test.series.geometry)
    for name, mark in definition.derived_marks.items():
        if changes.get(name) not in (None, stored[name], following[name]) and not changes.get(mark):
            values[mark] = False
    return changes | definition.derive(values, test.series.geometry)


def changes_under(series: Series, geometry: BoltGeometry) -> dict[int, TestValues]:
    """By id, the tests whose derived fields another geometry would alter."""
    definition, found = TYPES[series.test_type], {}
    if definition.derive is None:
        return {}
    for test in series.tests.values("pk", "order", "exclusion_reason", *definition.names).iterator():
        try:
            if any(test[mark] for mark in definition.derived_marks.values()):
                _require_as_much(series, geometry)
            derived = definition.derive(test, geometry)
        except ReadingError as error:
            if test["exclusion_reason"]:
                continue
            message = _("Test {order}: {problem}").format(order=test["order"], problem=error)
            raise InputError(message, error.code) from error
        if not derived.items() <= test.items():
            found[test["pk"]] = derived
    return found


def _require_as_much(series: Series, geometry: BoltGeometry) -> None:
    before = series.geometry
    if (before.thread and not geometry.thread) or (before.bearing_diameter and not geometry.bearing_diameter):
        raise InputError(
            _("The tests' friction is derived, so it needs a metric bolt and a bearing diameter.")
        )
