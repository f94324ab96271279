"""Adds what follows from a test's readings, and asks for the geometry that this needs."""

import math

from dogbone.errors import InputError
from dogbone.records.bolts import BoltGeometry
from dogbone.records.types import TYPES
from dogbone.records.types.definition import MissingGeometryError, ReadingError
from dogbone.text import gettext as _

from .findings import Findings, shorten
from .types import Record


def with_derived(records: list[Record], headers: dict[str, str], findings: Findings) -> list[Record]:
    """The records whose readings are possible. `headers` are those of the fields' columns."""
    derive = TYPES[findings.test_type].derive
    if derive is None:
        return records
    geometry = findings.reading.geometry = _geometry(findings)
    kept = []
    for record in records:
        try:
            record.values |= derive(record.values, geometry)
            kept.append(record)
        except MissingGeometryError as error:
            for name in error.missing:
                _ask(name, findings)
        except ReadingError as error:
            value = record.values[error.field]
            findings.problem(
                str(error), record.row, headers.get(error.field, ""), f"{value:g}" if value else ""
            )
    return kept


def _geometry(findings: Findings) -> BoltGeometry:
    stored, bolt, size = findings.options.geometry, findings.answer("bolt"), None
    if bolt and (len(bolt) > 100 or not BoltGeometry(bolt).thread):
        message = _("“{bolt}” is no metric thread with a known pitch. Write one such as M10 or M10x1.25.")
        raise InputError(message.format(bolt=shorten(bolt)))
    if written := findings.answer("bearing_diameter"):
        try:
            size = float(written.removesuffix("mm").replace(",", "."))
        except ValueError:
            size = math.nan
        if not 0 < size < math.inf:
            message = _("“{size}” is no bearing diameter. Give it in mm, such as 13.5.")
            raise InputError(message.format(size=shorten(written)))
    if not bolt or (BoltGeometry(bolt).thread == stored.thread and len(bolt) < len(stored.bolt)):
        bolt = stored.bolt  # which may also name the property class
    geometry = BoltGeometry(bolt, size or stored.bearing_diameter)
    geometry.check()
    return geometry


def _ask(name: str, findings: Findings) -> None:
    if name == "bolt":
        message = _("Friction is derived from torque and clamp force. Which bolt is it, such as M10x1.25?")
    else:
        message = _("What is the bearing diameter in mm, the mean of the head's and the hole's?")
    findings.ask(name, message)
