"""Saved analyses whose tests differ in a condition: the flag on older results, and the remedies."""

from dataclasses import replace
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from dogbone.analyses import services
from dogbone.analyses.freshness import mark_changed
from dogbone.analyses.inputs.narrowing import pooled_and_mixed, tests_read
from dogbone.analyses.kind import Inputs
from dogbone.analyses.models import Analysis, Run
from dogbone.errors import InputError
from dogbone.records.conditions import NEITHER, Column, Columns
from dogbone.records.mending import mark_columns
from dogbone.records.series_data import SeriesData

__all__ = ["apply_remedy", "flag_older_results", "mixed_columns"]


_CORRECTED = (
    "rfl",
    "sn-curve",
    "staircase",
    "distribution",
    "interference",
    "limit-state",
    "bayesian",
    "bolt",
)


def mixed_columns(run: Run) -> list[tuple[SeriesData, Column]]:
    """The conditions that differ, unasked, among the tests that a run read."""
    found = []
    for data in tests_read(Inputs.from_json(run.inputs or {}), run.parameters):
        usable = replace(data, tests=data.usable())
        _pooled, mixed = pooled_and_mixed(Columns(usable), run.parameters.get("column") or "")
        found += [(data, column) for column in mixed]
    return found


def flag_older_results() -> None:
    """Release 0.1 pooled conditions without a word. Its runs stay, but no longer pass for answers.

    Its other design values may be unsafe too, so they go out of date, and run again by their rules.
    """
    for pk in list(Analysis.objects.filter(mixed=None).values_list("pk", flat=True)):
        with transaction.atomic():
            for analysis in Analysis.objects.filter(pk=pk, mixed=None).select_for_update(no_key=True):
                run = analysis.runs.filter(pk=analysis.answer_id or 0, result__isnull=False).first()
                names = dict.fromkeys(column.name for _data, column in (mixed_columns(run) if run else []))
                analysis.mixed = ", ".join(f"“{name}”" for name in names)
                summary = analysis.mixed_notice or analysis.summary
                Analysis.objects.filter(pk=pk).update(mixed=analysis.mixed, summary=summary)
                if names:
                    services.update_state(analysis)
                elif run and analysis.kind in _CORRECTED:
                    mark_changed([pk])


@transaction.atomic
def apply_remedy(analysis: Analysis, remedy: str, column: str, value: str, user: Any) -> None:
    parameters = dict(analysis.parameters)
    if remedy in ("by", "pool"):
        parameters[remedy] = list(dict.fromkeys([*parameters.get(remedy, []), column]))
    elif remedy == "only":
        parameters["filters"] = parameters.get("filters", {}) | {column: value}
    elif remedy == NEITHER and column.isprintable():
        mark_columns(analysis.project, {column: NEITHER}, user)
    else:
        raise InputError(_("There is no such remedy."))
    name = f"{analysis.name}, {column} = {value}"[:300] if remedy == "only" else ""
    services.request_run(services.change_analysis(analysis, parameters, name), user)
