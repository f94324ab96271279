"""Form fields for the parameters that are more than one number or word."""

import re
from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext as _

__all__ = ["CorrelationsField", "NumbersField", "PairsField"]


def exact(number: Any) -> str:
    return repr(number).removesuffix(".0") if isinstance(number, float) else str(number)


def numbers(text: str) -> list[float]:
    if re.search(r"\d,\d", text):  # one number, or two?
        raise forms.ValidationError(
            _("“{text}”: use a decimal point, and put spaces between numbers.").format(text=text)
        )
    try:
        return [float(word) for word in re.split(r"[\s,;]+", text) if word]
    except ValueError as error:
        raise forms.ValidationError(_("“{text}” is not a number.").format(text=text)) from error


def number(text: str) -> float:
    if len(found := numbers(text)) != 1:
        raise forms.ValidationError(_("“{text}” is not one number.").format(text=text))
    return found[0]


def pairs(text: str) -> dict[str, str]:
    found = [part.partition("=") for part in re.split(r";|,\s*(?=[\w ]+=)", text) if part.strip()]
    if not all(name.strip() and value.strip() for name, _equals, value in found):
        raise forms.ValidationError(_("Write “name = value”, with a semicolon before the next."))
    return {name.strip(): value.strip() for name, _equals, value in found}


def written(values: Mapping[str, Any]) -> str:
    texts = {k: " ".join(map(exact, v)) if isinstance(v, list) else exact(v) for k, v in values.items()}
    return "; ".join(f"{key} = {text}" for key, text in texts.items())


class NumbersField(forms.CharField):
    def prepare_value(self, value: Any) -> Any:
        return " ".join(map(exact, value)) if isinstance(value, list | tuple) else value

    def to_python(self, value: Any) -> Any:
        return numbers(super().to_python(value) or "")


class PairsField(forms.CharField):
    def prepare_value(self, value: Any) -> Any:
        return written(value) if isinstance(value, dict) else value

    def to_python(self, value: Any) -> Any:
        return pairs(super().to_python(value) or "")


class CorrelationsField(forms.CharField):
    def prepare_value(self, value: Any) -> Any:
        return (
            "; ".join(f"{a}, {b} = {exact(rho)}" for a, b, rho in value) if isinstance(value, list) else value
        )

    def to_python(self, value: Any) -> Any:
        found = [
            re.fullmatch(r"([^,]+),([^,]+)=(.+)", part)
            for part in (super().to_python(value) or "").split(";")
            if part.strip()
        ]
        if not all(found):
            raise forms.ValidationError(_("Write “R, t = -0.5”, with a semicolon before the next."))
        return [[each[1].strip(), each[2].strip(), number(each[3])] for each in found if each]
