"""The result page of `sn-curve`."""

from dogbone.analyses.inputs.choosing import Choice
from dogbone.analyses.inputs.lives import with_lives
from dogbone.analyses.kind import Inputs
from dogbone.analyses.kinds.sn_curve.result import (
    E739Line,
    SnResult,
)
from dogbone.analyses.pages import LINE_STYLES, interval_label
from dogbone.records.presenting import fatigue_points
from dogbone.records.series_data import SeriesData, TestValues
from dogbone.text import gettext as _
from dogbone.ui.blocks import Block, Cell, Figure, Headline, Headlines, Layer, Line, Table, Text
from dogbone.ui.numbers import EXACT, interval_text, with_unit


def present(result: SnResult, inputs: Inputs) -> list[Block]:
    data, line = inputs.series, result.e739
    verdict = {True: _("yes"), False: _("no"), None: _("cannot tell")}[result.random_limit_supported]
    headlines = [
        Headline(_("Best by AIC"), result.best),
        Headline(_("Random limit supported"), verdict, note=_("against no limit, and a fixed one")),
        Headline(
            _("Basquin slope k"),
            -result.basquin.slope,
            note=_("life ∝ load⁻ᵏ, with run-outs"),
            key="basquin_slope",
        ),
    ]
    tests = with_lives(data, Choice.of(result))
    blocks: list[Block] = [Headlines(headlines), _comparison_figure(result, data, tests)]
    blocks += [_band_figure(line, data, tests)] if line else []
    blocks.append(_model_table(result, data))
    blocks.append(
        _e739_table(line)
        if line
        else Text(_("The ASTM E739 line is left out, because it has no place for run-outs."))
    )
    if short := result.fourteen_specimen:
        text = _(
            "By the 14-specimen procedure: log₁₀ N = {intercept:.5g} {slope:+.5g}·X on the slope, "
            "and a fatigue limit of "
            "{limit:.4g} {unit} from the last {staircase} tests. The knee is at {knee:,.0f} cycles."
        )
        blocks.append(Text(text.format(**vars(short), unit=data.unit)))
    return blocks


def _sn_figure(
    title: str, data: SeriesData, tests: list[TestValues], layers: list[Layer], note: str = ""
) -> Figure:
    low, high = min(test["stress"] for test in tests), max(test["stress"] for test in tests)
    wide = high > 5 * low
    shown = (low / 1.4, high * 1.4) if wide else (max(0, low - 0.2 * (high - low)), high + 0.1 * (high - low))
    return Figure(
        title,
        _("Cycles"),
        data.load_label,
        [*layers, *fatigue_points(tests)],
        note,
        x_log=True,
        y_log=wide,
        y_range=shown,
    )


def _comparison_figure(result: SnResult, data: SeriesData, tests: list[TestValues]) -> Figure:
    best_random = [model for model in result.models if model.model == "rfl"][:1]
    shown = [model for model in result.models if model.model != "rfl" or model in best_random]
    layers: list[Layer] = [
        Line(
            result.cycles,
            [load or None for load in model.median],
            model.label,
            (0, 2, 4, 5, 6)[index],
            LINE_STYLES[index % 4],
        )
        for index, model in enumerate(shown)
    ]
    return _sn_figure(
        _("Median curves"), data, tests, layers, _("Of the random-limit models, only the best is drawn.")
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
    best = result.models[0].aic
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
        "Stromeyer and a random limit."
    )
    return Table(
        _("Comparison by AIC"),
        columns,
        rows,
        " ".join([note, *result.left_out]),
        [0, 0, 5, 5, EXACT, 5, 5, 3, 4, 3],
        0,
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
    return Table(_("ASTM E739 line"), ["", _("Estimate"), interval], rows, note, digits=6)
