"""Inference is written once: a new model, from its formulas alone, gets all of it."""

import re
import sys
from types import ModuleType

import numpy as np
import pandas
import pytest
from matplotlib.figure import Figure
from scipy import optimize, stats

from dogbone_analysis.fatigue import (
    bootstrap_fit,
    compare_rfl,
    design_curve,
    fit_bilinear,
    fit_curve,
    fit_stromeyer,
    life_interval,
    limit_interval,
    parameter_interval,
    strength_interval,
)
from dogbone_analysis.fatigue.comparison import _holm
from dogbone_analysis.fatigue.inference.design import adjusted_root
from dogbone_analysis.fatigue.models.bilinear import Bilinear
from dogbone_analysis.fatigue.models.stromeyer import Stromeyer
from tests.analysis.campaigns import public_series, steel_series
from tests.reference import ROOT

pytestmark = pytest.mark.filterwarnings("error")
DROP = stats.chi2.ppf(0.95, 1) / 2
LOADS = np.repeat([300.0, 340, 390, 450, 520], 6)


@pytest.fixture
def power_curve(monkeypatch):
    """The model that docs/architecture.md adds."""
    section = (ROOT / "docs/architecture.md").read_text(encoding="utf-8").split("## Adding an S-N model")[1]
    module = ModuleType("power_curve")
    monkeypatch.setitem(sys.modules, module.__name__, module)
    exec(re.search(r"```python\n(.*?)```", section, re.DOTALL)[1], vars(module))
    return module.PowerCurve


def test_the_documented_model_gets_a_fit_intervals_a_design_curve_and_a_bootstrap(power_curve):
    cycles, runout = power_curve(0.3, 9.0, 2e8, -3.0).simulate(LOADS, 1e9, seed=1)
    cycles, runout = np.minimum(cycles, np.sort(cycles)[-4]), cycles > np.sort(cycles)[-4]
    fit = fit_curve(LOADS, cycles, runout, power_curve)

    def cost(level, slope, power, sigma):
        """`level` is ln N at 400."""
        z = (np.log(cycles) - level - slope * ((LOADS / 400) ** power - 1)) / abs(sigma)
        return -np.where(runout, stats.norm.logsf(z), stats.norm.logpdf(z) - np.log(abs(sigma))).sum()

    def least(function, start):
        return optimize.minimize(function, start, method="Nelder-Mead", options={"fatol": 1e-7}).fun

    assert fit.loglik == pytest.approx(-least(lambda x: cost(*x), [12, 3, -3, 0.3]), abs=1e-5)
    life = life_interval(fit, 0.5, 400)
    for end in np.log([life.low, life.high]):
        drop = fit.loglik + least(lambda x, end=end: cost(end, *x), [3, -3, 0.3])
        assert drop == pytest.approx(DROP, abs=0.02)
    power = parameter_interval(fit, "power")
    for end in (power.low, power.high):
        drop = fit.loglik + least(lambda x, end=end: cost(x[0], x[1], end, x[2]), [12, 3, 0.3])
        assert drop == pytest.approx(DROP, abs=0.01)
    curve = design_curve(fit, cycles=[life.estimate])
    assert 0.85 * 400 < curve.stress[0] < curve.estimate[0] < 400
    calibrated = design_curve(fit, cycles=curve.cycles, bootstrap=bootstrap_fit(fit, 39))
    assert 0.97 * curve.stress[0] < calibrated.stress[0] <= curve.stress[0] * (1 + 1e-6)
    assert np.corrcoef(*fit.probability_plot())[0, 1] > 0.95


def test_stromeyers_limit_is_that_of_a_profile_by_least_squares():
    """With no run-outs, the likelihood at a given limit is that of an ordinary regression."""
    stress, cycles, runout = public_series("laminate_panel")
    stress, y = stress[~runout], np.log(cycles[~runout])

    def profile(limit):
        return -y.size / 2 * np.log(np.polyfit(np.log(stress - limit), y, 1, full=True)[1][0])

    best = optimize.minimize_scalar(lambda limit: -profile(limit), bounds=(0, 269)).x
    curve = fit_stromeyer(stress, np.exp(y))
    assert curve.limit == pytest.approx(best, rel=1e-4)
    assert curve.strength(1e7) == pytest.approx(
        best + np.exp((np.log(1e7) - curve.intercept) / curve.slope), rel=1e-4
    )
    assert profile(best) - profile(limit_interval(curve).high) == pytest.approx(DROP, abs=0.005)


@pytest.mark.parametrize("scatter", ["lognormal", "weibull"])
def test_quantiles_probabilities_and_simulation_agree(scatter):
    models = Stromeyer(0.3, 24, -2.5, 280, scatter=scatter), Bilinear(0.3, 60, -8, 300, 12, scatter=scatter)
    for model in models:
        shares = np.array([1e-6, 0.1, 0.5, 0.99])
        loads = model.strength_quantile(shares, 1e6)
        assert model.cdf(loads, 1e6) == pytest.approx(shares, rel=1e-6)
        assert model.life_quantile(shares, loads) == pytest.approx(1e6, rel=1e-4)
        assert model.life_quantile(0.5, 279) == np.inf
        assert model.simulate(np.full(4000, loads[1]), 1e6)[1].mean() == pytest.approx(0.9, abs=0.015)


def test_the_adjusted_root_has_its_documented_values():
    assert [adjusted_root(0.9, 0.9, failures) for failures in (10, 100)] == pytest.approx(
        [2.04, 1.52], abs=5e-3
    )
    # By hand: 1.644854 + (2.3 × 2.326348 / 2.169319 + 0.822427) / 5.
    assert adjusted_root(0.99, 0.95, 25) == pytest.approx(2.30264, abs=1e-4)


def test_holms_adjustment():
    # By hand: sorted, times 5, 4, 3, 2 and 1, never falling, and at most 1.
    assert _holm([0.04, 0.01, 0.7, 0.012, 0.6]) == pytest.approx([0.12, 0.05, 1, 0.05, 1])


def test_results_show_themselves_and_take_pandas_columns():
    frame = pandas.DataFrame(dict(zip("snr", steel_series(4), strict=True)), index=range(100, 80, -1))
    comparison, curve = (
        compare_rfl(frame.s, frame.n, frame.r, "lognormal"),
        fit_bilinear(frame.s, frame.n, frame.r),
    )
    assert curve == fit_bilinear(*steel_series(4))
    design = design_curve(curve, cycles=pandas.Series([1e5, 1e6]))
    assert design.to_frame()["stress"].tolist() == design.stress.tolist()
    assert comparison.best.to_frame()["parameter"].tolist() == list(comparison.best.parameters)
    for result in (comparison, comparison.best, curve, design, strength_interval(curve, 0.5, 1e5, points=2)):
        assert "<table>" in result._repr_html_()
        assert result.plot(Figure().subplots()).lines


@pytest.mark.parametrize(
    ("job", "cause"),
    [
        (lambda tests: fit_curve(*tests, model="wöhler"), "one of"),
        (lambda tests: fit_curve(*tests, scatter="normal"), "one of"),
        (lambda tests: limit_interval(fit_curve(*tests)), "no fatigue limit"),
        (lambda tests: design_curve(fit_curve(*tests), "0.9"), "reliability"),
        (lambda tests: design_curve(tests), "Give a fit"),
    ],
)
def test_bad_arguments_are_refused(job, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        job(steel_series(4))
