import argparse

from dogbone.upkeep.holding import resume


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """There are none."""


def handle(options: argparse.Namespace) -> None:
    print("Scheduled publishing and e-mail alerts are resumed." if resume() else "Nothing was on hold.")
