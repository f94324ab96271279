import argparse
from pathlib import Path

from dogbone.attachments.services import attach, find_subject
from dogbone.cli.file_options import read_past_limit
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
    content = read_past_limit(options.file)
    print(f"Attached {attach(subject, options.file.name, content, caption=options.caption)} to {subject}.")
