"""The reliability methods as a notebook uses them."""

import matplotlib
import numpy as np
import pandas as pd
import pytest

from dogbone_analysis import UnsupportedDataError, reliability
from dogbone_analysis.distributions import make_distribution
from dogbone_analysis.reliability import (
    Bolt,
    DesignAids,
    Joint,
    bayesian_reliability,
    binomial_interval,
    failure_probability,
    fit_kriging,
    interference,
    parse_formula,
    posterior_from_sample,
    posterior_from_summary,
    relative_error,
)

matplotlib.use("Agg")
R, S = make_distribution("normal", mean=500, sd=40), make_distribution("normal", mean=350, sd=30)
MU = make_distribution("normal", mean=0.14, sd=0.01)
M10 = Bolt.metric(10, property_class="8.8")
RUNS = pd.DataFrame({"a": [0, 1, 0, 1, 0.5, 0.2], "b": [0, 0, 1, 1, 0.5, 0.7]}, index=range(10, 16))


@pytest.mark.parametrize("name", reliability.__all__)
def test_every_public_name_has_an_example(name):
    assert ">>>" in getattr(reliability, name).__doc__


@pytest.mark.parametrize(
    ("make", "column"),
    [
        (lambda: interference(R, make_distribution("constant", value=400)), "safety_factor"),
        (lambda: failure_probability("R - S", {"R": R, "S": S}), "importance"),
        (lambda: failure_probability("R - 400", {"R": R}, "monte-carlo", samples=1e3), "method"),
        (lambda: posterior_from_sample("weibull", pd.Series([412, 455, 431, 470])), "predictive"),
        (lambda: bayesian_reliability("R - 400", {"R": posterior_from_summary(R, 9)}, draws=256), "share"),
        (lambda: bayesian_reliability("R - 400", {"R": R}), "predictive"),
        (lambda: fit_kriging(RUNS, RUNS.a + 2 * RUNS.b), "left_out_sd"),
    ],
)
def test_results_show_themselves(make, column):
    from matplotlib.figure import Figure

    found, ax = make(), Figure().subplots()
    assert column in found.to_frame()
    assert column in found.summary()
    assert column in found._repr_html_()
    assert found.plot(ax) is ax
    assert ax.lines


def test_a_data_frames_columns_are_taken_by_name():
    model = fit_kriging(RUNS, RUNS.a + 2 * RUNS.b)
    assert model.predict(RUNS[["b", "a"]]) == pytest.approx(RUNS.a + 2 * RUNS.b, abs=1e-3)
    assert parse_formula("a - b", RUNS)(RUNS) == pytest.approx(RUNS.a - RUNS.b)


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda: interference([500, 510], S), "strength"),
        (lambda: interference(R, make_distribution("normal", mean=np.ones((2, 1)), sd=1)), "batch"),
        (lambda: DesignAids(R).failure_probability(0, 0.1), "safety_factor"),
        (lambda: DesignAids(R).failure_probability(2, -0.1), "cv"),
        (lambda: DesignAids(R).least_safety_factor(97, 0.1), "0.97"),
        (lambda: DesignAids(R).polynomial(2, 1, 1), "low"),
        (lambda: failure_probability("R - S", {"R": R, "S": 350}), "`S`"),
        (lambda: failure_probability(5, {"R": R}), "`g`"),
        (lambda: failure_probability("R", {"R": R}, samples=2.5), "samples"),
        (lambda: bayesian_reliability("R", [R]), "variables"),
        (lambda: posterior_from_sample("normal", [1, 2, 3], ["no"] * 3), "censored"),
        (lambda: posterior_from_summary(R, 2.5), "`n`"),
        (lambda: fit_kriging(RUNS, RUNS.a).band([[0, 0]], level=90), "0.9"),
        (lambda: fit_kriging(RUNS, RUNS.a).predict(np.ones((2, 3))), "a, b"),
        (lambda: binomial_interval(5, 4), "5 hits"),
        (lambda: relative_error(5, 100), "0.05"),
        (lambda: parse_formula(None, ["x"]), "text"),
        (lambda: Bolt.metric("M10"), "diameter"),
        (lambda: M10.yield_torque(-0.1, 0.1), "mu_bearing"),
        (lambda: M10.yield_force([0.1, np.nan]), "mu_thread"),
        (lambda: Joint(M10, 0.14, MU), "bearing"),
        (lambda: Joint(M10, MU, MU, np.nan), "correlation"),
        (lambda: Joint(M10, MU, MU).yield_risk(-1), "torque"),
    ],
)
def test_bad_arguments_are_named(call, named):
    with pytest.raises(UnsupportedDataError, match=named):
        call()
