"""Parts of the results of the fatigue kinds."""

from dogbone.analyses.result_model import Interval, Number, ResultModel


class RflValues(ResultModel):
    """One number for each parameter of the random fatigue-limit model."""

    beta0: Number
    beta1: Number
    sigma: Number
    mu_gamma: Number
    sigma_gamma: Number


class Curve(ResultModel):
    cycles: list[Number]
    stress: list[Number]


class QuantileCurve(Curve):
    probability: float  # of failure


class FatigueLimit(ResultModel):
    median: Number
    median_se: Number
    established: bool
    mean: Number
    sd: Number
    q05: Number
    q95: Number
    interval: Interval | None = None


class Residuals(ResultModel):
    expected: list[float]
    observed: list[Number]


class Profile(ResultModel):
    """An interval, and the points of the profile likelihood that were traced for it."""

    estimate: Number
    low: Number
    high: Number
    values: list[Number]
    drops: list[Number]


class StrengthInterval(ResultModel):
    cycles: float
    probability: float
    interval: Profile | None


class DesignCurve(ResultModel):
    level: str
    reliability: float
    confidence: float
    cycles: list[float]
    stress: list[Number]  # null where withheld, and 0 where the tests set no bound
    estimate: list[Number]
    outside_loads: list[bool]
    outside_lives: list[bool]
    adjusted: bool
    outline: list[tuple[float, float]] = []  # (cycles, stress), closely enough to read between them

    def points(self) -> list[tuple[float, float]]:
        return self.outline or [(n, load) for n, load in zip(self.cycles, self.stress, strict=True) if load]


class DesignStrength(ResultModel):
    level: str
    cycles: float
    stress: Number
    outside_loads: bool


class Beyond(ResultModel):
    """How design curves go on past the longest test."""

    longest: float
    slope: Number  # null where they are withheld or flat
    withheld: bool


class DesignResult(ResultModel):
    design_lives: list[float] = []
    design_curves: list[DesignCurve] = []
    design_strength: DesignStrength | None = None
    beyond: Beyond | None = None
