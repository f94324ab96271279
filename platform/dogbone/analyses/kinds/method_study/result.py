"""The result of `method-study`. A spread is the 5%, 25%, 50%, 75% and 95% points."""

from dogbone.analyses.result_model import ResultModel


class Areas(ResultModel):
    mean: float
    spread: list[float]


class PopulationCell(ResultModel):
    population: str
    n: int
    parametric: Areas
    kernel: Areas
    kernel_closer: float
    true_family: float
    closer: str


class Probabilities(ResultModel):
    mean: float
    spread: list[float]
    error: float
    below: float  # the share of samples that understate Pf


class ProblemCell(ResultModel):
    problem: str
    n: int
    true: float
    parametric: Probabilities
    kernel: Probabilities
    uniform: Probabilities
    closer: str

    @property
    def by_model(self) -> dict[str, Probabilities]:
        return {"parametric": self.parametric, "kernel": self.kernel, "uniform": self.uniform}


class StudyResult(ResultModel):
    repeats: int
    n: int | None
    trust: str | None
    cells: list[PopulationCell | ProblemCell]
