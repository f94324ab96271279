"""The parameters of `interference`."""

from typing import Annotated, Self

from pydantic import BeforeValidator, Field, PositiveFloat, model_validator

from dogbone.analyses.inputs.fields import not_a_percentage
from dogbone.analyses.inputs.variables import (
    Variable,
)
from dogbone.analyses.kind import Parameters
from dogbone.analyses.probability.correlations import Correlations
from dogbone.text import gettext as _
from dogbone.text import gettext_noop as N_

Cv = Annotated[float, Field(ge=0, le=2), BeforeValidator(lambda cv: not_a_percentage(cv, 2))]


class InterferenceParameters(Parameters):
    strength: Variable | None = Field(
        None, title=N_("Strength"), description=N_("Leave it empty to take it from this series.")
    )
    stress: Variable | None = Field(
        None, title=N_("Stress"), description=N_("Or give a safety factor and a CV below.")
    )
    safety_factor: PositiveFloat | None = Field(
        None,
        title=N_("Safety factor"),
        description=N_("Mean strength over mean stress, for a largest-extreme-value stress."),
    )
    cv: Cv | None = Field(
        None, title=N_("CV of the stress"), description=N_("0.3 is a standard deviation of 30% of the mean.")
    )
    correlations: Correlations = []
    target: float = Field(0.97, gt=0, lt=1, title=N_("Target reliability"), description=N_("0.97 is 97%."))
    safety_factors: list[PositiveFloat] = Field(
        [1.25, 1.5, 2, 2.5, 3, 4, 5],
        min_length=1,
        max_length=12,
        title=N_("Safety factors for the design aids"),
    )
    cvs: list[Cv] = Field([0.1, 0.3, 0.5, 1], min_length=1, max_length=8, title=N_("CVs for the design aids"))

    @model_validator(mode="after")
    def _one_stress(self) -> Self:
        if [self.safety_factor, self.cv].count(None) != (2 if self.stress else 0):
            raise ValueError(_("Give either the stress, or both a safety factor and a CV."))
        return self
