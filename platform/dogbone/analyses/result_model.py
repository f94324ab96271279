"""The base of typed results, and the strict JSON that they are stored as."""

import math
from collections.abc import Mapping
from typing import Any, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, field_validator

__all__ = ["Interval", "Number", "ResultModel", "strict_json"]

Number = float | None  # None where there is none, or where it is not finite
Interval = tuple[Number, Number]


def strict_json(value: Any) -> Any:
    """Plain lists and numbers. JSON has no infinity or NaN, so they become null."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, list | tuple):
        return [strict_json(item) for item in value]
    if isinstance(value, Mapping):
        return {str(key): strict_json(item) for key, item in value.items()}
    return value


class ResultModel(BaseModel):
    """A kind's result, or a part of one.

    Only the fields that were given are written, so a field with a default is a key that may be absent.
    A field that a later release adds needs one. Type as `Number` whatever may not be finite.
    """

    model_config = ConfigDict(defer_build=True, from_attributes=True, validate_assignment=True)

    @field_validator("*", mode="before")
    @classmethod
    def _plain(cls, value: Any) -> Any:
        return strict_json(value)

    @classmethod
    def of(cls, source: object, /, **others: Any) -> Self:
        """From the attributes of the same names, as of a fit. `others` add to them or replace them."""
        known = source.model_fields_set if isinstance(source, ResultModel) else cls.model_fields
        names = [name for name in cls.model_fields if name in known and name not in others]
        return cls(**{name: getattr(source, name) for name in names if hasattr(source, name)}, **others)

    def to_json(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_unset=True, by_alias=True)
