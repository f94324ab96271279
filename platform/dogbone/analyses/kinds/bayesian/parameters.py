"""The parameters of `bayesian`."""

from typing import Self

from pydantic import Field, model_validator

from dogbone.analyses.inputs.fields import Seed
from dogbone.analyses.inputs.variables import Variable, names_of
from dogbone.analyses.kind import Parameters
from dogbone.analyses.probability.correlations import Correlations
from dogbone.text import gettext as _
from dogbone.text import gettext_noop as N_
from dogbone_analysis.reliability.bayesian import (
    MOST_DRAWS,
    MOST_VARIABLES,
    RESPONSE,
)
from dogbone_analysis.reliability.formula import parse_formula


class BayesianParameters(Parameters):
    variables: list[Variable] = Field(
        min_length=1,
        max_length=MOST_VARIABLES,
        title=N_("Variables"),
        description=N_("With n, the mean and SD are those of n tests. Without it they are taken as known."),
    )
    g: str = Field(
        "",
        title=N_("Limit state g"),
        description=N_(
            "Failure is g < 0, such as “R - S”. With response runs it may use their output, as in "
            "“250 - response”; left empty, it is the response itself."
        ),
    )
    correlations: Correlations = []
    other_columns: str = Field(
        "",
        max_length=1000,
        title=N_("Columns that are not inputs"),
        description=N_("Names, with commas between them."),
        json_schema_extra={"only_for": "response"},
    )
    draws: int | None = Field(
        None,
        ge=256,
        le=MOST_DRAWS,
        title=N_("Posterior draws"),
        description=N_("By default 4,096, or 1,024 with response runs and several variables."),
    )
    seed: Seed = 0

    @model_validator(mode="after")
    def _readable(self) -> Self:
        names = names_of(self.variables)
        if len({*names, RESPONSE}) <= len(names):
            raise ValueError(_("Give each variable a name of its own, other than “response”."))
        if self.g.strip():
            parse_formula(self.g, [*names, RESPONSE])
        return self
