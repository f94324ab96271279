"""The result of `limit-state`."""

from typing import Literal

from dogbone.analyses.inputs.variable_result import VariableResult
from dogbone.analyses.probability.result import BoundedResult
from dogbone.analyses.result_model import Number, ResultModel


class MethodAnswer(ResultModel):
    method: str
    failure_probability: float
    failure_probability_interval: tuple[float, float] | None  # of the sampling alone
    bound: Literal["", "upper", "lower"]  # where no sample failed, or every one did
    relative_error_percent: Number
    samples: int


class CrossCheck(MethodAnswer):
    agrees: bool | None


class Progress(ResultModel):
    samples: int
    estimate: float
    low: float
    high: float


class DesignPoint(ResultModel):
    index: float
    values: dict[str, Number]
    scores: dict[str, float]
    importance: dict[str, float]
    converged: bool


class LimitStateResult(MethodAnswer, BoundedResult):
    reliability: float
    reliability_index: Number
    g: str
    variables: list[VariableResult]
    evaluations: int
    undefined: int
    undefined_probability: Number
    convergence: list[Progress]
    check: CrossCheck | None
    design_points: list[DesignPoint]
