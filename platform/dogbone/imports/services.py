"""Store an import, all rows or none, and undo one."""

from collections.abc import Callable, Iterator
from dataclasses import asdict
from datetime import timedelta
from functools import partial
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from dogbone.errors import InputError
from dogbone.imports.models import Import, ImportedRow, Profile
from dogbone.imports.preview import EVERY_ROW, Preview, options_for, preview, read_import
from dogbone.imports.reading import Reading, describe_problem, reusable_answers
from dogbone.jobs.broker import enqueue
from dogbone.jobs.models import Status
from dogbone.jobs.quota import check_quota
from dogbone.jobs.runner import Claim
from dogbone.records import services as records
from dogbone.records.bolts import BoltGeometry
from dogbone.records.bulk import insert_rows
from dogbone.records.models import Series
from dogbone.records.series_data import LOAD_FIELDS
from dogbone.records.snapshot import as_values

__all__ = ["UndecidedRowsError", "confirm", "save_profile", "store", "undo"]

MOST_ROWS_WITHOUT_WORKER = 2000
DRAFT_LIFE = timedelta(days=7)
ROWS_DESCRIBED = 20

Progress = Callable[[float, str], None]


class UndecidedRowsError(InputError):
    """Rows differ from their stored tests, and nobody has said which is right."""


@transaction.atomic
def confirm(source: Import, reading: Reading, user: Any) -> None:
    """Store a previewed import: a small one now, a large one in a worker."""
    drafts = Import.objects.filter(pk=source.pk, status=Status.DRAFT)
    if not drafts.update(status=Status.QUEUED, requested_by=user, decisions=source.decisions):
        raise InputError(_("This import was already confirmed."))
    source.requested_by = user
    if len(reading.records) <= MOST_ROWS_WITHOUT_WORKER:
        store(source, reading)
    else:
        check_quota(user)
        _require_decided(preview(source, reading))
        enqueue(source)


@transaction.atomic
def store(source: Import, reading: Reading) -> Preview:
    """Store an import in this process. `source` need not be saved yet."""
    if source.pk is None:
        source.save()
    done = _apply(source, reading, lambda fraction, step: None)
    Import.objects.filter(pk=source.pk).update(status=Status.DONE, progress=1, finished_at=timezone.now())
    return done


def store_in_worker(claim: Claim[Import]) -> None:
    claim.report(0, _("Reading the file"))
    reading = read_import(claim.job)
    claim.report(0.2, _("Storing the tests"))
    with transaction.atomic():
        _apply(claim.job, reading, claim.report)
        claim.finish()


def _apply(source: Import, reading: Reading, progress: Progress) -> Preview:
    read_as = options_for(source.series, source.answers)
    series = source.series or records.ensure_series(source.project.name, source.series_name, source.test_type)
    records.lock_series(series)
    source.series = series
    if (
        not source.typed and options_for(series, source.answers) != read_as
    ):  # its unit was set in the meantime
        reading = read_import(source)
    if not reading.ok:
        causes = [
            *map(describe_problem, reading.problems),
            *(question.message for question in reading.questions),
        ]
        raise InputError("\n".join(causes[:ROWS_DESCRIBED]))
    _adopt_geometry(source, series, reading)
    planned = preview(source, reading)
    _require_decided(planned)
    _write_rows(planned, series, progress)
    source.counts = dict(planned.counts())
    Import.objects.filter(pk=source.pk).update(
        series=series,
        counts=source.counts,
        lineage=None if source.typed else planned.plan.lineage or source.pk,
        labelled=_label_series(series, reading),
        mapping=[{"header": c.header, "field": c.field, "unit": c.unit} for c in reading.columns],
        warnings=[asdict(notice) for notice in planned.warnings],
    )
    return planned


def _adopt_geometry(source: Import, series: Series, reading: Reading) -> None:
    """Tests of another bolt must not pass for a correction, which would alter the stored ones."""
    stored, given = series.geometry, reading.geometry
    if given == BoltGeometry():
        return
    if given.contradicts(stored) and source.decisions.get(EVERY_ROW) != "update" and series.tests.exists():
        message = _(
            "The series holds tests of {bolt} with a bearing diameter of {size} mm. Store another bolt's "
            "tests in a series of their own. If that geometry was wrong, correct it in the series, or import "
            "with --changed update: the stored tests are then derived again."
        )
        raise InputError(message.format(bolt=stored.bolt or "?", size=stored.bearing_diameter or "?"))
    records.correct_geometry(series, given, source.requested_by)


def _require_decided(planned: Preview) -> None:
    undecided = [(record, match) for record, match in planned.changed() if not planned.action(record, match)]
    if undecided:
        lines = [
            _("  Row {row}, {change}").format(row=record.row, change=planned.describe(match))
            for record, match in undecided[:ROWS_DESCRIBED]
        ]
        head = _("Rows that differ from stored tests, or may repeat them: {count}. Nothing was stored.")
        raise UndecidedRowsError("\n".join([head.format(count=len(undecided)), *lines]))


def _write_rows(planned: Preview, series: Series, progress: Progress) -> None:
    source = planned.source
    user, reason = source.requested_by, _("Import of {file}").format(file=source.file_name)
    rows = [(record, match, planned.action(record, match) or "kept") for record, match in planned.rows()]
    # Updates come first, because they may free the order numbers that new rows take.
    for _record, match, action in rows:
        if match.stored and match.changes and action == "updated":
            records.correct_test(series.tests.get(pk=match.stored.test["id"]), match.changes, user, reason)
    new = [planned.as_new(match) for _record, match, action in rows if action == "added"]
    step = _("Storing the tests")
    new_ids = iter(
        records.add_tests(series, new, user, reason, lambda done: progress(0.2 + 0.6 * done, step))
    )

    def originals() -> Iterator[dict[str, Any]]:
        for record, match, action in rows:
            test = match.stored.test if match.stored and action != "added" else {"id": next(new_ids)}
            yield {
                "source_id": source.pk,
                "row": record.row,
                "cells": record.cells,
                "action": action,
                "test_id": test["id"],
                "values": None if action == "unchanged" else match.values,
                "before": {name: test[name] for name in match.changes} if action == "updated" else None,
            }

    progress(0.8, _("Keeping the original rows"))
    insert_rows(ImportedRow, originals())


def _label_series(series: Series, reading: Reading) -> list[str]:
    blank = [name for name in LOAD_FIELDS if getattr(reading, name) and not getattr(series, name)]
    for name in blank:
        setattr(series, name, getattr(reading, name))
    series.save(update_fields=blank)
    return blank


def later_imports(source: Import) -> Any:
    """Those that found this import's tests already stored, and so rest on it."""
    touched = source.rows.exclude(action="unchanged").values("test_id")
    later = Import.objects.filter(series=source.series, undone_at=None, finished_at__gt=source.finished_at)
    return later.filter(
        pk__in=ImportedRow.objects.filter(source__in=later, test_id__in=touched).values("source")
    )


@transaction.atomic
def undo(source: Import, user: Any) -> None:
    """Remove the tests that an import added, and restore those that it changed."""
    series = source.series
    if series:
        records.lock_series(series)
    if not (series and Import.objects.filter(pk=source.pk, status=Status.DONE, undone_at=None).exists()):
        raise InputError(_("This import was not stored, or is undone already."))
    if later := later_imports(source).first():
        message = _(
            "A later import, of {file} on {day:%Y-%m-%d}, has some of the same tests. Undo that one first."
        )
        raise InputError(message.format(file=later.file_name, day=timezone.localtime(later.finished_at)))
    reason = _("Import of {file} undone").format(file=source.file_name)
    correct = partial(records.correct_test, user=user, reason=reason)
    for row in source.rows.filter(action="updated"):
        tests = series.tests.filter(pk=row.test_id)
        (now,) = as_values(tests)
        # A field that someone corrected after the import keeps that correction.
        if restored := _restored(now, row.values or {}, row.before or {}):
            correct(tests.get(), restored)
    added = list(source.rows.filter(action="added").values_list("test_id", flat=True))
    records.remove_tests(series, added, user, reason)
    others = series.imports.filter(status=Status.DONE, undone_at=None, finished_at__gt=source.finished_at)
    if not others.exists():
        for name in source.labelled:
            setattr(series, name, "")
        series.save(update_fields=source.labelled)
    Import.objects.filter(pk=source.pk).update(undone_at=timezone.now(), request_key="")


def _restored(now: dict[str, Any], imported: dict[str, Any], before: dict[str, Any]) -> dict[str, Any]:
    fields = {
        name: old for name, old in before.items() if name != "attributes" and now[name] == imported[name]
    }
    if "attributes" in before:
        own = {key for key, value in imported["attributes"].items() if now["attributes"].get(key) == value}
        values = {
            key: before["attributes"].get(key) if key in own else value
            for key, value in now["attributes"].items()
        }
        fields["attributes"] = {key: value for key, value in values.items() if value is not None}
    return fields


def save_profile(source: Import, name: str) -> None:
    values = {"test_type": source.test_type, "answers": reusable_answers(source.answers)}
    Profile.objects.update_or_create(project=source.project, name=name, defaults=values)


def forget_old_drafts() -> None:
    Import.objects.filter(status=Status.DRAFT, requested_at__lt=timezone.now() - DRAFT_LIFE).only(
        "pk"
    ).delete()
