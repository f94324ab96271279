"""A limit state as a function of independent standard normal scores, and what a method makes of it."""

import math
import threading
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, groupby
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from dogbone_analysis.distributions import FAMILIES, Distribution
from dogbone_analysis.numerics.standard import Array
from dogbone_analysis.reliability.correlation import Correlations, correlation_matrix, matrix_root

__all__ = ["Z95", "Estimate", "LimitFunction", "NormalSpace", "Progress", "Trace"]

LimitFunction = Callable[[Mapping[str, Array]], ArrayLike]
Progress = Callable[[float], None]
Trace = tuple[tuple[int, float, float, float], ...]
"""Samples so far, the estimate, and the ends of its interval."""

Z95 = 1.959963984540054
_SLOW = ("gamma", "nakagami", "student_t", "beta")
_REACH, _PER_UNIT = 10, 64


@dataclass(frozen=True)
class Estimate:
    """One method's probability, with the error of its sampling.

    Attributes
    ----------
    probability : float
        With no hit it is the 95% upper bound, and `bound` is "upper".
    interval : tuple of float
        At 95%.
    error : float
        Half the interval's width, as a share of the probability. NaN for FORM.
    undefined, undefined_probability
        The samples at which g had no value, and their part of the probability.
    trace : tuple
        The samples so far, the estimate and its interval, as sampling went on.

    Examples
    --------
    >>> Estimate("monte-carlo", 0.25, (0.22, 0.28), 0.11, samples=1000, hits=250).complement().probability
    0.75
    """

    method: str
    probability: float
    interval: tuple[float, float]
    error: float
    samples: int
    hits: int
    undefined: int = 0
    undefined_probability: float = 0.0
    trace: Trace = ()
    bound: Literal["", "upper", "lower"] = ""

    def complement(self) -> Self:
        """From the probability of survival to that of failure."""
        p = 1 - self.probability if self.hits else 1.0
        return replace(
            self,
            probability=p,
            interval=(1 - self.interval[1], 1 - self.interval[0]),
            error=self.error * self.probability / p if self.hits and p else math.nan,
            hits=self.samples - self.hits,
            trace=tuple((n, 1 - value, 1 - high, 1 - low) for n, value, low, high in self.trace),
            bound="" if self.hits else "lower",
        )

    @property
    def index(self) -> float:
        return float(-special.ndtri(self.interval[0] if self.bound == "lower" else self.probability))


def _batch_key(model: Distribution) -> object:
    return id(model) if model.family in ("kernel", *_SLOW) or model.family not in FAMILIES else type(model)


def _batch(models: list[Distribution]) -> Distribution:
    if all(model is models[0] for model in models):
        return models[0]
    columns = np.array([list(model.parameters.values()) for model in models]).T
    return type(models[0])(*columns[:, :, None])


def _quick_from_normal(model: Distribution) -> Callable[[Array], Array]:
    if model.family == "kernel":  # it uses its own table only for long arrays
        return lambda u: model.from_normal(np.resize(u, max(u.size, 501)))[: u.size].reshape(u.shape)
    if model.family not in _SLOW:
        return model.from_normal
    x = model.from_normal(np.arange(-_REACH * _PER_UNIT - 1, _REACH * _PER_UNIT + 3) / _PER_UNIT)
    before, start, end, after = x[:-3], x[1:-2], x[2:-1], x[3:]
    second, third = (before + end) / 2 - start, (after - before) / 6 + (start - end) / 2
    first = end - start - second - third

    def interpolate(u: Array) -> Array:  # by the cubic through the four nearest nodes
        t = (np.clip(u, -_REACH, _REACH) + _REACH) * _PER_UNIT
        i = t.astype(int)
        t -= i
        values = np.clip(start[i] + t * (first[i] + t * (second[i] + t * third[i])), start[i], end[i])
        if (beyond := abs(u) > _REACH).any():
            values[beyond] = model.from_normal(u[beyond])
        return values

    return interpolate


class NormalSpace:
    """Points are the columns of an array. Methods seek the event `margin < 0`.

    That event is failure, which includes an undefined g. With `survival` set it is the opposite, so
    that a probability near 1 is found through its small complement.
    """

    def __init__(
        self,
        g: LimitFunction,
        variables: Mapping[str, Distribution],
        cost: float,
        correlations: Correlations = (),
        known: Collection[str] = (),
    ) -> None:
        """`known` are all the names that `correlations` may use, where g leaves some out."""
        self.g, self.cost = g, cost
        self.random = {name: model for name, model in variables.items() if model.sd != 0}
        self.fixed = {name: np.asarray(m.mean) for name, m in variables.items() if name not in self.random}
        self.size = len(self.random)
        self.root = matrix_root(correlation_matrix(correlations, known or variables, list(self.random)))
        self.survival = False
        self.evaluations = 0
        self._counting = threading.Lock()

    @cached_property
    def _maps(self) -> list[tuple[slice, Callable[[Array], Array]]]:
        """Neighbours of one family are turned from their scores together."""
        maps, start = [], 0
        for _, neighbours in groupby(self.random.values(), _batch_key):
            models = list(neighbours)
            maps.append((slice(start, start + len(models)), _quick_from_normal(_batch(models))))
            start += len(models)
        return maps

    def evaluate(self, values: dict[str, Array], count: int) -> Array:
        if not count:  # a caller's own function need not take empty arrays
            return np.empty(0)
        with self._counting:
            self.evaluations += count
        g = np.asarray(self.g(values | self.fixed), dtype=float)
        return g if g.shape == (count,) else np.broadcast_to(g, (count,))

    def scores(self, u: Array) -> Array:
        """The variables' own normal scores, which may be correlated."""
        return u if self.root is None else self.root @ u

    def _values(self, u: Array) -> dict[str, Array]:
        scores = self.scores(u)
        rows = chain.from_iterable(from_normal(scores[some]) for some, from_normal in self._maps)
        return dict(zip(self.random, rows, strict=True))

    def at(self, u: Array) -> Array:
        return self.evaluate(self._values(u), u.shape[1])

    def draw(self, generator: np.random.Generator, count: int) -> dict[str, Array]:
        if self.root is not None:
            return self._values(generator.standard_normal((self.size, count)))
        return {name: model.sample(generator, count) for name, model in self.random.items()}

    def margin_of(self, g: Array) -> Array:
        g = np.where(np.isnan(g), -np.inf, g)
        return -g - 1e-300 if self.survival else g  # g = 0 survives

    def margin(self, u: Array) -> Array:
        return self.margin_of(self.at(u))
