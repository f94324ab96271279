"""Admin pages for series, specimens and materials."""

from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import Case, Count, OuterRef, QuerySet, Subquery, When
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _
from unfold.widgets import UnfoldBooleanWidget

from dogbone.errors import InputError
from dogbone.projects.scoped_admin import PagedAdmin, ScopedAdmin, ScopedFilter
from dogbone.records.admin.large_lists import MOST_COUNTED, CappedPaginator, specimens_starting
from dogbone.records.bolts import BoltGeometry
from dogbone.records.deriving import changes_under
from dogbone.records.models import TEST_MODELS, Material, Series, Specimen
from dogbone.records.series_data import CONDITIONS, LOAD_FIELDS
from dogbone.records.services import correct_geometry


@admin.register(Material)
class MaterialAdmin(ScopedAdmin):
    list_display = ["name", "standard", "project"]
    list_filter = [("project", ScopedFilter)]
    search_fields = ["name", "standard", "notes"]


@admin.register(Specimen)
class SpecimenAdmin(ScopedAdmin):
    how_to_begin = _("Each is made when a test first names it.")
    list_display = ["identifier", "project", "material", "lot", "geometry"]
    list_select_related = ["project", "material"]
    list_filter = [("project", ScopedFilter), ("material", ScopedFilter)]
    search_fields = ["identifier"]
    search_help_text = _("The start of a specimen id, or a lot")
    show_full_result_count = False
    paginator = CappedPaginator
    autocomplete_fields = ["material"]

    def get_search_results(self, request: HttpRequest, queryset: Any, search_term: str) -> tuple[Any, bool]:
        if not (text := search_term.strip()):
            return queryset, False
        found = (specimens_starting(queryset, text) | queryset.filter(lot=text)).order_by()
        return queryset.filter(pk__in=list(found.values_list("pk", flat=True)[:MOST_COUNTED])), False


class SeriesForm(forms.ModelForm[Series]):
    relabel = forms.BooleanField(
        label=_("Relabel the stored tests"),
        help_text=_("Tick this if the unit or measure was wrong. The stored numbers are not converted."),
        required=False,
        widget=UnfoldBooleanWidget,
    )

    def clean(self) -> dict[str, Any] | None:
        altered = [n for n in LOAD_FIELDS if n in self.changed_data and self.initial.get(n)]
        if (
            altered
            and self.instance.pk
            and self.instance.tests.exists()
            and not self.cleaned_data.get("relabel")
        ):
            self.add_error(altered[0], _("This changes what the stored numbers mean. Confirm it below."))
        geometry = BoltGeometry(self.cleaned_data.get("bolt", ""), self.cleaned_data.get("bearing_diameter"))
        if self.instance.pk and not self.errors and geometry != self.instance.geometry:
            try:
                changes_under(self.instance, geometry)
            except InputError as error:
                self.add_error("bolt", str(error))
        return super().clean()


@admin.register(Series)
class SeriesAdmin(PagedAdmin):
    form = SeriesForm
    how_to_begin = _("Import a file on the overview, or add a series and type its tests.")
    fixed_fields = ("project", "test_type")
    list_display = ["name", "project", "test_type", "material", "temperature", "test_count"]
    list_select_related = ["project", "material"]
    list_filter = [("project", ScopedFilter), "test_type", ("material", ScopedFilter)]
    search_fields = ["name", "project__name", "material__name", "bolt", "surface_finish", "notes"]
    autocomplete_fields = ["material"]

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        relabel = ["relabel"] if obj and self.has_change_permission(request, obj) else []
        return [
            (None, {"fields": ["project", "name", "test_type"]}),
            (_("Load"), {"fields": [*LOAD_FIELDS, *relabel]}),
            (_("Conditions"), {"fields": [*CONDITIONS, "simulated", "notes"]}),
        ]

    def save_model(self, request: HttpRequest, obj: Series, form: Any, change: bool) -> None:
        if change and (count := correct_geometry(Series.objects.get(pk=obj.pk), obj.geometry, request.user)):
            self.message_user(
                request, _("Tests whose friction was derived again: {count}.").format(count=count)
            )
        super().save_model(request, obj, form, change)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Series]:
        counts = [
            When(
                test_type=test_type,
                then=Subquery(
                    model.objects.filter(series=OuterRef("pk"))
                    .values("series")
                    .annotate(n=Count("*"))
                    .values("n")
                ),
            )
            for test_type, model in TEST_MODELS.items()
        ]
        return super().get_queryset(request).annotate(test_count=Case(*counts))

    @admin.display(description=_("tests"), ordering="test_count")
    def test_count(self, series: Any) -> int:
        return series.test_count or 0
