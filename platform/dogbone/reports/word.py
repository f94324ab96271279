"""A document as DOCX: a copy to edit, which is never the approved original."""

import base64
import io
import re
from collections.abc import Sequence
from typing import Any

import docx
from django.utils.translation import gettext as _
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt

from dogbone.reports.columns import fitted
from dogbone.reports.formats import to_pngs
from dogbone.reports.layout import Document, Section
from dogbone.ui.blocks import Figure, Headlines, Table, Text
from dogbone.ui.numbers import headline_note, headline_text

__all__ = ["to_docx"]

_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\u200b\ufffe\uffff]")


def _clean(text: str) -> str:
    return _NOT_XML.sub("", text)


def to_docx(document: Document) -> bytes:
    copy = docx.Document()
    copy.core_properties.title, copy.core_properties.author = (
        _clean(document.title)[:255],
        _clean(document.lab),
    )
    copy.core_properties.comments = ""
    copy.styles["Normal"].font.name, copy.styles["Normal"].font.size = "Calibri", Pt(10)
    copy.styles.add_style("Cell", 1).font.size = Pt(8)
    copy.styles["Cell"].paragraph_format.space_after = Pt(0)
    copy.styles["Cell"].font.name = "Calibri"
    _set_page(copy.sections[0], document)
    if document.logo:
        _picture(copy, base64.b64decode(document.logo), 50, 20)
    copy.add_paragraph(_clean(f"{document.lab}\n{document.address}".strip()))
    copy.add_heading(_clean(document.title), 0)
    copy.add_paragraph(_clean(document.subtitle))
    _facts(
        copy,
        [(_("Prepared by"), document.prepared_by), (_("The original was approved by"), document.approval)],
    )
    pictures = iter(to_pngs([svg for section in document.sections for svg in section.drawn]))
    for section in document.sections:
        _add_section(copy, section, pictures)
    out = io.BytesIO()
    copy.save(out)
    return out.getvalue()


def _set_page(page: Any, document: Document) -> None:
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = Mm(18)
    notice = " · ".join(filter(None, [document.mark, _("Editable copy: not the approved original")]))
    page.header.paragraphs[0].add_run(notice).bold = True
    footer = page.footer.paragraphs[0]
    for words, name in (
        (f"{_clean(document.reference)} {_('Page')} ".lstrip(), "PAGE"),
        (f" {_('of')} ", "NUMPAGES"),
    ):
        footer.add_run(words)
        footer._p.append(OxmlElement("w:fldSimple", {qn("w:instr"): name}))


def _add_section(copy: Any, section: Section, pictures: Any) -> None:
    copy.add_heading(_clean(section.title), 1)
    if section.subtitle:
        copy.add_paragraph().add_run(_clean(section.subtitle)).italic = True
    for _tone, text in section.alerts:
        copy.add_paragraph().add_run(_clean(text)).bold = True
    _facts(copy, section.facts)
    for block in section.blocks:
        if title := getattr(block, "title", ""):
            copy.add_heading(_clean(title), 3)
        match block:
            case Text():
                copy.add_paragraph(_clean(block.text))
            case Headlines():
                _table(
                    copy,
                    [[h.label, headline_text(h), headline_note(h)] for h in block.items],
                    [150, 120, 223],
                )
            case Table():
                for part in fitted(block):
                    _table(copy, [part["columns"], *part["rows"]], part["widths"], part["numeric"])
            case Figure():
                _picture(copy, next(pictures), 130, 130)
        if note := getattr(block, "note", ""):
            copy.add_paragraph(_clean(note), "Caption")
    for photo in section.photos:
        _picture(copy, base64.b64decode(photo.jpeg), 130, 100)
        copy.add_paragraph(_clean(photo.caption), "Caption")


def _facts(copy: Any, facts: Sequence[Sequence[str]]) -> None:
    if facts:
        _table(copy, facts, [130, 363])


def _picture(copy: Any, content: bytes, width: float, height: float) -> None:
    """As large as fits that many millimetres."""
    shape = copy.add_picture(io.BytesIO(content))
    scale = min(Mm(width) / shape.width, Mm(height) / shape.height)
    shape.width, shape.height = int(shape.width * scale), int(shape.height * scale)


def _table(
    copy: Any, rows: Sequence[Sequence[str]], widths: Sequence[float], numeric: Sequence[bool] = ()
) -> None:
    """With `numeric`, its first row is a header."""
    table = copy.add_table(0, len(widths), "Table Grid")
    table.autofit = False
    for column, points in zip(table.columns, widths, strict=True):
        column.width = Pt(points)
    style = copy.styles["Cell"].style_id
    for number, texts in enumerate(rows):
        row, header = table.add_row(), bool(numeric) and number == 0
        if header:
            row._tr.get_or_add_trPr().append(OxmlElement("w:tblHeader"))
        for column, (cell, text) in enumerate(zip(row.cells, texts, strict=True)):
            paragraph = cell.paragraphs[0]
            paragraph._p.style = style  # by its name, every cell would search all the styles
            paragraph.add_run(_clean(text)).bold = header or None
            if numeric and numeric[column]:
                paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    copy.add_paragraph(style="Cell")
