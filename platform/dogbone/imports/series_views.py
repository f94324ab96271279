"""A series' own ways in and out: the typing grid, and the export."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.utils.translation import gettext as _
from pydantic import ValidationError

from dogbone.errors import InputError
from dogbone.imports.export import FORMATS, export
from dogbone.imports.grid import MOST_ROWS, TypedRows, grid_columns, save_typed
from dogbone.imports.unfinished import unfinished_in
from dogbone.projects.access import fetch
from dogbone.projects.models import Role
from dogbone.records.filtering import filtered
from dogbone.records.models import Series
from dogbone.records.presenting import table_of_tests
from dogbone.records.snapshot import as_values, snapshot
from dogbone.ui.pages import download, render_page

LATEST_SHOWN = 10


def export_series(request: HttpRequest, pk: int, file_format: str) -> HttpResponse:
    series = fetch(request, Series, pk)
    if file_format not in FORMATS:
        raise Http404
    return download(
        export(
            filtered(snapshot(series), request), file_format, [] if request.GET else unfinished_in(series)
        ),
        f"{series.name}.{file_format}",
        FORMATS[file_format],
    )


def grid_page(request: HttpRequest, pk: int) -> HttpResponse:
    series = fetch(request, Series, pk, Role.TECHNICIAN)
    if request.method == "POST":
        return _save(request, series)
    latest = as_values(series.tests.reverse()[:LATEST_SHOWN])
    links = [series.test_model(pk=test["id"]).get_absolute_url() for test in latest]
    return render_page(
        request,
        "imports/grid.html",
        _("Enter tests"),
        [series.project, series],
        series=series,
        columns=grid_columns(series),
        latest=table_of_tests(snapshot(series, latest), latest, links, _("Latest tests")),
    )


def _save(request: HttpRequest, series: Series) -> HttpResponse:
    if request.content_type != "application/json":
        return JsonResponse({"problems": [{"message": _("Send the rows as JSON.")}]}, status=415)
    try:
        answer = save_typed(series, TypedRows.model_validate_json(request.body), request.user)
    except ValidationError:
        message = _("Save at most {count} rows of ordinary text at once, or import them as a file.")
        answer = {"problems": [{"message": message.format(count=MOST_ROWS)}]}
    except InputError as error:
        answer = {"problems": [{"message": str(error)}], "renew_key": error.code == "saved_before"}
    if "saved" in answer:
        messages.success(request, _("The tests are saved."))
    return JsonResponse(answer, status=200 if "saved" in answer else 422)
