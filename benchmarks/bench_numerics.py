"""Whether each hand-written numerical routine pays, beside what would replace it. All times are CPU time."""

import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import optimize, special, stats
from scipy.optimize import elementwise
from timing import report

from dogbone_analysis.distributions import ks_pvalue
from dogbone_analysis.numerics.climbing import climb
from dogbone_analysis.numerics.newton import maximise
from dogbone_analysis.numerics.roots import rising_roots

Job = Callable[[], Any]
SAMPLES = np.random.default_rng(1).logistic(0.3, 0.7, (500, 30))
LOWER, UPPER = np.full(2, -10.0), np.full(2, 10.0)


def cpu_seconds(job: Job) -> float:
    times = []
    for _ in range(5):
        start = time.process_time()
        job()
        times.append(time.process_time() - start)
    return min(times)


def import_seconds(module: str) -> float:
    """What it adds to a process that has NumPy and scipy.special, as every analysis does."""
    program = f"from time import process_time as now; import scipy.special; t = now(); import {module}"
    program += "; print(now() - t)"
    return min(float(subprocess.check_output([sys.executable, "-c", program])) for _ in range(3))


def logistic(points: np.ndarray, rows: Any) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A logistic log-likelihood of z = a + exp(b)·x, with its gradient and Hessian."""
    x = SAMPLES[rows] * np.exp(points[:, 1:])
    z = points[:, :1] + x
    p = special.expit(z)
    first, second = 1 - 2 * p, -2 * p * (1 - p)
    cross = (second * x).sum(1)
    hessian = [[second.sum(1), cross], [cross, (second * x * x + first * x).sum(1)]]
    value = (special.log_expit(z) + special.log_expit(-z) + points[:, 1:]).sum(1)
    return value, np.column_stack([first.sum(1), (first * x + 1).sum(1)]), np.transpose(hessian, (2, 0, 1))


def one(point: np.ndarray, row: int = 0) -> Any:
    return tuple(each[0] for each in logistic(point[None], [row]))


def by_maximise(row: int = 0) -> np.ndarray:
    return maximise(lambda point: one(point, row), np.zeros(2), LOWER, UPPER).point


def by_trust_constr() -> np.ndarray:
    return optimize.minimize(
        lambda point: tuple(-each for each in one(point)[:2]),
        np.zeros(2),
        jac=True,
        hess=lambda point: -one(point)[2],
        bounds=optimize.Bounds(LOWER, UPPER),
        method="trust-constr",
    ).x


def main() -> int:
    shares, distances = np.array([0.025, 0.975]), np.linspace(0.05, 0.3, 14)

    def miss(x: np.ndarray, p: np.ndarray) -> np.ndarray:
        return special.ndtr(x[..., None] - SAMPLES[0]).mean(-1) - p

    pairs: dict[str, tuple[Job, Job, str]] = {
        "rising_roots, two quantiles of a kernel: find_root": (
            lambda: rising_roots(lambda x, rows: miss(x, shares[rows]), LOWER, UPPER),
            lambda: elementwise.find_root(miss, (LOWER, UPPER), args=(shares,)).x,
            "scipy.optimize.elementwise",
        ),
        "ks_pvalue, fourteen families: kstwo": (
            lambda: [ks_pvalue(d, 30) for d in distances],
            lambda: [stats.kstwo.sf(d, 30) for d in distances],
            "scipy.stats",
        ),
        "maximise, one fit: trust-constr": (by_maximise, by_trust_constr, "scipy.optimize"),
        "climb, 500 fits: maximise on each": (
            lambda: climb(logistic, np.zeros((len(SAMPLES), 2)))[0],
            lambda: [by_maximise(row) for row in range(len(SAMPLES))],
            "",
        ),
    }
    rows, targets = [["Routine, job: the other way", "ms", "other, ms", "its import, ms"]], {}
    for name, (ours, theirs, module) in pairs.items():
        own, other, loading = cpu_seconds(ours), cpu_seconds(theirs), import_seconds(module) if module else 0
        rows.append([name, *(f"{1e3 * seconds:.1f}" for seconds in (own, other, loading))])
        agree = np.allclose(ours(), theirs(), atol=1e-3)
        targets[f"{name.split(',')[0]} agrees, and is 5× faster, imports included"] = (
            agree and other + loading > 5 * own
        )
    return report("Hand-written numerics", rows, targets)


if __name__ == "__main__":
    sys.exit(main())
