"""One definition for each type of test. No Django, since `dogbone analyze` runs without it."""

from dogbone.records.types.definition import TestType
from dogbone.records.types.fatigue import FATIGUE
from dogbone.records.types.fields import Field, Flag, Number, Outcome
from dogbone.records.types.friction import FRICTION
from dogbone.records.types.response import RESPONSE
from dogbone.records.types.strength import STRENGTH

__all__ = ["ALL_FIELDS", "TYPES", "Field", "Flag", "Number", "Outcome", "TestType", "is_unbroken"]

TYPES = {each.name: each for each in (FATIGUE, STRENGTH, FRICTION, RESPONSE)}
# No two types share a field's name, because the API takes the tests of every type in one schema.
ALL_FIELDS = {field.name: field for each in TYPES.values() for field in each.fields}
_OUTCOMES = [each.outcome.name for each in TYPES.values() if each.outcome]


def is_unbroken(test: dict[str, object]) -> bool:
    """Whether a test of any type was stopped before its specimen failed."""
    return any(map(test.get, _OUTCOMES))
