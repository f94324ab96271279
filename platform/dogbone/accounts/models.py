from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from dogbone.projects.models import Project, Role, Scoped

__all__ = ["Identity", "Invitation"]


class Invitation(Scoped):
    """A link that lets one person join a project. Only a hash of it is stored."""

    project = models.ForeignKey(Project, models.CASCADE, related_name="invitations")
    role = models.PositiveSmallIntegerField(_("role"), choices=Role, default=Role.VIEWER)
    # Set only where the link went there and nowhere else, so that following it proves the address.
    email = models.EmailField(_("e-mail address"), blank=True)
    digest = models.CharField(max_length=64, unique=True)
    invited_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    expires_at = models.DateTimeField()

    def __str__(self) -> str:
        return str(_("An invitation"))


class Identity(models.Model):
    """Who a user is to a single sign-on provider."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="identities")
    issuer = models.TextField()
    subject = models.CharField(max_length=255)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["issuer", "subject"], name="one_user_per_identity")]

    def __str__(self) -> str:
        return self.subject
