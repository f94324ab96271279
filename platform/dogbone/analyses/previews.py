"""What an analysis's form shows while it is being filled in. Nothing is stored."""

from contextlib import suppress
from typing import Any

import numpy as np
from django import forms
from django.utils.translation import gettext as _
from pydantic import ValidationError

from dogbone.analyses.forms import AnalysisForm
from dogbone.analyses.gathering import gather
from dogbone.analyses.inputs.variables import Variable, resolve_or_own
from dogbone.analyses.kind import Work
from dogbone.analyses.models import Analysis
from dogbone.analyses.probability.units import in_units
from dogbone.analyses.variable_field import TYPED, VariablesField
from dogbone.errors import InputError
from dogbone.records.series_data import inputs_of
from dogbone.records.snapshot import as_values
from dogbone.ui.numbers import format_cell
from dogbone_analysis import UnsupportedDataError
from dogbone_analysis.distributions import FAMILY_LABELS
from dogbone_analysis.reliability.formula import parse_formula

__all__ = ["preview"]

MOST_TESTS = 2000  # a larger series is fitted by a worker, and not while someone types


def preview(form: AnalysisForm, name: str) -> dict[str, Any]:
    found: dict[str, Any] = {}
    try:
        if name == "g":
            found["text"] = _formula(form)
        elif isinstance(field := form.fields.get(name), VariablesField):
            _sketch(form, field, next(iter(form[name].data), None), found)
    except (InputError, UnsupportedDataError) as error:
        found["error"] = str(error)
    except forms.ValidationError as error:
        found["error"] = error.messages[0]
    except ValidationError as error:
        found["error"] = error.errors()[0]["msg"].removeprefix("Value error, ")
    return found


def _series_of(form: AnalysisForm, row: dict[str, str]) -> Any:
    what, _colon, pk = row["source"].partition(":")
    if what == "analysis":
        return form.project.analyses.get(pk=pk).series
    return form.project.series.get(pk=pk) if what == "series" else form.series if what == "own" else None


def _sketch(form: AnalysisForm, field: VariablesField, row: Any, found: dict[str, Any]) -> None:
    if not row or not row["source"]:
        return
    given = field.as_variable(row)
    if given.keys() <= {"name", "unit", "family"} and row["source"] in (*TYPED, "values"):
        return  # its numbers are still to come
    if (series := _series_of(form, row)) and series.tests.count() > MOST_TESTS:
        found["text"] = _("It is fitted when the analysis runs.")
        return
    variable = Variable.model_validate(given)
    asking = Analysis(project=form.project, series=form.series if row["source"] == "own" else None)
    work = Work(gather(asking, {"variable": variable.model_dump(mode="json")}))
    for data in work.inputs.own_series():
        found["columns"] = [(column, data.label(column)) for column in data.numeric_columns()]
    resolved = resolve_or_own(work, variable, "")
    model, found["unit"] = resolved.distribution, resolved.unit
    words = _("{family}: mean {mean}, SD {sd} {unit}").format(
        family=_(FAMILY_LABELS.get(model.family, model.family)),
        mean=format_cell(float(model.mean)),
        sd=format_cell(float(model.sd), 3),
        unit=resolved.unit,
    )
    found["text"] = words.strip() + (_(", from {n} tests").format(n=resolved.n) if resolved.n else "")
    found["points"] = "49,40 49,2 51,2 51,40"  # a constant
    if model.sd:
        density = np.nan_to_num(model.pdf(np.linspace(model.ppf(0.001), model.ppf(0.999), 101)), posinf=0)
        heights = 40 - 38 * density / (density.max() or 1)
        found["points"] = " ".join(["0,40", *(f"{x},{y:.1f}" for x, y in enumerate(heights)), "100,40"])


def _formula(form: AnalysisForm) -> str:
    field = form.fields.get("variables")
    if not (text := form.data.get("g", "").strip()) or not isinstance(field, VariablesField):
        return ""
    units = {}
    for row in form["variables"].data:
        series = row["source"] in field.sorts and _series_of(form, row)
        own = series.unit if series and not (row["column"] or row["load"]) else ""
        units[row["name"]] = row["unit"] or own
    if form.series and form.series.test_type == "response":
        with suppress(IndexError):
            units = dict.fromkeys(["response", *inputs_of(as_values(form.series.tests[:1])[0])], "") | units
    work = Work(gather(Analysis(project=form.project), {}))
    _converted, notes = in_units(work, parse_formula(text, list(filter(None, units))), units)
    return " ".join([_("The formula can be read."), *notes])
