"""A test model's measured columns and their constraints, from the definition of its type."""

from typing import Any

from django.db import models
from django.db.models import BaseConstraint, CheckConstraint, Q
from django.utils.functional import lazy
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from dogbone.records.models.checks import LARGEST, positive
from dogbone.records.types import Field, Flag, Number, TestType
from dogbone.ui.numbers import with_unit


class MeasuredColumns:
    """As an attribute of a model, this gives it the fields and the name of a type of test."""

    def __init__(self, definition: TestType) -> None:
        self.definition = definition

    def contribute_to_class(self, model: Any, name: str) -> None:
        model.test_type = self.definition.name
        for field in self.definition.fields:
            model.add_to_class(field.name, _column(field))


def _column(field: Field) -> Any:
    help_text = _(field.help) if field.help else ""
    if isinstance(field, Flag):
        return models.BooleanField(_(field.label), default=False, help_text=help_text)
    if not isinstance(field, Number):
        return models.BooleanField(_(field.label), help_text=help_text)
    return models.FloatField(
        lazy(lambda: with_unit(gettext(field.label), field.unit), str)(),
        null=field.optional,
        blank=field.optional,
        help_text=_("In the unit of the series.") if field.is_load else help_text,
    )


def constraints_of(definition: TestType) -> list[BaseConstraint]:
    found: list[BaseConstraint] = [
        positive(definition.name, name) if number.positive else _finite(name)
        for name, number in definition.numbers.items()
    ]
    if one_of := definition.one_of:
        given = Q(*((f"{name}__isnull", False) for name in one_of.names), _connector=Q.OR)
        found.append(
            CheckConstraint(
                condition=given, name=one_of.constraint, violation_error_message=_(one_of.message)
            )
        )
    return found


def _finite(name: str) -> CheckConstraint:
    return CheckConstraint(condition=Q((f"{name}__range", (-LARGEST, LARGEST))), name=f"{name}_finite")
