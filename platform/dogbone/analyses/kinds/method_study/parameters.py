"""The parameters of `method-study`."""

from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Field, model_validator

from dogbone.analyses.inputs.fields import Seed
from dogbone.analyses.inputs.samples import (
    FAMILY_SPELLING,
    ModelParameters,
)
from dogbone.analyses.inputs.variables import Variable, names_of
from dogbone.text import gettext as _
from dogbone.text import gettext_noop as N_
from dogbone_analysis.distributions.study import MOST_REPEATS, MOST_SIZE, POPULATIONS, SIZES
from dogbone_analysis.reliability.formula import check_names

Size = Annotated[int, Field(ge=3, le=MOST_SIZE)]
if TYPE_CHECKING:
    Published = str
else:
    Published = Annotated[Literal[tuple(POPULATIONS)], FAMILY_SPELLING]


class StudyParameters(ModelParameters):
    populations: list[Published] = Field(
        [],
        title=N_("Published populations"),
        description=N_("With none ticked, and no series or distribution of your own, all seven are studied."),
    )
    distribution: Variable | None = Field(None, title=N_("A distribution of your own"))
    problems: list[Literal["lognormal_ratio", "cantilever"]] = Field(
        [],
        title=N_("Published limit states"),
        description=N_("Each model is pushed through these, beside a fitted uniform."),
    )
    variables: list[Variable] = Field([], max_length=20, title=N_("Variables of your own limit state"))
    g: str = Field("", title=N_("Its formula g"), description=N_("Failure is g < 0."))
    sizes: list[Size] = Field(list(SIZES), min_length=1, max_length=30, title=N_("Sample sizes"))
    n: Size | None = Field(
        None, title=N_("Your number of tests"), description=N_("By default, that of the series.")
    )
    repeats: int = Field(1000, ge=10, le=MOST_REPEATS, title=N_("Repeats"))
    seed: Seed = 0

    @model_validator(mode="after")
    def _whole_limit_state(self) -> Self:
        if bool(self.variables) != bool(self.g):
            raise ValueError(_("A limit state of your own needs both its variables and its formula g."))
        check_names(names_of(self.variables))
        return self
