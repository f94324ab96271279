"""What the scatter of friction does to a bolted joint."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from dogbone_analysis import arguments
from dogbone_analysis.distributions import Constant, Distribution
from dogbone_analysis.messages import UnsupportedDataError
from dogbone_analysis.numerics.roots import rising_roots
from dogbone_analysis.numerics.standard import Array
from dogbone_analysis.reliability.checks import check_distribution
from dogbone_analysis.reliability.threads import Bolt

__all__ = ["Joint", "friction_correlation"]

FEWEST_PAIRS, MOST_SAMPLES = 4, 2_000_000
_EFFECTIVE = float(special.ndtri(0.975))


@dataclass(frozen=True)
class Joint:
    """A bolt with the scatter of its two friction coefficients.

    Parameters
    ----------
    bolt : Bolt
    bearing, thread : Distribution
        The friction coefficients under the head and in the thread.
    correlation : float
        Of their normal scores, which a Gaussian copula keeps.
        For a total coefficient, give it as both, with a correlation of 1.
    torque_cv : float
        The scatter of the tool, whose torque is normal about its setting.
    yield_strength : Distribution, optional
        In place of the bolt's one value.

    References
    ----------
    Joo, Doh, Choi and Lee (2017), doi:10.3795/KSME-A.2017.41.11.1099.

    Examples
    --------
    >>> from dogbone_analysis.distributions import make_distribution
    >>> friction = make_distribution("normal", mean=0.14, sd=0.012)
    >>> joint = Joint(Bolt.metric(10, 1.25, "10.9", bearing_diameter=14.44), friction, friction)
    >>> f"{joint.yield_risk(torque=70):.2e}"
    '7.81e-07'
    """

    bolt: Bolt
    bearing: Distribution
    thread: Distribution
    correlation: float = 0.0
    torque_cv: float = 0.0
    yield_strength: Distribution | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.bolt, Bolt):
            raise UnsupportedDataError("bad_setting", "`bolt` must be a Bolt, as `Bolt.metric` gives.")
        check_distribution(self.bearing, "bearing")
        check_distribution(self.thread, "thread")
        arguments.number(self.correlation, "correlation")
        if not 0 <= arguments.number(self.torque_cv, "torque_cv") <= 0.5:
            raise UnsupportedDataError("bad_setting", "`torque_cv` lies from 0 to 0.5: write 5% as 0.05.")
        if min(self.bearing.ppf(0.5), self.thread.ppf(0.5)) <= 0 or abs(self.correlation) > 1:
            raise UnsupportedDataError(
                "bad_friction", "Friction must be above zero, and a correlation within ±1."
            )

    def draw(self, samples: int, seed: int = 0, effective_range_only: bool = False) -> tuple[Array, Array]:
        """Pairs of bearing and thread friction. The published procedure keeps to their central 95%."""
        samples, seed = arguments.count(samples, "samples", 0), arguments.count(seed, "seed", 0)
        if not 1 <= samples <= MOST_SAMPLES:
            raise UnsupportedDataError("too_much_work", f"Use 1 to {MOST_SAMPLES:,} samples.")
        # At least 90% of the pairs lie within both ranges.
        first, other = np.random.default_rng(seed).standard_normal((2, int(1.2 * samples) + 100))
        scores = np.array([first, self.correlation * first + math.sqrt(1 - self.correlation**2) * other])
        if effective_range_only:
            scores = scores[:, (np.abs(scores) <= _EFFECTIVE).all(axis=0)]
        bearing, thread = (
            self.bearing.from_normal(scores[0, :samples]),
            self.thread.from_normal(scores[1, :samples]),
        )
        return np.maximum(bearing, 0), np.maximum(thread, 0)

    def yield_risk(self, torque: float) -> float:
        """The probability that tightening to `torque` yields the bolt, from the whole of both distributions.

        Yield comes from the lowest friction, which the effective ranges would cut off.
        """
        torque = arguments.number(torque, "torque", positive=True)
        if self.torque_cv or self._yields[0].size > 1:
            limits, weights = self._yield_torques
            return float(weights @ self._exceeds(limits / torque))
        if self.correlation == 1 and self.bearing is self.thread:  # one draw for both surfaces
            scores = np.linspace(-10, 10, 4001)
            mu = np.maximum(self.thread.from_normal(scores), 0)
            return float(special.ndtr(np.interp(torque, self.bolt.yield_torque(mu, mu), scores, -40, 40)))
        edges = np.linspace(-10, 10, 8001)
        u = (edges[:-1] + edges[1:]) / 2
        weights = np.exp(-u * u / 2)
        thread = np.maximum(self.thread.from_normal(u), 0)
        lever = 2000 * torque / self.bolt.yield_force(thread) - self.bolt.thread_lever(thread)
        least_bearing = lever / self.bolt.bearing_diameter
        score = special.ndtri(np.where(least_bearing > 0, self.bearing.cdf(least_bearing), 0))
        correlation = 0 if isinstance(self.thread, Constant) else self.correlation
        given = special.ndtr((score - correlation * u) / max(math.sqrt(1 - correlation**2), 1e-9))
        return float(weights @ given / weights.sum())

    def slack_risk(self, torque: float, force: float) -> float:
        """The probability that tightening to `torque` gives less than this clamp force, in N."""
        bearing, thread, weights = self._frictions
        needed = force / self.bolt.clamp_force(
            arguments.number(torque, "torque", positive=True), bearing, thread
        )
        return float(weights @ special.ndtr((needed - 1) / max(self.torque_cv, 1e-3)))

    def torque_range(self, force: float, risk: float) -> tuple[float, float]:
        """The least torque that gives this clamp force, and the most that does not yield, each at this risk.

        Where the first is the greater, no torque does both.
        """
        if not 0 < arguments.number(risk, "risk") < 0.5:
            raise UnsupportedDataError("bad_setting", "`risk` lies between 0 and 0.5.")
        usual = float(self.bolt.yield_torque(self.bearing.ppf(0.5), self.thread.ppf(0.5)))
        force = arguments.number(force, "force", positive=True)

        def excess(logs: Array, rows: NDArray[np.intp]) -> Array:
            found = [
                -math.log(self.slack_risk(torque, force) / risk + 1e-30)
                if row == 0
                else math.log(self.yield_risk(torque) / risk + 1e-30)
                for torque, row in zip(usual * np.exp(logs), rows, strict=True)
            ]
            return np.array(found)

        low, high = usual * np.exp(rising_roots(excess, np.full(2, -7.0), np.full(2, 4.0), 1e-5))
        return float(low), float(high)

    @cached_property
    def _frictions(self) -> tuple[Array, Array, Array]:
        """Bearing and thread friction on a grid of their normal scores, with its weights."""
        single = abs(self.correlation) == 1
        first = np.linspace(-8, 8, 4001 if single else 241)[:, None]
        other = np.zeros(1) if single else np.linspace(-8, 8, 251)
        weights = np.exp(-(first**2 + other**2) / 2)
        scores = np.linspace(-12, 12, 961)
        mixed = self.correlation * first + math.sqrt(1 - self.correlation**2) * other
        bearing, thread = (
            np.broadcast_to(
                np.interp(own, scores, np.maximum(model.from_normal(scores), 0)), weights.shape
            ).ravel()
            for model, own in ((self.bearing, first), (self.thread, mixed))
        )
        return bearing, thread, weights.ravel() / weights.sum()

    @cached_property
    def _yield_torques(self) -> tuple[Array, Array]:
        bearing, thread, weights = self._frictions
        return np.asarray(self.bolt.yield_torque(bearing, thread)), weights

    @cached_property
    def _yields(self) -> tuple[Array, Array]:
        """Yield strengths, as shares of the bolt's, with their weights."""
        if self.yield_strength is None or not self.yield_strength.sd:
            return np.ones(1), np.ones(1)
        scores = np.linspace(-8, 8, 641)
        weights = np.exp(-(scores**2) / 2)
        return self.yield_strength.from_normal(scores) / self.bolt.yield_strength, weights / weights.sum()

    def _exceeds(self, limits: Array) -> Array:
        """The probability that the tool passes each yield torque, which is given as a share of its
        setting.
        """
        shares, weights = self._yields
        if shares.size == 1:
            return np.asarray(special.ndtr((1 - limits) / self.torque_cv))
        if self.yield_strength is not None and not self.torque_cv:
            return np.asarray(self.yield_strength.cdf(self.bolt.yield_strength / limits))
        grid = np.geomspace(limits.min(), 1.001 * limits.max(), 600)
        found = special.ndtr((1 - grid[:, None] * shares) / self.torque_cv) @ weights
        return np.exp(np.interp(limits, grid, np.log(found + 1e-300)))


def friction_correlation(bearing: ArrayLike, thread: ArrayLike) -> tuple[float, float]:
    """The correlation of the paired values' normal scores, and its two-sided p-value."""
    scores = [_normal_scores(np.asarray(values, dtype=float)) for values in (bearing, thread)]
    free = len(scores[0]) - 2
    if len(scores[0]) < FEWEST_PAIRS or not all(each.std() > 0 for each in scores):
        return 0.0, 1.0
    r = float(np.clip(np.corrcoef(scores[0], scores[1])[0, 1], -1, 1))
    return r, float(special.betainc(free / 2, 0.5, 1 - r * r))


def _normal_scores(values: Array) -> Array:
    ordered = np.sort(values)
    ranks = (np.searchsorted(ordered, values, "left") + np.searchsorted(ordered, values, "right") + 1) / 2
    return np.asarray(special.ndtri(ranks / (len(values) + 1)))
