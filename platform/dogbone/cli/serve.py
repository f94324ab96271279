import argparse
import errno
import socket
import threading
from importlib import import_module
from typing import Any

import waitress
from django.conf import settings

from dogbone.cli.setup import print_login
from dogbone.cli.tuning import quick_imports
from dogbone.errors import InputError
from dogbone.imports.reading import MAX_FILE_BYTES
from dogbone.jobs.processes import WINDOWS, Children

PORTS = range(8000, 8020)
# Windows reserves ranges of ports, and says of them that access is denied.
_TAKEN = (errno.EADDRINUSE, *((errno.EACCES, 10013) if WINDOWS else ()))
_EVERY_ADDRESS = ("0.0.0.0", "::")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: loopback)")
    parser.add_argument("--port", type=int, help="default: the first free one from 8000")
    parser.add_argument("--web-only", action="store_true", help="start no workers or scheduler")


def handle(options: argparse.Namespace) -> None:
    with quick_imports():  # the pages' modules too, or the collector would stall a page to walk through them
        from dogbone.wsgi import application

        import_module(settings.ROOT_URLCONF)

    listener = _listen(options.host, options.port)
    host = socket.gethostname() if options.host in _EVERY_ADDRESS else options.host
    host = f"[{host}]" if ":" in host else host
    settings.ALLOWED_HOSTS.append(host)
    # Twice the limit, so that a file a little too large gets the form's own explanation.
    server = waitress.create_server(
        application,
        sockets=[listener],
        threads=8,
        max_request_body_size=2 * MAX_FILE_BYTES,
        **_behind_proxy(),
    )
    address = settings.DOGBONE_URL or f"http://{host}:{listener.getsockname()[1]}"

    def announce() -> None:
        print(f"Dogbone is at {address}/  (Ctrl-C stops it)", flush=True)
        print_login()

    with Children() as children:
        if not options.web_only:
            children.start("worker", "--queue", "quick")
            children.start("worker")
            children.start("beat")
        threading.Thread(target=server.run, daemon=True).start()
        children.keep_up(announce)


def _behind_proxy() -> dict[str, Any]:
    options: dict[str, Any] = {"url_scheme": "https"} if settings.SECURE_SSL_REDIRECT else {}
    if settings.DOGBONE_PROXY:  # only then is a client's address taken from a header
        options |= {"trusted_proxy": settings.DOGBONE_PROXY, "trusted_proxy_headers": {"x-forwarded-for"}}
    return options


def _listen(host: str, port: int | None) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    ports = PORTS if port is None else [port]
    for candidate in ports:
        try:
            return socket.create_server((host, candidate), family=family)
        except (OSError, OverflowError) as error:
            if getattr(error, "errno", None) not in _TAKEN:
                raise InputError(f"Cannot listen on {host}, port {candidate}: {error}") from error
    raise InputError(f"Port {ports[0]} is in use. Choose another with --port.")
