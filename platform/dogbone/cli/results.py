"""What `analyze` and `run` share: their options, and how they print a result."""

import argparse
import json
import sys
import textwrap
from typing import Any

from dogbone.analyses.kind import Inputs, Kind, Outcome
from dogbone.analyses.kinds import own_kind_names
from dogbone.errors import InputError
from dogbone.ui.blocks import Text
from dogbone.ui.terminal import as_text


def add_result_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("kind", metavar="KIND", help=", ".join([*own_kind_names(), "or a plug-in's"]))
    parser.add_argument(
        "--params", default="{}", metavar="JSON", help="the kind's parameters, as a JSON object"
    )
    parser.add_argument("--json", action="store_true", help="print the result as JSON")


def parameters_from(options: argparse.Namespace) -> dict[str, Any]:
    try:
        values = json.loads(options.params)
    except (ValueError, RecursionError) as error:
        raise InputError(f"--params is not valid JSON: {error}") from error
    if not isinstance(values, dict):
        raise InputError('--params must be a JSON object, such as {"life": "weibull"}.')
    return values


def show_progress(fraction: float, step: str) -> None:
    if sys.stderr.isatty():
        print(
            f"\r\x1b[K{fraction:4.0%} {step[:70]}" if step else "\r\x1b[K",
            end="",
            file=sys.stderr,
            flush=True,
        )


def print_outcome(kind: Kind[Any], outcome: Outcome, inputs: Inputs, as_json: bool, **more: Any) -> None:
    """`more` are further keys of the JSON."""
    show_progress(1, "")
    if as_json:
        print(json.dumps({"kind": kind.name, **vars(outcome), **more}, allow_nan=False))
        return
    title = Text(f"{kind.title}: {inputs.main.name}" if inputs.main else kind.title)
    print(as_text([title, *kind.present(outcome.result, inputs)]))
    for warning in outcome.warnings:
        print("\n" + textwrap.fill(f"Warning: {warning['message']}", 100))
