"""The result of an `rfl` analysis as blocks."""

from dataclasses import replace

from dogbone.analyses.design_page import (
    design_figure,
    design_headline,
    design_sentence,
    design_table,
    psn_figure,
    residual_figure,
    unestablished_limit,
)
from dogbone.analyses.inputs.choosing import Choice
from dogbone.analyses.inputs.lives import with_lives
from dogbone.analyses.kind import Inputs
from dogbone.analyses.kinds.rfl.interval_page import (
    interval_table,
    method_of,
    profile_figures,
)
from dogbone.analyses.kinds.rfl.result import (
    RflResult,
)
from dogbone.analyses.pages import scatter_label
from dogbone.analyses.result_parts.fatigue import Profile
from dogbone.records.series_data import SeriesData
from dogbone.text import gettext as _
from dogbone.text import gettext_noop as N_
from dogbone.ui.blocks import Block, Cell, Headline, Headlines, Table, Text
from dogbone.ui.numbers import EXACT, format_cell, with_unit

NO_INTERVALS = N_(
    "These are estimates only. For confidence intervals and design curves, run it with intervals set to "
    """“likelihood”: on the command line, --params '{"intervals": "likelihood"}'."""
)


def present(result: RflResult, inputs: Inputs) -> list[Block]:
    data = inputs.series
    tests = with_lives(data, Choice.of(result))
    lead = _(
        "{tests} tests, {runouts} of them run-outs, fitted with {life} life and a {limit} fatigue limit."
    )
    names = {"life": scatter_label(result.life), "limit": scatter_label(result.limit)}
    design: list[Block] = [Text(_(NO_INTERVALS))]
    design_values, profiles = [], []
    if intervals := result.intervals:
        method = _(
            "Each is a one-sided bound by {method}. It is lowered to allow for the number of failures."
        )
        design = [interval_table(intervals, data)]
        if result.design_curves:
            table = design_table(result, data, method.format(method=method_of(intervals)))
            design = [design_figure(result, result.curves, data, tests), table, *design]
        design_values, profiles = design_headline(result, data), profile_figures(intervals, data)
    return [
        Text(
            design_sentence(result, data) + lead.format(tests=result.tests, runouts=result.runouts, **names)
        ),
        _headlines(result, data, design_values),
        psn_figure(result.curves, data, tests),
        residual_figure(result.residuals),
        *design,
        _life_table(result, data),
        _parameter_table(result, data),
        *([_model_table(result, data)] if len(result.models) + len(result.failed_models) > 1 else []),
        *profiles,
    ]


def _headlines(result: RflResult, data: SeriesData, design: list[Headline]) -> Headlines:
    limit = result.fatigue_limit
    loglik = Headline(_("Log-likelihood"), result.loglik, note=f"AIC {format_cell(result.aic, 5)}", digits=5)
    if limit is None or not limit.established:
        return Headlines([*design, unestablished_limit(limit, data), loglik])
    error = _("standard error {se}").format(se=format_cell(limit.median_se, 2)) if limit.median_se else ""
    median = Headline(_("Median fatigue limit"), limit.median, data.unit, error, key="fatigue_limit")
    scatter = Headline(_("Scatter of the limit"), limit.sd, data.unit, _("standard deviation"), digits=3)
    note = _("an estimate, not a design value")
    low = Headline(_("5% fatigue limit"), limit.q05, data.unit, note, key="fatigue_limit_q05")
    if "sigma_gamma" in result.boundary:
        scatter = Headline(scatter.label, _("not resolved"), note=_("the tests cannot show it"))
        low = Headline(low.label, _("not resolved"), key=low.key)
    if found := result.intervals:
        median = _with_interval(median, found.limit_median, found.confidence)
        low = _with_interval(low, found.limit_q05, found.confidence)
    return Headlines([median, *design, scatter, low, loglik])


def _with_interval(headline: Headline, found: Profile | None, confidence: float) -> Headline:
    if not found:
        return headline
    level = f"{100 * confidence:g}%"
    return replace(headline, interval=(found.low or None, found.high), interval_level=level)


def _life_table(result: RflResult, data: SeriesData) -> Table:
    quantiles = result.life_quantiles
    rows: list[list[Cell]] = [
        [row.stress, *(_("no failure expected") if life is None else life for life in row.cycles)]
        for row in quantiles
    ]
    shares = [f"{p:.0%}" for p in quantiles[0].probabilities]
    note = _("Estimates, with no allowance for their own uncertainty.")
    if any(None in row.cycles for row in quantiles):
        note += " " + _("“No failure expected” is for that share alone: a smaller share may still fail.")
    title = _("Cycles by which a share of the specimens has failed")
    return Table(title, [data.load_label, *shares], rows, note, [EXACT] + [3] * len(shares))


def _parameter_table(result: RflResult, data: SeriesData) -> Table:
    meanings = {
        "beta0": ("β₀", _("intercept")),
        "beta1": ("β₁", _("slope")),
        "sigma": ("σ", _("scatter of ln life")),
        "mu_gamma": ("μγ", _("location of ln fatigue limit")),
        "sigma_gamma": ("σγ", _("scatter of ln fatigue limit")),
    }
    rows: list[list[Cell]] = [
        [
            *meaning,
            0 if name in result.boundary else getattr(result.parameters, name),
            getattr(result.standard_errors, name),
        ]
        if result.fatigue_limit or not name.endswith("gamma")
        else [*meaning, None, None]
        for name, meaning in meanings.items()
    ]
    note = _("ln N = β₀ + β₁ ln(S − γ) + σ ε and ln γ = μγ + σγ η, with N in cycles and S in {unit}.")
    note = note.format(unit=data.unit or _("the unit of the tests"))
    if result.boundary:
        note += " " + _("The fit lies on a boundary, where standard errors do not hold.")
    columns = [_("Parameter"), _("Meaning"), _("Estimate"), _("Standard error")]
    return Table(_("Parameters"), columns, rows, note, [0, 0, 5, 3], folded=True)


def _model_table(result: RflResult, data: SeriesData) -> Table:
    rows: list[list[Cell]] = [
        [
            scatter_label(model.life),
            scatter_label(model.limit),
            model.loglik,
            model.aic,
            round(model.aic - result.aic, 2),
            model.fatigue_limit.median if model.fatigue_limit else _("none found"),
        ]
        for model in result.models
    ]
    failures = [
        f"{scatter_label(m.life)}–{scatter_label(m.limit)}: {m.message}" for m in result.failed_models
    ]
    note = " ".join([_("The lowest AIC wins. Models within 2 of it fit about as well."), *failures])
    columns = [
        _("Life"),
        _("Fatigue limit"),
        _("Log-likelihood"),
        "AIC",
        "ΔAIC",
        with_unit(_("Median limit"), data.unit),
    ]
    return Table(
        _("Comparison of the models"), columns, rows, note, [0, 0, 5, 5, EXACT, 4], marked_row=0, folded=True
    )
