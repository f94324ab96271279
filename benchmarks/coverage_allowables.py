"""How often the B-basis holds where batches scatter, with the test of the batches included."""

import sys

import numpy as np
from timing import report

from dogbone_analysis.distributions import allowables, check_pooling

SERIES, EACH = 1000, 6


def main() -> int:
    table, held = [["batches", "SD between / within", "holds", "pooled would", "by ANOVA"]], []
    generator = np.random.default_rng(0)
    for count in (3, 5, 10):
        for ratio in (0, 0.5, 1, 2):
            batches, truth, rows = np.repeat(range(count), EACH), 100 - 1.281552 * 3 * np.hypot(1, ratio), []
            for _ in range(SERIES):
                values = 100 + 3 * (
                    ratio * generator.normal(size=count)[batches] + generator.normal(size=batches.size)
                )
                found = allowables(
                    values, None, batches, batches_differ=not check_pooling(values, batches).poolable
                )
                rows.append(
                    [
                        found.value(0.9).value <= truth,
                        allowables(values).value(0.9).value <= truth,
                        found.method == "anova",
                    ]
                )
            shares = np.mean(rows, axis=0)
            held.append(shares[0])
            table.append([str(count), f"{ratio:g}", *(f"{share:.3f}" for share in shares)])
    return report(
        "Coverage of the B-basis, on simulated batches",
        table,
        {"it holds at least 93% of the time in every cell": min(held) >= 0.93},
    )


if __name__ == "__main__":
    sys.exit(main())
