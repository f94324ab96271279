"""Decides which column holds which field."""

import re
from dataclasses import dataclass, field, replace

from dogbone.records.types.vocabulary import EXACT, HINT, MENTION, SYNONYM
from dogbone.text import gettext as _
from dogbone.units import quantity_of

from .dates import date_readings
from .evidence import counts_rows, rough_values
from .findings import Findings, listed, shorten
from .headers import MEASURED, OUTCOME, Meaning, meaning_of
from .layout import Table
from .numerals import is_number, parse_numeral
from .types import FIELDS, Column
from .words import FAILURE, RUNOUT, fold, is_blank, outcome_of, token, yes_or_no

COUNT = "count"  # of a column that says how many specimens a row stands for
MEASURES = ("amplitude", "range", "maximum")

_EARLIER_COUNT = re.compile(r"initiat|anriss|first crack|균열 ?발생")


@dataclass
class Mapping:
    meanings: list[Meaning]
    columns: dict[str, int] = field(default_factory=dict)  # field -> index
    ignored: set[int] = field(default_factory=set)
    settled: set[int] = field(default_factory=set)  # by the user or the export layout
    declined: set[str] = field(default_factory=set)  # the fields that the file is said to lack
    rivals: dict[str, list[int]] = field(default_factory=dict)  # columns whose headers fit a field equally
    complete: bool = True  # False while it is not known where the measured values are
    runout_entry: str | None = None  # of an outcome column that was found by its values

    def attributes(self) -> list[int]:
        taken = {*self.columns.values(), *self.ignored}
        return [index for index in range(len(self.meanings)) if index not in taken]

    def open(self) -> list[int]:
        return [index for index in self.attributes() if index not in self.settled]


def meanings_of(table: Table, test_type: str) -> list[Meaning]:
    """From each header, and from its description for what the header leaves open."""
    meanings = [meaning_of(header, test_type) for header in table.headers]
    for index, text in enumerate(table.descriptions[: len(meanings)]):
        own, said = meanings[index], meaning_of(text.split(" = ", 1)[-1], test_type)
        if not text or own.field == "attribute":
            continue
        is_open = not own.field or own.rank == HINT
        if is_open and "response" in text.casefold() and test_type == "strength":
            own = replace(own, field="strength", rank=MENTION)
        elif is_open and (said.field or len(table.headers[index]) < 3):
            own = replace(
                own,
                field=said.field,
                rank=min(said.rank, MENTION),
                yes_means=said.yes_means,
                other_load=said.other_load,
            )
        if not (own.unit or own.power) and (own.field != "cycles" or not said.unit):
            own = replace(own, unit=said.unit, power=said.power)
        if own.field == said.field:
            own = replace(
                own,
                measure=own.measure or said.measure,
                quantity=own.quantity or said.quantity,
                counts=own.counts or said.counts,
            )
        meanings[index] = own
    return meanings


def map_columns(table: Table, findings: Findings) -> Mapping:
    """By the answers and the headers. `inferring` then settles what these leave open."""
    test_type = findings.test_type
    mapping = Mapping(meanings_of(table, test_type))
    declined = mapping.declined = _apply_answers(table, mapping, findings)
    if table.export_fields:
        for index, name in enumerate(table.export_fields):
            if index not in mapping.settled:
                mapping.columns.setdefault(name, index)
        mapping.settled.update(range(len(table.headers)))
    for name in FIELDS[test_type]:
        if name not in mapping.columns and name not in declined:
            _match_headers(name, table, mapping, findings)
    return mapping


def describe_columns(table: Table, mapping: Mapping) -> list[Column]:
    fields = {index: name for name, index in mapping.columns.items()} | dict.fromkeys(
        mapping.ignored, "ignore"
    )
    columns = []
    for index, (header, meaning) in enumerate(zip(table.headers, mapping.meanings, strict=True)):
        examples = tuple(map(shorten, dict.fromkeys(table.sample(index))))[:3]
        if examples or any(index < len(row) and row[index] for row in table.header_rows):
            unit = f"×10^{meaning.power} {meaning.unit}".strip() if meaning.power else meaning.unit
            columns.append(Column(header, f"column:{header}", fields.get(index, "attribute"), unit, examples))
    return columns


def _apply_answers(table: Table, mapping: Mapping, findings: Findings) -> set[str]:
    """Place the columns that the user named. Returns the fields that the file is said to lack."""
    fields = FIELDS[findings.test_type]
    for index, header in enumerate(table.headers):
        answer = findings.choice(f"column:{header}", *fields, "attribute", "ignore", COUNT)
        if not answer:
            continue
        mapping.settled.add(index)
        if answer == "ignore":
            mapping.ignored.add(index)
        elif answer in mapping.columns:
            message = _("Both “{first}” and “{second}” are set to be {field}. Choose one.")
            findings.problem(
                message.format(first=table.headers[mapping.columns[answer]], second=header, field=answer)
            )
        elif answer not in ("attribute", COUNT):
            mapping.columns[answer] = index
    declined = set()
    for name in fields:
        answer = findings.answer(f"use:{name}")
        if answer in table.headers and name not in mapping.columns:
            index = table.headers.index(answer)
            if index not in mapping.columns.values():
                mapping.columns[name] = index
                mapping.ignored.discard(index)
        elif answer.lower() == "none":
            declined.add(name)
    named = [key.removeprefix("column:") for key in findings.options.answers if key.startswith("column:")]
    named += [
        answer
        for name in fields
        if (answer := findings.answer(f"use:{name}")) and name not in declined and answer != "all"
    ]
    if missing := [header for header in named if header not in table.headers]:
        message = _("The answers name columns that the file does not have: {missing}. It has: {headers}.")
        findings.notice(
            "unused_answer", message.format(missing=listed(missing), headers=listed(table.headers, 20))
        )
    return declined


def _match_headers(name: str, table: Table, mapping: Mapping, findings: Findings) -> None:
    meanings = mapping.meanings
    found = [index for index in mapping.open() if meanings[index].field == name]
    found = [index for index in found if _content_fits(name, meanings[index], table.sample(index), findings)]
    if len(found) > 1:
        found = [index for index in found if any(table.column(index))] or found
    if len(found) > 1 and name in MEASURED[findings.test_type]:
        found = [index for index in found if not _only_numbers_rows(table, index)] or found
    if len(found) > 1 and name == OUTCOME.get(findings.test_type):
        # The others are still compared with it, row by row.
        found = [max(found, key=lambda index: _outcome_share(table.column(index), meanings[index]))]
    if len(found) > 1 and name == "stress":
        found = _choose_load(found, table, mapping, findings)
    elif len(found) > 1:
        found = [index for index in found if not meanings[index].counts] or found
        if name == "cycles":  # the life ends with the failure, not with the first crack
            found = [i for i in found if not _EARLIER_COUNT.search(fold(table.headers[i]))] or found
        if name == "cycles":  # a life in hours may stand beside the count
            found = [index for index in found if not meanings[index].unit] or found
        best = max(meanings[index].rank for index in found)
        if name == "cycles" and best < SYNONYM:  # "Max cycles" is no likelier than "N"
            best = HINT
        twins = {fold(table.written[i]) for i in found if meanings[i].rank == best and i < len(table.written)}
        found = [index for index in found if meanings[index].rank >= best or _is_twin(index, twins, table)]
    if len(found) > 1 and name in MEASURED[findings.test_type]:
        mapping.rivals[name] = found
    elif found:
        mapping.columns[name] = found[0]


def _only_numbers_rows(table: Table, index: int) -> bool:
    """The numbers of levels or clusters. With a unit, 1, 2 and 3 are loads."""
    values = [value for value in rough_values(table, index) if value is not None]
    return counts_rows(values) and not meaning_of(table.headers[index], "fatigue").unit


def _is_twin(index: int, names: set[str], table: Table) -> bool:
    """Whether a column repeats one of these headers, as where two tables stand side by side."""
    written = table.written
    return index < len(written) and fold(written[index]) in names


def _content_fits(name: str, meaning: Meaning, cells: list[str], findings: Findings) -> bool:
    """A header such as "Order" or "Result" has other senses, which its cells give away."""
    cells = [cell for cell in cells if not is_blank(cell)]
    if findings.typed or not cells:
        return True
    if name == OUTCOME.get(findings.test_type):
        return len({token(cell) for cell in cells if is_number(cell)}) <= 3
    if name == "order":
        return 2 * sum(token(cell).isdecimal() and len(token(cell)) < 10 for cell in cells) > len(cells)
    if name == "tested_on":
        return meaning.rank == EXACT or any(map(date_readings, cells))
    if name in MEASURED[findings.test_type]:
        return meaning.rank == EXACT or any(map(parse_numeral, cells))
    return True


def _choose_load(found: list[int], table: Table, mapping: Mapping, findings: Findings) -> list[int]:
    meanings, options = mapping.meanings, findings.options
    quantities = {index: quantity_of(meanings[index].unit) or meanings[index].quantity for index in found}
    quantity = options.quantity or quantity_of(options.unit)
    measure = options.measure or findings.choice("measure", *MEASURES)
    left = [index for index in found if meanings[index].rank > HINT] or found
    if quantity:
        left = [index for index in left if quantities[index] == quantity] or left
    elif "stress" in quantities.values():  # the force beside a stress is only the machine's setting
        left = [index for index in left if quantities[index] != "force"] or left
    if measure:
        left = [index for index in left if meanings[index].measure == measure] or left
    exact = [index for index in left if meanings[index].rank == EXACT and not meanings[index].measure]
    if len(exact) == 1 and not any(_is_twin(i, {"stress"}, table) for i in left if i not in exact):
        left = exact
    if len(left) == 1:
        others = listed([table.headers[index] for index in found if index not in left])
        message = _("The load is read from “{column}”, not from {others}.")
        findings.notice("load_column", message.format(column=table.headers[left[0]], others=others))
    return left


def _outcome_share(cells: list[str], meaning: Meaning) -> tuple[bool, float, bool, int]:
    entries = {token(cell) for cell in set(cells)}
    outcomes = [outcome_of(entry, entries) for entry in entries]
    flags = sum(yes_or_no(entry, entries) is not None for entry in entries) if meaning.yes_means else 0
    known = flags + sum(outcome in (FAILURE, RUNOUT) for outcome in outcomes)
    share = known / max(1, len(entries - {""}))
    return bool(flags) or RUNOUT in outcomes, share, meaning.yes_means == RUNOUT, meaning.rank
