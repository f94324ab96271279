"""Undo an import, in every series that it reached."""

from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from dogbone.errors import InputError
from dogbone.imports.models import Import, ImportedRow
from dogbone.jobs.models import Status
from dogbone.records import services as records
from dogbone.records.mending import remove_series
from dogbone.records.models import TEST_MODELS, Series
from dogbone.records.snapshot import as_values

__all__ = ["added_tests", "undo"]


def added_tests(source: Import) -> QuerySet[Any]:
    """Wherever they are now."""
    added = source.rows.filter(action="added").values("test_id")
    return TEST_MODELS[source.test_type].objects.filter(pk__in=added)


def _later(source: Import) -> QuerySet[Import]:
    return Import.objects.filter(
        project=source.project, test_type=source.test_type, undone_at=None, finished_at__gt=source.finished_at
    )


def _resting_on(source: Import) -> QuerySet[Import]:
    """Those that found this import's tests already stored."""
    touched = source.rows.exclude(action="unchanged").values("test_id")
    rows = ImportedRow.objects.filter(source__in=_later(source), test_id__in=touched)
    return _later(source).filter(pk__in=rows.values("source"))


@transaction.atomic
def undo(source: Import, user: Any) -> None:
    """Remove the tests that an import added, and restore those that it changed."""
    reached = {source.series_id, *source.into.values_list("pk", flat=True)}
    reached |= set(added_tests(source).values_list("series", flat=True).distinct())
    locked = records.lock_all(filter(None, reached))
    if not Import.objects.filter(pk=source.pk, status=Status.DONE, undone_at=None).exists():
        raise InputError(_("This import was not stored, or is undone already."))
    if later := _resting_on(source).first():
        message = _(
            "A later import, of {file} on {day:%Y-%m-%d}, has some of the same tests. Undo that one first."
        )
        raise InputError(message.format(file=later.file_name, day=timezone.localtime(later.finished_at)))
    reason = _("Import of {file} undone").format(file=source.file_name)
    for row in source.rows.filter(action="updated"):
        tests = TEST_MODELS[source.test_type].objects.filter(pk=row.test_id)
        (now,) = as_values(tests, "series_id")
        # A field that someone corrected after the import keeps that correction.
        if restored := _restored(now, row.values or {}, row.before or {}):
            records.correct_test(tests.get(), restored, user, reason)
    added: dict[int, list[int]] = {}
    for home, pk in added_tests(source).values_list("series", "pk"):
        added.setdefault(home, []).append(pk)
    for home, ids in added.items():
        records.remove_tests(locked[home], ids, user, reason)
    series = locked.get(source.series_id or 0)
    if series and not _later(source).filter(series=series, status=Status.DONE).exists():
        blanks = {name: Series._meta.get_field(name).get_default() for name in source.labelled}  # type: ignore[union-attr]
        records.save_series(series, blanks, user, reason)
    for made in (locked.get(part["id"]) for part in source.parts if part["new"]):
        if made and not made.tests.exists():
            remove_series(made, user, reason)
    Import.objects.filter(pk=source.pk).update(undone_at=timezone.now(), request_key="")


def _restored(now: dict[str, Any], imported: dict[str, Any], before: dict[str, Any]) -> dict[str, Any]:
    fields = {
        name: old for name, old in before.items() if name != "attributes" and now[name] == imported[name]
    }
    if "series_id" in fields and not Series.objects.filter(pk=fields["series_id"]).exists():
        del fields["series_id"]
    if "attributes" in before:
        own = {key for key, value in imported["attributes"].items() if now["attributes"].get(key) == value}
        values = {
            key: before["attributes"].get(key) if key in own else value
            for key, value in now["attributes"].items()
        }
        fields["attributes"] = {key: value for key, value in values.items() if value is not None}
    return fields
