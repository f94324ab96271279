"""The result of `bayesian`."""

from dogbone.analyses.inputs.variable_result import VariableResult
from dogbone.analyses.probability.result import BoundedResult
from dogbone.analyses.result_model import Number, ResultModel


class Quantiles(ResultModel):
    levels: list[float]
    failure_probability: list[float]


class Histogram(ResultModel):
    edges: list[float]
    shares: list[float]
    logarithmic: bool


class Source(ResultModel):
    name: str
    share: float
    interval: tuple[float, float]
    n: int | None = None  # this and the next only for a variable
    posterior: str = ""


class Section(ResultModel):
    """The model along one input, with the others at their medians."""

    name: str
    unit: str
    length: Number
    runs: list[float]
    x: list[Number]
    mean: list[Number]
    low: list[Number]
    high: list[Number]


class LeaveOneOut(ResultModel):
    response: list[float]
    predicted: list[float]
    sd: list[float]
    rms_error: Number


class KrigingResult(ResultModel):
    runs: int
    sections: list[Section]
    leave_one_out: LeaveOneOut
    inputs_interval: tuple[float, float] | None
    outside_probability: Number
    next_run: dict[str, float] | None


class BayesianResult(BoundedResult):
    g: str
    predictive_failure_probability: float
    predictive_standard_error: Number
    predictive_reliability: float
    failure_probability_interval: tuple[float, float]  # 5% and 95%
    known_failure_probability: float
    mean_failure_probability: float
    median_failure_probability: float
    resolution: float  # stands for a probability that is too small to resolve
    draws: int
    distribution: Quantiles
    histogram: Histogram | None
    undefined_probability: float
    undefined_count: tuple[int, int]
    sources: list[Source]
    variables: list[VariableResult]
    kriging: KrigingResult | None
