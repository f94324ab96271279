"""Signs of life as files. SQLite has one writer, so a long import holds up those in the database."""

import time
from contextlib import suppress
from datetime import timedelta
from pathlib import Path
from urllib.parse import quote, unquote

from django.conf import settings
from django.db import connection

__all__ = ["Pulse", "forget_old", "pulsing"]


def _folder() -> Path:
    return Path(settings.DOGBONE_HOME, "pulses")


class Pulse:
    """Those of one process."""

    def __init__(self) -> None:
        self._files: set[Path] = set()

    def show(self, *names: str) -> None:
        """Renew these, and withdraw the rest."""
        if connection.vendor != "sqlite":
            return
        files = {_folder() / quote(name, safe="") for name in names}
        with suppress(OSError):  # as on a full disk; the database's own signs still count
            _folder().mkdir(exist_ok=True)
            for file in files:
                file.touch()
            for file in self._files - files:
                file.unlink(missing_ok=True)
            self._files = files


def _ages() -> dict[Path, float]:
    ages = {}
    for file in _folder().glob("*") if connection.vendor == "sqlite" else ():
        with suppress(OSError):  # withdrawn meanwhile
            ages[file] = time.time() - file.stat().st_mtime
    return ages


def pulsing(within: timedelta) -> set[str]:
    return {unquote(file.name) for file, age in _ages().items() if age <= within.total_seconds()}


def forget_old(after: timedelta) -> None:
    for file, age in _ages().items():
        if age > after.total_seconds():
            file.unlink(missing_ok=True)
