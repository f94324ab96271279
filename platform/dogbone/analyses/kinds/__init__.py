"""One module or package per kind of analysis. Forms, commands, pages and reports derive from its `KIND`."""

import pkgutil
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, Any

from dogbone.analyses.kind import Kind
from dogbone.errors import InputError
from dogbone.text import gettext as _

if TYPE_CHECKING:
    from dogbone.analyses.plugins import Plugins

__all__ = ["all_kinds", "find_kind", "get_kind", "kind_names", "own_kind_names", "plugins"]

_FIRST = ("rfl", "sn-curve", "staircase", "test-plan", "bolt", "distribution", "sufficiency")


def own_kind_names() -> list[str]:
    modules = (module.name for module in pkgutil.iter_modules(__path__))
    return [name.replace("_", "-") for name in modules if not name.startswith("_")]


@cache
def plugins() -> "Plugins":
    from dogbone.analyses.plugins import load_plugins

    return load_plugins(own_kind_names())


def kind_names() -> list[str]:
    return [*own_kind_names(), *plugins().kinds]


def find_kind(name: str) -> Kind[Any] | None:
    """One of Dogbone's own is imported alone, with no plug-in, so that a command starts quickly."""
    if name in own_kind_names():
        return import_module(f"{__name__}.{name.replace('-', '_')}").KIND
    return plugins().kinds.get(name)


def get_kind(name: str) -> Kind[Any]:
    if kind := find_kind(name):
        return kind
    message = _("There is no kind of analysis {name!r}. The kinds are: {known}.")
    raise InputError("\n".join([message.format(name=name, known=", ".join(kind_names())), *plugins().faults]))


def all_kinds() -> list[Kind[Any]]:
    """Those that people want most come first."""
    names = kind_names()
    return [get_kind(name) for name in dict.fromkeys([*(name for name in _FIRST if name in names), *names])]
