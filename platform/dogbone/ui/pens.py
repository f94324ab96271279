"""Colours and dashes, for the figures of pages and of reports alike."""

from dogbone.ui.blocks import Figure, Line

__all__ = ["colour_of", "dashes_of"]

# Okabe and Ito's colours. Markers and dashes differ as well, for print.
PALETTE = ("#0072b2", "#d55e00", "#009e73", "#222222", "#cc79a7", "#e69f00", "#56b4e9")
Dashes = tuple[float, ...]  # lengths on and off, in widths of the line
_STYLES: dict[str, Dashes] = {
    "solid": (),
    "dashed": (3.7, 1.6),
    "dotted": (1, 1.6),
    "dashdot": (6, 1.6, 1, 1.6),
}
_SPARE: list[Dashes] = [
    (9, 2),
    (6, 1.5, 1, 1.5, 1, 1.5),
    (2, 3),
    (9, 1.5, 3, 1.5),
    (1, 1, 1, 4),
    (14, 4),
    (4, 5),
]


def colour_of(index: int) -> str:
    return PALETTE[index % len(PALETTE)]


def dashes_of(figure: Figure) -> list[Dashes]:
    """For each layer. Named lines that only their colours would tell apart get dashes of their own."""
    found: list[Dashes] = []
    taken, spare = set(), iter(_SPARE)
    for layer in figure.layers:
        dashes = _STYLES[layer.style] if isinstance(layer, Line) else ()
        if isinstance(layer, Line) and layer.label:
            dashes = next(spare, dashes) if dashes in taken else dashes
            taken.add(dashes)
        found.append(dashes)
    return found
