"""The parameters of `rfl`."""

import re
from typing import Any, Literal

from pydantic import Field, PositiveFloat, field_validator

from dogbone.analyses.inputs.fields import IS_LOAD, Scatter, Seed
from dogbone.analyses.inputs.lives import FatigueParameters
from dogbone.text import gettext as _
from dogbone.text import gettext_noop as N_

LEVEL = r"R(\d+(?:\.\d+)?)C(\d+(?:\.\d+)?)"


class RflParameters(FatigueParameters):
    life: Scatter = Field("best", title=N_("Scatter of life"), description=N_("“best” chooses by AIC."))
    limit: Scatter = Field("best", title=N_("Scatter of the fatigue limit"))
    loads: list[PositiveFloat] = Field(
        [],
        max_length=50,
        title=N_("Loads for the table of lives"),
        description=N_("In the unit of the series. Leave it empty for the tested levels."),
        json_schema_extra=IS_LOAD,
    )
    intervals: Literal["likelihood", "bootstrap", "none"] = Field(
        "likelihood",
        title=N_("Intervals and design curves"),
        description=N_("The bootstrap can only widen the margins, and takes a few minutes."),
    )
    confidence: float = Field(0.95, ge=0.5, le=0.999, title=N_("Confidence of the intervals"))
    design_levels: str = Field(
        "R90C90 R95C95",
        title=N_("Design curves"),
        description=N_(
            "Up to four, each as reliability and confidence in percent. The first is the headline."
        ),
    )
    lives: list[PositiveFloat] = Field(
        [],
        max_length=30,
        title=N_("Lives for the table of strengths"),
        description=N_("In cycles. Leave it empty for round lives within the tested range."),
    )
    bootstrap_samples: int = Field(99, ge=39, le=2000, title=N_("Bootstrap samples"))
    seed: Seed = 0

    @field_validator("design_levels", mode="before")
    @classmethod
    def _tidy_levels(cls, given: Any) -> str:
        text = " ".join(map(str, given)) if isinstance(given, list | tuple) else str(given)
        words = list(dict.fromkeys(re.findall(r"[^\s,;]+", text.upper())))
        found = [re.fullmatch(LEVEL, word) for word in words]
        if len(words) > 4 or not all(
            each and all(50 <= float(x) <= 99.99 for x in each.groups()) for each in found
        ):
            raise ValueError(
                _("write up to four levels such as R90C90, with each percentage from 50 to 99.99")
            )
        return " ".join(words)

    def levels(self) -> list[tuple[float, float]]:
        """The reliability and confidence of each design curve."""
        return [(float(r) / 100, float(c) / 100) for r, c in re.findall(LEVEL, self.design_levels)]
