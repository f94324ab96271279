"""Admin pages for series, specimens and materials."""

from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import Case, Count, OuterRef, QuerySet, Subquery, When
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _
from unfold.widgets import UnfoldBooleanWidget

from dogbone import units
from dogbone.errors import InputError
from dogbone.projects.scoped_admin import PagedAdmin, ScopedAdmin, ScopedFilter
from dogbone.records.admin.large_lists import MOST_COUNTED, CappedPaginator, specimens_starting
from dogbone.records.bolts import BoltGeometry
from dogbone.records.deriving import changes_under
from dogbone.records.finding import with_condition
from dogbone.records.mending import convert_unit, rename_series
from dogbone.records.models import TEST_MODELS, Material, Series, Specimen
from dogbone.records.series_data import CONDITIONS, LOAD_FIELDS
from dogbone.records.services import correct_geometry
from dogbone.records.types import TYPES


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
    convert = forms.BooleanField(
        label=_("Convert the stored tests"),
        help_text=_("Tick this to have the same loads in the new unit. Requirements are converted too."),
        required=False,
        widget=UnfoldBooleanWidget,
    )
    relabel = forms.BooleanField(
        label=_("Relabel the stored tests"),
        help_text=_("Tick this if the unit or measure was wrong. The stored numbers are not converted."),
        required=False,
        widget=UnfoldBooleanWidget,
    )

    def _check_load_fields(self) -> None:
        values, series = self.cleaned_data, self.instance
        altered = [n for n in LOAD_FIELDS if n in self.changed_data and self.initial.get(n)]
        new = units.find_unit(values.get("unit", ""))
        convertible = altered == ["unit"] and new and units.quantity_of(new) == units.quantity_of(series.unit)
        chosen = [name for name in ("convert", "relabel") if values.get(name)]
        values["convert"] = bool(convertible) and chosen == ["convert"]
        load = TYPES[series.test_type].load if series.pk else None
        if not (altered and load and series.tests.exists()) or chosen == ["relabel"] or values["convert"]:
            return
        if not (convertible and new):
            self.add_error(altered[0], _("This changes what the stored numbers mean. Confirm it below."))
            return
        value = getattr(series.tests.first(), load.name)
        message = _(
            "This changes what the stored numbers mean. Tick one box below. Converting makes the first "
            "test's {value:g} {old} read {converted:.5g} {new}. Relabelling makes it {value:g} {new}, "
            "and requirements keep their numbers too."
        )
        converted = units.convert(value, series.unit, new)
        self.add_error("unit", message.format(value=value, old=series.unit, new=new, converted=converted))

    def clean(self) -> dict[str, Any] | None:
        self._check_load_fields()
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
    list_display = ["name", "project", "test_type", "material", "temperature", "stress_ratio", "test_count"]
    list_select_related = ["project", "material"]
    list_filter = [
        ("project", ScopedFilter),
        "test_type",
        ("material", ScopedFilter),
        "temperature",
        "stress_ratio",
    ]
    search_fields = [
        "name",
        "project__name",
        "material__name",
        "bolt",
        "surface_finish",
        "notes",
        "conditions",
    ]
    search_help_text = _("Part of a name, a material, or a condition such as “Environment = ETW”")
    autocomplete_fields = ["material"]

    def get_search_results(self, request: HttpRequest, queryset: Any, search_term: str) -> tuple[Any, bool]:
        if "=" in search_term:
            return with_condition(queryset, search_term) | queryset.filter(name__icontains=search_term), False
        return super().get_search_results(request, queryset, search_term)

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        relabel = ["convert", "relabel"] if obj and self.has_change_permission(request, obj) else []
        return [
            (None, {"fields": ["project", "name", "test_type"]}),
            (_("Load"), {"fields": [*LOAD_FIELDS, *relabel]}),
            (_("Conditions"), {"fields": [*CONDITIONS, "simulated", "notes"]}),
        ]

    def save_model(self, request: HttpRequest, obj: Series, form: Any, change: bool) -> None:
        if change:
            stored = Series.objects.get(pk=obj.pk)
            if count := correct_geometry(stored, obj.geometry, request.user):
                message = _("Tests whose friction was derived again: {count}.")
                self.message_user(request, message.format(count=count))
            if obj.name != stored.name:
                rename_series(stored, obj.name, request.user)
            if form.cleaned_data.get("convert") and obj.unit != stored.unit:
                convert_unit(stored, obj.unit, request.user)
                if "staircase_step" not in form.changed_data:
                    obj.staircase_step = stored.staircase_step
            if all(
                getattr(obj, f.attname) == getattr(stored, f.attname)
                for f in obj.history.model.tracked_fields
            ):
                return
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
