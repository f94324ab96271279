"""The flags that answer the reader's questions, for every command that takes a file of tests."""

import argparse
import shlex
from collections.abc import Sequence
from pathlib import Path

from dogbone.errors import InputError
from dogbone.imports.reading import MAX_FILE_BYTES, Question, Reading, bundle, describe_problem
from dogbone.imports.reading.findings import shorten
from dogbone.imports.reading.limits import file_too_large
from dogbone.text import gettext as _

__all__ = ["add_file_options", "answers_from", "read_bytes", "read_files", "read_past_limit", "require_ok"]

# answer key: (what the flag takes, help)
_VALUES = {
    "sheet": ("NAME", "the sheet of a workbook to read"),
    "encoding": ("NAME", "of a text file that is not Unicode, such as cp1252 or cp949"),
    "separator": ("NAME", "comma, semicolon, tab, bar, aligned, space or none"),
    "decimal": ("point|comma", "the decimal mark, for numbers such as 1,234"),
    "date_order": ("dmy|mdy", "for dates such as 03/04/2026"),
    "unit": ("UNIT", "the unit of a load or strength column that names none"),
    "measure": ("amplitude|range|maximum", "what the load is"),
    "counts": ("cycles|reversals|log10|thousands|millions", "what the cycles column holds"),
    "header_rows": ("ROWS|none", "the rows that hold the columns' names, such as 3 or 3-4"),
    "cells": ("RANGE", "read only these cells, such as B3:F20, B3:F or 3:20"),
    "orientation": ("rows|columns", "whether each test is a row or a column"),
    "skip_rows": ("ROWS", "leave out these rows, such as 5,7-9"),
    "blocks": ("together|apart", "whether untitled tables side by side are of one condition"),
    "contradiction": ("mark|outcome", "which holds where a mark such as > contradicts the outcome column"),
    "negative": ("compression|keep", "what negative loads mean"),
    "section": ("stress|force", "divide forces by the specimens' sections, or store them as they are"),
    "curve": ("peak|tests", "store a raw curve's peak as one test, or each of its rows"),
    "runout_limit": ("CYCLES|none", "tests with no outcome are run-outs from this count on"),
    "runout_value": ("VALUE", "the value of the outcome column that means run-out or survived"),
    "bolt": ("THREAD", "such as M10x1.25, to derive friction from torque and clamp force"),
    "bearing_diameter": ("MM", "the mean of the head's and the hole's diameters, for the same"),
}
_SWITCHES = {
    "outcomes_confirmed": "take the outcomes as read, even where they look wrong",
    "cycles_optional": "accept tests with no count, as in a staircase",
}
# prefix of the answer key: (flag, what it takes, help)
_PAIRS = {
    "column": ("--column", "HEADER=FIELD", "read a column as a field, as an `attribute`, or `ignore` it"),
    "use": (
        "--use",
        "FIELD=HEADER",
        "take a field, or the `count` of specimens, from this column, `all` or `none`",
    ),
    "unit": ("--column-unit", "HEADER=UNIT", "the unit of a column that names none"),
    "outcome": ("--outcome", "WORD=failure|runout|exclude|aborted", "what a word in the file means"),
    "cell": ("--correct", "CELL=VALUE", "read a cell, such as C7, as this value, or as `(empty)`"),
    "row": ("--row", "ROW=skip|test|planned|running|aborted", "what a row is"),
}


def add_file_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("answers, for a file that is ambiguous")
    for key, (metavar, text) in _VALUES.items():
        group.add_argument(_flag(key), metavar=metavar, help=text)
    for key, text in _SWITCHES.items():
        group.add_argument(_flag(key), action="store_const", const="yes", help=text)
    for prefix, (flag, metavar, text) in _PAIRS.items():
        group.add_argument(
            flag, dest=f"{prefix}_pairs", action="append", default=[], metavar=metavar, help=text
        )


def answers_from(args: argparse.Namespace) -> dict[str, str]:
    answers = {key: getattr(args, key) for key in (*_VALUES, *_SWITCHES) if getattr(args, key)}
    for prefix, (flag, metavar, _text) in _PAIRS.items():
        for pair in getattr(args, f"{prefix}_pairs"):
            # Text from the file may itself contain "=", as in "Stress (R=-1)".
            subject, sign, answer = pair.partition("=") if prefix in ("use", "cell") else pair.rpartition("=")
            if not (subject and sign and answer):
                raise InputError(
                    _("{flag} takes {form}, not “{given}”.").format(flag=flag, form=metavar, given=pair)
                )
            answers[f"{prefix}:{subject.strip()}"] = answer.strip()
    return answers


def read_past_limit(path: str | Path) -> bytes:
    """Just enough to tell a file that is too large. A pipe has no size to ask for."""
    try:
        with Path(path).open("rb") as file:
            return file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(_("Cannot read {path}: {cause}.").format(path=path, cause=error.strerror)) from None


def read_bytes(path: str | Path) -> bytes:
    if len(data := read_past_limit(path)) > MAX_FILE_BYTES:
        raise file_too_large()
    return data


def read_files(paths: Sequence[str | Path]) -> tuple[str, bytes]:
    """One name and one content, for a file or for several that are read alike."""
    return bundle(
        (Path(path).name.encode(errors="replace").decode()[-255:], read_bytes(path)) for path in paths
    )


def require_ok(reading: Reading) -> None:
    if reading.ok:
        return
    lines = [describe_problem(problem) for problem in reading.problems]
    if problem := next((problem for problem in reading.problems if problem.row), None):
        ways = [f"--correct {problem.cell}=VALUE"] * bool(problem.cell) + [f"--skip-rows {problem.row}"]
        lines.append(_("To go on without editing the file: {flags}").format(flags=_(" or ").join(ways)))
    elif any(_("layout") in line for line in lines):
        lines.append(_("The flags for that are --header-rows, --cells, --orientation and --use."))
    for question in reading.questions:
        lines.append(question.message)
        if question.effect:
            message = _("The values suggest “{answer}”: {effect}.")
            lines.append("  " + message.format(answer=question.suggestion, effect=question.effect))
        lines.append("  " + _("Answer with {flag}").format(flag=_how_to_answer(question)))
    raise InputError("\n".join(shorten(line, 2000) for line in lines))


def _flag(key: str) -> str:
    return "--" + key.replace("_", "-")


def _how_to_answer(question: Question) -> str:
    prefix, _colon, subject = question.key.partition(":")
    if question.key in _SWITCHES:
        return _flag(question.key)
    answers = [answer for answer, _label in question.choices] or [question.suggestion or _VALUES[prefix][0]]
    answers.sort(key=lambda answer: answer != question.suggestion)
    flag = _PAIRS[prefix][0] if subject else _flag(prefix)
    if len(answers) > 9:
        answers = [*answers[:5], answers[-1]]
    values = [f"{subject}={answer}" if subject else answer for answer in answers]
    # After a space, a value with a leading dash would be taken for another flag.
    return _(" or ").join(flag + ("=" if value[:1] == "-" else " ") + shlex.quote(value) for value in values)
