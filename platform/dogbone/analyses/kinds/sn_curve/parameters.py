"""The parameters of `sn-curve`."""

from typing import Literal

from pydantic import Field

from dogbone.analyses.inputs.lives import FatigueParameters
from dogbone.text import gettext_noop as N_


class SnParameters(FatigueParameters):
    load_axis: Literal["log", "linear"] = Field(
        "log", title=N_("Load axis"), description=N_("Of the ASTM E739 line and the bilinear curve.")
    )
    confidence: float = Field(0.95, gt=0.5, lt=1, title=N_("Confidence of the band"))
