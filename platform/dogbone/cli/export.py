import argparse
from pathlib import Path

from dogbone.files import write_file
from dogbone.imports.export import export
from dogbone.imports.unfinished import unfinished_in
from dogbone.records.services import find_project, find_series
from dogbone.records.snapshot import snapshot


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--project", required=True, metavar="NAME")
    parser.add_argument("--series", required=True, metavar="NAME")
    parser.add_argument("--out", required=True, metavar="FILE", type=Path, help=".csv or .xlsx")


def handle(options: argparse.Namespace) -> None:
    series = find_series(find_project(options.project), options.series)
    data = snapshot(series)
    content = export(data, options.out.suffix.lower().removeprefix("."), unfinished_in(series))
    with write_file(options.out) as file:
        file.write(content)
    print(f"Wrote {len(data.tests):,} tests to {options.out}.")
