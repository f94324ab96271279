import argparse
from pathlib import Path

from dogbone.attachments.services import attach, find_subject
from dogbone.errors import InputError
from dogbone.imports.reading import MAX_FILE_BYTES
from dogbone.records.services import find_project, find_series


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("--project", required=True, metavar="NAME")
    parser.add_argument("--series", required=True, metavar="NAME")
    parser.add_argument("--specimen", default="", metavar="ID", help="keep it with this specimen")
    parser.add_argument("--test", type=int, metavar="NUMBER", help="or with this test")
    parser.add_argument("--caption", default="", metavar="TEXT")


def handle(options: argparse.Namespace) -> None:
    series = find_series(find_project(options.project), options.series)
    subject = find_subject(series, options.specimen, options.test)
    try:
        with options.file.open("rb") as file:
            content = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {options.file}: {error.strerror}.") from error
    print(f"Attached {attach(subject, options.file.name, content, caption=options.caption)} to {subject}.")
