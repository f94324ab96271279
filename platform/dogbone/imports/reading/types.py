"""What reading a file takes and gives."""

from dataclasses import dataclass, field
from datetime import date
from typing import Any

from dogbone.records.bolts import BoltGeometry
from dogbone.records.types import TYPES

__all__ = ["FIELDS", "Column", "Notice", "Problem", "Question", "ReadOptions", "Reading", "Record"]

_COMMON = ("specimen", "order", "tested_on", "notes", "exclusion_reason")

# What a column can be mapped to, by test type. The names are those of the stored tests.
FIELDS = {name: (*each.names, *_COMMON) for name, each in TYPES.items()}


@dataclass(frozen=True)
class ReadOptions:
    # Question key -> answer, all text, so that a flag, a form and a saved profile can each carry them.
    answers: dict[str, str] = field(default_factory=dict)
    # What the receiving series holds; empty for a new series or a preview.
    unit: str = ""
    quantity: str = ""  # stress, strain or force
    measure: str = ""  # amplitude, range or maximum
    runout_limit: float | None = None
    geometry: BoltGeometry = field(default_factory=BoltGeometry)


@dataclass(slots=True)
class Record:
    """One test. `values` has the measured fields of its type; a field the file lacks is None or False."""

    row: int  # as a spreadsheet numbers it
    cells: list[str]  # the original row
    values: dict[str, Any]
    specimen: str = ""
    order: int | None = None
    tested_on: date | None = None
    notes: str = ""
    exclusion_reason: str = ""
    attributes: dict[str, str] = field(default_factory=dict)  # the other columns, by header
    state: str = ""  # planned, running or aborted, for a test that has no result


@dataclass(frozen=True)
class Column:
    header: str
    key: str  # the answer that remaps this column
    field: str  # one of FIELDS, "attribute" or "ignore"
    unit: str = ""  # as the file gives it
    examples: tuple[str, ...] = ()


@dataclass(frozen=True)
class Problem:
    """An error. `row` is None where it concerns the file or a whole column."""

    message: str
    row: int | None = None
    column: str = ""
    value: str = ""
    cell: str = field(default="", compare=False)  # such as C7, which the answer "cell:C7" corrects


@dataclass(frozen=True)
class Question:
    """An ambiguity that only the user can settle, through `ReadOptions.answers[key]`."""

    key: str
    message: str
    choices: tuple[tuple[str, str], ...] = ()  # (answer, label); empty where the answer is typed
    suggestion: str = ""  # only where the evidence is clear, since people take it
    effect: str = ""  # of the suggestion


@dataclass(frozen=True)
class Notice:
    """Something legal but unlikely, or a reading that the user should know about."""

    code: str
    message: str


@dataclass
class Reading:
    """How a file was read. Its records may be stored only if `ok`."""

    test_type: str
    records: list[Record] = field(default_factory=list)
    columns: list[Column] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)
    # Of the records' load; empty where neither the file nor the series says.
    unit: str = ""
    quantity: str = ""
    measure: str = ""
    sheet: str = ""
    sheets: list[str] = field(default_factory=list)
    geometry: BoltGeometry = field(default_factory=BoltGeometry)  # from the answers, or else the series
    unfinished: list[Record] = field(default_factory=list)  # kept, but no results
    from_several_files: bool = False
    names_unit: bool = False  # the file or an answer does, and not only the series
    # Of the rows that answers name, so that a profile can apply those answers to the same rows only.
    fingerprints: dict[str, str] = field(default_factory=dict)
    top: list[tuple[int, list[str]]] = field(
        default_factory=list
    )  # the file's first rows, to choose a layout by

    @property
    def ok(self) -> bool:
        return not (self.problems or self.questions)
