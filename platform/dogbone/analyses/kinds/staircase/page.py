"""The result page of `staircase`."""

from dogbone.analyses.kind import Inputs
from dogbone.analyses.kinds.staircase.result import StaircaseResult
from dogbone.analyses.pages import interval_label, percent
from dogbone.text import gettext as _
from dogbone.ui.blocks import (
    Band,
    Block,
    Cell,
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
from dogbone.ui.numbers import format_cell, interval_text, value_text


def present(result: StaircaseResult, inputs: Inputs) -> list[Block]:
    data = inputs.series
    level = f"R{100 * result.reliability:g}C{100 * result.confidence:g}"
    source = _("Dixon–Mood") if result.dixon_mood else _("probit fit")
    if result.ratio:
        source += ", " + _("on ln S, in steps of {share:.1%}").format(share=result.ratio - 1)
    probit = result.probit
    confirmed = probit.widened_bound if "widened_bound" in probit.model_fields_set else probit.lower_bound
    unsure = "" if confirmed else _("leans on the size of the step")
    bound = result.lower_bound
    headlines = [
        Headline(
            _("Mean fatigue strength"),
            result.mean,
            data.unit,
            source,
            key="mean",
            interval=result.mean_interval,
            interval_level=percent(result.confidence),
        ),
        Headline(
            _("Lower bound {level}").format(level=level),
            bound or _("none"),
            data.unit if bound else "",
            unsure,
            key="lower_bound",
        ),
        Headline(_("Standard deviation"), result.sd, data.unit, source, key="sd"),
        *([Headline(_("Next load"), result.next_load, data.unit, digits=12)] if result.next_load else []),
    ]
    lead = _(
        "At a load of {load}, at least {share} of specimens reach the run-out limit, with "
        "{confidence} confidence."
    ).format(
        load=value_text(bound, data.unit),
        share=percent(result.reliability),
        confidence=percent(result.confidence),
    )
    lead = lead if bound else _("These tests give a mean strength, but no lower bound to design to.")
    return [Text(lead), Headlines(headlines), _chart(result, data.load_label), _table(result, level)]


def _chart(result: StaircaseResult, label: str) -> Figure:
    orders, loads, ran_out = result.sequence.orders, result.sequence.loads, result.sequence.runouts

    def points(positions: list[int], name: str, colour: int) -> list[Layer]:
        return (
            [Points([orders[i] for i in positions], [loads[i] for i in positions], name, colour)]
            if positions
            else []
        )

    ends, mean, sd = [orders[0], orders[-1]], result.mean, result.sd
    layers = [
        Band(ends, [mean - sd] * 2, [mean + sd] * 2, _("Mean ± SD")),
        Rule("y", mean),
        Line(orders, loads, colour=6),
        *points([i for i, each in enumerate(ran_out) if not each], _("Failure"), 3),
        *points([i for i, each in enumerate(ran_out) if each], _("Run-out"), 1),
        *(Rule("x", orders[i], "" if n else _("Breaks the rule")) for n, i in enumerate(result.breaks[:20])),
    ]
    return Figure(_("Up-and-down chart"), _("Test"), label, layers)


def _table(result: StaircaseResult, level: str) -> Table:
    probit, classical = result.probit, result.dixon_mood
    rows: list[list[Cell]] = [
        [
            _("Probit"),
            probit.mean,
            interval_text(probit.mean_interval),
            probit.sd,
            interval_text(probit.sd_interval),
            probit.lower_bound or _("none"),
        ]
    ]
    if "widened_bound" in probit.model_fields_set:
        rows.append([_("Probit, allowing for few tests"), *[None] * 4, probit.widened_bound or _("none")])
    note = _("Probit intervals and bounds are by likelihood ratio. The headline is the lowest of the bounds.")
    if classical:
        rows.insert(
            0,
            [
                _("Dixon–Mood"),
                classical.mean,
                interval_text(classical.mean_interval),
                classical.sd,
                None,
                classical.lower_bound or _("none"),
            ],
        )
        sums = _(
            "Dixon–Mood counts the {counted}, from {lowest:g} in steps of {step}: N = {n}, A = {a}, "
            "B = {b}, D = {d:.3f}."
        )
        note = f"{sums.format(**vars(classical), step=format_cell(result.step))} {note}"
    interval = interval_label(result.confidence)
    return Table(
        _("Estimates"), [_("Method"), _("Mean"), interval, _("SD"), interval, level], rows, note, digits=5
    )
