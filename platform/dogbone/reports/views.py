from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from dogbone.errors import InputError
from dogbone.jobs.models import Status
from dogbone.projects.access import fetch
from dogbone.projects.models import Project, Role
from dogbone.reports import approval, services
from dogbone.reports.forms import LaboratoryForm, ReportForm
from dogbone.reports.layout import thaw
from dogbone.reports.models import BULKY, FORMATS, Edition, Laboratory, Report, Stage
from dogbone.ui.pages import download, render_page
from dogbone.ui.sheets import XLSX_TYPE

_TYPES = {
    "html": "text/html; charset=utf-8",
    "pdf": "application/pdf",
    "xlsx": XLSX_TYPE,
    "docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
}


def report_page(request: HttpRequest, pk: int) -> HttpResponse:
    report = fetch(request, Report, pk, Role.ENGINEER if request.method == "POST" else Role.VIEWER)
    if request.method == "POST":
        return _issue(request, report)
    editions = (
        Edition.objects.for_user(request.user)
        .filter(report=report)
        .defer(*BULKY, "contents")
        .select_related("requested_by", "approved_by")
    )
    issued = list(editions.filter(status=Status.DONE).exclude(stage=Stage.DRAFT).order_by("-number")[:500])
    return render_page(
        request,
        "reports/report.html",
        _("Report: {name}").format(name=report.name),
        [report.project],
        report=report,
        latest=editions.first(),
        draft=editions.filter(status=Status.DONE, stage=Stage.DRAFT).first(),
        editions=issued,
        may_issue=report.allows(request.user, Role.ENGINEER),
    )


def _issue(request: HttpRequest, report: Report) -> HttpResponse:
    edition = services.issue(report, request.user)
    return redirect("draft", edition.pk) if report.composed else redirect(report)


@require_POST
def report_on_project(request: HttpRequest, pk: int) -> HttpResponse:
    return _issue(request, services.project_report(fetch(request, Project, pk, Role.ENGINEER)))


def new_report(request: HttpRequest, pk: int) -> HttpResponse:
    user: Any = request.user
    return _edit(
        request, Report(project=fetch(request, Project, pk, Role.ENGINEER), composed=True, owner=user)
    )


def edit_report(request: HttpRequest, pk: int) -> HttpResponse:
    if not (report := fetch(request, Report, pk, Role.ENGINEER)).composed:
        return redirect("admin:reports_report_change", pk)
    return _edit(request, report)


def _edit(request: HttpRequest, report: Report) -> HttpResponse:
    title, trail = (_("Edit the report"), [report]) if report.pk else (_("Write a test report"), [])
    form = ReportForm(request.POST if request.method == "POST" else None, instance=report)
    if form.is_valid():
        return _issue(request, form.save_as(request.user))
    return render_page(
        request, "reports/edit.html", title, [report.project, *trail], form=form, lab=Laboratory.get()
    )


def draft_page(request: HttpRequest, pk: int) -> HttpResponse:
    """The only place where a report is approved, so that the approver has it before them."""
    draft = fetch(request, Edition, pk, Role.ENGINEER)
    if draft.stage != Stage.DRAFT:
        return redirect(draft.report)
    if request.method == "POST":
        try:
            approval.approve(draft, request.user)
        except InputError as error:
            messages.error(request, str(error))
            return redirect("draft", pk)
        return redirect(draft.report)
    document = draft.frozen and thaw(draft.frozen)
    return render_page(
        request,
        "reports/draft.html",
        _("Draft: {name}").format(name=draft.report.name),
        [draft.report.project, draft.report],
        edition=draft,
        document=document,
        obstacle=document and approval.obstacle(draft, request.user),
    )


def laboratory_page(request: HttpRequest) -> HttpResponse:
    if not request.user.is_superuser:
        raise PermissionDenied
    posted = (request.POST, request.FILES) if request.method == "POST" else ()
    form = LaboratoryForm(*posted, instance=Laboratory.get())
    if form.is_valid():
        form.save()
        messages.success(request, _("Saved. New reports will show these details."))
        return redirect("laboratory")
    intro = _("These head the first page of every report.")
    return render_page(
        request, "ui/form_page.html", _("Laboratory"), form=form, intro=intro, submit=_("Save")
    )


def edition_file(request: HttpRequest, pk: int, file_format: str) -> HttpResponse:
    if file_format not in FORMATS:
        raise Http404
    issued = Edition.objects.for_user(request.user).filter(status=Status.DONE).defer(*BULKY)
    edition = get_object_or_404(issued, pk=pk)
    name = _("{edition} (superseded)").format(edition=edition) if edition.superseded_by else str(edition)
    return download(services.file_of(edition, file_format), f"{name}.{file_format}", _TYPES[file_format])
