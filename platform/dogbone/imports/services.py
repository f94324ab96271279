"""Store an import, all rows or none."""

from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import asdict, replace
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.dispatch import Signal
from django.utils import timezone
from django.utils.translation import gettext as _

from dogbone.errors import InputError
from dogbone.imports.matching import Match
from dogbone.imports.models import Import, ImportedRow, Profile
from dogbone.imports.preview import EVERY_ROW, Preview, model_series, options_for, preview, read_import
from dogbone.imports.reading import Reading, Record, describe_problem, reusable_answers
from dogbone.imports.splitting import campaign_of
from dogbone.imports.undoing import undo
from dogbone.imports.unfinished import unfinished_of
from dogbone.jobs.broker import enqueue
from dogbone.jobs.models import Status
from dogbone.jobs.quota import check_quota
from dogbone.jobs.runner import Claim
from dogbone.projects.models import Project
from dogbone.records import services as records
from dogbone.records.bolts import BoltGeometry
from dogbone.records.bulk import insert_rows
from dogbone.records.campaigns import Part, make_series
from dogbone.records.finding import refresh_conditions
from dogbone.records.mending import mark_columns, split_series
from dogbone.records.models import Series
from dogbone.records.series_data import LOAD_FIELDS, TestValues
from dogbone.records.types import TYPES
from dogbone.units import convert

__all__ = ["UndecidedRowsError", "confirm", "save_profile", "store", "undo"]

MOST_ROWS_WITHOUT_WORKER = 2000
DRAFT_LIFE = timedelta(days=7)
ROWS_DESCRIBED = 20

stored_from_site = Signal()  # with the `series` that it reached, inside its transaction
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
    read_as = options_for(model_series(source), source.answers)
    user, reason = source.requested_by, _("Import of {file}").format(file=source.file_name)
    source.series_name = records.checked_name(source.series_name)
    if source.series is None:  # two imports must not both make it
        Project.objects.select_for_update(no_key=True).get(pk=source.project_id)
        if source.project.series.filter(name=source.series_name).exists():
            source.series = records.ensure_series(source.project.name, source.series_name, source.test_type)
    records.lock_all(each.pk for each in (source.series, *campaign_of(source)) if each)
    if source.series:
        source.series.refresh_from_db()
    if not source.typed and options_for(model_series(source), source.answers) != read_as:
        reading = read_import(source)  # its unit was set in the meantime
    if not reading.ok:
        causes = [
            *map(describe_problem, reading.problems),
            *(question.message for question in reading.questions),
        ]
        raise InputError("\n".join(causes[:ROWS_DESCRIBED]))
    mark_columns(source.project, source.marks, user)
    for series in filter(None, [source.series, *campaign_of(source)]):
        _adopt_geometry(source, series, reading)
    planned = preview(source, reading)
    _require_decided(planned)
    if planned.division.splits_stored and source.series:
        split_series(source.series, planned.division.by, user)
        planned = replace(preview(source, reading), warnings=planned.warnings)
    labelled = _prepare_series(planned, reason)
    _write_rows(planned, reason, progress)
    source.counts = dict(planned.counts())
    Import.objects.filter(pk=source.pk).update(
        series=source.series,
        counts=source.counts,
        parts=source.parts,
        lineage=None if source.typed else planned.plan.lineage or source.pk,
        labelled=labelled,
        unfinished=unfinished_of(planned),
        mapping=[{"header": c.header, "field": c.field, "unit": c.unit} for c in reading.columns],
        warnings=[asdict(notice) for notice in planned.warnings],
    )
    if source.from_site:
        stored_from_site.send(None, series=list(source.into.all()) if source.parts else [source.series])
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


def _prepare_series(planned: Preview, reason: str) -> list[str]:
    """Make those that are new. Returns the named series' blank fields that the file fills."""
    source, reading, division = planned.source, planned.reading, planned.division
    loads = {name: getattr(reading, name) for name in LOAD_FIELDS if getattr(reading, name)}
    geometry = {name: value for name, value in vars(reading.geometry).items() if value}
    like = copy(source.series) or Series(project=source.project, test_type=source.test_type)
    vars(like).update(
        loads | geometry, campaign=source.series_name if division.by else "", split_by=division.by
    )
    parts = division.distinct() or [Part(source.series_name, {}, source.series)]
    for part in parts if reading.geometry.bolt else ():
        part.fields.pop("bolt", None)  # the friction was derived for the bolt that was given
    stored = {part.series.pk: part.series for part in parts if part.series}
    make_series(parts, like, source.requested_by, reason)
    labelled = []
    for series in stored.values():
        blanks = {name: value for name, value in loads.items() if not getattr(series, name)}
        records.save_series(series, blanks, source.requested_by, reason)
        labelled += list(blanks) if series == source.series else []
    reached = [(part, part.series) for part in parts if part.series]
    if not division.by:
        labelled = labelled if source.series else list(loads)
        source.series = reached[0][1]
        return labelled
    source.into.set([series for _part, series in reached])
    source.parts = [
        {"id": series.pk, "name": series.name, "rows": part.count, "new": series.pk not in stored}
        for part, series in reached
    ]
    return labelled


def _write_rows(planned: Preview, reason: str, progress: Progress) -> None:
    source, user = planned.source, planned.source.requested_by
    rows: list[tuple[Record, Match, str, Any]] = [
        (record, match, planned.action(record, match) or "kept", part.series)
        for (record, match), part in zip(planned.rows(), planned.division.parts, strict=True)
    ]
    new: dict[Series, list[TestValues]] = {}
    relist: set[Series] = set()
    load = TYPES[source.test_type].load
    # Updates come first, because they may free the order numbers that new rows take.
    for _record, match, action, series in rows:
        if action == "added":
            new.setdefault(series, []).append(planned.as_new(match))
        elif match.stored and match.changes and action == "updated":
            test = series.test_model.objects.get(pk=match.stored.test["id"])
            if load and load.name in match.changes:  # it may have moved to a series in another unit
                converted = convert(match.changes[load.name], series.unit, test.series.unit)
                match.changes[load.name] = match.values[load.name] = converted
            relist |= {test.series, series} if "attributes" in match.changes else set()
            if match.moves:
                match.changes["series_id"] = match.values["series_id"] = series.pk
            records.correct_test(test, match.changes, user, reason, relist=False)
    step = _("Storing the tests")
    added = new and records.add_to_several(new, user, reason, lambda done: progress(0.2 + 0.6 * done, step))
    new_ids = {series: iter(ids) for series, ids in added.items()}
    refresh_conditions(relist)

    def originals() -> Iterator[dict[str, Any]]:
        for record, match, action, series in rows:
            test = match.stored.test if match.stored and action != "added" else {"id": next(new_ids[series])}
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


def save_profile(source: Import, name: str) -> None:
    answers = reusable_answers(source.answers)
    if any(key.startswith(("cell:", "row:", "skip_rows")) for key in answers):
        answers |= read_import(source).fingerprints
    values = {"test_type": source.test_type, "answers": answers}
    Profile.objects.update_or_create(project=source.project, name=name, defaults=values)


def forget_old_drafts() -> None:
    Import.objects.filter(status=Status.DRAFT, requested_at__lt=timezone.now() - DRAFT_LIFE).only(
        "pk"
    ).delete()
