"""Whether lots may be pooled: the k-sample Anderson–Darling test of Scholz and Stephens, with ties."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dogbone_analysis.distributions.samples import checked_groups, checked_list, generator_of
from dogbone_analysis.messages import UnsupportedDataError
from dogbone_analysis.notebook import Summarised, Summary
from dogbone_analysis.numerics.standard import Array

__all__ = ["Pooling", "check_pooling"]

LEVEL = 0.05
MAX_CELLS = 2_000_000  # values + groups × distinct values, which is the work of one permutation
_BUDGET = 20_000_000
_CHUNK = 200_000


@dataclass(frozen=True)
class Pooling(Summarised):
    """The outcome of `check_pooling`.

    Attributes
    ----------
    statistic : float
        A²akN, whose mean is about k − 1 when the k groups agree.
    p_value : float
        Never below 1 / (permutations + 1).
    permutations : int
    poolable : bool
        Whether the p-value is above 5%.
    """

    statistic: float
    p_value: float
    permutations: int

    @property
    def poolable(self) -> bool:
        return self.p_value > LEVEL

    def summary(self) -> Summary:
        """The statistic, its p-value and the verdict."""
        figures = {"statistic": self.statistic, "p_value": self.p_value, "poolable": self.poolable}
        return Summary("k-sample Anderson–Darling test", figures)


def check_pooling(
    values: ArrayLike, groups: ArrayLike, censored: ArrayLike | None = None, *, seed: int = 0
) -> Pooling:
    """Test whether groups, such as batches, come from one population.

    This is the k-sample Anderson–Darling test, on midranks. Its p-value is by permutation, so it holds
    with ties and small groups.

    Parameters
    ----------
    values : array_like
        One sample.
    groups : array_like
        A label for each value.
    censored : array_like of bool, optional
        True where the specimen survived, so that its true value is larger.
        No failure may lie above a censored value.
    seed : int
        The same seed gives the same answer.

    Returns
    -------
    Pooling

    References
    ----------
    Scholz and Stephens (1987), K-sample Anderson–Darling tests, JASA 82, 918–924.

    Examples
    --------
    >>> check_pooling([51, 53, 52, 54, 55, 61, 63, 62, 64, 60], list("AAAAABBBBB")).poolable
    False
    """
    x, survived = checked_list(values, censored)
    labels, generator = checked_groups(groups, "groups", x), generator_of(seed)
    if survived.any():
        if (x[~survived] > x[survived].min()).any():
            message = "Some tests were stopped below the values at which others failed, so ranks are unknown."
            raise UnsupportedDataError("censored", message)
        x = np.where(survived, np.inf, x)  # all that is known is that they outlasted every failure
    _, group, sizes = np.unique(labels, return_inverse=True, return_counts=True)
    _, rank, ties = np.unique(x, return_inverse=True, return_counts=True)
    _check(sizes, ties)
    cells = x.size + sizes.size * ties.size
    permutations = int(np.clip(_BUDGET // cells, 200, 2000)) - 1
    observed = float(_statistics(group[None], rank, sizes, ties)[0])
    rows, beyond = max(1, _CHUNK // cells), 0
    for done in range(0, permutations, rows):
        shuffled = generator.permuted(np.tile(group, (min(rows, permutations - done), 1)), axis=1)
        beyond += int((_statistics(shuffled, rank, sizes, ties) >= observed * (1 - 1e-12)).sum())
    return Pooling(observed, (beyond + 1) / (permutations + 1), permutations)


def _check(sizes: NDArray[np.intp], ties: NDArray[np.intp]) -> None:
    n = int(sizes.sum())
    if sizes.size < 2:
        raise UnsupportedDataError("one_group", "All tests belong to one group.")
    if ties.size < 2:
        raise UnsupportedDataError("constant", "All values are the same.")
    if n + sizes.size * ties.size > MAX_CELLS:
        message = f"{sizes.size:,} groups of {n:,} values are too many to compare. Use coarser groups."
        raise UnsupportedDataError("too_much_work", message)
    # Swapping groups of equal size, or reversing the order, leaves the statistic as it is.
    log_splits = math.lgamma(n + 1) - sum(math.lgamma(size + 1) for size in sizes)
    log_alike = sum(math.lgamma(count + 1) for count in np.unique(sizes, return_counts=True)[1])
    if max(log_alike, math.log(2)) - log_splits > math.log(LEVEL):
        raise UnsupportedDataError("too_few_values", "The groups are too small to show any difference.")


def _statistics(
    groups: NDArray[np.intp], rank: NDArray[np.intp], sizes: NDArray[np.intp], ties: NDArray[np.intp]
) -> Array:
    """A²akN, by midranks, for each row's assignment of the values to groups."""
    rows, n = groups.shape
    shape = (rows, sizes.size, ties.size)
    cell = (np.arange(rows)[:, None] * sizes.size + groups) * ties.size + rank
    counts = np.bincount(cell.ravel(), minlength=math.prod(shape)).reshape(shape)
    below = ties.cumsum() - ties / 2
    gaps = n * (counts.cumsum(axis=2) - counts / 2) - sizes[:, None] * below
    weights = ties / (below * (n - below) - n * ties / 4)
    return (n - 1) / n**2 * ((gaps**2 @ weights) / sizes).sum(axis=1)
