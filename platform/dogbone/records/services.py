"""Every write to a test: pages, commands and tasks all come through here."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext as _

from dogbone.errors import InputError
from dogbone.projects.models import Project
from dogbone.records.bolts import BoltGeometry
from dogbone.records.bulk import delete_with_history, insert_rows, record_history
from dogbone.records.changes import announce
from dogbone.records.deriving import changes_under, with_consequences
from dogbone.records.finding import list_conditions, refresh_conditions
from dogbone.records.models import LabTest, Series, Specimen
from dogbone.records.series_data import TestValues
from dogbone.records.snapshot import marks_of

__all__ = [
    "EditConflictError",
    "add_tests",
    "add_to_several",
    "correct_geometry",
    "correct_test",
    "ensure_series",
    "exclude_tests",
    "find_project",
    "find_series",
    "lock_all",
    "lock_series",
    "remove_tests",
    "save_series",
]

BATCH = 2000
_Item = TypeVar("_Item")


class EditConflictError(InputError):
    """Someone else changed the test since the editor opened it."""


def batches(items: Sequence[_Item]) -> Iterator[Sequence[_Item]]:
    return (items[start : start + BATCH] for start in range(0, len(items), BATCH))


def find_project(name: str) -> Project:
    return _find(Project.objects.all(), name, _("There is no project {name!r}. The projects are: {known}."))


def find_series(project: Project, name: str) -> Series:
    return _find(project.series.all(), name, _("The project has no series {name!r}. It has: {known}."))


def _find(rows: Any, name: str, message: str) -> Any:
    if found := rows.filter(name=name.strip()).first():
        return found
    known = ", ".join(rows.values_list("name", flat=True)[:20]) or _("none")
    raise InputError(message.format(name=name, known=known))


def checked_name(name: str) -> str:
    try:
        return str(Series._meta.get_field("name").clean(name.strip(), None))
    except ValidationError as error:
        raise InputError(_("A project's or series' name needs 1 to 200 characters.")) from error


def ensure_project(name: str) -> Project:
    return Project.objects.get_or_create(name=checked_name(name))[0]


@transaction.atomic
def ensure_series(project_name: str, series_name: str, test_type: str) -> Series:
    """The series of that name, made along with its project where they are new."""
    series, _new = Series.objects.get_or_create(
        project=ensure_project(project_name),
        name=checked_name(series_name),
        defaults={"test_type": test_type},
    )
    if series.test_type != test_type:
        message = _("The series {name!r} holds {held} tests, not {wanted} tests.")
        raise InputError(message.format(name=series.name, held=series.test_type, wanted=test_type))
    return series


def lock_series(series: Series) -> None:
    """Make this transaction the series' only writer, and refresh `series`."""
    series.refresh_from_db(from_queryset=Series.objects.select_for_update(no_key=True))


def lock_all(ids: Iterable[int]) -> dict[int, Series]:
    """Always in one order, so that nothing deadlocks."""
    locked = Series.objects.filter(pk__in=list(ids)).select_for_update(no_key=True).order_by("pk")
    return {series.pk: series for series in locked}


def save_series(series: Series, fields: Mapping[str, Any], user: Any, reason: str) -> None:
    if changed := {name: value for name, value in fields.items() if getattr(series, name) != value}:
        for name, value in changed.items():
            setattr(series, name, value)
        vars(series).update(_history_user=user, _change_reason=reason[:100])
        series.save(update_fields=list(changed))
        del vars(series)["_change_reason"]


@transaction.atomic
def add_tests(
    series: Series,
    tests: Sequence[TestValues],
    user: Any = None,
    reason: str = "",
    progress: Callable[[float], None] = lambda fraction: None,
) -> list[int]:
    """Store all the tests or none, after those already there. Returns their ids."""
    lock_series(series)
    return add_to_several({series: tests}, user, reason, progress)[series]


def add_to_several(
    tests: Mapping[Series, Sequence[TestValues]],
    user: Any,
    reason: str,
    progress: Callable[[float], None] = lambda fraction: None,
) -> dict[Series, list[int]]:
    """In one pass, for series of one project and type, which the caller's transaction has locked."""
    first, total = next(iter(tests)), sum(map(len, tests.values()))
    model = first.test_model
    last = model.objects.aggregate(last=Max("pk"))["last"] or 0
    specimens, orders = _specimen_ids(tests, user, reason), next_orders(tests)
    placed = ((s.pk, *each) for s, own in tests.items() for each in zip(own, orders[s], strict=True))

    def rows() -> Iterator[TestValues]:
        for done, (series_id, test, order) in enumerate(placed):
            if done % BATCH == 0:
                progress(done / total)
            specimen_id = specimens.get(test.get("specimen", ""))
            yield test | {"series_id": series_id, "specimen_id": specimen_id, "order": order}

    insert_rows(model, rows())
    added = model.objects.filter(series__in=list(tests), pk__gt=last)
    record_history(added, "+", user, reason)
    marks = marks_of(first.project_id)
    for series, own in tests.items():
        cells = (test.get("attributes", {}) for test in own)
        if series.conditions is not None:  # those of an upgraded series are about to be listed in full
            series.conditions = list_conditions(cells, marks, series.conditions)
    Series.objects.bulk_update([series for series in tests if series.conditions], ["conditions"])
    announce(series.pk for series, own in tests.items() if own)
    ids = iter(added.order_by("pk").values_list("pk", flat=True))
    return {series: [next(ids) for _test in own] for series, own in tests.items()}


def next_orders(tests: Mapping[Series, Sequence[TestValues]]) -> dict[Series, list[int]]:
    """The tests' own numbers, unless some lack one or they clash with the stored ones."""
    stored = next(iter(tests)).test_model.objects.filter(series__in=list(tests))
    lasts = dict(stored.values_list("series").annotate(Max("order")))
    found = {}
    for series, own in tests.items():
        given, last = [test["order"] for test in own if test.get("order") is not None], lasts.get(series.pk)
        if len(given) < len(own):
            found[series] = list(range((last or 0) + 1, (last or 0) + 1 + len(own)))
        elif last is None or set(given).isdisjoint(series.tests.values_list("order", flat=True)):
            found[series] = given
        else:
            ranks = {order: rank for rank, order in enumerate(sorted(set(given)), 1)}
            found[series] = [last + ranks[order] for order in given]
    return found


def _specimen_ids(tests: Mapping[Series, Sequence[TestValues]], user: Any, reason: str) -> dict[str, int]:
    series = next(iter(tests))
    wanted = {t["specimen"]: s.material_id for s, own in tests.items() for t in own if t.get("specimen")}
    specimens = Specimen.objects.filter(project_id=series.project_id)

    def known() -> dict[str, int]:
        near = specimens.filter(identifier__in=list(wanted)) if len(wanted) <= BATCH else specimens
        return {name: pk for name, pk in near.values_list("identifier", "pk").iterator() if name in wanted}

    if len(ids := known()) == len(wanted):
        return ids
    # Another series of the project may be adding the same specimen.
    Project.objects.select_for_update(no_key=True).get(pk=series.project_id)
    ids, last = known(), Specimen.objects.aggregate(last=Max("pk"))["last"] or 0
    rows = ({"identifier": name, "material_id": wanted[name]} for name in wanted if name not in ids)
    insert_rows(Specimen, (row | {"project_id": series.project_id} for row in rows))
    new = specimens.filter(pk__gt=last)
    record_history(new, "+", user, reason)
    return ids | dict(new.values_list("identifier", "pk"))


def check_unedited(test: LabTest, revision: int) -> None:
    """Call this in a transaction: it keeps other editors waiting until that ends."""
    lock_series(test.series)
    current = type(test).objects.filter(pk=test.pk).first()
    if current is None:
        raise EditConflictError(_("This test was removed while you were editing it."))
    if current.revision != revision:
        last = current.history.order_by("-history_id").first()
        message = _(
            "{who} changed this test at {when:%H:%M} ({reason}) while you were editing it. "
            "Your change was not saved. Open the test again to see theirs."
        )
        who, when = last.history_user or _("An import"), timezone.localtime(last.history_date)
        raise EditConflictError(message.format(who=who, when=when, reason=last.history_change_reason))


@transaction.atomic
def correct_test(
    test: LabTest,
    changes: TestValues,
    user: Any,
    reason: str,
    revision: int | None = None,
    relist: bool = True,
) -> None:
    """`revision` is the one that the editor saw; by default, that of `test`.

    Whoever corrects many tests turns `relist` off, and refreshes the series' conditions once.
    """
    if not reason.strip():
        raise InputError(_("A correction needs a reason."))
    check_unedited(test, test.revision if revision is None else revision)
    fields = dict(with_consequences(test, changes))
    if "specimen" in fields:
        identifier = fields.pop("specimen")
        fields["specimen_id"] = _specimen_ids({test.series: [{"specimen": identifier}]}, user, reason).get(
            identifier
        )
    row = type(test).objects.filter(pk=test.pk)
    relist = (
        relist and not row.filter(attributes=fields.get("attributes")).exists() and "attributes" in fields
    )
    row.update(**fields, revision=(test.revision if revision is None else revision) + 1)
    record_history(row, "~", user, reason)
    test.refresh_from_db()
    refresh_conditions([test.series] if relist else [])


@transaction.atomic
def correct_geometry(series: Series, geometry: BoltGeometry, user: Any, reason: str = "") -> int:
    """Set the series' bolt, and derive its tests' friction again. Returns how many tests changed."""
    lock_series(series)
    if geometry == series.geometry:
        return 0
    geometry.check()
    changes = changes_under(series, geometry)
    reason = reason or _("Derived again for {bolt} with a bearing diameter of {size} mm").format(
        bolt=geometry.bolt or "?", size=geometry.bearing_diameter or "?"
    )
    save_series(series, {"bolt": geometry.bolt, "bearing_diameter": geometry.bearing_diameter}, user, reason)
    for batch in batches(list(changes)):
        rows = series.tests.filter(pk__in=batch)
        tests = list(rows)
        for test in tests:
            vars(test).update(changes[test.pk], revision=test.revision + 1)
        rows.bulk_update(tests, [*changes[batch[0]], "revision"], batch_size=100)
        record_history(rows, "~", user, reason)
    return len(changes)


@transaction.atomic
def exclude_tests(tests: Iterable[LabTest], user: Any, reason: str, excluded: bool = True) -> int:
    """Leave tests out of analyses, or take them back in. Returns how many changed."""
    changing = [test for test in tests if bool(test.exclusion_reason) != excluded]
    # All series first and in one order, before any analysis is marked, so that nothing deadlocks.
    lock_all({test.series_id for test in changing})
    for test in changing:
        correct_test(test, {"exclusion_reason": reason.strip() if excluded else ""}, user, reason)
    return len(changing)


@transaction.atomic
def remove_tests(series: Series, ids: Sequence[int], user: Any, reason: str) -> None:
    """For undoing an import alone; a bad test is excluded instead. History keeps their values."""
    lock_series(series)
    announce([series.pk])
    for batch in batches(ids):
        tests = series.tests.filter(pk__in=batch)
        specimens = list(tests.exclude(specimen=None).values_list("specimen", flat=True))
        delete_with_history(tests, user, reason)
        unused = {relation.name: None for relation in Specimen._meta.related_objects}
        bare = Specimen.objects.filter(pk__in=specimens, lot="", geometry="", notes="", **unused)
        if specimens:
            delete_with_history(bare, user, reason)
    refresh_conditions([series])
