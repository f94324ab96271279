"""What `test-plan` and `sufficiency` both say of a fatigue series."""

from typing import Literal

from dogbone.analyses.result_model import Number, ResultModel
from dogbone.analyses.result_parts.fatigue import RflValues


class ByTarget(ResultModel):
    """A number for each of the two quantities that a plan can aim at."""

    fatigue_limit: Number
    life: Number

    def __getitem__(self, target: str) -> Number:
        return {"fatigue_limit": self.fatigue_limit, "life": self.life}[target]


class PlanLevel(ResultModel):
    stress: float
    specimens: int
    runouts: float  # expected
    hours: Number


class PlanStaircase(PlanLevel):
    loads: list[float]  # that it can reach from `stress`


class Allocation(ResultModel):
    specimens: int
    levels: list[PlanLevel]
    staircase: PlanStaircase | None
    runouts: float
    hours: Number
    precision: ByTarget


class PlanSimulation(ResultModel):
    target: str
    repeats: int
    unfitted: int
    precision: Number
    within: int
    holds: bool


class PlanningValues(RflValues):
    life: str
    limit: str


class Assumptions(ResultModel):
    planning_values: PlanningValues
    source: Literal["entered", "stored", "series"]
    source_name: str
    unit: str
    min_load: float
    max_load: float
    load_step: float
    runout_limit: float
    quantile: float
    service_load: float
    targets: ByTarget
    criterion: str
    target: str
    frequency: float


class OutlookPoint(ResultModel):
    more: int
    precision: Number


class NextTestsResult(Assumptions):
    """For a fatigue series under way. `more` is null where even `ceiling` more tests would not do."""

    n: int
    more: int | None
    required_n: int | None
    sufficient: bool
    ceiling: int
    precision_wanted: float
    precision_now: ByTarget
    next: Allocation
    needed: Allocation | None
    needed_simulation: PlanSimulation | None
    outlook: list[OutlookPoint]
