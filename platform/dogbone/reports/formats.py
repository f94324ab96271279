"""A document as HTML and PDF."""

import base64
import json
import re
import tempfile
from pathlib import Path
from typing import Any

import typst
from django.contrib.staticfiles import finders
from django.template.loader import render_to_string
from django.utils.text import Truncator
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from dogbone.reports.columns import PAGE, fitted
from dogbone.reports.layout import Document, Section, as_json
from dogbone.reports.lettering import Lettering, breakable
from dogbone.ui.blocks import Figure, Headlines, Table, Text
from dogbone.ui.numbers import headline_note, headline_text

__all__ = ["to_html", "to_pdf", "to_pngs", "unprintable"]

_TEMPLATE = Path(__file__).with_name("report.typ")
_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def to_html(document: Document) -> bytes:
    style = Path(str(finders.find("ui/dogbone.css"))).read_text(encoding="utf-8")
    return render_to_string("reports/edition.html", {"document": document, "style": style}).encode()


def unprintable(document: Document) -> str:
    """Says which of its characters no font has, if any."""
    return Lettering(as_json(document)).notice


def to_pdf(document: Document, accessible: bool = False) -> bytes:
    """With `accessible` it is PDF/UA."""
    setter = _Setter(Lettering(as_json(document)))
    sections = [setter.section(section) for section in document.sections]
    if notice := setter.lettering.notice:
        sections[0]["alerts"].append(["warning", notice])
    sign_off = [[_("Prepared by"), document.prepared_by], [_("Approved by"), document.approval]]
    title_size = 13 if len(document.title) > 50 else 18
    data = {
        "title": setter.line(document.title, title_size),
        "title_size": title_size,
        "subtitle": setter.line(document.subtitle),
        "lab": setter.line(document.lab, 14, 0.6),
        "address": setter.line(document.address, 8.5, 0.6),
        "logo": document.logo and setter.file(base64.b64decode(document.logo), "png"),
        "footer": setter.line(
            " · ".join(
                filter(None, [document.mark, document.reference, Truncator(document.title).chars(70)])
            ),
            7,
            0.8,
        ),
        "mark": document.mark,
        "sign_off": setter.facts(sign_off) if document.prepared_by else [],
        "words": {"page": _("Page"), "of": _("of"), "end": _("End of the report")},
        "language": (get_language() or "en")[:2],
        "sections": sections,
    }
    options = {"pdf_standards": ["ua-1"] if accessible else [], "pdf_tags": accessible}
    pdf: bytes = setter.compile(_TEMPLATE.read_bytes(), data, **options)
    return pdf


def to_pngs(svgs: list[str]) -> list[bytes]:
    """With the PDF's fonts."""
    setter = _Setter(Lettering("".join(svgs)))
    source = b"#set page(width: auto, height: auto, margin: 0pt)\n"
    source += b"#for name in json(bytes(sys.inputs.document)).figures { page(image(name)) }"
    data = {"figures": [setter.figure(svg) for svg in svgs]}
    pages = setter.compile(source, data, format="png", ppi=170) if svgs else []
    return [pages] if isinstance(pages, bytes) else list(pages)


class _Setter:
    """Turns blocks into what report.typ reads."""

    def __init__(self, lettering: Lettering) -> None:
        self.lettering = lettering
        self.files: dict[str, bytes] = {}

    def compile(self, source: bytes, data: dict[str, Any], **options: Any) -> Any:
        with tempfile.TemporaryDirectory() as folder:
            for name, content in {"main.typ": source, **self.files}.items():
                Path(folder, name).write_bytes(content)
            return typst.compile(
                str(Path(folder, "main.typ")),
                # As data, so that no text is ever read as markup.
                sys_inputs={"document": json.dumps(data | {"fonts": self.lettering.families})},
                font_paths=list(self.lettering.folders),
                ignore_system_fonts=True,
                **options,
            )

    def printable(self, text: str) -> str:
        return self.lettering.printable(_CONTROLS.sub(" ", str(text).replace("\r\n", "\n")))

    def line(self, text: str, size: float = 8.5, share: float = 0.95) -> str:
        """Of that size, in that share of the page's width. Bold letters are up to a fifth wider."""
        return breakable(self.printable(text), share * PAGE / size / 1.2)

    def facts(self, facts: Any) -> list[list[str]]:
        return [[self.line(label, share=0.25), self.line(value, share=0.7)] for label, value in facts]

    def file(self, content: bytes, suffix: str) -> str:
        self.files[name := f"{len(self.files)}.{suffix}"] = content
        return name

    def figure(self, svg: str) -> str:
        eastern = ", ".join(f"'{family}'" for family in self.lettering.families)
        return self.file(self.lettering.printable(svg).replace("'Noto Sans KR'", eastern).encode(), "svg")

    def section(self, section: Section) -> dict[str, Any]:
        blocks: list[dict[str, Any]] = []
        drawn = iter(section.drawn)

        def add_picture(title: str, note: str, name: str) -> None:
            if not (blocks and blocks[-1]["type"] == "figures"):
                blocks.append({"type": "figures", "items": []})
            title, note = (self.line(text, share=0.48) for text in (title, note))
            blocks[-1]["items"].append({"title": title, "note": note, "file": name})

        for block in section.blocks:
            match block:
                case Text():
                    blocks.append({"type": "text", "title": block.title, "text": self.line(block.text)})
                case Headlines():
                    items = [(h.label, headline_text(h), headline_note(h)) for h in block.items]
                    share = 0.9 / min(len(items) or 1, 5)
                    lines = [[self.line(text, 8, share) for text in item] for item in items]
                    blocks.append({"type": "headlines", "items": lines})
                case Table():
                    blocks += [
                        part | {"title": self.line(part["title"]), "note": self.line(part["note"])}
                        for part in fitted(block, self.printable)
                    ]
                case Figure():
                    add_picture(block.title, block.note, self.figure(next(drawn)))
        for photo in section.photos:
            add_picture(photo.caption, "", self.file(base64.b64decode(photo.jpeg), "jpg"))
        return {
            "title": self.line(section.title, 13),
            "subtitle": self.line(section.subtitle),
            "alerts": [[tone, self.line(text)] for tone, text in section.alerts],
            "facts": self.facts(section.facts),
            "blocks": blocks,
        }
