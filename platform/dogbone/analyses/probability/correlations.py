"""How variables move together: as their specimens show, unless the user says otherwise."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import Annotated

import numpy as np
from pydantic import Field

from dogbone.analyses.inputs.samples import Sample
from dogbone.analyses.inputs.variables import Resolved
from dogbone.text import gettext_noop as N_
from dogbone_analysis.reliability.correlation import correlation_matrix, normal_scores

FEWEST_PAIRS = 4
Correlation = tuple[str, str, float]
Correlations = Annotated[
    list[Correlation],
    Field(
        max_length=1000,
        title=N_("Correlations"),
        description=N_("Such as “R, t = -0.5”. Columns of the same specimens keep their measured one."),
    ),
]


@dataclass(frozen=True)
class Joined:
    correlations: list[Correlation] = field(default_factory=list)
    measured: list[Correlation] = field(default_factory=list)  # those of them that the tests gave
    paired: list[tuple[list[str], int]] = field(default_factory=list)  # names, and their specimens


def shared_positions(one: Sample, other: Sample) -> tuple[list[int], list[int]]:
    """Of the specimens that both have. One column taken twice stands for separate specimens."""
    if not one.origin or one.origin != other.origin or one.column == other.column:
        return [], []
    places = {test.get("id") or id(test): place for place, test in enumerate(other.tests)}
    pairs = [
        (i, places[key]) for i, test in enumerate(one.tests) if (key := test.get("id") or id(test)) in places
    ]
    return [i for i, _j in pairs], [j for _i, j in pairs]


def join(variables: Sequence[Resolved], given: Sequence[Correlation]) -> Joined:
    stated = {frozenset(each[:2]) for each in given}
    measured, groups = [], dict[object, tuple[dict[str, None], int]]()
    for one, other in combinations(variables, 2):
        if not (one.sample and other.sample) or frozenset((one.name, other.name)) in stated:
            continue
        places = shared_positions(one.sample, other.sample)
        if len(places[0]) < FEWEST_PAIRS or not (one.distribution.sd and other.distribution.sd):
            continue
        scores = [
            normal_scores(each.distribution, sample.values, sample.censored)[own]
            for each, sample, own in zip((one, other), (one.sample, other.sample), places, strict=True)
        ]
        if all(each.std() > 0 for each in scores):
            measured.append(
                (one.name, other.name, float(np.clip(np.corrcoef(scores[0], scores[1])[0, 1], -1, 1)))
            )
            names, count = groups.get(one.sample.origin, ({}, len(places[0])))
            groups[one.sample.origin] = names | {one.name: None, other.name: None}, min(count, len(places[0]))
    correlations, known = [*given, *measured], [variable.name for variable in variables]
    correlation_matrix(correlations, known, known)  # refuses an impossible one, whichever method follows
    return Joined(correlations, measured, [(list(names), count) for names, count in groups.values()])
