"""The parameters of `staircase`."""

from pydantic import Field

from dogbone.analyses.inputs.lives import FatigueParameters
from dogbone.text import gettext_noop as N_


class StaircaseParameters(FatigueParameters):
    reliability: float = Field(
        0.9, ge=0.5, lt=1, title=N_("Reliability of the lower bound"), description=N_("0.9 is 90% survival.")
    )
    confidence: float = Field(0.95, gt=0.5, lt=1, title=N_("Confidence"))
    first_test: int | None = Field(
        None,
        ge=0,
        title=N_("First test of the staircase"),
        description=N_("Where tests at higher loads came before it."),
    )
