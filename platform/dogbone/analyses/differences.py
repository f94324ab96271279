"""How two runs differ, and how an analysis's values moved as tests came in."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from django.utils.translation import gettext as _

from dogbone.analyses.kind import Inputs
from dogbone.analyses.models import Run
from dogbone.analyses.requirements import stored_headlines
from dogbone.records.presenting import outcome
from dogbone.records.series_data import MEASURED, SeriesData, TestValues
from dogbone.ui.blocks import Block, Cell, ErrorBars, Figure, Headline, Layer, Line, Table, Text
from dogbone.ui.numbers import EXACT, format_cell, headline_text, interval_text, value_text, with_unit

__all__ = ["compare_runs", "differences", "trend_figures"]

TOLERANCE = 1e-7  # another processor or library may round differently
MOST_ROWS = 500
TRENDS = 3


def differences(old: Any, new: Any, path: str = "") -> Iterator[tuple[str, Any, Any]]:
    """Where two JSON values differ."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key in sorted(old.keys() | new.keys()):
            yield from differences(old.get(key), new.get(key), f"{path}.{key}" if path else key)
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from differences(*pair, f"{path}[{index}]")
    elif isinstance(old, int | float) and isinstance(new, int | float):
        if not math.isclose(old, new, rel_tol=TOLERANCE):
            yield path, old, new
    elif old != new:
        yield path, old, new


def shown(value: Any) -> str:
    return format_cell(value, EXACT) if value is None or isinstance(value, float) else str(value)[:200]


def compare_runs(old: Run, new: Run) -> list[Block]:
    settings = differences(
        {**old.parameters, "software": old.software}, {**new.parameters, "software": new.software}
    )
    changed: list[list[Cell]] = [[path, shown(before), shown(after)] for path, before, after in settings]
    before, after = (
        {data.id: data for data in Inputs.from_json(run.inputs or {}).all_series()} for run in (old, new)
    )
    tests = [row for pk in before | after for row in _test_changes(before.get(pk), after.get(pk))]
    more = _("The first {shown} of {count:,} are shown.").format(shown=MOST_ROWS, count=len(tests))
    columns = [_("Series"), _("Test"), _("Change"), _("Values")]
    return [
        Table(_("What moved"), ["", str(old), str(new), _("Change")], list(_moves(old, new))),
        Table(_("Tests that differ"), columns, tests[:MOST_ROWS], more if len(tests) > MOST_ROWS else "")
        if tests
        else Text(_("Both runs read the same tests.")),
        Table(_("Settings that differ"), ["", str(old), str(new)], changed)
        if changed
        else Text(_("Their settings are the same.")),
    ]


def _moves(old: Run, new: Run) -> Iterator[list[Cell]]:
    def text(headline: Headline | None) -> Cell:
        if headline and headline.interval:
            return f"{headline_text(headline)} ({interval_text(headline.interval, headline.digits)})"
        return headline_text(headline) if headline else None

    def change(one: Any, other: Any) -> Cell:
        numbers = isinstance(one, int | float) and isinstance(other, int | float)
        return f"{(other - one) / abs(one):+.1%}".replace("-", "−") if numbers and one else None

    before, after = (
        {item["key"] or item["label"]: Headline(**item) for item in run.headlines} for run in (old, new)
    )
    for key, headline in (before | after).items():
        values = (each[key].value if key in each else None for each in (before, after))
        yield [headline.label, text(before.get(key)), text(after.get(key)), change(*values)]
    yield [_("Tests"), format_cell(old.test_count), format_cell(new.test_count), None]


def _test_changes(old: SeriesData | None, new: SeriesData | None) -> Iterator[list[Cell]]:
    data = new or old
    assert data
    before, after = ({test["id"]: test for test in each.tests} if each else {} for each in (old, new))

    def values(test: TestValues) -> str:
        numbers = (
            (*data.name_and_unit(name), test[name])
            for name in MEASURED[data.test_type]
            if not isinstance(test[name], bool | None)
        )
        said = [f"{label} {value_text(value, unit, EXACT)}" for label, unit, value in numbers]
        return "; ".join(filter(None, [*said, outcome(test)]))

    for pk, test in (before | after).items():
        name = test["specimen"] or str(test["order"])
        if pk not in before or pk not in after:
            yield [data.name, name, _("added") if pk in after else _("removed"), values(test)]
        elif edits := list(differences(before[pk], test)):
            excluded = test["exclusion_reason"] and not before[pk]["exclusion_reason"]
            detail = "; ".join(
                f"{path}: {shown(was) or '–'} → {shown(now) or '–'}" for path, was, now in edits
            )
            yield [data.name, name, _("excluded") if excluded else _("corrected"), detail]


def trend_figures(runs: Sequence[tuple[int, list[dict[str, Any]]]]) -> list[Figure]:
    """`runs` holds each one's number of tests and headlines, oldest first. The last at each number counts."""
    by_count: dict[int, dict[str, Headline]] = {}
    for count, headlines in runs:  # where tests were taken away, the runs that had them no longer count
        by_count = {n: each for n, each in by_count.items() if n < count} | {
            count: stored_headlines(headlines)
        }
    figures = []
    for key, latest in stored_headlines(runs[-1][1]).items() if runs else ():
        points = [
            (n, each[key])
            for n, each in sorted(by_count.items())
            if key in each and isinstance(each[key].value, int | float) and each[key].unit == latest.unit
        ]
        if len(points) > 1:
            x, y = [float(n) for n, _h in points], [float(h.value) for _n, h in points]  # type: ignore[arg-type]
            low, high = ([h.interval[end] if h.interval else None for _n, h in points] for end in (0, 1))
            layers: list[Layer] = [Line(x, y), ErrorBars(x, y, low, high)]
            note = (
                _("Bars are {level} intervals; an open one is not drawn.").format(level=latest.interval_level)
                if latest.interval
                else ""
            )
            title = _("{label}, as tests came in").format(label=latest.label)
            figures.append(
                Figure(
                    title,
                    _("Tests"),
                    with_unit(latest.label, latest.unit),
                    layers,
                    note,
                    y_log=0 < 30 * min(y) < max(y),
                )
            )
    return figures[:TRENDS]
