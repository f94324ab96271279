"""Invitations, and links to a new password."""

import re
from datetime import datetime, timedelta

import pytest
from django.contrib.auth.models import User
from django.contrib.auth.tokens import default_token_generator
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from dogbone.accounts.models import Invitation
from dogbone.projects.models import Membership, Role
from tests.servers import eventually

PASSWORD = "a long enough phrase"
ACCOUNT = {"username": "new", "password1": PASSWORD, "password2": PASSWORD}


@pytest.fixture
def invite(project, member):
    manager = Client()
    manager.force_login(member(Role.MANAGER))
    return lambda **form: manager.post(
        reverse("invite", args=[project.pk]), {"role": 30, **form}, follow=True
    )


@pytest.fixture
def mail(settings, mailoutbox):
    settings.EMAIL_HOST = "mail.example"
    return mailoutbox


def link_in(text):
    return re.search(r"http://testserver(/[\w/-]+)", text)[1]


def test_a_link_makes_one_account_with_its_role(invite, client):
    link = link_in(invite(email="not@mailed.example").text)
    assert "Join Wing" in client.get(link).text
    assert "too short" in client.post(link, ACCOUNT | {"password1": "a", "password2": "a"}).text
    assert "Wing" in client.post(link, ACCOUNT, follow=True).text
    assert list(Membership.objects.filter(user__username="new").values_list("role", "user__email")) == [
        (30, "")
    ]
    assert Client().post(link, ACCOUNT | {"username": "second"}).status_code == 400
    assert link.split("/")[2] not in str(list(Invitation.objects.values()))


def test_a_mailed_invitation_tells_the_manager_nothing_of_accounts(invite, mail, client):
    User.objects.create_user("old", "old@example.org")
    told = [str(*invite(email=f"{name}@example.org").context["messages"]) for name in ("old", "new")]
    assert told[0].replace("old", "new") == told[1]
    assert "Log in to your account" in client.post(link_in(mail[0].body), ACCOUNT).text
    client.post(link_in(mail[1].body), ACCOUNT)
    assert User.objects.get(username="new").email == "new@example.org"


@pytest.mark.parametrize(("before", "after"), [(Role.VIEWER, 30), (Role.MANAGER, 40)])
def test_a_member_who_accepts_loses_no_role(invite, member, client, before, after):
    client.force_login(member(before, "old"))
    client.post(link_in(invite().text))
    assert Membership.objects.get(user__username="old").role == after


@pytest.mark.parametrize("fate", ["expired", "withdrawn", "its manager left"])
def test_an_invitation_that_no_longer_holds(invite, client, fate):
    link = link_in(invite().text)
    if fate == "expired":
        Invitation.objects.update(expires_at=timezone.now())
    elif fate == "withdrawn":
        invite(withdraw=Invitation.objects.get().pk)
    else:
        Membership.objects.update(role=Role.ENGINEER)
    assert "Ask for a new one" in client.post(link, ACCOUNT).text
    assert not User.objects.filter(username="new").exists()


def test_invitations_are_limited(invite, monkeypatch):
    monkeypatch.setattr("dogbone.accounts.invitation_views.INVITATIONS_AN_HOUR", 2)
    assert [invite().status_code for _ in range(3)] == [200, 200, 429]


def set_password(client, link):
    page = client.get(link, follow=True)
    if not page.context["validlink"]:
        return False
    client.post(page.redirect_chain[-1][0], {"new_password1": PASSWORD, "new_password2": PASSWORD})
    return User.objects.get(username="old").check_password(PASSWORD)


def test_a_forgotten_password(db, mail, client):
    User.objects.create_user("old", "old@example.org", "forgotten")
    pages = [client.post("/password/forgotten/", {"email": f"{name}@example.org"}) for name in ("no", "OLD")]
    assert pages[0].text == pages[1].text
    (message,) = eventually(lambda: mail)
    assert set_password(client, link_in(message.body))
    assert not set_password(Client(), link_in(message.body))


def test_asking_for_password_links_is_limited(db, mail, client):
    User.objects.create_user("old", "old@example.org", "forgotten")
    codes = [client.post("/password/forgotten/", {"email": "old@example.org"}).status_code for _ in range(21)]
    assert codes == [200] * 20 + [429]
    assert eventually(lambda: len(mail) >= 3 and len(mail)) == 3


def test_no_link_is_mailed_to_a_host_that_the_asker_chose(db, mail, client, settings):
    settings.ALLOWED_HOSTS = ["*"]
    assert "Ask an administrator" in client.post("/password/forgotten/", {"email": "old@example.org"}).text


def test_an_administrator_passes_on_a_link_that_expires(admin_client, client, monkeypatch):
    user = User.objects.create_user("old")
    link = link_in(admin_client.get(reverse("password_link", args=[user.pk])).text)
    with monkeypatch.context() as later:
        later.setattr(default_token_generator, "_now", lambda: datetime.now() + timedelta(hours=4, minutes=1))
        assert not set_password(client, link)
    assert set_password(client, link)
