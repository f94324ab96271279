"""The names that programs may rely on, with their arguments."""

import inspect
from contextlib import suppress
from functools import partial
from importlib import import_module

from pydantic import BaseModel

MODULES = [
    *(f"dogbone_analysis{part}" for part in ("", ".distributions", ".fatigue", ".reliability")),
    *(
        f"dogbone.{app}.models"
        for app in ("projects", "records", "imports", "attachments", "analyses", "reports")
    ),
    *(f"dogbone.{app}.services" for app in ("records", "imports", "attachments", "analyses", "reports")),
    "dogbone.analyses.kind",
    "dogbone.ui.blocks",
]


def public_names():
    from dogbone.analyses.kinds import all_kinds
    from dogbone.cli import COMMANDS

    found = {f"command {name}": [] for name in COMMANDS}
    found |= {f"kind {kind.name}": sorted(kind.parameters.model_fields) for kind in all_kinds()}
    for module in map(import_module, MODULES):
        for name in module.__all__:
            arguments, thing = [], getattr(module, name)
            if inspect.isclass(thing) and issubclass(thing, BaseModel):
                # Its own signature changes at its first use. The kinds above hold the fields.
                thing = partial(thing.__init__, None)
            with suppress(TypeError, ValueError):  # a constant has none
                arguments = list(inspect.signature(thing).parameters)
            found[f"{module.__name__}.{name}"] = arguments
    return found
