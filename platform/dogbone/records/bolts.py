"""The bolt of a series, as far as its friction depends on it. Lengths are in mm. No Django."""

import math
import re
from dataclasses import dataclass
from functools import cached_property

from dogbone.errors import InputError
from dogbone.text import gettext as _

__all__ = ["COARSE_PITCHES", "BoltGeometry", "read_designation"]

# ISO 261.
COARSE_PITCHES: dict[float, float] = {
    1.6: 0.35, 2: 0.4, 2.5: 0.45, 3: 0.5, 3.5: 0.6, 4: 0.7, 5: 0.8, 6: 1, 7: 1, 8: 1.25, 10: 1.5, 12: 1.75,
    14: 2, 16: 2, 18: 2.5, 20: 2.5, 22: 2.5, 24: 3, 27: 3, 30: 3.5, 33: 3.5, 36: 4, 39: 4, 42: 4.5,
    45: 4.5, 48: 5, 52: 5, 56: 5.5, 60: 5.5, 64: 6,
}  # fmt: skip
_SIZE = re.compile(r"(?<![A-Z])M ?(\d+(?:\.\d+)?)")
# A number that runs on into a letter other than X is a tolerance class, such as 6g.
_PITCH = re.compile(r" ?(?:[X×*\u0425] ?P?|[-–]|P) ?(\d+(?:\.\d+)?)(?![\d.]|[EFGH])")
_CLASS = re.compile(r"(?<![\d.])([45]\.6|[45689]\.8|1[02]\.9|A[24]-[578]0)(?!\d)")


def read_designation(text: str) -> tuple[float | None, float | None, str | None]:
    """The diameter, pitch and property class in text such as "M10×1.25 10.9", "M8-1" or "M12x60-8.8"."""
    plain = re.sub(r"\b(A[24])[ –](\d0)\b", r"\1-\2", text.upper().replace(",", "."))
    size = _SIZE.search(plain)
    named = _CLASS.search(plain[: size.start()] + " " + plain[size.end() :] if size else plain)
    grade = named[1] if named else None
    if not size:
        return None, None, grade
    diameter, after = float(size[1]), _PITCH.match(plain, size.end())
    second = float(after[1]) if after and after[1] != grade else 0
    coarsest = COARSE_PITCHES.get(diameter, diameter / 4)
    # A whole number above the coarse pitch is the length. An odd fraction is kept, and earns a caution.
    is_pitch = 0 < second <= coarsest or (second % 1 and second < diameter / 2)
    return diameter, second if is_pitch else None, grade


@dataclass(frozen=True)
class BoltGeometry:
    bolt: str = ""
    bearing_diameter: float | None = None

    @cached_property
    def thread(self) -> tuple[float, float, float] | None:
        """The diameter, the pitch and the pitch diameter; None unless `bolt` names a metric thread."""
        diameter, pitch, _grade = read_designation(self.bolt)
        if not diameter or not (pitch := pitch or COARSE_PITCHES.get(diameter)):
            return None
        return diameter, pitch, round(diameter - 3 * math.sqrt(3) / 8 * pitch, 3)

    def check(self) -> None:
        if not (self.thread and self.bearing_diameter):
            return
        if not 1 < self.bearing_diameter / self.thread[0] <= 4:
            message = _(
                "A bearing diameter of {size:g} mm does not fit an M{diameter:g} bolt, for which it is about "
                "{usual:.3g} mm. Give the mean of the head's and the hole's diameters, in mm."
            )
            words = {"size": self.bearing_diameter, "diameter": self.thread[0], "usual": 1.3 * self.thread[0]}
            raise InputError(message.format(**words), "bad_geometry")

    def contradicts(self, other: "BoltGeometry") -> bool:
        pairs = ((self.thread, other.thread), (self.bearing_diameter, other.bearing_diameter))
        return any(one and another and one != another for one, another in pairs)
