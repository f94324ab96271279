"""The parameters of `rfl`."""

from typing import Literal

from pydantic import Field

from dogbone.analyses.design_curves import CurveParameters
from dogbone.analyses.inputs.fields import Scatter, Seed
from dogbone.text import gettext_noop as N_


class RflParameters(CurveParameters):
    life: Scatter = Field("best", title=N_("Scatter of life"), description=N_("“best” chooses by AIC."))
    limit: Scatter = Field("best", title=N_("Scatter of the fatigue limit"))
    intervals: Literal["likelihood", "bootstrap", "none"] = Field(
        "likelihood",
        title=N_("Intervals and design curves"),
        description=N_("The bootstrap can only widen the margins, and takes a few minutes."),
    )
    confidence: float = Field(0.95, ge=0.5, le=0.999, title=N_("Confidence of the intervals"))
    bootstrap_samples: int = Field(99, ge=39, le=2000, title=N_("Bootstrap samples"))
    seed: Seed = 0
