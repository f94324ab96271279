"""Query a typed value that lies far from its series, such as one with a digit too many. No Django."""

import math
from collections.abc import Sequence
from statistics import linear_regression, median

from dogbone.records.series_data import SeriesData, TestValues
from dogbone.records.types import TYPES
from dogbone.text import gettext as _
from dogbone.ui.numbers import format_cell

__all__ = ["far_values"]

_LEAST_FACTOR = 2  # beyond the series' range
_LIFE_FACTOR = 5  # from the line through the series' failures
_DEVIATIONS = 3.5


def far_values(data: SeriesData, typed: Sequence[TestValues]) -> list[tuple[int, str]]:
    """The positions in `typed` that look like slips, and why. A new series' rows are held to each other."""
    stored = data.usable()
    found = []
    for name in TYPES[data.test_type].numbers:
        if name == "cycles" or TYPES[data.test_type].has_inputs:
            continue
        known = sorted(abs(test[name]) for test in stored if test.get(name))
        factor = _LEAST_FACTOR if len(known) >= 5 else 2 * _LEAST_FACTOR
        if len(known) < 2:
            known = [median([abs(test[name]) for test in (*stored, *typed) if test.get(name)] or [0])]
        message = _("{label} {value} is far from the other tests, which lie between {low} and {high}.")
        if len(known) == 1:
            message = _("{label} {value} is far from the other tests, which are around {low}.")
        words = {"label": data.label(name), "low": format_cell(known[0]), "high": format_cell(known[-1])}
        found += [
            (position, message.format(value=format_cell(test[name]), **words))
            for position, test in enumerate(typed)
            if test.get(name) and not known[0] / factor <= abs(test[name]) <= known[-1] * factor
        ]
    if data.test_type == "fatigue":
        queried = {position for position, _message in found}
        found += [each for each in _far_lives(stored, typed) if each[0] not in queried]
    return sorted(found)


def _far_lives(stored: Sequence[TestValues], typed: Sequence[TestValues]) -> list[tuple[int, str]]:
    broken = [test for test in stored if test["cycles"] and not test["runout"]]
    longest = max((test["cycles"] or 0 for test in stored if test["runout"]), default=0) or math.inf
    x, y = ([math.log(test[name]) for test in broken] for name in ("stress", "cycles"))
    slope, intercept, allowed = 0.0, 0.0, math.inf
    if len(broken) >= 5:
        slope, intercept = linear_regression(x, y) if len(set(x)) > 1 else (0.0, sum(y) / len(y))
        scatter = math.dist(y, [intercept + slope * each for each in x]) / math.sqrt(len(x) - 2)
        allowed = max(math.log(_LIFE_FACTOR), _DEVIATIONS * scatter)
    found = []
    for position, test in enumerate(typed):
        if not (cycles := test.get("cycles")):
            continue
        expected = intercept + slope * math.log(test["stress"])
        if cycles > _LIFE_FACTOR * longest:
            message, usual = _("{value} cycles is far beyond the series' run-outs, at {usual}."), longest
        elif not test["runout"] and abs(math.log(cycles) - expected) > allowed:
            message = _(
                "{value} cycles is far from the other tests, which suggest about {usual} at this load."
            )
            usual = float(f"{math.exp(min(expected, 100)):.2g}")
        else:
            continue
        found.append((position, message.format(value=format_cell(cycles), usual=format_cell(usual))))
    return found
