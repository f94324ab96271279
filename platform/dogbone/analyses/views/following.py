"""The pages for keeping up with an analysis: its rules, its trend, its runs side by side, its alerts."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from dogbone.analyses import services
from dogbone.analyses.differences import compare_runs, trend_figures
from dogbone.analyses.forms import RulesForm
from dogbone.analyses.models import Analysis, Notification, Run
from dogbone.jobs.models import Status
from dogbone.projects.access import fetch
from dogbone.projects.models import Role
from dogbone.ui.blocks import Figure
from dogbone.ui.pages import figure_response, render_page

RUNS_IN_TREND = 300


def edit_rules(request: HttpRequest, pk: int) -> HttpResponse:
    analysis = fetch(request, Analysis, pk, Role.ENGINEER)
    form = RulesForm(request.POST if request.method == "POST" else None, instance=analysis)
    if form.is_valid():
        services.set_rules(
            analysis,
            requirement=form.requirement(),
            **{name: form.cleaned_data[name] for name in form.Meta.fields},
        )
        return redirect(analysis)
    trail = [*analysis.trail, analysis]
    return render_page(
        request, "ui/form_page.html", _("Requirement and re-runs"), trail, form=form, submit=_("Save")
    )


@require_POST
def subscribe(request: HttpRequest, pk: int) -> HttpResponse:
    analysis, user = fetch(request, Analysis, pk), request.user.pk
    (analysis.subscribers.remove if "stop" in request.POST else analysis.subscribers.add)(user)  # type: ignore[arg-type]
    return redirect(analysis)


def trends(analysis: Analysis) -> list[Figure]:
    """Of the runs that asked the same question as the latest."""
    done = analysis.runs.filter(status=Status.DONE, test_count__gt=0)
    runs: list[Any] = list(done.values_list("test_count", "headlines", "parameters")[:RUNS_IN_TREND])
    return trend_figures(
        [(count, headlines) for count, headlines, asked in reversed(runs) if asked == runs[0][2]]
    )


def trend_figure(request: HttpRequest, pk: int, number: int) -> HttpResponse:
    return figure_response(trends(fetch(request, Analysis, pk)), number, request)


def compare(request: HttpRequest, pk: int) -> HttpResponse:
    analysis = fetch(request, Analysis, pk)
    asked = [request.GET.get(name, "") for name in ("old", "new")]
    if not all(text.isdecimal() and len(text) < 18 for text in asked):
        raise Http404
    old, new = (fetch(request, Run, text) for text in asked)
    title = _("{old} against {new}").format(old=old, new=new)
    return render_page(
        request, "ui/blocks_page.html", title, [*analysis.trail, analysis], blocks=compare_runs(old, new)
    )


@require_POST
def recheck(request: HttpRequest, pk: int) -> HttpResponse:
    run = fetch(request, Run, pk, Role.ENGINEER)
    services.request_recheck(run, request.user)
    return redirect(run)


def notifications(request: HttpRequest) -> HttpResponse:
    own = Notification.objects.for_user(request.user).filter(user=request.user.pk)
    if request.method == "POST":
        own.update(read=True)
        return redirect("admin:index")
    return render_page(
        request, "analyses/notifications.html", _("Alerts"), unread=own.select_related("analysis")[:200]
    )
