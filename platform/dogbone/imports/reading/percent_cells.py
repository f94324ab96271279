"""Finds the cells that a workbook shows as percent. Calamine gives 0.6% as a bare 0.006."""

import io
import re
from xml.sax.saxutils import unescape

# Put before the fraction, which then reaches the reader as text. No keyboard has this character.
MARK = "\ue025"

_BUILT_IN = {b"9", b"10"}
_FORMAT = re.compile(rb"<(?:\w+:)?numFmt ([^<>]*)>")
_STYLES = re.compile(rb"<(?:\w+:)?cellXfs[ >](.*)</(?:\w+:)?cellXfs>", re.DOTALL)
_CELL = re.compile(
    rb"<((?:\w+:)?c) ([^<>]*[^/<>])>((?:<[\w:]*f\b[^<>]*>(?:[^<]*</[\w:]*f>)?)?<(?:\w+:)?v>)(?=[-\d])"
)
_ODS_CELL = re.compile(rb'office:value-type="percentage"([^<>]*?) office:value="([^"<>]*)"')


def _scales(code: str) -> bool:
    """A percent sign in quotation marks is only a label."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].', "", code)


def _attribute(text: bytes, name: bytes) -> bytes:
    found = re.search(rb"(?:^|\s)" + name + rb'="([^"]*)"', text)
    return found[1] if found else b""


def marked_parts(parts: dict[str, bytes]) -> dict[str, bytes]:
    """The parts of an XLSX or ODS file that have such cells, with those marked."""
    if b'"percentage"' in (content := parts.get("content.xml", b"")):
        marked = rb'office:value-type="string"\1 office:string-value="' + MARK.encode() + rb'\2"'
        return {"content.xml": _ODS_CELL.sub(marked, content)}
    styles = parts.get("xl/styles.xml", b"")
    formats = _BUILT_IN | {
        _attribute(text, b"numFmtId")
        for text in _FORMAT.findall(styles)
        if _scales(unescape(_attribute(text, b"formatCode").decode(errors="replace"), {"&quot;": '"'}))
    }
    used = re.findall(rb"<(?:\w+:)?xf\b([^<>]*)>", found[1]) if (found := _STYLES.search(styles)) else []
    percent = {b"%d" % index for index, text in enumerate(used) if _attribute(text, b"numFmtId") in formats}

    def mark(cell: re.Match[bytes]) -> bytes:
        if _attribute(cell[2], b"s") not in percent or _attribute(cell[2], b"t") not in (b"", b"n"):
            return cell[0]
        return b'<%s %s t="str">%s%s' % (cell[1], cell[2].replace(b't="n"', b""), cell[3], MARK.encode())

    return {name: _CELL.sub(mark, part) for name, part in parts.items() if percent and "worksheets/" in name}


def in_xls(data: bytes) -> dict[str, list[tuple[int, int]]]:
    """Rows and columns, by sheet."""
    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, on_demand=True, ragged_rows=True, logfile=io.StringIO()
        )
        percent = {
            xf.xf_index for xf in book.xf_list if _scales(book.format_map[xf.format_key].format_str or "")
        }
        return {
            sheet.name: [
                (row, column)
                for row in range(sheet.nrows)
                for column in range(sheet.row_len(row))
                if sheet.cell_xf_index(row, column) in percent
            ]
            for sheet in (book.sheets() if percent else ())
        }
    except Exception:  # it has many ways to refuse a file, whose values Calamine has read all the same
        return {}
