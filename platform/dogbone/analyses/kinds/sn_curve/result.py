"""The result of `sn-curve`."""

from dogbone.analyses.result_model import Interval, Number, ResultModel
from dogbone.analyses.result_parts.fatigue import (
    DesignResult,
    FatigueLimit,
    Profile,
    QuantileCurve,
    Residuals,
    StrengthInterval,
)


class SnModel(ResultModel):
    label: str
    model: str
    loglik: float
    aic: float
    count: int  # of its parameters
    intercept: Number
    slope: Number
    sigma: Number
    limit: Number
    limit_sd: Number
    median: list[Number]  # the strength at each of the result's `cycles`


class BasquinLine(ResultModel):
    intercept_log10: Number
    slope: float
    s_log10: Number


class Linearity(ResultModel):
    levels: int
    f: Number
    critical: float
    p: Number


class E739Line(ResultModel):
    intercept: float
    slope: float
    s: Number
    intercept_interval: Interval
    slope_interval: Interval
    linearity: Linearity | None
    log_load: bool
    confidence: float
    loads: list[float]
    band: tuple[list[Number], list[Number], list[Number]]  # the low, median and high life at each load


class FourteenSpecimen(ResultModel):
    intercept: float
    slope: float
    limit: float
    knee: float
    staircase: int


class Knee(ResultModel):
    cycles: Number
    stress: Number


class DesignLives(ResultModel):
    level: str
    stress: list[float]
    cycles: list[Number]  # null past the ends of the design curve


class Chosen(ResultModel):
    model: str
    label: str
    reason: str
    loglik: float
    exact: bool  # its design curves are exact tolerance bounds
    confidence: float  # of these intervals
    parameters: dict[str, Profile | None]
    strengths: list[StrengthInterval]
    curves: list[QuantileCurve]
    residuals: Residuals


class SnResult(DesignResult):
    """Release 0.1 chose no model, so its results end at `include_retests`."""

    best: str  # the first of `models`
    random_limit_supported: bool | None
    basquin: BasquinLine
    models: list[SnModel]  # by AIC, after the one that the tests chose
    left_out: list[str]
    cycles: list[float]
    e739: E739Line | None
    fourteen_specimen: FourteenSpecimen | None
    include_retests: bool
    chosen: Chosen | None = None
    model: str = ""  # the chosen one's name
    finite_life_slope: Number = None
    slope_interval: Interval | None = None
    second_slope: Number = None
    knee: Knee | None = None
    tn: Number = None
    ts: Number = None
    fatigue_limit: FatigueLimit | None = None
    lives_at_loads: list[DesignLives] = []
