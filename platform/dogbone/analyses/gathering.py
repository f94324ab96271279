"""Read all that a run depends on from the database."""

from typing import Any

from django.utils.translation import gettext as _

from dogbone.analyses.kind import EarlierResult, Inputs
from dogbone.analyses.models import Analysis
from dogbone.analyses.references import find_references
from dogbone.errors import InputError
from dogbone.records.snapshot import snapshot

__all__ = ["gather"]


def gather(analysis: Analysis, parameters: dict[str, Any]) -> Inputs:
    project = analysis.project
    return Inputs(
        snapshot(analysis.series) if analysis.series else None,
        {str(pk): snapshot(_row(project.series, pk)) for pk in find_references(parameters, "series")},
        {str(pk): _latest(_row(project.analyses, pk)) for pk in find_references(parameters, "analysis")},
    )


def _row(rows: Any, pk: Any) -> Any:
    if (row := rows.filter(pk=pk).first()) is None:
        raise InputError(
            _("A series or analysis that this one uses was deleted. Choose another under Options.")
        )
    return row


def _latest(analysis: Analysis) -> EarlierResult:
    """An older result must not stand in for one that the newest tests could not support."""
    run = analysis.runs.filter(pk=analysis.answer_id or 0).first()
    if run is None or run.result is None:
        raise InputError(_("“{name}”, which this analysis uses, has no result.").format(name=analysis.name))
    if analysis.mixed:
        raise InputError(f"“{analysis.name}”: {analysis.mixed_notice}")
    return EarlierResult(
        analysis.name, analysis.kind, run.pk, run.parameters, run.result, Inputs.from_json(run.inputs or {})
    )
