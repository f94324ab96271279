"""The option by which a user says what a column is."""

import argparse
from collections.abc import Sequence

from dogbone.errors import InputError
from dogbone.records.conditions import ROLES, Columns
from dogbone.records.series_data import SeriesData


def add_mark_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--mark",
        action="append",
        default=[],
        metavar="COLUMN=ROLE",
        help=f"say what another column is: {', '.join(ROLES)}",
    )


def marks_from(options: argparse.Namespace, read: Sequence[SeriesData]) -> dict[str, str]:
    """Roles, by the headers that the files have."""
    marks: dict[str, str] = {}
    for text in options.mark:
        name, _equals, role = (part.strip() for part in text.rpartition("="))
        if role not in ROLES:
            raise InputError(f"Write --mark COLUMN=ROLE, where ROLE is one of: {', '.join(ROLES)}.")
        found = [column.name for data in read if (column := Columns(data).find(name))]
        if not found:
            raise InputError(f"There is no other column {name!r} to mark.")
        marks |= dict.fromkeys(found, role)
    return marks
