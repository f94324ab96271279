from typing import Any, ClassVar

from django.db import models, transaction
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from dogbone.projects.models import Scoped, ScopedQuerySet
from dogbone.records.changes import announce
from dogbone.records.models.measured import MeasuredColumns, constraints_of
from dogbone.records.models.series import Series
from dogbone.records.models.specimens import Specimen
from dogbone.records.types.fatigue import FATIGUE, FatigueValues
from dogbone.records.types.friction import FRICTION, FrictionValues
from dogbone.records.types.response import RESPONSE, ResponseValues
from dogbone.records.types.strength import STRENGTH, StrengthValues


class LabTestQuerySet(ScopedQuerySet[Any]):
    """Django sends no signal for these two, and results must still go out of date."""

    @transaction.atomic
    def update(self, **fields: Any) -> int:
        ids = list(self.order_by().values_list("series", flat=True).distinct())
        count = super().update(**fields)
        moved_to = fields.get("series_id") or getattr(fields.get("series"), "pk", None)
        announce([*ids, moved_to] if isinstance(moved_to, int) else ids)
        return count

    @transaction.atomic
    def bulk_create(self, *args: Any, **kwargs: Any) -> list[Any]:
        created = super().bulk_create(*args, **kwargs)
        announce(test.series_id for test in created)
        return created


class LabTest(Scoped):
    """What all tests share. Write them through `dogbone.records.services`."""

    project_path = "series__project"
    test_type: ClassVar[str]

    series = models.ForeignKey(Series, models.PROTECT, related_name="+", verbose_name=_("series"))
    specimen = models.ForeignKey(Specimen, models.PROTECT, null=True, blank=True, verbose_name=_("specimen"))
    order = models.PositiveIntegerField(_("test order"))
    tested_on = models.DateField(_("tested on"), null=True, blank=True)
    notes = models.TextField(_("notes"), blank=True)
    attributes = models.JSONField(_("other columns"), default=dict, blank=True)
    # One field, so that a test cannot be excluded without a reason.
    exclusion_reason = models.TextField(
        _("excluded because"),
        blank=True,
        help_text=_("Give a reason to leave this test out of every analysis. It stays on record."),
    )
    # Counts edits, so that the second of two editors can be told of the first.
    revision = models.PositiveIntegerField(default=1, editable=False)
    history = HistoricalRecords(inherit=True)
    objects: ClassVar[Any] = LabTestQuerySet.as_manager()

    class Meta:
        abstract = True
        # Few tests have notes or are excluded, so these keep searching a million tests quick.
        indexes = [
            models.Index(fields=["id"], condition=~Q(notes=""), name="%(class)s_noted"),
            models.Index(fields=["id"], condition=~Q(exclusion_reason=""), name="%(class)s_excluded"),
        ]

    def __str__(self) -> str:
        return _("{series}, test {order}").format(series=self.series, order=self.order)

    def get_absolute_url(self) -> str:
        return reverse(f"admin:records_{self._meta.model_name}_change", args=[self.pk])


class FatigueTest(LabTest, FatigueValues):
    measured = MeasuredColumns(FATIGUE)

    class Meta(LabTest.Meta):
        verbose_name = _("fatigue test")
        verbose_name_plural = _("fatigue tests")
        constraints = constraints_of(FATIGUE)


class StrengthTest(LabTest, StrengthValues):
    measured = MeasuredColumns(STRENGTH)

    class Meta(LabTest.Meta):
        verbose_name = _("strength test")
        verbose_name_plural = _("strength tests")
        constraints = constraints_of(STRENGTH)


class FrictionTest(LabTest, FrictionValues):
    measured = MeasuredColumns(FRICTION)

    class Meta(LabTest.Meta):
        verbose_name = _("friction test")
        verbose_name_plural = _("friction tests")
        constraints = constraints_of(FRICTION)


class ResponseTest(LabTest, ResponseValues):
    """One run of a simulation. Its inputs are its other columns."""

    measured = MeasuredColumns(RESPONSE)

    class Meta(LabTest.Meta):
        verbose_name = _("response run")
        verbose_name_plural = _("response runs")
        constraints = constraints_of(RESPONSE)


TEST_MODELS: dict[str, type[LabTest]] = {
    model.test_type: model for model in (FatigueTest, StrengthTest, FrictionTest, ResponseTest)
}
