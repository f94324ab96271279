"""The loads, lives and outcomes of a fatigue series, for the kinds that fit curves to them."""

from dataclasses import dataclass

import numpy as np
from pydantic import Field

from dogbone.analyses.inputs.choosing import Choice, choose_tests
from dogbone.analyses.kind import Parameters, Work
from dogbone.errors import InputError
from dogbone.records.series_data import SeriesData, TestValues
from dogbone.text import gettext as _
from dogbone.text import gettext_noop as N_


class FatigueParameters(Parameters):
    include_retests: bool = Field(
        False,
        title=N_("Include retests"),
        description=N_(
            "Specimens that ran out and were tested again at a higher load may be damaged or coaxed."
        ),
    )


@dataclass(frozen=True)
class Lives:
    stress: np.ndarray
    cycles: np.ndarray
    runout: np.ndarray


def with_lives(data: SeriesData, choice: Choice) -> list[TestValues]:
    """The chosen tests that have a cycle count."""
    return _counted(choose_tests(data, choice), data)


def _counted(tests: list[TestValues], data: SeriesData) -> list[TestValues]:
    """A run-out without a count stopped at the series' limit."""
    tests = [
        {**test, "cycles": data.runout_limit} if test["cycles"] is None and test["runout"] else test
        for test in tests
    ]
    return [test for test in tests if test["cycles"] is not None]


def lives_of(work: Work, data: SeriesData, choice: Choice) -> Lives:
    usable = choose_tests(data, choice, work)
    tests = _counted(usable, data)
    # Dropping only the tests without a count would bias the curve, whichever outcome they have.
    if len(tests) < len(usable):
        message = _(
            "{count} of the {total} tests in {name} have no cycle count. "
            "Enter the counts or exclude those tests. The staircase analysis needs only loads and outcomes."
        )
        raise InputError(
            message.format(count=len(usable) - len(tests), total=len(usable), name=data.name), "no_cycles"
        )
    stress, cycles = (np.array([test[name] for test in tests], dtype=float) for name in ("stress", "cycles"))
    return Lives(stress, cycles, np.array([test["runout"] for test in tests], dtype=bool))


def table_loads(stress: np.ndarray, most: int = 12) -> np.ndarray:
    """The tested levels, highest first; round loads instead where they are many."""
    levels = np.unique(stress)
    if len(levels) > most:
        rough = (levels[-1] - levels[0]) / (most - 2)
        decade = 10 ** np.floor(np.log10(rough))
        step = decade * next(size for size in (1, 2, 5, 10) if size * decade >= rough)
        multiples = np.arange(np.ceil(levels[0] / step - 1e-9), np.floor(levels[-1] / step + 1e-9) + 1)
        levels = np.array([float(f"{multiple * step:.12g}") for multiple in multiples])
    return levels[::-1]
