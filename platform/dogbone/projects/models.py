from functools import cache
from typing import Any, ClassVar, Self, TypeVar
from zoneinfo import available_timezones

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

__all__ = ["Membership", "Project", "Role", "Scoped", "ScopedQuerySet"]

_Model = TypeVar("_Model", bound="Scoped")


class Role(models.IntegerChoices):
    """Each role may do all that the ones before it may."""

    VIEWER = 10, _("Viewer: reads")
    TECHNICIAN = 20, _("Technician: also enters and imports")
    ENGINEER = 30, _("Engineer: also analyses")
    MANAGER = 40, _("Manager: also manages members")


class ScopedQuerySet(models.QuerySet[_Model]):
    def for_user(self, user: Any, role: Role = Role.VIEWER) -> Self:
        """The rows of the projects in which `user` has at least `role`."""
        if not user.is_active:
            return self.none()
        if user.is_superuser:
            return self.all()
        projects = Membership.objects.filter(user=user, role__gte=role).values("project")
        return self.filter(**{f"{self.model.project_path}__in": projects})


class Scoped(models.Model):
    """A row that belongs to one project, which the lookup `project_path` leads to."""

    project_path: ClassVar[str] = "project"
    objects: ClassVar[Any] = ScopedQuerySet.as_manager()

    class Meta:
        abstract = True

    def allows(self, user: Any, role: Role) -> bool:
        return bool(type(self).objects.for_user(user, role).filter(pk=self.pk).exists())


@cache
def time_zones() -> list[tuple[str, str]]:
    return [(name, name) for name in sorted(available_timezones())]


def default_time_zone() -> str:
    return settings.TIME_ZONE


class Project(Scoped):
    project_path = "pk"

    name = models.CharField(_("name"), max_length=200, unique=True)
    description = models.TextField(_("description"), blank=True)
    time_zone = models.CharField(
        _("time zone"),
        max_length=64,
        choices=time_zones,
        default=default_time_zone,
        help_text=_("For schedules and reports."),
    )
    second_person = models.BooleanField(
        _("a second person approves reports"),
        default=False,
        db_default=False,
        help_text=_("Whoever wrote a test report may then not approve it."),
    )
    history = HistoricalRecords()

    class Meta:
        ordering = ["name"]
        verbose_name = _("project")
        verbose_name_plural = _("projects")
        constraints = [models.CheckConstraint(condition=~models.Q(name=""), name="project_is_named")]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("project", args=[self.pk])


class Membership(Scoped):
    project = models.ForeignKey(
        Project, models.CASCADE, related_name="memberships", verbose_name=_("project")
    )
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, verbose_name=_("user"))
    role = models.PositiveSmallIntegerField(_("role"), choices=Role, default=Role.VIEWER)
    history = HistoricalRecords()

    class Meta:
        verbose_name = _("member")
        verbose_name_plural = _("members")
        constraints = [
            models.UniqueConstraint(fields=["project", "user"], name="one_role_per_member"),
            models.CheckConstraint(condition=models.Q(role__in=Role.values), name="role_is_known"),
        ]

    def __str__(self) -> str:
        return f"{self.user} ({self.project})"


class Token(models.Model):
    """Lets a program act as its owner. Only a hash of it is stored."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="tokens")
    name = models.CharField(_("name"), max_length=100)
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(auto_now_add=True)
    revoked_at = models.DateTimeField(null=True, blank=True)

    def __str__(self) -> str:
        return self.name
