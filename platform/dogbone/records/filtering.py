"""The filter on a series' page. Whatever starts from that page takes the same tests."""

from dataclasses import replace
from typing import Any

from django.http import HttpRequest
from django.utils.http import urlencode

from dogbone.records.conditions import Columns
from dogbone.records.series_data import SeriesData

__all__ = ["filter_boxes", "filter_query", "filtered", "on_screen"]

MOST_CHOICES = 50
_PREFIX = "where:"


def on_screen(request: HttpRequest) -> dict[str, str]:
    return {
        key.removeprefix(_PREFIX): str(v) for key, v in request.GET.items() if key.startswith(_PREFIX) and v
    }


def filter_query(request: HttpRequest) -> str:
    wanted = on_screen(request)
    return "?" + urlencode({_PREFIX + name: value for name, value in wanted.items()}) if wanted else ""


def filtered(data: SeriesData, request: HttpRequest) -> SeriesData:
    if not (wanted := on_screen(request)):
        return data
    columns = Columns(data)
    kept = [
        column.matching(value) if (column := columns.find(name)) else [False] * len(data.tests)
        for name, value in wanted.items()
    ]
    return replace(data, tests=[test for test, *keep in zip(data.tests, *kept, strict=True) if all(keep)])


def filter_boxes(columns: Columns, request: HttpRequest) -> list[dict[str, Any]]:
    """A drop-down for each other column with a few values; a text box where it has many."""
    boxes = []
    for name, column in columns.all.items():
        chosen = request.GET.get(_PREFIX + name, "")
        choices = list(filter(None, dict.fromkeys([*column.levels, chosen])))
        listed = choices if len(choices) <= MOST_CHOICES else []
        boxes.append({"name": name, "key": _PREFIX + name, "choices": listed, "chosen": chosen})
    return boxes
