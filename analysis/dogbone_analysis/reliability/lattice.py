"""Evenly spread points in a cube. SciPy's Sobol points take longer to import than a bound takes to find."""

import numpy as np

from dogbone_analysis.numerics.standard import Array

__all__ = ["lattice"]


def lattice(count: int, dimensions: int, generator: np.random.Generator) -> Array:
    """A Latin hypercube, whose first columns are also spread evenly over their planes."""
    steps = np.array([0.5 / count, (5**0.5 - 1) / 2, 2**0.5 - 1, 3**0.5 - 1])[:dimensions]
    points = generator.random((count, dimensions))
    shifts = points[0, : len(steps)] * (np.arange(len(steps)) > 0)
    points[:, : len(steps)] = (np.arange(count)[:, None] * steps + shifts) % 1
    return (points.argsort(0).argsort(0) + 0.5) / count
