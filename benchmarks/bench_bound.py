"""What the bound on a failure probability costs, with simulated tests."""

import sys

import numpy as np
from timing import report, timed

from dogbone.analyses.kind import Inputs, Work
from dogbone.analyses.kinds import get_kind

MEANS = {"R": 520, "F": 30_000, "b": 10, "h": 8.5, "k": 1.1}


def seconds(kind_name: str, **parameters: object) -> float:
    kind = get_kind(kind_name)
    return timed(lambda: kind.evaluate(Work(Inputs()), kind.parse(parameters)), 5)[0]


def main() -> int:
    generator = np.random.default_rng(0)
    strength, stress = (
        {"values": generator.normal(500, 40, 100).tolist()},
        {"family": "normal", "mean": 330, "sd": 25},
    )
    one = seconds("interference", strength=strength, stress=stress)
    tested = [
        {"name": name, "values": generator.normal(mean, 0.04 * mean, 30).tolist()}
        for name, mean in MEANS.items()
    ]
    typed = [
        {"name": name, "family": "normal", "mean": mean, "sd": 0.04 * mean} for name, mean in MEANS.items()
    ]
    bounded, plain = (seconds("limit-state", variables=each, g="R - k*F/(b*h)") for each in (tested, typed))
    table = [
        ["", "s"],
        ["Stress against strength, 100 tests", f"{one:.2f}"],
        ["Limit state, five variables from 30 tests each", f"{bounded:.2f}"],
        ["The same, typed", f"{plain:.3f}"],
    ]
    targets = {
        "the first in under 2 s": one < 2,
        f"tests cost at most 20 times typed ({bounded / plain:.0f})": bounded <= 20 * plain,
    }
    return report("The bound", table, targets)


if __name__ == "__main__":
    sys.exit(main())
