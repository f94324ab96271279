"""What a result keeps of the doubt about its failure probability."""

from dogbone.analyses.result_model import Number, ResultModel


class UnderFamily(ResultModel):
    variable: str
    family: str
    probability: float
    likelihood_ratio: Number
    governs: bool


class Tail(ResultModel):
    """The tail that matters, of the variable that leaves the most doubt."""

    variable: str
    unit: str
    upper: bool
    probabilities: list[float]
    curves: list[tuple[str, list[Number]]]  # each family's values at those probabilities
    tests: list[tuple[float, float]]  # a value and its plotting position


class Doubt(ResultModel):
    tests: int  # of the variable that leaves the most
    batches: int | None
    families: list[UnderFamily]
    tail: Tail
    outlook: list[tuple[int, float]]  # further tests or batches, and the bound to expect
    outlook_of: list[str]


class BoundedResult(ResultModel):
    """Release 0.1 stored none of these."""

    failure_probability_bound: Number = None
    doubt: Doubt | None = None  # None where every variable is typed in as known
    correlations: list[tuple[str, str, float]] = []
    measured_correlations: list[tuple[str, str, float]] = []
    unit_notes: list[str] = []
