"""The result page of `compare`."""

import re
from dataclasses import replace

import numpy as np

from dogbone.analyses.inputs.choosing import Choice
from dogbone.analyses.inputs.lives import with_lives
from dogbone.analyses.kind import Inputs
from dogbone.analyses.kinds.compare.result import (
    CompareResult,
    Median,
    SampleComparison,
)
from dogbone.analyses.kinds.compare.sample_page import sample_page
from dogbone.analyses.kinds.compare.series import in_unit
from dogbone.analyses.pages import interval_label, percent, scatter_label
from dogbone.records.series_data import SeriesData
from dogbone.text import gettext as _
from dogbone.text import gettext_noop as N_
from dogbone.ui.blocks import (
    Block,
    Cell,
    ErrorBars,
    Figure,
    Headline,
    Headlines,
    Layer,
    Line,
    Points,
    Table,
    Text,
)
from dogbone.ui.numbers import format_cell, interval_text, with_unit

_CONDITIONS = {"temperature": N_("Temperature [°C]"), "stress_ratio": N_("Stress ratio R")}
_SMALLEST_P = 1e-4  # the χ² tail is only approximate, so further digits would be false precision


def present(result: CompareResult | SampleComparison, inputs: Inputs) -> list[Block]:
    if isinstance(result, SampleComparison):
        return sample_page(result)
    sources = [
        in_unit(inputs.series if r.reference is None else inputs.linked_series(r.reference), result.unit)
        for r in result.series
    ]
    load_label = max(sources, key=lambda data: (bool(data.measure), bool(data.quantity))).load_label
    blocks: list[Block | None] = [
        Text(_lead(result)),
        _headlines(result),
        _curve_figure(result, sources, load_label),
        _limit_figure(result, load_label),
        _limit_table(result),
        _staircase_table(result),
        _test_table(result),
        _pair_table(result),
    ]
    return [block for block in blocks if block and not (isinstance(block, Table) and not block.rows)]


def _p_text(p: float) -> str:
    return f"< {_SMALLEST_P:g}" if p < _SMALLEST_P else format_cell(p, 2)


def _verdict(result: CompareResult, p: float) -> str:
    return _("they differ") if p < 1 - result.confidence else _("no difference shown")


def _lead(result: CompareResult) -> str:
    rows = result.series
    fitted = sum(bool(row.fit) for row in rows)
    if fitted and not result.limit:
        return _("{fitted} of {total} series fitted, as straight lines.").format(
            fitted=fitted, total=len(rows)
        )
    if not (fitted and result.life and result.limit):
        return _("No series has a fitted curve, so only the staircases are compared.")
    lead = _("{fitted} of {total} series fitted, with {life} life and a {limit} fatigue limit.")
    names = {"life": scatter_label(result.life), "limit": scatter_label(result.limit)}
    return lead.format(fitted=fitted, total=len(rows), **names)


def _headlines(result: CompareResult) -> Headlines:
    items = []
    for test, key, label, lacking in (
        (result.same_curve, "same_curve", _("p-value of one curve"), _("it takes two fitted curves")),
        (
            result.same_limit,
            "same_limit",
            _("p-value of one fatigue limit"),
            _("it takes a fitted limit in each series"),
        ),
    ):
        if test:
            p = test.p_value
            items.append(Headline(label, p, "", _verdict(result, p), 2, f"{key}_p", shown_as=_p_text(p)))
        else:
            items.append(Headline(label, _("not tested"), note=lacking, key=f"{key}_p"))
    for row in result.series:
        fit = row.fit
        source = "main" if row.reference is None else re.sub(r"\W", "_", str(row.reference))
        if fit:
            label, key = _("Fatigue limit, {name}").format(name=row.name), f"fatigue_limit_{source}"
            found = fit.fatigue_limit if fit.limit_established else None
        elif found := row.staircase:
            label, key = _("Staircase mean, {name}").format(name=row.name), f"staircase_mean_{source}"
        else:
            continue
        headline = Headline(label, _("not established"), key=key, interval_level=percent(result.confidence))
        if found:
            headline = replace(headline, value=found.estimate, unit=result.unit, interval=found.interval)
        items.append(headline)
        if fit and not found and fit.strength.estimate:
            label = f"{_strength_label(result)}, {row.name}"
            value, interval = fit.strength.estimate, fit.strength.interval
            items.append(
                replace(
                    headline,
                    label=label,
                    value=value,
                    unit=result.unit,
                    interval=interval,
                    key=f"strength_{source}",
                )
            )
    return Headlines(items)


def _curve_figure(result: CompareResult, sources: list[SeriesData], load_label: str) -> Figure | None:
    layers: list[Layer] = []
    loads = []
    for colour, (row, data) in enumerate(zip(result.series, sources, strict=True)):
        tests = with_lives(data, Choice.of(result))
        if all(test["runout"] for test in tests):
            continue
        loads += [test["stress"] for test in tests]
        if row.fit:
            layers.append(Line(row.fit.curve.cycles, row.fit.curve.stress, colour=colour))
        for runout in (False, True):
            if some := [test for test in tests if test["runout"] == runout]:
                x, y = [test["cycles"] for test in some], [test["stress"] for test in some]
                layers.append(Points(x, y, "" if runout else row.name, colour, "right" if runout else ""))
    if not layers:
        return None
    note, wide = _("Arrows are run-outs."), max(loads) > 5 * min(loads)
    return Figure(_("Median S-N curves"), _("Cycles"), load_label, layers, note, x_log=True, y_log=wide)


def _limit_figure(result: CompareResult, load_label: str) -> Figure:
    rows, condition = result.series, result.condition
    places = [place if row.condition is None else row.condition for place, row in enumerate(rows)]
    kinds: list[tuple[str, list[Median | None]]] = [
        (_("Median fatigue limit"), [row.fit.fatigue_limit if row.fit else None for row in rows]),
        (_strength_label(result), [row.fit.strength if row.fit else None for row in rows]),
        (_("Staircase mean"), [row.staircase for row in rows]),
    ]
    gap = min(np.ptp(places) / 40, np.diff(places).min() / 4) if condition else 0.12
    layers: list[Layer] = []
    for colour, (label, estimates) in enumerate(kinds):
        points = [
            (float(place + (colour - 1) * gap), each.estimate, *(each.interval or (None, None)))
            for place, each in zip(places, estimates, strict=True)
            if each
        ]
        if points:
            x, y, low, high = zip(*points, strict=True)
            layers.append(ErrorBars(x, y, low, high, label, colour))
    note = _(
        "Bars are {level} intervals; an open one has no bar. Marks are set a little apart to be legible."
    )
    return Figure(
        _("Fatigue limit and strength"),
        _(_CONDITIONS[condition]) if condition else _("Series"),
        load_label,
        layers,
        note.format(level=percent(result.confidence)),
        x_names=() if condition else [row.name for row in rows],
    )


def _strength_label(result: CompareResult) -> str:
    return _("Median strength at {cycles:,.0f} cycles").format(cycles=result.cycles or 0)


def _cells(found: Median | None) -> list[Cell]:
    if not found:
        return [None, None]
    return [found.estimate, interval_text(found.interval) if found.interval else None]


def _columns(result: CompareResult, *labels: str) -> list[str]:
    interval = interval_label(result.confidence)
    return [column for label in labels for column in (with_unit(label, result.unit), interval)]


def _limit_table(result: CompareResult) -> Table | None:
    if not result.cycles:
        return None
    rows: list[list[Cell]] = []
    for row in result.series:
        cells: list[Cell] = [None, _("not fitted"), None, None, None]
        if fit := row.fit:
            limit = _cells(fit.fatigue_limit) if fit.fatigue_limit else [_("none found"), None]
            cells = [fit.failures, *limit, *_cells(fit.strength)]
        rows.append([row.name, row.tests, *cells])
    estimates = _columns(result, _("Median fatigue limit"), _strength_label(result))
    note = _("Medians, with likelihood-ratio intervals. They are not design values.")
    return Table(_("Fatigue limits"), [_("Series"), _("Tests"), _("Failures"), *estimates], rows, note)


def _staircase_table(result: CompareResult) -> Table:
    rows: list[list[Cell]] = [
        [row.name, found.tests, found.cycles, *_cells(found), *_cells(found.rfl_strength)]
        for row in result.series
        if (found := row.staircase)
    ]
    estimates = _columns(result, _("Staircase mean"), _("Fitted strength"))
    note = _(
        "A staircase estimates the strength at its run-out limit, which lies above the fatigue limit. So it "
        "stands beside the fitted median strength at that life. The fit includes the staircase's tests."
    )
    columns = [_("Series"), _("Tests"), _("Run-out limit"), *estimates]
    return Table(_("Staircase beside the fitted curve"), columns, rows, note)


def _test_table(result: CompareResult) -> Table:
    claims = [
        (result.same_curve, _("One curve and scatter")),
        (result.same_limit, _("One median fatigue limit")),
    ]
    rows: list[list[Cell]] = [
        [
            claim,
            t.statistic,
            t.correction,
            t.df,
            _p_text(t.p_value),
            _verdict(result, t.p_value),
        ]
        for t, claim in claims
        if t
    ]
    columns = [
        _("Hypothesis"),
        _("Statistic"),
        _("Correction"),
        _("Degrees of freedom"),
        _("p-value"),
        _("Finding"),
    ]
    note = _(
        "The statistic is divided by the small-sample correction, and referred to χ². “No difference shown” "
        "does not prove that the series are alike: see how wide the intervals are."
    )
    return Table(_("Likelihood-ratio tests"), columns, rows, note, 3)


def _pair_table(result: CompareResult) -> Table:
    rows: list[list[Cell]] = [
        [*pair.series, _p_text(pair.p_value), _verdict(result, pair.p_value)] for pair in result.pairs
    ]
    columns = [_("Series"), _("Against"), _("p-value"), _("Finding")]
    return Table(_("Curves in pairs"), columns, rows, _("Adjusted for the number of pairs, by Holm's rule."))
