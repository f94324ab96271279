"""How often the default design curve holds, with the choice of its model included.

python benchmarks/coverage_design_curves.py [SERIES PER CELL] [PROCESSES]
"""

import sys
from multiprocessing import Pool

import numpy as np
from small_series import TRUTHS
from timing import report

from dogbone_analysis import UnsupportedDataError
from dogbone_analysis.fatigue import choose_curve

VAGUE = "wide scatter"  # its loads span so little that no method could pin the slope
SIZES = (12, 24, 60)
LEVELS = ((0.9, 0.9), (0.95, 0.95))


def ratios(case: tuple[str, int, int]) -> np.ndarray:
    """Each level's bound over the true strength, at four lives from the shortest to the longest tested."""
    truth = TRUTHS[case[0]]
    try:
        choice = choose_curve(*truth.series(*case[1:]))
    except UnsupportedDataError:
        return np.full((len(LEVELS), 4), np.nan)
    data = choice.fit.data
    lives = np.geomspace(data.cycles[~data.runout].min(), data.longest, 4)
    curves = choice.design_curves(LEVELS, lives)
    return np.array([c.stress / truth.model.strength_quantile(1 - c.reliability, lives) for c in curves])


def main() -> int:
    count, processes = int([*sys.argv, 200][1]), int(sys.argv[2]) if len(sys.argv) > 2 else 2
    table = [
        [
            "truth",
            "tests",
            "R90C90 holds",
            "at the worst life",
            "median share",
            "R95C95 holds",
            "with a curve",
        ]
    ]
    held, shares, curves = [], [], []
    with Pool(processes) as pool:
        for name in TRUTHS:
            for size in SIZES:
                found = np.array(pool.map(ratios, [(name, size, seed) for seed in range(count)]))
                found = found[~np.isnan(found[:, 0, 0])]
                holds = (found <= 1).mean(axis=0)
                held.append(holds[0].mean())
                curves.append((found[:, 0] > 0).any(axis=1).sum() / count)
                share = np.median(found[:, 0])
                shares += [share] * (size >= 24 and name != VAGUE)
                figures = held[-1], holds[0].min(), share, holds[1].mean(), curves[-1]
                table.append([name, str(size), *(f"{figure:.3f}" for figure in figures)])
    return report(
        "Coverage of design curves, on simulated series",
        table,
        {
            f"R90C90 holds {np.mean(held):.1%} of the time overall, at least 90%": np.mean(held) >= 0.9,
            "and at least 86% in every cell": min(held) >= 0.86,
            "its median is at least 0.85 of the true strength from 24 tests on, but for wide scatter": min(
                shares
            )
            >= 0.85,
            f"{np.mean(curves):.1%} of the series get a curve, at least 98%": np.mean(curves) >= 0.98,
        },
    )


if __name__ == "__main__":
    sys.exit(main())
