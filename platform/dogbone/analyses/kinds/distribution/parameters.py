"""The parameters of `distribution`."""

from typing import Literal

from pydantic import Field

from dogbone.analyses.inputs.fields import Seed
from dogbone.analyses.inputs.levels import LevelsText
from dogbone.analyses.inputs.samples import ModelParameters
from dogbone.text import gettext_noop as N_

FEWEST_REPEATS = 99


class DistributionParameters(ModelParameters):
    design_levels: LevelsText = Field(
        "R90C95 R99C95",
        title=N_("Design values"),
        description=N_(
            "Up to four, each as reliability and confidence in percent. These two are the B- and A-basis."
        ),
    )
    side: Literal["auto", "lower", "upper", "both"] = Field(
        "auto",
        title=N_("Side"),
        description=N_("“upper” where large is bad. “auto” gives both for friction."),
    )
    group_by: str = Field(
        "",
        max_length=200,
        title=N_("Column to check for pooling"),
        description=N_("Leave it empty to check every lot, batch and lab column."),
    )
    repeats: int = Field(
        499,
        ge=FEWEST_REPEATS,
        le=9999,
        title=N_("Bootstrap repeats"),
        description=N_("More repeats give steadier p-values and intervals, and take longer."),
    )
    seed: Seed = 0
