import argparse
from pathlib import Path

from dogbone.cli.schedule_options import add_schedule_options
from dogbone.reports.models import Warehouse
from dogbone.reports.warehouse import publish
from dogbone.upkeep.holding import hold_notice

_SQLITE = "sqlite:///"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("url", metavar="URL", help="such as sqlite:///lab.db or postgresql://user@host/name")
    add_schedule_options(parser)


def handle(options: argparse.Namespace) -> None:
    url = options.url
    if url.startswith(_SQLITE):  # a worker has another working folder
        url = _SQLITE + str(Path(url.removeprefix(_SQLITE)).resolve())
    if options.repeat == "never":
        print(
            f"Schedules removed: {Warehouse.objects.filter(url=url).delete()[1].get('reports.Warehouse', 0)}."
        )
        return
    for table, count in publish(url).items():
        print(f"{table}: {count:,}")
    if options.repeat:
        warehouse, _new = Warehouse.objects.update_or_create(
            url=url, defaults={"repeat": options.repeat, "at_time": options.at}
        )
        warehouse.reschedule()
        print(f"Next: {warehouse.due_at:%Y-%m-%d %H:%M %Z}. {hold_notice()}".strip())
