"""The headers of Dogbone's own export. They are never translated: the reader knows an export by them."""

import re

from dogbone.records.types import TYPES, Field, Number, Outcome
from dogbone.ui.numbers import with_unit

LEADING = ("order", "specimen")
TRAILING = ("tested_on", "notes", "exclusion_reason")
_LOAD = re.compile(r"(?:maximum )?(?:stress|strain|force|load|strength)(?: amplitude| range)?(?: \[.+\])?")


def export_header(field: Field, unit: str = "", quantity: str = "", measure: str = "") -> str:
    """The last three are the series', and matter only to its load."""
    if not isinstance(field, Number):
        return "status" if isinstance(field, Outcome) else field.name
    words = [quantity or field.name, measure] if field.cyclic else [field.name]
    name = " ".join(words[::-1] if measure == "maximum" else words).strip()
    return with_unit(name, unit if field.is_load else field.unit)


def export_fields(headers: list[str], test_type: str) -> list[str]:
    """The fields of the leading columns, if these are the headers of an export."""
    definition = TYPES[test_type]
    measured = {
        field.name: "" if field is definition.load else export_header(field)
        for field in definition.fields
        if not field.added_later or export_header(field) in headers
    }
    columns = {name: measured.get(name, name) for name in (*LEADING, *measured, *TRAILING)}
    fits = len(headers) >= len(columns) and all(
        header == name if name else _LOAD.fullmatch(header)
        for header, name in zip(headers, columns.values(), strict=False)
    )
    return list(columns) if fits else []
