"""Form fields for the parameters that are more than one number or word."""

import re
from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from dogbone_analysis.distributions import FAMILIES, FAMILY_LABELS

__all__ = ["CorrelationsField", "NumbersField", "PairsField", "VariablesField"]

_PARTS = ("name", "source", "mean", "sd", "n", "more")
_TEXT_KEYS = ("column", "unit", "method", "criterion", "family", "beyond_tests")
_LIST_KEYS = ("values", "families", "pool")


def _exact(number: Any) -> str:
    return repr(number).removesuffix(".0") if isinstance(number, float) else str(number)


def _numbers(text: str) -> list[float]:
    if re.search(r"\d,\d", text):  # one number, or two?
        raise forms.ValidationError(
            _("“{text}”: use a decimal point, and put spaces between numbers.").format(text=text)
        )
    try:
        return [float(word) for word in re.split(r"[\s,;]+", text) if word]
    except ValueError as error:
        raise forms.ValidationError(_("“{text}” is not a number.").format(text=text)) from error


def _number(text: str) -> float:
    if len(found := _numbers(text)) != 1:
        raise forms.ValidationError(_("“{text}” is not one number.").format(text=text))
    return found[0]


def _pairs(text: str) -> dict[str, str]:
    pairs = [part.partition("=") for part in re.split(r";|,\s*(?=[\w ]+=)", text) if part.strip()]
    if not all(name.strip() and value.strip() for name, _equals, value in pairs):
        raise forms.ValidationError(_("Write “name = value”, with a semicolon before the next."))
    return {name.strip(): value.strip() for name, _equals, value in pairs}


def _written(pairs: Mapping[str, Any]) -> str:
    texts = {k: " ".join(map(_exact, v)) if isinstance(v, list) else _exact(v) for k, v in pairs.items()}
    return "; ".join(f"{key} = {text}" for key, text in texts.items())


class NumbersField(forms.CharField):
    def prepare_value(self, value: Any) -> Any:
        return " ".join(map(_exact, value)) if isinstance(value, list | tuple) else value

    def to_python(self, value: Any) -> Any:
        return _numbers(super().to_python(value) or "")


class PairsField(forms.CharField):
    def prepare_value(self, value: Any) -> Any:
        return _written(value) if isinstance(value, dict) else value

    def to_python(self, value: Any) -> Any:
        return _pairs(super().to_python(value) or "")


class CorrelationsField(forms.CharField):
    def prepare_value(self, value: Any) -> Any:
        return (
            "; ".join(f"{a}, {b} = {_exact(rho)}" for a, b, rho in value)
            if isinstance(value, list)
            else value
        )

    def to_python(self, value: Any) -> Any:
        found = [
            re.fullmatch(r"([^,]+),([^,]+)=(.+)", part)
            for part in (super().to_python(value) or "").split(";")
            if part.strip()
        ]
        if not all(found):
            raise forms.ValidationError(_("Write “R, t = -0.5”, with a semicolon before the next."))
        return [[each[1].strip(), each[2].strip(), _number(each[3])] for each in found if each]


class VariablesWidget(forms.Widget):
    template_name = "analyses/variables.html"

    def __init__(self, sources: list[Any], many: bool) -> None:
        super().__init__()
        self.sources, self.many = sources, many

    def value_from_datadict(self, data: Any, files: Any, name: str) -> list[tuple[str, ...]]:
        columns = [data.getlist(f"{name}-{part}") for part in _PARTS]
        return [row for row in zip(*columns, strict=False) if any(cell.strip() for cell in row)]

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        rows = [dict(zip(_PARTS, row, strict=True)) for row in value or []]
        spare = max(1, 3 - len(rows)) if self.many else int(not rows)
        return {
            "field": name,
            "id": attrs.get("id"),
            "rows": rows + [{}] * spare,
            "sources": self.sources,
            "many": self.many,
        }


class VariablesField(forms.Field):
    """A row for each variable: a family with its numbers, or something stored."""

    def __init__(self, stored: list[Any], defaults: Mapping[str, Any], many: bool, **options: Any) -> None:
        families = [
            (name, _(FAMILY_LABELS.get(name, name))) for name in (*FAMILIES, "uniform", "beta", "kernel")
        ]
        options["help_text"] += " " + _(
            "Give the mean and SD, or under “More” the family's own parameters, such as “shape = 3; "
            "scale = 250”. "
            "For a series, “More” takes “column = mu_thread”, “family = weibull” or a filter such as "
            "“batch = 1”. "
            "A fatigue series gives its limit, or with “cycles = 2e6” its strength at that life."
        )
        super().__init__(widget=VariablesWidget([(_("Typed in"), families), *stored], many), **options)
        self.defaults, self.many = defaults, many

    def prepare_value(self, value: Any) -> Any:
        value = {"family": "normal", "mean": value, "sd": 0} if isinstance(value, int | float) else value
        variables = [value] if isinstance(value, dict) else value or []
        return [self._as_row(each) if isinstance(each, dict) else each for each in variables]

    def _as_row(self, variable: dict[str, Any]) -> tuple[str, ...]:
        rest = {key: value for key, value in variable.items() if value != self.defaults.get(key)}
        stored = [f"{what}:{rest.pop(what)}" for what in ("series", "analysis") if what in rest]
        source = stored[0] if stored else rest.pop("family", "kernel")
        name, *moments = (_exact(rest.pop(key, "")) for key in ("name", "mean", "sd", "n"))
        filters = rest.pop("filters", {})
        return name, source, *moments, _written(rest | filters)

    def to_python(self, value: Any) -> Any:
        variables = [
            self._as_variable(dict(zip(_PARTS, map(str.strip, row), strict=True))) for row in value or []
        ]
        return variables if self.many else next(iter(variables), None)

    def _as_variable(self, row: dict[str, str]) -> dict[str, Any]:
        what, stored, pk = row["source"].partition(":")
        variable: dict[str, Any] = {
            "name": row["name"],
            what if stored else "family": int(_number(pk)) if stored else what,
        }
        variable |= {key: _number(row[key]) for key in ("mean", "sd", "n") if row[key]}
        for key, text in _pairs(row["more"]).items():
            if key in _LIST_KEYS:
                variable[key] = _numbers(text) if key == "values" else text.split()
            elif key in _TEXT_KEYS:
                variable[key] = text
            elif stored and key not in self.defaults:
                variable.setdefault("filters", {})[key] = text
            else:
                variable[key] = _number(text)
        return variable
