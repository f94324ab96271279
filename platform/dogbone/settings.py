"""Django and Celery settings. Installations differ only by environment variables."""

from datetime import timedelta
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

import dj_database_url
import django_stubs_ext

from dogbone import environment
from dogbone.home import home_folder, on_network_share, stored_secret
from dogbone.ui.theme import UNFOLD  # noqa: F401

django_stubs_ext.monkeypatch()
environment.point_out_doubts()

DOGBONE_HOME = home_folder()
SECRET_KEY = environment.text("DOGBONE_SECRET_KEY") or stored_secret("secret-key", 50)
DEBUG = environment.switch("DOGBONE_DEBUG")
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *environment.hosts()]

DOGBONE_URL = environment.site_address()  # by which users reach the site
DOGBONE_PROXY = environment.proxy()
if DOGBONE_URL:
    ALLOWED_HOSTS.append(urlsplit(DOGBONE_URL).hostname or "")
    CSRF_TRUSTED_ORIGINS = [DOGBONE_URL]
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = DOGBONE_URL.startswith("https://")
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = SECURE_SSL_REDIRECT
SECURE_HSTS_SECONDS = 180 * 86400 * SECURE_SSL_REDIRECT

DOGBONE_JOB_SECONDS = environment.number("DOGBONE_JOB_SECONDS", 3600)
DOGBONE_JOB_MEGABYTES = environment.number("DOGBONE_JOB_MEGABYTES", 2000)
DOGBONE_JOB_SILENCE = environment.number("DOGBONE_JOB_SILENCE", 60, most=86400)
DOGBONE_REQUESTS_PER_MINUTE = environment.number("DOGBONE_REQUESTS_PER_MINUTE", 1200)
DATA_UPLOAD_MAX_MEMORY_SIZE = 10 * 2**20
DATA_UPLOAD_MAX_NUMBER_FIELDS = 2000
DATA_UPLOAD_MAX_NUMBER_FILES = 1000  # above the reader's limit, whose refusal is the clearer

# It holds only the counts behind the rate limits.
CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.locmem.LocMemCache",
        "OPTIONS": {"MAX_ENTRIES": 50_000},
    }
}

AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AXES_FAILURE_LIMIT = 10
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_DISABLE_ACCESS_LOG = True
AXES_ENABLE_ADMIN = False
AXES_LOCKOUT_CALLABLE = "dogbone.upkeep.guards.locked_out"

_APPS = ["projects", "jobs", "records", "imports", "attachments", "analyses", "reports", "upkeep", "accounts"]
INSTALLED_APPS = [
    "dogbone.ui",
    "unfold.apps.BasicAppConfig",
    "dogbone.ui.apps.SiteConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django_celery_beat",
    "simple_history",
    "ninja",  # so that its documentation page uses no CDN
    "axes",
    "dogbone.api",
    *(f"dogbone.{app}" for app in _APPS),
]
MIGRATION_MODULES = {app: f"dogbone_migrations.{app}" for app in _APPS}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "dogbone.upkeep.guards.Guards",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "simple_history.middleware.HistoryRequestMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "dogbone.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "dogbone.upkeep.holding.for_templates",
            ]
        },
    }
]
STATIC_URL = "/static/"
_plotly: Any = find_spec("plotly")  # found but not imported, which is slow
STATICFILES_DIRS = [("plotly", Path(_plotly.origin).with_name("package_data"))]
WHITENOISE_USE_FINDERS = True  # so that installing needs no collectstatic

DATABASES: dict[str, Any]
if _url := environment.database():
    DATABASES = {"default": dj_database_url.parse(_url, conn_max_age=60, conn_health_checks=True)}
    DATABASES["default"].setdefault("OPTIONS", {}).setdefault("connect_timeout", 10)
else:
    # WAL coordinates through shared memory, which two machines on one share do not have.
    _journal = "DELETE" if on_network_share(DOGBONE_HOME) else "WAL"
    DATABASES = {
        "default": {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": DOGBONE_HOME / "dogbone.sqlite3",
            "OPTIONS": {
                # A deferred transaction that starts to write fails at once instead of waiting its turn.
                "transaction_mode": "IMMEDIATE",
                "timeout": 90,
                "init_command": f"PRAGMA journal_mode={_journal}; PRAGMA synchronous=FULL",
            },
        }
    }

AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
PASSWORD_RESET_TIMEOUT = 4 * 3600
DOGBONE_SIGN_ON = environment.sign_on()
LOGIN_URL = "admin:login"
LOGIN_REDIRECT_URL = "admin:index"

_mail = environment.address("DOGBONE_SMTP_URL", ("smtp+tls", "smtps", "smtp"))
EMAIL_HOST = _mail.hostname or ""
EMAIL_USE_SSL, EMAIL_USE_TLS = _mail.scheme == "smtps", _mail.scheme == "smtp+tls"
EMAIL_PORT = _mail.port or (465 if EMAIL_USE_SSL else 587 if EMAIL_USE_TLS else 25)
EMAIL_HOST_USER, EMAIL_HOST_PASSWORD = unquote(_mail.username or ""), unquote(_mail.password or "")
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = environment.sender()

LANGUAGE_CODE = "en"
TIME_ZONE = environment.time_zone()
USE_TZ = True
FORMAT_MODULE_PATH = "dogbone.ui.formats"

SIMPLE_HISTORY_HISTORY_CHANGE_REASON_USE_TEXT_FIELD = True
SIMPLE_HISTORY_DATE_INDEX = False

_redis, CELERY_BROKER_USE_SSL = environment.redis()
EMBEDDED_BROKER = None if _redis else DOGBONE_HOME / "broker.sqlite3"
CELERY_BROKER_URL = _redis or f"sqla+sqlite:///{EMBEDDED_BROKER}"
CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, Any] = (
    {"connect_args": {"timeout": 30}}
    if EMBEDDED_BROKER
    # A worker whose acknowledgement meets a dead Redis never takes another message. The sweep needs none.
    else {"socket_connect_timeout": 2, "socket_timeout": 10, "ack_emulation": False}
)
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_PUBLISH_RETRY = False  # the sweep sends again, so a page never waits for a dead broker
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_DEFAULT_QUEUE = "quick"
# One process a worker: a fork would share the heartbeat thread's SQLite connection.
CELERY_WORKER_POOL = "solo"
CELERY_WORKER_CONCURRENCY = 1
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_TIMEZONE = TIME_ZONE
CELERY_BEAT_SCHEDULER = "dogbone.jobs.scheduler:Scheduler"
CELERY_BEAT_SCHEDULE = {
    "sweep": {"task": "dogbone.jobs.tasks.sweep_jobs", "schedule": DOGBONE_JOB_SILENCE / 4}
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s%(job)s: %(message)s"}},
    "filters": {"job": {"()": "dogbone.jobs.logs.JobFilter"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain", "filters": ["job"]}},
    "root": {"handlers": ["console"], "level": environment.log_level()},
    "loggers": {name: {"level": "ERROR"} for name in ("waitress.queue", "axes.apps")},
}
