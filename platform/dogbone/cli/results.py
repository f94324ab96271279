"""What `analyze` and `run` share: their options, and how they print a result."""

import argparse
import json
import sys
import textwrap
from pathlib import Path
from typing import Any

from dogbone.analyses.for_each import is_grouped
from dogbone.analyses.kind import Inputs, Kind, Outcome
from dogbone.analyses.kinds import own_kind_names
from dogbone.errors import InputError
from dogbone.storable import storable
from dogbone.ui.blocks import Text
from dogbone.ui.terminal import as_text

MAX_PARAMS_BYTES = 10 * 2**20


def add_result_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("kind", metavar="KIND", help=", ".join([*own_kind_names(), "or a plug-in's"]))
    parser.add_argument(
        "--params", default="{}", metavar="JSON", help="the kind's parameters: a JSON object, or @FILE"
    )
    parser.add_argument(
        "--by", action="append", metavar="COLUMN", help="one answer for each of its values; may be repeated"
    )
    parser.add_argument("--json", action="store_true", help="print the result as JSON")


def parameters_from(options: argparse.Namespace) -> dict[str, Any]:
    in_file = options.params.startswith("@")
    try:
        # From bytes, json knows the byte-order marks and the UTF-16 that Windows' editors write.
        values = json.loads(_params_file(Path(options.params[1:])) if in_file else options.params)
        sound = storable(values) == values
    except UnicodeDecodeError as error:
        raise InputError(f"Save {options.params[1:]} as UTF-8.") from error
    except (ValueError, RecursionError) as error:
        hint = "" if in_file else " If the shell takes the quotes away, put it in a file: --params @FILE."
        raise InputError(f"--params is not valid JSON: {error}.{hint}") from error
    if not sound:
        raise InputError("--params holds a character that is not text.")
    if not isinstance(values, dict):
        raise InputError('--params must be a JSON object, such as {"life": "weibull"}.')
    return values | {"by": options.by} if options.by else values


def _params_file(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(MAX_PARAMS_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    if len(content) > MAX_PARAMS_BYTES:
        raise InputError(f"{path} is larger than the limit of {MAX_PARAMS_BYTES >> 20} MB for parameters.")
    return content


def show_progress(fraction: float, step: str) -> None:
    if sys.stderr.isatty():
        line = f"{fraction:4.0%} {step[:70]}" if step else ""
        print(f"\r{line:<75}\r", end="", file=sys.stderr, flush=True)  # cmd.exe knows no escape codes


def print_outcome(kind: Kind[Any], outcome: Outcome, inputs: Inputs, as_json: bool, **more: Any) -> None:
    """`more` are further keys of the JSON."""
    show_progress(1, "")
    if as_json:
        grouped = is_grouped(outcome.result)
        body = (
            {"groups": outcome.result["groups"], "warnings": outcome.warnings} if grouped else vars(outcome)
        )
        print(json.dumps({"kind": kind.name, **body, **more}, allow_nan=False))
        return
    title = Text(f"{kind.title}: {inputs.main.name}" if inputs.main else kind.title)
    print(as_text([title, *kind.present(outcome.result, inputs)]))
    for warning in outcome.warnings:
        print("\n" + textwrap.fill(f"Warning: {warning['message']}", 100))
