"""How often a staircase's R90C95 bound holds, and how far one more test moves it."""

import sys

import numpy as np
from timing import report

from dogbone_analysis.fatigue.staircase.bound import lower_bound

MEAN, SD, TRUE = 300.0, 12.0, 300 - 1.281552 * 12
SERIES = 1000


def staircase(size: int, step: float, generator: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    loads, ran_out = [MEAN + generator.uniform(-1.5, 1.5) * SD], []
    for strength in generator.normal(MEAN, SD, size):
        ran_out.append(strength > loads[-1])
        loads.append(loads[-1] + (step if ran_out[-1] else -step))
    return np.array(loads[:-1]), np.array(ran_out)


def main() -> int:
    table, held = [["tests", "step / SD", "holds", "median margin, SDs", "95% of moves under, SDs"]], []
    generator = np.random.default_rng(0)
    for size in (15, 20, 30):
        for step in (0.5, 1, 1.5, 2):
            series = [staircase(size + 1, step * SD, generator) for _ in range(SERIES)]
            now, later = (
                np.array([lower_bound(x[:n], y[:n], step * SD, 0.9, 0.95) for x, y in series])
                for n in (size, size + 1)
            )
            held.append((now <= TRUE).mean())
            figures = held[-1], np.median(TRUE - now) / SD, np.quantile(abs(later - now), 0.95) / SD
            table.append([str(size), f"{step:g}", *(f"{figure:.3f}" for figure in figures)])
    return report(
        "Coverage of the staircase bound, on simulated series",
        table,
        {"the bound holds at least 93% of the time in every cell": min(held) >= 0.93},
    )


if __name__ == "__main__":
    sys.exit(main())
