"""A run as its page opens: the answer, then its warnings by weight, then the rest."""

from dataclasses import dataclass, replace
from typing import Any

from dogbone.analyses.advice import Advice, Remedy, advise, in_words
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
    kind = find_kind(analysis.kind)
    run.error = in_words(run.error, kind)  # for the page alone: a run is never saved again
    advice = [
        each if _applies(each.remedy, analysis, run) else replace(each, remedy=None)
        for each in advise(run.warnings, kind, analysis.parameters)
    ]
    return Answer(analysis, run, kind, answer_first(run.blocks(), run.get_absolute_url()), advice)


def _applies(remedy: Remedy | None, analysis: Analysis, run: Run) -> bool:
    if remedy is None or run.pk < (analysis.answer_id or 0):
        return False
    # A staircase says itself where to test next.
    needless = bool(remedy.start) and analysis.kind in (remedy.start, "staircase")
    return bool(remedy.options) or (analysis.series_id is not None and not needless)
