"""Admin pages for tests. They write through the services, so that every change has its reason."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _
from unfold.widgets import UnfoldAdminTextareaWidget, UnfoldAdminTextInputWidget

from dogbone.errors import InputError
from dogbone.projects.scoped_admin import ScopedAdmin, ScopedFilter
from dogbone.records import presenting, services
from dogbone.records.admin.large_lists import MOST_COUNTED, CappedPaginator, specimens_starting
from dogbone.records.deriving import with_consequences
from dogbone.records.far_values import far_values
from dogbone.records.models import TEST_MODELS, LabTest, Series, Specimen
from dogbone.records.one_test import ReasonForm
from dogbone.records.snapshot import as_values, snapshot
from dogbone.records.types import TYPES, Number, TestType
from dogbone.ui.numbers import EXACT, format_cell
from dogbone.ui.pages import render_page

MOST_AT_ONCE = 500


class CorrectionForm(forms.ModelForm[LabTest]):
    identifier = forms.CharField(
        label=_("Specimen id"), max_length=100, required=False, widget=UnfoldAdminTextInputWidget
    )
    other_columns = forms.CharField(
        label=_("Other columns"),
        help_text=_("One to a line, such as “batch = 2”."),
        required=False,
        widget=UnfoldAdminTextareaWidget(attrs={"rows": 3}),
    )
    reason = forms.CharField(
        label=_("Reason for the change"),
        help_text=_("Every change needs one."),
        required=False,
        widget=UnfoldAdminTextInputWidget,
    )
    queried = forms.CharField(widget=forms.HiddenInput, required=False)  # what the user was asked about
    seen_revision = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        test = self.instance
        self.initial.update(
            identifier=test.specimen.identifier if test.specimen else "",
            other_columns="\n".join(f"{name} = {value}" for name, value in sorted(test.attributes.items())),
            seen_revision=test.revision,
        )
        for name in ("notes", "exclusion_reason"):
            if name in self.fields:
                self.fields[name].widget.attrs["rows"] = 2
        load = TYPES[test.test_type].load
        if load and load.name in self.fields and test.series.unit:
            self.fields[load.name].help_text = _("In {unit}.").format(unit=test.series.unit)

    def clean_other_columns(self) -> dict[str, str]:
        lines = self.cleaned_data["other_columns"].splitlines()
        if lines == self.initial["other_columns"].strip().splitlines():
            return self.instance.attributes
        pairs = [line.partition("=") for line in lines if line.strip()]
        if not all(name.strip() and equals for name, equals, _value in pairs):
            raise forms.ValidationError(_("Write each line as “name = value”."))
        return {name.strip(): value.strip() for name, _equals, value in pairs}

    def clean(self) -> dict[str, Any] | None:
        values = self.cleaned_data
        if "exclusion_reason" in self.changed_data and not values.get("reason"):
            values["reason"] = values.get("exclusion_reason")
        if not values.get("reason"):
            self.add_error("reason", _("Say why. The reason is kept in the test's history."))
        try:
            services.check_unedited(self.instance, values.get("seen_revision", 0))
            if not self.errors:
                with_consequences(self.instance, self.changes())
        except InputError as error:
            raise forms.ValidationError(str(error)) from error
        if not self.errors:
            self._query_far_values()
        return super().clean()

    def _query_far_values(self) -> None:
        test = self.instance
        if set(self.changed_data).isdisjoint(TYPES[test.test_type].numbers):
            return
        others = snapshot(test.series, as_values(test.series.tests.exclude(pk=test.pk)))
        query = " ".join(message for _position, message in far_values(others, [vars(test) | self.changes()]))
        if query and query != self.cleaned_data["queried"]:
            self.data = self.data.copy()  # type: ignore[attr-defined]
            self.data["queried"] = query
            raise forms.ValidationError(_("{query} If this is right, save again.").format(query=query))

    def changes(self) -> dict[str, Any]:
        values = self.cleaned_data
        own = {name: values[name] for name in self.changed_data if name not in self.declared_fields}
        return {**own, "specimen": values["identifier"], "attributes": values["other_columns"]}


class ExcludedFilter(admin.SimpleListFilter):
    title = _("excluded")
    parameter_name = "excluded"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [("yes", _("Yes")), ("no", _("No"))]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        if self.value() == "yes":
            return queryset.exclude(exclusion_reason="")
        return queryset.filter(exclusion_reason="") if self.value() == "no" else queryset


class LabTestAdmin(ScopedAdmin):
    form = CorrectionForm
    how_to_begin = _("Import a file on the overview, or open a series and type them.")
    fixed_fields = ("series",)
    list_select_related = ["series", "specimen"]
    search_fields = ["notes"]
    search_help_text = _("The start of a specimen id, or part of a series' name or a note")
    show_full_result_count = False
    paginator = CappedPaginator
    actions = ["exclude_tests", "include_tests"]

    def __init__(self, model: Any, site: admin.AdminSite) -> None:
        super().__init__(model, site)
        self.definition = TYPES[model.test_type]
        measured = _list_columns(model, self.definition)
        self.list_display = ["__str__", "specimen", *measured, "tested_on", "exclusion_reason"]

    def get_search_results(self, request: HttpRequest, queryset: Any, search_term: str) -> tuple[Any, bool]:
        """Each part has an index of its own. One query across the joins would read every test."""
        if not (text := search_term.strip()):
            return queryset, False
        specimens = specimens_starting(Specimen.objects.for_user(request.user), text)
        series = Series.objects.for_user(request.user).filter(name__icontains=text)
        noted = queryset.exclude(notes="").filter(notes__icontains=text)
        found = [
            list(rows.order_by().values_list("pk", flat=True)[:MOST_COUNTED])
            for rows in (specimens, series, noted)
        ]
        return queryset.filter(Q(specimen__in=found[0]) | Q(series__in=found[1]) | Q(pk__in=found[2])), False

    def get_ordering(self, request: HttpRequest) -> list[str]:
        """By id alone, the database would read every later project's tests to reach an old one's."""
        return ["-series_id", "-pk"] if "series__project__id__exact" in request.GET else ["-pk"]

    def get_list_filter(self, request: HttpRequest) -> list[Any]:
        yes_or_no = [name for name in self.definition.names if name not in self.definition.numbers]
        return [("series__project", ScopedFilter), *yes_or_no, ExcludedFilter]

    def lookup_allowed(self, lookup: str, value: str, request: HttpRequest | None = None) -> bool:
        return lookup == "series__id__exact" or super().lookup_allowed(lookup, value, request)

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        measured, details = self.definition.names, ["order", "tested_on", "notes"]
        if not self.has_change_permission(request, obj):
            return [
                (
                    None,
                    {"fields": ["series", "specimen", *measured, *details, "attributes", "exclusion_reason"]},
                )
            ]
        return [  # the reason comes early, so that a usual correction fits one screen
            (None, {"fields": ["series", "identifier", *measured, "reason", "exclusion_reason"]}),
            (_("Details"), {"fields": [*details, "other_columns", "seen_revision", "queried"]}),
        ]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False  # tests are added from their series, which knows their unit

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def save_model(self, request: HttpRequest, obj: LabTest, form: Any, change: bool) -> None:
        services.correct_test(obj, form.changes(), request.user, form.cleaned_data["reason"])

    def response_post_save_change(self, request: HttpRequest, obj: LabTest) -> HttpResponse:
        if "_changelist_filters" in request.GET:
            return super().response_post_save_change(request, obj)
        return redirect(obj.series)

    @admin.action(description=_("Exclude from analyses"), permissions=["change"])
    def exclude_tests(self, request: HttpRequest, tests: Any) -> HttpResponse | None:
        return self._ask_reason(request, tests, _("Exclude tests"), excluded=True)

    @admin.action(description=_("Take back into analyses"), permissions=["change"])
    def include_tests(self, request: HttpRequest, tests: Any) -> HttpResponse | None:
        return self._ask_reason(request, tests, _("Take tests back"), excluded=False)

    def _ask_reason(
        self, request: HttpRequest, tests: Any, title: Any, excluded: bool
    ) -> HttpResponse | None:
        chosen = list(tests[: MOST_AT_ONCE + 1])
        if len(chosen) > MOST_AT_ONCE:
            messages.error(request, _("Choose at most {count} tests at once.").format(count=MOST_AT_ONCE))
            return None
        if tests.for_user(request.user, self.write_role).count() < len(chosen):
            raise PermissionDenied
        form = ReasonForm(request.POST if "reason" in request.POST else None)
        if not form.is_valid():
            return render_page(request, "records/reason.html", title, form=form, tests=chosen)
        try:
            count = services.exclude_tests(chosen, request.user, form.cleaned_data["reason"], excluded)
        except InputError as error:
            messages.error(request, str(error))
        else:
            messages.success(request, _("Tests changed: {count}.").format(count=count))
        return None


def _list_columns(model: Any, definition: TestType) -> list[Any]:
    """Beside a load, which needs its series' unit, numbers are written as on the series' page."""
    columns: list[Any] = [
        _number_column(model, number) if definition.load else name
        for name, number in definition.numbers.items()
    ]
    if definition.outcome:

        @admin.display(description=_("outcome"), ordering=definition.outcome.name)
        def outcome(test: LabTest) -> str:
            return presenting.outcome(vars(test))

        columns.append(outcome)
    return columns


def _number_column(model: Any, number: Number) -> Any:
    @admin.display(description=model._meta.get_field(number.name).verbose_name, ordering=number.name)
    def column(test: LabTest) -> str:
        return (
            f"{format_cell(getattr(test, number.name), EXACT)} {test.series.unit if number.is_load else ''}"
        )

    column.__name__ = number.name  # the cells' CSS class
    return column


admin.site.register(TEST_MODELS.values(), LabTestAdmin)
