import shutil
import sqlite3
from contextlib import closing

import pytest
from django.contrib.auth.models import User
from playwright.sync_api import expect, sync_playwright

from dogbone.cli import main
from dogbone.projects.models import Membership, Project, Role
from tests.lab import Lab
from tests.platform.samples import fatigue_series
from tests.reference import need


@pytest.fixture
def project(db):
    return Project.objects.create(name="Wing")


@pytest.fixture
def member(project):
    def make(role, name=None, of=project):
        user = User.objects.create_user(name or role.name.lower(), password="test password")
        Membership.objects.create(project=of, user=user, role=role)
        return user

    return make


@pytest.fixture
def engineer(member, client):
    user = member(Role.ENGINEER)
    client.force_login(user)
    return user


@pytest.fixture
def series(project):
    return fatigue_series(project)


@pytest.fixture
def dogbone(capsys):
    """Run a command in this process, and return what it printed."""

    def call(*arguments, status=0):
        code = main([str(argument) for argument in arguments])
        printed = capsys.readouterr()
        assert code == status, printed.err
        return printed

    return call


@pytest.fixture
def new_lab(tmp_path):
    installation = Lab(tmp_path / "home")
    yield installation
    installation.close()


@pytest.fixture(scope="session")
def empty_database(tmp_path_factory):
    installation = Lab(tmp_path_factory.mktemp("empty"))
    installation.call("migrate")
    return installation.home / "dogbone.sqlite3"


@pytest.fixture
def lab(new_lab, empty_database):
    """An installation whose tables are made already, as that takes longer than most tests."""
    with (
        closing(sqlite3.connect(empty_database)) as empty,
        closing(sqlite3.connect(new_lab.home / empty_database.name)) as copy,
    ):
        empty.backup(copy)
    return new_lab


@pytest.fixture(params=["embedded", "team"])
def each_lab(request, lab):
    if request.param == "team":
        lab.environment["DATABASE_URL"] = request.getfixturevalue("postgresql").new_database()
        lab.environment["REDIS_URL"] = request.getfixturevalue("redis").url
    return lab


@pytest.fixture
def site(live_server):
    """The site's address, served from this process and its test database."""
    return live_server.url.replace("localhost", "127.0.0.1")


@pytest.fixture
def page():
    """A Chromium tab. A script error, or a request that leaves this machine, fails the test."""
    program = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    need(program, "Chromium is not installed")
    faults = []

    def stay_local(route):
        faults.append(route.request.url)
        route.abort()

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program)
        tab = browser.new_page(viewport={"width": 1400, "height": 1000})
        tab.route(lambda url: not url.startswith("http://127.0.0.1:"), stay_local)
        tab.on("pageerror", lambda error: faults.append(error.stack or error))
        tab.on(
            "console",
            lambda message: "Content Security Policy" in message.text and faults.append(message.text),
        )
        expect.set_options(timeout=60_000)
        yield tab
        browser.close()
    assert faults == []
