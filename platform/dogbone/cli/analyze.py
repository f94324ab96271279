import argparse
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from dogbone.analyses.kind import Inputs, Work
from dogbone.analyses.kinds import get_kind
from dogbone.analyses.references import find_references
from dogbone.cli.file_options import add_file_options, answers_from, read_bytes, require_ok
from dogbone.cli.marks import add_mark_option, marks_from
from dogbone.cli.results import add_result_options, parameters_from, print_outcome, show_progress
from dogbone.cli.tuning import keep_freed_memory, quick_imports
from dogbone.errors import InputError
from dogbone.imports.file_data import data_from_reading
from dogbone.imports.guessing import read_as_likeliest
from dogbone.imports.reading import ReadOptions
from dogbone.records.conditions import column_key
from dogbone.records.series_data import TEST_TYPES, SeriesData


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_result_options(parser)
    parser.add_argument("file", metavar="FILE", nargs="?", type=Path)
    parser.add_argument("--type", choices=TEST_TYPES, help="of the tests, where the kind takes several")
    add_mark_option(parser)
    add_file_options(parser)


def handle(options: argparse.Namespace) -> None:
    keep_freed_memory()
    with quick_imports():
        kind = get_kind(options.kind)
    parameters = kind.parse({**kind.quick_defaults, **parameters_from(options)})
    values = parameters.model_dump(mode="json")
    if find_references(values, "analysis"):
        raise InputError(
            "`analyze` has no stored results to use. Use `dogbone run`, or name a file as the series."
        )
    work = Work(Inputs(), show_progress)
    answers = answers_from(options)
    main = (
        _read(work, options.file, [options.type] if options.type else kind.test_types, answers)
        if options.file
        else None
    )
    kind.check_series(main.test_type if main else None)
    # With no database, a series is named by its file.
    linked = {
        str(name): _read(work, Path(str(name)), ("fatigue", "friction", "strength"), answers)
        for name in find_references(values, "series")
    }
    marked = marks_from(options, Inputs(main, linked).own_series())
    marks = {column_key(name): role for name, role in marked.items()}
    work.inputs = Inputs(
        main and replace(main, marks=marks), {key: replace(data, marks=marks) for key, data in linked.items()}
    )
    print_outcome(kind, kind.evaluate(work, parameters), work.inputs, options.json)


def _read(work: Work, path: Path, test_types: Collection[str], answers: dict[str, str]) -> SeriesData:
    reading = read_as_likeliest(read_bytes(path), path.name, ReadOptions(answers), test_types)
    require_ok(reading)
    for notice in reading.warnings:
        work.warn(notice.code, notice.message)
    return data_from_reading(reading, path.name)
