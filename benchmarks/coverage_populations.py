"""How often `mixed_population` is raised on simulated series, with and without a telling column."""

import sys

import numpy as np
from timing import report

from dogbone.analyses.inputs.population import check_population
from dogbone.analyses.kind import Inputs, Work
from dogbone.records.series_data import SeriesData

SERIES = 1000


def simulated(generator: np.random.Generator, shape: str, count: int, shift: float) -> SeriesData:
    """`shift` is what the column "Fixture" adds, in standard deviations."""
    fixture = generator.integers(0, 2, count)
    noise = generator.normal(size=count) if "normal" in shape else -generator.gumbel(size=count) / 1.28
    noise += shift * fixture
    if "fatigue" in shape:
        loads = np.resize([400.0, 350, 310, 280, 260], count)
        limits = 255 * np.exp(0.04 * generator.normal(size=count))
        lives = np.minimum(1e7, 2e8 / np.maximum(loads - limits, 1e-6) ** 1.6 * np.exp(0.4 * noise))
        results = [{"stress": s, "cycles": n, "runout": n == 1e7} for s, n in zip(loads, lives, strict=True)]
    else:
        results = [{"strength": value, "survived": False} for value in 500 * np.exp(0.06 * noise)]
    columns = {
        "Fixture": fixture,
        "Shift": generator.choice(["day", "night", "late"], count),
        "Position": generator.integers(1, 6, count),
        "Shelf": np.arange(count) * 4 // count,
        "Diameter": generator.normal(6, 0.01, count).round(3),
    }
    tests = [
        result | {"exclusion_reason": "", "attributes": {name: str(v[n]) for name, v in columns.items()}}
        for n, result in enumerate(results)
    ]
    return SeriesData("Simulated", shape.split(",")[0], tests)


def alarms(shape: str, count: int, shift: float) -> float:
    generator, raised = np.random.default_rng(count), 0
    for _series in range(SERIES):
        data = simulated(generator, shape, count, shift)
        check_population(work := Work(Inputs(data)), data, data.tests)
        raised += bool(work.warnings)
    return raised / SERIES


def main() -> int:
    counts = (12, 30, 100)
    table, worst = [["", *(f"{what}, n = {n}" for what in ("harmless", "2 SD") for n in counts)]], 0.0
    for shape in ("strength, lognormal", "strength, Weibull", "fatigue, lognormal", "fatigue, Weibull"):
        rates = [alarms(shape, count, shift) for shift in (0, 2) for count in counts]
        worst = max(worst, *rates[:3])
        table.append([shape, *(f"{rate:.1%}" for rate in rates)])
    return report("Alarms among five other columns", table, {"false alarms are at most 5%": worst <= 0.05})


if __name__ == "__main__":
    sys.exit(main())
