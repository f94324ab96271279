"""Mark results as out of date, and decide which to compute again."""

import hashlib
import json
from collections.abc import Iterable
from typing import Any

from django.db import transaction
from django.db.models import F

from dogbone.analyses.gathering import gather
from dogbone.analyses.inputs.narrowing import tests_read
from dogbone.analyses.kind import Inputs
from dogbone.analyses.models import Analysis, Rerun
from dogbone.errors import InputError
from dogbone.jobs.broker import nudge
from dogbone.jobs.models import ACTIVE

__all__ = ["count_tests", "fingerprint", "mark_changed", "needs_run"]

REVIEW_TASK = "dogbone.analyses.tasks.review_analyses"
_METHODS = 2  # raised by a release whose methods give other answers
_NO_BEARING = ("notes", "tested_on")


def lock_with_dependents(ids: Iterable[int]) -> list[int]:
    """Lock these analyses and all that rest on them, always in one order, so that nothing deadlocks."""
    found, reached = set(), set(ids)
    while reached:
        found |= reached
        reached = set(Analysis.objects.filter(uses__in=reached).values_list("pk", flat=True)) - found
    locked = Analysis.objects.filter(pk__in=found).select_for_update(no_key=True)
    return list(locked.order_by("pk").values_list("pk", flat=True))


@transaction.atomic
def mark_changed(ids: Iterable[int]) -> None:
    """Call this in the transaction that changes an input: nobody then sees the change without the mark."""
    if changed := lock_with_dependents(ids):
        rows = Analysis.objects.filter(pk__in=changed)
        if rows.filter(unreviewed=False).exists():
            nudge(REVIEW_TASK)
        rows.update(version=F("version") + 1, unreviewed=True)


def fingerprint(parameters: dict[str, Any], inputs: Inputs) -> str:
    """Equal where the same answer must follow."""

    def bearing(data: Any) -> Any:
        tests = [{key: value for key, value in test.items() if key not in _NO_BEARING} for test in data.tests]
        return {**vars(data), "name": "", "tests": tests}

    linked = {key: bearing(data) for key, data in inputs.linked.items()}
    results = {key: fingerprint(each.parameters, each.inputs) for key, each in inputs.results.items()}
    text = json.dumps(
        [_METHODS, parameters, inputs.main and bearing(inputs.main), linked, results], sort_keys=True
    )
    # Through JSON once more, because a database may hand 1e16 back as a whole number.
    return hashlib.sha256(json.dumps(json.loads(text, parse_int=float)).encode()).hexdigest()


def count_tests(inputs: Inputs, parameters: dict[str, Any]) -> int:
    read = tests_read(inputs, parameters)
    return len({(data.id, test.get("id", id(test))) for data in read for test in data.tests})


def is_busy(analysis: Analysis) -> bool:
    """Its turn comes again when its own run ends, or when what it uses is up to date."""
    return (
        analysis.runs.filter(status__in=ACTIVE).exists()
        or analysis.uses.filter(Analysis.OUT_OF_DATE).exists()
    )


def needs_run(analysis: Analysis) -> bool:
    """Whether its rule calls for a run now. One whose inputs turn out unchanged is marked current instead."""
    answer = analysis.runs.filter(pk=analysis.answer_id or 0).values("fingerprint", "test_count").first()
    try:
        inputs = gather(analysis, analysis.parameters)
    except InputError:
        return analysis.rerun == Rerun.CHANGE or analysis.schedule_came  # so that a run shows the cause
    if answer and answer["fingerprint"] == fingerprint(analysis.parameters, inputs):
        Analysis.objects.filter(pk=analysis.pk).update(answered_version=analysis.version)
        analysis.dependents.update(unreviewed=True)
        return False
    if analysis.rerun == Rerun.COUNT:
        new_tests = count_tests(inputs, analysis.parameters) - ((answer and answer["test_count"]) or 0)
        return not 0 <= new_tests < analysis.every  # also at once if an import was undone
    return analysis.rerun == Rerun.CHANGE or analysis.schedule_came
