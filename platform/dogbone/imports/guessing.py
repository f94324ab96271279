"""Which type of test a file holds. No Django."""

from collections.abc import Collection

from dogbone.imports.reading import Reading, ReadOptions, read_tests
from dogbone.records.types import TYPES

__all__ = ["read_as_likeliest"]

# A type that has no telling columns comes last, and takes the files that no other claims.
_CANDIDATES = sorted(TYPES, key=lambda name: not TYPES[name].telling)


def read_as_likeliest(content: bytes, name: str, options: ReadOptions, among: Collection[str]) -> Reading:
    """As the first type whose telling columns it has, or else as one that needs none."""
    for test_type in [each for each in _CANDIDATES if each in among] or _CANDIDATES:
        reading = read_tests(content, test_type, options, name=name)
        mapped = {column.field for column in reading.columns}
        if any(fields <= mapped for fields in TYPES[test_type].telling):
            break
        # A staircase may have no more than loads and outcomes. Strengths do not repeat as its levels do.
        if test_type == "fatigue" and {"stress", "runout"} <= mapped and _at_levels(reading):
            break
    return reading


def _at_levels(reading: Reading) -> bool:
    return 0 < 2 * len({record.values["stress"] for record in reading.records}) <= len(reading.records)
