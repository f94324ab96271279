"""What an import would do, worked out without storing anything."""

import math
from collections import Counter
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, replace
from typing import Any

from django.db.models import Q, QuerySet
from django.db.models.fields.json import KT
from django.utils.translation import gettext as _

from dogbone.errors import InputError
from dogbone.imports.file_data import data_from_reading, values_of
from dogbone.imports.matching import CHOICES, Action, Match, Plan, Stored, match_rows
from dogbone.imports.models import ALL_NEW as ALL_NEW
from dogbone.imports.models import EVERY_ROW as EVERY_ROW
from dogbone.imports.models import Import, ImportedRow
from dogbone.imports.reading import (
    Notice,
    Problem,
    Reading,
    ReadOptions,
    Record,
    read_tests,
    unlikely_against,
)
from dogbone.imports.reading.findings import listed
from dogbone.imports.splitting import NONE, Division, campaign_of, divide
from dogbone.jobs.models import Status
from dogbone.records.conditions import Columns
from dogbone.records.models import TEST_MODELS, Series
from dogbone.records.series_data import TestValues
from dogbone.records.snapshot import as_values
from dogbone.records.types import TYPES
from dogbone.ui.history import describe_change

__all__ = ["Preview", "options_for", "preview", "read_import"]


class SplitError(InputError):
    """The file reads well, but cannot be split as asked."""


@dataclass
class Preview:
    source: Import
    reading: Reading
    division: Division
    warnings: list[Notice]
    retests: set[int]  # the ids of the matches whose specimen ran out before, at a lower load

    @property
    def plan(self) -> Plan:
        return self.division.plan

    def is_retest(self, match: Match) -> bool:
        return id(match) in self.retests

    def as_new(self, match: Match) -> TestValues:
        return match.values | {"retest": True} if self.is_retest(match) else match.values

    def action(self, record: Record, match: Match) -> Action | None:
        """None for a changed row that awaits a decision."""
        if not match.needs_decision:
            return "unchanged" if match.stored else "added"
        decisions = self.source.decisions
        return CHOICES.get(decisions.get(str(record.row)) or decisions.get(EVERY_ROW))

    def rows(self) -> list[tuple[Record, Match]]:
        return list(zip(self.reading.records, self.plan.matches, strict=True))

    def changed(self) -> list[tuple[Record, Match]]:
        return [(record, match) for record, match in self.rows() if match.needs_decision]

    def counts(self) -> Counter[Action | None]:
        return Counter(self.action(record, match) for record, match in self.rows())

    def describe(self, match: Match) -> str:
        assert match.stored
        test, model = match.stored.test, TEST_MODELS[self.source.test_type]
        changes = "; ".join(
            describe_change(model, name, test[name], new) for name, new in match.changes.items()
        )
        changes = changes or _("the same result, but it may be another specimen")
        return f"{test['specimen'] or _('test {order}').format(order=test['order'])}: {changes}"


def options_for(series: Series | None, answers: dict[str, str]) -> ReadOptions:
    if series is None:
        return ReadOptions(answers)
    return ReadOptions(
        answers, series.unit, series.quantity, series.measure, series.runout_limit, series.geometry
    )


def model_series(source: Import) -> Series | None:
    """The series in whose unit the file is read."""
    return next(iter(campaign_of(source)), source.series)


def read_import(source: Import) -> Reading:
    series = model_series(source)
    options = options_for(series, source.answers)
    reading = read_tests(bytes(source.content), source.test_type, options, name=source.file_name)
    load = TYPES[source.test_type].load
    compressed = any(notice.code == "compression" for notice in reading.warnings)
    if compressed and load and series and series.tests.filter(**{f"{load.name}__lt": 0}).exists():
        options = replace(options, answers={"negative": "keep"} | source.answers)  # as its stored tests do
        reading = read_tests(bytes(source.content), source.test_type, options, name=source.file_name)
    written = next((column.unit for column in reading.columns if load and column.field == load.name), "")
    if written not in ("", reading.unit) and not options.unit and series and series.tests.exists():
        message = _("The file is in {unit}, but the stored tests have no unit. Set the series' unit first.")
        reading.problems.append(Problem(message.format(unit=written)))
    return reading


def preview(source: Import, reading: Reading) -> Preview:
    rows = [values_of(record) for record in reading.records]
    several = list(dict.fromkeys(filter(None, [source.series, *campaign_of(source)])))
    earlier = _earlier_imports(source, several)
    stored = _stored(source, several, earlier) if several and reading.ok else []
    mapped = {column.field for column in reading.columns}
    definition = TYPES[source.test_type]
    # A retest can be inferred from other rows, and an order from the position: neither makes a result.
    measured = [name for name in definition.names if name not in definition.flags]
    details = [
        name
        for name in ("specimen", "order", "tested_on", "notes", "exclusion_reason", *definition.flags)
        if name in mapped
    ]
    told = [name for name in measured if name in mapped or name not in definition.numbers]
    namesakes = earlier.filter(file_name=source.file_name).exclude(lineage=None)
    same_name = set(namesakes.values_list("lineage", flat=True)) if stored and not source.all_new else set()
    retests: set[int] = set()
    again: list[Match] = []

    def match(rows: Sequence[TestValues], stored: Sequence[Stored]) -> Plan:
        """Within one series: another group may number its specimens alike."""
        plan = match_rows(
            rows, [] if source.all_new else stored, told, [*told, *details, "attributes"], same_name
        )
        retests.update(() if "retest" in mapped else _retests(plan.matches, stored))
        known = {item.test["specimen"] for item in stored} - {""}
        again.extend(m for m in plan.matches if m.values["specimen"] in known or id(m) in retests)
        return plan

    data = replace(data_from_reading(replace(reading, records=[]), source.file_name), tests=rows)
    try:
        division = divide(source, data, stored, match, told)
    except InputError as error:
        if not reading.ok:
            return preview(unsplit(source), reading)
        raise SplitError(str(error), error.code) from error
    planned, plan = Preview(source, reading, division, list(reading.warnings), retests), division.plan
    planned.warnings += [
        *_warnings(model_series(source), reading, plan, stored),
        *_repeated_specimens(planned, again),
        *_mixed(source, division, stored),
    ]
    if same_name and not any(match.stored for match in plan.matches):
        message = _(
            "A file of this name was imported before, but has none of these rows. "
            "If these correct it, undo that import."
        )
        planned.warnings.append(Notice("same_name", message))
    return planned


def unsplit(source: Import) -> Import:
    plain = copy(source)
    plain.split_by = [NONE]
    return plain


def _retests(matches: Sequence[Match], stored: Sequence[Stored]) -> list[int]:
    tests = (*(item.test for item in stored), *(match.values for match in matches))
    ran_out = sorted((t for t in tests if t.get("runout") and t["specimen"]), key=lambda t: -t["stress"])
    lowest = {test["specimen"]: test["stress"] for test in ran_out}
    return [id(m) for m in matches if m.values.get("stress", 0) > lowest.get(m.values["specimen"], math.inf)]


def _mixed(source: Import, division: Division, stored: list[Stored]) -> list[Notice]:
    if division.splits_stored:
        message = _("The tests that “{name}” holds move to these series too. Undo does not move them back.")
        return [Notice("series_split", message.format(name=source.series_name))]
    columns = division.columns
    if stored and not division.by:
        here = [item.test for item in stored if item.test["series_id"] == source.series_id]
        columns = Columns(replace(columns.data, tests=[*columns.data.tests, *here]))
    by = columns.chosen(division.by)
    count = len(columns.groups(by))
    message = _(
        "The tests differ in “{column}” ({levels}), so one series will hold several populations. "
        "Split by it (--split-by), or analyse each of its values alone."
    )
    return [
        Notice("mixed_conditions", message.format(column=column.name, levels=column.listed()))
        for column in (columns.differing() if by else columns.dividing())
        if len(columns.groups([*by, column])) > count
    ]


def _repeated_specimens(planned: Preview, again: list[Match]) -> list[Notice]:
    ids = set(map(id, again))
    new = [m for record, m in planned.rows() if id(m) in ids and planned.action(record, m) == "added"]
    found = []
    if retests := [m.values["specimen"] for m in new if planned.is_retest(m) and not m.values["retest"]]:
        message = _(
            "Ran out before at a lower load, so recorded as a retest, which fits leave out: {specimens}."
        )
        found.append(Notice("retest", message.format(specimens=listed(retests))))
    others = [m.values["specimen"] for m in new if not (planned.is_retest(m) or m.values.get("retest"))]
    if others and not TYPES[planned.source.test_type].reuses_specimens:
        message = _("The series already has a test of: {specimens}. These rows become further tests.")
        found.append(Notice("specimen_repeated", message.format(specimens=listed(others))))
    return found


def _earlier_imports(source: Import, several: list[Series]) -> QuerySet[Import]:
    reached = Q(series__in=several) | Q(pk__in=Import.objects.filter(into__in=several).values("pk"))
    if campaign_of(source):  # its first series may have been split and deleted since
        reached |= Q(project=source.project_id, series_name=source.series_name, test_type=source.test_type)
    return Import.objects.filter(reached, status=Status.DONE, undone_at=None)


def _stored(source: Import, several: list[Series], earlier: QuerySet[Import]) -> list[Stored]:
    """The series' tests, and those that came under this name but have been moved."""
    every = TEST_MODELS[source.test_type].objects.order_by("order", "pk")
    tests = every.filter(series__in=several)
    own = earlier.filter(Q(series=source.series) if source.series else Q(series_name=source.series_name))
    if campaign_of(source):
        own |= earlier.filter(series_name=source.series_name)
    came = ImportedRow.objects.filter(source__in=own, source__typed=False, action="added").values("test_id")
    moved = every.filter(pk__in=came, revision__gt=1).exclude(series__in=several)
    rows = ImportedRow.objects.filter(source__in=earlier).exclude(action="unchanged")
    found = rows.order_by("pk").values_list(
        "test_id", "source__lineage", KT("values__specimen"), KT("values__order")
    )
    origins = {pk: origin for pk, *origin in found.iterator()}
    # A test that was added and never touched is still what its file said, but for its id and its number.
    touched = Q(test_id__in=(tests | moved).filter(revision__gt=1).values("pk")) | ~Q(action="added")
    said: dict[int, Any] = dict(rows.filter(touched).order_by("pk").values_list("test_id", "values"))
    blank = dict.fromkeys(TYPES[source.test_type].names)  # an import may be older than a field
    stored = []
    for test in (
        *as_values(tests, "series_id"),
        *as_values(moved.none() if source.typed else moved, "series_id"),
    ):
        lineage, specimen, order = origins.get(test["id"], (None, None, None))
        imported = blank | said[test["id"]] if test["id"] in said else test
        written = {
            "specimen": specimen or imported["specimen"],
            "order": int(order) if str(order).isdigit() else imported["order"],
        }
        stored.append(
            Stored(test, imported if written.items() <= imported.items() else imported | written, lineage)
        )
    return stored


def _warnings(series: Series | None, reading: Reading, plan: Plan, stored: list[Stored]) -> list[Notice]:
    found = []
    load = TYPES[reading.test_type].load
    if stored and series and load:
        found += unlikely_against([item.test[load.name] for item in stored], reading)
        if reading.unit and not series.unit:
            message = _(
                "The stored tests have no unit. From now on they are taken to be in {unit}, as these are."
            )
            found.append(Notice("unit_adopted", message.format(unit=reading.unit)))
        if reading.measure and not series.measure:
            message = _(
                "The series does not say what its loads measure. From now on: {measure}, as in this file."
            )
            found.append(Notice("measure_adopted", message.format(measure=reading.measure)))
    if plan.missing:
        message = _(
            "Stored tests from an earlier version of this file that it no longer has: {count}. They stay."
        )
        found.append(Notice("rows_missing", message.format(count=plan.missing)))
    if plan.lookalikes:
        message = _(
            "New rows with the same result as a test from another file: {count}. They count as further tests."
        )
        found.append(Notice("equal_results", message.format(count=plan.lookalikes)))
    return found
