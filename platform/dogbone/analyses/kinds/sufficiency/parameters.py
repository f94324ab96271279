"""The parameters of `sufficiency`."""

from pydantic import Field

from dogbone.analyses.inputs.fields import Seed
from dogbone.analyses.inputs.samples import (
    ModelParameters,
)
from dogbone.text import gettext_noop as N_
from dogbone_analysis.distributions.sufficiency import (
    MOST_REPEATS,
)


class SufficiencyParameters(ModelParameters):
    threshold: float = Field(0.9, ge=0.5, le=0.99, title=N_("Least overlap"))
    repeats: int = Field(200, ge=20, le=MOST_REPEATS, title=N_("Repeats"))
    quantile: float = Field(
        0.05, ge=0.001, le=0.5, title=N_("Low quantile"), description=N_("0.05 is the 5% value.")
    )
    precision: float = Field(
        0.05,
        gt=0,
        lt=1,
        title=N_("Its precision"),
        description=N_("0.05 is ±5% of its value, with 95% confidence."),
    )
    seed: Seed = 0
