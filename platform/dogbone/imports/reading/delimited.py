"""Text to rows of cells."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from dogbone.errors import InputError
from dogbone.text import gettext as _

from . import limits
from .findings import Findings
from .layout import find_header
from .numerals import is_number, parse_numeral
from .sheets import Row, Sheet, filled_rows
from .transposing import lies_sideways

# "aligned" is columns padded with spaces, and "none" is a single column. Earlier ones win a tie.
SEPARATORS = {
    "tab": "\t",
    "semicolon": ";",
    "bar": "|",
    "comma": ",",
    "aligned": "  ",
    "space": " ",
    "none": "",
}

_SAMPLE_LINES = limits.MAX_TITLE_ROWS + 50
_LONGEST_LINE = limits.MAX_COLUMNS * limits.MAX_CELL_LENGTH
_DECLARATION = re.compile(r"\"?sep=([^\r\n])\"?[,;\t]*(?=[\r\n])", re.IGNORECASE)
_RULE = re.compile(r"^(?:```\w*|[#%]?[-=+|: ]*[-=]{3}[-=+|: ]{0,2000})(?=\r?$)", re.MULTILINE)
_WORD = re.compile(r'(?:^\s*(?:[#%!;*]+|//+) +|# )?(?:"[^"]{0,999}"|\S+)(?: [\[(][^\])]{0,30}[\])])?')
_JOINED = re.compile(r"[-+\d.,eE]+(?:\t|;| +(?!\d{3}\b))[-+]?\d[^:/]*")
_PHRASE = re.compile(r"\S+(?: \S+)*")


def split_text(text: str, findings: Findings) -> Sheet:
    if max(text.count("\n"), text.count("\r")) > limits.MAX_LINES:
        raise limits.too_many_rows()
    if re.match(r"\s*<(?:\?xml|!doctype|html|table)", text[:200], re.IGNORECASE):
        raise InputError(_("The file is a web page or XML. Open it in a spreadsheet and save it as XLSX."))
    text = text.replace("\r\r\n", "\r\n")
    if declared := _DECLARATION.match(text):
        text = text[declared.end() :]
    if answer := findings.choice("separator", *SEPARATORS):
        separator = SEPARATORS[answer]
    elif declared and declared[1] != '"':
        separator = declared[1]
    else:
        separator = _detect_separator(text, findings.test_type)
    rows = filled_rows(_split(text, separator))
    if separator == " ":
        _join_last_words(rows, findings.test_type)
    _check_quotes(rows, separator)
    return Sheet(rows, separator=separator)


def _detect_separator(text: str, test_type: str) -> str:
    """The separator under which the start of the file looks most like a table of tests."""
    lines = [line[:5000] for line in islice(filter(str.strip, _lines(text)), _SAMPLE_LINES)]
    sample = "".join(lines)
    if test_type == "strength" and all(re.fullmatch(r"[\d.]+(,\d+)?\s*", line) for line in lines):
        return ""  # one column with decimal commas, and no header that would say otherwise

    def score(separator: str) -> tuple[int, float, bool]:
        rows: list[Row] = []
        with suppress(InputError):  # reading the whole file reports it, should this separator win
            for cells in _split(sample, separator):
                rows += filled_rows([cells[: limits.MAX_COLUMNS]])
        if separator.strip(" ") and lies_sideways(Sheet(rows), test_type):
            return 100, 1, True
        header = find_header(rows, test_type, not separator.strip(" "))
        body = [cells for _number, cells in rows[header.position + 1 :] if any(map(parse_numeral, cells))]
        if not body:
            return header.score, 0, False
        width = len(rows[header.position][1]) if header.position >= 0 else len(body[0])
        if not header.score:  # a line of prose or of comment may have been taken for it
            plain = sum(all(map(is_number, filter(None, cells))) for cells in body[-20:])
            width = len(body[-1]) if plain and len(body[-1]) != width and separator != "," else width
        fitting = sum(len(cells) >= width and not any(cells[width:]) for cells in body)
        # Numbers that are still joined show that this is not the separator, whatever the header says.
        joined = 2 * sum(any(map(_JOINED.fullmatch, cells[:8])) for cells in body[-40:]) > len(body[-40:])
        return -1 if joined else header.score, round(fitting / len(body), 1), width > 1

    return max((separator for separator in SEPARATORS.values() if separator in sample), key=score)


def _lines(text: str) -> Iterator[str]:
    for number, line in enumerate(io.StringIO(text, newline=""), 1):
        if len(line) > _LONGEST_LINE:
            raise limits.cell_too_long(number)
        # Code fences and the rules under headings come along when a table is pasted from a document.
        is_rule = line[0] in "`-=+| #%" and len(line) < 2000 and _RULE.match(line)
        yield "\n" if is_rule else line


def _split(text: str, separator: str) -> Iterator[list[str]]:
    if separator == "  ":
        yield from _split_aligned(text)
    elif separator == " ":
        yield from ([word.lstrip().strip('"') for word in _WORD.findall(line)] for line in _lines(text))
    elif not separator:
        yield from ([line.strip().rstrip(",;").strip('"')] for line in _lines(text))
    else:
        yield from _split_quoted(text, separator)


def _split_quoted(text: str, separator: str) -> Iterator[list[str]]:
    ended = False

    def lines() -> Iterator[str]:
        nonlocal ended
        yield from _lines(text)
        ended = True

    number = 0
    try:
        for number, cells in enumerate(csv.reader(lines(), delimiter=separator, skipinitialspace=True), 1):
            if ended:  # the csv module ran out of lines inside a quoted cell
                raise _open_quote(number)
            yield cells
    except csv.Error:
        message = _("{error} A quotation mark may be left open.")
        raise InputError(message.format(error=limits.cell_too_long(number + 1))) from None


def _split_aligned(text: str) -> Iterator[list[str]]:
    """An empty cell is only spaces here, so the cells of a short line are placed by position."""
    start = (
        list(islice(_PHRASE.finditer(line), limits.MAX_COLUMNS))
        for line in islice(_lines(text), _SAMPLE_LINES)
    )
    spans = [match.span() for match in max(start, key=len, default=[])]
    for line in _lines(text):
        phrases = _PHRASE.findall(line)
        if not 1 < len(phrases) < len(spans):
            yield phrases
            continue
        cells = [""] * len(spans)
        column = 0
        for match in _PHRASE.finditer(line):
            while column + 1 < len(spans) and _overlap(match, spans[column + 1]) > _overlap(
                match, spans[column]
            ):
                column += 1
            cells[column] = f"{cells[column]}  {match[0]}"
        yield cells


def _join_last_words(rows: list[Row], test_type: str) -> None:
    """Where spaces separate the cells, the last may still be several words, such as "run out"."""
    header = find_header(rows, test_type, spaced=True)
    last = len(rows[header.position][1]) - 1 if header.score else 0
    for _number, cells in rows[header.position + 1 :] if last else ():
        if len(cells) > last + 1 and cells[last].isalpha():
            cells[last:] = [" ".join(cells[last:])]


def _overlap(match: re.Match[str], span: tuple[int, int]) -> int:
    return min(match.end(), span[1]) - max(match.start(), span[0])


def _check_quotes(rows: list[Row], separator: str) -> None:
    """Two stray quotation marks, such as ditto marks, turn the rows between them into one cell."""
    for number, cells in rows:
        if len(cells) < 2 or "\n" not in "".join(cells):
            continue
        for cell in cells:
            for line in cell.splitlines():
                parts = line.split(separator)
                numbers = sum(bool(parse_numeral(part.strip())) for part in parts[:20])
                if line != cell and len(parts) == len(cells) and numbers >= min(2, len(cells) - 1):
                    raise _open_quote(number)


def _open_quote(row: int) -> InputError:
    return InputError(
        _("Row {row} opens a quotation mark and does not close it, which hides the rows below.").format(
            row=row
        )
    )
