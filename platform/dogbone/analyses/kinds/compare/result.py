"""The result of `compare`."""

from dogbone.analyses.kind import Reference
from dogbone.analyses.result_model import Interval, Number, ResultModel
from dogbone.analyses.result_parts.fatigue import Curve, RflValues


class Median(ResultModel):
    estimate: Number
    interval: Interval | None  # None where it could not be traced


class ComparedFit(ResultModel):
    loglik: float
    parameters: RflValues
    failures: int
    limit_established: bool
    fatigue_limit: Median | None
    strength: Median  # at the result's `cycles`
    curve: Curve


class ComparedStaircase(Median):
    tests: int
    cycles: Number  # at which its run-outs were stopped
    rfl_strength: Median | None


class ComparedSeries(ResultModel):
    name: str
    reference: Reference | None  # None for the analysis's own series
    condition: Number
    tests: int
    not_fitted: str | None
    fit: ComparedFit | None
    staircase: ComparedStaircase | None


class RatioTest(ResultModel):
    statistic: Number
    df: int
    correction: Number
    p_value: float


class PairTest(ResultModel):
    series: tuple[str, str]
    p_value: float


class CompareResult(ResultModel):
    series: list[ComparedSeries]
    condition: str | None  # the one that tells the series apart
    unit: str
    life: str | None
    limit: str | None
    cycles: Number
    confidence: float
    include_retests: bool
    same_curve: RatioTest | None
    same_limit: RatioTest | None
    pairs: list[PairTest]


class Difference(ResultModel):
    difference: float
    difference_interval: tuple[float, float]
    mean_p: float
    sd_ratio: float
    sd_ratio_interval: tuple[float, float]
    scatter_p: float
    mean_limits: tuple[float, float]
    value_limits: tuple[float, float]
    consistent: bool


class ComparedSample(ResultModel):
    name: str
    n: int
    mean: float
    sd: Number
    spread: list[float]  # the lowest, the quartiles and the highest
    difference: Difference | None  # None for the reference


class SampleComparison(ResultModel):
    """Of strengths or friction."""

    samples: list[ComparedSample]
    label: str
    unit: str
    confidence: float
    each_confidence: float
    both_sides: bool
    new_batch: str
