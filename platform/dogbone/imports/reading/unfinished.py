"""Rows of tests that are planned, running or aborted. They are kept, and are no results."""

from collections.abc import Sequence
from dataclasses import replace

from dogbone.records.types import TYPES
from dogbone.text import gettext as _

from .evidence import rough_value
from .findings import EMPTY, Findings, listed
from .headers import OUTCOME
from .layout import Table
from .limits import MAX_SPECIMEN_LENGTH
from .mapping import Mapping
from .measurements import read_measurements
from .overrides import rows_said_to_be
from .sheets import Row
from .types import Record
from .words import ABORTED, PLANNED, STATES, is_blank, state_of


def take_unfinished(table: Table, mapping: Mapping, bare: list[Row], findings: Findings) -> list[Record]:
    """Move them out of the table. `bare` are rows with a specimen's name and no value."""
    if findings.typed:
        return []
    states = _states(table, mapping, findings)
    rows = [*(table.rows[position] for position in states), *bare]
    if not rows:
        return []
    table.rows = [row for position, row in enumerate(table.rows) if position not in states]
    said = [*states.values(), *(next(filter(None, map(state_of, cells)), PLANNED) for _number, cells in bare)]
    records = sorted(_records(replace(table, rows=rows), mapping, said, findings), key=lambda each: each.row)
    message = _("These rows have no result. They are kept, and are in no analysis: {rows}.")
    named = [
        f"{record.row} ({', '.join(filter(None, [record.specimen, _(record.state)]))})" for record in records
    ]
    findings.notice("rows_without_result", message.format(rows=listed(named)))
    return records


def _states(table: Table, mapping: Mapping, findings: Findings) -> dict[int, str]:
    """By position."""
    definition = TYPES[findings.test_type]
    names = [
        name for name, field in definition.numbers.items() if name in mapping.columns and not field.cyclic
    ]
    results = [table.column(mapping.columns[name]) for name in names]
    index = mapping.columns.get(OUTCOME.get(findings.test_type, ""))
    outcomes = table.column(index) if index is not None else [""] * len(table.rows)
    told = {cell: findings.answer(f"outcome:{cell or EMPTY}").lower() for cell in set(outcomes)}
    words = {
        cell: (answer if answer in STATES else "") if answer else state_of(cell)
        for cell, answer in told.items()
    }
    lacking: Sequence[int] = range(len(table.rows))
    for cells in results:
        lacking = [p for p in lacking if not cells[p][:1].isdigit() and rough_value(cells[p]) is None]
    known = [
        table.column(mapping.columns[n]) for n in ("stress", "specimen") if lacking and n in mapping.columns
    ]
    states = {}
    # A blank outcome beside a blank count says nothing, unless blanks are how this file marks run-outs.
    blank_is_planned = index is not None and len(words) > 1 and bool(results) and not told.get("")
    for position in lacking if results else ():
        cells = table.rows[position][1]
        if not is_blank(outcomes[position]) and not words[outcomes[position]]:
            continue
        empty = blank_is_planned and all(is_blank(column[position]) for column in results)
        empty = empty and not all(
            is_blank(cell) for column in known for cell in column[position : position + 1]
        )
        if state := next(filter(None, map(state_of, cells)), PLANNED if empty else ""):
            states[position] = state
    if any(words.values()):
        sizes = [rough_value(cell) or 0 for cell in results[0]] if results else [0.0] * len(outcomes)
        longest = max(
            (size for size, cell in zip(sizes, outcomes, strict=True) if not words[cell]), default=0
        )
        for position, cell in enumerate(outcomes):
            # Labs also write "aborted" for a run-out, so at the longest counts the word is asked about.
            doubtful = words[cell] == ABORTED and not told[cell] and sizes[position] >= 0.97 * longest > 0
            if words[cell] and not doubtful:
                states[position] = words[cell]
    said = rows_said_to_be(table.sheet.rows, findings)
    for position, (number, _cells) in enumerate(table.rows if said else ()):
        states[position] = said.get(number) or states.get(position, "")
    return {position: state for position, state in states.items() if state in STATES}


def _records(table: Table, mapping: Mapping, states: list[str], findings: Findings) -> list[Record]:
    quiet = Findings(findings.test_type, findings.options)  # what cannot be read stays among the cells
    values = read_measurements(table, mapping, quiet).values
    for name in ("unit", "quantity", "measure"):
        setattr(findings.reading, name, getattr(quiet.reading, name))
    details = {
        name: table.column(mapping.columns[name]) for name in ("specimen", "notes") if name in mapping.columns
    }
    others = {table.headers[index]: table.column(index) for index in mapping.attributes()}
    return [
        Record(
            number,
            cells,
            {name: column[position] for name, column in values.items()},
            specimen=str(details["specimen"][position][:MAX_SPECIMEN_LENGTH])
            if "specimen" in details
            else "",
            notes=str(details["notes"][position]) if "notes" in details else "",
            attributes={name: str(column[position]) for name, column in others.items() if column[position]},
            state=states[position],
        )
        for position, (number, cells) in enumerate(table.rows)
    ]
