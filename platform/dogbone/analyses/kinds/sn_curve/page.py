"""The result page of `sn-curve`."""

from dataclasses import replace

from dogbone.analyses.design_page import (
    design_figure,
    design_headline,
    design_sentence,
    design_table,
    psn_figure,
    residual_figure,
    sn_figure,
    unestablished_limit,
)
from dogbone.analyses.inputs.choosing import Choice
from dogbone.analyses.inputs.lives import with_lives
from dogbone.analyses.kind import Inputs
from dogbone.analyses.kinds.sn_curve.result import (
    Chosen,
    E739Line,
    SnResult,
)
from dogbone.analyses.pages import LINE_STYLES, SYMBOLS, interval_label, percent
from dogbone.records.series_data import SeriesData, TestValues
from dogbone.text import gettext as _
from dogbone.ui.blocks import Block, Cell, Figure, Headline, Headlines, Layer, Line, Table, Text
from dogbone.ui.numbers import EXACT, format_cell, interval_text, with_unit


def present(result: SnResult, inputs: Inputs) -> list[Block]:
    data, line = inputs.series, result.e739
    tests = with_lives(data, Choice.of(result))
    blocks = (
        _chosen_blocks(result, result.chosen, data, tests) if result.chosen else [_earlier_headlines(result)]
    )
    blocks.append(replace(_comparison_figure(result, data, tests), folded=bool(result.chosen)))
    blocks += [replace(_band_figure(line, data, tests), folded=True)] if line else []
    blocks.append(_model_table(result, data))
    blocks += [_e739_table(line)] if line else []
    if short := result.fourteen_specimen:
        text = _(
            "By the 14-specimen procedure: log₁₀ N = {intercept:.5g} {slope:+.5g}·X on the slope, "
            "and a fatigue limit of "
            "{limit:.4g} {unit} from the last {staircase} tests. The knee is at {knee:,.0f} cycles."
        )
        blocks.append(Text(text.format(**vars(short), unit=data.unit)))
    return blocks


def _earlier_headlines(result: SnResult) -> Block:
    """Of a result that release 0.1 stored."""
    slope = Headline(_("Basquin slope k"), -result.basquin.slope, key="basquin_slope")
    return Headlines([Headline(_("Best by AIC"), result.best), slope])


def _chosen_blocks(
    result: SnResult, chosen: Chosen, data: SeriesData, tests: list[TestValues]
) -> list[Block]:
    blocks: list[Block] = [
        Text(design_sentence(result, data) + chosen.reason),
        _headlines(result, chosen, data),
    ]
    if result.design_curves:
        method = (
            _("Each is the exact tolerance bound of a straight line.")
            if chosen.exact
            else _(
                "Each allows for the number of failures and, where the tests chose the model, for "
                "that choice."
            )
        )
        blocks += [design_figure(result, chosen.curves, data, tests), design_table(result, data, method)]
        blocks.append(_life_table(result, data))
    return [
        *blocks,
        psn_figure(chosen.curves, data, tests),
        _woehler_table(result, data),
        residual_figure(chosen.residuals),
        _interval_table(chosen, data),
    ]


def _headlines(result: SnResult, chosen: Chosen, data: SeriesData) -> Headlines:
    level, limit = percent(chosen.confidence), result.fatigue_limit
    note = _("life ∝ load⁻ᵏ")
    slope = Headline(
        _("Finite-life slope k"),
        result.finite_life_slope,
        "",
        note,
        4,
        "finite_life_slope",
        result.slope_interval,
        level,
    )
    if limit and limit.established:
        note = _("median, up to the longest test")
        found = Headline(
            _("Fatigue limit"), limit.median, data.unit, note, 4, "fatigue_limit", limit.interval, level
        )
    else:
        found = unestablished_limit(limit, data)
    # Requirements that follow the one straight line's slope keep finding it, though it is no headline.
    earlier = Headline(_("Basquin slope k"), -result.basquin.slope, key="basquin_slope")
    return Headlines(
        [*design_headline(result, data), slope, found, Headline(_("Model"), chosen.label)], [earlier]
    )


def _life_table(result: SnResult, data: SeriesData) -> Table:
    curves = result.lives_at_loads
    rows: list[list[Cell]] = [
        list(row) for row in zip(curves[0].stress, *(c.cycles for c in curves), strict=True)
    ]
    columns = [data.load_label, *(with_unit(curve.level, _("cycles")) for curve in curves)]
    note = _("A dash is a load beyond the ends of the design curve.")
    return Table(_("Design lives"), columns, rows, note, [EXACT] + [3] * len(curves))


def _woehler_table(result: SnResult, data: SeriesData) -> Table:
    knee = result.knee
    rows: list[list[Cell]] = [
        ["k", _("slope in the finite-life range"), result.finite_life_slope],
        ["k₂", _("slope past the knee"), result.second_slope],
        ["ND", _("life at the knee, in cycles"), knee.cycles if knee else None],
        ["SD", with_unit(_("load at the knee"), data.unit), knee.stress if knee else None],
        ["TN", _("scatter range of life, N₉₀/N₁₀"), result.tn],
        ["TS", _("scatter range of strength, S₉₀/S₁₀, at the longest life"), result.ts],
    ]
    return Table(_("Wöhler figures"), ["", _("Meaning"), _("Value")], [row for row in rows if row[2]])


def _interval_table(chosen: Chosen, data: SeriesData) -> Table:
    label = _("Median strength at {cycles} cycles")
    named = [
        (with_unit(label.format(cycles=format_cell(s.cycles, EXACT)), data.unit), s.interval)
        for s in chosen.strengths
    ]
    rows: list[list[Cell]] = [
        [
            SYMBOLS.get(name, name.replace("_", " ")),
            found.estimate,
            *(_("open") if end is None else end for end in (found.low, found.high)),
        ]
        for name, found in (*named, *chosen.parameters.items())
        if found
    ]
    title = _("{level} confidence intervals, if the model is right").format(level=percent(chosen.confidence))
    return Table(title, [_("Quantity"), _("Estimate"), _("Lower end"), _("Upper end")], rows, folded=True)


def _sn_figure(
    title: str, data: SeriesData, tests: list[TestValues], layers: list[Layer], note: str = ""
) -> Figure:
    low, high = min(test["stress"] for test in tests), max(test["stress"] for test in tests)
    figure = sn_figure(title, data, tests, layers, note)
    if figure.y_log:
        return replace(figure, y_range=(low / 1.4, high * 1.4))
    return replace(figure, y_range=(max(0, low - 0.2 * (high - low)), high + 0.1 * (high - low)))


def _comparison_figure(result: SnResult, data: SeriesData, tests: list[TestValues]) -> Figure:
    shown = list({model.model: model for model in reversed(result.models)}.values())[::-1]
    layers: list[Layer] = [
        Line(
            result.cycles,
            [load or None for load in model.median],
            model.label,
            index % 7,
            LINE_STYLES[index % 4],
        )
        for index, model in enumerate(shown)
    ]
    return _sn_figure(
        _("Median curves"), data, tests, layers, _("Of each model, only the best form is drawn.")
    )


def _band_figure(line: E739Line, data: SeriesData, tests: list[TestValues]) -> Figure:
    low, middle, high = line.band
    band = _("{confidence:g}% band").format(confidence=100 * line.confidence)
    layers: list[Layer] = [
        Line(middle, line.loads, _("Median")),
        Line(low, line.loads, band, 0, "dashed"),
        Line(high, line.loads, "", 0, "dashed"),
    ]
    return _sn_figure(
        _("ASTM E739 line"),
        data,
        tests,
        layers,
        _("The band is for the median line, not for single specimens."),
    )


def _model_table(result: SnResult, data: SeriesData) -> Table:
    best = min(model.aic for model in result.models)
    rows: list[list[Cell]] = [
        [
            m.label,
            m.count,
            m.loglik,
            m.aic,
            round(m.aic - best, 2),
            m.intercept,
            m.slope,
            m.sigma,
            m.limit,
            m.limit_sd,
        ]
        for m in result.models
    ]
    columns = [
        _("Model"),
        _("Parameters"),
        _("Log-likelihood"),
        "AIC",
        "ΔAIC",
        "β₀",
        "β₁",
        "σ",
        with_unit(_("Limit"), data.unit),
        _("Its SD"),
    ]
    note = _(
        "ln N = β₀ + β₁·x + σ·ε, where x is ln S, S on a linear load axis, or ln(S − limit) for "
        "Stromeyer and a random limit. Where β₀ is blank, σ is the scatter of ln strength."
    )
    return Table(
        _("Comparison by AIC"),
        columns,
        rows,
        " ".join([note, *result.left_out]),
        [0, 0, 5, 5, EXACT, 5, 5, 3, 4, 3],
        next((i for i, m in enumerate(result.models) if result.chosen and m.label == result.chosen.label), 0),
        folded=bool(result.chosen),
    )


def _e739_table(line: E739Line) -> Table:
    rows: list[list[Cell]] = [
        ["A", line.intercept, interval_text(line.intercept_interval, 5)],
        ["B", line.slope, interval_text(line.slope_interval, 5)],
        ["s", line.s, None],
    ]
    note = "log₁₀ N = A + B·log₁₀ S. " if line.log_load else "log₁₀ N = A + B·S. "
    if test := line.linearity:
        note += _(
            "Linearity over {levels} levels: F = {f:.2f}, and a line is rejected above "
            "{critical:.2f} (p = {p:.2g})."
        ).format(**vars(test))
    else:
        note += _("The test of linearity needs three levels, and replicates.")
    interval = interval_label(line.confidence)
    return Table(_("ASTM E739 line"), ["", _("Estimate"), interval], rows, note, digits=6, folded=True)
