"""Tests that a program sends. They are stored as an import, once, however often the request comes."""

import hashlib
from typing import Any

from django.db import transaction

from dogbone import units
from dogbone.api.base import FieldError
from dogbone.api.schemas import TestIn, TestsIn
from dogbone.errors import InputError
from dogbone.imports import services
from dogbone.imports.models import Import
from dogbone.imports.preview import ALL_NEW
from dogbone.imports.reading import Reading, Record
from dogbone.imports.reading.plausibility import unlikely_values
from dogbone.records.models import Series
from dogbone.records.series_data import DETAILS
from dogbone.records.services import EditConflictError, lock_series
from dogbone.records.types import TYPES, Field, Number, Outcome
from dogbone.records.types.definition import ReadingError


def _is_required(field: Field) -> bool:
    if isinstance(field, Outcome):
        return field.must_be_stated
    return isinstance(field, Number) and not field.optional


def check_fields(test_type: str, values: dict[str, Any], place: str) -> list[tuple[str, str]]:
    definition = TYPES[test_type]
    foreign = [
        name
        for name, value in values.items()
        if value is not None and name not in (*definition.names, *DETAILS)
    ]
    problems = [(f"{place}.{name}", f"A {test_type} test has no such field.") for name in foreign]
    problems += [
        (f"{place}.{field.name}", "Field required")
        for field in definition.fields
        if _is_required(field) and values.get(field.name) is None
    ]
    given, one_of = {name for name, value in values.items() if value is not None}, definition.one_of
    if one_of and given.isdisjoint(one_of.names) and not any(each <= given for each in one_of.readings):
        problems.append(
            (f"{place}.{one_of.names[-1]}", f"Give at least one {one_of.label}, or its readings.")
        )
    return problems


@transaction.atomic
def store_posted(series: Series, posted: TestsIn, key: str, user: Any) -> tuple[Import, bool]:
    """The import, and whether this request made it."""
    lock_series(series)
    problems = [
        each
        for n, test in enumerate(posted.tests)
        for each in check_fields(series.test_type, vars(test), f"tests.{n}")
    ]
    if problems:
        raise FieldError(*problems[:200])
    content = posted.model_dump_json(exclude_defaults=True).encode()
    # Two specimens can give equal results, so equal requests are one only if their tests are named.
    if not key and not all(test.specimen or test.order is not None for test in posted.tests):
        message = (
            "Give every test a specimen or an order, or send an Idempotency-Key header, so that a repeat "
            "is stored once."
        )
        raise FieldError(("tests", message))
    key = key or hashlib.sha256(content).hexdigest()
    if earlier := series.imports.filter(request_key=key).first():
        if bytes(earlier.content) != content:
            raise EditConflictError("This Idempotency-Key was already used for other tests.")
        return earlier, False
    reading = Reading(
        series.test_type,
        [_record(series, n, test, posted.unit) for n, test in enumerate(posted.tests, 1)],
        unit=series.unit,
    )
    reading.warnings = unlikely_values(reading)
    source = Import(
        project=series.project,
        series=series,
        series_name=series.name,
        test_type=series.test_type,
        file_name="request.json",
        content=content,
        decisions={ALL_NEW: True},
        typed=True,
        request_key=key,
        requested_by=user,
    )
    services.store(source, reading)
    source.refresh_from_db()
    return source, True


def _record(series: Series, row: int, test: TestIn, unit: str) -> Record:
    definition = TYPES[series.test_type]
    values = {
        name: getattr(test, name) if name in definition.numbers else bool(getattr(test, name))
        for name in definition.names
    }
    if unit:
        load = definition.load.name if definition.load else definition.names[0]
        values[load] = _converted(values[load], unit, series)
    try:
        values |= definition.derive(values, series.geometry) if definition.derive else {}
    except ReadingError as error:
        raise FieldError((f"tests.{row - 1}.{error.field}", str(error))) from error
    return Record(
        row,
        [test.model_dump_json(exclude_defaults=True)],
        values,
        **{name: getattr(test, name) for name in DETAILS},
    )


def _converted(value: float, unit: str, series: Series) -> float:
    try:
        given = units.normalize_unit(unit)
    except InputError as error:
        raise FieldError(("unit", str(error))) from error
    if not TYPES[series.test_type].load or units.quantity_of(given) != units.quantity_of(series.unit):
        raise FieldError(
            ("unit", f"The series is in {series.unit or 'no unit'}, to which {unit} cannot be converted.")
        )
    converted = units.convert(value, given, series.unit)
    if not abs(converted) < float("inf") or (value and not converted):
        raise FieldError(("unit", "A value is out of range in the series' unit."))
    return converted
