"""The result of `sn-curve`."""

from dogbone.analyses.result_model import Interval, Number, ResultModel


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


class SnResult(ResultModel):
    best: str
    random_limit_supported: bool | None
    basquin: BasquinLine
    models: list[SnModel]  # the best first
    left_out: list[str]
    cycles: list[float]
    e739: E739Line | None
    fourteen_specimen: FourteenSpecimen | None
    include_retests: bool
