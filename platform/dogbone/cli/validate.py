import argparse
import os
from pathlib import Path

from dogbone.analyses.validation import validation_page
from dogbone.cli.results import show_progress
from dogbone.errors import ServiceError
from dogbone.files import write_file


def add_arguments(parser: argparse.ArgumentParser) -> None:
    default = os.environ.get("DOGBONE_REFERENCE_DIR", "../shared")
    parser.add_argument(
        "--reference", type=Path, default=default, metavar="FOLDER", help="with data/ and reference/ in it"
    )
    parser.add_argument("--out", type=Path, metavar="FILE", help="default: standard output")


def handle(options: argparse.Namespace) -> None:
    page, agrees = validation_page(options.reference, show_progress)
    show_progress(1, "")
    if options.out:
        with write_file(options.out) as file:
            file.write(page.encode())
    else:
        print(page)
    if not agrees:
        raise ServiceError("Some values do not agree.")
