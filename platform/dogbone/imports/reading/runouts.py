"""Checks outcomes against the counts, since a run-out read as a failure gives a curve that looks right."""

import math
from collections import Counter
from itertools import pairwise
from statistics import median

from dogbone.text import gettext as _

from .findings import Findings, listed, runouts_in_words, shorten
from .layout import Table
from .numerals import COMMA, EITHER, POINT, parse_numeral, power_of
from .outcomes import PENDING, Outcomes, confirm
from .sheets import Row
from .words import FAILURE, RUNOUT, remark_of

Values = list[float | None]


def runout_limit(findings: Findings) -> float | None:
    """The limit that was answered, or else the series'. Infinite where there is said to be none."""
    answer = findings.answer("runout_limit")
    if not answer:
        return findings.options.runout_limit
    if answer.lower() == "none":
        return math.inf
    numeral = parse_numeral(answer)
    power = power_of(numeral.rest) if numeral and numeral.rest else 0
    if numeral and power is not None:
        # A plain count is whole, so the mark in 500,000 can only separate thousands.
        is_comma = numeral.mark == EITHER and ("," in numeral.digits) == bool(power)
        limit = numeral.value(COMMA if is_comma else POINT, power)
        if 0 < limit < math.inf:
            return limit
    message = _("The run-out limit “{value}” is not a count of cycles. Give one such as 1e7, or “none”.")
    findings.problem(message.format(value=shorten(answer)))
    return math.inf


def check_footnotes(outcomes: Outcomes, skipped: list[Row], findings: Findings) -> None:
    """A heading or a footnote may be all that tells which tests did not break."""
    if "" not in outcomes.stated or findings.answer("runout_limit"):
        return
    for number, cells in skipped:
        text = " ".join(filter(None, cells))
        if remark_of(text) == RUNOUT and RUNOUT not in outcomes.stated:
            message = _(
                "Row {row} says “{text}”, but no test is marked, so all would be read as failures. "
                "Mark the tests in their own rows, or confirm."
            )
            confirm(findings, message.format(row=number, text=shorten(text)))
            return


def settle_runouts(
    outcomes: Outcomes, loads: Values, cycles: Values, table: Table, findings: Findings
) -> None:
    """Decide the tests whose outcome the file does not give, and question what looks wrong."""
    stated = outcomes.stated
    limit = runout_limit(findings)
    if table.export_fields or PENDING in stated:
        return
    rows = [number for number, _cells in table.rows]
    if not findings.typed:
        _check_reversed(outcomes, loads, cycles, findings)
    counts = {position: count for position, count in enumerate(cycles) if count is not None}
    marked = {count for position, count in counts.items() if stated[position] == RUNOUT}
    stops = _common_stops([count for position, count in counts.items() if stated[position] == FAILURE])
    late = [
        rows[p]
        for p, count in counts.items()
        if stated[p] == FAILURE and (count in stops or count >= (limit or math.inf))
    ]
    if late:
        message = _(
            "The failures in rows {rows} end where run-outs usually do. Check that they really broke."
        )
        findings.notice("failure_at_limit", message.format(rows=listed(late)))

    unstated = {position: count for position, count in counts.items() if not stated[position]}
    if not counts and not any(stated) and not findings.reading.problems and not findings.reading.questions:
        findings.problem(_("The file gives neither cycles nor outcomes."))
    if limit and (reached := [position for position, count in unstated.items() if count >= limit]):
        for position in reached:
            stated[position] = RUNOUT
            del unstated[position]
        message = _(
            "{count} tests with no outcome reach the limit of {limit:,.0f} cycles, and are read as run-outs."
        )
        findings.notice("runouts_by_limit", message.format(count=len(reached), limit=limit))
    if not unstated:
        return

    if marked or limit:
        stops = marked | (_exact_stops if findings.answer("runout_limit") else _common_stops)(
            list(unstated.values())
        )
        suspects = [position for position, count in unstated.items() if count in stops]
    else:
        suspects = _look_like_runouts(unstated)
        if len(suspects) == 1 and unstated[suspects[0]] < max(unstated.values()):
            # The machine ran on past this count, so it is no limit.
            message = _("The count in row {row} is round, but later tests broke. It is read as a failure.")
            findings.notice("failure_at_limit", message.format(row=rows[suspects.pop()]))
    if suspects and limit != math.inf:
        _ask_limit(
            [rows[position] for position in suspects],
            min(unstated[position] for position in suspects),
            {rows[position]: count for position, count in unstated.items()},
            findings,
        )
    elif RUNOUT not in stated and limit != math.inf:
        findings.notice("no_outcomes", _("The file marks no run-outs, so every test is read as a failure."))


def _is_round(count: float, least: float) -> bool:
    """One or two leading digits, give or take the few cycles that a machine needs to stop."""
    if count < least:
        return False
    step = 10 ** math.floor(math.log10(count))
    return count % step <= step / 1000


def _common_stops(counts: list[float]) -> set[float]:
    top = max(counts, default=0)
    return {
        count
        for count, tests in Counter(counts).items()
        if tests > 1 and (_is_round(count, 1e6) or (count == top and _is_round(count, 1e4)))
    }


def _look_like_runouts(counts: dict[int, float]) -> list[int]:
    top = max(counts.values())
    near_top = [count for count in counts.values() if count >= 0.97 * top]
    crowded = len(near_top) > 2 or near_top.count(top) > 1
    return [
        position
        for position, count in counts.items()
        if count >= 1e7
        or _is_round(count, 1e6)
        or (count >= 0.97 * top and (crowded or _is_round(count, 1e4)))
    ]


def _likely_limit(counts: list[float]) -> float | None:
    """Where the machine was stopped. None where the counts allow several answers, or none."""
    top = max(counts)
    stopped = [count for count in counts if count >= 0.97 * top]
    step = 10 ** (math.floor(math.log10(top)) - 1)
    rounded = min(stopped) // step * step
    is_round = min(stopped) - rounded <= 0.002 * rounded
    if not (is_round or len(stopped) > 2 or len(set(stopped)) < len(stopped)):
        return None
    limit = rounded if is_round else min(stopped)
    earlier = [count for count in counts if count < limit]
    stops = _exact_stops(earlier)
    if not stops:
        return limit
    # Where some were stopped early and others broke later, no one limit parts them.
    later = [count for count in earlier if count >= min(stops)]
    return min(stops) if len(later) > 2 and set(later) <= stops else None


def _exact_stops(counts: list[float]) -> set[float]:
    """Below the longest tests, only a count that is round to the cycle speaks for a stop."""
    return {count for count in _common_stops(counts) if count % 10 ** math.floor(math.log10(count)) == 0}


def _ask_limit(rows: list[int], lowest: float, counts: dict[int, float], findings: Findings) -> None:
    limit = None if findings.answer("runout_limit") else _likely_limit(list(counts.values()))
    if limit:
        rows, lowest = [row for row, count in counts.items() if count >= limit], limit
    message = _(
        "The tests in rows {rows} have no outcome and stop at {count:,.0f} cycles or above: "
        "they look like run-outs."
    ).format(rows=listed(rows), count=lowest)
    if findings.answer("runout_limit"):
        confirm(
            findings,
            f"{message} {_('They are below the limit given. Lower it, or confirm that they failed.')}",
        )
    else:
        question = _("What is the run-out limit, in cycles? Answer “none” if they all failed.")
        findings.ask(
            "runout_limit",
            f"{message} {question}",
            (),
            *((f"{limit:.0f}", runouts_in_words(rows)) if limit else ()),
        )


def _check_reversed(outcomes: Outcomes, loads: Values, cycles: Values, findings: Findings) -> None:
    stated = outcomes.stated
    pairs = [(count, outcome) for count, outcome in zip(cycles, stated, strict=True) if count is not None]
    runouts = [count for count, outcome in pairs if outcome == RUNOUT]
    failures = [count for count, outcome in pairs if outcome != RUNOUT]
    cause = ""
    if runouts and failures and median(runouts) < min(failures):
        one_count = min(failures) >= 0.97 * max(failures) and (
            len(failures) > 1 or _is_round(failures[0], 1e4)
        )
        if one_count and max(runouts) < min(failures):
            cause = _("every failure is at the highest count, and every run-out stopped earlier")
        elif len(runouts) > 2 and not any(_is_round(count, 1e4) for count in runouts if runouts[0] == count):
            cause = _("most run-outs stopped before the first failure")
    elif not failures and outcomes.from_flags and len(runouts) > 2 and max(runouts) > 3 * min(runouts):
        cause = _("every test is a run-out, though they stopped at very different counts")
    elif not pairs:
        steps = [
            (after > before) == (outcome == FAILURE)
            for (before, after), outcome in zip(pairwise(loads), stated, strict=False)
            if before and after and before != after
        ]
        if len(steps) > 4 and all(steps) and len(set(stated)) > 1:
            cause = _("the load goes up after every failure, and down after every run-out")
    if cause:
        message = _("The outcome column looks reversed: {cause}. Correct the file, or confirm the outcomes.")
        confirm(findings, message.format(cause=cause))
