"""The parameters of `limit-state`."""

from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from dogbone.analyses.inputs.fields import Seed
from dogbone.analyses.inputs.variables import Variable, names_of
from dogbone.analyses.kind import Parameters
from dogbone.analyses.probability.correlations import Correlations
from dogbone.text import gettext_noop as N_
from dogbone_analysis.reliability.formula import MOST_CHARACTERS, check_names, parse_formula
from dogbone_analysis.reliability.limit_state import (
    MOST_SAMPLES,
    MOST_VARIABLES,
    method_name,
)


class LimitStateParameters(Parameters):
    variables: list[Variable] = Field(
        min_length=1,
        max_length=MOST_VARIABLES,
        title=N_("Variables"),
        description=N_("Give each its unit, and the formula converts between them."),
    )
    g: str = Field(
        max_length=MOST_CHARACTERS,
        title=N_("Limit state g"),
        description=N_("The part fails where g < 0. For example: strength - 4*force/(pi*d^2)"),
    )
    correlations: Correlations = []
    method: Literal["auto", "monte-carlo", "form", "importance", "subset"] = Field(
        "auto", title=N_("Method"), description=N_("“auto” picks one, and checks it against another.")
    )
    precision: float = Field(
        0.05,
        ge=0.001,
        le=0.5,
        title=N_("Target precision"),
        description=N_("The relative error to reach, at 95% confidence: 0.05 is 5%."),
    )
    samples: int | None = Field(
        None,
        ge=1,
        le=MOST_SAMPLES,
        title=N_("Samples"),
        description=N_("Leave it empty to run to the target. Monte Carlo draws exactly this many."),
    )
    seed: Seed = 0

    @field_validator("method", mode="before")
    @classmethod
    def _any_spelling(cls, method: Any) -> Any:
        return method_name(method) if isinstance(method, str) else method

    @model_validator(mode="after")
    def _formula_fits_the_variables(self) -> Self:
        check_names(names := names_of(self.variables))
        parse_formula(self.g, names)
        return self
