import subprocess
import sys

import pytest
from django.contrib.auth.models import User
from playwright.sync_api import expect

from dogbone.accounts.sign_on import user_for
from dogbone.errors import InputError
from dogbone.projects.models import Membership, Project
from tests.platform.samples import log_out
from tests.reference import ROOT
from tests.servers import eventually, free_port, listening


@pytest.fixture
def provider(site, settings, tmp_path):
    port = free_port()
    command = [sys.executable, "-P", ROOT / "tests/provider.py", tmp_path, str(port), f"{site}/sign-on/done/"]
    process = subprocess.Popen(command)
    eventually(lambda: listening(port) or process.poll() is not None)
    issuer = f"http://127.0.0.1:{port}/o"
    settings.DOGBONE_SIGN_ON = {"issuer": issuer, "client_id": "dogbone", "client_secret": "test secret"}
    yield
    process.kill()
    process.wait()


def test_signing_on_in_the_browser(site, provider, page, settings):
    project = Project.objects.create(name="Wing")
    engineer = User.objects.create_user("engineer", "engineer@example.org")
    Membership.objects.create(project=project, user=engineer)

    def sign_on(who, path="/admin/"):
        log_out(page)
        page.goto(site + path)
        page.get_by_role("link", name="Use single sign-on").click()
        page.fill("[name=who]", who)
        page.keyboard.press("Enter")

    sign_on("unengineer")  # the engineer's address, unverified
    expect(page.get_by_text("nothing for you to see yet")).to_be_visible()
    assert list(User.objects.exclude(pk=engineer.pk).values_list("username", "email")) == [("engineer-2", "")]

    sign_on("engineer", project.get_absolute_url())
    expect(page.get_by_role("link", name="Members").last).to_be_visible()
    assert (page.url, engineer.identities.count()) == (site + project.get_absolute_url(), 1)

    log_out(page)
    page.goto(f"{site}/sign-on/done/?code=x&state=y")
    expect(page.get_by_role("alert")).to_contain_text("did not succeed")
    settings.DOGBONE_SIGN_ON = settings.DOGBONE_SIGN_ON | {"client_secret": "wrong"}
    sign_on("engineer")
    expect(page.get_by_role("alert")).to_contain_text("did not succeed")
    assert User.objects.count() == 2


def claims(subject="1", **more):
    return {"iss": "https://id.example.org", "sub": subject, "email": "kit@example.org", **more}


@pytest.mark.parametrize(
    ("more", "same"),
    [
        ({"email_verified": True}, True),
        ({"email_verified": True, "email": "KIT@example.org"}, True),
        ({"email_verified": True, "email": "\u212ait@example.org"}, False),  # the Kelvin sign
        ({"email_verified": "false"}, False),
        ({"preferred_username": "kit"}, False),
    ],
)
def test_only_the_same_verified_address_leads_to_an_account(db, more, same):
    known = User.objects.create_superuser("kit", "kit@example.org")
    user = user_for(claims(**more))
    assert (user == known, user.is_superuser) == (same, same)
    assert user_for(claims(email="moved@example.org", email_verified=True)) == user


def test_no_address_matches_no_account(db):
    User.objects.create_superuser("admin")
    assert not user_for(claims(email="", email_verified=True)).is_superuser


def test_an_address_that_the_provider_gave_to_someone_new_takes_nothing_over(db):
    user_for(claims("1", email_verified=True))
    with pytest.raises(InputError, match="another account"):
        user_for(claims("2", email_verified=True))
