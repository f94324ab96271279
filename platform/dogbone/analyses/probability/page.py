"""How a failure probability and its bound are shown."""

from dataclasses import replace

from scipy import special

from dogbone.analyses.inputs.samples import family_label
from dogbone.analyses.pages import LINE_STYLES
from dogbone.analyses.probability.result import BoundedResult, Doubt, Tail
from dogbone.text import gettext as _
from dogbone.ui.blocks import Block, Cell, Figure, Headline, Layer, Line, Points, Table, Text
from dogbone.ui.numbers import format_cell, with_unit

_MOST_CURVES = 6


def _shown_by(doubt: Doubt, bound: str) -> str:
    if doubt.batches:
        message = _("these {batches} batches show only that it is below {bound}")
    else:
        message = _("these {tests:,} tests show only that it is below {bound}")
    return message.format(tests=doubt.tests, batches=doubt.batches, bound=bound)


def _outlook_of(doubt: Doubt) -> str:
    return (_("batches of {names}") if doubt.batches else _("tests of {names}")).format(
        names=", ".join(doubt.outlook_of)
    )


def sentence(what: str, estimate: float | None, result: BoundedResult) -> str:
    """The answer in words, where tests stand behind it. `what` names the probability."""
    if not (result.doubt and estimate and (bound := result.failure_probability_bound)):
        return ""
    shown = _shown_by(result.doubt, format_cell(bound, 2))
    return _("{what} is about {estimate}, and {shown}. ").format(
        what=what, estimate=format_cell(estimate, 2), shown=shown
    )


def bounded(headline: Headline, result: BoundedResult) -> list[Headline]:
    """The estimate, judged on its bound, and before it the bound where that comes from tests."""
    bound, doubt = result.failure_probability_bound, result.doubt
    if bound is None:
        return [headline]
    headline = replace(headline, bound=bound, bound_side="upper")
    if doubt is None:
        return [headline]
    note = _("an estimate; {shown}").format(shown=_shown_by(doubt, format_cell(bound, 2)))
    headline = replace(headline, note=note, digits=2, outlook=doubt.outlook, outlook_of=_outlook_of(doubt))
    if (
        headline.interval and headline.interval_level == "95%"
    ):  # beside this doubt, sampling error would mislead
        headline = replace(headline, interval=(None, bound))
    return [
        headline,
        Headline(
            _("Shown to be below"),
            bound,
            "",
            _("with 95% confidence; design to this"),
            2,
            "failure_probability_bound",
        ),
    ]


def followed(result: BoundedResult) -> list[Headline]:
    """With typed variables the bound is no news, but a requirement may name it."""
    bound = result.failure_probability_bound
    return (
        []
        if result.doubt or bound is None
        else [Headline(_("Bound"), bound, key="failure_probability_bound")]
    )


def bounded_below(headline: Headline, result: BoundedResult, scale: str) -> Headline:
    """For the reliability in percent, or its index."""
    if (bound := result.failure_probability_bound) is None:
        return headline

    def turned(probability: float) -> float:
        return (
            100 * (1 - probability)
            if scale == "percent"
            else min(-float(special.ndtri(min(probability, 1 - 1e-12))), 40)
        )

    headline = replace(headline, bound=turned(bound), bound_side="lower")
    if not (doubt := result.doubt):
        return headline
    note = _("shown to be above {bound}").format(bound=format_cell(turned(bound), min(headline.digits, 6)))
    return replace(
        headline,
        note=note,
        outlook=[(more, turned(p)) for more, p in doubt.outlook],
        outlook_of=_outlook_of(doubt),
    )


def doubt_blocks(result: BoundedResult) -> list[Block]:
    blocks: list[Block] = []
    if doubt := result.doubt:
        blocks += [_tail_figure(doubt.tail), _family_table(doubt)]
    if result.correlations:
        rows: list[list[Cell]] = [
            [*each, _("measured") if each in result.measured_correlations else _("given")]
            for each in result.correlations
        ]
        blocks.append(Table(_("Correlations"), [_("Variable"), _("With"), "ρ", _("From")], rows, digits=3))
    return blocks + (
        [Text(_("Units: {notes}").format(notes=" ".join(result.unit_notes)))] if result.unit_notes else []
    )


def _family_table(doubt: Doubt) -> Table:
    rows: list[list[Cell]] = [
        [
            each.variable,
            family_label(each.family),
            each.probability,
            each.likelihood_ratio,
            _("yes") if each.governs else "",
        ]
        for each in doubt.families
    ]
    columns = [
        _("Variable"),
        _("Family"),
        _("Failure probability"),
        _("Likelihood, of the best's"),
        _("Sets the bound"),
    ]
    note = _(
        "The tests rule out none of these. The bound is the largest 95% bound among them. "
        "It cannot cover what the tests have not met, such as a rare second kind of flaw."
    )
    return Table(_("Under each family"), columns, rows, note, 2)


def _tail_figure(tail: Tail) -> Figure:
    by_reach = sorted(tail.curves, key=lambda curve: curve[1][-1] or 0)
    chosen = [
        *tail.curves[: _MOST_CURVES - 2],
        by_reach[0],
        by_reach[-1],
    ]  # the likeliest, and the two extremes
    layers: list[Layer] = [
        Line(values, tail.probabilities, family_label(family), index, LINE_STYLES[index % 4])
        for index, (family, values) in enumerate(dict(chosen).items())
    ]
    if tail.tests:
        layers.append(
            Points([value for value, _p in tail.tests], [p for _value, p in tail.tests], _("Tests"), 6)
        )
    return Figure(
        _("The tail of {name}").format(name=tail.variable),
        with_unit(tail.variable, tail.unit),
        _("Probability of more") if tail.upper else _("Probability of less"),
        layers,
        _("The families agree among the tests, and part beyond them."),
        y_log=True,
    )
