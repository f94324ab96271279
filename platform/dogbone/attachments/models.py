from typing import Any, Self

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from dogbone.projects.models import Project, Scoped, ScopedQuerySet
from dogbone.records.models import TEST_MODELS, LabTest, Series, Specimen

__all__ = ["Attachment"]

Subject = Series | Specimen | LabTest


class AttachmentQuerySet(ScopedQuerySet["Attachment"]):
    def of(self, subject: Subject | Project) -> Self:
        """With those of what belongs to it: a series' tests and specimens, or a test's specimen."""
        if isinstance(subject, Project):
            return self.filter(project=subject)
        if isinstance(subject, Specimen):
            return self.filter(specimen=subject)
        if isinstance(subject, LabTest):
            own = Q(test_type=subject.test_type, test_id=subject.pk)
            return self.filter(own | Q(specimen=subject.specimen_id or 0))
        tests = subject.tests.order_by()
        return self.filter(
            Q(series=subject)
            | Q(test_type=subject.test_type, test_id__in=tests.values("pk"))
            | Q(specimen__in=tests.values("specimen")),
            project=subject.project_id,
        )

    def listed(self) -> Self:
        return self.defer("content", "picture").select_related("series", "specimen", "added_by")


class Attachment(Scoped):
    """A file that is kept with a series, a specimen or a test. If that goes, it stays in the project.

    It lives in the database, so that every worker has it, and every backup.
    """

    project = models.ForeignKey(Project, models.PROTECT, related_name="attachments")
    series = models.ForeignKey(Series, models.SET_NULL, null=True, blank=True, related_name="attachments")
    specimen = models.ForeignKey(Specimen, models.SET_NULL, null=True, blank=True, related_name="attachments")
    test_type = models.CharField(max_length=12, blank=True)
    test_id = models.BigIntegerField(null=True, blank=True, db_index=True)
    name = models.CharField(_("file name"), max_length=255)
    caption = models.CharField(_("caption"), max_length=500, blank=True)
    size = models.PositiveBigIntegerField()
    sha256 = models.CharField(max_length=64)
    is_photo = models.BooleanField(default=False)
    added_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+"
    )
    added_at = models.DateTimeField(auto_now_add=True)
    picture = models.BinaryField(null=True)  # a photo drawn afresh as JPEG: all that a browser is ever shown
    content = models.BinaryField()
    objects = AttachmentQuerySet.as_manager()  # type: ignore[misc]

    class Meta:
        ordering = ["pk"]
        verbose_name = _("attachment")
        verbose_name_plural = _("attachments")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("attachment", args=[self.pk])

    @property
    def subject(self) -> Any:
        if self.test_type:
            return TEST_MODELS[self.test_type].objects.filter(pk=self.test_id).first()
        return self.specimen or self.series

    @property
    def label(self) -> str:
        return ": ".join(filter(None, [str(self.subject or ""), self.caption or self.name]))
