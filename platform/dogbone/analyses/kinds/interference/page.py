"""The result page of `interference`."""

from dataclasses import replace

import numpy as np

from dogbone.analyses.inputs.samples import family_label
from dogbone.analyses.inputs.variable_result import variables_table
from dogbone.analyses.kind import Inputs
from dogbone.analyses.kinds.interference.result import Design, InterferenceResult
from dogbone.analyses.pages import LINE_STYLES, percent
from dogbone.analyses.probability.page import bounded, bounded_below, doubt_blocks, followed, sentence
from dogbone.text import gettext as _
from dogbone.ui.blocks import Band, Block, Cell, Figure, Headline, Headlines, Layer, Line, Rule, Table, Text
from dogbone.ui.numbers import EXACT, format_cell, with_unit


def present(result: InterferenceResult, inputs: Inputs) -> list[Block]:
    pf, design = result.failure_probability, result.design
    # Enough digits that a reliability never rounds up to 100%.
    digits = int(min(15, max(5, 3 - np.log10(pf)))) if pf else 3
    shown_as = "> 99.999 999 999 99" if 0 < pf < 1e-13 else ""
    reliability = Headline(
        _("Reliability"), 100 * result.reliability, "%", "", digits, "reliability_percent", shown_as=shown_as
    )
    factor = Headline(
        _("Safety factor"), result.safety_factor, "", _("mean strength over mean stress"), 3, "safety_factor"
    )
    if result.doubt and (least := result.safety_factor_bound) is not None:
        note = _("of the means; shown to be above {bound}").format(bound=format_cell(least, 3))
        factor = replace(factor, note=note, bound=least, bound_side="lower")
    headlines = [
        *bounded(Headline(_("Failure probability"), pf, key="failure_probability"), result),
        bounded_below(reliability, result, "percent"),
        bounded_below(
            Headline(_("Reliability index"), result.reliability_index, key="reliability_index"),
            result,
            "index",
        ),
        factor,
    ]
    aids: list[Block] = [*_bound_tables(design), _chart(design), *_design_tables(design)] if design else []
    lead = sentence(_("The failure probability"), pf, result) + _(
        "A part fails where its stress exceeds its strength."
    )
    return [
        Text(lead),
        Headlines(headlines, followed(result)),
        _density_figure(result),
        *doubt_blocks(result),
        variables_table(result.variables),
        *aids,
    ]


def _bound_tables(design: Design) -> list[Table]:
    if not design.least_safety_factor_bounds:
        return []
    target = percent(design.target)
    columns = [
        _("Safety factor"),
        *(f"CV {cv:g}" for cv in design.cvs),
        _("Largest CV for {target}").format(target=target),
    ]
    rows = [
        [e.safety_factor, *(100 * r for r in e.reliability_bounds), _largest_cv(e.cv_range_bound)]
        for e in design.by_safety_factor
    ]
    note = _(
        "With the strength as weak as its tests allow, at 95% confidence. "
        "Design to these, not to the estimates below."
    )
    return [
        Table(
            _("Reliability that the tests show, in percent"),
            columns,
            rows,
            note,
            [EXACT, *[5] * len(design.cvs), 3],
        )
    ]


def _density_figure(result: InterferenceResult) -> Figure:
    x, curves = result.densities.x, result.densities.curves
    layers: list[Layer] = [
        Line(x, curve, variable.name, index, LINE_STYLES[index])
        if curve
        else Rule("x", variable.mean or 0.0, variable.name)
        for index, (curve, variable) in enumerate(zip(curves, result.variables, strict=True))
    ]
    strength, stress = curves
    if strength and stress:
        layers.append(
            Band(
                x,
                [0] * len(x),
                [min(a or 0, b or 0) for a, b in zip(strength, stress, strict=True)],
                _("Overlap"),
                3,
            )
        )
    note = _("Failures come from the overlap, but its area is not the failure probability.")
    return Figure(
        _("Strength and stress"),
        with_unit(_("Strength or stress"), result.unit),
        _("Probability density"),
        layers,
        note,
    )


def _chart(design: Design) -> Figure:
    x = design.chart.safety_factors
    layers: list[Layer] = [
        Line(x, [100 * (1 - pf) for pf in failure], f"CV {cv:g}", index, LINE_STYLES[index % 4])
        for index, (cv, failure) in enumerate(zip(design.cvs, design.chart.failure, strict=True))
    ]
    layers.append(Rule("y", 100 * design.target, _("Target")))
    return Figure(
        _("Reliability against the safety factor"),
        _("Safety factor"),
        _("Reliability [%]"),
        layers,
        _about(design),
    )


def _about(design: Design) -> str:
    return _("The stress's family: {family}.").format(family=family_label(design.family))


def _largest_cv(cv_range: tuple[float, float] | None) -> Cell:
    if cv_range is None:
        return _("unreachable")
    low, high = cv_range
    if low > 0:
        return _("only from {low:.4g} to {high:.4g}").format(low=low, high=high)
    return _("{cv:g} or more").format(cv=high) if high in (2, 3) else high


def _design_tables(design: Design) -> list[Table]:
    entries, cvs, target = design.by_safety_factor, design.cvs, percent(design.target)
    columns = [
        _("Safety factor"),
        *(f"CV {cv:g}" for cv in cvs),
        _("Largest CV for {target}").format(target=target),
    ]
    rows = [[e.safety_factor, *(100 * r for r in e.reliability), _largest_cv(e.cv_range)] for e in entries]
    least = [
        [cv, factor or _("unreachable")] for cv, factor in zip(cvs, design.least_safety_factors, strict=True)
    ]
    for row, bound in zip(least, design.least_safety_factor_bounds, strict=False):
        row.append(bound or _("unreachable"))
    powers = [_("Safety factor"), *(f"a{power}" for power in range(7)), _("Largest error")]
    polynomials = [[e.safety_factor, *e.polynomial, format_cell(e.polynomial_error, 2)] for e in entries]
    note = _(
        "Reliability ≈ a0 + a1·CV + … + a6·CV⁶, for a CV from 0 to 1. "
        "Do not solve them for a target: the tables above are exact."
    )
    return [
        Table(_("Reliability in percent"), columns, rows, _about(design), [EXACT, *[5] * len(cvs), 4]),
        Table(
            _("Least safety factor for {target}").format(target=target),
            ["CV", _("Safety factor"), _("That the tests show")][: len(least[0])],
            least,
            digits=[EXACT, 5, 3][: len(least[0])],
        ),
        Table(_("Polynomials for a spreadsheet"), powers, polynomials, note, [EXACT, *[8] * 8], folded=True),
    ]
