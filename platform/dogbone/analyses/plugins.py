"""Kinds that other distributions add, through the entry-point group `dogbone.kinds`. No Django."""

import logging
import re
import sys
from collections.abc import Collection
from contextlib import redirect_stdout
from dataclasses import dataclass, field
from importlib.metadata import EntryPoint, entry_points
from typing import Any

from dogbone.analyses.kind import Kind
from dogbone.records.series_data import TEST_TYPES
from dogbone.text import gettext as _

__all__ = ["GROUP", "Plugins", "load_plugins"]

GROUP = "dogbone.kinds"
logger = logging.getLogger(__name__)


@dataclass
class Plugins:
    kinds: dict[str, Kind[Any]] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)  # one sentence for each that cannot be used


def load_plugins(taken: Collection[str]) -> Plugins:
    """None may replace a kind whose name is `taken`, or that of another plug-in."""
    found = Plugins()
    for entry in sorted(entry_points(group=GROUP), key=lambda entry: (entry.name, entry.value)):
        try:
            with redirect_stdout(sys.stderr):  # a stray print would spoil a command's JSON
                kind = _checked(entry, [*taken, *found.kinds])
            found.kinds[kind.name] = kind
        except (Exception, SystemExit) as error:
            fault = _("The plug-in “{name}” of {distribution} cannot be used: {cause}").format(
                name=entry.name,
                distribution=entry.dist.name if entry.dist else entry.value,
                cause=f"{type(error).__name__}: {error}",
            )
            logger.warning(fault)
            found.faults.append(fault)
    return found


def _checked(entry: EntryPoint, taken: Collection[str]) -> Kind[Any]:
    loaded = entry.load()
    kind = getattr(loaded, "KIND", loaded)
    if not isinstance(kind, Kind):
        raise TypeError(f"{entry.value} is neither a Kind nor a module with a KIND")
    if not re.fullmatch(r"[\w-]{1,40}", kind.name, re.ASCII):
        raise ValueError("a kind's name is at most 40 letters, digits and hyphens")
    if kind.name in taken:
        raise ValueError(f"there is a kind {kind.name!r} already")
    if not set(kind.test_types) <= set(TEST_TYPES):
        raise ValueError(f"test_types must be a tuple from {', '.join(TEST_TYPES)}")
    # Pages that list every kind need these, so a fault in them must show here.
    _schemas = kind.parameters.model_json_schema(), kind.result_schema(), kind.has_defaults
    return kind
