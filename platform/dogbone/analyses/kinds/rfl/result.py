"""The result of `rfl`."""

from typing import Literal

from dogbone.analyses.result_model import Number, ResultModel
from dogbone.analyses.result_parts.fatigue import (
    DesignResult,
    FatigueLimit,
    Profile,
    QuantileCurve,
    Residuals,
    RflValues,
    StrengthInterval,
)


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


class LifeInterval(ResultModel):
    stress: float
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


class RflResult(RflEstimate, DesignResult):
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
