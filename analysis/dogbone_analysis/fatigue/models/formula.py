"""Bases for S-N models that are a few formulas.

Such a model is a frozen dataclass of its parameters. Its formulas must broadcast, because the search fills
the fields with columns of trial values, and takes all its derivatives from that one evaluation.
"""

import math
from abc import abstractmethod
from dataclasses import KW_ONLY, dataclass, fields
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dogbone_analysis import arguments
from dogbone_analysis.fatigue.data import FatigueData, positive_numbers, probabilities, runout_flags
from dogbone_analysis.fatigue.models.interface import SnModel
from dogbone_analysis.numerics.roots import rising_roots
from dogbone_analysis.numerics.standard import STANDARDS, Array, Mask, Standard

__all__ = ["Axis", "FormulaModel", "Frame", "LifeModel", "StrengthModel"]

_LOG_LONGEST = math.log(1e30)


class Axis(NamedTuple):
    """A parameter of the curve's shape, on a scale with no unit: its bounds, and where searches start."""

    name: str
    lower: float
    upper: float
    starts: tuple[float, ...]


class Frame(NamedTuple):
    """The tests, and what a model needs to place itself among them."""

    data: FatigueData
    log_load: float
    """The mean ln S of the failures."""
    lowest: float
    """The lowest load that broke a specimen."""
    spread: float
    """The standard deviation of all the loads."""
    form: dict[str, Any]
    """The model's keyword-only fields, such as `scatter`."""

    @property
    def load(self) -> float:
        return math.exp(self.log_load)


@dataclass(frozen=True)
class FormulaModel(SnModel):
    """A subclass gives `at`, `log_chances` and `log_strength`, and `axes` unless it is a plain line."""

    _: KW_ONLY
    scatter: str = "lognormal"

    least_failures: ClassVar[int] = 3
    least_levels: ClassVar[int] = 2
    fits_slope: ClassVar[bool] = True
    levels_off: ClassVar[bool] = False
    """Whether the model has a fatigue limit, which `limit_at` then gives."""

    def __post_init__(self) -> None:
        if self.scatter not in STANDARDS:
            arguments.choice(self.scatter, "scatter", STANDARDS)

    @classmethod
    def axes(cls, frame: Frame) -> list[Axis]:
        """The parameters beyond a line's three. Raises if the tests cannot support them."""
        return []

    @classmethod
    @abstractmethod
    def at(cls, frame: Frame, life: Any, k: Any, sigma: Any, *shape: Any) -> Self:
        """The model that has, at `frame.load`, this ln N, slope and scatter of ln N, and a value per axis."""

    @classmethod
    def settle(cls, frame: Frame, shape: Array, gain: float) -> Array:
        """The shape to report for the best fit, which beats a line by `gain`. Raises to refuse it."""
        return shape

    @abstractmethod
    def log_chances(self, log_stress: Array, log_cycles: Array) -> tuple[Array, Array]:
        """The logs of the density of ln N, and of the probability of surviving."""

    @abstractmethod
    def log_strength(self, p: Any, log_cycles: Any) -> Array:
        """The log of the load at which a share `p` fails within a life."""

    def limit_at(self, p: Any) -> Any:
        return 0.0

    @property
    def standard(self) -> Standard:
        return STANDARDS[self.scatter]

    @property
    def parameters(self) -> dict[str, float]:
        return {each.name: getattr(self, each.name) for each in fields(self) if not each.kw_only}

    def loglik(self, stress: ArrayLike, cycles: ArrayLike, runout: ArrayLike | None = None) -> Array:
        density, survival = self._chances(stress, cycles)
        return np.where(runout_flags(False if runout is None else runout), survival, density)[()]

    def cdf(self, stress: ArrayLike, cycles: ArrayLike) -> Array:
        return -np.expm1(self._chances(stress, cycles)[1])

    def sf(self, stress: ArrayLike, cycles: ArrayLike) -> Array:
        return np.exp(self._chances(stress, cycles)[1])

    def limit_quantile(self, p: ArrayLike) -> Array:
        shares = probabilities(p)
        return np.maximum(self.limit_at(shares), np.zeros_like(shares))

    def strength_quantile(self, p: ArrayLike, cycles: ArrayLike) -> Array:
        shares, log_cycles = probabilities(p), np.log(positive_numbers(cycles, "cycle count"))
        with np.errstate(all="ignore"):
            return np.exp(self.log_strength(shares, log_cycles))[()]

    def life_quantile(self, p: ArrayLike, stress: ArrayLike) -> Array:
        given, loads = np.broadcast_arrays(probabilities(p), positive_numbers(stress, "load"))
        shares, log_stress = given.ravel(), np.log(loads.ravel())

        def excess(log_cycles: Array, rows: NDArray[np.intp]) -> Array:
            gap = log_stress[rows] - self.log_strength(shares[rows], log_cycles)
            return np.clip(np.nan_to_num(gap, nan=-1e3), -1e3, 1e3)  # nan: no load gives so short a life

        longest = np.full(shares.size, _LOG_LONGEST)
        with np.errstate(all="ignore"):
            lives = rising_roots(excess, -longest, longest)
        return np.where(lives < longest, np.exp(lives), np.inf).reshape(given.shape)[()]

    def simulate(
        self, stress: ArrayLike, runout_limit: ArrayLike, seed: int | np.random.Generator | None = 0
    ) -> tuple[Array, Mask]:
        loads, stop = np.broadcast_arrays(
            positive_numbers(stress, "load"), positive_numbers(runout_limit, "run-out limit", infinite=True)
        )
        lives = self.life_quantile(np.random.default_rng(seed).uniform(1e-15, 1, loads.shape), loads)
        return np.minimum(lives, stop), lives >= stop

    def _chances(self, stress: ArrayLike, cycles: ArrayLike) -> tuple[Array, Array]:
        loads, counts = positive_numbers(stress, "load"), positive_numbers(cycles, "cycle count")
        with np.errstate(all="ignore"):
            return self.log_chances(np.log(loads), np.log(counts))


@dataclass(frozen=True)
class LifeModel(FormulaModel):
    """ln N = `log_life`(ln S) + σ·ε: the scatter of life is the same at every load."""

    sigma: float

    @abstractmethod
    def log_life(self, log_stress: Array) -> Array:
        """It is inf at a load that no specimen fails under."""

    @abstractmethod
    def log_stress(self, log_life: Array) -> Array:
        """The inverse of `log_life`."""

    def log_chances(self, log_stress: Array, log_cycles: Array) -> tuple[Array, Array]:
        z = (log_cycles - self.log_life(log_stress)) / self.sigma
        return self.standard.logpdf(z) - np.log(self.sigma), self.standard.logsf(z)

    def log_strength(self, p: Any, log_cycles: Any) -> Array:
        return self.log_stress(log_cycles - self.sigma * self.standard.quantile(p))


@dataclass(frozen=True)
class StrengthModel(FormulaModel):
    """ln X = ln h(N) + σ·ε for the strength X at a life, so life scatters more where the curve is flat.

    After Meeker et al. (2022), "Modern statistical models and methods for estimating fatigue-life and
    fatigue-strength distributions from experimental data".
    """

    sigma: float

    @abstractmethod
    def curve(self, log_cycles: Any) -> tuple[Array, Array]:
        """ln h, and how fast it falls with ln N."""

    def log_chances(self, log_stress: Array, log_cycles: Array) -> tuple[Array, Array]:
        log_load, fall = self.curve(log_cycles)
        z = (log_stress - log_load) / self.sigma
        return self.standard.logpdf(z) + np.log(fall / self.sigma), self.standard.logsf(z)

    def log_strength(self, p: Any, log_cycles: Any) -> Array:
        return self.curve(log_cycles)[0] + self.sigma * self.standard.quantile(p)
