"""The result of `staircase`."""

from typing import Literal

from dogbone.analyses.result_model import Interval, Number, ResultModel


class DixonMood(ResultModel):
    mean: float
    sd: float
    mean_interval: Interval
    lower_bound: Number
    counted: str
    lowest: float
    n: int
    a: int
    b: int
    d: float


class Probit(ResultModel):
    mean: Number
    sd: Number
    mean_interval: Interval
    sd_interval: Interval
    lower_bound: Number
    loglik: Number
    widened_bound: Number = None  # the first stored runs lack it


class UpAndDown(ResultModel):
    orders: list[int]
    loads: list[float]
    runouts: list[bool]


class StaircaseResult(ResultModel):
    mean: float
    sd: float
    mean_interval: Interval
    step: float
    dixon_mood: DixonMood | None
    probit: Probit
    breaks: list[int]  # positions in the sequence, from 0
    method: Literal["dixon_mood", "probit"]
    lower_bound: Number
    reliability: float
    confidence: float
    ratio: Number = None  # of neighbouring levels, where that is constant
    next_load: Number
    sequence: UpAndDown
