import argparse
import sys
from pathlib import Path

from django.db import transaction

from dogbone.cli.file_options import add_file_options, answers_from, read_files, require_ok
from dogbone.cli.marks import add_mark_option, marks_from
from dogbone.errors import InputError
from dogbone.imports import services
from dogbone.imports.file_data import data_from_reading
from dogbone.imports.matching import CHOICES
from dogbone.imports.models import Import, Profile
from dogbone.imports.preview import ALL_NEW, EVERY_ROW, read_import
from dogbone.projects.models import Project
from dogbone.records.models import Series
from dogbone.records.series_data import TEST_TYPES
from dogbone.records.services import ensure_project

_DONE = {"added": "added", "unchanged": "already stored", "updated": "updated", "kept": "kept as stored"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path)
    parser.add_argument(
        "more", metavar="FILE", nargs="*", help="more files, such as one curve for each specimen"
    )
    parser.add_argument("--project", required=True, metavar="NAME")
    parser.add_argument("--series", required=True, metavar="NAME")
    parser.add_argument("--type", required=True, choices=TEST_TYPES)
    parser.add_argument(
        "--changed", choices=CHOICES, help="what to do with rows that differ from stored tests"
    )
    parser.add_argument(
        "--all-new", action="store_true", help="add every row, even if it looks stored already"
    )
    parser.add_argument("--profile", metavar="NAME", help="read the file with this saved profile")
    parser.add_argument("--save-profile", metavar="NAME", help="save how this file is read as a profile")
    parser.add_argument(
        "--split-by",
        action="append",
        default=[],
        metavar="COLUMN|auto|none",
        help="store one series for each value of this column; `auto` takes the conditions that differ",
    )
    add_mark_option(parser)
    add_file_options(parser)


def handle(options: argparse.Namespace) -> None:
    known = Series.objects.filter(project__name=options.project.strip(), name=options.series.strip())
    file_name, content = read_files([options.file, *options.more])
    source = Import(
        project_id=Project.objects.filter(name=options.project.strip()).values_list("pk", flat=True).first(),
        split_by=options.split_by,
        series=known.filter(test_type=options.type).first(),
        series_name=options.series.strip(),
        test_type=options.type,
        file_name=file_name,
        content=content,
        answers=_profile_answers(options) | answers_from(options),
        decisions={EVERY_ROW: options.changed, ALL_NEW: options.all_new},
    )
    reading = read_import(source)
    require_ok(reading)
    if options.mark:
        source.marks = marks_from(options, [data_from_reading(reading, source.file_name)])
    try:
        with transaction.atomic():
            source.project = ensure_project(options.project)
            done = services.store(source, reading)
            if options.save_profile:
                services.save_profile(source, options.save_profile[:100])
    except services.UndecidedRowsError as error:
        raise InputError(
            f"{error}\nChoose with --changed: update takes the file's values, keep leaves the stored ones, "
            "and add stores these rows as further tests."
        ) from error
    for notice in done.warnings:
        print(f"Warning: {notice.message}", file=sys.stderr)
    counts = [
        f"{source.counts.get(key, 0):,} {label}"
        for key, label in _DONE.items()
        if key in ("added", *source.counts)
    ]
    print(f"Tests in {source.project} / {source.series_name}: {', '.join(counts)}.")
    for part in source.parts:
        print(f"  {part['name']}: {part['rows']:,}{' (new series)' if part['new'] else ''}")


def _profile_answers(options: argparse.Namespace) -> dict[str, str]:
    if not options.profile:
        return {}
    profile = Profile.objects.filter(project__name=options.project.strip(), name=options.profile).first()
    if profile is None:
        raise InputError(f"The project has no profile {options.profile!r}.")
    return dict(profile.answers)
