"""A campaign is one table of tests under several conditions. Each of its groups has a series."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from dogbone.errors import InputError
from dogbone.records.bulk import record_history
from dogbone.records.conditions import Column, Columns, Group
from dogbone.records.models import Material, Series

__all__ = ["MOST_SERIES", "Part", "groups_of", "make_series", "members", "part_name"]

MOST_SERIES = 500
_LONGEST_NAME = 200


@dataclass
class Part:
    """One group's series, which need not exist yet."""

    name: str
    fields: dict[str, Any]  # its material's name, temperature and so on
    series: Series | None = None
    count: int = 0


def members(project_id: int | None, campaign: str, test_type: str) -> QuerySet[Series]:
    return Series.objects.filter(project=project_id or 0, campaign=campaign, test_type=test_type)


def groups_of(columns: Columns, by: Sequence[Column]) -> list[Group]:
    groups = columns.groups(by)
    if len(groups) > MOST_SERIES:
        message = _(
            "Splitting by {columns} would make {count:,} series, and {most} is the most. "
            "Split by fewer columns, or mark one as no condition."
        )
        names = ", ".join(f"“{column.name}”" for column in by)
        raise InputError(
            message.format(columns=names, count=len(groups), most=MOST_SERIES), "too_many_series"
        )
    return groups


def part_name(campaign: str, group: Group, taken: set[str]) -> str:
    """Shortened and numbered where it must be. It joins `taken`."""
    tail = " ".join(f", {group}".split())[:150]
    name = stem = campaign[: _LONGEST_NAME - len(tail)] + tail
    number = 1
    while name in taken:
        number += 1
        name = f"{stem[: _LONGEST_NAME - 6]} ({number})"
    taken.add(name)
    return name


def make_series(parts: Sequence[Part], like: Series, user: Any, reason: str) -> list[Series]:
    """Make the series that `parts` lack, all at once. What a part leaves open is as in `like`."""
    shared = {
        field.attname: getattr(like, field.attname)
        for field in Series._meta.concrete_fields
        if field.name not in ("id", "name", "conditions")
    }
    new = [part for part in parts if part.series is None]
    materials = {
        name: Material.objects.get_or_create(project_id=like.project_id, name=name)[0].pk
        for name in sorted({part.fields["material"] for part in new if "material" in part.fields})
    }
    for part in new:
        fields = dict(part.fields)
        if "material" in fields:
            fields["material_id"] = materials[fields.pop("material")]
        part.series = Series(**shared | fields, name=part.name)
    made = Series.objects.bulk_create([part.series for part in new if part.series])
    if made:
        record_history(Series.objects.filter(pk__in=[series.pk for series in made]), "+", user, reason)
    return made
