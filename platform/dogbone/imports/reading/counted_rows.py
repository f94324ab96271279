"""Rows that stand for several specimens."""

import re
from dataclasses import replace

from dogbone.records.types import is_unbroken
from dogbone.text import gettext as _

from . import limits
from .findings import Findings, listed
from .layout import Table
from .mapping import COUNT, Mapping
from .types import Record
from .words import fold, token

_COUNT = (
    r"counts?|qty|quantity|weights?|replicates|multiplicity|pcs|pieces|units"
    r"|(?:number|num|no|n)(?: of)? (?:specimens|samples|tests|units|parts)"
    r"|(?:proben)?anzahl(?: proben)?|stuck(?:zahl)?|haufigkeit|개수|수량|시편 ?수"
)


def expanded(records: list[Record], table: Table, mapping: Mapping, findings: Findings) -> list[Record]:
    """One record for each specimen."""
    answer = findings.answer(f"use:{COUNT}")
    if findings.typed or table.export_fields or answer.lower() == "none" or not records:
        return records
    chosen = [
        header for header in table.headers if answer == header or findings.answer(f"column:{header}") == COUNT
    ]
    for header in chosen or [table.headers[index] for index in mapping.open()]:
        is_named = bool(re.fullmatch(_COUNT, fold(header)))
        if not (chosen or is_named or _is_mostly_one(records, header)):
            continue
        counts = [token(record.attributes.get(header) or "1") for record in records]
        if not all(count.isdecimal() and len(count) < 10 for count in counts):
            if chosen:
                findings.problem(_("A number of specimens must be a whole number."), column=header)
            continue
        several = [record for record, count in zip(records, counts, strict=True) if count != "1"]
        # Run-outs do end alike. Equal failures may as well be a mean beside its sample size.
        only_unbroken = all(is_unbroken(record.values) for record in several)
        if not several or not (chosen or is_named or only_unbroken):
            continue
        if (total := sum(map(int, counts))) > limits.MAX_ROWS:
            raise limits.too_many_rows()
        rows = listed([f"{record.row} ({record.attributes[header]})" for record in several])
        if chosen or (is_named and only_unbroken):
            message = _("“{column}” counts the specimens of rows {rows}, which makes {total:,} tests.")
            findings.notice("counted_rows", message.format(column=header, rows=rows, total=total))
            findings.reading.columns = [
                replace(column, field=COUNT) if column.header == header else column
                for column in findings.reading.columns
            ]
            return [copy for r, n in zip(records, counts, strict=True) for copy in _copies(r, int(n), header)]
        message = _("Does “{column}” say that rows {rows} stand for several specimens with that very result?")
        choices = [
            (header, _("Yes: {total:,} tests").format(total=total)),
            ("none", _("No: {total:,} tests, one for each row").format(total=len(records))),
        ]
        findings.ask(f"use:{COUNT}", message.format(column=header, rows=rows), choices)
        break
    return records


def _is_mostly_one(records: list[Record], header: str) -> bool:
    cells = [record.attributes.get(header) for record in records[:200]]
    return 2 * cells.count("1") > len(cells) and not set(cells) <= {"0", "1", "2", None} and "0" not in cells


def _copies(record: Record, count: int, header: str) -> list[Record]:
    attributes = {name: cell for name, cell in record.attributes.items() if name != header}
    several = count > 1
    return [
        replace(
            record,
            values=dict(record.values),
            attributes=dict(attributes),
            specimen=f"{record.specimen[:90]} ({number})" if several and record.specimen else record.specimen,
            order=None if several else record.order,
        )
        for number in range(1, count + 1)
    ]
