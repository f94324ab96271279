import argparse
from pathlib import Path

from dogbone.upkeep.holding import hold_notice
from dogbone.upkeep.restore import restore


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path)


def handle(options: argparse.Namespace) -> None:
    manifest = restore(options.file)
    rows = sum(table.rows for table in manifest.tables.values())
    print(
        f"Restored {rows:,} rows, as of {manifest.written_at[:16].replace('T', ' ')} UTC. "
        "Users keep their passwords."
    )
    print(hold_notice())
    print("A schedule of backups is not restored: set one with `dogbone backup FOLDER --repeat daily`.")
