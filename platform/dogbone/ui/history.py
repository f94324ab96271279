"""Who changed what, and when."""

from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from dogbone.ui.blocks import Cell, Table
from dogbone.ui.numbers import EXACT, format_cell

__all__ = ["describe_change", "history_table"]

MOST_ENTRIES = 200
_BOOKKEEPING = ["revision"]


def history_table(entries: QuerySet[Any]) -> Table:
    """The newest of simple-history's entries, which may be of several rows."""
    shown = list(entries.select_related("history_user").order_by("-history_id")[:MOST_ENTRIES])
    changed = {entry.id for entry in shown if entry.history_type == "~"}
    before: dict[int, Any] = {}
    latest: dict[int, Any] = {}
    for entry in entries.filter(id__in=changed).order_by("history_id"):
        before[entry.history_id] = latest.get(entry.id)
        latest[entry.id] = entry
    rows: list[list[Cell]] = [
        [
            f"{timezone.localtime(entry.history_date):%Y-%m-%d %H:%M}",
            str(entry.history_user or _("command line")),
            _subject(entry),
            _what(entry, before.get(entry.history_id)),
            entry.history_change_reason or "",
        ]
        for entry in shown
    ]
    note = _("Only the newest {count} changes are shown.").format(count=MOST_ENTRIES)
    columns = [_("When"), _("Who"), _("Record"), _("Change"), _("Reason")]
    return Table(_("History"), columns, rows, note if len(shown) == MOST_ENTRIES else "")


def _subject(entry: Any) -> str:
    # A historical row's relations may be gone, so its own str() is not safe.
    name = next((getattr(entry, key) for key in ("name", "identifier", "order") if hasattr(entry, key)), "")
    return f"{entry.instance_type._meta.verbose_name} {name}"


def _what(entry: Any, earlier: Any) -> str:
    if earlier is None or entry.history_type != "~":
        return {"+": _("added"), "-": _("removed"), "~": _("changed")}[entry.history_type]
    delta = entry.diff_against(earlier, excluded_fields=_BOOKKEEPING)
    model = entry.instance_type
    changes = (
        describe_change(model, c.field, _named(model, c.field, c.old), _named(model, c.field, c.new))
        for c in delta.changes
    )
    return "; ".join(changes) or _("saved unchanged")


def _named(model: Any, field: str, value: Any) -> Any:
    """A related row by its name, or by the last name that it had."""
    related = model._meta.get_field(field).related_model
    if related is None or value is None:
        return value
    if (row := related.objects.filter(pk=value).first()) is None and hasattr(related, "history"):
        last = related.history.filter(id=value).first()
        return getattr(last, "name", None) or getattr(last, "identifier", value)
    return row or value


def describe_change(model: Any, field: str, old: Any, new: Any) -> str:
    return f"{model._meta.get_field(field).verbose_name}: {_show(old)} → {_show(new)}"


def _show(value: Any) -> str:
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if isinstance(value, float):
        return format_cell(value, EXACT)
    if isinstance(value, list):
        value = ", ".join(map(str, value))
    if isinstance(value, dict):
        value = ", ".join(f"{key} {item}" for key, item in sorted(value.items()))
    return _("(empty)") if value in (None, "") else str(value)
