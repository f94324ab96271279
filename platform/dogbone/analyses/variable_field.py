"""The form's editor for random variables: a card for each, with the boxes that its source needs."""

import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop as N_

from dogbone.analyses.fields import exact, number, numbers, pairs, written
from dogbone.analyses.inputs.fields import as_constant
from dogbone_analysis import UnsupportedDataError
from dogbone_analysis.distributions import FAMILIES, FAMILY_LABELS, make_distribution, parameter_names

__all__ = ["VariablesField"]

TYPED = (*FAMILIES, "uniform", "beta")
_TESTS = ("series", "own", "fatigue", "own_fatigue")
_CURVES = ("fatigue", "own_fatigue", "curve")
_OWN_PARAMETERS = {
    "location": N_("Location"),
    "scale": N_("Scale"),
    "shape": N_("Shape"),
    "log_mean": N_("Mean of ln x"),
    "log_sd": N_("SD of ln x"),
    "df": N_("Degrees of freedom"),
    "alpha": "α",
    "beta": "β",
    "lower": N_("Lower limit"),
    "upper": N_("Upper limit"),
}


@dataclass(frozen=True)
class Box:
    key: str
    label: str
    sources: tuple[str, ...]  # a family, or the sort of thing that is stored
    read: Any = number
    example: str = ""
    choices: tuple[tuple[str, str], ...] = ()
    own: bool = False  # one of a family's own parameters


def _families_with(key: str) -> tuple[str, ...]:
    shifted = ("exponential", "rayleigh") if key == "location" else ()
    return (*(family for family in TYPED if key in parameter_names(family)), *shifted)


_FITTED = (
    ("", N_("The best for the tests")),
    *((n, FAMILY_LABELS[n]) for n in FAMILIES),
    ("kernel", N_("Kernel density")),
)
_BEYOND = (
    ("", "–"),
    ("withhold", N_("Refuse")),
    ("falling", N_("Assume it falls")),
    ("flat", N_("Assume it is flat")),
)
BOXES = (
    Box("mean", N_("Mean"), TYPED),
    Box("sd", N_("SD"), TYPED),
    Box("cv", N_("or CV"), TYPED),
    Box("n", N_("From n tests"), TYPED),
    *(Box(key, label, _families_with(key), own=True) for key, label in _OWN_PARAMETERS.items()),
    Box("values", N_("Values"), ("values",), numbers, "511 498 530"),
    Box("column", N_("Column"), _TESTS, str),
    Box("cycles", N_("Strength at cycles"), _CURVES, example=N_("the limit")),
    Box("beyond_tests", N_("Past the longest test"), _CURVES, str, choices=_BEYOND),
    Box("falling_slope", N_("with slope k"), _CURVES, example="22"),
    Box("load", N_("or lives at load"), ("fatigue", "own_fatigue")),
    Box("family", N_("Family"), (*_TESTS, "values"), str, choices=_FITTED),
    Box("filters", N_("Only the tests with"), _TESTS, pairs, "batch = 1"),
    Box(
        "pool",
        N_("Pool over"),
        _TESTS,
        lambda text: [name.strip() for name in text.split(";") if name.strip()],
    ),
)
# `kept` carries the options that only JSON can set, so that the form does not lose them.
_KEYS = ("name", "source", "unit", "kept", *(box.key for box in BOXES))
Source = tuple[str, str, str]  # its value, its label and its sort
Row = dict[str, str]


class VariablesWidget(forms.Widget):
    template_name = "analyses/variables.html"
    use_fieldset = True

    def __init__(self, sources: list[tuple[str, list[Source]]], many: bool) -> None:
        super().__init__()
        self.sources, self.many = sources, many

    def id_for_label(self, id_: str) -> str:
        return ""

    def value_from_datadict(self, data: Any, files: Any, name: str) -> list[Row]:
        columns = {key: data.getlist(f"{name}-{key}") for key in _KEYS}
        rows = (
            {key: cells[n].strip() if n < len(cells) else "" for key, cells in columns.items()}
            for n in range(len(columns["source"]))
        )
        return [row for row in rows if row["source"] or row["name"]]

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        rows = list(value or [])
        rows += [{}] * max(0, (2 if self.many else 1) - len(rows))
        return {
            "field": name,
            "id": attrs.get("id"),
            "cards": [(row, [(box, row.get(box.key, "")) for box in BOXES]) for row in rows],
            "sources": self.sources,
            "many": self.many,
        }


class VariablesField(forms.Field):
    def __init__(
        self, stored: list[tuple[str, list[Source]]], defaults: Mapping[str, Any], many: bool, **options: Any
    ) -> None:
        typed = [(name, _(FAMILY_LABELS.get(name, name)), name) for name in TYPED]
        sources = [(_("Typed in"), [*typed, ("values", _("A list of test values"), "values")]), *stored]
        super().__init__(widget=VariablesWidget(sources, many), **options)
        self.defaults, self.many = defaults, many
        self.sorts = {value: sort for _group, each in sources for value, _label, sort in each}

    def prepare_value(self, value: Any) -> Any:
        value = as_constant(value)
        variables = [value] if isinstance(value, dict) else value or []
        return [each if "source" in each else self._as_row(each) for each in variables]

    def _as_row(self, variable: dict[str, Any]) -> Row:
        rest = {key: value for key, value in variable.items() if value != self.defaults.get(key)}
        own = {key: rest[key] for key in rest if key not in self.defaults}
        if stored := [f"{what}:{rest.pop(what)}" for what in ("series", "analysis") if what in rest]:
            source = stored[0]
        elif own or rest.keys() & {"mean", "sd"}:
            source = rest.pop("family", "")
            if not own.keys() <= set(_KEYS):  # such as a gamma's rate, or a Weibull's modulus
                given = own | {key: rest[key] for key in ("mean", "sd") if key in rest}
                with suppress(UnsupportedDataError):
                    proper = make_distribution(source, **given).parameters
                    rest = {key: value for key, value in rest.items() if key not in given} | proper
        else:
            source = "values" if "values" in rest else "own"
        row = {
            "source": source,
            "filters": written(rest.pop("filters", {})),
            "pool": "; ".join(rest.pop("pool", [])),
        }
        row["values"] = " ".join(map(exact, rest.pop("values", [])))
        row |= {key: exact(rest.pop(key)) for key in _KEYS if key in rest}
        return row | {"kept": json.dumps(rest) if rest else ""}

    def to_python(self, value: Any) -> Any:
        variables = [self.as_variable(row) for row in value or []]
        return variables if self.many else next(iter(variables), None)

    def as_variable(self, row: Row) -> dict[str, Any]:
        if (sort := self.sorts.get(row["source"])) is None:
            raise forms.ValidationError(
                _("Choose a distribution or a source for “{name}”.").format(name=row["name"])
            )
        what, stored, pk = row["source"].partition(":")
        variable: dict[str, Any] = {}
        with suppress(ValueError, TypeError, RecursionError):
            variable = {key: v for key, v in dict(json.loads(row["kept"])).items() if key in self.defaults}
        variable |= {"name": row["name"], "unit": row["unit"]}
        variable |= {what: int(pk)} if stored else {"family": what} if sort in TYPED else {}
        variable |= {box.key: box.read(row[box.key]) for box in BOXES if row[box.key] and sort in box.sources}
        return variable
