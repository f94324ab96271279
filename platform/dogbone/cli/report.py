import argparse
from pathlib import Path

from dogbone.cli.run import require_done, show_job
from dogbone.errors import InputError
from dogbone.files import write_file
from dogbone.jobs.waiting import wait_for
from dogbone.records.services import find_project
from dogbone.reports.models import FILES
from dogbone.reports.services import issue, project_report


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--project", required=True, action="append", metavar="NAME", help="may be repeated")
    parser.add_argument(
        "--out",
        required=True,
        action="append",
        type=Path,
        metavar="FILE",
        help=".html, .pdf or .xlsx; may be repeated",
    )


def handle(options: argparse.Namespace) -> None:
    # Checked first, because an issued report cannot be taken back.
    for path in options.out:
        if path.suffix.lower()[1:] not in FILES:
            raise InputError("A report is an .html, a .pdf or an .xlsx file.")
        if not path.parent.is_dir():
            raise InputError(f"Cannot write {path}: there is no such folder.")
    edition = issue(project_report(*map(find_project, options.project)))
    wait_for([edition], show_job)
    require_done(edition)
    for path in options.out:
        with write_file(path) as file:
            file.write(getattr(edition, path.suffix.lower()[1:]))
        print(f"Wrote {edition} to {path}.")
