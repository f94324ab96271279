from typing import Any, ClassVar, Self

from django.conf import settings
from django.core.validators import MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from dogbone.analyses import requirements
from dogbone.analyses.kind import Inputs
from dogbone.analyses.kinds import find_kind
from dogbone.jobs.models import Job, Status
from dogbone.jobs.schedules import Scheduled
from dogbone.projects.models import Project, Role, Scoped, ScopedQuerySet
from dogbone.records.models import Series
from dogbone.ui.blocks import Block, Headline, Headlines, Text

__all__ = ["Analysis", "Notification", "Recheck", "Rerun", "Run", "State"]


class Rerun(models.TextChoices):
    CHANGE = "change", _("Whenever its inputs change")
    COUNT = "count", _("After a number of new tests")
    SCHEDULE = "schedule", _("On a schedule, if its inputs changed")
    MANUAL = "manual", _("By hand")


class State(models.TextChoices):
    MET = requirements.MET, _("Met")
    NOT_MET = requirements.NOT_MET, _("Not met")
    NOT_SHOWN = requirements.NOT_SHOWN, _("Not shown")
    NO_DATA = requirements.NO_DATA, _("Not enough data")


class Analysis(Scheduled, Scoped):
    """A saved question. Write it through `dogbone.analyses.services`."""

    OUT_OF_DATE = models.Q(version__gt=models.F("answered_version"))

    project = models.ForeignKey(Project, models.PROTECT, related_name="analyses", verbose_name=_("project"))
    name = models.CharField(_("name"), max_length=300)
    kind = models.CharField(_("kind"), max_length=40)
    series = models.ForeignKey(
        Series, models.PROTECT, null=True, blank=True, related_name="analyses", verbose_name=_("series")
    )
    parameters = models.JSONField(_("parameters"), default=dict, blank=True)
    # What `series` and the parameters refer to, so that a change can find what depends on it.
    reads = models.ManyToManyField(Series, related_name="readers", editable=False)
    uses = models.ManyToManyField("self", symmetrical=False, related_name="dependents", editable=False)
    rerun = models.CharField(_("run again"), max_length=10, choices=Rerun, default=Rerun.CHANGE)
    every = models.PositiveIntegerField(
        _("new tests, if by number"), default=5, validators=[MinValueValidator(1)]
    )
    requirement = models.CharField(_("requirement"), max_length=200, blank=True)
    subscribers = models.ManyToManyField(settings.AUTH_USER_MODEL, related_name="+", editable=False)

    # Every change to an input raises `version`. The result is current while it answers that one.
    version = models.PositiveBigIntegerField(default=1)
    answered_version = models.PositiveBigIntegerField(default=0)
    unreviewed = models.BooleanField(default=False, db_index=True)
    schedule_came = models.BooleanField(default=False)
    started_itself = models.BooleanField(default=False, db_default=False, editable=False)  # after an import
    # Of the latest run that gave an answer, so that lists need not open it.
    answer_id = models.BigIntegerField(null=True, blank=True)
    answered_at = models.DateTimeField(_("answered"), null=True, blank=True)
    summary = models.TextField(_("result"), blank=True)
    needs_tests = models.BooleanField(default=False)
    state = models.CharField(_("requirement"), max_length=10, choices=State, blank=True)
    verdict = models.TextField(blank=True)
    # The conditions that its answer pooled unasked. None until an upgraded one has been looked at.
    mixed = models.TextField(null=True, blank=True, default="")  # noqa: DJ001

    history = HistoricalRecords(
        excluded_fields=[
            *("version", "answered_version", "unreviewed", "schedule_came", "due_at", "started_itself"),
            *("answer_id", "answered_at", "summary", "needs_tests", "state", "verdict", "mixed"),
        ]
    )

    class Meta:
        ordering = ["name"]
        verbose_name = _("analysis")
        verbose_name_plural = _("analyses")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("analysis", args=[self.pk])

    @property
    def out_of_date(self) -> bool:
        return self.version > self.answered_version

    @property
    def mixed_notice(self) -> str:
        message = _("Do not use this result: it pools tests that differ in {columns}. Run it again.")
        return message.format(columns=self.mixed) if self.mixed else ""

    def headlines(self) -> dict[str, Headline]:
        stored = self.runs.filter(pk=self.answer_id or 0).values_list("headlines", flat=True).first()
        return requirements.stored_headlines(stored or [])

    @property
    def trail(self) -> list[Any]:
        return [row for row in (self.project, self.series) if row]


class Run(Job, Scoped):
    """One answer, with all that is needed to compute it again. It never changes once it has ended."""

    project_path = "analysis__project"
    task_name = "dogbone.analyses.tasks.compute_run"

    analysis = models.ForeignKey(Analysis, models.CASCADE, related_name="runs", verbose_name=_("analysis"))
    parameters = models.JSONField()  # every one, with defaults and any seed
    inputs = models.JSONField(null=True, blank=True)
    test_count = models.PositiveIntegerField(_("tests"), null=True, blank=True)
    software = models.JSONField(default=dict, blank=True)
    result = models.JSONField(null=True, blank=True)
    warnings = models.JSONField(default=list, blank=True)
    version = models.PositiveBigIntegerField(
        null=True, blank=True
    )  # of the analysis, when this read its inputs
    fingerprint = models.CharField(max_length=64, blank=True)
    settled = models.BooleanField(default=False, db_index=True)  # its end has reached the analysis
    # So that lists, trends and requirements need not open the result.
    headlines = models.JSONField(default=list, blank=True)
    summary = models.TextField(_("result"), blank=True)

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("run")
        verbose_name_plural = _("runs")
        constraints = [
            models.CheckConstraint(
                condition=models.Q(status=Status.DONE, result__isnull=False)
                | (~models.Q(status=Status.DONE) & models.Q(result__isnull=True)),
                name="run_has_result_when_done",
            )
        ]

    def __str__(self) -> str:
        return _("Run {number}").format(number=self.pk)

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise TypeError("A run is written by its worker alone. Request a new one instead.")
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return reverse("run", args=[self.pk])

    def blocks(self) -> list[Block]:
        if self.result is None:
            return []
        if kind := find_kind(self.analysis.kind):
            return kind.present(self.result, Inputs.from_json(self.inputs or {}))
        note = _("The plug-in for “{kind}” is missing or broken, so only the main values are shown.")
        kept = requirements.stored_headlines(self.headlines)
        return [Text(note.format(kind=self.analysis.kind)), Headlines(list(kept.values()))]


class RunPart(Job):
    """One task of a split run. It is kept only until the run ends."""

    task_name = "dogbone.analyses.tasks.compute_part"

    run = models.ForeignKey(Run, models.CASCADE, related_name="parts")
    task = models.JSONField()
    answer = models.JSONField(null=True, blank=True)

    def __str__(self) -> str:
        return f"Part {self.pk} of run {self.run_id}"


class Recheck(Job):
    """A run computed again from what it stored."""

    task_name = "dogbone.analyses.tasks.recheck_run"

    run = models.ForeignKey(Run, models.CASCADE, related_name="rechecks")
    differences = models.JSONField(default=list, blank=True)

    def __str__(self) -> str:
        return f"Recheck of run {self.run_id}"


class NotificationQuerySet(ScopedQuerySet["Notification"]):
    def for_user(self, user: Any, role: Role = Role.VIEWER) -> Self:
        own = Project.objects.for_user(user, role).values("pk")
        return self.filter(models.Q(analysis__project__in=own) | models.Q(project__in=own))


class Notification(Scoped):
    """News of an analysis, or else of the page in a project that `title` and `address` name."""

    project_path = "analysis__project"

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    analysis = models.ForeignKey(Analysis, models.CASCADE, null=True, related_name="notifications")
    project = models.ForeignKey(Project, models.CASCADE, null=True, related_name="+")
    title = models.TextField(blank=True)
    address = models.CharField(max_length=200, blank=True)
    text = models.TextField()
    created_at = models.DateTimeField(auto_now_add=True)
    read = models.BooleanField(default=False)
    to_email = models.BooleanField(default=False, db_index=True)
    objects: ClassVar[Any] = NotificationQuerySet.as_manager()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.text

    @property
    def subject(self) -> str:
        return str(self.analysis or self.title)

    def get_absolute_url(self) -> str:
        return self.analysis.get_absolute_url() if self.analysis else self.address


# What a list of runs can leave unread.
BULKY = ("inputs", "result", "parameters")
