"""The bound beside every failure probability that comes from tests."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np
from scipy import special

from dogbone.analyses.inputs.variables import Resolved
from dogbone.analyses.kind import Work
from dogbone.analyses.probability.correlations import Joined
from dogbone.analyses.probability.result import BoundedResult, Doubt, Tail, UnderFamily
from dogbone.text import gettext as _
from dogbone_analysis import reliability
from dogbone_analysis.distributions import Kernel

Answer = TypeVar("Answer")
_MOST_PLOTTED = 60


def within_the_data(
    work: Work,
    variables: list[Resolved],
    solve: Callable[[list[Resolved]], Answer],
    probability: Callable[[Answer], float],
) -> tuple[list[Resolved], Answer]:
    """A kernel's tail is only its bandwidth. Where the answer lies that far out, a family takes its place."""
    answer = solve(variables)
    found = probability(answer)
    tail = min(found, 1 - found)
    mended = []
    for each in variables:
        if isinstance(each.distribution, Kernel) and each.n and each.evidence and tail < 0.5 / each.n:
            if each.as_named:
                message = _(
                    "{name}: this result lies beyond its {n} tests, where a kernel density means nothing. "
                    "Go by the bound, which does not use it."
                )
                work.warn("kernel_tail", message.format(name=each.name, n=each.n))
            else:
                each = replace(each, distribution=each.evidence().estimate)
                message = _(
                    "{name}: this result lies beyond its {n} tests, so the likeliest family stands "
                    "in for the kernel density."
                )
                work.warn("kernel_replaced", message.format(name=each.name, n=each.n))
        mended.append(each)
    if all(one is other for one, other in zip(variables, mended, strict=True)):
        return variables, answer
    return mended, solve(mended)


def add_bound(
    result: BoundedResult,
    work: Work,
    g: Any,
    variables: Sequence[Resolved],
    joined: Joined,
    estimate: float | None,
    least: float,
    **options: Any,
) -> None:
    """`least` is what the method's own error allows, which is the bound where nothing comes from tests."""
    result.correlations, result.measured_correlations = joined.correlations, joined.measured
    result.failure_probability_bound, result.doubt = min(least, 1.0), None
    if found := bound_of(work, g, variables, joined, estimate, **options):
        result.failure_probability_bound, result.doubt = min(max(found[0], least), 1.0), found[1]


def bound_of(
    work: Work, g: Any, variables: Sequence[Resolved], joined: Joined, estimate: float | None, **options: Any
) -> tuple[float, Doubt] | None:
    model = options.get("model")
    used = {*getattr(g, "names", [each.name for each in variables]), *(model.names if model else ())}
    tested = {each.name: each for each in variables if each.evidence and each.name in used}
    if not tested:
        return None
    work.progress(0.95, _("Bounding the probability"))
    known: dict[str, Any] = {each.name: each.distribution for each in variables}
    shared: dict[object, reliability.Evidence] = {}
    for name, each in tested.items():
        assert each.evidence
        # Variables from the same tests share their doubt: if one is weaker than it seems, all are.
        key = (each.source, each.unit, each.distribution.mean, each.distribution.sd) if each.source else name
        if key not in shared:
            shared[key] = each.evidence()
            for caution in shared[key].warnings:
                work.warn(caution.code, f"{name}: {caution.message}")
        known[name] = shared[key]
    found = reliability.failure_bound(
        g, known, joined.correlations, paired=joined.paired, estimate=estimate, **options
    )
    first = found.outlook.variables[0]
    doubt = Doubt(
        tests=known[first].n,
        batches=known[first].batches,
        families=[UnderFamily.of(each) for each in found.families],
        tail=_tail(tested[first], known[first], found.scores[first]),
        outlook=list(found.outlook.steps),
        outlook_of=list(found.outlook.variables),
    )
    return found.bound, doubt


def _tail(variable: Resolved, evidence: "reliability.Evidence", score: float) -> Tail:
    side = 1 if score > 0 else -1
    scores = np.linspace(0, np.clip(abs(score) + 0.5, 3, 6), 30)
    tests = []
    if (sample := variable.sample) and not sample.censored.any():
        outermost = np.sort(sample.values)[::-side][: min(len(sample.values) // 2, _MOST_PLOTTED)]
        tests = [
            (value, (rank + 0.7) / (len(sample.values) + 0.4))
            for rank, value in enumerate(outermost.tolist())
        ]
    return Tail(
        variable=variable.name,
        unit=variable.unit,
        upper=side > 0,
        probabilities=special.ndtr(-scores).tolist(),
        curves=[
            (r.family, r.estimate.from_normal(side * scores).tolist())
            for r in evidence.rivals
            if not isinstance(r.estimate, Kernel)
        ],
        tests=tests,
    )
