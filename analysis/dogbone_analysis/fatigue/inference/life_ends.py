"""The ends of a life's interval, found through those of the strength at that life."""

import math

from dogbone_analysis.fatigue.inference.ends import End, Stop, natural_end
from dogbone_analysis.fatigue.inference.fit import SnFit
from dogbone_analysis.fatigue.models.interface import SnModel

__all__ = ["LONGEST_LIFE", "life_ends"]

LONGEST_LIFE = 1e30


def life_ends(fit: SnFit[SnModel], p: float, asked: list[tuple[float, float, int, float]]) -> list[float]:
    """Each is asked for by its load, the estimate there, its side and its root."""
    region, found = fit.region, [math.nan] * len(asked)
    lives = {i: (estimate, region.peaks[0].point) for i, (_load, estimate, *_rest) in enumerate(asked)}
    if limit := region.likelihood.fatigue_limit(p):
        # The life is infinite in just those models whose limit quantile is at or above the load.
        doubts = {i: each[2:] for i, each in enumerate(asked) if each[2] > 0 or each[1] > LONGEST_LIFE}
        distinct = list(dict.fromkeys(doubts.values()))
        stops = dict(zip(distinct, region.ends([End(limit, *each) for each in distinct]), strict=True))
        for i, key in doubts.items():
            load, estimate, stop = *asked[i][:2], stops[key]
            if natural_end(limit, stop) >= load:
                found[i] = math.inf
                del lives[i]
            elif estimate > LONGEST_LIFE:
                life = float(region.likelihood.model(stop.point).life_quantile(p, load))
                lives[i] = min(life, LONGEST_LIFE), stop.point
    # The model with the most extreme strength at this life has a more extreme life, until both agree.
    for turn in range(20):
        ends = [
            End(region.likelihood.strength(p, life), *asked[i][2:], start, thorough=turn == 1)
            for i, (life, start) in lives.items()
        ]
        for (i, (before, _start)), stop in zip(list(lives.items()), region.ends(ends), strict=True):
            load, _estimate, side, _root = asked[i]
            del lives[i]
            if math.isnan(stop.value):
                continue
            life = float(region.likelihood.model(stop.point).life_quantile(p, load))
            if not 1 / LONGEST_LIFE < life < LONGEST_LIFE:
                found[i] = 0.0 if side < 0 else math.inf
            elif turn and side * math.log(life / before) < 0.02:
                found[i] = _corrected_life(fit, p, load, before, life, stop)
            else:
                lives[i] = life, stop.point
        if not lives:
            break
    return found


def _corrected_life(
    fit: SnFit[SnModel], p: float, load: float, asked: float, life: float, stop: Stop
) -> float:
    """The search stops a little short of the end, and gives the strength that it would have reached."""
    model = fit.region.likelihood.model(stop.point)
    short = (
        float(model.strength_quantile(p, asked)) / math.exp(stop.value) if math.isfinite(stop.value) else 1
    )
    corrected = float(model.life_quantile(p, load * short))
    return corrected if 0.5 < corrected / life < 2 else life
