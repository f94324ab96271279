"""What the scatter of friction does to a bolted joint."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from dogbone_analysis import arguments
from dogbone_analysis.distributions import Constant, Distribution
from dogbone_analysis.messages import UnsupportedDataError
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

    def __post_init__(self) -> None:
        if not isinstance(self.bolt, Bolt):
            raise UnsupportedDataError("bad_setting", "`bolt` must be a Bolt, as `Bolt.metric` gives.")
        check_distribution(self.bearing, "bearing")
        check_distribution(self.thread, "thread")
        arguments.number(self.correlation, "correlation")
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
