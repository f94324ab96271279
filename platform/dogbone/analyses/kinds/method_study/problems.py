"""The half of the method study that pushes each model through a limit state."""

from typing import Any

import numpy as np

from dogbone.analyses.kind import Result
from dogbone.analyses.kinds.method_study.result import Probabilities, ProblemCell
from dogbone.errors import InputError
from dogbone.text import gettext as _
from dogbone_analysis.distributions import FAMILY_LABELS, Distribution, Kernel, make_distribution
from dogbone_analysis.reliability.formula import parse_formula
from dogbone_analysis.reliability.model_study import compare_models, inner_samples, plain_failure_probability

SPREAD = (0.05, 0.25, 0.5, 0.75, 0.95)

_RATIO = make_distribution("lognormal", log_mean=1, log_sd=0.5)
# Those of Eldred et al. 2007.
PROBLEMS: dict[str, tuple[str, dict[str, Distribution]]] = {
    "lognormal_ratio": ("x1/x2 - 0.3", {"x1": _RATIO, "x2": _RATIO}),
    "cantilever": (
        "2.15 - 4*100**3/(E*2.5*3.5)*sqrt((Y/3.5**2)**2 + (X/2.5**2)**2)",
        {
            name: make_distribution("normal", mean=m, sd=s)
            for name, m, s in (("E", 2.9e7, 1.45e6), ("X", 500, 100), ("Y", 1000, 100))
        },
    ),
}


def recipe(model: Distribution) -> dict[str, Any]:
    """A distribution as JSON, for a part that another worker solves."""
    if model.family not in FAMILY_LABELS:
        raise InputError(_("A study needs distributions of a named family, or kernel densities."))
    return {
        "family": model.family,
        **({"values": model.values} if isinstance(model, Kernel) else model.parameters),
    }


def problem_task(name: str, g: str, variables: dict[str, Distribution], seed: int) -> Result:
    true = plain_failure_probability(
        parse_formula(g, list(variables)), variables, 2_000_000, np.random.default_rng(seed)
    )
    recipes = [[key, recipe(model)] for key, model in variables.items()]  # a list keeps its order when stored
    return {"problem": name, "g": g, "variables": recipes, "true": true, "samples": inner_samples(true)}


def solve_problem(task: Result) -> ProblemCell:
    variables = {name: make_distribution(**stored) for name, stored in task["variables"]}
    g = parse_formula(task["g"], list(variables))
    found = compare_models(
        g, variables, task["n"], task["repeats"], task["samples"], task["seed"], **task.get("rules", {})
    )
    summaries = {
        model: Probabilities(
            mean=pf.mean(),
            spread=np.quantile(pf, SPREAD).tolist(),
            error=np.abs(pf - task["true"]).mean(),
            below=np.mean(pf < task["true"]),
        )
        for model, pf in found.items()
    }
    closest = min(summaries, key=lambda model: summaries[model].error)
    return ProblemCell(problem=task["problem"], n=task["n"], true=task["true"], **summaries, closer=closest)
