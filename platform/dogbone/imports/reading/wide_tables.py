"""Tables with one column for each group, load level or repeat."""

import re
from statistics import median

from dogbone.errors import InputError
from dogbone.records.conditions.headers import BATCH
from dogbone.records.conditions.headers import meaning_of as condition_of
from dogbone.text import gettext as _
from dogbone.units import QUANTITIES, find_unit, quantity_of

from .blocks import shared_and_own
from .evidence import counts_rows, rough_values
from .findings import Findings, listed
from .headers import meaning_of
from .layout import Table
from .numerals import parse_numeral
from .titles import as_columns, conditions_in
from .words import is_blank

ALL = "all"  # the answer to "which column?" that takes each of them
_RESULT = {"fatigue": "cycles", "strength": "strength"}
_REPEAT = re.compile(r"(?:n ?f?|test|run|specimen|sample|trial|rep\w*|probe|versuch|no|#)?[ ._]*\d+", re.I)


def group_columns(table: Table, test_type: str) -> list[int]:
    """The columns that could each hold one group's results, if there are several."""
    name = _RESULT.get(test_type)
    found, sizes = [], []
    for index, header in enumerate(table.headers if name else ()):
        values = [value for value in rough_values(table, index) if value]
        field = meaning_of(header, test_type).field
        is_label = field in ("attribute", "specimen") and bool(_REPEAT.search(header) or _is_batch(header))
        if (field in ("", name) or is_label) and len(set(values)) > 1 and not counts_rows(values):
            found.append(index)
            sizes.append(median(map(abs, values)))
    units = {meaning_of(table.headers[index], test_type).unit for index in found}
    return found if len(found) > 1 and len(units) == 1 and max(sizes) < 4 * min(sizes) else []


def _is_batch(header: str) -> bool:
    return condition_of(header) == BATCH and len(re.split(r"[ _]|(?<=\D)(?=\d)", header)) > 1


def look_like_groups(table: Table, columns: list[int]) -> bool:
    """Columns of unequal length, or numbered ones, are no properties of the same specimens."""
    stems = {re.sub(r"\d+|\b[A-Z]\b", "", table.headers[index]) for index in columns if table.header_rows}
    return len(stems) == 1 or len({len(table.sample(index)) for index in columns}) > 1


def lengthened(table: Table, findings: Findings) -> Table:
    """The table with one result in each row."""
    test_type, name = findings.test_type, _RESULT.get(findings.test_type, "")
    answer = findings.answer(f"use:{name}")
    if not name or table.export_fields or (answer and (answer.lower() != ALL or answer in table.headers)):
        return table
    levels = {index: level for index, header in enumerate(table.headers) if (level := _load_level(header))}
    if test_type == "fatigue" and len(levels) > 1:
        return _melted(table, list(levels), "cycles", {"load": list(levels.values())}, findings)
    if not answer and sum(map(_is_batch, table.headers)) < 2:
        return table
    columns = group_columns(table, test_type)
    if answer and not columns:
        raise InputError(_("The columns differ too much in their units or sizes to be groups of one result."))
    if not (answer or (columns and all(_is_batch(table.headers[index]) for index in columns))):
        return table
    headers = [table.headers[index] for index in columns]
    shared, own = shared_and_own(headers)
    meaning = meaning_of(shared, test_type)
    if meaning.field != name:
        own = [re.sub(r" ?[(\[].*", "", header) for header in headers] if meaning.unit else headers
        shared = f"{name} [{meaning.unit}]" if meaning.unit else name
    if all(map(_REPEAT.fullmatch, own)):
        labels = {"Repeat": own}
    else:
        labels = as_columns([conditions_in(re.sub(r"(?<=[a-z]{3})_?(?=\d+$)", " ", text)) for text in own])
    return _melted(table, columns, shared, labels, findings)


def _load_level(header: str) -> str:
    text = header.rpartition("=")[2].strip()
    numeral = parse_numeral(text)
    return text if numeral and quantity_of(find_unit(numeral.rest) or "") in QUANTITIES else ""


def _melted(
    table: Table, columns: list[int], name: str, labels: dict[str, list[str]], findings: Findings
) -> Table:
    # A counter numbers the lines of the table, and is no specimen's.
    kept = [
        index
        for index in range(len(table.headers))
        if index not in columns
        and table.sample(index)
        and not counts_rows([value for value in rough_values(table, index) if value is not None])
    ]
    rows = [
        (number, [*(cells[i] if i < len(cells) else "" for i in kept), cells[index], *said])
        for index, *said in zip(columns, *labels.values(), strict=True)
        for number, cells in table.rows
        if index < len(cells) and not is_blank(cells[index])
    ]
    headers = [*(table.headers[index] for index in kept), name, *labels]
    message = _("Each of these columns is read as a group of tests: {columns}.")
    findings.notice("group_columns", message.format(columns=listed([table.headers[i] for i in columns])))
    places = [*([index] for index in kept), columns]
    return Table(
        table.sheet,
        headers,
        rows,
        [list(headers)],
        table.titles,
        [],
        list(headers),
        places=places,
        reshaped=True,
    )
