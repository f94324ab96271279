"""Which of a column's cells mean the same setting. A measured value drifts about the one that was set."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from statistics import median_low

ROOM_TEMPERATURE = 23.0
_ROOM = re.compile(r"r\.?t\.?|room(?: temp\w*)?|ambient|raumtemp\w*|상온|실온")
_BLANK = frozenset({"", "-", "--", "–", "—", "n/a", "nan", "null", "?"})
_NUMBER = r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d{1,2})?"
_WITH_UNIT = re.compile(rf"(?:[a-z]{{1,2}} ?= ?)?({_NUMBER}) ?(?:[°º] ?[cf]?|deg ?[cf]|[cfk%]|% ?rh|/s)?")


@dataclass(frozen=True)
class Drift:
    gap: Callable[[float], float]  # neighbours further apart than this are two settings
    step: float  # settings are multiples of this; between other values twice the gap is allowed

    def joins(self, low: float, high: float) -> bool:
        set_values = self.step and all(abs(v / self.step - round(v / self.step)) < 1e-9 for v in (low, high))
        return high - low <= self.gap(max(abs(low), abs(high))) * (1 if set_values else 2)


_RELATIVE = Drift(lambda size: 0.015 * size, 0)
DRIFTS = {
    "temperature": Drift(lambda size: max(3, 0.008 * size), 5),
    "stress_ratio": Drift(lambda size: 0.015 if size < 0.9 else 0.04 * size, 0.05),
    "humidity": Drift(lambda size: 9, 5),
    "rate": Drift(lambda size: 0.1 * size, 0),
    "load": _RELATIVE,
}
_WIDEST = 4  # gaps; a longer chain of close values is a sweep


@lru_cache(maxsize=4096)
def plain(cell: str) -> str:
    text = " ".join(unicodedata.normalize("NFKC", cell).casefold().replace("−", "-").split())
    return "" if text in _BLANK else re.sub(r"^–(?=\d)", "-", text)


def number_in(cell: str, meaning: str = "") -> float | None:
    text = plain(cell)
    if meaning == "temperature" and _ROOM.fullmatch(text):
        return ROOM_TEMPERATURE
    found = _WITH_UNIT.fullmatch(text) if meaning in DRIFTS else re.fullmatch(f"({_NUMBER})", text)
    return float(found[1].replace(",", ".")) + 0.0 if found and len(text) < 40 else None


def drift_of(meaning: str, numbers: Iterable[float]) -> Drift | None:
    """Whole numbers of no known meaning may be codes, such as the alloys 6061 and 6063."""
    if meaning in DRIFTS:
        return DRIFTS[meaning]
    distinct = set(numbers)
    measured = meaning != "material" and len(distinct) > 4 and any(value % 1 for value in distinct)
    return _RELATIVE if measured else None


def label_levels(cells: Sequence[str], meaning: str = "", drifts: bool = True) -> list[str]:
    """One label for each cell, equal where the setting is. A blank cell's is empty."""
    counts = Counter(cells)
    by_value: dict[float | str, list[str]] = defaultdict(list)
    for cell, _count in counts.most_common():
        number = number_in(cell, meaning)
        by_value[plain(cell) if number is None else number].append(cell)
    numbers = sorted(value for value in by_value if isinstance(value, float))
    labels = {
        cell: same[0].strip() if value != "" else "" for value, same in by_value.items() for cell in same
    }
    drift = drift_of(meaning, numbers) if drifts else None
    for chain in _chains(numbers, drift) if drift else ():
        if len(chain) > 1:
            members = [cell for value in chain for cell in by_value[value]]
            labels |= dict.fromkeys(members, _roundest(chain))
    return [labels[cell] for cell in cells]


def _chains(numbers: Sequence[float], drift: Drift) -> list[list[float]]:
    chains: list[list[float]] = []
    for value in numbers:
        last = chains[-1] if chains else None
        if last and drift.joins(last[-1], value) and value - last[0] <= _WIDEST * drift.gap(abs(value)):
            last.append(value)
        else:
            chains.append([value])
    return chains


def _roundest(chain: Sequence[float]) -> str:
    """The value with the fewest digits among those that the chain spans, which is likely the one set."""
    middle = median_low(chain)
    if chain[0] <= 0 <= chain[-1]:
        return "0"
    rounded = (float(f"{middle:.{digits}g}") for digits in range(1, 18))
    return f"{next(value for value in rounded if chain[0] <= value <= chain[-1]):.15g}"


def settle_blanks(labels: list[str], meaning: str) -> list[str]:
    """A condition that was written once for many rows, or measured on some, holds for the others too."""
    counts = Counter(labels)
    blanks = counts.pop("", 0)
    if not (blanks and counts):
        return labels
    if len(counts) == 1:
        ((label, count),) = counts.items()
        # "Zinc" on some rows and nothing on the others is two coatings.
        contrast = count > 1 and meaning not in (*DRIFTS, "material", "bolt")
        return labels if contrast else [label] * len(labels)
    if labels[0] and max(counts.values()) == 1 and blanks >= len(counts):  # merged cells
        filled = labels[:1]
        for label in labels[1:]:
            filled.append(label or filled[-1])
        return filled
    return labels
