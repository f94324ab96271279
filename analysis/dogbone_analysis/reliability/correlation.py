"""Correlated variables, joined by a Gaussian copula: each keeps its distribution, and their scores mix."""

import math
from collections.abc import Collection, Iterable, Sequence

import numpy as np
from scipy import special

from dogbone_analysis import arguments
from dogbone_analysis.distributions import Distribution
from dogbone_analysis.messages import UnsupportedDataError
from dogbone_analysis.numerics.standard import Array, Mask

__all__ = ["Correlations", "correlation_matrix", "matrix_root", "normal_scores", "paired_draws"]

Correlations = Iterable[tuple[str, str, float]]
"""Two names, and the correlation of those variables' normal scores."""


def correlation_matrix(correlations: Correlations, known: Collection[str], names: Sequence[str]) -> Array:
    """The matrix of `names`, after that of all `known` variables has been checked."""
    place = {name: k for k, name in enumerate(known)}
    matrix, given = np.eye(len(place)), dict[frozenset[str], float]()
    for entry in correlations:
        if isinstance(entry, str) or not isinstance(entry, Collection) or len(entry) != 3:
            raise _bad(f"Write each correlation as (name, name, ρ), not as {entry!r:.60}.")
        one, other, value = entry
        if strange := [name for name in (one, other) if name not in place]:
            raise _bad(f"A correlation names “{strange[0]}”, but the variables are {', '.join(place)}.")
        if one == other:
            raise _bad(f"A correlation needs two different variables, not “{one}” twice.")
        if abs(arguments.number(value, "correlation")) > 1:
            offer = f" For {value:g}%, write {value / 100:g}." if abs(value) <= 100 else ""
            raise _bad(f"The correlation of {one} and {other} is {value:g}, but lies from −1 to 1.{offer}")
        if given.setdefault(frozenset((one, other)), value) != value:
            raise _bad(f"The correlation of {one} and {other} is given twice, with different values.")
        matrix[place[one], place[other]] = matrix[place[other], place[one]] = value
    if given and (eigen := np.linalg.eigh(matrix))[0][0] < -1e-9:
        blamed = ", ".join(name for name, k in place.items() if abs(eigen[1][k, 0]) > 0.05)
        raise _bad(
            f"The correlations of {blamed} are impossible together: their matrix is not positive "
            "semi-definite. Pairs that are not given count as 0, so give those too, or weaken the others."
        )
    wanted = [place[name] for name in names]
    return matrix[np.ix_(wanted, wanted)]


def _bad(message: str) -> UnsupportedDataError:
    return UnsupportedDataError("bad_correlation", message)


def matrix_root(matrix: Array) -> Array | None:
    """What turns independent scores into correlated ones; None where they stay as they are.

    The symmetric root does not depend on the variables' order, and exists at a correlation of ±1.
    """
    if not (matrix - np.eye(matrix.shape[-1])).any():
        return None
    values, vectors = np.linalg.eigh(matrix)
    root = (vectors * np.sqrt(np.maximum(values, 0))[..., None, :]) @ np.swapaxes(vectors, -1, -2)
    return np.asarray(root / np.linalg.norm(root, axis=-1, keepdims=True))


def normal_scores(
    model: Distribution, values: Array, censored: Mask | None = None, reach: float = 8
) -> Array:
    """A censored value gets the mean score of all that lie above it."""
    below, above = model.logcdf(values), model.logsf(values)
    scores = np.clip(
        np.where(below < above, special.ndtri_exp(below), -special.ndtri_exp(above)), -reach, reach
    )
    beyond = np.exp(-scores * scores / 2 - special.log_ndtr(-scores)) / math.sqrt(2 * math.pi)
    return scores if censored is None else np.where(censored, beyond, scores)


def paired_draws(matrix: Array, n: int, count: int, generator: np.random.Generator) -> tuple[Array, Array]:
    """What `n` specimens with this correlation matrix leave open, by normal theory.

    Gives `count` possible matrices, and with each the ranks (count, variables, 2) of every variable's scatter
    and location. Columns that move together err together, and independent draws would hide that.
    """
    size = len(matrix)
    free = max(n - 1, size + 1)
    bartlett = np.tril(generator.standard_normal((count, size, size)), -1)
    bartlett += np.eye(size) * np.sqrt(generator.chisquare(free - np.arange(size), (count, size)))[:, None]
    root = matrix_root(matrix)
    factor = (np.eye(size) if root is None else root) @ np.linalg.inv(bartlett).transpose(0, 2, 1)
    sds = np.linalg.norm(factor, axis=2)
    factor /= sds[:, :, None]
    shifts = (factor @ generator.standard_normal((count, size, 1)))[:, :, 0]
    ranks = np.stack([sds, shifts], axis=2).argsort(0).argsort(0)
    return factor @ factor.transpose(0, 2, 1), (ranks + 0.5) / count
