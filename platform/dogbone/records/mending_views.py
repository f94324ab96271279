"""The pages on which a series is split, merged, renamed or deleted, and its other columns are edited."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from dogbone.errors import InputError
from dogbone.projects.access import fetch
from dogbone.projects.models import Role
from dogbone.records import mending
from dogbone.records.conditions import ROLES, Columns, describe_group
from dogbone.records.filtering import filter_query, filtered, on_screen
from dogbone.records.finding import refresh_conditions
from dogbone.records.models import Series
from dogbone.records.services import correct_test
from dogbone.records.snapshot import snapshot
from dogbone.ui.pages import render_page

TESTS_EDITED = 200


class _Step(forms.Form):
    """One of the page's forms."""

    title: Any
    button: Any

    def __init__(self, request: HttpRequest, series: Series, columns: Columns, name: str) -> None:
        super().__init__(request.POST if request.POST.get("step") == name else None, prefix=name)
        self.request, self.series, self.columns = request, series, columns
        self.offered = self.prepare(self.fields)

    def prepare(self, fields: Any) -> bool:
        raise NotImplementedError

    def apply(self) -> Any:
        """Returns the row whose page comes next."""
        raise NotImplementedError


class SplitForm(_Step):
    title, button = gettext_lazy("Split into one series for each group"), gettext_lazy("Split")
    by = forms.MultipleChoiceField(label=gettext_lazy("By"), widget=forms.CheckboxSelectMultiple)

    def prepare(self, fields: Any) -> bool:
        fields["by"].choices = [(c.name, f"{c.name} ({c.listed(6)})") for c in self.columns.grouping()]
        fields["by"].initial = [column.name for column in self.columns.dividing()]
        return bool(fields["by"].choices)

    def apply(self) -> Any:
        made = mending.split_series(self.series, self.cleaned_data["by"], self.request.user)
        messages.success(self.request, _("Series made: {count}.").format(count=len(made)))
        return self.series.project


class MoveForm(_Step):
    title, button = gettext_lazy("Move or merge tests"), gettext_lazy("Move")
    target = forms.ModelChoiceField(Series.objects.none(), label=gettext_lazy("Into the series"))
    reason = forms.CharField(label=gettext_lazy("Reason"), max_length=200)

    def prepare(self, fields: Any) -> bool:
        series, wanted = self.series, on_screen(self.request)
        self.ids = [test["id"] for test in filtered(self.columns.data, self.request).tests]
        others = series.project.series.filter(test_type=series.test_type).exclude(pk=series.pk)
        fields["target"].queryset = others
        message = (
            _("The {count} tests with {values} move.")
            if wanted
            else _("All {count} tests move. To move some, first filter the series' page.")
        )
        fields["target"].help_text = message.format(count=len(self.ids), values=describe_group(wanted))
        return bool(self.ids) and others.exists()

    def apply(self) -> Any:
        target, reason = self.cleaned_data["target"], self.cleaned_data["reason"]
        count = mending.move_tests(self.series, self.ids, target, self.request.user, reason)
        messages.success(self.request, _("Tests moved: {count}.").format(count=count))
        return target


class MarkForm(_Step):
    title, button = gettext_lazy("What the other columns are, throughout the project"), gettext_lazy("Save")

    def prepare(self, fields: Any) -> bool:
        choices = [(role, _(words)) for role, words in ROLES.items()]
        for name, column in self.columns.all.items():
            fields[name] = forms.ChoiceField(
                label=name, choices=choices, initial=column.role, help_text=column.listed(6)
            )
        return bool(fields)

    def apply(self) -> Any:
        roles = {name: self.cleaned_data[name] for name in self.changed_data}
        mending.mark_columns(self.series.project, roles, self.request.user)
        return self.series


class RenameForm(_Step):
    title, button = gettext_lazy("Rename, with the titles of its analyses"), gettext_lazy("Rename")
    name = forms.CharField(label=gettext_lazy("Name"), max_length=200)

    def prepare(self, fields: Any) -> bool:
        fields["name"].initial = self.series.name
        return True

    def apply(self) -> Any:
        mending.rename_series(self.series, self.cleaned_data["name"], self.request.user)
        return self.series


class DeleteForm(_Step):
    title = gettext_lazy("Delete this empty series. Its imports and earlier results stay on record.")
    button = gettext_lazy("Delete the series")

    def prepare(self, fields: Any) -> bool:
        return not self.columns.data.tests

    def apply(self) -> Any:
        project = self.series.project
        mending.remove_series(self.series, self.request.user, _("Deleted when empty"))
        return project


_STEPS = {"split": SplitForm, "move": MoveForm, "mark": MarkForm, "rename": RenameForm, "delete": DeleteForm}


def mend_series(request: HttpRequest, pk: int) -> HttpResponse:
    series = fetch(request, Series, pk, Role.TECHNICIAN)
    columns = Columns(snapshot(series))
    steps = [form(request, series, columns, name) for name, form in _STEPS.items()]
    for form in steps:
        try:
            if form.is_valid():
                return redirect(form.apply())
        except InputError as error:
            form.add_error(None, str(error))
    shown = [form for form in steps if form.offered or form.errors]
    return render_page(
        request, "records/mend.html", _("Mend the series"), [series.project, series], steps=shown
    )


class ColumnForm(forms.Form):
    """One other column of some tests."""

    reason = forms.CharField(label=gettext_lazy("Reason"), max_length=200)
    blanks = forms.CharField(
        label=gettext_lazy("Fill this page's blanks with"), max_length=200, required=False
    )

    def __init__(self, name: str, tests: list[Any], data: Any) -> None:
        super().__init__(data)
        self.name, self.tests = name, tests
        for test in tests:
            # The value that was shown comes back too, so that only what this user changed is written.
            self.fields[f"test-{test.pk}"] = forms.CharField(
                label=f"{test.order} {test.specimen or ''}",
                max_length=1000,
                required=False,
                initial=test.attributes.get(name, ""),
                show_hidden_initial=True,
            )

    @transaction.atomic
    def save(self, user: Any) -> None:
        for test in self.tests:
            key = f"test-{test.pk}"
            value = self.cleaned_data[key] or self.cleaned_data["blanks"]
            if key in self.data and (key in self.changed_data or value != self.cleaned_data[key]):
                cells = {name: cell for name, cell in (test.attributes | {self.name: value}).items() if cell}
                correct_test(test, {"attributes": cells}, user, self.cleaned_data["reason"], relist=False)


def edit_column(request: HttpRequest, pk: int) -> HttpResponse:
    series = fetch(request, Series, pk, Role.TECHNICIAN)
    data = snapshot(series)
    name = " ".join(request.GET.get("column", "").replace("\0", "").split())[:200]
    ids = [test["id"] for test in filtered(data, request).tests]
    pager = Paginator(ids, TESTS_EDITED).get_page(request.GET.get("page"))
    tests = list(series.tests.filter(pk__in=list(pager)).select_related("specimen")) if name else []
    form = ColumnForm(name, tests, request.POST if request.method == "POST" else None)
    try:
        if name and form.is_valid():
            form.save(request.user)
            refresh_conditions([series])
            return redirect(series.get_absolute_url() + filter_query(request))
    except InputError as error:
        form.add_error(None, str(error))
    return render_page(
        request,
        "records/column.html",
        _("Other columns"),
        [series.project, series],
        name=name,
        names=data.attribute_names(),
        wanted=on_screen(request),
        form=form,
        pager=pager,
    )
