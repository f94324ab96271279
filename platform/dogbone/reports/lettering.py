"""Which fonts a PDF needs, which characters none has, and how wide text is."""

import unicodedata
from functools import cache
from importlib import import_module
from pathlib import Path

import matplotlib
from django.utils.translation import gettext as _
from fontTools.ttLib import TTFont
from matplotlib.ft2font import FT2Font

__all__ = ["Lettering", "breakable", "width"]

_LATIN = Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSans.ttf")
_EASTERN = {"Noto Sans SC": "zh_cn", "Noto Sans TC": "zh_tw", "Noto Sans JP": "jp", "Noto Sans KR": "ko"}
MOST_NAMED = 20


def _path(family: str) -> Path:
    return Path(import_module(f"pylopdf_fonts_{_EASTERN[family]}").sans_path())


@cache
def _font(path: Path) -> FT2Font:
    return FT2Font(str(path))


def _has(path: Path, letter: str) -> bool:
    return bool(_font(path).get_char_index(ord(letter)))


def _is_invisible(letter: str) -> bool:
    return unicodedata.category(letter) in ("Cc", "Cf") or "VARIATION SELECTOR" in unicodedata.name(
        letter, ""
    )


class Lettering:
    """For one document. The eastern fonts are large, so each is loaded only where it is needed."""

    def __init__(self, text: str) -> None:
        left = {c for c in set(text) if not (c.isspace() or _is_invisible(c) or _has(_LATIN, c))}
        self.families, self.folders = ["DejaVu Sans"], [str(_LATIN.parent)]
        # The three share characters but draw them differently. Kana show that the text is Japanese.
        japanese = any("\u3041" <= c <= "\u30ff" for c in left)
        for family in sorted(_EASTERN, key=lambda each: not (japanese and each.endswith("JP"))):
            if covered := {c for c in left if _has(_path(family), c)}:
                self.families.append(family)
                self.folders.append(str(_path(family).parent))
                left -= covered
        self.missing = sorted(left)
        self._stand_ins = {ord(c): f"[U+{ord(c):04X}]" for c in left}

    def printable(self, text: str) -> str:
        return text.translate(self._stand_ins) if self.missing else text

    @property
    def notice(self) -> str:
        named = [f"U+{ord(c):04X} {unicodedata.name(c, '')}".strip() for c in self.missing[:MOST_NAMED]]
        message = _(
            "The PDF has no font for these characters, and gives each as its code in brackets: {names}."
        )
        return (
            message.format(names=", ".join(named) + ", …" * bool(self.missing[MOST_NAMED:])) if named else ""
        )


@cache
def _advances() -> dict[str, float]:
    font = TTFont(_LATIN)
    return {
        chr(code): font["hmtx"][name][0] / font["head"].unitsPerEm
        for code, name in font.getBestCmap().items()
    }


def _advance(letter: str) -> float:
    return _advances().get(letter, 1.0)


def width(text: str) -> float:
    """In units of the font's size."""
    return sum(map(_advance, text))


def breakable(text: str, room: float) -> str:
    """With places to break inside any word that is wider than `room`."""
    if len(text) * 1.1 < room or width(text) <= room:
        return text
    return " ".join(word if width(word) <= room else _cut(word, room) for word in text.split(" "))


def _cut(word: str, room: float) -> str:
    pieces, used = [], 0.0
    for letter in word:
        # Eastern text may break anywhere as it is.
        if letter == "\n" or unicodedata.east_asian_width(letter) == "W":
            used = 0
        elif (used := used + _advance(letter)) > room:
            pieces.append("\u200b")
            used = _advance(letter)
        pieces.append(letter)
    return "".join(pieces)
