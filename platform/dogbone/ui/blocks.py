"""What a result is made of, whatever shows it: a page, a terminal or a report."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

__all__ = [
    "Band",
    "Bars",
    "Block",
    "Boxes",
    "Cell",
    "ErrorBars",
    "Figure",
    "Headline",
    "Headlines",
    "Layer",
    "Line",
    "Points",
    "Rule",
    "Table",
    "Text",
]

Cell = str | int | float | None
Numbers = Sequence[float | None]  # None leaves a gap


@dataclass(frozen=True)
class Text:
    text: str
    title: str = ""


@dataclass(frozen=True)
class Headline:
    label: str
    value: Cell
    unit: str = ""
    note: str = ""
    digits: int = 4
    key: str = ""  # a stable name, by which requirements and trends follow this value from run to run
    interval: Sequence[float | None] | None = None  # an end that is None is open
    interval_level: str = "95%"
    shown_as: str = ""  # in place of the number, such as "< 10⁻¹⁵"
    # What the tests show of the value, on its unsafe side. A requirement on that side is judged on it.
    bound: float | None = None  # None with a side: they show nothing
    bound_side: Literal["", "upper", "lower"] = ""
    outlook: Sequence[Sequence[float]] = ()  # rising counts of further tests, each with the bound to expect
    outlook_of: str = ""  # what is counted, such as "tests of R"


@dataclass(frozen=True)
class Headlines:
    items: Sequence[Headline]
    followed: Sequence[Headline] = ()  # not shown, but requirements that name them still find them


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    digits: int | Sequence[int] = 4  # significant digits, for all columns or for each
    marked_row: int | None = None
    links: Sequence[str] = ()  # where each row's first cell leads, on a page
    folded: bool = False  # a diagnostic, which a page shows only when asked


@dataclass(frozen=True)
class Line:
    x: Numbers
    y: Numbers
    label: str = ""
    colour: int = 0  # an index into a palette that colour-blind readers can tell apart
    style: Literal["solid", "dashed", "dotted", "dashdot"] = "solid"


@dataclass(frozen=True)
class Points:
    x: Numbers
    y: Numbers
    label: str = ""
    colour: int = 0
    arrow: Literal["", "right", "up"] = ""  # the true value lies further that way
    names: Sequence[str] = ()  # of each point's specimen, shown on hover
    links: Sequence[str] = ()  # where a click on each point leads


@dataclass(frozen=True)
class Band:
    x: Numbers
    low: Numbers
    high: Numbers
    label: str = ""
    colour: int = 0


@dataclass(frozen=True)
class Bars:
    edges: Sequence[float]
    heights: Sequence[float]
    label: str = ""


@dataclass(frozen=True)
class Rule:
    """A line right across the plot, where `axis` has `value`."""

    axis: Literal["x", "y"]
    value: float
    label: str = ""


@dataclass(frozen=True)
class Boxes:
    """Box plots. Each spread is five rising values: whisker, box, middle, box, whisker."""

    x: Sequence[float]
    spreads: Sequence[Sequence[float]]
    label: str = ""
    colour: int = 0
    width: float = 0.3


@dataclass(frozen=True)
class ErrorBars:
    x: Numbers
    y: Numbers
    low: Numbers
    high: Numbers
    label: str = ""
    colour: int = 0


Layer = Line | Points | Band | Bars | Rule | Boxes | ErrorBars


@dataclass(frozen=True)
class Figure:
    title: str
    x_label: str
    y_label: str
    layers: Sequence[Layer]
    note: str = ""
    x_log: bool = False
    y_log: bool = False
    x_range: tuple[float, float] | None = None
    y_range: tuple[float, float] | None = None
    in_reports: bool = True  # off for a diagnostic that only the analyst needs
    x_names: Sequence[str] = ()  # for categories, which stand at 0, 1, 2 …
    folded: bool = False  # a diagnostic, which a page shows only when asked


Block = Text | Headlines | Table | Figure
