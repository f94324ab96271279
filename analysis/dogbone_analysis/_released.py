"""Module paths of earlier releases, which still import. New code uses the subpackages' own names."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# Each old module, and the modules that hold its names now.
MOVED: dict[str, tuple[str, ...]] = {
    "distributions.climbing": ("numerics.climbing",),
    "distributions.variates": ("numerics.standard", "numerics.variates"),
    "fatigue.basquin": ("fatigue.models.line",),
    "fatigue.bootstrap": ("fatigue.inference.bootstrap",),
    "fatigue.cautions": ("fatigue.models.rfl.cautions",),
    "fatigue.derivatives": ("fatigue.models.rfl.derivatives", "fatigue.models.line"),
    "fatigue.design": ("fatigue.inference.design",),
    "fatigue.fit": ("fatigue.models.rfl.fit",),
    "fatigue.likelihood": ("fatigue.models.rfl.likelihood",),
    "fatigue.model": ("fatigue.models.rfl.model",),
    "fatigue.profile": ("fatigue.inference.intervals",),
    "fatigue.quadrature": ("fatigue.models.rfl.quadrature",),
    "fatigue.quantities": ("fatigue.models.rfl.quantities", "fatigue.models.interface"),
    "fatigue.region": ("fatigue.inference.region",),
    "fatigue.residuals": ("fatigue.inference.residuals",),
    "fatigue.search": ("fatigue.models.rfl.search",),
    "fatigue.information": ("fatigue.planning.information",),
    "fatigue.plan_check": ("fatigue.planning.check",),
    "fatigue.plan_next": ("fatigue.planning.under_way",),
    "fatigue.plan_search": ("fatigue.planning.search",),
    "fatigue.plan_terms": ("fatigue.planning.terms",),
    "fatigue.plan_values": ("fatigue.planning.values",),
    "fatigue.probit": ("fatigue.staircase.probit",),
    "fatigue.updown": ("fatigue.staircase.updown",),
    "newton": ("numerics.newton",),
    "roots": ("numerics.roots",),
    "standard": ("numerics.standard",),
}
_PREFIX = "dogbone_analysis."


class _Aliases:
    """An importer of last resort: it is asked only for modules that no file provides."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        known = name.startswith(_PREFIX) and name.removeprefix(_PREFIX) in MOVED
        return ModuleSpec(name, self) if known else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        names: dict[str, Any] = {}
        for path in MOVED[module.__name__.removeprefix(_PREFIX)]:
            home = import_module(_PREFIX + path)
            names |= {name: getattr(home, name) for name in home.__all__}
        vars(module).update(names, __all__=sorted(names))


def install() -> None:
    sys.meta_path.append(_Aliases())
