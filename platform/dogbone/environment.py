"""Read and check the environment variables. No message repeats a value, which may hold a password."""

import difflib
import ipaddress
import logging
import os
import re
import ssl
import sys
from collections.abc import Sequence
from email.utils import parseaddr
from pathlib import Path
from typing import Any
from urllib.parse import SplitResult, parse_qsl, urlencode, urlsplit
from zoneinfo import ZoneInfo

from dogbone.errors import InputError

SETTINGS = (
    "DATABASE_URL",
    "REDIS_URL",
    "DOGBONE_HOME",
    "DOGBONE_URL",
    "DOGBONE_PROXY",
    "DOGBONE_ALLOWED_HOSTS",
    "DOGBONE_SECRET_KEY",
    "DOGBONE_SMTP_URL",
    "DOGBONE_EMAIL_FROM",
    "DOGBONE_OIDC_ISSUER",
    "DOGBONE_OIDC_CLIENT_ID",
    "DOGBONE_OIDC_CLIENT_SECRET",
    "DOGBONE_TIME_ZONE",
    "DOGBONE_JOB_SECONDS",
    "DOGBONE_JOB_MEGABYTES",
    "DOGBONE_JOB_SILENCE",
    "DOGBONE_REQUESTS_PER_MINUTE",
    "DOGBONE_LOG_LEVEL",
    "DOGBONE_DEBUG",
)
_VERIFYING = {"required": ssl.CERT_REQUIRED, "optional": ssl.CERT_OPTIONAL, "none": ssl.CERT_NONE}


def text(name: str, default: str = "") -> str:
    """An empty variable counts as unset, as that is how Compose passes one."""
    assert name in SETTINGS
    return os.environ.get(name, "").strip() or default


def number(name: str, default: float, most: float = float("inf")) -> float:
    try:
        value = float(text(name) or default)
    except ValueError:
        value = 0
    if not 0 < value <= most:
        limit = f" and at most {most:g}" if most < float("inf") else ""
        raise InputError(f"{name} must be a number above zero{limit}, such as {default:g}.")
    return value


def switch(name: str) -> bool:
    if text(name, "0").lower() not in ("1", "0", "false", "no", "off"):
        raise InputError(f"{name} must be 1 or 0.")
    return text(name) == "1"


def address(name: str, schemes: Sequence[str], needs_host: bool = True) -> SplitResult:
    """All its parts are empty where the variable is unset."""
    value = text(name)
    if value and not value.lower().startswith(tuple(f"{scheme}://" for scheme in schemes)):
        raise InputError(f"{name} must begin with {' or '.join(f'{scheme}://' for scheme in schemes)}.")
    try:
        parts = urlsplit(value)
        # An @ after the host is the end of a password that held a / or a #.
        sound = parts.port != 0 and "@" not in parts.path + parts.fragment
        sound &= not ("@" in parts.query and "=" not in parts.query.partition("@")[0])
    except ValueError:
        sound = False
    if not sound or (value and needs_host and not parts.hostname):
        raise InputError(
            f"{name} needs a host, and a port that is a number. In a password, write / as %2F, # as %23, "
            "? as %3F and [ as %5B."
        )
    return parts


def database() -> str:
    parts = address("DATABASE_URL", ("postgresql", "postgres"), needs_host=False)
    if parts.scheme and not parts.path.strip("/") and "service=" not in parts.query:
        raise InputError("DATABASE_URL must end in the name of a database, as in postgresql://host/dogbone.")
    return text("DATABASE_URL")


def site_address() -> str:
    parts = address("DOGBONE_URL", ("https", "http"))
    if parts.path.strip("/") or parts.query or parts.fragment or parts.username:
        raise InputError("DOGBONE_URL must end after the host or port: Dogbone is served from the root.")
    return f"{parts.scheme}://{parts.netloc}" if parts.netloc else ""


def proxy() -> str:
    if (value := text("DOGBONE_PROXY")) not in ("", "*"):
        try:
            ipaddress.ip_address(value)
        except ValueError:
            raise InputError("DOGBONE_PROXY must be one IP address, or *.") from None
    return value


def hosts() -> list[str]:
    names = [name for item in text("DOGBONE_ALLOWED_HOSTS").split(",") if (name := item.strip())]
    if not all(re.fullmatch(r"\*|[\w.-]+|\[[0-9a-fA-F:.]+\]", name) for name in names):
        raise InputError("DOGBONE_ALLOWED_HOSTS takes names with commas between, and no scheme or port.")
    return names


def sender() -> str:
    value = text("DOGBONE_EMAIL_FROM", "dogbone@localhost")
    if not value.isprintable() or not re.fullmatch(r"[^@\s]+@[^@\s]+", parseaddr(value)[1]):
        raise InputError("DOGBONE_EMAIL_FROM must be an e-mail address, such as dogbone@example.org.")
    return value


def time_zone() -> str:
    try:
        return ZoneInfo(text("DOGBONE_TIME_ZONE", "UTC")).key
    except (KeyError, ValueError, OSError):
        raise InputError("DOGBONE_TIME_ZONE must name a zone, such as Europe/Berlin or UTC.") from None


def log_level() -> str:
    if (level := text("DOGBONE_LOG_LEVEL", "WARNING").upper()) not in logging.getLevelNamesMapping():
        raise InputError("DOGBONE_LOG_LEVEL must be DEBUG, INFO, WARNING, ERROR or CRITICAL.")
    return level


def redis() -> tuple[str, dict[str, Any] | None]:
    """The URL and its TLS options. Left to itself, kombu checks neither the certificate nor its name."""
    url = text("REDIS_URL")
    parts = address("REDIS_URL", ("redis", "rediss", "redis+socket"), needs_host="+socket" not in url)
    if parts.scheme in ("redis", "rediss") and not re.fullmatch(r"/?\d*", parts.path):
        raise InputError("REDIS_URL must end in the number of a database, as in redis://host/0.")
    options: dict[str, Any] = dict(parse_qsl(parts.query))
    tls = {name: options.pop(name) for name in list(options) if name.startswith("ssl_")}
    if parts.scheme != "rediss":
        if tls:
            raise InputError("REDIS_URL has TLS options, so it must begin with rediss://.")
        return url, None
    asked = tls.get("ssl_cert_reqs", "required").lower().removeprefix("cert_")
    if asked not in _VERIFYING:
        raise InputError("In REDIS_URL, ssl_cert_reqs must be required, optional or none.")
    for name in ("ssl_ca_certs", "ssl_certfile", "ssl_keyfile"):
        if name in tls and not Path(tls[name]).is_file():
            raise InputError(f"In REDIS_URL, {name} names a file that does not exist.")
    by_name = asked != "none" and tls.get("ssl_check_hostname", "").lower() not in ("false", "0", "no")
    tls |= {"ssl_cert_reqs": _VERIFYING[asked], "ssl_check_hostname": by_name}
    return parts._replace(query=urlencode(options)).geturl(), tls


def sign_on() -> dict[str, str]:
    """The OpenID Connect provider, if there is one."""
    found = {key: text(f"DOGBONE_OIDC_{key.upper()}") for key in ("issuer", "client_id", "client_secret")}
    if not any(found.values()):
        return {}
    if missing := [key for key, value in found.items() if not value]:
        raise InputError(f"Single sign-on also needs DOGBONE_OIDC_{missing[0].upper()}.")
    issuer = address("DOGBONE_OIDC_ISSUER", ("https", "http"))
    if issuer.scheme == "http" and issuer.hostname not in ("localhost", "127.0.0.1", "::1"):
        raise InputError("DOGBONE_OIDC_ISSUER must begin with https://, unless it is on this machine.")
    return found


def point_out_doubts() -> None:
    """What may be meant, so it stops nothing."""
    for name in os.environ.keys() - SETTINGS:
        if name.startswith("DOGBONE_") and (meant := difflib.get_close_matches(name, SETTINGS, 1, 0.87)):
            print(f"{name} is not a setting. Did you mean {meant[0]}?", file=sys.stderr)
    if 0 < len(text("DOGBONE_SECRET_KEY")) < 32:
        print("DOGBONE_SECRET_KEY is easy to guess. Give it 50 random characters.", file=sys.stderr)
