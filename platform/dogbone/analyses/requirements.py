"""What a result must meet, such as "fatigue_limit.lower >= 210". No Django."""

import math
import re
from dataclasses import dataclass
from typing import Any

from dogbone.errors import InputError
from dogbone.text import gettext as _
from dogbone.ui.blocks import Block, Headline, Headlines
from dogbone.ui.numbers import EXACT, format_cell, value_text

__all__ = ["Requirement", "headlines_of", "stored_headlines"]

MET, NOT_MET, NOT_SHOWN, NO_DATA = "met", "not_met", "not_shown", "no_data"


def headlines_of(blocks: list[Block]) -> list[Headline]:
    return [
        item for block in blocks if isinstance(block, Headlines) for item in (*block.items, *block.followed)
    ]


def stored_headlines(stored: list[dict[str, Any]]) -> dict[str, Headline]:
    """Those of a run that have a key, by key."""
    return {item["key"]: Headline(**item) for item in stored if item["key"]}


@dataclass(frozen=True)
class Requirement:
    key: str
    end: str  # "", "lower" or "upper": the value itself, or an end of its interval
    at_least: bool
    limit: float

    @classmethod
    def parse(cls, text: str) -> "Requirement":
        found = re.fullmatch(r"\s*(\w+)(?:\.(lower|upper))?\s*([<>])=\s*([-+.\deE]+)\s*", text)
        try:
            if found and math.isfinite(limit := float(found[4])):
                return cls(found[1], found[2] or "", found[3] == ">", limit)
        except ValueError:
            pass
        raise InputError(
            _("Write a requirement as “fatigue_limit.lower >= 210” or “failure_probability <= 1e-4”.")
        )

    @property
    def subject(self) -> str:
        return f"{self.key}.{self.end}" if self.end else self.key

    def __str__(self) -> str:
        return f"{self.subject} {'>=' if self.at_least else '<='} {self.limit!r}"

    def value(self, headlines: dict[str, Headline]) -> float | None:
        headline = headlines.get(self.key)
        found = headline and (
            (headline.interval or [None, None])[self.end == "upper"] if self.end else headline.value
        )
        return found if isinstance(found, int | float) else None

    def state(self, headlines: dict[str, Headline]) -> str:
        if (value := self.value(headlines)) is None:
            return NO_DATA
        if not self._holds(value):
            return NOT_MET
        headline = headlines[self.key]
        bounded = headline.bound_side == ("lower" if self.at_least else "upper")
        return NOT_SHOWN if bounded and not self._holds(headline.bound) else MET

    def describe(self, headlines: dict[str, Headline]) -> str:
        headline = headlines.get(self.key) or Headline(self.key.replace("_", " ").capitalize(), None)
        text = _("{what} must be at least {limit}") if self.at_least else _("{what} must be at most {limit}")
        text = text.format(
            what=subject_label(headline, self.end),
            limit=value_text(self.limit, headline.unit, EXACT),
        )
        if (value := self.value(headlines)) is None:
            return text + "."
        state, bound = self.state(headlines), headline.bound
        words = {"text": text, "value": self._shown(value, headline), "bound": self._shown(bound, headline)}
        side = _("above") if self.at_least else _("below")
        if state == NOT_SHOWN:
            message = (
                _("{text}; it is about {value}, but the tests give it no bound.")
                if bound is None
                else _("{text}; it is about {value}, but is shown only to be {side} {bound}.")
            )
            return f"{message.format(side=side, **words)} {self._remedy(headline)}".strip()
        bounded = headline.bound_side == ("lower" if self.at_least else "upper")
        if state == MET and bounded and words["bound"] != words["value"]:
            return _("{text}; it is about {value}, and shown to be {side} {bound}.").format(
                side=side, **words
            )
        return _("{text}; it is {value}.").format(**words)

    def _holds(self, value: float | None) -> bool:
        return value is not None and (value >= self.limit if self.at_least else value <= self.limit)

    def _shown(self, value: float | None, headline: Headline) -> str:
        """With enough digits that a near miss does not read as equal."""
        apart = (
            digits
            for digits in range(headline.digits, EXACT)
            if format_cell(float(value or 0), digits) != format_cell(self.limit, digits)
        )
        return value_text(value, headline.unit, next(apart, headline.digits))

    def _remedy(self, headline: Headline) -> str:
        if not headline.outlook:
            return ""
        what = headline.outlook_of or _("tests")
        count = next((count for count, bound in headline.outlook if self._holds(bound)), None)
        if count is None:
            return _("No practical number of {what} would show it.").format(what=what)
        message = _("About {count:,} more {what} would show it, if they agree with these.")
        return message.format(count=int(count), what=what)


def subject_label(headline: Headline, end: str) -> str:
    ends = {
        "lower": _("{label}, lower end of the {level} interval,"),
        "upper": _("{label}, upper end of the {level} interval,"),
    }
    return ends.get(end, "{label}").format(label=headline.label, level=headline.interval_level)
