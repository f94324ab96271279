"""What an import would do, worked out without storing anything."""

import math
from collections import Counter
from dataclasses import dataclass
from typing import Any

from django.db.models import Q
from django.db.models.fields.json import KT
from django.utils.translation import gettext as _

from dogbone.imports.file_data import values_of
from dogbone.imports.matching import CHOICES, Action, Match, Plan, Stored, match_rows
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
from dogbone.jobs.models import Status
from dogbone.records.models import Series
from dogbone.records.series_data import TestValues
from dogbone.records.snapshot import as_values
from dogbone.records.types import TYPES
from dogbone.ui.history import describe_change

__all__ = ["Preview", "options_for", "preview", "read_import"]

# The keys of Import.decisions. Any other key is a row number, with one of CHOICES.
EVERY_ROW = "all"  # one of CHOICES, for the changed rows that have none of their own
ALL_NEW = "all_new"  # the file has nothing to do with the stored tests


@dataclass
class Preview:
    source: Import
    reading: Reading
    plan: Plan
    warnings: list[Notice]
    runouts: dict[str, float]  # by specimen, the lowest load at which it has a stored run-out

    def is_retest(self, match: Match) -> bool:
        return match.values.get("stress", 0) > self.runouts.get(match.values["specimen"], math.inf)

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
        assert self.source.series
        test, model = match.stored.test, self.source.series.test_model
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


def read_import(source: Import) -> Reading:
    options = options_for(source.series, source.answers)
    reading = read_tests(bytes(source.content), source.test_type, options, name=source.file_name)
    load = TYPES[source.test_type].load
    written = next((column.unit for column in reading.columns if load and column.field == load.name), "")
    if (
        written not in ("", reading.unit)
        and not options.unit
        and source.series
        and source.series.tests.exists()
    ):
        message = _("The file is in {unit}, but the stored tests have no unit. Set the series' unit first.")
        reading.problems.append(Problem(message.format(unit=written)))
    return reading


def preview(source: Import, reading: Reading) -> Preview:
    rows = [values_of(record) for record in reading.records]
    stored = _stored(source.series) if source.series and reading.ok else []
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
    comparable = [] if source.decisions.get(ALL_NEW) else stored
    namesakes = Import.objects.filter(
        series=source.series, file_name=source.file_name, status=Status.DONE, undone_at=None
    )
    same_name = (
        set(namesakes.exclude(lineage=None).values_list("lineage", flat=True)) if comparable else set()
    )
    plan = match_rows(rows, comparable, told, [*told, *details, "attributes"], same_name)
    ran_out = (
        []
        if "retest" in mapped
        else [test for test in (*(item.test for item in stored), *rows) if test.get("runout")]
    )
    runouts = {
        t["specimen"]: t["stress"] for t in sorted(ran_out, key=lambda t: -t["stress"]) if t["specimen"]
    }
    planned = Preview(source, reading, plan, list(reading.warnings), runouts)
    planned.warnings += [*_warnings(source, reading, plan, stored), *_repeated_specimens(planned, stored)]
    if same_name and not any(match.stored for match in plan.matches):
        message = _(
            "A file of this name was imported before, but has none of these rows. "
            "If these correct it, undo that import."
        )
        planned.warnings.append(Notice("same_name", message))
    return planned


def _repeated_specimens(planned: Preview, stored: list[Stored]) -> list[Notice]:
    known = {item.test["specimen"] for item in stored} - {""}
    new = [
        m
        for record, m in planned.rows()
        if (m.values["specimen"] in known or planned.is_retest(m)) and planned.action(record, m) == "added"
    ]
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


def _stored(series: Series) -> list[Stored]:
    rows = ImportedRow.objects.filter(
        source__series=series, source__status=Status.DONE, source__undone_at=None
    ).exclude(action="unchanged")
    found = rows.order_by("pk").values_list(
        "test_id", "source__lineage", KT("values__specimen"), KT("values__order")
    )
    origins = {pk: origin for pk, *origin in found.iterator()}
    # A test that was added and never touched is still what its file said, but for its id and its number.
    touched = Q(test_id__in=series.tests.filter(revision__gt=1).values("pk")) | ~Q(action="added")
    said: dict[int, Any] = dict(rows.filter(touched).order_by("pk").values_list("test_id", "values"))
    blank = dict.fromkeys(TYPES[series.test_type].names)  # an import may be older than a field
    stored = []
    for test in as_values(series.tests):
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


def _warnings(source: Import, reading: Reading, plan: Plan, stored: list[Stored]) -> list[Notice]:
    found = []
    load = TYPES[source.test_type].load
    if stored and source.series and load:
        found += unlikely_against([item.test[load.name] for item in stored], reading)
        if reading.unit and not source.series.unit:
            message = _(
                "The stored tests have no unit. From now on they are taken to be in {unit}, as these are."
            )
            found.append(Notice("unit_adopted", message.format(unit=reading.unit)))
        if reading.measure and not source.series.measure:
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
