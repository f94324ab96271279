"""A Figure block as plotly.js wants it, and as rows of numbers."""

import math
from collections import defaultdict
from collections.abc import Iterator
from html import escape
from typing import Any

from django.utils.translation import gettext as _

from dogbone.ui.blocks import Band, Bars, Boxes, Cell, ErrorBars, Figure, Layer, Line, Numbers, Points, Rule
from dogbone.ui.numbers import format_cell
from dogbone.ui.pens import colour_of, dashes_of

__all__ = ["rows_of", "to_plotly"]

MOST_POINTS = 10_000  # more would make the page slow, so it shows a picture instead
_SYMBOLS = ("diamond", "square", "triangle-down", "circle", "cross", "triangle-up", "triangle-left")
Trace = dict[str, Any]


def to_plotly(figure: Figure) -> dict[str, Any] | None:
    if sum(len(getattr(layer, "x", ())) for layer in figure.layers) > MOST_POINTS:
        return None
    traces, shapes = [], []
    for layer, dashes in zip(figure.layers, dashes_of(figure), strict=True):
        # Plotly reads tags in any text.
        named = {"name": escape(layer.label), "showlegend": bool(layer.label)}
        if isinstance(layer, Rule):
            along = "y" if layer.axis == "x" else "x"
            ends = {
                f"{layer.axis}0": layer.value,
                f"{layer.axis}1": layer.value,
                f"{along}0": 0,
                f"{along}1": 1,
            }
            line = {"color": "#4b5563", "dash": "dot", "width": 1.5}
            shapes.append({"type": "line", f"{along}ref": "paper", "line": line, **ends, **named})
        else:
            traces.append(_trace(layer, dashes) | named)
    x_axis = _axis(figure.x_label, figure.x_log, figure.x_range)
    if names := figure.x_names:
        ticks = {"tickvals": list(range(len(names))), "ticktext": [escape(name[:30]) for name in names]}
        x_axis |= ticks | {"range": [-0.6, len(names) - 0.4]}
    y_axis = _axis(figure.y_label, figure.y_log, figure.y_range)
    return {"data": traces, "layout": {"xaxis": x_axis, "yaxis": y_axis, "shapes": shapes}}


def _axis(label: str, logarithmic: bool, limits: tuple[float, float] | None) -> dict[str, Any]:
    axis: dict[str, Any] = {"title": {"text": escape(label)}, "type": "log" if logarithmic else "linear"}
    if limits and all(map(math.isfinite, limits)) and not (logarithmic and min(limits) <= 0):
        axis["range"] = [math.log10(end) if logarithmic else float(end) for end in limits]
    return axis


def _finite(values: Numbers) -> list[float | None]:
    return [float(f"{v:.7g}") if v is not None and math.isfinite(v) else None for v in values]


def _trace(layer: Layer, dashes: tuple[float, ...]) -> Trace:
    colour = colour_of(getattr(layer, "colour", 0))
    match layer:
        case Line():
            line = {"color": colour, "width": 2, "dash": ",".join(f"{2 * d:g}px" for d in dashes) or "solid"}
            return {"x": _finite(layer.x), "y": _finite(layer.y), "mode": "lines", "line": line}
        case Points():
            return _points(layer)
        case Band():
            rows = [
                row
                for row in zip(*map(_finite, (layer.x, layer.low, layer.high)), strict=True)
                if None not in row
            ]
            x, y = [r[0] for r in rows + rows[::-1]], [r[1] for r in rows] + [r[2] for r in rows[::-1]]
            return {
                "x": x,
                "y": y,
                "mode": "none",
                "fill": "toself",
                "fillcolor": f"{colour}29",
                "hoverinfo": "skip",
            }
        case Bars():
            spans = list(zip(layer.edges, layer.edges[1:], strict=False))
            return {
                "type": "bar",
                "x": _finite([(a + b) / 2 for a, b in spans]),
                "y": _finite(layer.heights),
                "width": _finite([b - a for a, b in spans]),
                "marker": {"color": "#cbd5e1"},
                "zorder": -1,
            }
        case Boxes():
            parts = ("lowerfence", "q1", "median", "q3", "upperfence")
            spreads = dict(zip(parts, map(_finite, zip(*layer.spreads, strict=True)), strict=False))
            face = "#ffffff" if layer.colour % 2 else f"{colour}8c"
            look = {"width": layer.width, "line": {"color": colour}, "fillcolor": face}
            return {"type": "box", "x": _finite(layer.x), **spreads, **look}
    assert isinstance(layer, ErrorBars)
    above, below = (
        _finite(
            [None if end is None or y is None else abs(end - y) for end, y in zip(ends, layer.y, strict=True)]
        )
        for ends in (layer.high, layer.low)
    )
    bars = {
        "type": "data",
        "symmetric": False,
        "array": above,
        "arrayminus": below,
        "color": colour,
        "width": 0,
    }
    return _points(Points(layer.x, layer.y, colour=layer.colour)) | {"error_y": bars}


def _points(points: Points) -> Trace:
    x, y = _finite(points.x), _finite(points.y)
    symbol = f"triangle-{points.arrow}-open" if points.arrow else _SYMBOLS[points.colour % len(_SYMBOLS)]
    marker = {
        "color": colour_of(points.colour),
        "symbol": symbol,
        "size": 11 if points.arrow else 7,
        "opacity": 0.8,
    }
    trace: Trace = {
        "x": x,
        "y": y,
        "mode": "markers",
        "marker": marker | {"line": {"width": 2 * bool(points.arrow)}},
    }
    stacks = defaultdict(list)  # run-outs at one load hide one another
    for place, name in zip(zip(x, y, strict=True), points.names or [""] * len(x), strict=True):
        stacks[place].append(name)
    if points.arrow:
        counts = [f" ×{len(stacks[place])}" if stacks[place][1:] else "" for place in zip(x, y, strict=True)]
        trace |= {"mode": "markers+text", "text": counts, "textposition": "middle right", "cliponaxis": False}
    if points.names:
        said = {
            place: escape(", ".join(names[:6]) + ", …" * bool(names[6:]))
            + "<br>"
            + "; ".join(map(_short, place))
            for place, names in stacks.items()
        }
        hover = [said[place] for place in zip(x, y, strict=True)]
        trace |= {"hovertext": hover, "hoverinfo": "text", "customdata": list(points.links)}
    return trace


def _short(value: float | None) -> str:
    return format_cell(int(value) if value and value.is_integer() and value < 1e12 else value)


def rows_of(figure: Figure) -> Iterator[list[Cell]]:
    yield [_("Curve"), figure.x_label, figure.y_label, _("From"), _("To"), _("Specimen")]
    for layer in figure.layers:
        for x, y, low, high, name in _values(layer):
            category = figure.x_names[round(x)] if figure.x_names and x is not None else x
            yield [layer.label, category, y, low, high, name]


def _values(layer: Layer) -> list[Any]:
    match layer:
        case Rule():
            return [[layer.value if layer.axis == axis else None for axis in ("x", "y", "", "", "")]]
        case Bars():
            spans = zip(layer.edges, layer.edges[1:], layer.heights, strict=False)
            return [((a + b) / 2, height, a, b, None) for a, b, height in spans]
        case Boxes():
            return [(x, s[2], s[0], s[4], None) for x, s in zip(layer.x, layer.spreads, strict=True)]
    columns = (getattr(layer, name, ()) for name in ("x", "y", "low", "high", "names"))
    return list(zip(*(each if len(each) else [None] * len(layer.x) for each in columns), strict=True))
