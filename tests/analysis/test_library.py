"""The library as a notebook sees it: its examples, its summaries and its earlier module paths."""

import doctest
import pkgutil
import subprocess
import sys
from importlib import import_module

import matplotlib
import numpy as np
import pandas as pd
import pytest

import dogbone_analysis
from dogbone_analysis import Caution, UnsupportedDataError, arguments
from dogbone_analysis._released import MOVED
from dogbone_analysis.notebook import Summarised, Summary
from tests.reference import ROOT

matplotlib.use("Agg")
MODULES = [each.name for each in pkgutil.walk_packages(dogbone_analysis.__path__, "dogbone_analysis.")]


@pytest.mark.parametrize(
    "name",
    [
        name
        for name in MODULES
        if any(test.examples for test in doctest.DocTestFinder().find(import_module(name)))
    ],
)
def test_examples_in_docstrings(name):
    from matplotlib import pyplot

    outcome = doctest.testmod(
        import_module(name), optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    )
    pyplot.close("all")
    assert not outcome.failed


def test_importing_loads_neither_matplotlib_nor_pandas():
    program = (
        f"import sys, {', '.join(MODULES)}; print([m for m in ('matplotlib', 'pandas') if m in sys.modules])"
    )
    done = subprocess.run(
        [sys.executable, "-c", program], cwd=ROOT / "analysis", capture_output=True, text=True
    )
    assert done.stdout == "[]\n", done.stderr


@pytest.mark.parametrize("old", MOVED)
def test_moved_modules_still_import(old):
    assert f"dogbone_analysis.{old}" not in MODULES
    assert import_module(f"dogbone_analysis.{old}").__all__


@pytest.mark.parametrize(
    "line",
    [
        "fatigue.bootstrap bootstrap_rfl",
        "fatigue.comparison compare_series",
        "fatigue.data FatigueData",
        "fatigue.design design_curve",
        "fatigue.plan_check simulate_plan",
        "fatigue.plan_next SeriesUnderWay",
        "fatigue.plan_search best_plan",
        "fatigue.plan_terms plan_setting",
        "fatigue.profile life_interval limit_interval parameter_interval",
        "reliability.bayesian bayesian_reliability",
        "reliability.kriging fit_kriging",
        "reliability.limit_state failure_probability",
        "reliability.posterior posterior_from_sample",
    ],
)
def test_what_the_manual_of_0_1_imported(line):
    module, *names = line.split()
    assert all(callable(getattr(import_module(f"dogbone_analysis.{module}"), name)) for name in names)


class Bars(Summarised):
    def summary(self):
        table = {"batch": ["<A>", "B"], "mean": np.array([1 / 3, np.nan])}
        return Summary("Bars", {"range": (1.0, None), "sound": True}, table, [Caution("few", "Few <bars>.")])


def test_a_summary_as_text_html_and_frame():
    assert str(Bars().summary()).splitlines() == [
        "Bars", "", "range  1 to –", "sound  yes", "", "batch  mean", "<A>    0.33333", "B      –", "",
        "Warning: Few <bars>.",
    ]  # fmt: skip
    assert "<td>&lt;A&gt;</td>" in Bars()._repr_html_()
    assert "<bars>" not in Bars()._repr_html_()
    assert Bars().to_frame()["mean"][0] == 1 / 3


@pytest.mark.parametrize(
    ("check", "value", "message"),
    [
        (arguments.share, 95, "For 95%, write 0.95"),
        (arguments.share, float("nan"), "between 0 and 1"),
        (arguments.share, "0.9", "between 0 and 1"),
        (arguments.count, 2.5, "whole number"),
        (arguments.count, True, "whole number"),
        (arguments.count, float("inf"), "whole number"),
        (arguments.number, None, "finite"),
        (arguments.numbers, pd.Series([1, None], dtype="Float64"), "value 2 is nan"),
        (arguments.numbers, np.ma.array([1, 2], mask=[0, 1]), "value 2 is nan"),
        (lambda value, name: arguments.flags(value, name, (2,)), ["no", "no"], "value 1 is 'no'"),
        (lambda value, name: arguments.flags(value, name, (2,)), pd.array([True, None]), "value 2"),
        (lambda value, name: arguments.flags(value, name, (2,)), [True], "each of the 2"),
        (lambda value, name: arguments.choice(value, name, ("a", "b")), "c", "one of 'a', 'b'"),
    ],
)
def test_bad_arguments_are_named(check, value, message):
    with pytest.raises(UnsupportedDataError, match=f"`given`.*{message}"):
        check(value, "given")
