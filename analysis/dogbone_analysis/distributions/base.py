"""What every distribution offers, and the two ways in which families are built."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from dogbone_analysis.notebook import Summarised, Summary, axes
from dogbone_analysis.numerics.standard import Array, Variate

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["Distribution", "LocationScale", "Transformed"]

Size = int | tuple[int, ...]


def _quietly(formula: Callable[[Array], Any], x: ArrayLike) -> Array:
    # Overflow and log(0) are how the formulas reach their limits.
    with np.errstate(all="ignore"):
        return np.asarray(formula(np.asarray(x, dtype=float)))[()]


def _probability(p: Array) -> Array:
    return np.where((p >= 0) & (p <= 1), p, np.nan)


class Distribution(Summarised, ABC):
    """A continuous distribution, as `make_distribution` and the fits give.

    Every method takes a number or an array. In a batch each parameter has shape (B, 1), and methods
    give (B, G). Use `sf`, `isf` and the log forms in an upper or far tail, where they keep their digits.

    Attributes
    ----------
    family : str
    parameters : dict
        The family's own, by name.
    mean, sd : float
        Those of the variable itself. They are infinite or NaN where they do not exist.

    Examples
    --------
    >>> from dogbone_analysis.distributions import make_distribution
    >>> strength = make_distribution("weibull", scale=500, shape=10)
    >>> print(f"{strength.cdf(500):.4f} {strength.ppf(0.1):.1f} {strength.mean:.1f}")
    0.6321 399.2 475.7
    >>> ax = strength.plot()
    """

    family: ClassVar[str]
    names: ClassVar[tuple[str, ...]]

    def __init__(self, *values: Any) -> None:
        self._values: tuple[Any, ...] = tuple(v if getattr(v, "ndim", 0) else np.float64(v) for v in values)
        for name, value in zip(self.names, self._values, strict=True):
            if name not in ("mean", "sd"):
                setattr(self, name, value)

    @property
    def parameters(self) -> dict[str, Any]:
        return {name: v if v.ndim else float(v) for name, v in zip(self.names, self._values, strict=True)}

    def take(self, rows: Any) -> Self:
        """From a batch, one distribution (by its number) or a smaller batch (by a mask, slice or list)."""
        index = (rows, 0) if isinstance(rows, int | np.integer) else rows
        return type(self)(*(v[index] if v.ndim else v for v in self._values))

    @property
    def mean(self) -> Any:
        return self._moment(0)

    @property
    def sd(self) -> Any:
        return self._moment(1)

    def pdf(self, x: ArrayLike) -> Array:
        """The density."""
        return _quietly(self._pdf, x)

    def logpdf(self, x: ArrayLike) -> Array:
        """The log of the density."""
        return _quietly(self._logpdf, x)

    def cdf(self, x: ArrayLike) -> Array:
        """The share at or below `x`."""
        return _quietly(self._cdf, x)

    def sf(self, x: ArrayLike) -> Array:
        """The share above `x`."""
        return _quietly(self._sf, x)

    def logcdf(self, x: ArrayLike) -> Array:
        """The log of `cdf`."""
        return _quietly(self._logcdf, x)

    def logsf(self, x: ArrayLike) -> Array:
        """The log of `sf`."""
        return _quietly(self._logsf, x)

    def ppf(self, p: ArrayLike) -> Array:
        """The value with the share `p` below it. NaN outside 0 to 1."""
        return _quietly(lambda p: self._ppf(_probability(p)), p)

    def isf(self, p: ArrayLike) -> Array:
        """The value with the share `p` above it. NaN outside 0 to 1."""
        return _quietly(lambda p: self._isf(_probability(p)), p)

    def from_normal(self, u: ArrayLike) -> Array:
        """The value with the same probability below it as a standard normal has below `u`."""
        return _quietly(self._from_normal, u)

    def sample(self, generator: np.random.Generator, size: Size) -> Array:
        """Random values. A batch takes a size of (B, n), or just n."""
        shape = np.broadcast_shapes(size, *(v.shape for v in self._values))
        with np.errstate(all="ignore"):
            return self._sample(generator, shape)

    def summary(self) -> Summary:
        """The parameters, moments and quantiles. A batch has a row for each sample."""
        figures = {**self._shown(), "mean": self.mean, "sd": self.sd}
        figures |= {f"{share:.1%} value": self.ppf(share) for share in (0.025, 0.5, 0.975)}
        title = f"{type(self).__name__} distribution"
        if not np.ndim(figures["50.0% value"]):
            return Summary(title, figures)
        return Summary(
            title, table=dict(zip(figures, np.hstack(np.broadcast_arrays(*figures.values())).T, strict=True))
        )

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The density, over the central 99.8%. A batch has a curve for each sample."""
        ax = axes(ax, xlabel="Value", ylabel="Probability density")
        x = self.from_normal(np.linspace(-3.1, 3.1, 200))
        ax.plot(x.T, self.pdf(x).T, label=None if x.ndim > 1 else repr(self))
        return ax

    def _shown(self) -> dict[str, Any]:
        return self.parameters

    def __repr__(self) -> str:
        shown = (
            f"{name}=<{len(v)} values>" if np.ndim(v) else f"{name}={v:.6g}"
            for name, v in self.parameters.items()
        )
        return f"{type(self).__name__}({', '.join(shown)})"

    def _moment(self, which: int) -> Any:
        with np.errstate(all="ignore"):
            value = self._moments()[which]
        return value if np.ndim(value) else float(value)

    def _pdf(self, x: Array) -> Array:
        return np.exp(self._logpdf(x))

    def _cdf(self, x: Array) -> Array:
        return np.exp(self._logcdf(x))

    def _sf(self, x: Array) -> Array:
        return np.exp(self._logsf(x))

    def _ppf(self, p: Array) -> Array:
        return self._from_normal(special.ndtri(p))

    def _isf(self, p: Array) -> Array:
        return self._from_normal(-special.ndtri(p))

    @abstractmethod
    def _logpdf(self, x: Array) -> Array: ...

    @abstractmethod
    def _logcdf(self, x: Array) -> Array: ...

    @abstractmethod
    def _logsf(self, x: Array) -> Array: ...

    @abstractmethod
    def _from_normal(self, u: Array) -> Array: ...

    @abstractmethod
    def _sample(self, generator: np.random.Generator, shape: tuple[int, ...]) -> Array: ...

    @abstractmethod
    def _moments(self) -> tuple[Any, Any]:
        """The mean and the standard deviation."""


class Transformed(Distribution):
    """A rising function x(z) of a standard variate z."""

    @property
    @abstractmethod
    def _variate(self) -> Variate: ...

    @abstractmethod
    def _z(self, x: Array) -> Array: ...

    @abstractmethod
    def _x(self, z: Array) -> Array: ...

    @abstractmethod
    def _log_slope(self, x: Array, z: Array) -> Array:
        """ln dz/dx."""

    def _at_origin(self, x: Array) -> Any:
        """The log density where z is infinite, which is −inf except at the origin of a few families."""
        return -np.inf

    def _logpdf(self, x: Array) -> Array:
        z = self._z(x)
        density = self._variate.logpdf(z) + self._log_slope(x, z)
        edge = np.isinf(z)
        return np.where(edge, self._at_origin(x), density) if edge.any() else density

    def _cdf(self, x: Array) -> Array:
        return self._variate.cdf(self._z(x))

    def _sf(self, x: Array) -> Array:
        return self._variate.sf(self._z(x))

    def _logcdf(self, x: Array) -> Array:
        return self._variate.logcdf(self._z(x))

    def _logsf(self, x: Array) -> Array:
        return self._variate.logsf(self._z(x))

    def _ppf(self, p: Array) -> Array:
        return self._x(self._variate.ppf(p))

    def _isf(self, p: Array) -> Array:
        return self._x(self._variate.isf(p))

    def _from_normal(self, u: Array) -> Array:
        return self._x(self._variate.from_normal(u))

    def _sample(self, generator: np.random.Generator, shape: tuple[int, ...]) -> Array:
        return self._x(self._variate.draw(generator, shape))


class LocationScale(Transformed):
    """x = location + scale·z, where those are the first two parameters."""

    names: ClassVar[tuple[str, ...]] = ("location", "scale")
    location: Any
    scale: Any

    def _z(self, x: Array) -> Array:
        return (x - self._values[0]) / self._values[1]

    def _x(self, z: Array) -> Array:
        return self._values[0] + self._values[1] * z

    def _log_slope(self, x: Array, z: Array) -> Array:
        return -np.log(self._values[1])
