import argparse
from pathlib import Path

from dogbone.cli.schedule_options import add_schedule_options
from dogbone.errors import InputError
from dogbone.files import write_file
from dogbone.upkeep.backup import write_backup
from dogbone.upkeep.models import BackupSchedule
from dogbone.upkeep.scheduled_backups import back_up_into, record, schedule_backups

KEEP, MOST_KEPT = 7, 10_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path, help="with --repeat or --keep, a folder")
    add_schedule_options(parser)
    parser.add_argument("--keep", type=int, metavar="N", help=f"how many the folder keeps (default: {KEEP})")


def handle(options: argparse.Namespace) -> None:
    if options.repeat or options.keep is not None:
        return _into_folder(options.file.resolve(), options)
    with write_file(options.file, private=True) as file:  # it holds password hashes
        manifest = write_backup(file)
    record(options.file.resolve())
    print(f"Wrote {sum(table['rows'] for table in manifest['tables'].values()):,} rows to {options.file}.")


def _into_folder(folder: Path, options: argparse.Namespace) -> None:
    known = BackupSchedule.objects.filter(folder=str(folder))
    if options.repeat == "never":
        print(f"Schedules removed: {known.delete()[0]}. The backups stay.")
        return
    keep = next((each.keep for each in known), KEEP) if options.keep is None else options.keep
    if not 1 <= keep <= MOST_KEPT:
        raise InputError(f"--keep must be from 1 to {MOST_KEPT:,}.")
    path = back_up_into(folder, keep)
    schedule = schedule_backups(folder, options.repeat, options.at, keep) if options.repeat else None
    record(path, schedule)
    print(f"Wrote {path}. The newest {keep} are kept.")
    if schedule:
        print(f"Next: {schedule.due_at:%Y-%m-%d %H:%M %Z}.")
