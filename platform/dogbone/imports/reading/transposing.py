"""Tables that have one test in each column."""

from dataclasses import replace
from itertools import zip_longest

from dogbone.text import gettext as _

from . import limits
from .findings import Findings
from .headers import MEASURED, meaning_of
from .layout import find_header
from .numerals import parse_numeral
from .sheets import Sheet, filled_rows


def upright(sheet: Sheet, findings: Findings) -> Sheet:
    """The sheet with one test in each row."""
    answer = findings.choice("orientation", "rows", "columns")
    if answer == "rows" or not (answer or lies_sideways(sheet, findings.test_type)):
        return sheet
    # A title or a footnote has nothing to say about any one test.
    lines = [(number, cells) for number, cells in sheet.rows if sum(map(bool, cells)) > 1] or sheet.rows
    if len(lines) > limits.MAX_COLUMNS:
        raise limits.too_many_columns()
    message = _("Each of the file's columns is read as one test. “Row 2” in a message means column B.")
    findings.notice("transposed", message)
    turned = filled_rows(map(list, zip_longest(*(cells for _number, cells in lines), fillvalue="")))
    return replace(sheet, rows=turned, lines=[number for number, _cells in lines])


def lies_sideways(sheet: Sheet, test_type: str) -> bool:
    if len(sheet.rows) > limits.MAX_COLUMNS:
        return False
    named = set()
    for _number, cells in sheet.rows:
        name, *values = filter(None, cells)
        numbers = sum(parse_numeral(cell) is not None for cell in values)
        if numbers > 2 and 2 * numbers > len(values) and not parse_numeral(name):
            named.add(meaning_of(name, test_type).field)
    return len(named & set(MEASURED[test_type])) > find_header(sheet.rows, test_type).measured
