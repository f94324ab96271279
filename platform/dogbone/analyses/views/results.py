"""The pages that show results, and where they came from."""

from dataclasses import replace
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.utils.translation import gettext as _

from dogbone.analyses.answers import answer_of
from dogbone.analyses.inputs.narrowing import tests_read
from dogbone.analyses.inputs.population import MIXED_CONDITIONS
from dogbone.analyses.kind import Inputs
from dogbone.analyses.mixing import mixed_columns
from dogbone.analyses.models import BULKY, Analysis, Run
from dogbone.analyses.views.following import trends
from dogbone.projects.access import fetch
from dogbone.projects.models import Project, Role
from dogbone.records.conditions import describe_group
from dogbone.records.presenting import counts, table_of_tests
from dogbone.ui.blocks import Block, Table
from dogbone.ui.pages import download, figure_response, render_page
from dogbone.ui.sheets import csv_bytes

RUNS_SHOWN = 30
TESTS_SHOWN = 5000
LISTED = 50


def project_page(request: HttpRequest, pk: int) -> HttpResponse:
    project = fetch(request, Project, pk)
    return render_page(
        request,
        "analyses/project.html",
        project.name,
        project=project,
        series_list=project.series.all()[:LISTED],
        analyses=project.analyses.all()[:LISTED],
        may_enter=project.allows(request.user, Role.TECHNICIAN),
        may_run=project.allows(request.user, Role.ENGINEER),
        may_manage=project.allows(request.user, Role.MANAGER),
    )


def analysis_page(request: HttpRequest, pk: int) -> HttpResponse:
    analysis = fetch(request, Analysis, pk)
    return _result_page(request, analysis, analysis.runs.first(), analysis.name, analysis.trail)


def run_page(request: HttpRequest, pk: int) -> HttpResponse:
    run = fetch(request, Run, pk)
    return _result_page(request, run.analysis, run, str(run), [*run.analysis.trail, run.analysis])


def _result_page(
    request: HttpRequest, analysis: Analysis, run: Run | None, title: str, trail: list[Any]
) -> HttpResponse:
    read = Inputs.from_json(run.inputs or {}).all_series() if run else []
    answer = run and answer_of(analysis, run)
    latest = run and run.pk >= (analysis.answer_id or 0) and not run.is_active
    is_mixed = run and latest and (analysis.mixed or run.error_code == MIXED_CONDITIONS)
    return render_page(
        request,
        "analyses/result.html",
        title,
        trail,
        analysis=analysis,
        run=run,
        answer=answer,
        manual=answer and answer.kind and answer.kind.manual,
        mixed=mixed_columns(run)[:5] if run and is_mixed else [],
        trends=trends(analysis),
        recheck=run and run.rechecks.last(),
        waits_for=analysis.uses.filter(Analysis.OUT_OF_DATE),
        subscribed=analysis.subscribers.filter(pk=request.user.pk or 0).exists(),
        simulated=any(data.simulated for data in read),
        runs=analysis.runs.defer(*BULKY).select_related("requested_by")[:RUNS_SHOWN],
        may_run=analysis.allows(request.user, Role.ENGINEER),
    )


def run_figure(request: HttpRequest, pk: int, number: int) -> HttpResponse:
    return figure_response(fetch(request, Run, pk).blocks(), number, request)


def run_table(request: HttpRequest, pk: int, number: int) -> HttpResponse:
    tables = [block for block in fetch(request, Run, pk).blocks() if isinstance(block, Table)]
    if number >= len(tables):
        raise Http404
    table = tables[number]
    return download(csv_bytes([table.columns, *table.rows]), f"{table.title}.csv", "text/csv")


def run_tests(request: HttpRequest, pk: int) -> HttpResponse:
    """The tests as they were when the run read them."""
    run = fetch(request, Run, pk)
    blocks: list[Block] = []
    for data in tests_read(Inputs.from_json(run.inputs or {}), run.parameters):
        title = ", ".join(filter(None, [data.name, describe_group(data.filters)]))
        table = table_of_tests(data, data.tests[:TESTS_SHOWN], title=title)
        note = _("The first {count:,} are shown. The run's JSON has all.").format(count=TESTS_SHOWN)
        blocks += [counts(data), replace(table, note=note) if len(data.tests) > TESTS_SHOWN else table]
    trail = [*run.analysis.trail, run.analysis, run]
    return render_page(
        request, "ui/blocks_page.html", _("The tests that this run read"), trail, blocks=blocks
    )


def run_json(request: HttpRequest, pk: int) -> HttpResponse:
    run = fetch(request, Run, pk)
    stored = ("status", "parameters", "software", "result", "warnings", "inputs")
    return JsonResponse({"kind": run.analysis.kind, **{name: getattr(run, name) for name in stored}})
