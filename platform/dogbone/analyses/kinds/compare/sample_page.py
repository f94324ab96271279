"""The page of a comparison of strengths or friction."""

from dogbone.analyses.kinds.compare.result import ComparedSample, Difference, SampleComparison
from dogbone.analyses.pages import percent
from dogbone.text import gettext as _
from dogbone.ui.blocks import Block, Boxes, Cell, Figure, Headline, Headlines, Table, Text
from dogbone.ui.numbers import format_cell, interval_text, value_text, with_unit


def sample_page(result: SampleComparison) -> list[Block]:
    reference, unit, level = result.samples[0], result.unit, f"{100 * result.each_confidence:.3g}%"
    others = [(row, row.difference) for row in result.samples if row.difference]
    items, sentences = [], []
    for number, (row, found) in enumerate(others, 1):
        suffix = f"_{number}" * (len(others) > 1)
        label = _("Mean of {name} less the reference").format(name=row.name)
        items.append(
            Headline(
                label, found.difference, unit, "", 3, f"difference{suffix}", found.difference_interval, level
            )
        )
        items.append(
            Headline(
                _("Its scatter over the reference's"),
                found.sd_ratio,
                "",
                "",
                3,
                f"sd_ratio{suffix}",
                found.sd_ratio_interval,
                level,
            )
        )
        words = _("yes") if found.consistent else _("no")
        items.append(
            Headline(
                _("Consistent as a new batch"),
                int(found.consistent),
                key=f"consistent{suffix}",
                shown_as=words,
            )
        )
        sentences.append(Text(_verdict(row, found, reference.name, result)))
    boxes = Boxes(list(range(len(result.samples))), [row.spread for row in result.samples])
    names = [row.name for row in result.samples]
    rows: list[list[Cell]] = [
        [
            row.name,
            row.n,
            row.mean,
            row.sd,
            *((d.mean_p, d.scatter_p) if (d := row.difference) else (None, None)),
        ]
        for row in result.samples
    ]
    columns = [
        "",
        _("Tests"),
        with_unit(_("Mean"), unit),
        with_unit(_("SD"), unit),
        _("p of one mean"),
        _("p of one scatter"),
    ]
    note = _("Together the comparisons have {level} confidence.").format(level=percent(result.confidence))
    return [
        Headlines(items),
        *sentences,
        Figure(
            _("The tests"),
            "",
            result.label,
            [boxes],
            _("Whiskers reach the lowest and the highest test."),
            x_names=names,
        ),
        Table(_("Means and scatter"), columns, rows, note, [0, 0, 4, 3, 2, 2]),
        _limit_table(result, others),
    ]


def _verdict(row: ComparedSample, found: Difference, reference: str, result: SampleComparison) -> str:
    alpha = 1 - result.each_confidence
    if found.mean_p >= alpha:
        mean = _("{name} shows no difference from {reference} in mean, though up to {most} is not ruled out.")
    else:
        mean = (
            _("{name} is higher than {reference}, by {size}.")
            if found.difference > 0
            else _("{name} is lower than {reference}, by {size}.")
        )
    size, most = (
        value_text(x, result.unit, 3)
        for x in (abs(found.difference), max(map(abs, found.difference_interval)))
    )
    scatter = (
        _("Its scatter shows no difference.")
        if found.scatter_p >= alpha
        else _("It scatters more.")
        if found.sd_ratio > 1
        else _("It scatters less.")
    )
    batch = (
        _("As a new batch it is consistent with the reference.")
        if found.consistent
        else _("As a new batch it is not consistent with the reference.")
    )
    return " ".join([mean.format(name=row.name, reference=reference, size=size, most=most), scatter, batch])


def _limit_table(result: SampleComparison, others: list[tuple[ComparedSample, Difference]]) -> Table:
    def limits(ends: tuple[float, float]) -> Cell:
        return (
            interval_text(ends, 4)
            if result.both_sides
            else _("at least {value}").format(value=format_cell(ends[0], 4))
        )

    rows: list[list[Cell]] = [
        [
            row.name,
            row.mean,
            limits(found.mean_limits),
            interval_text((row.spread[0], row.spread[-1]), 4),
            limits(found.value_limits),
        ]
        for row, found in others
    ]
    columns = ["", _("Mean"), _("Its limits"), _("Single values"), _("Their limits")]
    note = _(
        "After CMH-17. The limits take the reference's mean and scatter as known, so it needs some "
        "18 tests or more."
    )
    return Table(_("As a new batch"), columns, rows, note)
