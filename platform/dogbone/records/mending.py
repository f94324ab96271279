"""Mend series after their tests are stored. Every step is kept in the history."""

from collections.abc import Mapping, Sequence
from copy import copy
from typing import Any

from django.db import transaction
from django.db.models import F
from django.utils.translation import gettext as _

from dogbone import units
from dogbone.errors import InputError
from dogbone.projects.models import Project
from dogbone.records.bulk import record_history
from dogbone.records.campaigns import Part, groups_of, make_series, part_name
from dogbone.records.changes import announce, series_converted, series_removing, series_renamed
from dogbone.records.conditions import Columns, column_key
from dogbone.records.finding import refresh_conditions
from dogbone.records.models import ColumnMark, Series
from dogbone.records.services import batches, lock_series, next_orders, save_series
from dogbone.records.snapshot import snapshot
from dogbone.records.types import TYPES

__all__ = ["convert_unit", "mark_columns", "move_tests", "remove_series", "rename_series", "split_series"]

# Tests must agree in these to share a series. A blank one agrees with any.
_KEPT_APART = ("quantity", "measure", "bolt", "bearing_diameter")
_CONDITIONS = ("material", "temperature", "stress_ratio", "surface_finish")


@transaction.atomic
def mark_columns(project: Project, roles: Mapping[str, str], user: Any = None) -> None:
    changed = False
    for name, role in roles.items():
        key = column_key(name)[:300]
        mark = project.marks.filter(key=key).first() or ColumnMark(project=project, key=key)
        if mark.role != role:
            vars(mark).update(name=name[:300], role=role, _history_user=user)
            mark.save()
            changed = True
    if changed:
        refresh_conditions(several := list(project.series.all()))
        announce(series.pk for series in several)


@transaction.atomic
def split_series(series: Series, names: Sequence[str], user: Any) -> list[Series]:
    """Move each group of tests to a series of its own. Later imports under this name are split alike."""
    lock_series(series)
    columns = Columns(snapshot(series))
    by = columns.chosen(names)
    if len(groups := groups_of(columns, by)) < 2:
        raise InputError(_("These tests do not differ in that, so there is nothing to split."))
    like = copy(series)
    like.campaign = series.campaign or series.name
    like.split_by = list(dict.fromkeys([*series.split_by, *(column.name for column in by)]))
    reason = _("{series} split by {columns}").format(series=series, columns=", ".join(c.name for c in by))
    taken = set(series.project.series.values_list("name", flat=True))
    parts = [Part(part_name(series.name, g, taken), columns.shared_fields(g.positions)) for g in groups]
    made = make_series(parts, like, user, reason)
    for target, group in zip(made, groups, strict=True):
        for batch in batches([columns.data.tests[position]["id"] for position in group.positions]):
            rows = series.test_model.objects.filter(pk__in=batch)
            rows.update(series=target, revision=F("revision") + 1)
            record_history(rows, "~", user, reason)
    refresh_conditions([series, *made])
    return made


@transaction.atomic
def move_tests(series: Series, ids: Sequence[int], target: Series, user: Any, reason: str) -> int:
    """Loads are converted to the target's unit. A condition in which the two series differ becomes a
    column of the tests, so that no analysis pools them unasked."""
    for each in sorted((series, target), key=lambda each: each.pk):
        lock_series(each)
    _check_fit(series, target)
    load = TYPES[series.test_type].load
    tests = [test for batch in batches(ids) for test in series.tests.filter(pk__in=batch)]
    tests.sort(key=lambda test: (test.order, test.pk))
    own, theirs = _differing_conditions(series, target)
    if theirs and tests:
        _rewrite(target, _with_columns(list(target.tests), theirs), ["attributes"], user, reason)
    orders = next_orders({target: [{"order": test.order} for test in tests]})[target]
    for test, order in zip(_with_columns(tests, own), orders, strict=True):
        test.series, test.order = target, order
        if load:
            setattr(test, load.name, units.convert(getattr(test, load.name), series.unit, target.unit))
    _rewrite(target, tests, ["series", "order", "attributes", *([load.name] if load else [])], user, reason)
    blank = {name: getattr(series, name) for name in ("unit", *_KEPT_APART) if not getattr(target, name)}
    save_series(target, blank | {"simulated": series.simulated or target.simulated}, user, reason)
    if series.unit and series.unit != target.unit:
        moved = [test.pk for test in tests]
        series_converted.send(None, series=target, old=series.unit, new=target.unit, ids=moved)
    refresh_conditions([series, target])
    announce([series.pk, target.pk])
    return len(tests)


def _check_fit(series: Series, target: Series) -> None:
    if target.pk == series.pk or (target.project_id, target.test_type) != (
        series.project_id,
        series.test_type,
    ):
        raise InputError(_("Tests can move only to another series of their own type and project."))
    for name in _KEPT_APART:
        own, theirs = getattr(series, name), getattr(target, name)
        if own and theirs and own != theirs:
            field: Any = Series._meta.get_field(name)
            message = _("The two series differ in their {field}: {own} and {theirs}. Nothing was moved.")
            raise InputError(message.format(field=field.verbose_name, own=own, theirs=theirs))
    if bool(series.unit) != bool(target.unit) and target.tests.exists():
        raise InputError(_("Only one of the two series has a unit. Set the other's first."))


def _differing_conditions(series: Series, target: Series) -> tuple[dict[str, str], dict[str, str]]:
    known = {c.meaning for each in (series, target) for c in Columns(snapshot(each)).all.values()}
    found: tuple[dict[str, str], dict[str, str]] = ({}, {})
    for name in _CONDITIONS:
        values = getattr(series, name), getattr(target, name)
        if name not in known and values[0] != values[1] and not {None, ""} & set(values):
            for cells, value in zip(found, values, strict=True):
                cells[name.replace("_", " ")] = f"{value:g}" if isinstance(value, float) else str(value)
    return found


def _with_columns(tests: list[Any], cells: dict[str, str]) -> list[Any]:
    for test in tests:
        test.attributes = cells | test.attributes
    return tests


def _rewrite(series: Series, tests: list[Any], fields: list[str], user: Any, reason: str) -> None:
    for batch in batches(tests):
        for test in batch:
            test.revision += 1
        rows = series.test_model.objects.filter(pk__in=[test.pk for test in batch])
        rows.bulk_update(batch, [*fields, "revision"], batch_size=100)
        record_history(rows, "~", user, reason)


@transaction.atomic
def convert_unit(series: Series, unit: str, user: Any) -> None:
    """The same loads in another unit. Requirements and settings that hold a load follow."""
    lock_series(series)
    old, load = series.unit, TYPES[series.test_type].load
    reason = _("Converted from {old} to {new}").format(old=old, new=unit)
    tests = list(series.tests)
    if load:
        for test in tests:
            setattr(test, load.name, units.convert(getattr(test, load.name), old, unit))
        _rewrite(series, tests, [load.name], user, reason)
    step = series.staircase_step and units.convert(series.staircase_step, old, unit)
    save_series(series, {"unit": unit, "staircase_step": step}, user, reason)
    series_converted.send(None, series=series, old=old, new=unit, ids=[test.pk for test in tests], whole=True)


@transaction.atomic
def rename_series(series: Series, name: str, user: Any) -> None:
    old = series.name
    if series.project.series.filter(name=name).exclude(pk=series.pk).exists():
        raise InputError(_("The project has a series of that name already."))
    save_series(series, {"name": name}, user, _("Renamed"))
    series_renamed.send(None, series=series, old=old)


@transaction.atomic
def remove_series(series: Series, user: Any, reason: str) -> None:
    """Its imports and the runs of its analyses stay on record."""
    lock_series(series)
    if series.tests.exists():
        raise InputError(_("Only a series with no tests can be deleted. Move its tests first."))
    series_removing.send(None, series=series)
    vars(series).update(_history_user=user, _change_reason=reason[:100])
    series.delete()
