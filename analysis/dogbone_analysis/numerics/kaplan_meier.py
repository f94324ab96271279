"""Where censored tests stand on a probability plot."""

import numpy as np

from dogbone_analysis.numerics.standard import Array, Mask

__all__ = ["survival_midpoints"]


def survival_midpoints(x: Array, censored: Mask) -> tuple[Array, Array]:
    """The failures in order, and the share that survives at the middle of each Kaplan–Meier step."""
    order = np.lexsort((censored, x))
    failed = ~censored[order]
    after = np.cumprod(1 - 1 / np.arange(x.size, 0, -1)[failed])
    return x[order][failed], (np.r_[1, after[:-1]] + after) / 2
