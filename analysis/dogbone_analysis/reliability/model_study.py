"""What modelling each variable from n tests does to a failure probability."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from dogbone_analysis.distributions import Constant, Distribution, Kernel, make_distribution, select_batch
from dogbone_analysis.distributions.study import check_study
from dogbone_analysis.messages import UnsupportedDataError
from dogbone_analysis.numerics.standard import Array

__all__ = ["MODELS", "compare_models", "inner_samples", "plain_failure_probability"]

MODELS = ("parametric", "kernel", "uniform")
LEAST_PF = 0.002
LimitState = Callable[[Mapping[str, Array]], Array]


def plain_failure_probability(
    g: LimitState, variables: Mapping[str, Distribution], samples: int, generator: np.random.Generator
) -> float:
    """By Monte Carlo. An undefined g counts as a failure."""
    failures = 0
    for start in range(0, samples, 50_000):
        size = min(50_000, samples - start)
        values = {name: each.sample(generator, size) for name, each in variables.items()}
        failures += size - int(np.count_nonzero(g(values) >= 0))
    return failures / samples


def inner_samples(true_pf: float) -> int:
    """Enough for about 400 failures, so that sampling adds 5% to a scatter that is far larger."""
    rarer = min(true_pf, 1 - true_pf)
    if rarer < LEAST_PF:
        message = f"A study repeats plain Monte Carlo, so it needs a Pf from {LEAST_PF} to {1 - LEAST_PF}."
        raise UnsupportedDataError("too_rare", message)
    return max(5000, math.ceil(400 / rarer))


def compare_models(
    g: LimitState,
    variables: Mapping[str, Distribution],
    size: int,
    repeats: int,
    samples: int,
    seed: int = 0,
    **rules: Any,
) -> dict[str, Array]:
    """For each of MODELS, the Pf from each of `repeats` simulated sets of `size` tests of every variable."""
    check_study(size, repeats)
    generator = np.random.default_rng([seed, size])
    fixed = {name: each for name, each in variables.items() if isinstance(each, Constant)}
    found: dict[str, list[float]] = {model: [] for model in MODELS}
    for start in range(0, repeats, 100):
        rows = min(100, repeats - start)
        tests = {
            name: each.sample(generator, (rows, size))
            for name, each in variables.items()
            if name not in fixed
        }
        chosen = {name: select_batch(values, method="parametric", **rules) for name, values in tests.items()}
        for row in range(rows):
            fitted: dict[str, dict[str, Distribution]] = {
                "parametric": {name: batch.distribution(row) for name, batch in chosen.items()},
                "kernel": {name: Kernel(values[row]) for name, values in tests.items()},
                "uniform": {
                    name: make_distribution("uniform", lower=v[row].min(), upper=v[row].max())
                    for name, v in tests.items()
                },
            }
            for model in MODELS:
                found[model].append(
                    plain_failure_probability(g, {**fixed, **fitted[model]}, samples, generator)
                )
    return {model: np.array(values) for model, values in found.items()}
