import argparse
import os
import warnings

from dogbone.celery import app
from dogbone.cli.tuning import keep_freed_memory
from dogbone.jobs.models import QUEUES
from dogbone.jobs.processes import WINDOWS, Children, follow_parent


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--queue", action="append", choices=QUEUES, help="serve only this queue")


def handle(options: argparse.Namespace) -> None:
    keep_freed_memory()
    if follow_parent():
        # It has no more rights than the command that the user chose to run.
        warnings.filterwarnings("ignore", "You're running the worker with superuser")
    elif WINDOWS:  # where a worker cannot replace itself after a job that passed a limit
        with Children() as children:
            children.start("worker", *(f"--queue={queue}" for queue in options.queue or ()))
            children.keep_up()
        return
    queues = ",".join(options.queue or QUEUES)
    alone = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
    app.worker_main(
        ["--quiet", "worker", "--queues", queues, "--hostname", f"dogbone{os.getpid()}@%h", *alone]
    )
