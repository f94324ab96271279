"""Tell the apps above that a series has changed, by whatever route."""

from collections.abc import Iterable
from typing import Any

from django.apps import apps
from django.dispatch import Signal
from django.utils import timezone

__all__ = ["announce", "series_changed", "series_converted", "series_removing", "series_renamed"]

series_changed = Signal()  # with `ids`, inside the transaction that makes the change
series_renamed = Signal()  # with `series` and its `old` name
series_converted = Signal()  # with `series`, the `old` and `new` units, its tests' `ids`, and `whole` if all
series_removing = Signal()  # with `series`, which has no tests left


def announce(ids: Iterable[int]) -> None:
    if changed := sorted(set(ids)):
        apps.get_model("records", "Series").objects.filter(pk__in=changed).update(changed_at=timezone.now())
        series_changed.send(None, ids=changed)


def on_test_written(instance: Any, **kwargs: Any) -> None:
    announce([instance.series_id])


def on_series_saved(instance: Any, created: bool, **kwargs: Any) -> None:
    if not created:
        announce([instance.pk])


def on_specimen_saved(instance: Any, created: bool, **kwargs: Any) -> None:
    """Its lot decides which tests a filter takes."""
    tests = (
        model
        for model in instance._meta.app_config.get_models()
        if isinstance(getattr(model, "test_type", None), str)
    )
    if not created:
        announce(
            pk
            for model in tests
            for pk in model.objects.filter(specimen=instance).values_list("series", flat=True)
        )
