"""What follows for analyses when their series is renamed, converted or deleted."""

import math
from dataclasses import replace
from typing import Any

from django.dispatch import receiver

from dogbone import units
from dogbone.analyses.kinds import find_kind
from dogbone.analyses.models import Analysis, Rerun
from dogbone.analyses.requirements import Requirement
from dogbone.records.changes import series_converted, series_removing, series_renamed
from dogbone.records.models import Series


@receiver(series_renamed)
def _follow_name(series: Series, old: str, **kwargs: Any) -> None:
    for analysis in series.readers.filter(name__contains=old):
        head, colon, tail = analysis.name.partition(": ")
        if tail.startswith(old):  # a title that Dogbone gave, whose first words may hold a short name too
            analysis.name = (head + colon + tail.replace(old, series.name, 1))[:300]
        elif f" {old} " in f" {analysis.name} ":
            analysis.name = f" {analysis.name} ".replace(f" {old} ", f" {series.name} ").strip()[:300]
        analysis.save(update_fields=["name"])


@receiver(series_converted)
def _follow_unit(series: Series, old: str, new: str, whole: bool = False, **kwargs: Any) -> None:
    """A requirement, and a setting marked `is_load`, mean what they meant before."""

    def converted(value: Any) -> Any:
        return (
            list(map(converted, value))
            if isinstance(value, list)
            else value and units.convert(value, old, new)
        )

    for analysis in series.readers.all() if whole else ():
        kind = find_kind(analysis.kind)
        if kind and analysis.series_id == series.pk:
            for name, info in kind.parameters.model_fields.items():
                hints: Any = info.json_schema_extra or {}
                if hints.get("is_load") and name in analysis.parameters:
                    analysis.parameters[name] = converted(analysis.parameters[name])
            _shift_planning_values(analysis.parameters, math.log(converted(1.0)))
            if analysis.requirement:
                requirement = Requirement.parse(analysis.requirement)
                if getattr(analysis.headlines().get(requirement.key), "unit", "") == old:
                    analysis.requirement = str(replace(requirement, limit=converted(requirement.limit)))
        analysis.parameters = _with_unit_named(analysis.parameters, analysis, series, old)
        analysis.save(update_fields=["parameters", "requirement"])


def _shift_planning_values(parameters: dict[str, Any], log_factor: float) -> None:
    if None not in (parameters.get(name) for name in ("beta0", "beta1", "mu_gamma")):
        parameters["beta0"] -= parameters["beta1"] * log_factor
        parameters["mu_gamma"] += log_factor


def _with_unit_named(values: Any, analysis: Analysis, series: Series, unit: str) -> Any:
    """A formula's bare numbers were written for the old unit, so its variables stay in that."""
    if isinstance(values, list):
        return [_with_unit_named(each, analysis, series, unit) for each in values]
    if not isinstance(values, dict):
        return values
    if values.get("unit") == "" and values.get("column") in (None, "", "strength"):
        typed = values.get("series") is None and values.get("analysis") is None
        beside = typed and analysis.kind == "interference" and analysis.series_id == series.pk
        return values | {"unit": unit} if values.get("series") == series.pk or beside else values
    return {key: _with_unit_named(each, analysis, series, unit) for key, each in values.items()}


@receiver(series_removing)
def _let_go(series: Series, **kwargs: Any) -> None:
    # One that nobody asked for or built on would only be left as clutter.
    unasked = series.analyses.filter(started_itself=True, requirement="", dependents=None)
    unasked.exclude(runs__requested_by__isnull=False).delete()
    for analysis in series.analyses.all():
        analysis.series, analysis.rerun, analysis.repeat = None, Rerun.MANUAL, ""
        analysis.save(update_fields=["series", "rerun", "repeat"])
        analysis.reschedule()
