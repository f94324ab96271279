import argparse
import sys
from pathlib import Path

from dogbone.analyses.models import Analysis
from dogbone.cli.run import require_done, show_job
from dogbone.errors import InputError
from dogbone.files import write_file
from dogbone.jobs.waiting import wait_for
from dogbone.projects.models import Project
from dogbone.records.services import find_project
from dogbone.reports.models import FORMATS
from dogbone.reports.services import file_of, issue, project_report


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--project", required=True, action="append", metavar="NAME", help="may be repeated")
    parser.add_argument(
        "--out",
        required=True,
        action="append",
        type=Path,
        metavar="FILE",
        help=".html, .pdf, .xlsx or .docx; may be repeated",
    )
    parser.add_argument(
        "--analysis", action="append", default=[], metavar="NAME", help="only this one; may be repeated"
    )
    parser.add_argument("--draft", action="store_true", help="mark every page, and take no number")


def handle(options: argparse.Namespace) -> None:
    # Checked first, because an issued report cannot be taken back.
    for path in options.out:
        if path.suffix.lower()[1:] not in FORMATS:
            raise InputError("A report is an .html, a .pdf, an .xlsx or a .docx file.")
        if not path.parent.is_dir():
            raise InputError(f"Cannot write {path}: there is no such folder.")
    projects = [find_project(name) for name in options.project]
    only = [analysis for name in options.analysis for analysis in _named(projects, name)]
    edition = issue(project_report(*projects), only=only, draft=options.draft)
    wait_for([edition], show_job)
    require_done(edition)
    for path in options.out:
        with write_file(path) as file:
            file.write(file_of(edition, path.suffix.lower()[1:]))
        print(f"Wrote {edition} to {path}.")
    if edition.unprintable:
        print(edition.unprintable, file=sys.stderr)


def _named(projects: list[Project], name: str) -> list[Analysis]:
    analyses = Analysis.objects.filter(project__in=projects)
    if found := list(analyses.filter(name=name.strip())):
        return found
    known = "; ".join(analyses.values_list("name", flat=True)[:30]) or "none"
    raise InputError(f"There is no analysis {name!r}. The analyses are: {known}.")
