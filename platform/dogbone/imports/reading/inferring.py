"""Settles by their values the columns that headers leave open, and asks where the evidence is even."""

import re
from dataclasses import replace

from dogbone.records.conditions.headers import NEITHER, role_of
from dogbone.records.types import TYPES
from dogbone.records.types.vocabulary import MENTION
from dogbone.text import gettext as _
from dogbone.units import QUANTITIES, quantity_of

from .evidence import (
    agreement,
    clear_best,
    could_be_life,
    could_be_load,
    counts_rows,
    is_like_life,
    load_evidence,
    long_lived_entry,
    rough_values,
)
from .findings import EMPTY, Findings, listed, runouts_in_words
from .headers import OUTCOME
from .layout import Table
from .mapping import Mapping
from .numerals import parse_numeral
from .wide_tables import ALL, group_columns, look_like_groups
from .words import FAILURE, RUNOUT, fold, outcome_of, token, yes_or_no

_MOST_WEIGHED = 30  # columns
_ABOUT_THE_END = re.compile(r"fail|fract|mode|origin|site|break|bruch|ursache|파[단괴손]|remark|code")


def infer_columns(table: Table, mapping: Mapping, findings: Findings) -> None:
    if findings.test_type == "fatigue" and not (findings.typed or table.export_fields):
        _weigh_load_and_life(table, mapping, findings)
        _doubt_lesser_load(table, mapping, findings)
    for name, rivals in mapping.rivals.items():
        message = _("Several columns could hold the {field}: {headers}. Which one is to be stored?")
        headers = listed([table.headers[index] for index in rivals])
        _ask_column(name, message.format(field=name, headers=headers), rivals, table, mapping, findings)
    if mapping.complete:
        _require_measured(table, mapping, findings, mapping.declined)
    outcome = OUTCOME.get(findings.test_type)
    if not (mapping.complete and outcome) or outcome in mapping.declined:
        return
    if not _find_outcome_by_lives(table, mapping, findings) and outcome not in mapping.columns:
        _find_outcome_by_content(outcome, table, mapping, findings)


def _weigh_load_and_life(table: Table, mapping: Mapping, findings: Findings) -> None:
    """Lives span decades, and fall as the load rises."""
    names = [
        name for name in ("cycles", "stress") if name not in mapping.columns and name not in mapping.declined
    ]
    unknown = [
        i for i in mapping.open() if not mapping.meanings[i].field and role_of(table.headers[i]) == NEITHER
    ]
    for name in names:
        candidates = mapping.rivals.get(name) or [i for i in unknown[:_MOST_WEIGHED] if i in mapping.open()]
        values = {index: rough_values(table, index) for index in candidates}
        units = {index: mapping.meanings[index].unit for index in candidates}
        if name == "cycles":
            loads = (
                [mapping.columns["stress"]]
                if "stress" in mapping.columns
                else mapping.rivals.get("stress", unknown)
            )
            others = [rough_values(table, index) for index in loads[:_MOST_WEIGHED]]
            fitting = [i for i in candidates if not units[i] and is_like_life(values[i])]
            fitting = [i for i in fitting if any(load_evidence(load, values[i]) > 0.5 for load in others)]
        elif "cycles" in mapping.columns:
            lives = rough_values(table, mapping.columns["cycles"])
            scores = {
                i: load_evidence(values[i], lives)
                for i in candidates
                if not units[i] or quantity_of(units[i]) in QUANTITIES
            }
            fitting = [index for index, score in scores.items() if score > 0]
            fitting = fitting if clear_best(scores, 0.6, 0) is not None else []
        else:
            return
        # A rival with a fitting header gives way only where its values cannot be the field's.
        if name in mapping.rivals and any(len(set(values[i])) > 1 for i in candidates if i not in fitting):
            continue
        if len(fitting) == 1:
            mapping.columns[name] = fitting[0]
            mapping.rivals.pop(name, None)
            message = _("“{column}” is read as the {field}, by its values: life falls as the load rises.")
            label = _(TYPES["fatigue"].numbers[name].label)
            findings.notice("column_by_values", message.format(column=table.headers[fitting[0]], field=label))


def _doubt_lesser_load(table: Table, mapping: Mapping, findings: Findings) -> None:
    """A word that is not known may say "minimum" or "mean". Then a larger load runs beside it."""
    index = mapping.columns.get("stress")
    if index is None or index in mapping.settled or findings.answer("use:stress"):
        return
    own = mapping.meanings[index]
    if (
        own.measure
        or own.rank != MENTION
        or len(fold(re.sub(r"[(\[].*", "", table.headers[index])).split()) < 2
    ):
        return
    loads = rough_values(table, index)
    for other in mapping.open()[:_MOST_WEIGHED]:
        if mapping.meanings[other].field or mapping.meanings[other].unit != own.unit:
            continue
        values = rough_values(table, other)
        larger = all(abs(x) < abs(y) <= 25 * abs(x) for x, y in zip(loads, values, strict=True) if x and y)
        if larger and agreement(loads, values) > 0.95:
            mapping.rivals["stress"] = [mapping.columns.pop("stress"), other]
            return


def _ask_column(
    name: str, message: str, candidates: list[int], table: Table, mapping: Mapping, findings: Findings
) -> None:
    mapping.complete = False
    choices, offer = [(table.headers[index], _with_span(table, index)) for index in candidates], ("", "")
    is_result = name == ("cycles" if findings.test_type == "fatigue" else "strength")
    if is_result and set(groups := group_columns(table, findings.test_type)) & set(candidates):
        tests = sum(len(table.sample(index, len(table.rows))) for index in groups)
        effect = _("{tests:,} tests in {count} groups").format(tests=tests, count=len(groups))
        choices.append((ALL, _("Each column is a group: {effect}").format(effect=effect)))
        offer = (ALL, effect) if look_like_groups(table, groups) else offer
    if name not in mapping.rivals and TYPES[findings.test_type].numbers[name].optional:
        choices.append(("none", _("The file has none")))
    findings.ask(f"use:{name}", message, choices, *offer)


def _with_span(table: Table, index: int) -> str:
    values = [value for value in rough_values(table, index) if value is not None]
    if not values:
        return table.headers[index]
    return _("{column}: {low:g} to {high:g}").format(
        column=table.headers[index], low=min(values), high=max(values)
    )


def _find_outcome_by_lives(table: Table, mapping: Mapping, findings: Findings) -> bool:
    """A column with one entry for the longest lives marks the run-outs, whatever its header."""
    if "cycles" not in mapping.columns or findings.typed or table.export_fields:
        return False
    taken = mapping.columns.get("runout")
    if taken is not None and (mapping.meanings[taken].field == "runout" or findings.answer("runout_value")):
        return False
    found = {}
    for index in mapping.open()[:_MOST_WEIGHED] if taken is None else [taken]:
        entries = set(map(token, table.sample(index))) - {""}
        said = {outcome_of(entry, entries) for entry in entries}
        about_the_end = _ABOUT_THE_END.search(fold(table.headers[index]))
        is_code = not mapping.meanings[index].field and all(len(entry) < 3 for entry in entries)
        if role_of(table.headers[index]) != NEITHER or RUNOUT in said or mapping.meanings[index].unit:
            continue
        if entries and len(entries) <= (8 if about_the_end else 2) and (about_the_end or is_code):
            cells = table.column(index)
            entry = long_lived_entry(cells, rough_values(table, mapping.columns["cycles"], None))
            # Cracks from inside also come late, so under such a header only "nothing" marks a run-out.
            is_nothing = entry in ("", "0", "none", "no", "kein", "keiner", "없음") or len(entry or "") < 3
            if entry is not None and is_nothing:
                found[index] = (
                    entry,
                    [row for (row, _c), c in zip(table.rows, cells, strict=True) if token(c) == entry],
                )
    if len(found) != 1:
        return False
    [(index, (entry, rows))] = found.items()
    header, value = table.headers[index], findings.answer("runout_value")
    if taken is not None or (value and token(value) == entry):
        mapping.columns["runout"], mapping.runout_entry = index, entry
        mapping.meanings[index] = replace(mapping.meanings[index], field="runout")
        return True
    if findings.answer("runout_limit") or value:
        return False
    message = _("In “{column}”, the longest lives and no others have “{entry}”. Does that mark the run-outs?")
    effect = runouts_in_words(rows)
    choices = [(header, _("Yes: {effect}").format(effect=effect)), ("none", _("No, it is something else"))]
    findings.ask("use:runout", message.format(column=header, entry=entry or EMPTY), choices, header, effect)
    mapping.complete = False  # the run-out limit is asked for only if the answer is no
    return True


def _require_measured(table: Table, mapping: Mapping, findings: Findings, declined: set[str]) -> None:
    test_type = findings.test_type
    numeric = [index for index in mapping.open() if _is_numeric(table.sample(index))]
    filled = [index for index in range(len(table.headers)) if table.sample(index)]
    if test_type == "strength" and "strength" not in mapping.columns:
        results = [index for index in numeric if mapping.meanings[index].field == "survived"]
        if len(results) == 1:  # "Result", above measured values
            mapping.columns["strength"] = results[0]
        elif len(filled) == 1 and numeric and not mapping.meanings[numeric[0]].field:
            mapping.columns["strength"] = numeric[0]
            message = _("The file's only column, “{column}”, is read as the strength.")
            findings.notice("no_header", message.format(column=table.headers[numeric[0]]))

    one_of = TYPES[test_type].one_of
    either = one_of.names if one_of else ()
    missing = [name for name in TYPES[test_type].main_numbers if name not in mapping.columns]
    readings = one_of.readings if one_of else ()
    if any(name in mapping.columns for name in either) or any(r <= mapping.columns.keys() for r in readings):
        missing = [name for name in missing if name not in either]
    if "cycles" in missing and "stress" not in missing:
        # A staircase has no counts, but counts under an unknown header must not be passed over.
        numeric = [index for index in numeric if mapping.meanings[index].field != "attribute"]
        numeric = [index for index in numeric if _could_hold("cycles", table, index)]
        if "cycles" in declined or table.export_fields or not numeric:
            return
    if either:
        missing = [name for name in missing if name not in declined] or missing
    for name in missing:
        mapping.complete = False
        message = _("No column is headed as the {field}. The columns are: {headers}.").format(
            field=name, headers=listed(table.headers, 20)
        )
        fitting = [index for index in numeric if _could_hold(name, table, index)] or numeric
        if not fitting:
            hint = _(
                "If the layout is the cause, set the header rows, the range of cells or the orientation."
            )
            findings.problem(f"{message} {hint}")
            return
        _ask_column(name, f"{message} {_('Which one holds it?')}", fitting, table, mapping, findings)


def _could_hold(name: str, table: Table, index: int) -> bool:
    values = rough_values(table, index)
    if name in ("stress", "cycles"):
        return could_be_load(values) if name == "stress" else could_be_life(values)
    return not counts_rows([value for value in values if value is not None])


def _is_numeric(cells: list[str]) -> bool:
    return 2 * sum(parse_numeral(cell) is not None for cell in cells) > len(cells)


def _find_outcome_by_content(name: str, table: Table, mapping: Mapping, findings: Findings) -> None:
    flags = []
    for index in mapping.open():
        cells = set(table.column(index))
        if mapping.meanings[index].field == "attribute" or len(cells) > 20:
            continue
        entries = set(map(token, cells))
        outcomes = {outcome_of(entry, entries) for entry in entries}
        if outcomes == {FAILURE, RUNOUT}:
            mapping.columns[name] = index
            return
        marks = entries - {"", "*", "pass", "fail", "ok", "ng", "nok"}
        is_flag = len(entries) > 1 and all(yes_or_no(entry, entries) is not None for entry in marks)
        is_code = name == "runout" and len(entries) == 2 < len(table.rows) and max(map(len, entries)) == 1
        if is_flag or is_code:
            flags.append(table.headers[index])
    if flags:
        message = _(
            "No column is headed as the outcome, but {headers} could be one. Does it mark the run-outs?"
        )
        choices = [*zip(flags, flags, strict=True), ("none", _("No, it is something else"))]
        findings.ask(f"use:{name}", message.format(headers=listed([f"“{flag}”" for flag in flags])), choices)
