import argparse
import socket

from dogbone.errors import ServiceError
from dogbone.jobs.models import live_workers
from dogbone.ui.terminal import as_text
from dogbone.upkeep.holding import hold_notice
from dogbone.upkeep.status import checks, status_table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--here", action="store_true", help="only check for a worker or scheduler on this host"
    )


def handle(options: argparse.Namespace) -> None:
    if options.here:
        if not live_workers().filter(name__startswith=f"{socket.gethostname()}:").exists():
            raise ServiceError("No worker or scheduler is up on this host.")
        return
    found = checks()
    print(as_text([status_table(found)]))
    if notice := hold_notice():
        print(f"\n{notice}")
    if down := [check.name for check in found if not check.ok]:
        raise ServiceError(f"Down: {', '.join(down)}.")
