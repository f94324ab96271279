"""Staircases, E739 lines and plans, held to values worked out another way."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import stats

from dogbone_analysis import UnsupportedDataError
from dogbone_analysis.fatigue import (
    Plan,
    RflModel,
    best_plan,
    even_plan,
    fit_e739,
    fit_staircase,
    fourteen_plan,
    next_load,
    plan_setting,
    simulate_plan,
)

LOADS = np.array([300, 290, 280, 290, 300, 290, 300, 310, 300, 290, 280, 290, 300, 310, 320, 310, 300.0])
RAN_OUT = np.array([0, 0, 1, 1, 0, 1, 1, 0, 0, 0, 1, 1, 1, 1, 0, 0, 0], dtype=bool)
STRESS = np.repeat([400.0, 300, 250, 200], 3)
CYCLES = np.array([9, 14, 11, 41, 65, 50, 90, 160, 130, 310, 460, 700]) * 1e3
SETTING = plan_setting(RflModel(25.33, -2.304, 0.181, 6.265, 0.07))


@pytest.mark.parametrize("confidence", [0.8, 0.95])
def test_dixon_and_moods_interval_and_bound(confidence):
    fit = fit_staircase(LOADS, RAN_OUT, 0.99, confidence).dixon_mood
    # Eight run-outs: 2, 3, 2 and 1 at 0 to 3 steps above 280.
    assert (fit.n, fit.a, fit.b) == (8, 10, 20)
    assert (fit.mean, fit.sd) == pytest.approx((297.5, 16.2 * (0.9375 + 0.029)))
    strength = stats.norm(fit.mean, fit.sd)
    information = (strength.pdf(LOADS) ** 2 / strength.cdf(LOADS) / strength.sf(LOADS)).sum()
    assert fit.mean_interval == pytest.approx(stats.t.interval(confidence, 7, fit.mean, information**-0.5))
    factor = stats.nct.ppf(confidence, 7, stats.norm.ppf(0.99) * 8**0.5) / 8**0.5
    assert fit.lower_bound == pytest.approx(fit.mean - factor * fit.sd)


@pytest.mark.parametrize("confidence", [0.8, 0.95])
@pytest.mark.parametrize("log_load", [True, False])
def test_e739s_intervals_band_and_lack_of_fit(confidence, log_load):
    x, y = np.log10(STRESS) if log_load else STRESS, np.log10(CYCLES)
    line, plain = fit_e739(STRESS, CYCLES, log_load, confidence), stats.linregress(x, y)
    assert line.slope_interval == pytest.approx(stats.t.interval(confidence, 10, plain.slope, plain.stderr))
    assert line.intercept_interval == pytest.approx(
        stats.t.interval(confidence, 10, plain.intercept, plain.intercept_stderr)
    )
    design = np.column_stack([np.ones(12), x])
    residual = np.linalg.lstsq(design, y)[1][0]
    variance = residual / 10 * np.diag(design @ np.linalg.pinv(design))
    half, middle = np.sqrt(2 * stats.f.ppf(confidence, 2, 10) * variance), plain.intercept + plain.slope * x
    assert np.log10(line.band(STRESS)) == pytest.approx(np.array([middle - half, middle, middle + half]))
    pure = 3 * y.reshape(4, 3).var(axis=1).sum()
    f = (residual - pure) / 2 / (pure / 8)
    found = line.linearity
    assert (found.f, found.critical, found.p) == pytest.approx(
        (f, stats.f.ppf(confidence, 2, 8), stats.f.sf(f, 2, 8))
    )


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda: fit_e739(STRESS, CYCLES, confidence=95), "write 0.95"),
        (lambda: fit_e739(STRESS, CYCLES, "no"), "log_load"),
        (lambda: fit_staircase(LOADS, RAN_OUT, reliability=90), "write 0.9"),
        (lambda: next_load([300, 290], ["no", "no"], 10), "runout"),
        (lambda: next_load([300], [True], -10), "step"),
        (lambda: plan_setting(SETTING.model, quantile=5), "write 0.05"),
        (lambda: plan_setting(None), "RflModel"),
        (lambda: best_plan(SETTING.model, 24, "life"), "PlanSetting"),
        (lambda: even_plan(SETTING, 20.5), "specimens"),
        (lambda: Plan.of([500, 600], [2, -1]), "counts"),
        (lambda: simulate_plan(SETTING, even_plan(SETTING, 20), "limit"), "target"),
    ],
)
def test_bad_arguments_are_named(call, named):
    with pytest.raises(UnsupportedDataError, match=named):
        call()


def test_pandas_columns_with_any_index():
    frame = pd.DataFrame({"load": LOADS, "out": RAN_OUT}, index=range(40, 23, -1)).convert_dtypes()
    assert fit_staircase(frame.load, frame.out) == fit_staircase(LOADS, RAN_OUT)
    assert next_load(frame.load, frame.out) == 290


@pytest.mark.parametrize(
    ("make", "column", "first"),
    [
        (lambda: fit_staircase(LOADS, RAN_OUT), "mean", 297.5),
        (lambda: fit_e739(STRESS, CYCLES), "parameter", "intercept"),
        (lambda: fourteen_plan(SETTING), "load", SETTING.max_load),
        (lambda: simulate_plan(SETTING, even_plan(SETTING, 20), repeats=20), "series", 20),
    ],
)
def test_results_show_themselves(make, column, first):
    result, ax = make(), Figure().subplots()
    assert result.to_frame()[column][0] == first
    assert column in result._repr_html_()
    assert result.plot(ax) is ax
    assert ax.has_data()
