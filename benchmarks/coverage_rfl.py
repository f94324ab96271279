"""How often RFL design values and intervals hold, on series simulated from known models."""

import argparse
import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dogbone_analysis import UnsupportedDataError
from dogbone_analysis.fatigue import RflFit, RflModel, fit_rfl
from dogbone_analysis.fatigue.inference.bootstrap import bootstrap_rfl
from dogbone_analysis.fatigue.inference.design import design_curve
from dogbone_analysis.fatigue.inference.intervals import limit_interval


class Setting(NamedTuple):
    truth: RflModel
    loads: np.ndarray
    runout_limit: float
    short_life: float
    long_life: float


WIRE = RflModel(25.33, -2.304, 0.181, 6.265, 0.070)
LAMINATE = RflModel(37.180, -5.100, 0.289, 5.366, 0.031)
LEVELS = [520.0, 570, 660, 850, 1300]
FOURTEEN = [1000.0, 1000, 850, 850, 700, 700, 620, 620, 590, 560, 530, 560, 590, 560]
SETTINGS = {
    "wire-14": Setting(WIRE, np.array(FOURTEEN), 1e7, 1e5, 2e6),
    "wire-30": Setting(WIRE, np.repeat(LEVELS, 6), 1e7, 1e5, 2e6),
    "wire-100": Setting(WIRE, np.repeat(LEVELS, 20), 1e7, 1e5, 2e6),
    "laminate-125": Setting(LAMINATE, np.repeat([270.0, 280, 300, 340, 380], 25), 2e7, 2e5, 1e7),
    "runouts-40": Setting(WIRE, np.repeat([550.0, 580, 610, 650, 800], 8), 2e6, 3e5, 2e6),
    "weibull-20": Setting(
        replace(WIRE, life="weibull", limit="weibull"), np.repeat(LEVELS, 4), 1e7, 1e5, 2e6
    ),
}

Outcomes = Iterator[tuple[str, bool]]


def design_outcomes(fit: RflFit, setting: Setting, level: float, life: float, samples: int) -> Outcomes:
    """Each bound lies below the one before it, so it is worked out only where that one was too high."""
    truth = setting.truth.strength_quantile(1 - level, life)
    holds = fit.model.strength_quantile(1 - level, life) <= truth
    for method in ("plain", "default", "bootstrap")[: 3 if samples else 2]:
        if not holds:
            bootstrap = bootstrap_rfl(fit, samples) if method == "bootstrap" else None
            curve = design_curve(fit, level, level, [life], adjusted=method != "plain", bootstrap=bootstrap)
            holds = curve.stress[0] <= truth
        yield f"R{100 * level:g}C{100 * level:g} at {life:.0e} cycles, {method}", bool(holds)


def limit_outcomes(fit: RflFit, setting: Setting, p: float) -> Outcomes:
    interval = limit_interval(fit, p)
    yield (
        f"{p:.0%} limit, 95% interval",
        bool(interval.low <= setting.truth.limit_quantile(p) <= interval.high),
    )


def measure(name: str, series: int, samples: int, limits: bool, choose: bool) -> None:
    setting, outcomes = SETTINGS[name], defaultdict[str, list[bool]](list)
    truth, loads = setting.truth, setting.loads
    models = ("best", "best") if choose else (truth.life, truth.limit)
    refused = untraced = runouts = 0
    for seed in range(series):
        cycles, runout = truth.simulate(
            loads, setting.runout_limit, np.random.default_rng([loads.size, seed])
        )
        runouts += runout.sum()
        try:
            fit = fit_rfl(loads, cycles, runout, *models)
        except UnsupportedDataError:
            refused += 1
            continue
        if limits:
            checks = [limit_outcomes(fit, setting, p) for p in (0.5, 0.05)]
        else:
            checks = [
                design_outcomes(fit, setting, 0.9, setting.long_life, samples),
                design_outcomes(fit, setting, 0.9, setting.short_life, 0),
                design_outcomes(fit, setting, 0.95, setting.long_life, 0),
            ]
        for check in checks:
            try:
                for label, holds in check:
                    outcomes[label].append(holds)
            except UnsupportedDataError:
                untraced += 1
    print(
        f"{name}: {series} series, {runouts / series / loads.size:.0%} run-outs, "
        f"{refused} refused, {untraced} bounds not traced"
    )
    for label, held in outcomes.items():
        share = sum(held) / len(held)
        error = math.sqrt(share * (1 - share) / len(held))
        print(f"  {label:<36}{sum(held):>5} of {len(held):<5}{share:.1%} ± {error:.1%}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--series", type=int, default=200)
    parser.add_argument("--settings", nargs="+", choices=SETTINGS, default=list(SETTINGS))
    parser.add_argument("--bootstrap-samples", type=int, default=0, help="for R90C90 at the long life")
    parser.add_argument("--limits", action="store_true", help="the limit's intervals, not design values")
    parser.add_argument("--choose", action="store_true", help="choose the distributions by AIC")
    options = parser.parse_args()
    for name in options.settings:
        measure(name, options.series, options.bootstrap_samples, options.limits, options.choose)


if __name__ == "__main__":
    main()
