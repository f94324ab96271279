"""A series' tests as blocks, for its page, an import's preview and results."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dogbone.records.series_data import SeriesData, TestValues
from dogbone.records.types import ALL_FIELDS, TYPES, Flag, Outcome
from dogbone.records.types.fields import capitalised
from dogbone.text import gettext as _
from dogbone.ui.blocks import Bars, Cell, Figure, Headline, Headlines, Layer, Points, Table
from dogbone.ui.numbers import EXACT

__all__ = ["counts", "fatigue_points", "named", "outcome", "plots", "table_of_tests"]

_IN_WORDS = [
    f for f in ALL_FIELDS.values() if isinstance(f, Outcome) or (isinstance(f, Flag) and not f.marks)
]


def outcome(test: TestValues) -> str:
    """Such as "run-out, retest". Empty for the types of test that have none."""
    return ", ".join(
        _(field.words[test[field.name]] if isinstance(field, Outcome) else field.label)
        for field in _IN_WORDS
        if (field.name in test if isinstance(field, Outcome) else test.get(field.name))
    )


def counts(data: SeriesData) -> Headlines:
    usable = data.usable()
    items = [Headline(_("Tests"), len(data.tests))]
    if field := TYPES[data.test_type].outcome:
        stopped = sum(test[field.name] for test in usable)
        items += [Headline(_("Failures"), len(usable) - stopped), Headline(_(field.count_label), stopped)]
    if data.test_type == "fatigue":
        items.append(Headline(_("Load levels"), len({test["stress"] for test in usable})))
    if left_out := len(data.tests) - len(usable):
        items.append(Headline(_("Left out"), left_out, note=_("excluded tests and retests")))
    return Headlines(items)


def table_of_tests(
    data: SeriesData, tests: Sequence[TestValues], links: Sequence[str] = (), title: str = ""
) -> Table:
    """`tests` of `data`, with only the columns that some of them fill."""
    numbers = TYPES[data.test_type].numbers
    columns: list[tuple[str, list[Cell]]] = [
        (_("Test"), [str(test["order"] if test["order"] is not None else "–") for test in tests]),
        (_("Specimen"), [test["specimen"] for test in tests]),
        *((data.label(name), [test.get(name) for test in tests]) for name in numbers),
        (_("Derived"), [_derived(data, test) for test in tests]),
        (_("Outcome"), [outcome(test) for test in tests]),
        (_("Tested on"), [test["tested_on"] for test in tests]),
        *((name, [test["attributes"].get(name, "") for test in tests]) for name in data.attribute_names()),
        (_("Notes"), [test["notes"] for test in tests]),
        (_("Excluded because"), [test["exclusion_reason"] for test in tests]),
    ]
    filled = [(label, cells) for label, cells in columns if any(cell not in (None, "") for cell in cells)]
    rows = list(zip(*(cells for _label, cells in filled), strict=True))
    return Table(title or _("Tests"), [label for label, _cells in filled], rows, digits=EXACT, links=links)


def _derived(data: SeriesData, test: TestValues) -> str:
    marks = TYPES[data.test_type].derived_marks
    return ", ".join(_(ALL_FIELDS[name].label) for name, mark in marks.items() if test.get(mark))


def named(points: Points, tests: Sequence[TestValues]) -> Points:
    """With its test for each point, so that hovering names the specimen and a click opens it."""
    if not tests:
        return points
    test_type = next(name for name, each in TYPES.items() if tests[0].keys() & each.names)
    return replace(
        points,
        names=[test["specimen"] or _("Test {order}").format(order=test["order"]) for test in tests],
        links=[f"/tests/{test_type}/{test['id']}/" if test.get("id") else "" for test in tests],
    )


def fatigue_points(tests: Sequence[TestValues], x: str = "cycles") -> list[Layer]:
    """Failures as dots, and run-outs as arrows."""
    failures = [test for test in tests if not test["runout"]]
    runouts = [test for test in tests if test["runout"]]
    layers = [
        Points([t[x] for t in failures], [t["stress"] for t in failures], _("Failure"), 3),
        Points([t[x] for t in runouts], [t["stress"] for t in runouts], _("Run-out"), 1, arrow="right"),
    ]
    return [named(layer, of) for layer, of in zip(layers, (failures, runouts), strict=True) if of]


def plots(data: SeriesData) -> list[Figure]:
    tests = data.usable()
    if not tests:
        return []
    if data.test_type == "fatigue":
        return [_sn_plot(data, tests)]
    if data.test_type == "response":
        names = sorted({name for test in tests for name in test["inputs"]})[:6]
        y = [test["response"] for test in tests]
        title = _("Response against {name}")
        return [
            Figure(
                title.format(name=n),
                n,
                _("Response"),
                [Points([t["inputs"].get(n) for t in tests], y, colour=3)],
            )
            for n in names
        ]
    if data.test_type == "strength":
        return [_histogram(data, tests), _in_order(data, tests, ["strength"], data.load_label)]
    definition = TYPES[data.test_type]
    label = capitalised(_(definition.one_of.label)) if definition.one_of else ""
    return [_in_order(data, tests, list(definition.main_numbers), label)]


def _sn_plot(data: SeriesData, tests: list[TestValues]) -> Figure:
    counted = sum(test["cycles"] is not None for test in tests)
    if 2 * counted <= len(tests):
        return Figure(_("Tests in order"), _("Test"), data.load_label, fatigue_points(tests, "order"))
    layers = fatigue_points(tests)
    if left_out := [test for test in data.tests if test["exclusion_reason"] or test["retest"]]:
        points = Points([t["cycles"] for t in left_out], [t["stress"] for t in left_out], _("Left out"), 4)
        layers.append(named(points, left_out))
    loads = [test["stress"] for test in tests]
    wide = max(loads) > 5 * min(loads)
    return Figure(_("S-N data"), _("Cycles"), data.load_label, layers, x_log=True, y_log=wide)


def histogram(values: Sequence[float], density: bool = False) -> Bars:
    bins = min(40, max(4, round(2 * len(values) ** (1 / 3))))
    low, high = min(values), max(values)
    margin = 0 if high - low > 1e-9 * abs(high) else abs(high) * 0.01 or 1
    heights, edges = np.histogram(values, bins, (low - margin, high + margin), density=density)
    return Bars(edges.tolist(), heights.tolist())


def _histogram(data: SeriesData, tests: list[TestValues]) -> Figure:
    return Figure(_("Histogram"), data.load_label, _("Tests"), [histogram([t["strength"] for t in tests])])


def _in_order(data: SeriesData, tests: list[TestValues], columns: list[str], label: str) -> Figure:
    failed = [test for test in tests if not test.get("survived")]
    order = [test["order"] for test in failed]
    layers = [
        named(Points(order, [t.get(column) for t in failed], data.name_and_unit(column)[0], colour), failed)
        for colour, column in enumerate(columns)
        if any(test.get(column) is not None for test in failed)
    ]
    if survived := [test for test in tests if test.get("survived")]:
        x, y = [t["order"] for t in survived], [t["strength"] for t in survived]
        layers.append(named(Points(x, y, _("Survived"), 1, arrow="up"), survived))
    return Figure(_("Tests in order"), _("Test"), label, layers)
