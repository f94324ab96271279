"""Divide a file's rows among a campaign's series, and find which of them are stored already."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from django.utils.translation import gettext as _

from dogbone import units
from dogbone.errors import InputError
from dogbone.imports.matching import Match, Plan, Stored, match_moved
from dogbone.imports.models import Import
from dogbone.records.campaigns import Part, groups_of, members, part_name
from dogbone.records.conditions import Column, Columns, column_key
from dogbone.records.models import Series
from dogbone.records.series_data import SeriesData, TestValues
from dogbone.records.snapshot import marks_of
from dogbone.records.types import TYPES

__all__ = ["AUTO", "NONE", "Division", "campaign_of", "divide"]

AUTO, NONE = "auto", "none"
Matcher = Callable[[Sequence[TestValues], Sequence[Stored]], Plan]


@dataclass
class Division:
    plan: Plan
    parts: list[Part]  # one for each row
    columns: Columns  # of the file's rows
    by: list[str] = field(default_factory=list)  # empty where all rows go to the named series
    splits_stored: bool = False  # the named series holds several of the groups, and is split first

    def distinct(self) -> list[Part]:
        return list({id(part): part for part in self.parts}.values())


def campaign_of(source: Import) -> list[Series]:
    """The series into which files of this name were split."""
    if source.typed or source.split_by == [NONE]:
        return []
    return list(members(source.project_id, source.series_name, source.test_type).order_by("pk"))


def divide(
    source: Import, data: SeriesData, stored: list[Stored], match: Matcher, told: list[str]
) -> Division:
    """`data` holds the file's rows in its order, and `told` names the fields of a result."""
    marks = marks_of(source.project_id) | {column_key(name): role for name, role in source.marks.items()}
    data = replace(data, marks=marks)
    own, campaign = Columns(data), campaign_of(source)
    names = [] if source.split_by == [NONE] else source.split_by
    # With the stored tests among them, a drifting value gets the same label as it had last time.
    every = Columns(replace(data, tests=[*data.tests, *(i.test for i in stored)])) if stored else own
    by = _splitting_columns(names, campaign, own, every) if names or campaign else []
    if not by:
        fields = own.shared_fields(range(len(data.tests)))
        whole = Part(source.series_name, fields, source.series, len(data.tests))
        unit_of = dict(Series.objects.filter(project=source.project_id or 0).values_list("pk", "unit"))
        here = [_as_read(item, unit_of[item.test["series_id"]], data) for item in stored]
        return Division(match(data.tests, here), [whole] * len(data.tests), own)
    return _split(source, Division(Plan([]), [], own, [c.name for c in by]), every, by, stored, match, told)


def _splitting_columns(
    names: list[str], campaign: list[Series], own: Columns, every: Columns
) -> list[Column]:
    before = list(dict.fromkeys(name for series in campaign for name in series.split_by))
    if lacking := [name for name in before if not own.find(name)]:
        message = _(
            "This campaign is split by “{column}”, which the file lacks. "
            "Import it into one of the campaign's series, or choose not to split it (--split-by none)."
        )
        raise InputError(message.format(column=lacking[0]), "no_column")
    by = every.chosen([*before, *(own.require(name).name for name in names if name != AUTO)])
    if AUTO in names:  # a condition that only says the same again stays out of the names
        for column in [each for each in every.dividing() if each.name in own.all]:
            if len(every.groups([*by, column])) > len(every.groups(by)):
                by.append(column)
    return by


def _split(
    source: Import,
    division: Division,
    every: Columns,
    by: list[Column],
    stored: list[Stored],
    match: Matcher,
    told: list[str],
) -> Division:
    data, count = division.columns.data, len(division.columns.data.tests)
    groups = groups_of(every, by)
    known = {series.pk: series for series in Series.objects.filter(project=source.project_id or 0)}
    by_name = {series.name: series for series in known.values()}
    held = [[stored[position - count] for position in g.positions if position >= count] for g in groups]
    named = source.series_id
    division.splits_stored = sum(any(i.test["series_id"] == named for i in items) for items in held) > 1
    taken: set[str] = set()
    placed: list[Any] = [None] * count
    plan, lineages = division.plan, Counter[int]()
    for group, items in zip(groups, held, strict=True):
        if not (positions := [position for position in group.positions if position < count]):
            continue
        name = part_name(source.series_name, group, taken)
        homes = Counter(item.test["series_id"] for item in items)
        if division.splits_stored:
            del homes[named]
        series = known[homes.most_common(1)[0][0]] if homes else by_name.get(name)
        _check_fit(series, data)
        part = Part(series.name if series else name, every.shared_fields(positions), series, len(positions))
        found = match([_in_unit_of(series, data, data.tests[position]) for position in positions], items)
        for position, each in zip(positions, found.matches, strict=True):
            placed[position] = each, part
        plan.missing += found.missing
        plan.lookalikes += found.lookalikes
        lineages.update([found.lineage] if found.lineage else [])
    matches: list[Match] = [each for each, _part in placed]
    plan.matches, division.parts = matches, [part for _match, part in placed]
    plan.lineage = lineages.most_common(1)[0][0] if lineages else None
    if not source.all_new:
        plan.missing = max(0, plan.missing - match_moved(matches, stored, told))
    return division


def _check_fit(series: Series | None, data: SeriesData) -> None:
    for name in ("test_type", "quantity", "measure"):
        held, given = getattr(series, name, ""), getattr(data, name)
        if held and given and held != given:
            message = _("The series {name!r} holds {held} tests, not {wanted} tests.")
            raise InputError(message.format(name=str(series), held=held, wanted=given))


def _as_read(moved: Stored, unit: str, data: SeriesData) -> Stored:
    """A test that has moved to another series, with its load in the file's unit again."""
    if unit == data.unit or not (load := TYPES[data.test_type].load):
        return moved
    test, imported = (
        each | {load.name: units.convert(each[load.name], unit, data.unit)}
        for each in (moved.test, moved.imported)
    )
    return Stored(test, imported, moved.lineage)


def _in_unit_of(series: Series | None, data: SeriesData, row: TestValues) -> TestValues:
    load = TYPES[data.test_type].load
    if not (series and load) or series.unit == data.unit:
        return row
    return row | {load.name: units.convert(row[load.name], data.unit, series.unit)}
