"""Where blocks stand on a page, and the addresses of their files."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count

from dogbone.ui.blocks import Block, Figure, Headlines, Table, Text

__all__ = ["Layout", "Placed", "answer_first", "place"]


@dataclass(frozen=True)
class Placed:
    block: Block
    address: str = ""  # of a figure's SVG or a table's CSV
    drawn: str = ""  # a figure's SVG, where that is at hand


def place(blocks: Sequence[Block], at: str = "", query: str = "", drawn: Sequence[str] = ()) -> list[Placed]:
    """With `at`, figures and tables have their own addresses under it."""
    figures, tables = count(), count()

    def placed(block: Block) -> Placed:
        if isinstance(block, Figure):
            number = next(figures)
            return Placed(block, at and f"{at}figures/{number}.svg{query}", drawn[number] if drawn else "")
        return (
            Placed(block, at and f"{at}tables/{next(tables)}.csv")
            if isinstance(block, Table)
            else Placed(block)
        )

    return [placed(block) for block in blocks]


@dataclass(frozen=True)
class Layout:
    answer: list[Placed]  # the first sentence and the main values
    figure: list[Placed]
    rest: list[Placed]
    folded: list[Placed]


def answer_first(blocks: Sequence[Block], at: str) -> Layout:
    placed = place(blocks, at)
    folded = [each for each in placed if getattr(each.block, "folded", False)]
    rest = [each for each in placed if not getattr(each.block, "folded", False)]

    def take(kind: type, within: int | None = None) -> list[Placed]:
        found = next((n for n, each in enumerate(rest[:within]) if isinstance(each.block, kind)), None)
        return [] if found is None else [rest.pop(found)]

    # A sentence further down speaks of what stands beside it.
    sentence, values = take(Text, 2), take(Headlines)
    # With no sentence, as for several groups, the answer is the table that follows.
    return Layout([*sentence, *values, *([] if sentence else take(Table, 1))], take(Figure), rest, folded)
