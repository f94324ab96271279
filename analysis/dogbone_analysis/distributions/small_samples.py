"""Lower tolerance bounds that need no family: Hanson and Koopmans's, and those of tests that all survived."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy import special

from dogbone_analysis import arguments
from dogbone_analysis.numerics.roots import rising_roots
from dogbone_analysis.numerics.standard import Array

__all__ = ["hanson_koopmans_factor", "survivors_needed"]

_MOST_RANKS = 150  # with more values the largest one serves, as it does for an A-basis


def survivors_needed(reliability: float, confidence: float = 0.95) -> int:
    """How many specimens must all survive a load or a life to show it at this level: 1 − Rⁿ ≥ C.

    Parameters
    ----------
    reliability, confidence : float

    Returns
    -------
    int

    Examples
    --------
    >>> survivors_needed(0.9, 0.95)
    29
    """
    reliability, confidence = (
        arguments.share(reliability, "reliability"),
        arguments.share(confidence, "confidence"),
    )
    return math.ceil(math.log1p(-confidence) / math.log(reliability) - 1e-9)


@lru_cache(maxsize=64)
def hanson_koopmans_factor(n: int, reliability: float, confidence: float = 0.95) -> tuple[int, float]:
    """The rank j and the power z of the bound x₍ⱼ₎·(x₍₁₎/x₍ⱼ₎)^z, which holds where ln F is concave.

    From 99% on j is n. Below that, it is the rank whose bound lies nearest the truth for a normal population.

    Parameters
    ----------
    n : int
    reliability, confidence : float

    Returns
    -------
    (int, float)

    References
    ----------
    Hanson and Koopmans (1964), Annals of Mathematical Statistics 35; Vangel (1994), Communications in
    Statistics: Simulation and Computation 23.

    Examples
    --------
    >>> rank, power = hanson_koopmans_factor(18, 0.9)
    >>> rank, round(power, 4)
    (9, 1.3535)
    """
    n, q = arguments.count(n, "n", 2), 1 - arguments.share(reliability, "reliability")
    confidence = arguments.share(confidence, "confidence")
    ranks = np.arange(2, n + 1) if reliability < 0.99 - 1e-9 and n <= _MOST_RANKS else np.array([n])
    # The integral runs over the probability of x₍ⱼ₎'s own place, in which it is smooth.
    nodes, weights = np.polynomial.legendre.leggauss(200)
    below = special.betainc(ranks, n - ranks + 1, q)[:, None]
    places = special.betaincinv(ranks[:, None], n - ranks[:, None] + 1, below + (1 - below) * (nodes + 1) / 2)

    def excess(log_power: Array, rows: NDArray[np.intp]) -> Array:
        shares = np.minimum(q / places[rows], 1) ** np.exp(-log_power[:, None])
        held = (1 - (1 - shares) ** (ranks[rows, None] - 1)) @ weights / 2
        return below[rows, 0] + (1 - below[rows, 0]) * held - confidence

    powers = np.exp(rising_roots(excess, np.zeros(ranks.size), np.full(ranks.size, 15.0)))
    scores = special.ndtri(
        special.betaincinv(np.r_[1, ranks][:, None], n - np.r_[1, ranks][:, None] + 1, (nodes + 1) / 2)
    )
    lowest, *expected = scores @ weights / 2
    best = int(abs(powers * lowest + (1 - powers) * np.array(expected) - special.ndtri(q)).argmin())
    return int(ranks[best]), float(powers[best])
