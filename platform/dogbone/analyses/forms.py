"""An analysis's forms: its options, derived from any kind's parameter model, and its rules."""

from functools import cached_property
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from pydantic import BaseModel, ValidationError
from pydantic.fields import FieldInfo

from dogbone.analyses.fields import CorrelationsField, NumbersField, PairsField
from dogbone.analyses.inputs.variables import Variable
from dogbone.analyses.kind import Kind, Parameters
from dogbone.analyses.models import Analysis, Rerun
from dogbone.analyses.requirements import Requirement, subject_label
from dogbone.analyses.variable_field import VariablesField
from dogbone.jobs.schedules import SCHEDULE_FIELDS
from dogbone.projects.models import Project
from dogbone.records.conditions import Columns
from dogbone.records.models import Series
from dogbone.records.series_data import SeriesData
from dogbone.records.snapshot import snapshot
from dogbone.ui.numbers import with_unit
from dogbone_analysis.distributions import FAMILY_LABELS

__all__ = ["AnalysisForm", "RulesForm"]

_SIMPLE = {bool: forms.BooleanField, int: forms.IntegerField, float: forms.FloatField, str: forms.CharField}
_WORDS = {**FAMILY_LABELS, "bic": "BIC", "aic": "AIC", "aicc": "AICc", "form": "FORM"}
_WORDS |= {
    "rfl": "Random fatigue limit",
    "monte-carlo": "Monte Carlo",
    "d_optimal": "All parameters",
    "coffin-manson": "Coffin–Manson",
    "two-slope": "Two slopes",
    **{name: name.capitalize() for name in ("basquin", "stromeyer", "bilinear", "nishijima")},
}


def in_plain_words(choice: Any) -> str:
    return _(_WORDS.get(choice, str(choice).replace("_", " ")))


def bare_type(annotation: Any) -> Any:
    """Without `| None` and constraints, which pydantic checks."""
    if get_origin(annotation) in (Union, UnionType, Annotated):
        return bare_type(next(part for part in get_args(annotation) if part is not NoneType))
    return annotation


class AnalysisForm(forms.Form):
    """A parameter's `json_schema_extra` may say what it `offers`, or which test type it is `only_for`
    or `not_for`.
    """

    analysis_name = forms.CharField(label=gettext_lazy("Name"), max_length=300, required=False)

    def __init__(
        self, kind: Kind[Any], project: Project, series: Series | None, *args: Any, **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        self.kind, self.project, self.series = kind, project, series
        declared = kind.parameters.model_fields
        for name in sorted(declared, key=lambda name: name in Parameters.model_fields):
            hints: Any = declared[name].json_schema_extra or {}
            test_type = series.test_type if series else ""
            if hints.get("only_for") in (None, test_type) and hints.get("not_for") != test_type:
                self.fields[name] = self._field(name, declared[name], hints.get("offers"))
        for name in ("by", "pool"):
            if not getattr(self.fields.get(name), "choices", True):
                del self.fields[name]

    @cached_property
    def _data(self) -> SeriesData | None:
        return snapshot(self.series) if self.series else None

    def _group_columns(self, name: str, only_conditions: bool) -> list[str]:
        """Those that divide the series' tests, and any that are chosen already."""
        columns = Columns(self._data) if self._data else None
        found = [] if columns is None else columns.differing() if only_conditions else columns.grouping()
        return list(dict.fromkeys([*(column.name for column in found), *self.initial.get(name, [])]))

    def _field(self, name: str, info: FieldInfo, offers: Any) -> forms.Field:
        annotation = bare_type(info.annotation)
        many = get_origin(annotation) is list
        item = bare_type(get_args(annotation)[0]) if many else annotation
        default = None if info.is_required() else info.get_default(call_default_factory=True)
        options: dict[str, Any] = {
            "label": _(info.title or name),
            "help_text": _(info.description) if info.description else "",
            "required": info.is_required() and item is not bool,
            "initial": default.model_dump() if isinstance(default, BaseModel) else default,
        }
        if get_origin(item) is tuple:
            return CorrelationsField(**options)
        item = next((part for part in get_args(info.annotation) if part is Variable), item)
        if isinstance(item, type) and issubclass(item, BaseModel):
            defaults = {key: field.default for key, field in item.model_fields.items()}
            return VariablesField(self._stored_sources(), defaults, many, **options)
        if (choices := self._choices(name, item, offers)) is not None:
            typed: Any = {"coerce": {str(value): value for value, _label in choices}.get, **options}
            if many:
                return forms.TypedMultipleChoiceField(
                    choices=choices, widget=forms.CheckboxSelectMultiple, **typed
                )
            return forms.TypedChoiceField(choices=choices if default else [("", "–"), *choices], **typed)
        if many:
            return NumbersField(**options)
        return PairsField(**options) if get_origin(item) is dict else _SIMPLE[item](**options)

    def _choices(self, name: str, item: Any, offers: Any) -> list[tuple[Any, str]] | None:
        if get_origin(item) is Literal:
            return [(value, in_plain_words(value)) for value in get_args(item)]
        if offers in ("groups", "conditions"):
            return [(column, column) for column in self._group_columns(name, offers == "conditions")]
        if offers == "columns":
            data = self._data
            return [(column, data.label(column)) for column in data.numeric_columns()] if data else []
        what = name.rpartition("_")[2]
        if what == "series":
            others = self.project.series.filter(
                test_type__in=[self.series.test_type]
                if self.series and self.series.test_type in offers
                else offers
            ).exclude(pk=self.series.pk if self.series else 0)
            return list(others.values_list("pk", "name"))
        if what == "analysis":
            return list(self.project.analyses.filter(kind__in=offers).values_list("pk", "name"))
        return None

    def _stored_sources(self) -> list[Any]:
        analyses = self.project.analyses.filter(kind__in=("distribution", "rfl", "sn-curve"))
        series = [
            (f"series:{row.pk}", row.name, "fatigue" if row.test_type == "fatigue" else "series")
            for row in self.project.series.exclude(test_type="response")
        ]
        if self.series and self.series.test_type != "response":
            series.insert(
                0, ("own", _("This series"), "own_fatigue" if self.series.test_type == "fatigue" else "own")
            )
        results = [
            (f"analysis:{r.pk}", r.name, "result" if r.kind == "distribution" else "curve") for r in analyses
        ]
        return [(_("From a series"), series), (_("From a result"), results)]

    def parameters(self) -> dict[str, Any]:
        """An empty box means the default, and so does a box that was not sent at all."""
        names = (name for name in self.kind.parameters.model_fields if name in self.fields)
        values = {name: self.cleaned_data.get(name) for name in names}
        whole_form = "analysis_name" in self.data  # otherwise an unticked box would read as "off"
        if "filters" not in self.data:  # a bare "Run" takes the tests that the series' page showed
            values["filters"] = self.initial.get("filters")
        return {
            k: v for k, v in values.items() if v not in (None, "", [], {}) and (whole_form or v is not False)
        }

    def clean(self) -> None:
        if self.errors:
            return
        try:
            self.kind.parameters.model_validate(self.parameters())
        except ValidationError as error:
            for problem in error.errors():
                place, *inner = problem["loc"] or [None]
                where = "".join(
                    _("Entry {number}: ").format(number=p + 1) if isinstance(p, int) else f"{p}: "
                    for p in inner
                )
                field = place if isinstance(place, str) and place in self.fields else None
                self.add_error(field, where + problem["msg"].removeprefix("Value error, "))


class RulesForm(forms.ModelForm[Analysis]):
    subject = forms.ChoiceField(label=gettext_lazy("Requirement"), required=False)
    relation = forms.ChoiceField(
        label=gettext_lazy("must be"),
        choices=[(">=", gettext_lazy("at least")), ("<=", gettext_lazy("at most"))],
    )
    limit = forms.FloatField(label=gettext_lazy("this limit"), required=False)
    field_order = ["subject", "relation", "limit"]
    use_required_attribute = False  # the page hides the fields that the chosen rule does not use

    class Meta:
        model = Analysis
        fields = ["rerun", "every", *SCHEDULE_FIELDS]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        subjects = {
            f"{key}.{end}" if end else key: with_unit(subject_label(headline, end).rstrip(","), headline.unit)
            for key, headline in self.instance.headlines().items()
            for end in (("", "lower", "upper") if headline.interval else ("",))
        }
        if self.instance.requirement:
            held = Requirement.parse(self.instance.requirement)
            subjects.setdefault(held.subject, held.subject)
            self.initial.update(
                subject=held.subject, relation=">=" if held.at_least else "<=", limit=held.limit
            )
        field: Any = self.fields["subject"]
        field.choices = [("", _("None")), *subjects.items()]
        field.help_text = "" if subjects else _("The values to choose from appear once there is a result.")

    def clean(self) -> None:
        values = self.cleaned_data
        if values.get("subject") and values.get("limit") is None:
            self.add_error("limit", _("Give the limit."))
        if values.get("rerun") == Rerun.SCHEDULE and not values.get("repeat"):
            self.add_error("repeat", _("Choose how often."))

    def requirement(self) -> str:
        return (
            "{subject} {relation} {limit}".format(**self.cleaned_data) if self.cleaned_data["subject"] else ""
        )
