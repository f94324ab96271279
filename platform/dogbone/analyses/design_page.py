"""How `sn-curve` and `rfl` show their curves."""

from itertools import pairwise

from dogbone.analyses.design_curves import beyond_text
from dogbone.analyses.pages import Style, percent
from dogbone.analyses.result_parts.fatigue import (
    DesignCurve,
    DesignResult,
    FatigueLimit,
    QuantileCurve,
    Residuals,
)
from dogbone.records.presenting import fatigue_points
from dogbone.records.series_data import SeriesData, TestValues
from dogbone.text import gettext as _
from dogbone.ui.blocks import Cell, Figure, Headline, Layer, Line, Points, Table
from dogbone.ui.numbers import EXACT, format_cell, value_text, with_unit

_STYLES: dict[float, Style] = {0.05: "dashed", 0.5: "solid", 0.95: "dashdot"}


def design_headline(result: DesignResult, data: SeriesData) -> list[Headline]:
    if not (design := result.design_strength):
        return []
    label, beyond = _("{level} strength").format(level=design.level), result.beyond
    note = _("at {cycles} cycles").format(cycles=format_cell(design.cycles, EXACT))
    if design.stress is None:
        return [
            Headline(
                label, _("withheld"), note=f"{note}; {_('past the longest test')}", key="design_strength"
            )
        ]
    if not design.stress:
        return [Headline(label, _("no bound"), note=note, key="design_strength")]
    if beyond and design.cycles > beyond.longest:
        note += "; " + (
            _("assuming k = {k:.3g}").format(k=beyond.slope) if beyond.slope else _("assumed flat")
        )
    elif design.outside_loads:
        note += "; " + _("outside the tested loads")
    return [Headline(label, design.stress, data.unit, note, key="design_strength")]


def design_sentence(result: DesignResult, data: SeriesData) -> str:
    """The headline, in the lab's words. Empty where there is none."""
    if not ((design := result.design_strength) and design.stress):
        return ""
    first = result.design_curves[0]
    return _(
        "At a load of {load}, at least {share} of specimens survive {cycles} cycles, with "
        "{confidence} confidence. "
    ).format(
        load=value_text(design.stress, data.unit),
        share=percent(first.reliability),
        cycles=format_cell(design.cycles, EXACT),
        confidence=percent(first.confidence),
    )


def unestablished_limit(limit: FatigueLimit | None, data: SeriesData) -> Headline:
    """Words and not a number, so that no requirement is met by it."""
    if limit is None:
        return Headline(
            _("Fatigue limit"), _("none found"), note=_("within the tested loads"), key="fatigue_limit"
        )
    note = _("extrapolated from the curve's shape: {value}")
    note = note.format(value=value_text(limit.median, data.unit, 3))
    return Headline(_("Fatigue limit"), _("not established"), note=note, key="fatigue_limit")


def sn_figure(
    title: str, data: SeriesData, tests: list[TestValues], layers: list[Layer], note: str = ""
) -> Figure:
    loads = [test["stress"] for test in tests]
    drawn = [*layers, *fatigue_points(tests)]
    return Figure(
        title, _("Cycles"), data.load_label, drawn, note, x_log=True, y_log=max(loads) > 5 * min(loads)
    )


def psn_figure(curves: list[QuantileCurve], data: SeriesData, tests: list[TestValues]) -> Figure:
    layers: list[Layer] = [
        Line(
            c.cycles, c.stress, _("{share:.0%} failed").format(share=c.probability), 0, _STYLES[c.probability]
        )
        for c in curves
    ]
    return sn_figure(_("P-S-N curves"), data, tests, layers)


def residual_figure(residuals: Residuals) -> Figure:
    ends = [min(residuals.expected), max(residuals.expected)]
    return Figure(
        _("Probability plot of residuals"),
        _("Expected normal score"),
        _("Residual, as a normal score"),
        [Line(ends, ends, _("Perfect fit")), Points(residuals.expected, residuals.observed, _("Failure"), 3)],
        _("Points that bend away from the line show where the model does not fit."),
        folded=True,
    )


def design_figure(
    result: DesignResult, curves: list[QuantileCurve], data: SeriesData, tests: list[TestValues]
) -> Figure:
    median = next(curve for curve in curves if curve.probability == 0.5)
    layers: list[Layer] = [Line(median.cycles, median.stress, _("Median"), 0, "dashed")]
    loads = [test["stress"] for test in tests]
    for colour, curve in zip((2, 4, 5, 3), result.design_curves, strict=False):
        whole = curve.points()
        layers.append(
            Line([life for life, _load in whole], [load for _life, load in whole], "", colour, "dotted")
        )
        layers.append(Line(*_within_tests(curve, min(loads), max(loads)), curve.level, colour))
    return sn_figure(
        _("Design curves"),
        data,
        tests,
        layers,
        _("A curve is dotted where it leaves the tested loads or lives."),
    )


def _within_tests(curve: DesignCurve, lowest: float, highest: float) -> tuple[list[float], list[float]]:
    """The stretch of a falling curve within the tested lives, cut where it crosses the tested loads."""
    tested = [life for life, outside in zip(curve.cycles, curve.outside_lives, strict=True) if not outside]
    points = [point for point in curve.points() if tested and tested[0] <= point[0] <= tested[-1]]
    kept = [point for point in points if lowest <= point[1] <= highest]
    for (life, load), (next_life, next_load) in pairwise(points):
        for edge in (lowest, highest):
            if next_load < edge < load:
                kept.append((life * (next_life / life) ** ((load - edge) / (load - next_load)), edge))
    kept.sort()
    return [life for life, _load in kept], [load for _life, load in kept]


def design_table(result: DesignResult, data: SeriesData, method: str) -> Table:
    curves = result.design_curves
    rows: list[list[Cell]] = []
    for life in result.design_lives:
        at = curves[0].cycles.index(life)
        remarks = [_("this life")] if curves[0].outside_lives[at] else []
        remarks += [
            _("the {level} load").format(level=c.level)
            for c in curves
            if c.outside_loads[at] and c.stress[at]
        ]
        cells = [
            each
            for c in curves
            for each in (
                c.estimate[at],
                _("withheld") if c.stress[at] is None else c.stress[at] or _("no bound"),
            )
        ]
        rows.append([life, *cells, ", ".join(remarks)])
    columns = [
        with_unit(name, data.unit)
        for curve in curves
        for name in (_("{share:g}% survive, estimate").format(share=100 * curve.reliability), curve.level)
    ]
    notes = [_("R90C90 is a load that at least 90% of specimens survive, with 90% confidence."), method]
    if result.beyond and max(result.design_lives) > result.beyond.longest:
        notes.append(beyond_text(result.beyond))
    columns = [_("Cycles"), *columns, _("Outside the tested range")]
    return Table(_("Design strengths"), columns, rows, " ".join(notes), [EXACT] + [4] * (len(columns) - 1))
