"""Collects the problems, questions and notices of one reading."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import groupby

from dogbone.text import gettext as _

from .limits import MAX_PROBLEMS
from .types import Notice, Problem, Question, Reading, ReadOptions

# Notices about how the file was saved, which say nothing about the tests in it.
LAYOUT_NOTICES = frozenset({"encoding", "skipped_rows", "no_header", "transposed", "summary_sheet"})
EMPTY = "(empty)"  # in an answer, for a cell with nothing in it


class Findings:
    def __init__(self, test_type: str, options: ReadOptions, *, typed: bool = False) -> None:
        self.reading = Reading(test_type)
        self.test_type = test_type
        self.options = options
        self.typed = typed  # the rows come from the grid, where mistakes are mended in place
        self.bad_rows: set[int] = set()
        self._unlisted = 0

    def answer(self, key: str) -> str:
        return self.options.answers.get(key, "").strip()

    def choice(self, key: str, *allowed: str) -> str:
        """The answer to a question that has fixed choices."""
        answer = self.answer(key).lower()
        if answer and answer not in allowed:
            self.problem(
                _("“{answer}” is no answer for {key}. Use one of: {allowed}.").format(
                    answer=shorten(answer), key=key, allowed=", ".join(allowed)
                )
            )
            return ""
        return answer

    def problem(self, message: str, row: int | None = None, column: str = "", value: str = "") -> None:
        problems = self.reading.problems
        problem = Problem(message, row, column, shorten(value))
        if row is None:
            if problem not in problems:
                problems.append(problem)
            return
        self.bad_rows.add(row)
        if len(problems) < MAX_PROBLEMS:
            problems.append(problem)
        else:
            self._unlisted += 1

    def ask(
        self,
        key: str,
        message: str,
        choices: Iterable[tuple[str, str]] = (),
        suggestion: str = "",
        effect: str = "",
    ) -> None:
        questions = self.reading.questions
        for index, asked in enumerate(questions):
            if asked.key == key:  # one answer settles both, so it must be given knowing both
                if message not in asked.message:
                    questions[index] = replace(asked, message=f"{asked.message} {message}")
                return
        questions.append(Question(key, message, tuple(choices), suggestion, effect))

    def notice(self, code: str, message: str) -> None:
        self.reading.warnings.append(Notice(code, message))

    def blame_layout(self, rows: int) -> None:
        """Where nearly every row fails, one message says more than an error for each."""
        problems = self.reading.problems
        if (
            self.typed
            or len(self.bad_rows) < max(6, 0.8 * rows)
            or not (listed := [p for p in problems if p.row])
        ):
            return
        message = _(
            "{bad:,} of {rows:,} rows cannot be read, so the layout or the choice of columns is the "
            "likely cause. "
            "Set the header rows, the range of cells or the orientation, or choose other columns. "
            "The first error: {first}"
        )
        first = describe_problem(min(listed, key=lambda problem: problem.row or 0))
        problems[:] = [problem for problem in problems if not problem.row]
        self._unlisted = 0
        self.problem(message.format(bad=len(self.bad_rows), rows=rows, first=first))

    def finish(self) -> Reading:
        self.reading.problems.sort(key=lambda problem: problem.row or 0)
        if self._unlisted:
            self.problem(_("{count:,} more errors are not listed.").format(count=self._unlisted))
        return self.reading


def describe_problem(problem: Problem) -> str:
    place = []
    if problem.row is not None:
        place.append(_("row {row}").format(row=problem.row))
    if problem.column:
        place.append(_("column “{column}”").format(column=shorten(problem.column)))
    if problem.value:
        place.append(_("value “{value}”").format(value=problem.value))
    where = ", ".join(place)
    return f"{where[:1].upper()}{where[1:]}: {problem.message}" if where else problem.message


def reusable_answers(answers: dict[str, str]) -> dict[str, str]:
    """The answers that describe a machine's files, without those that vouch for one file's contents."""
    return {
        key: answer
        for key, answer in answers.items()
        if answer.strip()
        and key
        not in ("outcomes_confirmed", "cycles_optional", "outcome:(empty)", "bolt", "bearing_diameter")
        and not (key in ("runout_limit", "runout_value") and answer.strip().lower() == "none")
    }


def shorten(text: str, length: int = 80) -> str:
    """Text from a file, made fit to show on one line of a terminal."""
    shown = "".join(letter if letter.isprintable() else " " for letter in text[:length])
    return shown + "…" if len(text) > length else shown


def rows_in_words(numbers: Iterable[int]) -> str:
    """Such as "rows 3, 16 to 20"."""
    rows, parts = sorted(set(numbers)), []
    for _offset, pairs in groupby(enumerate(rows), key=lambda pair: pair[1] - pair[0]):
        run = [str(row) for _place, row in pairs]
        parts += [_("{first} to {last}").format(first=run[0], last=run[-1])] if len(run) > 2 else run
    return (_("row {rows}") if len(rows) == 1 else _("rows {rows}")).format(rows=listed(parts))


def runouts_in_words(rows: Sequence[int]) -> str:
    message = _("1 run-out, in {rows}") if len(rows) == 1 else _("{count:,} run-outs, in {rows}")
    return message.format(count=len(rows), rows=rows_in_words(rows))


def listed(items: Sequence[object], most: int = 8) -> str:
    shown = ", ".join(shorten(str(item)) for item in items[:most])
    if len(items) <= most:
        return shown
    return _("{items} and {count:,} more").format(items=shown, count=len(items) - most)
