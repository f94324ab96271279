"""One package per kind of analysis. Forms, commands, pages and reports all derive from its `KIND`."""

import pkgutil
from importlib import import_module
from typing import Any

from dogbone.analyses.kind import Kind
from dogbone.errors import InputError
from dogbone.text import gettext as _

__all__ = ["all_kinds", "get_kind", "kind_names"]

_FIRST = ("rfl", "sn-curve", "staircase", "test-plan", "bolt", "distribution", "sufficiency")


def kind_names() -> list[str]:
    modules = (module.name for module in pkgutil.iter_modules(__path__))
    return [name.replace("_", "-") for name in modules if not name.startswith("_")]


def get_kind(name: str) -> Kind[Any]:
    """Imports that kind alone, so that a command starts quickly."""
    if name not in kind_names():
        message = _("There is no kind of analysis {name!r}. The kinds are: {known}.")
        raise InputError(message.format(name=name, known=", ".join(kind_names())))
    return import_module(f"{__name__}.{name.replace('-', '_')}").KIND


def all_kinds() -> list[Kind[Any]]:
    """Those that people want most come first."""
    names = kind_names()
    return [get_kind(name) for name in dict.fromkeys([*(name for name in _FIRST if name in names), *names])]
