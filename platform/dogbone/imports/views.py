from collections import Counter
from dataclasses import replace
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from dogbone.errors import InputError
from dogbone.imports import services
from dogbone.imports.file_data import data_from_reading
from dogbone.imports.forms import PreviewForm, UploadForm, column_uses
from dogbone.imports.models import Import
from dogbone.imports.preview import Preview, SplitError, preview, read_import, unsplit
from dogbone.imports.reading import Reading
from dogbone.imports.reading.sheets import column_letter
from dogbone.imports.undoing import added_tests
from dogbone.jobs.models import Status
from dogbone.projects.access import fetch, has_role_anywhere
from dogbone.projects.models import Role
from dogbone.records import presenting
from dogbone.records.models import Series
from dogbone.ui.blocks import Block, Cell, Headline, Headlines, Table
from dogbone.ui.pages import download, render_page

ROWS_SHOWN = 50
PROBLEMS_SHOWN = 1000
ANSWERS_SHOWN = 6


def upload(request: HttpRequest) -> HttpResponse:
    if not has_role_anywhere(request, Role.TECHNICIAN):
        raise PermissionDenied
    return _upload(request, None)


def upload_to_series(request: HttpRequest, pk: int) -> HttpResponse:
    return _upload(request, fetch(request, Series, pk, Role.TECHNICIAN))


def _upload(request: HttpRequest, series: Series | None) -> HttpResponse:
    form = UploadForm(
        request.user, series, *((request.POST, request.FILES) if request.method == "POST" else ())
    )
    form.initial = {name: request.GET.get(name) for name in ("project", "series_name", "test_type")}
    if form.is_valid():
        services.forget_old_drafts()
        return redirect(form.draft())
    trail = [series.project, series] if series else []
    intro = _("You will see how the file is read before anything is stored.")
    return render_page(
        request, "ui/form_page.html", _("Import tests"), trail, form=form, intro=intro, submit=_("Preview")
    )


def import_page(request: HttpRequest, pk: int) -> HttpResponse:
    source = fetch(request, Import, pk, Role.TECHNICIAN if request.method == "POST" else Role.VIEWER)
    if source.status == Status.DRAFT:
        return _preview_page(request, source)
    pager = Paginator(source.rows.order_by("pk"), ROWS_SHOWN).get_page(request.GET.get("page"))
    blocks: list[Block] = []
    if source.status == Status.DONE:
        uses = column_uses(source.test_type)
        mapping = [[c["header"], str(uses.get(c["field"], c["field"])), c["unit"]] for c in source.mapping]
        rows: list[list[Cell]] = [[row.row, _(row.action), " | ".join(row.cells)] for row in pager]
        blocks = [
            _action_counts(source.counts),
            Table(_("Columns"), [_("In the file"), _("Read as"), _("Unit")], mapping),
            Table(_("Original rows"), [_("Row"), _("Action"), _("Cells")], rows),
        ]
        if source.parts:
            kept = {series.pk: series.get_absolute_url() for series in source.into.all()}
            parts = [[part["name"], part["rows"]] for part in source.parts]
            links = [kept.get(part["id"], "") for part in source.parts]
            blocks.insert(1, Table(_("Series"), [_("Series"), _("Rows")], parts, links=links))
    answered = source.into.all()[:ANSWERS_SHOWN] if source.parts else filter(None, [source.series])
    return _render(request, "imports/stored.html", source, blocks=blocks, pager=pager, answered=answered)


def _render(request: HttpRequest, template: str, source: Import, **context: Any) -> HttpResponse:
    title = _("Import of {file}").format(file=source.file_name)
    trail = [row for row in (source.project, source.series) if row]
    may_enter = source.allows(request.user, Role.TECHNICIAN)
    return render_page(request, template, title, trail, source=source, may_enter=may_enter, **context)


def _preview_page(request: HttpRequest, source: Import) -> HttpResponse:
    reading, refusal = read_import(source), ""
    try:
        planned = preview(source, reading)
    except SplitError as error:
        planned, refusal = replace(preview(unsplit(source), reading), source=source), str(error)
    form = PreviewForm(planned, request.POST if request.method == "POST" else None)
    if form.is_valid():
        if not form.apply() and "confirm" in request.POST and planned.reading.ok:
            _confirm(request, planned, form.cleaned_data["profile_name"])
        return redirect(source)
    counts = planned.counts()
    blocks: list[Block] = []
    if reading.ok and reading.records:
        data = data_from_reading(reading, source.file_name)
        blocks = [
            presenting.counts(data),
            *presenting.plots(data),
            presenting.table_of_tests(data, data.tests[:ROWS_SHOWN]),
        ]
    return _render(
        request,
        "imports/preview.html",
        source,
        form=form,
        refusal=refusal,
        groups=_groups(planned),
        reading=reading,
        warnings=planned.warnings,
        problems=form.problems[:PROBLEMS_SHOWN],
        top=_top_rows(reading),
        new=sum(not match.stored for match in planned.plan.matches),
        unchanged=counts["unchanged"],
        changed=len(planned.changed()),
        blocks=blocks,
    )


def _top_rows(reading: Reading) -> Table | None:
    width = max((len(cells) for _number, cells in reading.top), default=0)
    rows: list[list[Cell]] = [[str(n), *cells, *[""] * (width - len(cells))] for n, cells in reading.top]
    return (
        Table(_("The start of the file"), [_("Row"), *map(column_letter, range(width))], rows)
        if rows
        else None
    )


def _groups(planned: Preview) -> Table | None:
    division = planned.division
    if not division.by:
        return None
    new = Counter(
        id(part) for part, m in zip(division.parts, planned.plan.matches, strict=True) if not m.stored
    )
    fields = {
        "material": _("Material"),
        "temperature": _("Temperature [°C]"),
        "stress_ratio": _("Stress ratio"),
    }
    parts = division.distinct()
    shown = {name: label for name, label in fields.items() if any(name in part.fields for part in parts)}
    rows: list[list[Cell]] = [
        [part.name, *map(part.fields.get, shown), part.count, new[id(part)], "" if part.series else _("new")]
        for part in parts
    ]
    title = _("A campaign of {count} series").format(count=len(parts))
    return Table(title, [_("Series"), *shown.values(), _("Tests"), _("New tests"), _("Status")], rows)


def _confirm(request: HttpRequest, planned: Preview, profile_name: str) -> None:
    try:
        services.confirm(planned.source, planned.reading, request.user)
    except services.UndecidedRowsError:
        messages.error(request, _("Nothing was stored. Choose what to do with each changed row."))
    except InputError as error:
        messages.error(request, str(error))
    else:
        if profile_name:
            services.save_profile(planned.source, profile_name)


def _action_counts(counts: dict[str, int]) -> Headlines:
    labels = {
        "added": _("Added"),
        "unchanged": _("Already stored"),
        "updated": _("Updated"),
        "kept": _("Kept as stored"),
    }
    return Headlines([Headline(label, counts.get(action, 0)) for action, label in labels.items()])


def original_file(request: HttpRequest, pk: int) -> HttpResponse:
    source = fetch(request, Import, pk)
    return download(bytes(source.content), source.file_name)


@require_POST
def discard_import(request: HttpRequest, pk: int) -> HttpResponse:
    source = fetch(request, Import, pk, Role.TECHNICIAN)
    Import.objects.filter(pk=pk, status=Status.DRAFT).delete()
    return redirect(source.series or "admin:index")


def undo_import(request: HttpRequest, pk: int) -> HttpResponse:
    source = fetch(request, Import, pk, Role.TECHNICIAN)
    if request.method != "POST":
        edited = added_tests(source).filter(revision__gt=1).count()
        return _render(request, "imports/undo.html", source, edited=edited)
    try:
        services.undo(source, request.user)
    except InputError as error:
        messages.error(request, str(error))
    return redirect(source)
