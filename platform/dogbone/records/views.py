from dataclasses import replace

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from dogbone.projects.access import fetch
from dogbone.projects.models import Role
from dogbone.records import presenting
from dogbone.records.conditions import Columns, describe_group
from dogbone.records.filtering import filter_boxes, filter_query, filtered, on_screen
from dogbone.records.models import ColumnMark, Series
from dogbone.records.snapshot import snapshot
from dogbone.ui.history import history_table
from dogbone.ui.pages import figure_response, render_page

TESTS_PER_PAGE = 100


def series_page(request: HttpRequest, pk: int) -> HttpResponse:
    series = fetch(request, Series, pk)
    whole = snapshot(series)
    columns, data = Columns(whole), filtered(whole, request)
    pager = Paginator(data.tests, TESTS_PER_PAGE).get_page(request.GET.get("page"))
    links = [series.test_model(pk=test["id"]).get_absolute_url() for test in pager]
    return render_page(
        request,
        "records/series.html",
        series.name,
        [series.project],
        series=series,
        data=data,
        conditions=series.facts(),
        has_tests=bool(whole.tests),
        counts=[presenting.counts(data)],
        plots=presenting.plots(data),
        table=presenting.table_of_tests(data, list(pager), links),
        pager=pager,
        filters=filter_boxes(columns, request),
        filter_query=filter_query(request),
        wanted=describe_group(on_screen(request)),
        total=len(whole.tests),
        mixed=[] if on_screen(request) else columns.dividing(),
        may_enter=series.allows(request.user, Role.TECHNICIAN),
    )


def series_figure(request: HttpRequest, pk: int, number: int) -> HttpResponse:
    return figure_response(
        presenting.plots(filtered(snapshot(fetch(request, Series, pk)), request)), number, request
    )


def series_history(request: HttpRequest, pk: int) -> HttpResponse:
    series = fetch(request, Series, pk)
    entries = series.test_model.history
    ever_here = entries.filter(series=series).values("id")  # a test brings its past along when it moves
    blocks = [
        replace(history_table(entries.filter(id__in=ever_here)), title=_("Tests")),
        replace(history_table(series.history.all()), title=_("Conditions")),
    ]
    if (marks := history_table(ColumnMark.history.filter(project=series.project_id))).rows:
        blocks.append(replace(marks, title=_("What the project's columns are")))
    return render_page(request, "ui/blocks_page.html", _("History"), [series.project, series], blocks=blocks)
