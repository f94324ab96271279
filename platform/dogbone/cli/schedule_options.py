"""The options of the commands that can also run on a schedule."""

import argparse
from datetime import time

from dogbone.jobs.schedules import Repeat


def add_schedule_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--repeat", choices=[*Repeat.values, "never"], help="also do it on this schedule from now on"
    )
    parser.add_argument(
        "--at", type=time.fromisoformat, default=time(6), metavar="HH:MM", help="default: 06:00"
    )
