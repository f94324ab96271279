"""How the `rfl` kind shows its intervals and design curves."""

import math
from itertools import pairwise

from dogbone.analyses.inputs.choosing import Choice
from dogbone.analyses.inputs.lives import with_lives
from dogbone.analyses.kinds.rfl.result import (
    DesignCurve,
    Profile,
    RflIntervals,
    RflResult,
)
from dogbone.records.presenting import fatigue_points
from dogbone.records.series_data import SeriesData
from dogbone.text import gettext as _
from dogbone.ui.blocks import Block, Cell, Figure, Headline, Layer, Line, Rule, Table
from dogbone.ui.numbers import EXACT, format_cell, with_unit
from dogbone_analysis.numerics.standard import STANDARDS

__all__ = ["design_blocks", "design_headline", "interval_table", "profile_figures"]

_SYMBOLS = {"beta0": "β₀", "beta1": "β₁", "sigma": "σ", "mu_gamma": "μγ", "sigma_gamma": "σγ"}


def design_headline(result: RflResult, data: SeriesData) -> list[Headline]:
    if not (design := result.design_strength):
        return []
    label = _("{level} strength").format(level=design.level)
    note = _("at {cycles} cycles").format(cycles=format_cell(design.cycles, EXACT))
    if not design.stress:
        return [Headline(label, _("no bound"), note=note, key="design_strength")]
    if design.outside_loads:
        note += "; " + _("outside the tested loads")
    return [Headline(label, design.stress, data.unit, note, key="design_strength")]


def design_blocks(result: RflResult, intervals: RflIntervals, data: SeriesData) -> list[Block]:
    if not result.design_curves:
        return []
    return [_design_figure(result, data), _design_table(result, intervals, data)]


def _method(intervals: RflIntervals) -> str:
    bootstrap = intervals.bootstrap
    if not bootstrap:
        return _("the likelihood ratio")
    return _("the likelihood ratio, calibrated on {samples} bootstrap samples").format(
        samples=bootstrap.samples
    )


def _design_figure(result: RflResult, data: SeriesData) -> Figure:
    median = next(curve for curve in result.curves if curve.probability == 0.5)
    layers: list[Layer] = [Line(median.cycles, median.stress, _("Median"), 0, "dashed")]
    tests = with_lives(data, Choice.of(result))
    loads = [test["stress"] for test in tests]
    for i, curve in enumerate(result.design_curves):
        colour, stress = (2, 4, 5, 3)[i], [value or None for value in curve.stress]
        cycles, tested = _within_tests(curve, min(loads), max(loads))
        layers.append(Line(curve.cycles, stress, "", colour, "dotted"))
        layers.append(Line(cycles, tested, curve.level, colour))
    return Figure(
        _("Design curves"),
        _("Cycles"),
        data.load_label,
        [*layers, *fatigue_points(tests)],
        _("A curve is dotted where it leaves the tested loads or lives."),
        x_log=True,
        y_log=max(loads) > 5 * min(loads),
    )


def _within_tests(curve: DesignCurve, lowest: float, highest: float) -> tuple[list[float], list[float]]:
    """The stretch of a falling curve within the tested lives, cut where it crosses the tested loads."""
    rows = zip(curve.cycles, curve.stress, curve.outside_lives, strict=True)
    points = [(life, load) for life, load, outside in rows if load and not outside]
    kept = [point for point in points if lowest <= point[1] <= highest]
    for (life, load), (next_life, next_load) in pairwise(points):
        for edge in (lowest, highest):
            if next_load < edge < load:
                kept.append((life * (next_life / life) ** ((load - edge) / (load - next_load)), edge))
    kept.sort()
    return [life for life, _load in kept], [load for _life, load in kept]


def _design_table(result: RflResult, intervals: RflIntervals, data: SeriesData) -> Table:
    curves = result.design_curves
    rows: list[list[Cell]] = []
    for life in result.design_lives:
        at = curves[0].cycles.index(life)
        remarks = [_("this life")] if curves[0].outside_lives[at] else []
        remarks += [
            _("the {level} load").format(level=curve.level) for curve in curves if curve.outside_loads[at]
        ]
        cells = [each for c in curves for each in (c.estimate[at], c.stress[at] or _("no bound"))]
        rows.append([life, *cells, ", ".join(remarks)])
    columns = [
        with_unit(name, data.unit)
        for curve in curves
        for name in (
            _("{share:g}% survive, estimate").format(share=100 * curve.reliability),
            curve.level,
        )
    ]
    note = _(
        "R90C90 is a load that at least 90% of specimens survive, with 90% confidence. "
        "Each is a one-sided bound by {method}. It is lowered to allow for the number of failures."
    ).format(method=_method(intervals))
    columns = [_("Cycles"), *columns, _("Outside the tested range")]
    return Table(_("Design strengths"), columns, rows, note, [EXACT] + [4] * (len(columns) - 1))


def interval_table(found: RflIntervals, data: SeriesData) -> Table:
    rows: list[list[Cell]] = []

    def add(label: str, interval: Profile | None, endless: str = "") -> None:
        if interval is None:
            rows.append([label, None, _("not traced"), _("not traced")])
            return
        low, high = (endless or _("open") if end is None else end for end in (interval.low, interval.high))
        rows.append(
            [label, interval.estimate if interval.estimate is not None else endless or None, low, high]
        )

    add(with_unit(_("Median fatigue limit"), data.unit), found.limit_median)
    add(with_unit(_("5% fatigue limit"), data.unit), found.limit_q05)
    for row in found.strengths:
        label = _("Median strength at {cycles} cycles").format(cycles=format_cell(row.cycles, EXACT))
        add(with_unit(label, data.unit), row.interval)
    for life in found.lives:
        load = f"{format_cell(life.stress, EXACT)} {data.unit}".rstrip()
        label = _("{share:.0%} life at {load}").format(share=life.probability, load=load)
        add(with_unit(label, _("cycles")), life.interval, _("no failure expected"))
    for name, symbol in _SYMBOLS.items():
        add(symbol, found.parameters[name])
    note = _("The limit's intervals are by {method}, and the rest by the plain likelihood ratio.")
    note = note.format(method=_method(found)) if found.bootstrap else _("By the likelihood ratio.")
    note += " " + _("An end that is 0 or open is one that the tests do not set.")
    title = _("{level:g}% confidence intervals").format(level=100 * found.confidence)
    return Table(title, [_("Quantity"), _("Estimate"), _("Lower end"), _("Upper end")], rows, note)


def profile_figures(found: RflIntervals, data: SeriesData) -> list[Block]:
    root = float(STANDARDS["lognormal"].quantile((1 + found.confidence) / 2))
    cut = Rule("y", math.exp(-(root**2) / 2), _("{level:g}% interval").format(level=100 * found.confidence))
    limit = _("Median fatigue limit")
    profiles = [(_("the median fatigue limit"), with_unit(limit, data.unit), found.limit_median)]
    profiles += [(symbol, symbol, found.parameters[name]) for name, symbol in _SYMBOLS.items()]
    return [
        Figure(
            _("Profile likelihood of {name}").format(name=name),
            axis,
            _("Relative likelihood"),
            [
                Line(profile.values, [None if drop is None else math.exp(-drop) for drop in profile.drops]),
                cut,
            ],
            _("Where the curve stops above the line, the tests do not set that end.")
            if not (profile.low and profile.high)
            else "",
            y_range=(0, 1.05),
            in_reports=name not in _SYMBOLS.values(),
        )
        for name, axis, profile in profiles
        if profile and len(profile.values) > 2
    ]
