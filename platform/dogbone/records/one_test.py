"""One test's page, where a point of a figure leads."""

from django import forms
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from dogbone.projects.access import fetch
from dogbone.projects.models import Role
from dogbone.records import presenting, services
from dogbone.records.models import TEST_MODELS
from dogbone.records.snapshot import as_values, snapshot
from dogbone.ui.history import history_table
from dogbone.ui.numbers import formatted_rows
from dogbone.ui.pages import render_page


class ReasonForm(forms.Form):
    reason = forms.CharField(
        label=gettext_lazy("Reason"),
        help_text=gettext_lazy("It is kept in the history, and shown in reports."),
    )


def lab_test_page(request: HttpRequest, test_type: str, pk: int) -> HttpResponse:
    if test_type not in TEST_MODELS:
        raise Http404
    posted = request.method == "POST"
    test = fetch(request, TEST_MODELS[test_type], pk, Role.TECHNICIAN if posted else Role.VIEWER)
    form = ReasonForm(request.POST if posted else None)
    if form.is_valid():
        services.exclude_tests(
            [test], request.user, form.cleaned_data["reason"], "include" not in request.POST
        )
        return redirect(test.series)
    data = snapshot(test.series, as_values(test.series.tests.filter(pk=pk)))
    table = presenting.table_of_tests(data, data.tests)
    return render_page(
        request,
        "records/test.html",
        _("Specimen {name}").format(name=test.specimen) if test.specimen else str(test),
        [test.series.project, test.series],
        test=test,
        facts=zip(table.columns, formatted_rows(table)[0], strict=True),
        history=history_table(test.history.all()),
        form=form,
        may_enter=test.allows(request.user, Role.TECHNICIAN),
    )
