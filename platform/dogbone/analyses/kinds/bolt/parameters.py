"""The parameters of `bolt`."""

from typing import Annotated, Self

from pydantic import BeforeValidator, Field, PositiveFloat, field_validator, model_validator

from dogbone.analyses.inputs.fields import Seed, Word, as_constant, not_a_percentage
from dogbone.analyses.inputs.samples import Method
from dogbone.analyses.inputs.variables import Variable
from dogbone.analyses.kind import Parameters
from dogbone.analyses.probability.correlations import Correlations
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
    torque_cv: Annotated[float, BeforeValidator(lambda cv: not_a_percentage(cv, 0.5))] = Field(
        0, ge=0, le=0.5, title=N_("Scatter of the tool"), description=N_("Its CV: 0.05 is 5% of the torque.")
    )
    least_clamp_force: PositiveFloat | None = Field(
        None, title=N_("Least clamp force [kN]"), description=N_("For the range of torque that gives it.")
    )
    allowed_risk: float = Field(
        1e-3, gt=0, lt=0.5, title=N_("Allowed risk"), description=N_("Of yield, and of less than that force.")
    )
    utilisation: float = Field(0.9, gt=0, le=1, title=N_("Share of yield at assembly"))
    friction_window: list[PositiveFloat] = Field(
        [], title=N_("Friction window"), description=N_("Lowest and highest, such as 0.09 and 0.14.")
    )
    required_share: float = Field(
        0.9, gt=0, lt=1, title=N_("Required share"), description=N_("Of joints, inside either window.")
    )
    torque_window: list[PositiveFloat] = Field(
        [],
        title=N_("Torque window [N·m]"),
        description=N_("Lowest and highest. By default, the central 95% of the measured torques."),
    )
    keep_correlation: bool = Field(
        True, title=N_("Keep the correlation"), description=N_("Of the two coefficients, as measured.")
    )
    method: Method = Field("auto", title=N_("Method for the distributions"))
    diameter: PositiveFloat | None = Field(
        None, title=N_("Diameter [mm]"), description=N_("This and the next two replace the standard's.")
    )
    pitch: PositiveFloat | None = Field(None, title=N_("Pitch [mm]"))
    yield_strength: PositiveFloat | Variable | None = Field(
        None, title=N_("Yield strength [MPa]"), description=N_("A number, or a variable if it scatters.")
    )
    mu_bearing: Variable | None = Field(
        None, title=N_("Bearing friction"), description=N_("Leave it empty to take it from this series.")
    )
    mu_thread: Variable | None = Field(
        None, title=N_("Thread friction"), description=N_("Leave it empty to take it from this series.")
    )
    mu_total: Variable | None = Field(
        None,
        title=N_("Total friction"),
        description=N_("In place of both, as one draw for the two surfaces."),
    )
    correlations: Correlations = []
    samples: int = Field(100_000, ge=1000, le=MOST_SAMPLES, title=N_("Samples"))
    seed: Seed = 0

    @field_validator("torque_window", "friction_window")
    @classmethod
    def _two_ends(cls, window: list[float]) -> list[float]:
        if window and not (len(window) == 2 and window[0] < window[1]):
            raise ValueError(_("Give two values, the lower first."))
        return window

    @field_validator("mu_bearing", "mu_thread", "mu_total", mode="before")
    @classmethod
    def _a_number_is_a_constant(cls, value: object) -> object:
        return as_constant(value)

    @model_validator(mode="after")
    def _total_or_both(self) -> Self:
        if self.mu_total and (self.mu_bearing or self.mu_thread):
            raise ValueError(_("Give the total friction, or the bearing and thread friction, not both."))
        return self
