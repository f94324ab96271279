"""File -> table -> column mapping -> validated records. Nothing here needs Django."""

from .bundles import bundle
from .findings import LAYOUT_NOTICES, describe_problem, reusable_answers
from .limits import (
    MAX_CELL_LENGTH,
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_FILE_BYTES,
    MAX_PROBLEMS,
    MAX_ROWS,
    MAX_SPECIMEN_LENGTH,
    MAX_UNPACKED_BYTES,
)
from .plausibility import unlikely_against
from .reader import read_rows, read_tests
from .types import FIELDS, Column, Notice, Problem, Question, Reading, ReadOptions, Record

__all__ = [
    "FIELDS",
    "LAYOUT_NOTICES",
    "MAX_CELLS",
    "MAX_CELL_LENGTH",
    "MAX_COLUMNS",
    "MAX_FILE_BYTES",
    "MAX_PROBLEMS",
    "MAX_ROWS",
    "MAX_SPECIMEN_LENGTH",
    "MAX_UNPACKED_BYTES",
    "Column",
    "Notice",
    "Problem",
    "Question",
    "ReadOptions",
    "Reading",
    "Record",
    "bundle",
    "describe_problem",
    "read_rows",
    "read_tests",
    "reusable_answers",
    "unlikely_against",
]
