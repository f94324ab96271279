"""The pages on which an analysis is set up and started."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from dogbone.analyses import services
from dogbone.analyses.advice import REMEDIES, Remedy
from dogbone.analyses.forms import AnalysisForm
from dogbone.analyses.kinds import all_kinds, get_kind
from dogbone.analyses.mixing import apply_remedy
from dogbone.analyses.models import Analysis, Run
from dogbone.analyses.previews import preview
from dogbone.errors import InputError
from dogbone.projects.access import fetch
from dogbone.projects.models import Project, Role
from dogbone.records.filtering import on_screen
from dogbone.records.models import Series
from dogbone.ui.pages import render_page


def choose_kind(request: HttpRequest, pk: int) -> HttpResponse:
    project = fetch(request, Project, pk, Role.ENGINEER)
    kinds = [kind for kind in all_kinds() if not kind.needs_series]
    return render_page(
        request, "analyses/choose.html", _("New analysis"), [project], project=project, kinds=kinds
    )


def new_analysis(request: HttpRequest, pk: int, kind_name: str) -> HttpResponse:
    series = fetch(request, Series, pk, Role.ENGINEER)
    return _new(request, series.project, series, kind_name)


def new_project_analysis(request: HttpRequest, pk: int, kind_name: str) -> HttpResponse:
    return _new(request, fetch(request, Project, pk, Role.ENGINEER), None, kind_name)


def _new(request: HttpRequest, project: Project, series: Series | None, kind_name: str) -> HttpResponse:
    try:
        kind = get_kind(kind_name)
        kind.check_series(series.test_type if series else None)
    except InputError as error:
        raise Http404 from error
    data = request.POST if request.method == "POST" else None
    form = AnalysisForm(kind, project, series, data, initial={"filters": on_screen(request)})
    trail = [project, series] if series else [project]
    return _form_page(
        request, form, trail, lambda *chosen: services.save_analysis(project, kind.name, series, *chosen)
    )


def edit_analysis(request: HttpRequest, pk: int) -> HttpResponse:
    analysis = fetch(request, Analysis, pk, Role.ENGINEER)
    initial = {**analysis.parameters, "analysis_name": analysis.name}
    data = request.POST if request.method == "POST" else None
    form = AnalysisForm(get_kind(analysis.kind), analysis.project, analysis.series, data, initial=initial)
    return _form_page(
        request,
        form,
        [*analysis.trail, analysis],
        lambda *chosen: services.change_analysis(analysis, *chosen),
    )


def _form_page(
    request: HttpRequest, form: AnalysisForm, trail: list[Any], save: Callable[..., Analysis]
) -> HttpResponse:
    if "preview" in request.POST:
        return JsonResponse(preview(form, request.POST["preview"]))
    if form.is_valid():
        try:
            analysis = save(form.parameters(), form.cleaned_data["analysis_name"])
            services.request_run(analysis, request.user)
            return redirect(analysis)
        except InputError as error:
            form.add_error(None, str(error))
    title, intro = _(form.kind.title), _(form.kind.summary)
    return render_page(
        request,
        "analyses/form.html",
        title,
        trail,
        form=form,
        intro=intro,
        manual=form.kind.manual,
        submit=_("Save and run"),
    )


@require_POST
def start_run(request: HttpRequest, pk: int) -> HttpResponse:
    analysis = fetch(request, Analysis, pk, Role.ENGINEER)
    services.request_run(analysis, request.user)
    return redirect(analysis)


@require_POST
def remedy(request: HttpRequest, pk: int) -> HttpResponse:
    analysis, post = fetch(request, Analysis, pk, Role.ENGINEER), request.POST
    chosen = "only" if "only" in post else post.get("remedy", "")
    try:
        if found := REMEDIES.get(post.get("warning", "")):
            return _follow(request, analysis, found)
        apply_remedy(analysis, chosen, post.get("column", ""), post.get("only", ""), request.user)
    except InputError as error:
        messages.error(request, str(error))
    return redirect(analysis)


def _follow(request: HttpRequest, analysis: Analysis, found: Remedy) -> HttpResponse:
    if found.page and analysis.series_id:
        return redirect(found.page, analysis.series_id)
    if found.start:
        same = {name: analysis.parameters.get(name) for name in ("filters", "by", "pool", "column", "load")}
        known = get_kind(found.start).parameters.model_fields
        asked = {name: value for name, value in same.items() if value and name in known}
        analysis = services.save_analysis(analysis.project, found.start, analysis.series, asked)
    else:
        services.change_analysis(analysis, analysis.parameters | found.options)
    services.request_run(analysis, request.user)
    return redirect(analysis)


@require_POST
def cancel_run(request: HttpRequest, pk: int) -> HttpResponse:
    run = fetch(request, Run, pk, Role.ENGINEER)
    services.cancel_run(run)
    return redirect(run.analysis)
