"""How often the bound on a failure probability falls below the truth, for a strength from tests.

python benchmarks/coverage_bound.py [SAMPLES PER CELL]
"""

import sys
from multiprocessing import Pool

import numpy as np
from scipy.optimize import brentq
from timing import report

from dogbone_analysis.distributions import make_distribution
from dogbone_analysis.reliability import evidence_from_sample, failure_bound, interference

FAMILIES, SIZES, RISKS = ("normal", "lognormal", "weibull", "gamma"), (7, 15, 30, 60, 300), (1e-2, 1e-3, 1e-5)


def stress(mean: float) -> object:
    return make_distribution("normal", mean=mean, sd=0.05 * mean)


def ratios(case: tuple[str, int, list[float], int]) -> list[float]:
    family, size, means, seed = case
    values = make_distribution(family, mean=500, sd=50).sample(np.random.default_rng([size, seed]), size)
    tests = evidence_from_sample(values, positive=True)
    return [
        failure_bound("R - S", {"R": tests, "S": stress(mean)}).bound / risk
        for mean, risk in zip(means, RISKS, strict=True)
    ]


def main() -> int:
    count = int([*sys.argv, 200][1])
    table = [
        ["strength", "n", *(f"below {risk:g}" for risk in RISKS), *(f"median × {risk:g}" for risk in RISKS)]
    ]
    below, medians = [], []
    with Pool(2) as pool:
        for family in FAMILIES:
            truth = make_distribution(family, mean=500, sd=50)
            means = [
                brentq(lambda m, p=risk, r=truth: interference(r, stress(m)).failure_probability - p, 50, 500)
                for risk in RISKS
            ]
            for size in SIZES:
                found = np.array(pool.map(ratios, [(family, size, means, seed) for seed in range(count)]))
                below += list((found < 1).mean(axis=0))
                medians += [np.median(found[:, 1])] * (size == 300)
                table.append(
                    [
                        family,
                        str(size),
                        *(f"{x:.3f}" for x in below[-3:]),
                        *(f"{x:.3g}" for x in np.median(found, axis=0)),
                    ]
                )
    targets = {
        "it is below the truth in at most 8% of any cell": max(below) <= 0.08,
        "at n = 300 and 1e-3 its median is within 20 times the truth": max(medians) <= 20,
    }
    return report("Coverage of the bound, on simulated strengths with a CV of 10%", table, targets)


if __name__ == "__main__":
    sys.exit(main())
