from typing import Any, ClassVar, Self

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from dogbone.analyses.models import Analysis
from dogbone.attachments.models import Attachment
from dogbone.jobs.models import ACTIVE, Job, Status
from dogbone.jobs.schedules import Scheduled
from dogbone.projects.models import Project, Role, Scoped, ScopedQuerySet
from dogbone.records.models import Series

__all__ = ["Edition", "Laboratory", "Part", "Publication", "Report", "Stage", "Warehouse"]

FILES = ("html", "pdf", "xlsx")
FORMATS = (*FILES, "docx")  # the editable copy is made when it is asked for
BULKY = (*FILES, "frozen")


class CoveringQuerySet(ScopedQuerySet[Any]):
    def for_user(self, user: Any, role: Role = Role.VIEWER) -> Self:
        """The user needs the role in every project that it covers."""
        unseen = Project.objects.exclude(pk__in=Project.objects.for_user(user, role).values("pk"))
        return super().for_user(user, role).exclude(other_projects__in=unseen)


class Laboratory(models.Model):
    """Whose reports these are. An installation has one."""

    name = models.CharField(_("name"), max_length=200, blank=True)
    address = models.TextField(_("address"), max_length=500, blank=True)
    prefix = models.CharField(
        _("report numbers begin with"),
        max_length=20,
        default="TR",
        help_text=_("“TR” gives TR-0001, TR-0002 and so on."),
    )
    logo = models.BinaryField(null=True)  # PNG

    def __str__(self) -> str:
        return self.name

    @classmethod
    def get(cls) -> "Laboratory":
        return cls.objects.filter(pk=1).first() or cls(pk=1)


class Report(Scheduled, Scoped):
    """What to report on, and when. Each time it is issued gives an edition."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="reports", verbose_name=_("project"))
    name = models.CharField(_("title"), max_length=200)
    other_projects = models.ManyToManyField(
        Project, blank=True, related_name="+", verbose_name=_("other projects")
    )
    # A test report is written and approved by people. Any other is a status report on every analysis.
    composed = models.BooleanField(default=False, editable=False)
    owner = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, editable=False, related_name="+"
    )
    # Those who have edited it since it was last approved.
    authors = models.ManyToManyField(settings.AUTH_USER_MODEL, editable=False, related_name="+")
    customer = models.TextField(_("customer"), max_length=500, blank=True, help_text=_("Name and address."))
    order = models.CharField(_("order"), max_length=200, blank=True)
    test_method = models.TextField(
        _("test method"),
        max_length=2000,
        blank=True,
        help_text=_("The standard, the machine, and any departure from the standard."),
    )
    test_dates = models.CharField(
        _("dates"),
        max_length=200,
        blank=True,
        help_text=_("Of receipt and testing. If this is empty, the tests' own dates are given."),
    )
    summary = models.TextField(_("summary"), max_length=20_000, blank=True)
    comments = models.TextField(_("comments"), max_length=20_000, blank=True)
    conclusion = models.TextField(_("conclusion"), max_length=20_000, blank=True)
    photos = models.ManyToManyField(Attachment, blank=True, related_name="+", verbose_name=_("photos"))
    reason = models.TextField(
        _("reason for the correction"),
        max_length=2000,
        blank=True,
        help_text=_("The next revision says what it replaces, and why."),
    )
    objects: ClassVar[Any] = CoveringQuerySet.as_manager()

    class Meta:
        ordering = ["name"]
        verbose_name = _("report")
        verbose_name_plural = _("reports")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("report", args=[self.pk])

    def project_ids(self) -> list[int]:
        return [self.project_id, *self.other_projects.values_list("pk", flat=True)]

    def preparers(self) -> list[Any]:
        return list(self.authors.order_by("pk")) or ([self.owner] if self.owner else [])

    def in_force(self) -> "Edition | None":
        """The latest approved revision, even while it is still being typeset."""
        approved = self.editions.filter(stage=Stage.APPROVED, status__in=(*ACTIVE, Status.DONE))
        return approved.defer(*BULKY).first()


class Part(models.Model):
    """A series or an analysis in a test report."""

    report = models.ForeignKey(Report, models.CASCADE, related_name="parts")
    position = models.PositiveIntegerField()
    series = models.ForeignKey(Series, models.CASCADE, null=True, related_name="+")
    analysis = models.ForeignKey(Analysis, models.CASCADE, null=True, related_name="+")
    full = models.BooleanField(default=True)

    class Meta:
        ordering = ["position"]

    def __str__(self) -> str:
        return str(self.series or self.analysis)


class Stage(models.TextChoices):
    ISSUED = "issued", _("Issued")  # by a command, a schedule or one click: nobody approved it
    DRAFT = "draft", _("Draft")
    APPROVED = "approved", _("Approved")


class EditionQuerySet(CoveringQuerySet):
    def for_user(self, user: Any, role: Role = Role.VIEWER) -> Self:
        """A draft is for those who may write reports."""
        rows = super().for_user(user, role)
        if role >= Role.ENGINEER:
            return rows
        own = Project.objects.for_user(user, Role.ENGINEER).values("pk")
        return rows.filter(~models.Q(stage=Stage.DRAFT) | models.Q(report__project__in=own))


class Edition(Job, Scoped):
    """A draft, or an issued or approved report. Its files never change."""

    project_path = "report__project"
    task_name = "dogbone.reports.tasks.build_edition"

    report = models.ForeignKey(Report, models.PROTECT, related_name="editions")
    # As they were when it was issued, since they decide who may read it.
    other_projects = models.ManyToManyField(Project, blank=True, related_name="+", through="Coverage")
    number = models.PositiveIntegerField(null=True, blank=True)
    contents = models.JSONField(
        default=list, blank=True
    )  # a line for each analysis, to compare the next one with
    stage = models.CharField(max_length=10, choices=Stage, default=Stage.ISSUED)
    only = models.JSONField(default=list, blank=True)  # ids, where it keeps to some of the analyses
    serial = models.PositiveIntegerField(null=True, blank=True)  # counts the lab's test reports
    reference = models.CharField(max_length=60, blank=True)  # the number that is printed on it
    approved_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    approved_at = models.DateTimeField(null=True, blank=True)
    replaces = models.ForeignKey("self", models.PROTECT, null=True, related_name="corrections")
    reason = models.TextField(blank=True)
    fingerprint = models.CharField(max_length=64, blank=True)  # of what a draft says
    unprintable = models.TextField(blank=True)  # says which of its characters no font has
    # The series behind an approved report, a digest of each as it was, and which have changed since.
    reads = models.ManyToManyField(Series, related_name="+")
    digests = models.JSONField(default=dict, blank=True)
    unchecked = models.BooleanField(default=False, db_index=True)
    changed = models.TextField(blank=True)
    frozen = models.BinaryField(null=True)  # its Document
    html = models.BinaryField(null=True)
    pdf = models.BinaryField(null=True)
    xlsx = models.BinaryField(null=True)
    objects: ClassVar[Any] = EditionQuerySet.as_manager()

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(fields=["report", "number"], name="edition_numbered_once"),
            models.UniqueConstraint(fields=["serial", "number"], name="test_report_numbered_once"),
        ]

    def __str__(self) -> str:
        if self.stage != Stage.ISSUED:
            return f"{self.report}, {self.reference or _('draft')}"
        return _("{report}, no. {number}").format(report=self.report, number=self.number)

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise TypeError("An issued report never changes. Issue the next one instead.")
        super().save(*args, **kwargs)

    def project_ids(self) -> list[int]:
        return [self.report.project_id, *self.other_projects.values_list("pk", flat=True)]

    @property
    def has_editable_copy(self) -> bool:
        """Release 0.1 kept only the finished files."""
        return bool(self.reference) or self.stage == Stage.DRAFT

    @property
    def superseded_by(self) -> str:
        """The reference of the revision that replaces it."""
        later = self.corrections.filter(status=Status.DONE).values_list("reference", flat=True)
        return later.first() or ""


class Coverage(models.Model):
    """Deleting a project must not open its reports to those who were never in it."""

    edition = models.ForeignKey(Edition, models.CASCADE)
    project = models.ForeignKey(Project, models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return str(_("An issued report"))  # its title may name projects that the reader is not in


class Warehouse(Scheduled):
    """Another database, which is filled on a schedule."""

    url = models.TextField(unique=True)

    def __str__(self) -> str:
        return f"Warehouse {self.pk}"  # not its URL, which may hold a password


class Publication(Job):
    task_name = "dogbone.reports.tasks.fill_warehouse"

    warehouse = models.ForeignKey(Warehouse, models.CASCADE, related_name="publications")

    def __str__(self) -> str:
        return f"Publication {self.pk}"
