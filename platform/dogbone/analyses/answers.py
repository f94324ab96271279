"""A run as its page opens: the answer, then its warnings by weight, then the rest."""

from dataclasses import dataclass, replace
from typing import Any

from dogbone.analyses.advice import Advice, advise
from dogbone.analyses.kind import Kind
from dogbone.analyses.kinds import find_kind
from dogbone.analyses.models import Analysis, Run
from dogbone.ui.placing import Layout, answer_first

__all__ = ["Answer", "answer_of"]


@dataclass(frozen=True)
class Answer:
    analysis: Analysis
    run: Run
    kind: Kind[Any] | None
    layout: Layout
    advice: list[Advice]


def answer_of(analysis: Analysis, run: Run) -> Answer:
    kind, advice = find_kind(analysis.kind), []
    for each in advise(run.warnings, kind, analysis.parameters):
        remedy = each.remedy
        elsewhere = (
            remedy and not remedy.options and (not analysis.series_id or remedy.start == analysis.kind)
        )
        elsewhere = elsewhere or (analysis.kind == "staircase" and remedy and remedy.start)  # it plans itself
        advice.append(replace(each, remedy=None) if elsewhere or run.pk < (analysis.answer_id or 0) else each)
    return Answer(analysis, run, kind, answer_first(run.blocks(), run.get_absolute_url()), advice)
