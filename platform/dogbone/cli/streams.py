"""Output in a code page such as cp1252, which Windows uses for a redirected command."""

import codecs
import re
import sys
import unicodedata
from typing import Any, TextIO

__all__ = ["keep_output_legible", "legible"]

_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺"
_LOWERED = str.maketrans(_RAISED, "0123456789-+")
_POWER = re.compile(f"(?:(?<=\\d)( ?× ?10)|(?<![\\d.])(10))?([{_RAISED}]+)")
_PLAIN = {
    **dict.fromkeys("−–—‑", "-"),
    **dict.fromkeys("“”„″", '"'),
    **dict.fromkeys("‘’′", "'"),
    **{"≤": "<=", "≥": ">=", "≠": "!=", "≈": "~", "±": "+/-", "×": "x", "·": "*", "⁄": "/", "→": "->"},
    **{"∞": "inf", "√": "sqrt", "°": " deg", "‰": " per mille"},
}


def keep_output_legible() -> None:
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        encoding = getattr(stream, "encoding", None)
        if encoding and not isinstance(stream, _Legible):
            if not codecs.lookup(encoding).name.startswith("utf"):
                setattr(sys, name, _Legible(stream))
            elif hasattr(stream, "reconfigure"):
                stream.reconfigure(errors="backslashreplace")  # a file name need not be valid text


class _Legible:
    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        self._stream.write(legible(text, self._stream.encoding))
        return len(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


def legible(text: str, encoding: str) -> str:
    """With 2×10⁻⁶ as 2e-6, and plain spellings for the other characters that the encoding lacks."""

    def fits(piece: str) -> bool:
        return piece.encode(encoding, "ignore").decode(encoding) == piece

    def power(found: re.Match[str]) -> str:
        if fits(found[0]) and not (found[1] or found[2]):
            return found[0]
        return ("e" if found[1] else "1e" if found[2] else "^") + found[3].translate(_LOWERED)

    def spelt(found: re.Match[str]) -> str:
        if fits(character := found[0]):
            return character
        if character in "μµ" and found.string[found.end() :].startswith(("m", "ε", "s")):
            return "u"
        if character in _PLAIN:
            return _PLAIN[character]
        parts = [c for c in unicodedata.normalize("NFKD", character) if not unicodedata.combining(c)]
        plain = "".join(_PLAIN.get(part) or _greek(part) for part in parts)
        if plain and fits(plain):
            return f" {plain}" if "/" in plain else plain  # 1½ is not 11/2
        return character.encode("ascii", "backslashreplace").decode()

    return text if text.isascii() else re.sub(r"[^\0-\x7f]", spelt, _POWER.sub(power, text))


def _greek(character: str) -> str:
    words = unicodedata.name(character, "").split()
    if words[:1] != ["GREEK"]:
        return character
    return words[-1].title() if "CAPITAL" in words else words[-1].lower()
