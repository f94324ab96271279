from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from dogbone.jobs.models import Job
from dogbone.projects.models import Project, Scoped
from dogbone.records.models import Series

__all__ = ["Import", "ImportedRow", "Profile"]

# The keys of Import.decisions. Any other key is a row number, with one of matching.CHOICES.
EVERY_ROW = "all"  # for the changed rows that have no choice of their own
ALL_NEW = "all_new"  # the file has nothing to do with the stored tests


class Import(Job, Scoped):
    """A file on its way into a series, and afterwards the record of what it did there."""

    task_name = "dogbone.imports.tasks.store_import"

    project = models.ForeignKey(Project, models.PROTECT, related_name="imports", verbose_name=_("project"))
    # A new series is made only when the import is stored.
    series = models.ForeignKey(
        Series, models.SET_NULL, null=True, blank=True, related_name="imports", verbose_name=_("series")
    )
    split_by = models.JSONField(default=list, blank=True)  # columns, or splitting.AUTO or NONE
    marks = models.JSONField(default=dict, blank=True)  # roles by header, which the project then remembers
    into = models.ManyToManyField(Series, related_name="campaign_imports", blank=True)  # if it was split
    parts = models.JSONField(default=list, blank=True)  # each one's id, name, rows, and whether it was new
    series_name = models.CharField(_("series"), max_length=200)
    test_type = models.CharField(_("test type"), max_length=12)
    file_name = models.CharField(_("file"), max_length=255)
    content = models.BinaryField()  # in the database, which is all that workers share
    typed = models.BooleanField(default=False)  # the rows came one by one, not as a file that may grow
    from_site = models.BooleanField(default=False, db_default=False)  # a first analysis then starts by itself
    request_key = models.CharField(max_length=100, blank=True)  # a request that is repeated stores once
    answers = models.JSONField(default=dict, blank=True)
    asked = models.JSONField(default=list, blank=True)  # questions so far, so that answers can be revised
    decisions = models.JSONField(default=dict, blank=True)  # what to do with changed rows; see preview.py
    mapping = models.JSONField(default=list, blank=True)
    warnings = models.JSONField(default=list, blank=True)
    counts = models.JSONField(default=dict, blank=True)  # rows by action
    unfinished = models.JSONField(default=list, blank=True)  # its tests that have no result yet
    labelled = models.JSONField(default=list, blank=True)  # the series' blank fields that this filled
    lineage = models.BigIntegerField(null=True, blank=True)  # the first import of the same growing file
    undone_at = models.DateTimeField(_("undone"), null=True, blank=True)

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("import")
        verbose_name_plural = _("imports")
        constraints = [
            models.UniqueConstraint(
                fields=["series", "request_key"],
                condition=~models.Q(request_key=""),
                name="request_stored_once",
            )
        ]

    def __str__(self) -> str:
        return self.file_name

    @property
    def all_new(self) -> bool:
        return bool(self.decisions.get(ALL_NEW))

    def get_absolute_url(self) -> str:
        return reverse("import", args=[self.pk])


class ImportedRow(Scoped):
    project_path = "source__project"

    source = models.ForeignKey(Import, models.CASCADE, related_name="rows")
    row = models.PositiveIntegerField()
    cells = models.JSONField()
    action = models.CharField(max_length=10)  # a matching.Action
    test_id = models.BigIntegerField()  # of the series' test type; an undone test's id stays
    # What the file said, to tell its later changes from corrections made in Dogbone.
    values = models.JSONField(null=True, blank=True)
    before = models.JSONField(null=True, blank=True)  # the fields that an update replaced

    def __str__(self) -> str:
        return f"{self.source}, {self.row}"


class Profile(Scoped):
    """The answers that one machine's files need, kept for the next file."""

    project = models.ForeignKey(Project, models.CASCADE, related_name="profiles", verbose_name=_("project"))
    name = models.CharField(_("name"), max_length=100)
    test_type = models.CharField(_("test type"), max_length=12)
    answers = models.JSONField(_("answers"), default=dict)

    class Meta:
        ordering = ["name"]
        verbose_name = _("import profile")
        verbose_name_plural = _("import profiles")
        constraints = [models.UniqueConstraint(fields=["project", "name"], name="profile_unique_in_project")]

    def __str__(self) -> str:
        return self.name
