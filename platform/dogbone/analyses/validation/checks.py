import csv
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from dogbone.errors import InputError

PUBLISHED, PROGRAM, EXACT, SIMULATED = "published", "program", "exact", "simulated"


@dataclass(frozen=True)
class Check:
    what: str
    reference: float
    found: Any
    allowed: float  # fixed beforehand, and never taken from Dogbone's own answer

    @property
    def agrees(self) -> bool:
        return bool(abs(self.found - self.reference) <= self.allowed)


@dataclass(frozen=True)
class Topic:
    evidence: str  # what kind of thing its references are
    title: str
    source: str
    checks: list[Check]
    remark: str = ""  # where a published value is wrong


@dataclass(frozen=True)
class References:
    folder: Path

    def _text(self, name: str) -> str:
        try:
            return (self.folder / name).read_text(encoding="utf-8")
        except OSError as error:
            raise InputError(f"{name} is not in {self.folder}. Name its folder with --reference.") from error

    def _rows(self, name: str) -> list[dict[str, str]]:
        return list(csv.DictReader(self._text(f"data/{name}.csv").splitlines()))

    def values(self, name: str) -> Any:
        return json.loads(self._text(f"reference/{name}.json"))

    def columns(self, name: str, *headers: str) -> list[np.ndarray]:
        """The column `status` comes as run-out flags."""
        rows = self._rows(name)
        return [
            np.array([row[h] == "runout" if h == "status" else float(row[h]) for row in rows])
            for h in headers
        ]

    def labels(self, name: str, *headers: str) -> list[np.ndarray]:
        rows = self._rows(name)
        return [np.array([row[header] for row in rows]) for header in headers]
