"""The parameters of `test-plan`."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, PositiveFloat, model_validator

from dogbone.analyses.inputs.fields import IS_LOAD, Scatter, Seed, any_spelling
from dogbone.analyses.inputs.lives import FatigueParameters
from dogbone.analyses.kind import Reference
from dogbone.text import gettext as _
from dogbone.text import gettext_noop as N_
from dogbone_analysis.fatigue.models.rfl.model import PARAMETERS
from dogbone_analysis.fatigue.planning.check import MAX_REPEATS, MIN_REPEATS
from dogbone_analysis.fatigue.planning.search import MAX_LEVELS
from dogbone_analysis.fatigue.planning.terms import CRITERIA

Criterion = Annotated[Literal["fatigue_limit", "life", "d_optimal"], any_spelling(CRITERIA)]


def _optional(title: str, description: str = "", **limits: Any) -> Any:
    return Field(None, title=title, description=description or None, **limits)


class PlanParameters(FatigueParameters):
    criterion: Criterion = Field(
        "fatigue_limit",
        title=N_("Plan for"),
        description=N_("A quantile of the fatigue limit, of life at the service load, or the whole curve."),
    )
    quantile: float = Field(
        0.05, ge=0.001, le=0.999, title=N_("Quantile"), description=N_("0.05 is the 5% value.")
    )
    service_load: PositiveFloat | None = _optional(
        N_("Service load"), N_("For the quantile of life."), json_schema_extra=IS_LOAD
    )
    specimens: int = Field(30, ge=8, le=2000, title=N_("Specimens in a new series"))
    levels: int = Field(4, ge=4, le=MAX_LEVELS, title=N_("Levels in the practical plan"))
    next_specimens: int = Field(5, ge=1, le=2000, title=N_("Specimens to test next"))
    precision: float = Field(
        0.05, gt=0, le=10, title=N_("Precision wanted"), description=N_("0.05 is ±5%, with 95% confidence.")
    )
    min_load: PositiveFloat | None = _optional(
        N_("Lowest load"), N_("By default, where 95% run out."), json_schema_extra=IS_LOAD
    )
    max_load: PositiveFloat | None = _optional(
        N_("Highest load"), N_("By default, the highest tested."), json_schema_extra=IS_LOAD
    )
    load_step: PositiveFloat | None = _optional(N_("Round the loads to"), json_schema_extra=IS_LOAD)
    runout_limit: float | None = _optional(
        N_("Run-out limit"), N_("In cycles. By default that of the series, or 10 million."), ge=100, le=1e13
    )
    frequency: float = Field(10, ge=1e-4, le=1e6, title=N_("Test frequency [Hz]"))
    analysis: Reference | None = _optional(
        N_("Planning values from a stored fit"),
        N_("Or enter all five below. With neither, the series itself is fitted."),
        json_schema_extra={"offers": ["rfl"]},
    )
    beta0: float | None = _optional(
        N_("β₀, intercept"), N_("ln N = β₀ + β₁ ln(S − γ) + σ ε, with N in cycles."), ge=-2000, le=2000
    )
    beta1: float | None = _optional(N_("β₁, slope"), ge=-100, le=-0.05)
    sigma: float | None = _optional(N_("σ, scatter of ln life"), ge=1e-3, le=10)
    mu_gamma: float | None = _optional(N_("μγ, location of ln fatigue limit"), ge=-30, le=30)
    sigma_gamma: float | None = _optional(N_("σγ, scatter of ln fatigue limit"), ge=1e-4, le=1)
    life: Scatter = Field(
        "best", title=N_("Scatter of life"), description=N_("With entered values, “best” is lognormal.")
    )
    limit: Scatter = Field("best", title=N_("Scatter of the fatigue limit"))
    repeats: int = Field(
        50,
        ge=0,
        le=MAX_REPEATS,
        title=N_("Simulated series for each plan"),
        description=N_("0 for no check."),
    )
    simulate_all: bool = Field(False, title=N_("Also simulate the plans for the other criteria"))
    seed: Seed = 0

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        missing = [name for name in PARAMETERS if getattr(self, name) is None]
        if 0 < len(missing) < len(PARAMETERS):
            raise ValueError(_("Planning values are missing: {names}.").format(names=", ".join(missing)))
        if not missing and self.analysis is not None:
            raise ValueError(_("Give planning values or a stored fit, not both."))
        if 0 < self.repeats < MIN_REPEATS:
            raise ValueError(_("Simulate at least {count} series, or 0 for none.").format(count=MIN_REPEATS))
        return self

    @property
    def target(self) -> str:
        """The quantity whose precision is quoted. D-optimality has none of its own."""
        return "life" if self.criterion == "life" else "fatigue_limit"
