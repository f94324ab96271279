"""The result of `sufficiency` for a sample. For a fatigue curve it is a `NextTestsResult`."""

from dogbone.analyses.result_model import Number, ResultModel


class Overlaps(ResultModel):
    sizes: list[int]
    overlaps: list[list[Number]]  # a row for each comparison, with a value for each size


class ObservedOverlaps(Overlaps):
    passed_at: int | None


class QuantileNeed(ResultModel):
    probability: float
    precision: float
    family: str
    value: Number
    unit: str
    required_n: int | None
    required_n_any_family: int | None


class SufficiencyResult(ResultModel):
    """`required_n` is null where it is above `ceiling`."""

    sample: str
    selected: str
    n: int
    required_n: int | None
    required_n_range: tuple[int | None, int | None]
    simulation_error: float
    sufficient: bool
    more: int | None
    ceiling: int
    threshold: float
    simulated: Overlaps
    observed: ObservedOverlaps
    quantile: QuantileNeed
