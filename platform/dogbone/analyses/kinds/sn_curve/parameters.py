"""The parameters of `sn-curve`."""

from typing import Literal, Self

from pydantic import Field, model_validator

from dogbone.analyses.design_curves import CurveParameters
from dogbone.analyses.inputs.fields import Scatter
from dogbone.text import gettext as _
from dogbone.text import gettext_noop as N_

ModelName = Literal[
    "auto", "basquin", "stromeyer", "bilinear", "two-slope", "nishijima", "coffin-manson", "rfl"
]


class SnParameters(CurveParameters):
    model: ModelName = Field("auto", title=N_("Model"), description=N_("“auto” lets the tests choose."))
    slope: float | None = Field(
        None,
        gt=0,
        le=1000,
        title=N_("Given slope k"),
        description=N_("As a code prescribes, such as 3 for welds. One load level is then enough."),
    )
    scatter: Scatter = Field("best", title=N_("Scatter"))
    load_axis: Literal["log", "linear"] = Field(
        "log",
        title=N_("Load axis"),
        description=N_("Of the ASTM E739 line, and of the bilinear curve in the comparison."),
    )
    confidence: float = Field(0.95, gt=0.5, lt=1, title=N_("Confidence of the intervals"))

    @model_validator(mode="after")
    def _slope_is_of_a_line(self) -> Self:
        if self.slope and self.model not in ("auto", "basquin"):
            raise ValueError(_("A given slope makes a straight line, so the model must be basquin or auto."))
        return self
