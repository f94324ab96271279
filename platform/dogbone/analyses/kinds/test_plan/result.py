"""The result of `test-plan`."""

from dogbone.analyses.result_model import Number, ResultModel
from dogbone.analyses.result_parts.fatigue import QuantileCurve
from dogbone.analyses.result_parts.plans import (
    Allocation,
    Assumptions,
    ByTarget,
    NextTestsResult,
    PlanSimulation,
)


class Merits(ResultModel):
    precision: ByTarget
    d_efficiency: Number


class Design(Allocation, Merits):
    design: str
    criterion: str | None
    if_wrong: dict[str, Merits]  # by the error in the planning values
    simulation: PlanSimulation | None


class PlanResult(Assumptions):
    plans: list[Design]
    curves: list[QuantileCurve]


class PlanAndNextTestsResult(PlanResult, NextTestsResult):
    """Where the series already has tests."""
