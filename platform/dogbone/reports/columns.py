"""Fit a table to the page's width."""

from typing import Any

from django.utils.translation import gettext as _

from dogbone.reports.lettering import breakable, width
from dogbone.ui.blocks import Table
from dogbone.ui.numbers import formatted_rows, numeric_columns

__all__ = ["PAGE", "fitted"]

PAGE = 493.0  # points between the margins
PADDING = 8.5  # in each cell
SIZES = (7.5, 6.5)  # of the font: the second where the first is too wide
LONGEST_WORD = 13  # in units of the font's size; a longer one may be broken


def fitted(table: Table, printable: Any = str) -> list[dict[str, Any]]:
    """A table that is too wide goes on in further ones, each of which repeats the first column."""
    head, numeric = [printable(label) for label in table.columns], numeric_columns(table)
    rows = [[printable(cell) for cell in row] for row in formatted_rows(table)]
    cells = [{row[i] for row in rows} for i in range(len(head))]
    least = [_longest_word([label, *own]) for label, own in zip(head, cells, strict=True)]
    wanted = [max([low, *map(width, own)]) for low, own in zip(least, cells, strict=True)]
    # A column of sentences is not squeezed to a word a line.
    least = [max(low, min(most, 9)) for low, most in zip(least, wanted, strict=True)]
    size = next((s for s in SIZES if sum(least) * s + PADDING * len(head) <= PAGE), SIZES[-1])
    parts = []
    for count, chosen in enumerate(_groups([low * size + PADDING for low in least])):
        room = (PAGE - PADDING * len(chosen)) / size
        widths = _share(room, [least[i] for i in chosen], [wanted[i] for i in chosen])
        lines = [[breakable(row[i], w) for i, w in zip(chosen, widths, strict=True)] for row in (head, *rows)]
        parts.append(
            {
                "type": "table",
                "title": _("{title}, continued").format(title=table.title) if count else table.title,
                "note": "",
                "marked": table.marked_row,
                "size": size,
                "widths": [each * size + PADDING for each in widths],
                "numeric": [numeric[i] for i in chosen],
                "columns": lines[0],
                "rows": lines[1:],
            }
        )
    parts[-1]["note"] = table.note
    return parts


def _longest_word(texts: list[str]) -> float:
    return min(LONGEST_WORD, max((width(word) for text in texts for word in text.split()), default=1))


def _groups(points: list[float]) -> list[list[int]]:
    groups = [[0]]
    for column in range(1, len(points)):
        if sum(points[i] for i in (*groups[-1], column)) > PAGE:
            groups.append([0])
        groups[-1].append(column)
    return groups


def _share(room: float, least: list[float], wanted: list[float]) -> list[float]:
    """Short cells get all that they want first, and the longest share what is left."""
    if sum(wanted) <= room:
        return [each + (room - sum(wanted)) / len(wanted) for each in wanted]
    low, high = 0.0, max(wanted)
    for _step in range(30):
        level = (low + high) / 2
        widths = [max(a, min(b, level)) for a, b in zip(least, wanted, strict=True)]
        low, high = (level, high) if sum(widths) <= room else (low, level)
    return widths
