"""How results show themselves in a notebook. matplotlib and pandas load only when they are asked for."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import TYPE_CHECKING, Any

import numpy as np

from dogbone_analysis.messages import Caution

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

__all__ = ["Summarised", "Summary", "axes"]


@dataclass(frozen=True, repr=False)
class Summary:
    """A result's main figures, its table by columns, and its warnings. It prints as text or as HTML."""

    title: str
    figures: Mapping[str, Any] = field(default_factory=dict)
    table: Mapping[str, Any] = field(default_factory=dict)
    warnings: Iterable[Caution] = ()

    def __contains__(self, text: str) -> bool:
        return text in repr(self)

    def __repr__(self) -> str:
        parts = [self.title, _aligned(self._figure_rows()), _aligned(self._table_rows())]
        parts.append("\n".join(f"Warning: {caution.message}" for caution in self.warnings))
        return "\n\n".join(filter(None, parts))

    def _repr_html_(self) -> str:
        def row(tags: Sequence[str], cells: Sequence[str]) -> str:
            pairs = zip(tags, cells, strict=True)
            return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for tag, cell in pairs) + "</tr>"

        figures = [row(("th", "td"), cells) for cells in self._figure_rows()]
        table = [row(["td" if i else "th"] * len(cells), cells) for i, cells in enumerate(self._table_rows())]
        return "".join(
            [
                f"<p><strong>{escape(self.title)}</strong></p>",
                *(f"<table>{''.join(rows)}</table>" for rows in (figures, table) if rows),
                *(f"<p><em>Warning:</em> {escape(caution.message)}</p>" for caution in self.warnings),
            ]
        )

    def _figure_rows(self) -> list[list[str]]:
        return [[label, _shown(value)] for label, value in self.figures.items()]

    def _table_rows(self) -> list[list[str]]:
        rows = [list(map(_shown, row)) for row in zip(*self.table.values(), strict=True)]
        return [list(self.table), *rows] if rows else []


class Summarised:
    """A result that defines `summary`, and so can print itself and become a DataFrame."""

    def summary(self) -> Summary:
        """The main figures, a table and the warnings, as text or, in a notebook, as HTML."""
        raise NotImplementedError

    def print_summary(self) -> None:
        """Print the summary."""
        print(self.summary())

    def to_frame(self) -> "DataFrame":
        """The summary's table at full precision or, where it has none, its figures in one row."""
        try:
            import pandas
        except ImportError as error:
            raise ImportError("to_frame() needs pandas: pip install pandas") from error
        summary = self.summary()
        return pandas.DataFrame(dict(summary.table) or [dict(summary.figures)])

    def _repr_html_(self) -> str:
        return self.summary()._repr_html_()


def axes(ax: "Axes | None", **settings: Any) -> "Axes":
    """The caller's axes, or new ones, with settings such as `xlabel` and `yscale`."""
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(layout="constrained")[1]
    ax.set(**settings)
    ax.grid(True, alpha=0.3)
    return ax


def _shown(value: Any) -> str:
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, tuple | list):
        return (" to " if len(value) == 2 else ", ").join(map(_shown, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value is None or value != value:
        return "–"
    return f"{value:.5g}" if isinstance(value, float) else str(value)


def _aligned(rows: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
