import base64
from collections.abc import Sequence
from itertools import count, groupby
from typing import Any

from django import template

from dogbone.ui.blocks import Block, Figure, Table
from dogbone.ui.numbers import format_cell, formatted_rows, headline_note, numeric_columns

register = template.Library()
register.filter("number", format_cell)
register.filter("note", headline_note)


@register.inclusion_tag("ui/blocks.html")
def show_blocks(
    blocks: Sequence[Block],
    figures_at: str = "",
    query: str = "",
    drawn: Sequence[str] = (),
    whole: bool = False,
) -> dict[str, Any]:
    """With `figures_at`, figures load from their own addresses under it, and tables can be downloaded."""
    figures, tables = count(), count()

    def placed(block: Block) -> Any:
        if isinstance(block, Table):
            return {"table": block, "address": figures_at and f"{figures_at}tables/{next(tables)}.csv"}
        if not isinstance(block, Figure):
            return block
        number = next(figures)
        address = (
            f"{figures_at}figures/{number}.svg{query}"
            if figures_at
            else _embedded(block, drawn[number] if drawn else "")
        )
        return {"figure": block, "address": address}

    # Neighbours of one type form a group, so that figures can stand side by side.
    return {"groups": [(kind.__name__, list(map(placed, group))) for kind, group in groupby(blocks, type)]}


@register.inclusion_tag("ui/table.html")
def show_table(table: Table, address: str = "") -> dict[str, Any]:
    numeric = numeric_columns(table)
    links = table.links or [""] * len(table.rows)
    rows = [list(zip(cells, numeric, strict=True)) for cells in formatted_rows(table)]
    return {
        "table": table,
        "address": address,
        "head": zip(table.columns, numeric, strict=True),
        "rows": zip(rows, links, strict=True),
    }


def _embedded(figure: Figure, svg: str) -> str:
    from dogbone.ui.figures import to_svg  # matplotlib is slow to import, and commands seldom draw

    return "data:image/svg+xml;base64," + base64.b64encode((svg or to_svg(figure)).encode()).decode()
