"""Save analyses and ask for their runs. The "Run" button and `dogbone run` both call these."""

import json
import re
from functools import partial
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from dogbone.analyses.freshness import REVIEW_TASK, mark_changed
from dogbone.analyses.gathering import gather
from dogbone.analyses.kind import Reference
from dogbone.analyses.kinds import get_kind
from dogbone.analyses.models import Analysis, Recheck, Rerun, Run
from dogbone.analyses.notifications import notify
from dogbone.analyses.references import find_references, replace_references
from dogbone.analyses.requirements import MET, NOT_SHOWN, Requirement
from dogbone.errors import InputError
from dogbone.jobs.broker import enqueue, nudge
from dogbone.jobs.models import Status
from dogbone.jobs.quota import check_quota
from dogbone.jobs.runner import cancel
from dogbone.projects.models import Project
from dogbone.records.conditions import describe_group
from dogbone.records.models import Series

__all__ = ["cancel_run", "change_analysis", "request_recheck", "request_run", "save_analysis", "set_rules"]


@transaction.atomic
def save_analysis(
    project: Project, kind_name: str, series: Series | None, parameters: Any, name: str = ""
) -> Analysis:
    """Asking the same question again gives the same analysis, so that its runs stay together."""
    kind = get_kind(kind_name)
    kind.check_series(series.test_type if series else None)
    if series and series.project_id != project.pk:
        raise InputError(_("The series belongs to another project."))
    values = _checked(project, kind.name, parameters)
    Project.objects.select_for_update(no_key=True).get(pk=project.pk)
    for saved in Analysis.objects.filter(project=project, kind=kind.name, series=series):
        if name in ("", saved.name) and kind.parse(saved.parameters).model_dump(mode="json") == values:
            return saved
    subject = ", ".join(filter(None, [series.name if series else "", describe_group(values["filters"])]))
    name = name or _free_name(project, (f"{_(kind.title)}: {subject}" if subject else _(kind.title))[:290])
    rerun = Rerun.MANUAL if kind.split else Rerun.CHANGE  # a long study should not start by itself
    return _link(
        Analysis.objects.create(
            project=project, kind=kind.name, series=series, parameters=values, name=name, rerun=rerun
        )
    )


def _free_name(project: Project, name: str) -> str:
    taken = set(project.analyses.filter(name__startswith=name).values_list("name", flat=True))
    numbered = (f"{name} ({number})" for number in range(2, len(taken) + 2))
    return next(candidate for candidate in (name, *numbered) if candidate not in taken)


def _checked(project: Project, kind_name: str, parameters: Any) -> dict[str, Any]:
    """All parameters, with ids in place of the names of series and analyses."""
    values = get_kind(kind_name).parse(parameters).model_dump(mode="json")
    if re.search(
        r"\\u0000|\\ud[89a-f]",
        json.dumps(values, ensure_ascii=False).encode(errors="backslashreplace").decode(),
    ):
        raise InputError(_("The parameters hold a character that is not text."))
    for what, rows in (("series", project.series), ("analysis", project.analyses)):
        values = replace_references(values, what, partial(_id_of, rows, what))
    return values


def _id_of(rows: Any, what: str, reference: Reference) -> int:
    found = rows.filter(pk=reference) if isinstance(reference, int) else rows.filter(name=reference)
    if len(ids := found.values_list("pk", flat=True)[:2]) != 1:
        message = (
            _("The project has no {what} {name!r}.")
            if not ids
            else _("More than one {what} is called {name!r}.")
        )
        raise InputError(message.format(what=what, name=reference))
    return int(ids[0])


def _link(analysis: Analysis) -> Analysis:
    upstream, series = (
        [int(pk) for pk in find_references(analysis.parameters, what)] for what in ("analysis", "series")
    )
    seen: set[int] = set()
    reached = set(upstream)
    while reached:
        if analysis.pk in reached:
            raise InputError(_("This would make the analysis depend on its own result."))
        seen |= reached
        reached = set(Analysis.objects.filter(dependents__in=reached).values_list("pk", flat=True)) - seen
    analysis.uses.set(upstream)
    analysis.reads.set([*series, *filter(None, [analysis.series_id])])
    return analysis


@transaction.atomic
def change_analysis(analysis: Analysis, parameters: Any, name: str = "") -> Analysis:
    Project.objects.select_for_update(no_key=True).get(
        pk=analysis.project_id
    )  # two edits could close a cycle
    before = analysis.parameters
    analysis.parameters = _checked(analysis.project, analysis.kind, parameters)
    analysis.name = name or analysis.name
    analysis.save(update_fields=["parameters", "name"])
    if analysis.parameters != before:
        mark_changed([analysis.pk])
    return _link(analysis)


@transaction.atomic
def cancel_run(run: Run) -> None:
    cancel(run)
    run.parts.all().delete()


@transaction.atomic
def set_rules(analysis: Analysis, **rules: Any) -> None:
    """Any of `requirement`, `rerun`, `every`, and the schedule's `repeat`, `at_time` and `weekday`."""
    analysis.refresh_from_db(from_queryset=Analysis.objects.select_for_update(no_key=True))
    if text := rules.get("requirement"):
        requirement, known = Requirement.parse(text), analysis.headlines()
        if known and requirement.key not in known and str(requirement) != analysis.requirement:
            message = _("This analysis has no value {key!r}. It has: {known}.")
            raise InputError(message.format(key=requirement.key, known=", ".join(known)))
        rules["requirement"] = str(requirement)
    for name, value in rules.items():
        setattr(analysis, name, value)
    if analysis.rerun != Rerun.SCHEDULE:
        analysis.repeat = ""
    elif not analysis.repeat:
        raise InputError(_("A schedule must say how often."), "no_schedule")
    analysis.unreviewed = True
    analysis.save()
    analysis.reschedule()
    update_state(analysis)
    nudge(REVIEW_TASK)


def update_state(analysis: Analysis) -> None:
    """Judge the requirement, and tell of a change. That a new one is met is no news."""
    before = analysis.state
    analysis.state = analysis.verdict = ""
    if analysis.requirement and analysis.answer_id:
        requirement, headlines = Requirement.parse(analysis.requirement), analysis.headlines()
        analysis.state, analysis.verdict = requirement.state(headlines), requirement.describe(headlines)
        if analysis.mixed and analysis.state == MET:
            analysis.state, analysis.verdict = NOT_SHOWN, analysis.mixed_notice
    Analysis.objects.filter(pk=analysis.pk).update(state=analysis.state, verdict=analysis.verdict)
    if analysis.state and analysis.state != (before or MET):
        notify(analysis, f"{analysis.get_state_display()}: {analysis.verdict}")


@transaction.atomic
def request_run(analysis: Analysis, user: Any = None, as_of_now: bool = False) -> Run:
    """Queue a run. One that has not begun will read the same tests, so it serves instead.

    The worker reads the tests when it starts, unless `as_of_now`. A run waits for those of the analyses
    that it uses, which are started too if they are out of date.
    """
    earlier = [request_run(each, user) for each in analysis.uses.filter(Analysis.OUT_OF_DATE).order_by("pk")]
    analysis.refresh_from_db(from_queryset=Analysis.objects.select_for_update(no_key=True))
    kind = get_kind(analysis.kind)
    parameters = kind.parse(analysis.parameters).model_dump(mode="json")
    unbegun = analysis.runs.filter(status__in=(Status.QUEUED, Status.WAITING), inputs__isnull=True)
    for waiting in unbegun.none() if as_of_now else unbegun:
        if waiting.parameters == parameters:
            return waiting
    check_quota(user)
    run = Run.objects.create(
        analysis=analysis,
        parameters=parameters,
        inputs=gather(analysis, parameters).to_json() if as_of_now else None,
        version=analysis.version if as_of_now else None,
        requested_by=user,
        queue=kind.queue,
        status=Status.WAITING if earlier else Status.QUEUED,
    )
    if user and not analysis.runs.exclude(pk=run.pk).exists():
        analysis.subscribers.add(user)
    if not earlier:
        enqueue(run)
    return run


@transaction.atomic
def request_recheck(run: Run, user: Any = None) -> Recheck:
    """Compute a run again from what it stored. The run itself stays as it is."""
    if run.result is None:
        raise InputError(_("Only a run with a result can be recomputed."))
    check_quota(user)
    recheck = Recheck.objects.create(run=run, requested_by=user, queue=run.queue)
    enqueue(recheck)
    return recheck
