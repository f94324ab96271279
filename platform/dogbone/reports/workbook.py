"""A document as XLSX, with real numbers and charts."""

import io
import re
from typing import Any

import xlsxwriter
from django.utils.translation import gettext as _

from dogbone.reports.layout import Document, Section
from dogbone.ui.blocks import Figure, Headlines, Line, Points, Table, Text
from dogbone.ui.numbers import headline_note
from dogbone.ui.sheets import write_cell

__all__ = ["to_xlsx"]


def to_xlsx(document: Document) -> bytes:
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as workbook:
        bold = workbook.add_format({"bold": True})
        for number, section in enumerate(document.sections):
            # Titles begin with their number, so shortening them keeps them apart.
            sheet = _Sheet(workbook, re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", section.title)[:31].strip(), bold)
            if document.mark:
                sheet.add([document.mark], heading=True)
            if number == 0:
                sheet.add([document.title], heading=True)
                for text in filter(None, [document.subtitle, document.lab, document.address]):
                    sheet.add([text])
                sheet.add([_("Prepared by"), document.prepared_by])
                sheet.add([_("Approved by"), document.approval])
            sheet.add_section(section)
    return out.getvalue()


class _Sheet:
    """Blocks from the top down. Figures become charts to the right, with their points below the tables."""

    def __init__(self, workbook: Any, name: str, bold: Any) -> None:
        self.workbook, self.bold, self.row = workbook, bold, 0
        self.sheet = workbook.add_worksheet(name)
        self.sheet.set_column(0, 0, 34)
        self.sheet.set_column(1, 11, 17)

    def add(self, cells: Any, heading: bool = False) -> None:
        for column, cell in enumerate(cells):
            write_cell(self.sheet, self.row, column, cell, self.bold if heading else None)
        self.row += 1

    def add_section(self, section: Section) -> None:
        self.add([section.title], heading=True)
        for text in (section.subtitle, *(text for _tone, text in section.alerts)):
            self.add([text])
        for fact in (*section.facts, *([photo.caption] for photo in section.photos)):
            self.add(fact)
        for block in section.blocks:
            self.row += not isinstance(block, Figure)
            match block:
                case Text():
                    self.add(filter(None, [block.title, block.text]))
                case Headlines():
                    self.add(
                        ["", _("Value"), _("Unit"), _("Interval: from"), _("to"), _("Note")], heading=True
                    )
                    for item in block.items:
                        self.add(
                            [
                                item.label,
                                item.value,
                                item.unit,
                                *(item.interval or (None, None)),
                                headline_note(item),
                            ]
                        )
                case Table():
                    self.add([block.title], heading=True)
                    self.add(block.columns, heading=True)
                    for row in (*block.rows, [block.note]):
                        self.add(row)
        figures = [block for block in section.blocks if isinstance(block, Figure)]
        for number, figure in enumerate(figures):
            self._add_chart(figure, 20 * number)

    def _add_chart(self, figure: Figure, top: int) -> None:
        layers = [
            layer for layer in figure.layers if isinstance(layer, Line | Points) and 0 < len(layer.x) <= 5000
        ]
        if not layers:
            return
        # Names come from cells: given as text, one that begins with = would be a formula.
        chart, name, names = self.workbook.add_chart({"type": "scatter"}), self.sheet.name, self.row + 1
        self.row += 1
        self.add([figure.title, figure.x_label, figure.y_label], heading=True)
        for layer in layers:
            x, y = self.row, self.row + 1
            self.add([figure.x_label, *layer.x])
            self.add([layer.label or figure.y_label, *layer.y])
            look = {"line": {"width": 1.5}, "marker": {"type": "none"}} if isinstance(layer, Line) else {}
            ranges = {"categories": [name, x, 1, x, len(layer.x)], "values": [name, y, 1, y, len(layer.x)]}
            chart.add_series({"name": [name, y, 0], **ranges, **look})
        chart.set_title({"name": [name, names, 0], "name_font": {"size": 11}})
        chart.set_x_axis(
            {"name": [name, names, 1], "log_base": 10 if figure.x_log else None, "crossing": "min"}
        )
        chart.set_y_axis(
            {"name": [name, names, 2], "log_base": 10 if figure.y_log else None, "crossing": "min"}
        )
        chart.set_size({"width": 620, "height": 380})
        self.sheet.insert_chart(top, 12, chart)
