"""The result page of `limit-state`."""

import math

from dogbone.analyses.inputs.variable_result import variables_table
from dogbone.analyses.kind import Inputs
from dogbone.analyses.kinds.limit_state.result import CrossCheck, LimitStateResult
from dogbone.analyses.probability.page import bounded, bounded_below, doubt_blocks, followed, sentence
from dogbone.text import gettext as _
from dogbone.text import gettext_noop as N_
from dogbone.ui.blocks import Band, Bars, Block, Cell, Figure, Headline, Headlines, Layer, Line, Table, Text
from dogbone.ui.numbers import format_cell

_METHODS = {
    "monte-carlo": N_("Monte Carlo"),
    "form": N_("FORM"),
    "importance": N_("Importance sampling"),
    "subset": N_("Subset simulation"),
    "exact": N_("Direct evaluation"),
}
_MOST_BARS = 10


def present(result: LimitStateResult, inputs: Inputs) -> list[Block]:
    blocks: list[Block] = [
        Text(
            sentence(_("The failure probability"), result.failure_probability, result)
            + _("The part fails where g < 0, with g = {g}").format(g=result.g)
        ),
        _headlines(result),
        *doubt_blocks(result),
    ]
    if len(result.convergence) > 1:
        blocks.append(_convergence(result))
    if result.check:
        blocks.append(_cross_check(result, result.check))
    if result.design_points:
        blocks += _design_point(result)
    return [*blocks, variables_table(result.variables)]


def _digits(probability: float) -> int:
    """Enough to show two or three digits of the complement as well."""
    return min(10, 3 + int(-math.log10(1 - probability))) if 0.5 < probability < 1 else 3


def _headlines(result: LimitStateResult) -> Headlines:
    p, interval, bound = (
        result.failure_probability,
        result.failure_probability_interval,
        result.bound,
    )
    digits, index = _digits(p), result.reliability_index
    shown, shown_index, note = (
        "",
        "",
        _("from sampling alone") if interval else _("a first-order approximation"),
    )
    if bound and interval:
        signs, end = ("<>", interval[1]) if bound == "upper" else ("><", interval[0])
        shown, shown_index = (
            f"{signs[0]} {format_cell(end, _digits(end))}",
            f"{signs[1]} {format_cell(index, 3)}",
        )
        note = _("a bound, at 95% confidence")
    items = [
        *bounded(
            Headline(
                _("Failure probability"), p, "", note, digits, "failure_probability", interval, shown_as=shown
            ),
            result,
        ),
        bounded_below(
            Headline(_("Reliability index"), index, digits=3, key="reliability_index", shown_as=shown_index),
            result,
            "index",
        ),
        Headline(_("Method"), _(_METHODS[result.method]), note=_("{n:,} samples").format(n=result.samples)),
    ]
    if result.relative_error_percent:
        items.append(Headline(_("Relative error"), result.relative_error_percent, "%", _("at 95%"), 2))
    if result.undefined:
        items.append(Headline(_("Undefined g"), result.undefined, note=_("samples, counted as failures")))
    return Headlines(items, followed(result))


def _convergence(result: LimitStateResult) -> Figure:
    p, label = result.failure_probability, _("Failure probability")
    n, value = [row.samples for row in result.convergence], [row.estimate for row in result.convergence]
    low, high = [row.low for row in result.convergence], [row.high for row in result.convergence]
    if p > 0.99:  # an axis of 0.99999… is unreadable
        p, label = 1 - p, _("Probability of survival")
        value, low, high = ([1 - each for each in column] for column in (value, high, low))
    x_log = n[-1] > 10 * n[0]
    if result.bound:
        return Figure(
            _("Convergence"),
            _("Samples"),
            label,
            [Line(n, high, _("95% upper bound"))],
            x_log=x_log,
            y_log=True,
        )
    layers: list[Layer] = [Band(n, low, high, _("95% interval")), Line(n, value, _("Estimate"))]
    span = (0.0, max(3 * p, 1.2 * high[-1])) if max(high) > 3 * p else None
    return Figure(_("Convergence"), _("Samples"), label, layers, x_log=x_log, y_range=span, folded=True)


def _cross_check(result: LimitStateResult, check: CrossCheck) -> Table:
    rows: list[list[Cell]] = [
        [
            _(_METHODS[each.method]),
            None if each.bound else each.failure_probability,
            *(each.failure_probability_interval or (None, None)),
            each.samples or None,
        ]
        for each in (result, check)
    ]
    columns = [_("Method"), _("Failure probability"), _("95% from"), _("95% to"), _("Samples")]
    note = (
        _("The two agree within their errors. The check is rougher, and looks for gross mistakes.")
        if check.agrees
        else _("The two disagree.")
    )
    return Table(
        _("Cross-check"), columns, rows, note, _digits(result.failure_probability), marked_row=0, folded=True
    )


def _design_point(result: LimitStateResult) -> list[Block]:
    point, *others = result.design_points
    units = {each.name: each.unit for each in result.variables}
    names = sorted(point.values, key=lambda name: (-point.importance[name], name))
    shares = [100 * point.importance[name] for name in names]
    rows: list[list[Cell]] = [
        [
            name,
            point.values[name],
            units[name],
            f"{point.scores[name]:z.2f}".replace("-", "−"),
            f"{share:.1f}",
        ]
        for name, share in zip(names, shares, strict=True)
    ]
    notes = [
        _("The likeliest point at which g = 0. Its FORM index is {index}.").format(
            index=format_cell(point.index)
        )
    ]
    if not point.converged:
        notes.append(
            _("It is approximate: the search did not settle, as happens at a corner or a step of g.")
        )
    if others:
        indices = ", ".join(format_cell(other.index, 3) for other in others)
        notes.append(_("There are other design points, with indices {indices}.").format(indices=indices))
    columns = [_("Variable"), _("Value"), _("Unit"), _("Normal score"), _("Importance (%)")]
    table = Table(_("Design point"), columns, rows, " ".join(notes), 5)
    if len(names) < 2:
        return [table]
    if len(names) > _MOST_BARS:
        names, shares = (
            [*names[: _MOST_BARS - 1], _("others")],
            [*shares[: _MOST_BARS - 1], sum(shares[_MOST_BARS - 1 :])],
        )
    edges = [i + side for i in range(len(names)) for side in (-0.35, 0.35)]
    bars = Bars(edges, [height for share in shares for height in (share, 0.0)][:-1])
    note = _("Each variable's share in the scatter of g at the design point. Reduce the largest first.")
    return [
        Figure(_("Importance factors"), _("Variable"), _("Importance (%)"), [bars], note, x_names=names),
        table,
    ]
