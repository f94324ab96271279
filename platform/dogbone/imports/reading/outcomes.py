"""Failure or run-out, from the outcome column, marks in the value's cell, and remarks."""

from dataclasses import dataclass, field, replace

from dogbone.text import gettext as _

from .evidence import Values, long_lived_entry
from .findings import EMPTY as EMPTY
from .findings import Findings, listed, rows_in_words, runouts_in_words, shorten
from .headers import OUTCOME, Meaning
from .layout import Table
from .mapping import Mapping
from .words import FAILURE, INVALID, RUNOUT, STATES, UNCLEAR, outcome_of, remark_of, token, yes_or_no

PENDING = "pending"  # a question or a problem is open about it
_EXCLUDE = "exclude"
_MOST_QUESTIONS = 10


@dataclass
class Outcomes:
    stated: list[str]  # FAILURE, RUNOUT, PENDING, or "" where the file says nothing
    exclusions: dict[int, str] = field(default_factory=dict)  # reasons, by position
    from_flags: bool = False


def confirm(findings: Findings, message: str) -> None:
    if findings.choice("outcomes_confirmed", "yes", "no") != "yes":
        findings.ask("outcomes_confirmed", message, [("yes", _("The outcomes are right as they were read"))])


def read_outcomes(
    table: Table, mapping: Mapping, marks: dict[int, str], lives: Values, findings: Findings
) -> Outcomes:
    outcomes = Outcomes([""] * len(table.rows))
    index = mapping.columns.get(OUTCOME[findings.test_type])
    cells = table.column(index) if index is not None else []
    if mapping.runout_entry is not None:
        outcomes.stated = [RUNOUT if token(cell) == mapping.runout_entry else FAILURE for cell in cells]
    elif index is not None and any(map(token, set(cells))):
        _read_column(cells, index, table, mapping.meanings[index], marks, outcomes, findings)
        _offer_runout_value(cells, lives, table, findings)
    elif findings.typed or table.export_fields:
        for position, (row, _cells) in enumerate(table.rows):
            if position not in marks and (cells or findings.test_type == "fatigue"):
                header = OUTCOME[findings.test_type] if index is None else table.headers[index]
                findings.problem(_("The outcome is missing."), row, header)
                outcomes.stated[position] = PENDING

    contradicted = []
    for position, mark in marks.items():
        if outcomes.stated[position] in ("", mark):
            outcomes.stated[position] = mark
        elif outcomes.stated[position] != PENDING:
            contradicted.append(position)
    if contradicted and index is not None:
        _settle_contradictions(contradicted, marks, index, table, outcomes, findings)
    if not table.export_fields:
        remarks = [mapping.columns[name] for name in ("notes", "exclusion_reason") if name in mapping.columns]
        ids = [mapping.columns["specimen"]] if index is None and "specimen" in mapping.columns else []
        for other in remarks + mapping.attributes() + ids:
            _read_remarks(other, table, mapping.meanings[other], other in remarks, outcomes, findings)
    return outcomes


def _settle_contradictions(
    positions: list[int], marks: dict[int, str], index: int, table: Table, into: Outcomes, findings: Findings
) -> None:
    rows, header = [table.rows[position][0] for position in positions], table.headers[index]
    answer = "" if findings.typed else findings.choice("contradiction", "mark", "outcome")
    message = _("In {rows}, the mark beside the number contradicts “{column}”.").format(
        rows=rows_in_words(rows), column=header
    )
    for position in positions:
        into.stated[position] = {"mark": marks[position], "outcome": into.stated[position]}.get(
            answer, PENDING
        )
    if findings.typed:
        for row, position in zip(rows, positions, strict=True):
            cause = _("This contradicts the mark beside the number in the same row. Correct one of them.")
            findings.problem(cause, row, header, table.column(index)[position])
    elif answer:
        held = _("The mark holds, as answered.") if answer == "mark" else _("The column holds, as answered.")
        findings.notice("contradiction", f"{message} {held}")
    else:
        first = RUNOUT if marks[positions[0]] == RUNOUT else FAILURE
        names = {RUNOUT: _("unbroken"), FAILURE: _("failed")}
        choices = [
            ("mark", _("The mark: {outcome}").format(outcome=names.pop(first))),
            ("outcome", _("The column: {outcome}").format(outcome=names.popitem()[1])),
        ]
        findings.ask("contradiction", f"{message} {_('Which of the two holds?')}", choices)


def _offer_runout_value(cells: list[str], lives: Values, table: Table, findings: Findings) -> None:
    """Say what each answer would do, and offer the one that the longest lives bear out."""
    questions = findings.reading.questions
    for place, question in enumerate(questions):
        if question.key == "runout_value" and findings.test_type == "fatigue":
            entries, likely = list(map(token, cells)), long_lived_entry(cells, lives)
            choices, offer = [], ("", "")
            for value, label in question.choices:
                entry = "" if value == EMPTY else token(value)
                rows = [row for (row, _cells), own in zip(table.rows, entries, strict=True) if own == entry]
                choices.append((value, f"{label}: {runouts_in_words(rows)}" if rows else label))
                offer = (value, runouts_in_words(rows)) if rows and entry == likely else offer
            questions[place] = replace(question, choices=tuple(choices), suggestion=offer[0], effect=offer[1])


def _read_column(
    cells: list[str],
    index: int,
    table: Table,
    meaning: Meaning,
    marks: dict[int, str],
    into: Outcomes,
    findings: Findings,
) -> None:
    header = table.headers[index]
    tokens = {cell: token(cell) for cell in dict.fromkeys(cells)}
    spelled = {entry: cell if entry else EMPTY for cell, entry in reversed(tokens.items())}
    meanings = _read_entries(header, spelled, meaning, into, findings)
    for position, cell in enumerate(cells):
        entry = tokens[cell]
        outcome = meanings.get(entry)
        if outcome == _EXCLUDE:
            # Its count is only a lower bound on the life, should the test ever be included again.
            outcome, into.exclusions[position] = RUNOUT, cell or _("No outcome")
        elif outcome is None and not entry and position in marks:
            outcome = ""
        elif outcome is None:
            outcome = PENDING
            findings.problem(_unknown_outcome(entry, findings), table.rows[position][0], header, cell)
            _ask_about(spelled[entry], table.rows[position][0], header, findings)
        into.stated[position] = outcome


def _read_entries(
    header: str, spelled: dict[str, str], meaning: Meaning, into: Outcomes, findings: Findings
) -> dict[str, str]:
    """What each distinct entry of the outcome column means. An entry that is not known is left out."""
    entries = set(spelled)
    known = {
        entry: outcome for entry in entries if (outcome := outcome_of(entry, entries)) in (FAILURE, RUNOUT)
    }
    if meaning.yes_means == RUNOUT:  # the header explains these initials
        known |= dict.fromkeys(entries & {"r", "s", "c"}, RUNOUT)
    flags = {entry: flag for entry in entries - set(known) if (flag := yes_or_no(entry, entries)) is not None}
    unknown = sorted(entries - set(known) - {""})
    answer = findings.answer("runout_value")
    chosen = "" if answer == EMPTY else token(answer)
    into.from_flags = bool(unknown)

    if meaning.yes_means:
        known |= {
            entry: RUNOUT if flag == (meaning.yes_means == RUNOUT) else FAILURE
            for entry, flag in flags.items()
        }
    # Two codes, or one code and blanks, are a flag; a saved answer must not explain away a third word.
    codes = [*unknown, ""] if len(unknown) == 1 and "" in entries else unknown
    is_flag = 0 < len(codes) <= 2 and entries <= {*codes, ""} and not any(outcome_of(code) for code in codes)
    if is_flag and answer and chosen in codes:
        if known.get(chosen) == FAILURE:
            message = _(
                "“{value}” in “{column}” is read as a run-out, as answered, "
                "though the header suggests a failure."
            )
            findings.notice("outcome_overruled", message.format(value=spelled[chosen], column=header))
        known = {code: RUNOUT if code == chosen else FAILURE for code in codes}
    elif is_flag and len(codes) == 1 and not known and _is_opposite(answer, codes[0]):
        known = {codes[0]: FAILURE}
    elif answer and chosen in unknown and chosen not in known:
        known[chosen] = RUNOUT

    for entry in entries:
        if entry not in known and (told := _answer_about(spelled[entry], findings)):
            known[entry] = told
    if is_flag and not known and not findings.typed:
        _ask_runout_value(header, [spelled[code] for code in codes], findings)
        known = dict.fromkeys(codes, PENDING)
    if "" in entries and "" not in known and set(known.values()) == {RUNOUT} and not findings.typed:
        known[""] = ""  # only the run-outs are marked
    return known


def _is_opposite(answer: str, code: str) -> bool:
    """Whether the answer names the flag that this file happens not to contain."""
    flags = {yes_or_no(token(answer), set()), yes_or_no(code, set())}
    return answer.lower() == "none" or flags == {True, False}


def _ask_runout_value(header: str, values: list[str], findings: Findings) -> None:
    if findings.test_type == "fatigue":
        message = _(
            "The column “{column}” holds {values}, "
            "and its header does not say which is which. Which value means run-out?"
        )
    else:
        message = _(
            "The column “{column}” holds {values}, "
            "and its header does not say which is which. Which value means survived?"
        )
    choices = [(value, shorten(value)) for value in values]
    if len(values) == 1:
        choices.append(("none", _("None: all of them failed")))
    findings.ask("runout_value", message.format(column=header, values=listed(values)), choices)


def _unknown_outcome(entry: str, findings: Findings) -> str:
    if not entry:
        return _("The outcome is missing.")
    if outcome_of(entry) == INVALID:
        return _(
            "An invalid test is neither a failure nor a run-out. "
            "Give its outcome, and exclude it with a reason."
        )
    if findings.test_type == "fatigue":
        return _("This is not a known outcome. Write “failure” or “runout”.")
    return _("This is not a known outcome. Write “failed” or “survived”.")


def _answer_about(value: str, findings: Findings) -> str:
    answer = findings.choice(f"outcome:{value}", FAILURE, RUNOUT, "survived", _EXCLUDE, *STATES)
    return {"survived": RUNOUT, **dict.fromkeys(STATES, _EXCLUDE)}.get(answer, answer)


def _ask_about(value: str, row: int, header: str, findings: Findings) -> bool:
    """Ask what a word means. Returns False where there is no room for another question."""
    key, questions = f"outcome:{value}", findings.reading.questions
    if any(question.key == key for question in questions):
        return True
    if findings.typed or len(questions) >= _MOST_QUESTIONS or len(value) > 200:
        return False
    unbroken = _("Run-out") if findings.test_type == "fatigue" else _("Survived")
    findings.ask(
        key,
        _("Which outcome does “{value}” mean, in row {row}, column “{column}”?").format(
            value=shorten(value), row=row, column=header
        ),
        [(FAILURE, _("Failure")), (RUNOUT, unbroken), (_EXCLUDE, _("Neither: store the test as excluded"))],
    )
    return True


def _read_remarks(
    index: int, table: Table, meaning: Meaning, is_notes: bool, into: Outcomes, findings: Findings
) -> None:
    cells, header = table.column(index), table.headers[index]
    distinct = set(cells) - {""}
    said = {
        cell: outcome
        for cell in distinct
        if not cell[-1].isdigit() or " " in cell
        if (outcome := remark_of(cell))
    }
    if meaning.yes_means:  # a second outcome column
        entries = set(map(token, set(cells)))
        flags = {cell: yes_or_no(token(cell), entries) for cell in distinct}
        said |= {cell: RUNOUT for cell, flag in flags.items() if flag is (meaning.yes_means == RUNOUT)}
    elif not is_notes and meaning.field != OUTCOME[findings.test_type]:
        # Outside the remarks, RO may be someone's initials.
        said = {cell: UNCLEAR if len(cell) < 4 else outcome for cell, outcome in said.items()}
    if not said:
        return
    contradicted, doubtful = [], []
    for position, cell in enumerate(cells):
        remark, stated, row = said.get(cell), into.stated[position], table.rows[position][0]
        if remark is None or stated == PENDING:
            continue
        if remark == INVALID:
            doubtful += [row] if is_notes and meaning.field != "exclusion_reason" else []
        elif (stated == FAILURE and remark == RUNOUT) or (
            stated == RUNOUT
            and remark == FAILURE
            and outcome_of(token(cell)) == FAILURE
            and len(cell.split()) == 1
        ):
            contradicted.append(f"{row} (“{cell}”)")
        elif not stated and (told := _answer_about(cell, findings) or remark) != UNCLEAR:
            into.stated[position] = RUNOUT if told == _EXCLUDE else told
            if told == _EXCLUDE:
                into.exclusions[position] = cell
        elif not stated:
            into.stated[position] = PENDING
            if not _ask_about(cell, row, header, findings):
                findings.problem(
                    _("This leaves the outcome unclear. Add an outcome column."), row, header, cell
                )
    if contradicted:
        message = _("“{column}” contradicts the outcome in rows {rows}.").format(
            column=header, rows=listed(contradicted)
        )
        if findings.typed:
            findings.notice("contradicting_remark", message)
        else:
            confirm(findings, f"{message} {_('Correct the file, or confirm the outcomes.')}")
    if doubtful:
        message = _("The remarks in rows {rows} suggest invalid tests. Exclude them if they are.")
        findings.notice("invalid_test", message.format(rows=listed(doubtful)))
