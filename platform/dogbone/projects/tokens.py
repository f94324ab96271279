"""API tokens."""

import hashlib
import secrets

from django.contrib.auth.models import User

from dogbone.projects.models import Token

__all__ = ["create_token", "digest", "owner_of"]


def digest(secret: str) -> str:
    # A token is 256 random bits, so a fast hash is as safe as a slow one.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def create_token(user: User, name: str) -> str:
    """The secret, which cannot be read again."""
    secret = "dogbone_" + secrets.token_urlsafe(32)
    Token.objects.create(user=user, name=name, digest=digest(secret))
    return secret


def owner_of(secret: str) -> User | None:
    return User.objects.filter(is_active=True, tokens__digest=digest(secret), tokens__revoked_at=None).first()
