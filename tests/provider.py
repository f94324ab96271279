"""A real OpenID Connect provider, django-oauth-toolkit. Usage: provider.py FOLDER PORT REDIRECT_URI

Any user name logs in. Its address is verified unless it begins with "un".
"""

import sys
from pathlib import Path

import django
import waitress
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from django.conf import settings
from django.core.management import call_command
from django.core.wsgi import get_wsgi_application
from django.http import HttpResponse, HttpResponseRedirect
from django.urls import include, path

folder, port, redirect_uri = sys.argv[1:]
key = rsa.generate_private_key(65537, 2048).private_bytes(
    serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
)
settings.configure(
    SECRET_KEY="provider",
    ALLOWED_HOSTS=["127.0.0.1"],
    ROOT_URLCONF="__main__",
    LOGIN_URL="/login",
    SESSION_COOKIE_NAME="provider",
    PASSWORD_HASHERS=["django.contrib.auth.hashers.MD5PasswordHasher"],
    DATABASES={"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": Path(folder, "provider.db")}},
    INSTALLED_APPS=[
        *(f"django.contrib.{app}" for app in ("auth", "contenttypes", "sessions")),
        "oauth2_provider",
    ],
    MIGRATION_MODULES=dict.fromkeys(("auth", "contenttypes", "sessions", "oauth2_provider")),
    MIDDLEWARE=[
        "django.contrib.sessions.middleware.SessionMiddleware",
        "django.contrib.auth.middleware.AuthenticationMiddleware",
    ],
    OAUTH2_PROVIDER={
        "OIDC_ENABLED": True,
        "OIDC_RSA_PRIVATE_KEY": key.decode(),
        "SCOPES": {scope: scope for scope in ("openid", "email", "profile")},
        "OAUTH2_VALIDATOR_CLASS": "__main__.Validator",
    },
)
django.setup()
from django.contrib.auth import login, models  # noqa: E402
from oauth2_provider.models import Application  # noqa: E402
from oauth2_provider.oauth2_validators import OAuth2Validator  # noqa: E402


class Validator(OAuth2Validator):
    def get_additional_claims(self, request):
        name = request.user.username
        address = f"{name.removeprefix('un')}@example.org"
        return {"email": address, "email_verified": not name.startswith("un")}


def log_in(request):
    if request.method == "GET":
        return HttpResponse('<form method="post"><input name="who"></form>')
    login(request, models.User.objects.get_or_create(username=request.POST["who"])[0])
    return HttpResponseRedirect(request.GET["next"])


urlpatterns = [path("login", log_in), path("o/", include("oauth2_provider.urls"))]
call_command("migrate", run_syncdb=True, verbosity=0)
Application.objects.create(
    client_id="dogbone",
    client_secret="test secret",
    client_type="confidential",
    authorization_grant_type="authorization-code",
    redirect_uris=redirect_uri,
    algorithm="RS256",
    skip_authorization=True,
)
waitress.serve(get_wsgi_application(), host="127.0.0.1", port=int(port))
