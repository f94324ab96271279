"""The result page of `bayesian`."""

from dataclasses import replace

from dogbone.analyses.inputs.variable_result import variables_table
from dogbone.analyses.kind import Inputs
from dogbone.analyses.kinds.bayesian.result import BayesianResult, KrigingResult, Section
from dogbone.analyses.probability.page import bounded, doubt_blocks, followed, sentence
from dogbone.text import gettext as _
from dogbone.text import gettext_noop as N_
from dogbone.ui.blocks import (
    Band,
    Bars,
    Block,
    Cell,
    ErrorBars,
    Figure,
    Headline,
    Headlines,
    Layer,
    Line,
    Points,
    Rule,
    Table,
    Text,
)
from dogbone.ui.numbers import format_cell, value_text, with_unit
from dogbone_analysis.reliability.bayesian import RESPONSE

_METHODS = {"exact": N_("exact"), "grid": N_("numerical"), "approximate": N_("approximate")}


def present(result: BayesianResult, inputs: Inputs) -> list[Block]:
    blocks: list[Block] = [
        Text(
            sentence(_("The failure probability"), result.predictive_failure_probability, result)
            + _("Failure is {g} < 0.").format(g=result.g)
        ),
        _headlines(result),
        *doubt_blocks(result),
    ]
    if result.sources:
        blocks += [Text(_advice(result)), *_spread_figures(result), _source_table(result)]
    if model := result.kriging:
        label = with_unit(_("Response"), inputs.series.unit)
        blocks += [*(_section(model, each, label) for each in model.sections), *_left_out(model, label)]
    return [*blocks, variables_table(result.variables)]


def _shown(result: BayesianResult, probability: float) -> Cell:
    return _("too small to resolve") if probability <= 2 * result.resolution else float(probability)


def _headlines(result: BayesianResult) -> Headlines:
    ends = result.failure_probability_interval
    high = format_cell(_shown(result, ends[1]), 3)
    exact = _("parameters and model taken as exact") if result.kriging else _("parameters taken as known")
    items = [
        Headline(
            _("Predictive Pf"),
            result.predictive_failure_probability,
            note=_("allows for what is not known"),
            digits=3,
            key="failure_probability",
            interval=[ends[0] if ends[0] > 2 * result.resolution else None, ends[1]],
            interval_level="90%",
        ),
        Headline(
            _("Pf, 95% sure to be below"), result.failure_probability_interval[1], digits=3, shown_as=high
        ),
        Headline(_("Pf at the estimates"), _shown(result, result.known_failure_probability), "", exact, 3),
    ]
    if result.doubt:
        items[1] = replace(items[1], note=_("if the family is right"))
    items[:1] = bounded(items[0], result)
    count, total = result.undefined_count
    if count or result.undefined_probability > 1e-3 * result.predictive_failure_probability:
        note = _("counted as failure; {count} of {total} plain draws").format(count=count, total=total)
        items.append(Headline(_("Probability of no value of g"), result.undefined_probability, "", note, 2))
    return Headlines(items, followed(result))


def _next_run(model: KrigingResult, point: dict[str, float]) -> str:
    return ", ".join(f"{each.name} = {value_text(point[each.name], each.unit, 5)}" for each in model.sections)


def _advice(result: BayesianResult) -> str:
    first, model = result.sources[0], result.kriging
    point = _next_run(model, model.next_run) if model and model.next_run else ""
    if not first.share:
        return _("Neither more tests nor more simulations would change this result noticeably.")
    if first.name == RESPONSE:
        message = _("Another simulation helps most: the model causes {share:.0%} of the uncertainty.")
    else:
        message = _("More tests of {name} help most: its {n} tests leave {share:.0%} of the uncertainty.")
    where = _("The most useful next run is at {point}.").format(point=point) if point else ""
    return f"{message.format(name=first.name, n=first.n, share=first.share)} {where}".strip()


def _spread_figures(result: BayesianResult) -> list[Figure]:
    if not (histogram := result.histogram):
        return []
    edges, curve, logarithmic = histogram.edges, result.distribution, histogram.logarithmic
    low, high = result.failure_probability_interval
    predictive = result.predictive_failure_probability
    heights = [100 * share for share in histogram.shares]
    bars: list[Layer] = [Bars(edges, heights), Rule("x", predictive, _("Predictive"))]
    if low >= edges[0]:
        bars.append(Line([low, low], [0, max(heights)], _("5% point"), 1, "dashed"))
    bars.append(Line([high, high], [0, max(heights)], _("95% point"), 1, "dashdot"))
    shown = [
        (p, 100 * q) for p, q in zip(curve.failure_probability, curve.levels, strict=True) if p >= edges[0]
    ]
    line = Line([p for p, _level in shown], [level for _p, level in shown], _("Double loop"))
    note = _("Each draw is one set of parameters that the data allow. The end bars include all beyond them.")
    return [
        Figure(_("Distribution of Pf"), _("Failure probability"), _("Draws [%]"), bars, note, logarithmic),
        Figure(
            _("Confidence that Pf is below a value"),
            _("Failure probability"),
            _("Confidence [%]"),
            [line, Rule("x", predictive, _("Predictive"))],
            x_log=logarithmic,
            y_range=(0, 100),
        ),
    ]


def _source_table(result: BayesianResult) -> Table:
    def row(
        label: str, count: int | None, method: str, share: float, ends: tuple[float, float]
    ) -> list[Cell]:
        percent = f"{share:.0%}" if share >= 0.01 else "< 1%"
        return [label, count, method, percent, *(_shown(result, end) for end in ends)]

    tested = [each for each in result.sources if each.name != RESPONSE]
    rows = [
        row(
            _("Tests of {name}").format(name=each.name),
            each.n,
            _(_METHODS[each.posterior]),
            each.share,
            each.interval,
        )
        for each in tested
    ]
    if model := result.kriging:
        if len(tested) > 1 and model.inputs_interval:
            share = sum(each.share for each in tested)
            rows.append(row(_("All tests together"), None, "", share, model.inputs_interval))
        own = next(each for each in result.sources if each.name == RESPONSE)
        rows.append(row(_("Simulations"), model.runs, _("kriging"), own.share, own.interval))
    columns = [_("Source"), _("Count"), _("Posterior"), _("Share"), _("Pf, 5%"), _("Pf, 95%")]
    note = _(
        "Each source alone, with the rest at their estimates. Shares are of the reliability index's variance."
    )
    return Table(_("Where the uncertainty comes from"), columns, rows, note, 3)


def _section(model: KrigingResult, section: Section, label: str) -> Figure:
    x, alone = section.x, len(model.sections) == 1
    layers: list[Layer] = [
        Band(x, section.low, section.high, _("90% band")),
        Line(x, section.mean, _("Kriging model")),
    ]
    if alone:
        layers.append(Points(section.runs, model.leave_one_out.response, _("Runs"), 3))
    if model.next_run:
        layers.append(Rule("x", model.next_run[section.name], _("Next run")))
    note = "" if alone else _("The other inputs are at their medians.")
    title = _("The model along {name}").format(name=section.name)
    return Figure(title, with_unit(section.name, section.unit), label, layers, note)


def _left_out(model: KrigingResult, label: str) -> list[Block]:
    check = model.leave_one_out
    actual, predicted, sd = check.response, check.predicted, check.sd
    low, high = ([p + side * 2 * s for p, s in zip(predicted, sd, strict=True)] for side in (-1, 1))
    ends = [min(actual), max(actual)]
    layers: list[Layer] = [
        Line(ends, ends, _("Perfect prediction")),
        ErrorBars(actual, predicted, low, high, _("Run, ± 2 SD"), 3),
    ]
    rows: list[list[Cell]] = [
        [
            *(each.runs[k] for each in model.sections),
            actual[k],
            predicted[k],
            predicted[k] - actual[k],
            sd[k],
        ]
        for k in range(len(actual))
    ]
    columns = [with_unit(each.name, each.unit) for each in model.sections]
    columns += [label, _("Predicted"), _("Error"), _("SD")]
    note = _("Root-mean-square error: {error}.").format(error=format_cell(check.rms_error, 3))
    return [
        Figure(_("Each run, predicted from the others"), label, _("Predicted"), layers, note),
        Table(_("Leave-one-out errors"), columns, rows, note, [5] * (len(columns) - 2) + [2, 2], folded=True),
    ]
