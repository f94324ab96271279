"""The staircase and the classical S-N curves."""

import numpy as np
import pytest
from scipy import optimize, stats

from dogbone_analysis import UnsupportedDataError
from dogbone_analysis.fatigue import (
    fit_basquin,
    fit_bilinear,
    fit_e739,
    fit_staircase,
    fit_stromeyer,
    next_load,
)
from tests.reference import reference_rows


def columns(name):
    rows = reference_rows(name)
    return (np.array([float(row.get(key, 1)) for row in rows]) for key in ("stress", "cycles")), np.array(
        [row["status"] == "runout" for row in rows]
    )


def staircase(seed, count, step=10.0):
    loads, ran_out, load = [], [], 300.0
    for strength in np.random.default_rng(seed).normal(303, 10, count):
        loads.append(load)
        ran_out.append(bool(load < strength))
        load += step if ran_out[-1] else -step
    return np.array(loads), np.array(ran_out)


def codes(fit):
    return {caution.code for caution in fit.warnings}


@pytest.mark.parametrize("scale", [1, 1e3, 0.2248089])
def test_the_gear_staircase(scale):
    (loads, _), ran_out = columns("gear_staircase.csv")
    fit = fit_staircase(loads * scale, ran_out)
    assert (fit.mean / scale, fit.sd / scale) == pytest.approx((36.786, 1.766), abs=5e-4)
    assert fit.breaks == []
    # The one-sided tolerance factor for 7 values, at 90% and 95%.
    assert (fit.mean - fit.dixon_mood.lower_bound) / fit.sd == pytest.approx(2.755, abs=1e-3)


@pytest.mark.parametrize("seed", range(4))
def test_probit_and_its_intervals_match_a_plain_search(seed):
    loads, ran_out = staircase(seed, 60)
    probit = fit_staircase(loads, ran_out).probit

    def cost(mean, sd):
        return -stats.norm.logcdf(np.where(ran_out, -1, 1) * (loads - mean) / sd).sum()

    def least(function, bounds):
        return optimize.minimize_scalar(function, bounds=bounds).fun + probit.loglik

    best = optimize.minimize(lambda p: cost(*p), [300, 10], method="Nelder-Mead")
    assert (probit.mean, probit.sd) == pytest.approx(best.x, abs=0.01)
    for mean, sd in zip(probit.mean_interval, probit.sd_interval, strict=True):
        assert least(lambda s, m=mean: cost(m, s), (1, 200)) == pytest.approx(3.8415 / 2, abs=1e-3)
        assert least(lambda m, s=sd: cost(m, s), (250, 350)) == pytest.approx(3.8415 / 2, abs=1e-3)
    assert least(lambda s: cost(probit.lower_bound + 1.28155 * s, s), (1, 200)) == pytest.approx(
        2.7055 / 2, abs=1e-3
    )
    assert least(lambda s: cost(probit.widened_bound + 1.28155 * s, s), (1, 200)) == pytest.approx(
        (1.64485 + 3 / 60**0.5) ** 2 / 2, abs=1e-3
    )


def test_the_bound_holds_where_a_staircase_understates_its_scatter():
    fit = fit_staircase(*staircase(1, 30, step=5.0))
    true = stats.norm.ppf(0.1, 303, 10)
    assert fit.lower_bound < true < min(fit.dixon_mood.lower_bound, fit.probit.lower_bound)


@pytest.mark.parametrize("mirrored", [False, True])
def test_tests_far_from_the_staircase_do_not_enter_dixon_mood(mirrored):
    loads = np.array([400, 380, 280, 290, 300, 310, 300, 310, 300, 290, 300, 310, 320, 310, 300, 310, 320])
    ran_out = np.array([0, 0, 1, 1, 1, 0, 1, 0, 0, 1, 1, 1, 0, 0, 1, 1, 1], dtype=bool)
    if mirrored:
        loads, ran_out = 600 - loads, ~ran_out
    fit, alone = fit_staircase(loads, ran_out), fit_staircase(loads[2:], ran_out[2:])
    assert fit.dixon_mood is None
    assert (fit.mean, fit.sd) == pytest.approx((alone.probit.mean, alone.probit.sd), rel=1e-3)


def test_a_broken_rule_and_uneven_steps_are_pointed_out():
    loads, ran_out = staircase(1, 30)
    loads[-1] += 20 if loads[-1] < loads[-2] else -20
    assert fit_staircase(loads, ran_out).breaks == [29]
    uneven = fit_staircase(loads + 4 * (loads // 10 % 3 == 0), ran_out)
    assert "uneven_steps" in codes(uneven)
    assert (uneven.dixon_mood, uneven.mean) == (None, uneven.probit.mean)


def test_two_levels_cannot_show_the_scatter():
    fit = fit_staircase([100, 90] * 8, [False, True] * 8)
    assert (fit.mean, fit.sd, fit.probit.sd) == (95, pytest.approx(5.3), 0)
    assert "scatter_unresolved" in codes(fit)


@pytest.mark.parametrize(
    ("loads", "ran_out", "cause"),
    [
        ([1, 2, 3, 4], [1] * 4, "Every test ran out"),
        ([4, 3, 2, 1], [0] * 4, "sn-curve"),
        ([5] * 4, [0, 1] * 2, "one load"),
        ([], [], "at least 4"),
    ],
)
def test_what_is_no_staircase(loads, ran_out, cause):
    with pytest.raises(UnsupportedDataError, match=cause):
        fit_staircase(loads, ran_out)


def test_the_next_load():
    loads, ran_out = staircase(2, 13)
    assert next_load([500, 450, *loads[:-1]], [False, False, *ran_out[:-1]]) == loads[-1]
    assert next_load([300], [True], step=12.5) == 312.5
    assert next_load([400, 360, 320, 280], [False] * 4) is None


def test_the_e739_example():
    (strain, cycles), _ = columns("e739_example.csv")
    line = fit_e739(strain, cycles)
    assert (line.intercept, line.slope) == pytest.approx((-0.24474, -1.45144), abs=5e-6)
    assert line.s == pytest.approx(0.1058, abs=5e-5)
    assert (line.linearity.levels, round(line.linearity.critical, 2)) == (4, 5.79)
    assert line.linearity.f < line.linearity.critical
    assert fit_basquin(strain, cycles).slope == pytest.approx(line.slope)


def test_the_band_and_the_linearity_test_hold_their_levels():
    generator, loads, far = (
        np.random.default_rng(0),
        np.repeat([100, 140, 200, 280], 3),
        np.geomspace(1, 1e4, 200),
    )
    inside, rejected = [], []
    for _ in range(1500):
        line = fit_e739(loads, 1e15 * loads**-4.0 * generator.lognormal(0, 0.3, 12))
        low, _middle, high = line.band(far)
        inside.append(((low < 1e15 * far**-4) & (1e15 * far**-4 < high)).all())
        rejected.append(line.linearity.p < 0.05)
    assert (np.mean(inside), np.mean(rejected)) == pytest.approx((0.95, 0.05), abs=0.017)


def test_stromeyer_and_basquin_reach_the_maxima_of_a_plain_search():
    (stress, cycles), runout = columns("laminate_panel.csv")

    def cost(point, limit=None):
        x = np.log(stress - (point[3] if limit is None else limit))
        z = (np.log(cycles) - point[0] - point[1] * (x - x.mean())) / abs(point[2])
        return -np.where(runout, stats.norm.logsf(z), stats.norm.logpdf(z) - np.log(abs(point[2]))).sum()

    options = {"method": "Nelder-Mead", "options": {"maxiter": 5000, "xatol": 1e-6}}
    assert fit_stromeyer(stress, cycles, runout).loglik == pytest.approx(
        -optimize.minimize(cost, [14, -5, 0.5, 200], **options).fun, abs=1e-3
    )
    assert fit_basquin(stress, cycles, runout).loglik == pytest.approx(
        -optimize.minimize(cost, [14, -15, 0.5], (0,), **options).fun, abs=1e-3
    )


@pytest.mark.parametrize("scale", [1, 1e6])
def test_the_bilinear_curve_recovers_simulated_values(scale):
    generator, loads = np.random.default_rng(0), np.repeat([280.0, 290, 300, 310, 320, 360, 400, 450], 150)
    lives = np.where(
        loads > generator.normal(300, 12, 1200),
        np.exp(60 - 8 * np.log(loads) + generator.normal(0, 0.3, 1200)),
        np.inf,
    )
    curve = fit_bilinear(loads * scale, np.minimum(lives, 1e7), lives > 1e7)
    assert curve.limit / scale == pytest.approx(300, abs=2)
    assert (curve.slope, curve.sigma, curve.limit_sd / scale) == pytest.approx((-8, 0.3, 12), rel=0.12)
