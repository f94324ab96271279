"""The result of `rfl`."""

from typing import Literal

from dogbone.analyses.result_model import Interval, Number, ResultModel
from dogbone.analyses.result_parts.fatigue import QuantileCurve, RflValues


class FatigueLimit(ResultModel):
    median: Number
    median_se: Number
    established: bool
    mean: Number
    sd: Number
    q05: Number
    q95: Number
    interval: Interval | None = None


class RflEstimate(ResultModel):
    life: str
    limit: str
    loglik: float
    aic: float
    parameters: RflValues
    fatigue_limit: FatigueLimit | None


class FailedRflFit(ResultModel):
    life: str
    limit: str
    message: str


class LifeQuantiles(ResultModel):
    stress: float
    probabilities: list[float]
    cycles: list[Number]  # None where that share never fails


class Residuals(ResultModel):
    expected: list[float]
    observed: list[Number]


class Profile(ResultModel):
    """An interval, and the points of the profile likelihood that were traced for it."""

    estimate: Number
    low: Number
    high: Number
    values: list[Number]
    drops: list[Number]


class LifeInterval(ResultModel):
    stress: float
    probability: float
    interval: Profile | None


class StrengthInterval(ResultModel):
    cycles: float
    probability: float
    interval: Profile | None


class BootstrapCount(ResultModel):
    samples: int
    refused: int


class RflIntervals(ResultModel):
    """An interval that could not be traced is null."""

    method: Literal["likelihood", "bootstrap"]
    confidence: float
    bootstrap: BootstrapCount | None
    limit_median: Profile | None
    limit_q05: Profile | None
    parameters: dict[str, Profile | None]
    lives: list[LifeInterval]
    strengths: list[StrengthInterval]


class DesignCurve(ResultModel):
    level: str
    reliability: float
    confidence: float
    cycles: list[float]
    stress: list[Number]
    estimate: list[Number]
    outside_loads: list[bool]
    outside_lives: list[bool]
    adjusted: bool


class DesignStrength(ResultModel):
    level: str
    cycles: float
    stress: Number
    outside_loads: bool


class RflResult(RflEstimate):
    """The intervals and design values are absent where none were asked for."""

    standard_errors: RflValues
    boundary: list[str]
    tests: int
    runouts: int
    include_retests: bool
    life_quantiles: list[LifeQuantiles]
    curves: list[QuantileCurve]
    residuals: Residuals
    models: list[RflEstimate]
    failed_models: list[FailedRflFit]
    intervals: RflIntervals | None = None
    design_lives: list[float] = []
    design_curves: list[DesignCurve] = []
    design_strength: DesignStrength | None = None
