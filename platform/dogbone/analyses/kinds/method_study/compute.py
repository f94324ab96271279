"""How `method-study` is worked out."""

import numpy as np

from dogbone.analyses.inputs.samples import (
    family_label,
    sample_of,
    select,
)
from dogbone.analyses.inputs.variables import resolve
from dogbone.analyses.kind import Result, Work
from dogbone.analyses.kinds.method_study.parameters import StudyParameters
from dogbone.analyses.kinds.method_study.problems import (
    PROBLEMS,
    SPREAD,
    problem_task,
    recipe,
    solve_problem,
)
from dogbone.analyses.kinds.method_study.result import Areas, PopulationCell, StudyResult
from dogbone.errors import InputError
from dogbone.text import gettext as _
from dogbone_analysis.distributions import Distribution, make_distribution
from dogbone_analysis.distributions.study import MOST_SIZE, POPULATIONS, compare_methods

MOST_VALUES = 50_000_000  # simulated in one study; the published one has five million
MOST_DRAWS = 5_000_000_000  # pushed through limit states in one study


def _subjects(work: Work, parameters: StudyParameters) -> tuple[list[tuple[str, Distribution]], int | None]:
    """The populations, the user's own first, and the user's number of tests."""
    found, n = [], parameters.n
    if work.inputs.main:
        sample = sample_of(work, work.inputs.main, parameters)
        model = select(sample, parameters).distribution
        found.append((f"{sample.description} ({family_label(model.family)})", model))
        n = n or min(max(len(sample.values), 3), MOST_SIZE)
        work.warn(
            "own_model",
            _("The series' fitted model stands in for the truth, which favours the method that made it."),
        )
    if parameters.distribution:
        own = resolve(work, parameters.distribution, _("Your distribution"))
        found.append((f"{own.name} ({family_label(own.distribution.family)})", own.distribution))
    names = parameters.populations or (
        [] if found or parameters.problems or parameters.g else list(POPULATIONS)
    )
    return found + [(family_label(name), POPULATIONS[name]) for name in dict.fromkeys(names)], n


def plan(work: Work, parameters: StudyParameters) -> list[Result]:
    subjects, n = _subjects(work, parameters)
    sizes = sorted({*parameters.sizes, *filter(None, [n])})
    problems = [
        problem_task(name, g, variables, parameters.seed)
        for name, g, variables in _problems(work, parameters)
    ]
    values = (
        (len(subjects) + sum(len(each["variables"]) for each in problems)) * sum(sizes) * parameters.repeats
    )
    draws = (
        sum(3 * len(each["variables"]) * each["samples"] for each in problems)
        * len(sizes)
        * parameters.repeats
    )
    if values > MOST_VALUES or draws > MOST_DRAWS:
        message = _(
            "A study fits at most {values:,} values, and draws at most {draws:,}. Use fewer repeats or sizes."
        )
        raise InputError(message.format(values=MOST_VALUES, draws=MOST_DRAWS), "too_much_work")
    tasks = [{"name": name, "population": recipe(model)} for name, model in subjects] + problems
    shared = {
        "repeats": parameters.repeats,
        "seed": parameters.seed,
        "rules": {key: value for key, value in parameters.rules.items() if key != "method"},
    }
    return [{**task, **shared, "n": size} for task in tasks for size in sizes]


def _problems(work: Work, parameters: StudyParameters) -> list[tuple[str, str, dict[str, Distribution]]]:
    found = [
        (name.replace("_", " ").capitalize(), *PROBLEMS[name]) for name in dict.fromkeys(parameters.problems)
    ]
    if parameters.g:
        own = {variable.name: resolve(work, variable).distribution for variable in parameters.variables}
        found.append((_("Your limit state"), parameters.g, own))
    return found


def solve(task: Result) -> Result:
    if "problem" in task:
        return solve_problem(task).to_json()
    found = compare_methods(
        make_distribution(**task["population"]),
        task["n"],
        task["repeats"],
        task["seed"],
        **task.get("rules", {}),
    )
    parametric, kernel = (
        Areas(mean=each.mean(), spread=np.quantile(each, SPREAD).tolist())
        for each in (found.parametric, found.kernel)
    )
    return PopulationCell.of(
        found,
        population=task["name"],
        n=task["n"],
        parametric=parametric,
        kernel=kernel,
        kernel_closer=np.mean(found.kernel > found.parametric),
    ).to_json()


def compute(work: Work, parameters: StudyParameters) -> StudyResult:
    _populations, n = _subjects(work, parameters)
    result = StudyResult.of(parameters, n=n, trust=None, cells=work.answers)
    if n is not None:
        verdicts = {cell.closer for cell in result.cells if cell.n == n} - {"either"}
        result.trust = "depends" if len(verdicts) > 1 else next(iter(verdicts), "either")
    return result
