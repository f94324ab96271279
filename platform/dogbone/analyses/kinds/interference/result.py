"""The result of `interference`."""

from dogbone.analyses.inputs.variable_result import VariableResult
from dogbone.analyses.probability.result import BoundedResult
from dogbone.analyses.result_model import Number, ResultModel


class Densities(ResultModel):
    x: list[Number]
    curves: list[list[Number] | None]  # of the strength and the stress; None for a constant


class AtSafetyFactor(ResultModel):
    safety_factor: float
    reliability: list[float]  # at each CV
    cv_range: tuple[float, float] | None
    polynomial: list[Number]
    polynomial_error: Number
    # With the strength as weak as its tests allow, at 95% confidence.
    reliability_bounds: list[float] = []
    cv_range_bound: tuple[float, float] | None = None


class Chart(ResultModel):
    safety_factors: list[float]
    failure: list[list[float]]  # a row for each CV


class Design(ResultModel):
    target: float
    family: str  # of the stress
    cvs: list[float]
    least_safety_factors: list[Number]
    by_safety_factor: list[AtSafetyFactor]
    chart: Chart
    least_safety_factor_bounds: list[Number] = []


class InterferenceResult(BoundedResult):
    failure_probability: float
    reliability: float
    reliability_index: Number
    safety_factor: Number
    safety_factor_bound: Number = None
    unit: str
    variables: list[VariableResult]  # the strength, then the stress
    densities: Densities
    design: Design | None
