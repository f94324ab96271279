"""The parameters of `compare`."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from dogbone.analyses.inputs.fields import ONE_OR_MANY, Scatter, Word
from dogbone.analyses.inputs.lives import FatigueParameters
from dogbone.analyses.kind import Reference
from dogbone.text import gettext as _
from dogbone.text import gettext_noop as N_
from dogbone_analysis.fatigue.comparison import MAX_SERIES

_FATIGUE: dict[str, Any] = {"only_for": "fatigue"}


class CompareParameters(FatigueParameters):
    series: Annotated[list[Reference], ONE_OR_MANY] = Field(
        [],
        max_length=MAX_SERIES,
        title=N_("Series to compare"),
        json_schema_extra={"offers": ["fatigue", "strength", "friction"]},
    )
    column: str = Field("", title=N_("Column"), json_schema_extra={"offers": "columns", "not_for": "fatigue"})
    group_by: str = Field(
        "",
        max_length=200,
        title=N_("Or compare its own groups, by"),
        description=N_("Such as the supplier or the coating. The first group is the reference."),
        json_schema_extra={"offers": "groups", "not_for": "fatigue"},
    )
    new_batch: Word = Field(
        "",
        title=N_("Or a new batch"),
        description=N_("Its name. It is held against all the others."),
        json_schema_extra={"not_for": "fatigue"},
    )
    life: Scatter = Field(
        "best",
        title=N_("Scatter of life"),
        description=N_("“best” chooses one for all the series, by AIC."),
        json_schema_extra=_FATIGUE,
    )
    limit: Scatter = Field("best", title=N_("Scatter of the fatigue limit"), json_schema_extra=_FATIGUE)
    cycles: float | None = Field(
        None,
        ge=1,
        le=1e12,
        title=N_("Life at which to compare strengths"),
        description=N_("In cycles. Leave it empty for the longest life that every series reached."),
        json_schema_extra=_FATIGUE,
    )
    confidence: float = Field(0.95, gt=0.5, le=0.999, title=N_("Confidence"))

    @model_validator(mode="after")
    def _something_to_compare(self) -> Self:
        if not (self.series or self.group_by or self.new_batch):
            raise ValueError(_("Choose the series to compare, a column of groups, or a new batch."))
        return self
