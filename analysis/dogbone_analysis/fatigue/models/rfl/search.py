"""The search for the highest maximum of the RFL likelihood."""

import math
from typing import NamedTuple

import numpy as np

from dogbone_analysis.fatigue.models.rfl.likelihood import LIFE_SCATTER, LIMIT_SCATTER, SHARE, RflLikelihood
from dogbone_analysis.numerics.newton import Summit, maximise
from dogbone_analysis.numerics.scouting import scout
from dogbone_analysis.numerics.standard import Array

__all__ = ["find_summits"]

_TRIAL_LIMITS = 1 - np.geomspace(0.95, 0.002, 32)  # as shares of the lowest load that broke a specimen
_TRIAL_EXPONENTS = np.geomspace(0.03, 3, 32)
_FIRST_STEP = 0.25  # the starts are close, and a longer step mostly lands on a boundary
_MANY_FAILURES = 60
_SCOUTING_FAILURES = 400  # in a larger series, the further starts climb on a sample of this size first
# Each is the limit's share of the strength, and its share of the variance.
_FURTHER_STARTS = ((0.95, 0.9), (0.85, 0.1), (0.8, 0.99), (0.5, 0.3), (0.4, 0.97), (0.1, 0.05), (0.03, 0.9))


class _Sketch(NamedTuple):
    """A rough curve at the failures' central life, in the terms of a search point."""

    strength: float
    slope: float
    scatter: float  # of the log strength, from both sources together
    share: float


def find_summits(likelihood: RflLikelihood, no_limit_loglik: float) -> list[Summit]:
    """The local maxima that were found, highest first.

    Rival maxima differ in where they put the limit, and in whether they blame the scatter on the life
    or on the limit. Two opposite starts come first. If they agree on a clear limit from plenty of data,
    a scatter that may be zero is looked into, with a rival that has a low, wide limit.
    Otherwise about ten more starts follow.
    """
    summits: list[Summit] = []
    by_life, by_load = _life_on_load(likelihood, _TRIAL_LIMITS), _load_on_life(likelihood)
    first = [_start(likelihood, by_life, 0.2), _start(likelihood, by_load, 0.9)]
    is_small = likelihood.failures < _MANY_FAILURES
    for start in () if is_small else first:
        _climb(likelihood, start, summits)
    if len(summits) == 1 and _clear_limit(likelihood, summits[0], no_limit_loglik):
        if blames := _unclear_scatters(summits[0]):
            for start in _boundary_starts(likelihood, summits[0], blames):
                _climb(likelihood, start, summits)
            _climb(likelihood, _start(likelihood, by_load._replace(share=0.1), 0.5), summits)
        if len(summits) == 1:
            return summits
    further = [_start(likelihood, _life_on_load(likelihood, np.array([0.98])), 0.02)]
    further += [_start(likelihood, by_load._replace(share=share), blame) for share, blame in _FURTHER_STARTS]
    if (step := int((~likelihood.runout).sum()) // _SCOUTING_FAILURES) > 1:
        thin, scouted = likelihood.thinned(step), list[Summit]()
        for start in further:
            _climb(thin, start, scouted)
        further = [summit.point for summit in scouted]
    if is_small:
        return _scouted(likelihood, [*first, *further])
    for start in further:
        _climb(likelihood, start, summits)
    for start in _last_starts(likelihood, summits):
        _climb(likelihood, start, summits)
    return summits


def _scouted(likelihood: RflLikelihood, starts: list[Array]) -> list[Summit]:
    """Few tests cost little more at a dozen points than at one, so all starts climb together at first."""
    summits: list[Summit] = []
    bounds = likelihood.lower, likelihood.upper, _FIRST_STEP
    for point in list(scout(likelihood.at_once, np.array(starts), *bounds)[0]) or starts[:2]:
        _climb(likelihood, point, summits, 3 if likelihood.runs_away(point) else 40)
    if last := _last_starts(likelihood, summits):
        sound = max(
            (each.value for each in summits if not likelihood.runs_away(each.point)), default=-math.inf
        )
        for point, value in zip(
            *scout(likelihood.at_once, np.array(last), *bounds, most_steps=14), strict=True
        ):
            if value > sound - 1 and not likelihood.runs_away(point):
                _climb(likelihood, point, summits, 40 if value > sound - 0.05 else 8)
    return summits


def _last_starts(likelihood: RflLikelihood, summits: list[Summit]) -> list[Array]:
    best = next((each for each in summits if not likelihood.runs_away(each.point)), summits[0])
    starts = _boundary_starts(likelihood, best, [0.0, 1.0])
    if likelihood.runs_away(summits[0].point):  # a proper maximum can lie just short of the edge
        start = summits[0].point.copy()
        start[LIMIT_SCATTER] *= 0.8
        start[SHARE] /= 0.8
        starts.append(start)
    return starts


def _boundary_starts(likelihood: RflLikelihood, best: Summit, blames: list[float]) -> list[Array]:
    """A maximum on a boundary can hide just behind a dip."""
    strength, slope, scatter, share, sigma_gamma = best.point * likelihood.units
    scatter = math.hypot(scatter * likelihood.life.sd, share * sigma_gamma * likelihood.limit.sd)
    sketch = _Sketch(strength, math.exp(slope), scatter, share)
    return [_start(likelihood, sketch, blame) for blame in blames if share > 0.01]


def _climb(likelihood: RflLikelihood, start: Array, summits: list[Summit], steps: int = 100) -> None:
    """Add the summit above `start` to `summits`, unless it is there already."""
    summit = maximise(
        likelihood, start, likelihood.lower, likelihood.upper, summits, steps, radius=_FIRST_STEP
    )
    if not any(abs(summit.value - other.value) < 1e-7 and other.converged for other in summits):
        summits.append(summit)
        summits.sort(key=lambda each: (not each.converged) * 1e-5 - each.value)


def _clear_limit(likelihood: RflLikelihood, summit: Summit, no_limit_loglik: float) -> bool:
    point = summit.point * likelihood.units
    plausible = summit.converged and point[SHARE] > 0.2 and point[LIMIT_SCATTER] < 0.2
    plenty = likelihood.failures >= _MANY_FAILURES and summit.value > no_limit_loglik + 10
    return bool(plausible and plenty)


def _unclear_scatters(summit: Summit) -> list[float]:
    """For each scatter within three standard errors of zero, the share of blame that makes it zero."""
    curvatures, axes = np.linalg.eigh(-summit.hessian)
    errors = np.sqrt(axes**2 @ (1 / np.maximum(curvatures, 1e-12)))
    unclear = summit.point <= 3 * errors
    return [blame for blame, index in ((0.0, LIMIT_SCATTER), (1.0, LIFE_SCATTER)) if unclear[index]]


def _failures(likelihood: RflLikelihood) -> tuple[Array, Array, Array]:
    """Their loads, log lives and weights."""
    failed = ~likelihood.runout
    weights = likelihood.counts[failed] / likelihood.failures
    return np.exp(likelihood.log_stress[failed]), likelihood.log_cycles[failed], weights


def _best_line(x: Array, y: Array, weights: Array) -> tuple[int, float, float, float]:
    """Least squares of y on each row of x. For the best: the row, its mean, the slope, the residual sd."""
    centres = x @ weights
    x, y = x - centres[:, None], y - y @ weights
    slopes = (x * y) @ weights / (x**2 @ weights)
    variances = (y - slopes[:, None] * x) ** 2 @ weights
    row = int(variances.argmin())
    return row, centres[row], slopes[row], math.sqrt(variances[row])


def _life_on_load(likelihood: RflLikelihood, trial_limits: Array) -> _Sketch:
    """Regress ln N on ln(S − γ): right if the scatter is in the life."""
    loads, log_cycles, weights = _failures(likelihood)
    limits = loads.min() * trial_limits
    row, centre, slope, sd = _best_line(np.log(loads - limits[:, None]), log_cycles, weights)
    strength = limits[row] + math.exp(centre)
    per_life = math.exp(centre) / strength / max(-slope, 0.05)
    return _Sketch(math.log(strength), per_life, sd * per_life, limits[row] / strength)


def _load_on_life(likelihood: RflLikelihood) -> _Sketch:
    """Regress S on a power of N: right if the scatter is in the limit, which may then exceed some loads."""
    loads, log_cycles, weights = _failures(likelihood)
    row, centre, margin, sd = _best_line(np.exp(-_TRIAL_EXPONENTS[:, None] * log_cycles), loads, weights)
    strength = float(max(loads @ weights + margin * (1 - centre), loads.min()))
    share = min(max(1 - margin / strength, 0.2), 0.95)
    slope = max(margin / strength, 0.01) * _TRIAL_EXPONENTS[row]
    return _Sketch(math.log(strength), slope, sd / strength, share)


def _start(likelihood: RflLikelihood, sketch: _Sketch, blame: float) -> Array:
    """The search point of a sketch, with a share `blame` of its variance put on the limit."""
    scatter = max(sketch.scatter, 1e-3 * sketch.slope)
    life_scatter = scatter * math.sqrt(1 - blame) / likelihood.life.sd
    limit_scatter = min(scatter * math.sqrt(blame) / sketch.share, 2.0) / likelihood.limit.sd
    unscaled = [sketch.strength, math.log(sketch.slope), life_scatter, sketch.share, limit_scatter]
    return np.array(unscaled) / likelihood.units
