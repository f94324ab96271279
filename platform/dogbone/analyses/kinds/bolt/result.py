"""The result of `bolt`. Lengths are in mm, forces in N, torques in N·m."""

from dogbone.analyses.inputs.variable_result import VariableResult
from dogbone.analyses.probability.result import BoundedResult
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


class FrictionVerdict(ResultModel):
    """Of the coefficient with the least inside the window."""

    name: str
    window: tuple[float, float]
    share: float
    share_bound: float  # at 95% confidence
    tests: int | None
    tests_outside: int | None


class Assembly(ResultModel):
    """After VDI 2230, at the low ends of the effective ranges."""

    utilisation: float
    mu_bearing: float
    mu_thread: float
    preload: float
    torque: float


class TorqueRange(ResultModel):
    least_clamp_force: float
    risk: float
    low: float
    high: float
    exists: bool
    risk_bound: Number  # of yield at `high`, as the tests show it


class BoltResult(BoundedResult):
    bolt: Geometry
    coefficients: list[Coefficient]  # of the bearing and the thread, or only the total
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
    torque_cv: float = 0
    yield_strength: VariableResult | None = None  # where it scatters
    required_share: float = 0.9
    friction: FrictionVerdict | None = None
    assembly: Assembly | None = None
    torque_range: TorqueRange | None = None
