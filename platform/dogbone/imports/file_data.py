"""A file's records in the form that stored tests have. No Django."""

from dogbone.imports.reading import Reading, Record
from dogbone.records.series_data import SeriesData, TestValues, inputs_of
from dogbone.records.types import TYPES

__all__ = ["data_from_reading", "values_of"]


def values_of(record: Record) -> TestValues:
    return {
        **record.values,
        "specimen": record.specimen,
        "order": record.order,
        "tested_on": record.tested_on and record.tested_on.isoformat(),
        "notes": record.notes,
        "exclusion_reason": record.exclusion_reason,
        "attributes": record.attributes,
    }


def data_from_reading(reading: Reading, name: str) -> SeriesData:
    tests = [values_of(record) for record in reading.records]
    if any(test["order"] is None for test in tests):
        for position, test in enumerate(tests, 1):
            test["order"] = position
    if TYPES[reading.test_type].has_inputs:
        tests = [test | {"inputs": inputs_of(test)} for test in tests]
    tests.sort(key=lambda test: test["order"])
    return SeriesData(
        name,
        reading.test_type,
        tests,
        reading.unit,
        reading.quantity,
        reading.measure,
        bolt=reading.geometry.bolt,
        bearing_diameter=reading.geometry.bearing_diameter,
    )
