"""Text that every database can hold. SQLite takes a NUL or half a surrogate pair, and PostgreSQL neither."""

import re
from typing import Any

__all__ = ["storable"]

_UNFIT = re.compile("[\0\ud800-\udfff]")


def storable(value: Any, replacement: str = "") -> Any:
    """Text, or JSON that holds some, without those characters."""
    if isinstance(value, str):
        return _UNFIT.sub(replacement, value)
    if isinstance(value, list):
        return [storable(item, replacement) for item in value]
    if isinstance(value, dict):
        return {storable(key, replacement): storable(item, replacement) for key, item in value.items()}
    return value
