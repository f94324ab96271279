import base64
from collections.abc import Sequence
from itertools import groupby
from typing import Any

from django import template
from django.utils.html import format_html
from django.utils.translation import gettext as _

from dogbone.ui import manual
from dogbone.ui.blocks import Block, Figure, Rule, Table
from dogbone.ui.interactive import to_plotly
from dogbone.ui.numbers import format_cell, formatted_rows, headline_note, numeric_columns
from dogbone.ui.placing import Placed, place

register = template.Library()
register.filter("number", format_cell)
register.filter("note", headline_note)


register.simple_tag(manual.address_of, name="manual_address")


@register.simple_tag(takes_context=True)
def manual_link(context: Any) -> str:
    place = context.get("manual") or manual.place_of(context["request"])
    link = '<a class="db-manual" href="{}">{}</a>'
    return format_html(link, manual.address_of(place), _("Help")) if place else ""


@register.inclusion_tag("ui/blocks.html")
def show_blocks(
    blocks: Sequence[Block], figures_at: str = "", query: str = "", drawn: Sequence[str] = ()
) -> dict[str, Any]:
    return show_placed(place(blocks, figures_at, query, drawn))


@register.inclusion_tag("ui/blocks.html")
def show_placed(placed: Sequence[Placed]) -> dict[str, Any]:
    # Neighbours of one type form a group, so that figures can stand side by side.
    groups = groupby(placed, lambda each: type(each.block).__name__)
    return {"groups": [(kind, list(group)) for kind, group in groups]}


@register.inclusion_tag("ui/figure.html")
def show_figure(figure: Figure, address: str, drawn: str) -> dict[str, Any]:
    """One with no address of its own is a picture within the page."""
    if not address:
        return {"figure": figure, "address": _embedded(figure, drawn)}
    traces = (layer for layer in figure.layers if not isinstance(layer, Rule))
    return {
        "figure": figure,
        "address": address,
        "data_address": f"{address}{'&' if '?' in address else '?'}as=csv",
        "plot": to_plotly(figure),
        "curves": [(number, layer.label) for number, layer in enumerate(traces) if layer.label],
    }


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
