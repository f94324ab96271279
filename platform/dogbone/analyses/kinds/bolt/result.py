"""The result of `bolt`. Lengths are in mm, forces in N, torques in N·m."""

from dogbone.analyses.inputs.variable_result import VariableResult
from dogbone.analyses.result_model import Number, ResultModel


class Geometry(ResultModel):
    diameter: float
    pitch: float
    yield_strength: float
    bearing_diameter: float
    pitch_diameter: float
    minor_diameter: float
    stress_area: float


class Coefficient(VariableResult):
    effective_range: tuple[float, float]
    required_n: int | None
    sufficient: bool | None


class Correlation(ResultModel):
    measured: Number
    p: float
    used: float
    pairs: list[tuple[float, float]]  # bearing and thread


class Spread(ResultModel):
    low: float  # 2.5%
    median: float
    high: float
    mean: float
    sd: float
    edges: list[float]
    heights: list[float]


class WindowTrace(ResultModel):
    samples: list[int]
    share: list[float]
    low: list[float]
    high: list[float]


class Window(ResultModel):
    ends: tuple[float, float]
    measured: bool
    share: float
    error: float
    trace: WindowTrace


class BoltResult(ResultModel):
    bolt: Geometry
    coefficients: list[Coefficient]
    correlation: Correlation
    torque_coefficient: float
    yield_force: float
    yield_torque: float
    yield_torques: Spread
    yield_forces: Spread
    window: Window | None
    tightening_torque: float
    clamp_forces: Spread
    yield_risk: float
