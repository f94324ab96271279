"""How the `rfl` kind shows its intervals and design curves."""

import math

from dogbone.analyses.kinds.rfl.result import (
    RflIntervals,
)
from dogbone.analyses.pages import SYMBOLS
from dogbone.analyses.result_parts.fatigue import Profile
from dogbone.records.series_data import SeriesData
from dogbone.text import gettext as _
from dogbone.ui.blocks import Block, Cell, Figure, Line, Rule, Table
from dogbone.ui.numbers import EXACT, format_cell, value_text, with_unit
from dogbone_analysis.numerics.standard import STANDARDS

__all__ = ["interval_table", "method_of", "profile_figures"]


def method_of(intervals: RflIntervals) -> str:
    bootstrap = intervals.bootstrap
    if not bootstrap:
        return _("the likelihood ratio")
    return _("the likelihood ratio, calibrated on {samples} bootstrap samples").format(
        samples=bootstrap.samples
    )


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
        load = value_text(life.stress, data.unit, EXACT)
        label = _("{share:.0%} life at {load}").format(share=life.probability, load=load)
        add(with_unit(label, _("cycles")), life.interval, _("no failure expected"))
    for name, symbol in SYMBOLS.items():
        add(symbol, found.parameters[name])
    note = _("The limit's intervals are by {method}, and the rest by the plain likelihood ratio.")
    note = note.format(method=method_of(found)) if found.bootstrap else _("By the likelihood ratio.")
    note += " " + _("An end that is 0 or open is one that the tests do not set.")
    title = _("{level:g}% confidence intervals").format(level=100 * found.confidence)
    return Table(title, [_("Quantity"), _("Estimate"), _("Lower end"), _("Upper end")], rows, note)


def profile_figures(found: RflIntervals, data: SeriesData) -> list[Block]:
    root = float(STANDARDS["lognormal"].quantile((1 + found.confidence) / 2))
    cut = Rule("y", math.exp(-(root**2) / 2), _("{level:g}% interval").format(level=100 * found.confidence))
    limit = _("Median fatigue limit")
    profiles = [(_("the median fatigue limit"), with_unit(limit, data.unit), found.limit_median)]
    profiles += [(symbol, symbol, found.parameters[name]) for name, symbol in SYMBOLS.items()]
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
            in_reports=name not in SYMBOLS.values(),
            folded=True,
        )
        for name, axis, profile in profiles
        if profile and len(profile.values) > 2
    ]
