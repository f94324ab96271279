"""One number as it is written: its marks, its power of ten and what stands around it."""

import re
import unicodedata
from typing import NamedTuple

from .sheets import StoredNumber

POINT, COMMA, EITHER = "point", "comma", "either"

_PLAIN = re.compile(r"([0-9]{1,30})(?:\.([0-9]{1,30}))?")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}(?:\1[0-9]{3}){1,5}")
_SUPERSCRIPT = re.compile("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_LOOKALIKES = str.maketrans({"−": "-", "–": "-", "’": "'", "‘": "'", "`": "'", "⋅": "·", "✕": "×"})
_NUMERAL = re.compile(
    r"""'?(?P<bound>>=?|≥|≧)?\ ?(?P<sign>[-+]|±\ ?)?
    (?: 10\ ?(?:\^|\*\*)\ ?(?P<power>[-+]?[0-9]{1,3})
      | (?P<digits>[.,]?[0-9]+(?:[.,][0-9]+|[ '_][0-9]{3}(?![0-9]))*\.?)
        (?:(?:\ ?[eE]|\ ?[x×X*·]\ ?10\ ?(?:\^|\*\*|[eE])\ ?)(?P<exponent>[-+]?[0-9]{1,3}))?
    )(?![0-9.,])\ ?(?P<rest>.*)""",
    re.VERBOSE,
)
# Groups of three, or the Indian 1,00,00,000.
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([., '_])[0-9]{3}(?:\1[0-9]{3})*|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}")

_SCALES = {
    3: "k kilo thousand thousands tsd tausend 천",
    4: "만",
    6: "m mega mio mill million millions millionen 백만",
    7: "천만",
    8: "억",
}
_SCALE_WORDS = {word: power for power, words in _SCALES.items() for word in words.split()}
_COUNT_WORD = re.compile(
    r"(?:of )?(?:cycles?|cyc|zyklen|lastwechsel|(?:last|schwing)spiele|lw|ssp|사이클|회)$"
)
_POWER = re.compile(r"[x×*·]? ?(?:10 ?(?:\^|\*\*)\+?([0-9]{1,2})|1?e\+?([0-9]{1,2})|1((?:[,. ']?000)+))")


class Numeral(NamedTuple):
    digits: str  # signed, with "." as its decimal mark; for EITHER, with the mark as written
    mark: str = ""  # the decimal mark that this spelling proves, EITHER for 1,234, or empty
    exponent: int = 0
    grouped: bool = False
    at_least: bool = False  # written with > or ≥
    rest: str = ""  # what follows it, such as a unit

    def value(self, decimal: str = POINT, power: int = 0) -> float:
        """Powers of ten go through the text, so that 41.2 thousand is exactly 41200."""
        digits = self.digits
        if self.mark == EITHER:
            digits = digits.replace("," if decimal == POINT else ".", "").replace(",", ".")
        power += self.exponent
        return float(f"{digits}e{power}" if power else digits)


def tidy(text: str) -> str:
    """Plain digits and spaces for full-width and no-break ones, and ^7 for a raised 7."""
    if not text.isascii():
        text = _SUPERSCRIPT.sub(r"^\g<0>", text.replace("´", "'"))
        text = unicodedata.normalize("NFKC", text).translate(_LOOKALIKES)
    return " ".join(text.split())


def parse_numeral(text: str) -> Numeral | None:
    """The number at the start of a cell, or None."""
    if type(text) is StoredNumber:
        if text[-1] == "%":
            return Numeral(text[:-1], rest="%")
        return Numeral(text) if text[-1].isdigit() and "e" not in text else _parse_written(text)
    if plain := _PLAIN.fullmatch(text):
        whole, fraction = plain.groups()
        if fraction is None:
            return Numeral(text)
        return Numeral(text, EITHER if len(fraction) == 3 and len(whole) < 4 and text[0] != "0" else POINT)
    if grouped := _THOUSANDS.fullmatch(text):  # the other common case, kept off the slow path
        return Numeral(text.replace(grouped[1], ""), COMMA if grouped[1] == "." else POINT, 0, True)
    return _parse_written(text)


def _parse_written(text: str) -> Numeral | None:
    if text.startswith('="') and text.endswith('"'):  # how exporters keep Excel from reformatting a cell
        text = text[2:-1]
    match = _NUMERAL.fullmatch(tidy(text)) if len(text) <= 120 else None
    if match is None:
        return None
    power = match["power"] or match["exponent"]
    spelling = _read_marks((match["digits"] or "1").removesuffix("."), scientific=bool(power))
    if spelling is None:
        return None
    digits, mark, grouped = spelling
    sign = "-" if match["sign"] == "-" else ""
    return Numeral(sign + digits, mark, int(power or 0), grouped, bool(match["bound"]), match["rest"])


def _read_marks(digits: str, *, scientific: bool) -> tuple[str, str, bool] | None:
    if digits.isdigit():
        return digits, "", False
    marks = re.sub("[0-9]", "", digits)
    if _GROUPED.fullmatch(digits):
        if marks not in (".", ","):
            return re.sub("[^0-9]", "", digits), {".": COMMA, ",": POINT}.get(marks[0], ""), True
        if not scientific:
            return digits, EITHER, False
    decimal = marks[-1]
    whole, _, fraction = digits.rpartition(decimal)
    if decimal not in ".," or decimal in whole or (len(marks) > 1 and not _GROUPED.fullmatch(whole)):
        return None
    return (
        f"{re.sub('[^0-9]', '', whole) or 0}.{fraction}",
        POINT if decimal == "." else COMMA,
        len(marks) > 1,
    )


def is_number(text: str) -> bool:
    numeral = parse_numeral(text)
    return numeral is not None and (not numeral.rest or type(text) is StoredNumber)


def power_of(text: str) -> int | None:
    """The power of ten that "kcycles", "Mio." or "×10³ cycles" stands for: 0 for plain "cycles"."""
    text = tidy(text).casefold().strip(" .").removeprefix("in ")
    if not text:
        return None
    text = _COUNT_WORD.sub("", text).strip(" .-")
    if not text:
        return 0
    if match := _POWER.fullmatch(text):
        return int(match[1] or match[2] or match[3].count("0"))
    return 3 if text in ("000s", "'000", "1000s", "kc") else _SCALE_WORDS.get(text.lstrip("x× "))
