"""Why an analysis cannot apply to a series, told before anyone starts it. Each gives "" where it may."""

from collections.abc import Callable

from dogbone.records.series_data import SeriesData, TestValues
from dogbone.text import gettext as _

Unsuited = Callable[[SeriesData], str]


def timed_failures(data: SeriesData) -> list[TestValues]:
    return [test for test in data.usable() if not test["runout"] and test["cycles"] is not None]


def needs_load_levels(least: int) -> Unsuited:
    def unsuited(data: SeriesData) -> str:
        if (
            data.test_type != "fatigue"
            or (count := len({t["stress"] for t in timed_failures(data)})) >= least
        ):
            return ""
        message = _("It needs failures with their cycles at {least} loads or more, and there are {count}.")
        return message.format(least=least, count=count)

    return unsuited


def needs_tests(least: int) -> Unsuited:
    def unsuited(data: SeriesData) -> str:
        if data.test_type == "fatigue" and not (
            timed_failures(data) or all(t["runout"] for t in data.usable())
        ):
            return _("It needs the cycles of its failures.")
        message = _("It needs {least} tests or more, and there are {count}.")
        return message.format(least=least, count=count) if (count := len(data.usable())) < least else ""

    return unsuited


def needs_both_outcomes(data: SeriesData) -> str:
    return (
        ""
        if len({test["runout"] for test in data.usable()}) == 2
        else _("It needs both failures and run-outs.")
    )
