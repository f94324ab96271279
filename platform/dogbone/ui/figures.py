"""Draw a Figure block as SVG."""

import io
import math
import re
import threading
import warnings
from functools import cache
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure as Canvas
from matplotlib.path import Path

from dogbone.ui.axes import FONTS, Frame
from dogbone.ui.blocks import Band, Bars, Boxes, ErrorBars, Figure, Layer, Line, Numbers, Points, Rule
from dogbone.ui.pens import colour_of, dashes_of

__all__ = ["to_svg"]

MARKERS = "DsvoP^<"
WIDTH, HEIGHT = 446, 238  # points, without the axis labels below
MOST_VECTOR_POINTS = 3000

_STYLE: Any = {
    "svg.fonttype": "none",  # text stays text, in any script that the reader's fonts have
    "svg.hashsalt": "dogbone",
    "text.parse_math": False,  # a $ in a series' name is not TeX
    "font.size": 10,
    "font.sans-serif": FONTS,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "legend.borderaxespad": 0,
    "legend.handletextpad": 1.2,
    "legend.fontsize": 9,
}
_drawing = threading.Lock()  # the style and the axes are shared, and the web server has threads
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f]")  # one of these in a name would spoil the whole file


def to_svg(figure: Figure) -> str:
    with _drawing, matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # only used to measure the text
        labels = [layer.label[:60] for layer in figure.layers if layer.label]
        columns = max(1, min(4, 76 // (6 + max(map(len, labels), default=0))))
        slanted = sum(map(len, figure.x_names)) > 50
        # Margins are worked out here: matplotlib's own layout would draw everything twice.
        below = 42 + 54 * slanted + 15 * math.ceil(len(labels) / columns)
        canvas, axes = _blank(HEIGHT + below)
        artists = _plot(axes, figure)
        frame = Frame(axes, figure, below, slanted)
        frame.draw_grid()
        if labels:
            canvas.legend(artists, labels, loc="lower center", ncols=columns)
        arrows = [(p, colour_of(p.colour)) for p in figure.layers if isinstance(p, Points) and p.arrow]
        lettering = frame.labels() + frame.counts(arrows)
        out = io.StringIO()
        canvas.savefig(out, format="svg", dpi=200, metadata={"Date": None, "Creator": None})
    return _NOT_XML.sub(" ", out.getvalue().replace("</svg>", f"{lettering}</svg>"))


@cache
def _sheet() -> tuple[Canvas, Axes]:
    """Every figure is drawn on this one, because axes are slow to make."""
    canvas = Canvas(dpi=72)
    axes = canvas.add_subplot()
    axes.xaxis.set_visible(False)
    axes.yaxis.set_visible(False)
    return canvas, axes


def _blank(height: float) -> tuple[Canvas, Axes]:
    canvas, axes = _sheet()
    canvas.set_size_inches(WIDTH / 72, height / 72)
    for artist in (*axes.lines, *axes.patches, *axes.collections, *canvas.legends):
        artist.remove()
    axes.containers.clear()
    axes.relim()
    axes.set_xlim(1, 10, auto=True)
    axes.set_ylim(1, 10, auto=True)
    axes.use_sticky_edges = True
    return canvas, axes


def _plot(axes: Axes, figure: Figure) -> list[Any]:
    """Returns what the legend shows of each layer that has a label."""
    axes.set(xscale="log" if figure.x_log else "linear", yscale="log" if figure.y_log else "linear")
    drawn = [
        (_draw(axes, each, dashes), each.label)
        for each, dashes in zip(figure.layers, dashes_of(figure), strict=True)
    ]
    if figure.x_range:
        axes.set_xlim(figure.x_range)
    if figure.y_range:
        axes.set_ylim(figure.y_range)
    if figure.x_names:
        axes.set_xlim(-0.6, len(figure.x_names) - 0.4)
    return [artist for artist, label in drawn if label]


def _floats(values: Numbers) -> np.ndarray:
    return np.array(values, dtype=float)


def _draw(axes: Axes, layer: Layer, dashes: tuple[float, ...]) -> Any:
    match layer:
        case Line():
            x, y = _floats(layer.x), _floats(layer.y)
            return axes.plot(
                x,
                y,
                color=colour_of(layer.colour),
                linestyle=(0, dashes) if dashes else "solid",
                linewidth=1.6,
            )[0]
        case Points():
            return _draw_points(axes, layer)
        case Band():
            x, low, high = _floats(layer.x), _floats(layer.low), _floats(layer.high)
            return axes.fill_between(x, low, high, color=colour_of(layer.colour), alpha=0.16, linewidth=0)
        case Bars():
            return axes.stairs(layer.heights, layer.edges, fill=True, color="#cbd5e1")
        case Boxes():
            return _draw_boxes(axes, layer)
        case ErrorBars():
            axes.vlines(
                _floats(layer.x), _floats(layer.low), _floats(layer.high), color=colour_of(layer.colour)
            )
            return _draw_points(axes, Points(layer.x, layer.y, colour=layer.colour))
        case Rule():
            across = axes.axvline if layer.axis == "x" else axes.axhline
            return across(layer.value, color="#4b5563", linestyle="dotted", linewidth=1.2)


def _draw_boxes(axes: Axes, boxes: Boxes) -> Any:
    low, first, middle, third, high = np.transpose(boxes.spreads)
    colour, x, half = colour_of(boxes.colour), _floats(boxes.x), boxes.width / 2
    axes.vlines(x, low, high, color=colour, linewidth=1, zorder=1)
    axes.hlines(middle, x - half, x + half, color="black", linewidth=1.6, zorder=3)
    face = "white" if boxes.colour % 2 else to_rgba(colour, 0.55)
    drawn = axes.bar(x, third - first, boxes.width, first, facecolor=face, edgecolor=colour, zorder=2)
    axes.use_sticky_edges = False
    return drawn[0]


def _draw_points(axes: Axes, points: Points) -> Any:
    x, y, colour = _floats(points.x), _floats(points.y), colour_of(points.colour)
    style: dict[str, Any] = {"linestyle": "", "color": colour, "rasterized": len(x) > MOST_VECTOR_POINTS}
    marker = MARKERS[points.colour % len(MARKERS)]
    if not points.arrow:
        return axes.plot(x, y, marker=marker, markersize=5, markeredgewidth=0, alpha=0.75, **style)[0]
    corners = np.array([(0, 0), (1, 0), (0.72, 0.17), (1, 0), (0.72, -0.17)])
    strokes = [Path.MOVETO, Path.LINETO, Path.MOVETO, Path.LINETO, Path.LINETO]
    arrow = Path(corners if points.arrow == "right" else corners[:, ::-1], strokes)
    shafts = axes.plot(x, y, marker=arrow, markersize=30, fillstyle="none", clip_on=False, **style)[0]
    return shafts, axes.plot(x, y, marker=marker, markersize=5, markerfacecolor="white", **style)[0]
