"""The parameters of `compare`."""

from typing import Annotated

from pydantic import Field

from dogbone.analyses.inputs.fields import ONE_OR_MANY, Scatter
from dogbone.analyses.inputs.lives import FatigueParameters
from dogbone.analyses.kind import Reference
from dogbone.text import gettext_noop as N_
from dogbone_analysis.fatigue.comparison import MAX_SERIES


class CompareParameters(FatigueParameters):
    series: Annotated[list[Reference], ONE_OR_MANY] = Field(
        min_length=1,
        max_length=MAX_SERIES,
        title=N_("Series to compare"),
        json_schema_extra={"offers": ["fatigue"]},
    )
    life: Scatter = Field(
        "best", title=N_("Scatter of life"), description=N_("“best” chooses one for all the series, by AIC.")
    )
    limit: Scatter = Field("best", title=N_("Scatter of the fatigue limit"))
    cycles: float | None = Field(
        None,
        ge=1,
        le=1e12,
        title=N_("Life at which to compare strengths"),
        description=N_("In cycles. Leave it empty for the longest life that every series reached."),
    )
    confidence: float = Field(0.95, gt=0.5, le=0.999, title=N_("Confidence"))
