"""How `distribution` shows its design values and the Weibull modulus."""

import math

from dogbone.analyses.inputs.levels import levels_in
from dogbone.analyses.kinds.distribution.result import DesignResult, Modulus, SurvivalResult
from dogbone.analyses.pages import percent
from dogbone.text import gettext as _
from dogbone.text import gettext_noop as N_
from dogbone.ui.blocks import Block, Cell, Figure, Headline, Headlines, Line, Points, Table, Text
from dogbone.ui.numbers import interval_text, value_text, with_unit

METHODS = {
    "normal": N_("Normal"),
    "lognormal": N_("Lognormal"),
    "weibull": N_("Weibull"),
    "distribution_free": N_("Distribution-free"),
    "hanson_koopmans": N_("Hanson–Koopmans"),
    "anova": N_("ANOVA, for a new batch"),
}
_BASIS_LEVELS = ("R90C95", "R99C95")


def design_headlines(result: DesignResult, digits: int) -> list[Headline]:
    basis, first = result.basis, next(iter(result.design_values), None)

    def headline(label: str, value: float | None, method: str, key: str) -> Headline:
        if value is None:
            return Headline(label, _("none"), note=_("too few tests"), key=key)
        return Headline(label, value, result.unit, _(METHODS[method]), digits, key)

    items = [
        headline(_("B-basis"), basis.b, basis.method, "b_basis"),
        headline(_("A-basis"), basis.a, basis.a_method, "a_basis"),
    ]
    if first and first.upper is not None:
        items.insert(
            1,
            headline(
                _("{level} upper bound").format(level=first.level), first.upper, first.method, "upper_bound"
            ),
        )
    if first and (first.level != _BASIS_LEVELS[0] or first.side == "upper"):
        label = _("{level} upper bound") if first.side == "upper" else _("{level} design value")
        items.insert(0, headline(label.format(level=first.level), first.value, first.method, "design_value"))
    return items


def _sentence(result: DesignResult, digits: int) -> str:
    if not result.design_values or (first := result.design_values[0]).value is None:
        return ""
    if first.value == 0:
        return _("These tests support no design value above zero. ")
    ((share, confidence),) = levels_in(first.level)
    return _("At least {share} of the population lies {side} {value}, with {confidence} confidence. ").format(
        share=percent(share),
        side=_("below") if first.side == "upper" else _("above"),
        value=value_text(first.value, result.unit, digits),
        confidence=percent(confidence),
    )


def design_blocks(result: DesignResult, digits: int) -> list[Block]:
    values, basis = result.design_values, result.basis
    blocks: list[Block] = [Text(f"{_sentence(result, digits)}{_(METHODS[basis.method])}: {basis.reason}")]
    has_upper = any(each.upper is not None for each in values)
    if not values or (
        tuple(each.level for each in values) == _BASIS_LEVELS
        and not has_upper
        and values[0].side == "lower"
        and not isinstance(result, SurvivalResult)
    ):
        return blocks
    rows: list[list[Cell]] = [
        [
            each.level,
            each.value,
            *[each.upper] * has_upper,
            _(METHODS[each.method]),
            each.tests_without_failure,
        ]
        for each in values
    ]
    sides = [
        _("Upper bound") if values[0].side == "upper" else _("Lower bound"),
        *[_("Upper bound")] * has_upper,
    ]
    columns = [
        _("Level"),
        *(with_unit(side, result.unit) for side in sides),
        _("Method"),
        _("Tests needed if none fails"),
    ]
    note = _("R90C95 holds for 90% of the population, with 95% confidence. Each side holds by itself.")
    return [*blocks, Table(_("Design values"), columns, rows, note, digits)]


def survival_page(result: SurvivalResult) -> list[Block]:
    note = _("reach at least {value:,.7g} {unit}, with 95% confidence").format(
        value=result.least, unit=result.unit
    )
    shown = Headline(
        _("Share shown"),
        100 * result.reliability_shown,
        "%",
        " ".join(note.split()).replace(" ,", ","),
        3,
        "reliability_shown",
    )
    lead = _(
        "{description}. With {failures} failures among {n} tests no distribution can be fitted, but "
        "survivors bound it."
    )
    return [
        Text(lead.format(description=result.description, failures=result.n - result.censored, n=result.n)),
        Headlines([*design_headlines(result, 7), shown]),
        *design_blocks(result, 7),
    ]


def modulus_blocks(found: Modulus, label: str, unit: str) -> list[Block]:
    ends = [found.values[0], found.values[-1]]
    line = Line(
        ends, [found.estimate * math.log(end / found.characteristic) for end in ends], _("Maximum likelihood")
    )
    figure = Figure(
        _("Weibull plot"),
        label,
        "ln(−ln(1 − F))",
        [line, Points(found.values, found.scores, _("Tests"), 3)],
        _("A bend or a step suggests more than one kind of flaw."),
        x_log=True,
    )
    rows: list[list[Cell]] = [
        [_("Modulus, unbiased"), found.unbiased, interval_text(found.interval, 3)],
        [_("Modulus, by maximum likelihood"), found.estimate, None],
        [
            with_unit(_("Characteristic value"), unit),
            found.characteristic,
            interval_text(found.characteristic_interval, 4),
        ],
    ]
    columns = ["", _("Estimate"), _("{level} interval").format(level=percent(found.confidence))]
    return [figure, Table(_("Weibull modulus"), columns, rows)]
