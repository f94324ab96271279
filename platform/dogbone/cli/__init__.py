"""The `dogbone` command. Each subcommand is a module with `add_arguments` and `handle`."""

import argparse
import os
import sys
from importlib import import_module
from typing import NamedTuple

from dogbone import __version__
from dogbone.cli.streams import keep_output_legible
from dogbone.cli.tuning import quick_imports
from dogbone.errors import InputError, ServiceError

__all__ = ["main"]


class Command(NamedTuple):
    module: str
    help: str
    database: bool = True


COMMANDS = {
    "demo": Command("demo", "load the example lab, analyse it through the worker, then serve it"),
    "serve": Command("serve", "start the site, with its workers and scheduler"),
    "preview": Command("preview", "show how a file is read; stores nothing", database=False),
    "analyze": Command("analyze", "run one analysis, with no database or worker", database=False),
    "import": Command("import_file", "store the tests in a file"),
    "export": Command("export", "write a series as CSV or XLSX"),
    "run": Command("run", "save an analysis, queue it and wait for its result"),
    "report": Command("report", "issue a project's report as HTML, PDF, XLSX or DOCX"),
    "attach": Command("attach", "keep a photo, raw record or certificate with a series, specimen or test"),
    "publish": Command("publish", "fill flat tables of tests and results in another database"),
    "token": Command("token", "make an API token for a user"),
    "backup": Command("backup", "write everything to one file, while the system is in use"),
    "restore": Command("restore", "load a backup into an empty installation"),
    "resume": Command("resume", "let a restored installation publish and send mail again"),
    "status": Command("status", "check the database, broker, workers and scheduler"),
    "validate": Command("validate", "set published and exact values beside Dogbone's", database=False),
    "setup": Command("setup", "create or upgrade the database, and print the first log-in"),
    "worker": Command("worker", "start one Celery worker"),
    "beat": Command("beat", "start the scheduler"),
}


def main(argv: list[str] | None = None) -> int:
    arguments = sys.argv[1:] if argv is None else argv
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "dogbone.settings")
    # The matrices are small, so further threads only take time to start, and compete with other workers.
    os.environ.setdefault("OMP_NUM_THREADS", "1")
    keep_output_legible()
    name = arguments[0] if arguments else "--help"
    try:
        if name in ("-h", "--help"):
            print(_overview())
        elif name == "--version":
            print(__version__)
        elif name in COMMANDS:
            _run(name, arguments[1:])
        else:
            _run_django(name, arguments)
    except (InputError, ServiceError) as error:
        print(error, file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # as in `dogbone preview FILE | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _run(name: str, arguments: list[str]) -> None:
    command = COMMANDS[name]
    # Django starts only where it is needed: it would double the time of `dogbone analyze`.
    with quick_imports():
        if command.database:
            import django

            django.setup()
        module = import_module(f"dogbone.cli.{command.module}")
    parser = argparse.ArgumentParser(prog=f"dogbone {name}", description=command.help)
    module.add_arguments(parser)
    options = parser.parse_args(arguments)
    if not command.database:
        return module.handle(options)
    from django.db import InterfaceError, OperationalError

    from dogbone.upkeep.installation import prepare

    try:
        prepare()
        module.handle(options)
    except (InterfaceError, OperationalError) as error:
        cause = str(error).splitlines()[0]
        raise ServiceError(f"The database failed: {cause}. It may be down, or its disk full.") from error


def _run_django(name: str, arguments: list[str]) -> None:
    import django
    from django.core import management

    django.setup()
    if name != "help" and name not in management.get_commands():
        raise InputError(f"There is no command {name!r}.\n\n{_overview()}")
    if name == "migrate":
        from dogbone.upkeep.installation import before_migrating

        before_migrating()
    management.execute_from_command_line(["dogbone", *arguments])


def _overview() -> str:
    lines = [f"  {name:<9} {command.help}" for name, command in COMMANDS.items()]
    footer = "Each takes --help. Django's own commands, such as changepassword, work too."
    return "\n".join(["usage: dogbone COMMAND ...", "", *lines, "", footer])
