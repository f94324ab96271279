"""Invite a colleague to a project. Nothing that the manager sees tells who has an account."""

import secrets
from datetime import timedelta
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from dogbone.accounts.models import Invitation
from dogbone.errors import InputError
from dogbone.projects.models import Membership, Project, Role
from dogbone.projects.tokens import digest

__all__ = ["accept", "find", "invite"]

LIFE = timedelta(days=7)


def invite(project: Project, role: int, by: Any, email: str = "") -> tuple[Invitation, str]:
    """With the link's secret, which cannot be read again."""
    Invitation.objects.filter(expires_at__lt=timezone.now()).delete()
    secret = secrets.token_urlsafe(32)
    invitation = Invitation.objects.create(
        project=project,
        role=role,
        email=email,
        digest=digest(secret),
        invited_by=by,
        expires_at=timezone.now() + LIFE,
    )
    return invitation, secret


def find(secret: str) -> Invitation:
    found = Invitation.objects.filter(digest=digest(secret), expires_at__gt=timezone.now()).first()
    if found is None or not found.allows(found.invited_by, Role.MANAGER):
        raise _spent()
    return found


@transaction.atomic
def accept(invitation: Invitation, user: User) -> None:
    """A member keeps a higher role."""
    if not Invitation.objects.filter(pk=invitation.pk).delete()[0]:
        raise _spent()
    member = Membership.objects.filter(project=invitation.project, user=user).first()
    if member is None or member.role < invitation.role:
        row: Any = member or Membership(project=invitation.project, user=user)
        row.role, row._history_user, row._change_reason = invitation.role, invitation.invited_by, "Invited"
        row.save()


def _spent() -> InputError:
    return InputError(_("This invitation has been used, has expired or was withdrawn. Ask for a new one."))
