from collections.abc import Sequence
from typing import Any

from django.apps import apps
from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from dogbone import units
from dogbone.errors import InputError
from dogbone.projects.models import Project, Scoped
from dogbone.records.bolts import BoltGeometry
from dogbone.records.models.checks import positive
from dogbone.records.models.specimens import Material, Specimen, check_material
from dogbone.records.series_data import CONDITIONS, LOAD_FIELDS, MEASURES, QUANTITIES, TEST_TYPES
from dogbone.ui.numbers import EXACT, format_cell


def _choices(names: dict[str, str]) -> list[tuple[str, Any]]:
    return [(key, _(label)) for key, label in names.items()]


class Series(Scoped):
    """Tests of one type under one set of conditions."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="series", verbose_name=_("project"))
    name = models.CharField(_("name"), max_length=200)
    test_type = models.CharField(_("test type"), max_length=12, choices=_choices(TEST_TYPES))
    material = models.ForeignKey(Material, models.PROTECT, null=True, blank=True, verbose_name=_("material"))
    quantity = models.CharField(_("load quantity"), max_length=12, choices=_choices(QUANTITIES), blank=True)
    measure = models.CharField(_("load measure"), max_length=12, choices=_choices(MEASURES), blank=True)
    unit = models.CharField(
        _("unit"), max_length=20, blank=True, help_text=_("Such as MPa, ksi, kN or %. Imports convert to it.")
    )
    temperature = models.FloatField(_("temperature [°C]"), null=True, blank=True)
    stress_ratio = models.FloatField(_("stress ratio R"), null=True, blank=True)
    runout_limit = models.FloatField(_("run-out limit [cycles]"), null=True, blank=True)
    staircase_step = models.FloatField(
        _("staircase step"),
        null=True,
        blank=True,
        help_text=_("For an up-and-down test, to be told each next load."),
    )
    bolt = models.CharField(_("bolt"), max_length=100, blank=True, help_text=_("Such as M10×1.25 10.9."))
    bearing_diameter = models.FloatField(
        _("bearing diameter [mm]"),
        null=True,
        blank=True,
        help_text=_("The mean of the head's and the hole's. Derived friction follows this and the bolt."),
    )
    surface_finish = models.CharField(_("surface finish"), max_length=200, blank=True)
    simulated = models.BooleanField(
        _("simulated"), default=False, help_text=_("Not measured. Results say so.")
    )
    notes = models.TextField(_("notes"), blank=True)
    changed_at = models.DateTimeField(null=True, editable=False)
    # Of a series that was split off: the name under which its file is imported, and the dividing columns.
    campaign = models.CharField(_("campaign"), max_length=200, blank=True, editable=False)
    split_by = models.JSONField(_("split by"), default=list, blank=True, editable=False)
    conditions = models.TextField(null=True, default="", editable=False)  # noqa: DJ001  see finding.py
    history = HistoricalRecords(excluded_fields=["changed_at", "conditions"])

    class Meta:
        ordering = ["name"]
        verbose_name = _("series")
        verbose_name_plural = _("series")
        constraints = [
            models.UniqueConstraint(fields=["project", "name"], name="series_unique_in_project"),
            models.CheckConstraint(condition=~models.Q(name=""), name="series_is_named"),
            models.CheckConstraint(
                condition=models.Q(test_type__in=list(TEST_TYPES)), name="series_type_known"
            ),
            models.CheckConstraint(
                condition=models.Q(temperature__gte=-273.15),
                name="series_above_absolute_zero",
                violation_error_message=_("The temperature is below absolute zero."),
            ),
            positive("series", "runout_limit"),
            positive("series", "staircase_step"),
            positive("series", "bearing_diameter"),
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("series", args=[self.pk])

    @property
    def test_model(self) -> Any:
        return apps.get_model("records", f"{self.test_type}test")

    @property
    def tests(self) -> models.QuerySet[Any]:
        """In test order, excluded ones too."""
        return self.test_model.objects.filter(series=self).order_by("order", "pk")

    @property
    def specimens(self) -> models.QuerySet[Specimen]:
        return Specimen.objects.filter(pk__in=self.tests.order_by().values("specimen"))

    @property
    def geometry(self) -> BoltGeometry:
        return BoltGeometry(self.bolt, self.bearing_diameter)

    def facts(
        self, names: Sequence[str] = ("test_type", *LOAD_FIELDS, *CONDITIONS, "notes")
    ) -> list[tuple[str, str]]:
        """The label and value of each field that is filled."""
        found = []
        for name in names:
            field: Any = self._meta.get_field(name)
            if (value := getattr(self, name)) not in (None, ""):
                shown = (
                    format_cell(value, EXACT)
                    if isinstance(value, float)
                    else dict(field.flatchoices).get(value, value)
                )
                found.append((capfirst(str(field.verbose_name)), str(shown)))
        return found

    def clean(self) -> None:
        check_material(self.material, self.project_id)
        try:
            self.geometry.check()
        except InputError as error:
            raise ValidationError({"bearing_diameter": str(error)}) from error
        if not self.unit:
            return
        try:
            self.unit = units.normalize_unit(self.unit)
        except InputError as error:
            raise ValidationError({"unit": str(error)}) from error
        quantity = units.quantity_of(self.unit)
        if quantity not in QUANTITIES or self.quantity not in ("", quantity):
            message = _("{unit} is not a unit of {quantity}.")
            wanted = self.quantity or _("stress, strain or force")
            raise ValidationError({"unit": message.format(unit=self.unit, quantity=wanted)})
        self.quantity = quantity
