"""`dogbone import` of a simulated campaign, split into its 200 groups and unsplit, on both databases."""

import random
import statistics
import sys

from installations import DATABASES, installation, measured
from timing import report


def campaign() -> str:
    generator = random.Random(0)
    rows = (
        f"S-{n},{generator.randrange(300, 400, 10)},{round(generator.lognormvariate(12, 1))},failure,"
        f"Alloy {n % 10},{100 * (n // 10 % 5) + 20},{(-1, 0, 0.1, 0.5)[n // 50 % 4]}"
        for n in range(10_000)
    )
    return "\n".join(["specimen,stress [MPa],cycles,status,Material,Temperature [°C],R", *rows])


def main() -> int:
    table, targets = [["", "unsplit, s", "200 series, s"]], {}
    for database in DATABASES:
        with installation(database) as lab:
            (lab.home / "tests.csv").write_text(campaign(), encoding="utf-8")
            command = ("import", "tests.csv", "--series", "S", "--type", "fatigue", "--project")
            whole, split = (
                statistics.median(
                    measured(lab, *command, f"{how} {n}", "--split-by", how)[0] for n in range(3)
                )
                for how in ("none", "auto")
            )
        table.append([database, f"{whole:.2f}", f"{split:.2f}"])
        targets[f"{database}: splitting takes at most twice as long"] = split <= 2 * whole
    return report("A campaign of 10,000 rows, whole process", table, targets)


if __name__ == "__main__":
    sys.exit(main())
