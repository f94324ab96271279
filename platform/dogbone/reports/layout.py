"""What a report is made of, and how that is stored between a draft and its approval."""

import hashlib
import json
import zlib
from dataclasses import dataclass, field, fields, is_dataclass, replace
from typing import Any

from dogbone.ui import blocks
from dogbone.ui.blocks import Block

__all__ = ["Document", "Photo", "Section", "as_json", "fingerprint", "freeze", "thaw"]

Facts = list[tuple[str, str]]


@dataclass
class Photo:
    caption: str
    jpeg: str  # in base 64


@dataclass
class Section:
    title: str
    subtitle: str = ""
    alerts: list[tuple[str, str]] = field(default_factory=list)  # (tone, text); tones are the site's
    blocks: list[Block] = field(default_factory=list)
    drawn: list[str] = field(default_factory=list)  # its figures as SVG
    facts: Facts = field(default_factory=list)
    photos: list[Photo] = field(default_factory=list)


@dataclass
class Document:
    title: str
    subtitle: str
    sections: list[Section]  # the summary first
    contents: list[dict[str, Any]]  # a line for each analysis
    lab: str = ""
    address: str = ""
    logo: str = ""  # PNG in base 64
    prepared_by: str = ""
    # Approval changes these three and the subtitle, and nothing else.
    reference: str = ""
    mark: str = ""  # across every page
    approval: str = ""


_CLASSES = {
    each.__name__: each
    for each in (Document, Section, Photo, *vars(blocks).values())
    if isinstance(each, type) and is_dataclass(each)
}


def _plain(value: Any) -> Any:
    if is_dataclass(value):
        return {"": type(value).__name__, **vars(value)}
    return value.tolist() if hasattr(value, "tolist") else str(value)  # NumPy's numbers, and lazy text


def _typed(values: dict[str, Any]) -> Any:
    if (kind := _CLASSES.get(values.get("", ""))) is None:
        return values
    return kind(**{each.name: values[each.name] for each in fields(kind) if each.name in values})


def as_json(document: Document) -> str:
    return json.dumps(document, default=_plain, ensure_ascii=False)


def freeze(document: Document) -> bytes:
    return zlib.compress(as_json(document).encode(), 3)


def thaw(frozen: bytes | memoryview) -> Document:
    document: Document = json.loads(zlib.decompress(frozen), object_hook=_typed)
    return document


def fingerprint(document: Document) -> str:
    """Equal for two documents that say the same, whenever they were made."""
    said = replace(document, subtitle="", sections=[replace(each, drawn=[]) for each in document.sections])
    return hashlib.sha256(json.dumps(said, default=_plain, sort_keys=True).encode()).hexdigest()
