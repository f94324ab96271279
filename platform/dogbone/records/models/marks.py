from django.db import models
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from dogbone.projects.models import Project, Scoped
from dogbone.records.conditions import ROLES


class ColumnMark(Scoped):
    """What someone said that a column is. It holds for every file and series of the project."""

    project = models.ForeignKey(Project, models.CASCADE, related_name="marks", verbose_name=_("project"))
    key = models.CharField(max_length=300)  # see conditions.column_key
    name = models.CharField(_("column"), max_length=300)
    role = models.CharField(_("role"), max_length=10, choices=[(key, _(name)) for key, name in ROLES.items()])
    history = HistoricalRecords()

    class Meta:
        verbose_name = _("column")
        constraints = [models.UniqueConstraint(fields=["project", "key"], name="mark_unique_in_project")]

    def __str__(self) -> str:
        return self.name
