"""Tests never touch a real installation: they get their own home folder and their own servers."""

import atexit
import gc
import os
import shutil
import tempfile

import django
import pytest
from django.conf import settings

from tests.servers import PostgreSQL, Redis


def set_up_django():
    home = tempfile.mkdtemp(prefix="dogbone-tests-")
    atexit.register(shutil.rmtree, home, ignore_errors=True)
    for name in ("DATABASE_URL", "REDIS_URL"):
        os.environ.pop(name, None)
    os.environ.update(DOGBONE_HOME=home, DJANGO_SETTINGS_MODULE="dogbone.settings")
    os.environ["DOGBONE_REQUESTS_PER_MINUTE"] = "1e6"
    os.environ.setdefault("OMP_NUM_THREADS", "1")
    # Playwright runs an event loop in the thread from which tests also query the database.
    os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"
    if os.environ.get("DOGBONE_TEST_DATABASE") == "postgresql":
        server = PostgreSQL()
        atexit.register(server.remove)
        os.environ["DATABASE_URL"] = server.new_database()
    else:
        settings.DATABASES["default"]["TEST"] = {"NAME": f"{home}/test.sqlite3"}
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
    settings.WHITENOISE_AUTOREFRESH = True  # or each test client would index every static file
    gc.set_threshold(50_000)  # the default spends a tenth of the time in the collector
    django.setup()
    # Commands run in this process set Django up again, which would tie the log to one test's stream.
    settings.LOGGING_CONFIG = None
    # Parallel test workers would inherit it, and load the settings before they have a home of their own.
    del os.environ["DJANGO_SETTINGS_MODULE"]


set_up_django()  # before the conftest files below this one import models


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    # The long tests go first, so that the parallel workers end together.
    items.sort(key=lambda item: not item.get_closest_marker("processes"))
    for item in items:
        if item.get_closest_marker("django_db") or {"db", "transactional_db", "live_server"} & set(
            item.fixturenames
        ):
            item.add_marker("database")
        if "page" in item.fixturenames:
            item.add_marker("browser")


@pytest.fixture(scope="session")
def postgresql():
    server = PostgreSQL()
    yield server
    server.remove()


@pytest.fixture
def redis():
    server = Redis()
    yield server
    server.stop()
