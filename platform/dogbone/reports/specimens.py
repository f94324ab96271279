"""A report's account of what was tested."""

from collections.abc import Iterable
from dataclasses import replace

from django.utils.translation import gettext as _

from dogbone.records import presenting
from dogbone.records.conditions import describe_group
from dogbone.records.models import Series
from dogbone.records.series_data import SeriesData
from dogbone.reports.layout import Section
from dogbone.ui.blocks import Block, Cell, Table

__all__ = ["data_tables", "dates_of_tests", "series_section", "tested_table"]

MOST_SPECIMENS = 10_000  # in all the tables of one report
MOST_EXCLUSIONS = 1000


def series_section(number: int, series: Series, data: SeriesData, full: bool, room: int) -> Section:
    """`room` is how many more specimens the report can list."""
    section = Section(f"{number}. {series.name}", f"{series.project} · {_('Specimens and conditions')}")
    section.facts = series.facts()
    if series.material and series.material.standard:
        section.facts.append((_("Standard or grade"), series.material.standard))
    own = series.specimens
    for label, name in ((_("Specimen geometry"), "geometry"), (_("Lots"), "lot")):
        values = own.exclude(**{name: ""}).order_by(name).values_list(name, flat=True).distinct()
        if listed := list(values[:31]):
            section.facts.append((label, ", ".join(listed[:30]) + ", …" * (len(listed) > 30)))
    if dates := dates_of_tests([data]):
        section.facts.append((_("Tested"), dates))
    if series.simulated:
        section.alerts.append(("info", _("These tests are simulated, not measured.")))
    section.blocks = [presenting.counts(data)]
    if full and len(data.tests) > room:
        message = _("A report lists up to {most:,} specimens, so these are not listed. Export the series.")
        section.alerts.append(("warning", message.format(most=MOST_SPECIMENS)))
    elif full and data.tests:
        table = presenting.table_of_tests(data, data.tests, title=_("Results of every specimen"))
        section.blocks.append(_with_lots(table, data))
        return section
    section.blocks += _exclusions([data])
    return section


def _with_lots(table: Table, data: SeriesData) -> Table:
    if len({test["lot"] for test in data.tests}) < 2:
        return table
    rows = [[*row, test["lot"]] for row, test in zip(table.rows, data.tests, strict=True)]
    return replace(table, columns=[*table.columns, _("Lot")], rows=rows)


def dates_of_tests(read: Iterable[SeriesData]) -> str:
    dates = sorted({test["tested_on"] for data in read for test in data.tests if test["tested_on"]})
    return _("{first} to {last}").format(first=dates[0], last=dates[-1]) if dates[1:] else "".join(dates)


def _name(data: SeriesData) -> str:
    return ", ".join(filter(None, [data.name, describe_group(data.filters)]))


def tested_table(read: list[SeriesData], stored: dict[int, Series]) -> list[Block]:
    rows: list[list[Cell]] = []
    for data in {_name(data) + str(data.id): data for data in read}.values():
        series = stored.get(data.id or 0)
        conditions = series.facts(("temperature", "stress_ratio", "bolt", "surface_finish")) if series else []
        kind = [series.get_test_type_display() if series else "", _("simulated") if data.simulated else ""]
        rows.append(
            [
                _name(data),
                str(series.material) if series and series.material else None,
                ", ".join(filter(None, kind)),
                "; ".join(f"{label}: {value}" for label, value in conditions) or None,
                len(data.tests),
            ]
        )
    columns = [_("Series"), _("Material"), _("Test"), _("Conditions"), _("Tests")]
    return [Table(_("What was tested"), columns, rows)] if rows else []


def data_tables(read: list[SeriesData]) -> list[Block]:
    """What an analysis read."""
    counts: list[list[Cell]] = [
        [
            _name(data),
            len(data.tests),
            sum(bool(t.get("runout") or t.get("survived")) for t in data.tests),
            sum(bool(t.get("retest")) for t in data.tests),
            sum(bool(t["exclusion_reason"]) for t in data.tests),
        ]
        for data in read
    ]
    table = Table(_("Data"), [_("Series"), _("Tests"), _("Run-outs"), _("Retests"), _("Excluded")], counts)
    return [table, *_exclusions(read)] if read else []


def _exclusions(read: list[SeriesData]) -> list[Block]:
    rows: list[list[Cell]] = [
        [data.name, test["order"], test["specimen"], presenting.outcome(test), test["exclusion_reason"]]
        for data in read
        for test in data.tests
        if test["exclusion_reason"]
    ]
    more = _("The first {shown:,} of {count:,} are listed.").format(shown=MOST_EXCLUSIONS, count=len(rows))
    columns = [_("Series"), _("Test"), _("Specimen"), _("Outcome"), _("Reason")]
    note = more if rows[MOST_EXCLUSIONS:] else ""
    return [Table(_("Excluded tests"), columns, rows[:MOST_EXCLUSIONS], note)] if rows else []
