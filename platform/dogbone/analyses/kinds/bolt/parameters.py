"""The parameters of `bolt`."""

from pydantic import Field, PositiveFloat, field_validator

from dogbone.analyses.inputs.fields import Seed, Word
from dogbone.analyses.inputs.samples import Method
from dogbone.analyses.inputs.variables import Variable
from dogbone.analyses.kind import Parameters
from dogbone.text import gettext as _
from dogbone.text import gettext_noop as N_
from dogbone_analysis.reliability.bolts import MOST_SAMPLES


class BoltParameters(Parameters):
    size: str = Field(
        "",
        max_length=60,
        title=N_("Thread"),
        description=N_("Such as M10×1.25. By default, the series' bolt."),
    )
    property_class: Word = Field("", title=N_("Property class"), description=N_("Such as 10.9 or A2-70."))
    bearing_diameter: PositiveFloat | None = Field(
        None,
        title=N_("Bearing diameter Dw [mm]"),
        description=N_("Where the friction under the head acts: about the mean of head and hole."),
    )
    tightening_torque: PositiveFloat | None = Field(
        None,
        title=N_("Tightening torque [N·m]"),
        description=N_("By default, 90% of the torque that yields the bolt at low friction."),
    )
    torque_window: list[PositiveFloat] = Field(
        [],
        title=N_("Torque window [N·m]"),
        description=N_("Lowest and highest. By default, the central 95% of the measured torques."),
    )
    keep_correlation: bool = Field(
        False, title=N_("Keep the correlation"), description=N_("Of the two coefficients, as measured.")
    )
    method: Method = Field("auto", title=N_("Method for the distributions"))
    diameter: PositiveFloat | None = Field(
        None, title=N_("Diameter [mm]"), description=N_("This and the next two replace the standard's.")
    )
    pitch: PositiveFloat | None = Field(None, title=N_("Pitch [mm]"))
    yield_strength: PositiveFloat | None = Field(None, title=N_("Yield strength [MPa]"))
    mu_bearing: Variable | None = Field(
        None, title=N_("Bearing friction"), description=N_("Leave it empty to take it from this series.")
    )
    mu_thread: Variable | None = Field(
        None, title=N_("Thread friction"), description=N_("Leave it empty to take it from this series.")
    )
    samples: int = Field(100_000, ge=1000, le=MOST_SAMPLES, title=N_("Samples"))
    seed: Seed = 0

    @field_validator("torque_window")
    @classmethod
    def _two_ends(cls, window: list[float]) -> list[float]:
        if window and not (len(window) == 2 and window[0] < window[1]):
            raise ValueError(_("Give two torques, the lower first."))
        return window

    @field_validator("mu_bearing", "mu_thread", mode="before")
    @classmethod
    def _a_number_is_a_constant(cls, value: object) -> object:
        return {"family": "normal", "mean": value, "sd": 0} if isinstance(value, int | float) else value
