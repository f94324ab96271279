"""What inference asks of an S-N model.

`SnModel` is a model with known parameters. `Likelihood` searches those for one series, and a `Quantity` is
what an interval is about. A model given by formulas gets all three from `formula`. A model with its own
derivatives, as the random fatigue-limit model has, implements them.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from dogbone_analysis.fatigue.data import FatigueData
from dogbone_analysis.fatigue.models.line import Line
from dogbone_analysis.numerics.newton import Summit
from dogbone_analysis.numerics.standard import Array, Mask

__all__ = ["Jet", "Jets", "Likelihood", "LimitQuantity", "Quantity", "SnModel", "StrengthQuantity"]

Jet = tuple[float, Array, Array]
"""A value, with its gradient and Hessian by the search point."""
Jets = tuple[Array, Array, Array]
"""The same for many points, one in each row."""


class SnModel(ABC):
    """An S-N model with known parameters. The methods broadcast, and give a scalar for scalars."""

    name: ClassVar[str]
    label: ClassVar[str]

    @property
    @abstractmethod
    def parameters(self) -> dict[str, float]: ...

    @abstractmethod
    def loglik(self, stress: ArrayLike, cycles: ArrayLike, runout: ArrayLike | None = None) -> Array:
        """For each test, the log density of ln N, or for a run-out the log probability of surviving."""

    @abstractmethod
    def cdf(self, stress: ArrayLike, cycles: ArrayLike) -> Array:
        """The probability of failing within `cycles`."""

    @abstractmethod
    def sf(self, stress: ArrayLike, cycles: ArrayLike) -> Array:
        """The probability of surviving `cycles`, with its digits kept where it is small."""

    @abstractmethod
    def life_quantile(self, p: ArrayLike, stress: ArrayLike) -> Array:
        """The cycles by which a share `p` has failed: inf where fewer than that ever fail."""

    @abstractmethod
    def strength_quantile(self, p: ArrayLike, cycles: ArrayLike) -> Array:
        """The load at which a share `p` fails within `cycles`."""

    @abstractmethod
    def limit_quantile(self, p: ArrayLike) -> Array:
        """The load below which a share `p` of the specimens have their fatigue limit. No limit is 0."""

    @abstractmethod
    def simulate(
        self, stress: ArrayLike, runout_limit: ArrayLike, seed: int | np.random.Generator | None = 0
    ) -> tuple[Array, Mask]:
        """Cycles and run-out flags for one simulated specimen at each load, stopped at `runout_limit`."""


class Likelihood(ABC):
    """One model's log-likelihood for one series, as a function of a *search point*.

    A search point has no unit, and a step of 1 in it is a large one. Each boundary of the model is one
    of the bounds `lower` and `upper`.
    """

    data: FatigueData
    lower: Array
    upper: Array

    @property
    @abstractmethod
    def line(self) -> Line:
        """The best straight line with the same scatter of life: the curve with no fatigue limit."""

    @abstractmethod
    def __call__(self, point: Array) -> Jet: ...

    @abstractmethod
    def jets(self, points: Array, quantities: Sequence["Quantity"], /) -> tuple[Jets, Jets]:
        """At each point, the log-likelihood and that point's own quantity."""

    @abstractmethod
    def model(self, point: Array) -> SnModel: ...

    @abstractmethod
    def model_jacobian(self, point: Array) -> Array:
        """The derivatives of the model's parameters (rows) by the search point (columns)."""

    @abstractmethod
    def of(self, data: FatigueData) -> "Likelihood":
        """The same model's likelihood for other tests. Raises if they cannot support it."""

    @abstractmethod
    def climbs(self, near: Any = None) -> list[Summit]:
        """The local maxima that a search finds, highest first. `near` is a model that allows a short one."""

    @abstractmethod
    def settle(self, climbs: list[Summit]) -> tuple[Summit | None, SnModel, tuple[str, ...]]:
        """The summit to report, its model, and the parameters on a boundary. Raises if there is no fit.

        The summit is None where the model is `line`.
        """

    @abstractmethod
    def parameter(self, name: str) -> "Quantity": ...

    @abstractmethod
    def strength(self, p: float, cycles: float) -> "Quantity": ...

    @abstractmethod
    def fatigue_limit(self, p: float) -> "LimitQuantity | None":
        """None for a model that has no fatigue limit."""

    # The rest is for a likelihood with spikes or with several ridges.

    def runs_away(self, point: Array) -> bool:
        """Whether a climb that ended here was on its way to a spike, and so found no maximum."""
        return False

    def is_collapsed(self, point: Array) -> bool:
        """Whether a maximum here only bends the curve, by a limit that no material has."""
        return False

    def confined(self, peaks: list[Array]) -> "tuple[Likelihood, list[Array]]":
        """The likelihood within the bounds that intervals keep to, and the points that they start from."""
        return self, peaks

    def start_from(self, model: Any) -> Array | None:
        """A search point near a model of this kind, if there is a quick way to one."""
        return None

    def ridge_heights(self, best: Array) -> dict[Any, float]:
        """The height of each other ridge along which an interval might reach further."""
        return {}

    def on_ridges(self, point: Array, ridges: Iterable[Any] | None = None) -> Iterator[Array]:
        """Points like this one on the named ridges, or on all."""
        return iter(())


class Quantity(ABC):
    """A quantity on the scale on which it is searched for, which rises with its natural value."""

    floor, ceiling = -math.inf, math.inf
    """A search that gets past one of these has found that the data set no end there."""
    open_ends = (0.0, math.inf)
    widest_step = 1.0

    @abstractmethod
    def __call__(self, likelihood: Any, point: Array) -> Jet: ...

    def natural(self, value: float) -> float:
        return value

    def is_open(self, likelihood: Any, point: Array, value: float, side: int) -> bool:
        """Whether a plausible model like this one leaves the lower (−1) or upper (1) end open."""
        return value <= self.floor if side < 0 else value >= self.ceiling

    def open_without_limit(self, side: int) -> bool:
        """Whether this end is open as soon as a curve with no fatigue limit is plausible."""
        return False


class StrengthQuantity(Quantity):
    """The log of the load at which a share `p` fails within `cycles`. `load` is a typical one."""

    def __init__(self, p: float, cycles: float, load: float) -> None:
        self.p, self.log_cycles = p, math.log(cycles)
        self.floor, self.ceiling = math.log(1e-6 * load), math.log(1e6 * load)

    def natural(self, value: float) -> float:
        return math.exp(value)


class LimitQuantity(Quantity):
    """A fatigue limit, as ln(1 + limit/knee): like a log, but still smooth at no limit."""

    floor, ceiling = 1e-4, math.log(1e4)

    def __init__(self, load: float) -> None:
        self.knee = 0.3 * load

    def natural(self, value: float) -> float:
        return self.knee * math.expm1(value)

    def open_without_limit(self, side: int) -> bool:
        return side < 0
