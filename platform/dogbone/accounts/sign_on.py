"""Single sign-on through OpenID Connect. Authlib checks the state, nonce, signature, issuer and audience."""

import logging
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import count
from typing import Any

from django.conf import settings
from django.contrib.auth.models import User
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _

from dogbone.accounts.links import absolute, limit, log_in
from dogbone.accounts.models import Identity
from dogbone.errors import InputError
from dogbone.storable import storable

logger = logging.getLogger(__name__)
SIGN_ONS_AN_HOUR = 600  # a whole lab may share one address
_NEXT = "after_sign_on"


@contextmanager
def _provider() -> Iterator[Any]:
    if not (given := settings.DOGBONE_SIGN_ON):
        raise Http404
    from authlib.integrations.django_client import OAuth  # slow to import, and seldom switched on

    issuer = given["issuer"].rstrip("/")
    client = OAuth().register(
        "provider",
        client_id=given["client_id"],
        client_secret=given["client_secret"],
        server_metadata_url=f"{issuer}/.well-known/openid-configuration",
        client_kwargs={
            "scope": "openid email profile",
            "code_challenge_method": "S256",
            "default_timeout": 10,
        },
    )
    try:
        if client.load_server_metadata()["issuer"].rstrip("/") != issuer:
            raise ValueError("The provider gives another name for itself than DOGBONE_OIDC_ISSUER.")
        yield client
    except Exception as error:  # Authlib, its JOSE library and requests each have their own
        logger.warning("Single sign-on failed: %r", error)
        message = _("Single sign-on did not succeed. Try again. The server's log has the cause.")
        raise InputError(message) from error


def begin(request: HttpRequest) -> HttpResponse:
    limit(request, "sign-ons", SIGN_ONS_AN_HOUR)
    with _provider() as provider:
        response = provider.authorize_redirect(request, absolute(request, reverse("signed_on")))
    wanted = request.GET.get("next", "")
    request.session[_NEXT] = wanted if url_has_allowed_host_and_scheme(wanted, None) else ""
    return response


def finish(request: HttpRequest) -> HttpResponse:
    with _provider() as provider:
        expected = {"iss": provider.server_metadata["issuer"], "aud": provider.client_id}
        options = {claim: {"essential": True, "values": [value]} for claim, value in expected.items()}
        token = provider.authorize_access_token(request, claims_options=options)
        claims = dict(token["userinfo"])  # those of the ID token
        if "email" not in claims and "userinfo_endpoint" in provider.server_metadata:
            more = provider.userinfo(token=token)
            claims = {**claims, **more, "iss": claims["iss"]} if more["sub"] == claims["sub"] else claims
    user = user_for(claims)
    if not user.is_active:
        raise InputError(_("This account has been switched off. Ask an administrator."))
    wanted = request.session.pop(_NEXT, "")
    log_in(request, user)
    return redirect(wanted if wanted.startswith("/") else "admin:index")


@transaction.atomic
def user_for(claims: Mapping[str, Any]) -> User:
    """The account of an earlier sign-on, or the one with this verified address, or else a new one."""
    key = {"issuer": claims["iss"], "subject": str(claims["sub"])}
    if identity := Identity.objects.filter(**key).first():
        return identity.user

    def said(name: str) -> str:
        return storable(str(claims.get(name) or ""))

    email = said("email")[:254] if claims.get("email_verified") in (True, "true") else ""
    # Databases fold some letters into others, as İ into i, which would make two addresses one.
    owners = [
        user
        for user in User.objects.filter(email__iexact=email).exclude(email="")
        if user.email.encode().lower() == email.encode().lower()
    ]
    if len(owners) > 1 or any(user.identities.filter(issuer=key["issuer"]).exists() for user in owners):
        raise InputError(_("Your e-mail address belongs to another account too. Ask an administrator."))
    if owners:
        user = owners[0]
    else:
        names = {"first_name": said("given_name")[:150], "last_name": said("family_name")[:150]}
        wish = said("preferred_username") or said("email").partition("@")[0]
        user = User.objects.create_user(_free_name(wish), email, **names)
    Identity.objects.create(user=user, **key)
    return user


def _free_name(wish: str) -> str:
    base = re.sub(r"[^\w.@+-]", "", User.normalize_username(wish))[:140] or "user"
    names = (f"{base}-{number}" if number > 1 else base for number in count(1))
    return next(name for name in names if not User.objects.filter(username__iexact=name).exists())
