"""The result page of `sufficiency`."""

from dogbone.analyses.inputs.samples import family_label
from dogbone.analyses.kind import Inputs, lazy_page
from dogbone.analyses.kinds.sufficiency.result import (
    Overlaps,
    QuantileNeed,
    SufficiencyResult,
)
from dogbone.analyses.pages import Style
from dogbone.analyses.result_parts.plans import NextTestsResult
from dogbone.text import gettext as _
from dogbone.ui.blocks import Block, Cell, Figure, Headline, Headlines, Layer, Line, Rule, Table, Text
from dogbone.ui.numbers import value_text


def present(result: SufficiencyResult | NextTestsResult, inputs: Inputs) -> list[Block]:
    if isinstance(result, NextTestsResult):  # of a fatigue curve
        return lazy_page("dogbone.analyses.kinds.test_plan")(result, inputs)
    required, (low, high) = result.required_n, result.required_n_range
    above = _("over {count:,}").format(count=result.ceiling)
    if required is None:
        verdict = _("You have {n}; more than {ceiling:,} are needed.")
    else:
        enough, short = (
            _("You have {n}; about {required_n} are needed: that is enough."),
            _("You have {n}; about {required_n} are needed; run {more} more."),
        )
        verdict = enough if result.sufficient else short
    basis = _("{sample}, modelled as {model}. The number moves as tests come in, so ask again as they do.")
    return [
        Text(
            verdict.format(**vars(result))
            + " "
            + basis.format(sample=result.sample, model=family_label(result.selected))
        ),
        Headlines(
            [
                Headline(_("Enough tests"), _("yes") if result.sufficient else _("no")),
                Headline(
                    _("Tests needed"),
                    required or above,
                    key="required_n",
                    interval=(low, high) if required else None,
                    interval_level="90%",
                ),
                Headline(_("Tests done"), result.n),
                Headline(_("Still to run"), result.more, key="tests_to_run"),
            ]
        ),
        _simulated_figure(result),
        *([_observed_figure(result)] if len(result.observed.sizes) > 1 else []),
        _quantile_table(result.quantile),
    ]


def _curves(rule: Overlaps, threshold: float) -> list[Layer]:
    looks: list[tuple[str, int, Style]] = [
        (_("Population with N"), 0, "solid"),
        (_("N with N − 1"), 1, "dashed"),
        (_("N with N − 2"), 2, "dashdot"),
    ]
    lines = [
        Line(rule.sizes, y, *look)
        for y, look in zip(rule.overlaps, looks[-len(rule.overlaps) :], strict=True)
    ]
    return [*lines, Rule("y", threshold, _("Threshold"))]


def _simulated_figure(result: SufficiencyResult) -> Figure:
    layers = _curves(result.simulated, result.threshold)
    if result.required_n:
        layers.append(Rule("x", result.required_n))
    note = _(
        "Means over simulated samples. The simulation's own error in the answer is about ±{error} tests."
    )
    note = note.format(error=max(1, round(result.simulation_error)))
    return Figure(_("Simulated rule: the answer"), _("Tests N"), _("Mean overlap"), layers, note, x_log=True)


def _observed_figure(result: SufficiencyResult) -> Figure:
    passed = result.observed.passed_at
    note = _("First passed at {n} tests.").format(n=passed) if passed else _("Not passed yet.")
    note += " " + _("This rule passes too early, so it is only a trace.")
    layers = _curves(result.observed, result.threshold)
    return Figure(_("Observed rule: your tests in order"), _("Tests N"), _("Overlap"), layers, note)


def _quantile_table(quantile: QuantileNeed) -> Table:
    title = _("Tests needed to know the {p:g}% value, about {value}, to ±{precision:g}%").format(
        p=100 * quantile.probability,
        value=value_text(quantile.value, quantile.unit, 3),
        precision=100 * quantile.precision,
    )
    rows: list[list[Cell]] = [
        [_("With no family assumed"), quantile.required_n_any_family or _("over a million")]
    ]
    if quantile.family != "kernel":
        assumed = _("If {family} is the right family").format(family=family_label(quantile.family))
        rows.insert(0, [assumed, quantile.required_n or _("over a million")])
    return Table(
        title,
        [_("Assumption"), _("Tests")],
        rows,
        _("With 95% confidence. Overlap says little about the tails."),
    )
