"""The result of `distribution`."""

from dogbone.analyses.result_model import Interval, Number, ResultModel


class Goodness(ResultModel):
    ks: Number
    ks_p: float
    ad: Number
    ad_p: float
    repeats: int


class FittedFamily(ResultModel):
    family: str
    loglik: Number
    parameter_count: int | None
    bic: Number
    aic: Number
    aicc: Number
    ks: Number
    ks_p: Number
    accepted: bool
    reason: str
    parameters: dict[str, Number]
    bootstrap: Goodness | None


class UnfittedFamily(ResultModel):
    family: str
    reason: str


class RangeUncertainty(ResultModel):
    ends: Interval
    low: Interval
    high: Interval
    confidence: float
    repeats: int


class BasisValue(ResultModel):
    method: str
    b: Number
    a: Number
    note: str
    fit_p: Number
    loglik: Number


class BasisValues(ResultModel):
    methods: dict[str, BasisValue]
    suitable: str | None
    reason: str
    holds: bool  # False where the tests may not be pooled, so that `methods` do not apply
    # The values to design to. Release 0.1 stored none.
    b: Number = None
    a: Number = None
    method: str = ""
    a_method: str = ""


class DesignValue(ResultModel):
    level: str
    value: Number
    method: str
    side: str
    upper: Number  # where both sides were asked for
    by_model: dict[str, Number]  # with the batches pooled
    tests_without_failure: int  # that would show this level


class Modulus(ResultModel):
    estimate: float
    unbiased: float
    interval: tuple[float, float]
    characteristic: float
    characteristic_interval: tuple[float, float]
    confidence: float
    values: list[float]
    scores: list[float]


class PooledGroup(ResultModel):
    name: str
    n: int
    mean: Number
    sd: Number
    basis: BasisValue | None


class PoolingCheck(ResultModel):
    column: str
    group_count: int
    unlabelled: int
    groups: list[PooledGroup]  # listed only where they differ
    statistic: Number
    p_value: Number
    permutations: int | None = None
    poolable: bool | None  # None where it could not be tested
    note: str


class Outlier(ResultModel):
    specimen: str
    order: int
    value: float
    residual: Number
    critical: Number


class FamilyCurves(ResultModel):
    family: str
    density: list[Number]  # at each of the plot's `grid`
    quantiles: list[Number]  # at each of its `line`


class DistributionPlot(ResultModel):
    edges: list[float]
    heights: list[float]
    grid: list[float]
    values: list[float]
    scores: list[float]
    line: list[float]
    curves: list[FamilyCurves]


class DesignResult(ResultModel):
    description: str
    label: str
    unit: str
    n: int
    censored: int
    basis: BasisValues
    design_values: list[DesignValue] = []


class SurvivalResult(DesignResult):
    """Where too few specimens failed for any fit."""

    least: float
    reliability_shown: float  # of reaching `least`, at 95% confidence


class DistributionResult(DesignResult):
    method: str
    criterion: str
    selected: str
    parameters: dict[str, Number]
    median: Number
    reason: str
    rivals: list[str]
    candidates: list[FittedFamily]
    not_fitted: list[UnfittedFamily]
    effective_range: tuple[float, float]
    range_uncertainty: RangeUncertainty | None
    weibull_modulus: Modulus | None = None
    pooling: list[PoolingCheck]
    outliers: list[Outlier]
    outlier_note: str
    plot: DistributionPlot
