"""The design curves that `sn-curve` and `rfl` share: what is asked for, and how it is worked out."""

import math
from collections.abc import Callable, Sequence
from typing import Any, Literal

import numpy as np
from pydantic import Field, PositiveFloat

from dogbone.analyses.inputs.fields import IS_LOAD
from dogbone.analyses.inputs.levels import LevelsText, levels_in
from dogbone.analyses.inputs.lives import FatigueParameters
from dogbone.analyses.kind import Work
from dogbone.analyses.result_parts.fatigue import (
    Beyond,
    DesignCurve,
    DesignResult,
    DesignStrength,
    FatigueLimit,
    QuantileCurve,
)
from dogbone.text import gettext as _
from dogbone.text import gettext_noop as N_
from dogbone_analysis import fatigue

CHECKED_LEVEL = 0.95  # the highest reliability and confidence whose coverage is measured
SHARES = (0.05, 0.5, 0.95)
_CURVE_STEPS = 6

Levels = Sequence[tuple[float, float]]


class CurveParameters(FatigueParameters):
    design_levels: LevelsText = Field(
        "R90C90 R95C95",
        title=N_("Design curves"),
        description=N_(
            "Up to four, each as reliability and confidence in percent. The first is the headline."
        ),
    )
    lives: list[PositiveFloat] = Field(
        [],
        max_length=30,
        title=N_("Lives for the table of strengths"),
        description=N_("In cycles. Leave it empty for round lives within the tested range."),
    )
    loads: list[PositiveFloat] = Field(
        [],
        max_length=50,
        title=N_("Loads for the table of lives"),
        description=N_("In the unit of the series. Leave it empty for the tested levels."),
        json_schema_extra=IS_LOAD,
    )
    beyond_tests: Literal["withhold", "falling", "flat"] = Field(
        "withhold",
        title=N_("Past the longest test"),
        description=N_(
            "Tests cannot tell a true limit from a curve that keeps falling. "
            "“falling” and “flat” are your assumptions, and are labelled so."
        ),
    )
    falling_slope: float = Field(
        22,
        ge=1,
        le=1000,
        title=N_("Slope past the longest test"),
        description=N_("For “falling”. Codes give 22 for aluminium and welds, and 45 for steel."),
    )

    def levels(self) -> list[tuple[float, float]]:
        return levels_in(self.design_levels)


def add_design(
    result: DesignResult,
    work: Work,
    fit: "fatigue.SnFit[Any]",
    parameters: CurveParameters,
    bounds: Callable[[Levels, list[float]], "list[fatigue.DesignCurve]"],
) -> None:
    from dogbone_analysis.fatigue.beyond import continued, slope_beyond

    shortest, longest = float(fit.data.cycles[~fit.data.runout].min()), fit.data.longest
    lives = result.design_lives = table_lives(fit, parameters)
    slope = slope_beyond(fit, parameters.beyond_tests, parameters.falling_slope)
    result.beyond = Beyond(longest=longest, slope=slope, withheld=slope is None)
    if lives[0] < shortest:
        work.warn(
            "extrapolation",
            _("Some lives in the table are shorter than any test's. Test there before relying on them."),
        )
    if lives[-1] > longest:
        work.warn("extrapolation" if slope else "withheld", beyond_text(result.beyond))
    cycles = _curve_lives(lives, shortest, longest)
    curves = bounds(parameters.levels(), cycles) if parameters.levels() else []
    result.design_curves = [
        DesignCurve.of(
            curve,
            level=curve.name,
            stress=continued(curve.cycles, curve.stress, longest, slope),
            estimate=continued(curve.cycles, curve.estimate, longest, slope),
        )
        for curve in curves
    ]
    for each in result.design_curves:
        each.outline = _outline(each, fit)
    result.design_strength = None
    if curves:
        first = result.design_curves[0]
        tested = [life for life in lives if shortest <= life <= longest] or lives
        life = max(tested, key=lambda life: (bool(first.stress[cycles.index(life)]), life))
        stress = first.stress[cycles.index(life)]
        outside = bool(stress) and not fit.data.stress.min() <= (stress or 0) <= fit.data.stress.max()
        result.design_strength = DesignStrength(
            level=first.level, cycles=life, stress=stress, outside_loads=outside
        )


def _outline(curve: DesignCurve, fit: "fatigue.SnFit[Any]") -> list[tuple[float, float]]:
    """Between its lives it sags as the estimate does. A straight join would lie on the unsafe side."""
    if len(known := curve.points()) < 2:
        return known
    lives, loads = np.log(known).T
    fine = np.interp(np.arange(8 * len(known) - 7) / 8, range(len(known)), lives)
    estimate = fit.model.strength_quantile(1 - curve.reliability, np.exp(fine))
    shape = np.log(np.maximum(estimate, 1e-300))
    sag = np.nan_to_num(np.minimum(shape - np.interp(fine, lives, shape[::8]), 0))
    sag[fine > math.log(fit.data.longest)] = 0  # there the curve is an assumed straight line
    # It never falls below the next computed point, since a longer life's bound holds for a shorter one.
    floor = loads[(np.arange(fine.size) + 7) // 8]
    found = np.minimum.accumulate(np.maximum(np.interp(fine, lives, loads) + sag, floor))
    outline = list(zip(np.exp(fine).tolist(), np.exp(found).tolist(), strict=True))
    outline[::8] = known
    return outline


def beyond_text(beyond: Beyond) -> str:
    if beyond.withheld:
        text = _(
            "Values past the longest test, {longest:,.0f} cycles, are withheld: the curve may keep "
            "falling there. "
            "Test for longer, or set beyond_tests to “falling” with a slope."
        )
    elif beyond.slope:
        text = _(
            "Past the longest test, {longest:,.0f} cycles, the curve is assumed to fall with k = {slope:.3g}."
        )
    else:
        text = _(
            "Past the longest test, {longest:,.0f} cycles, the curve is assumed to stay flat, as was asked."
        )
    return text.format(longest=beyond.longest, slope=beyond.slope)


def table_lives(fit: "fatigue.SnFit[Any]", parameters: CurveParameters) -> list[float]:
    """By default round lives in the tested range, so that a design value keeps its meaning as tests come
    in.
    """
    if parameters.lives:
        return sorted(set(parameters.lives))
    shortest, longest = fit.data.cycles[~fit.data.runout].min(), fit.data.longest
    decades = [
        10.0**power for power in range(math.floor(math.log10(shortest)), math.ceil(math.log10(longest)) + 1)
    ]
    for lives in ([*decades, 2e6], [step * decade for decade in decades for step in (1, 2, 5)]):
        inside = sorted(life for life in lives if shortest <= life <= longest)
        if len(inside) >= 3:
            break
    # A given slope is a code's, and codes rate a detail at two million cycles.
    return sorted({*inside, 2e6}) if getattr(parameters, "slope", None) else inside or [longest]


def _curve_lives(lives: list[float], shortest: float, longest: float) -> list[float]:
    """The tabulated lives, and enough others to draw a curve."""
    grid = np.geomspace(shortest, longest, _CURVE_STEPS)
    near = 0.6 * math.log(grid[1] / grid[0])
    others = [life for life in grid[1:-1].tolist() if np.abs(np.log(np.divide(lives, life))).min() > near]
    return sorted({*lives, *others, shortest, longest})


def quantile_curves(fit: "fatigue.SnFit[Any]") -> list[QuantileCurve]:
    """Evenly spaced in life, because a curve turns flat at the fatigue limit."""
    shortest, longest = fit.model.life_quantile(SHARES, fit.data.stress.max() * 1.02), fit.data.longest
    cycles = np.geomspace(np.clip(shortest, fit.data.cycles.min() / 10, longest / 2), longest, 40, axis=1)
    loads = fit.model.strength_quantile(np.array(SHARES)[:, None], cycles)
    return [
        QuantileCurve(probability=p, cycles=x, stress=y)
        for p, x, y in zip(SHARES, cycles, loads, strict=True)
    ]


def fatigue_limit_of(fit: "fatigue.SnFit[Any]", established: bool) -> FatigueLimit | None:
    if not fit.has_limit:
        return None
    low, median, high = fit.model.limit_quantile([0.05, 0.5, 0.95]).tolist()
    if isinstance(fit, fatigue.RflFit):
        error, mean, sd = fit.median_limit_se, fit.model.limit_mean, fit.model.limit_sd
    else:
        shares = fit.model.limit_quantile(np.linspace(0.0005, 0.9995, 1000))
        error, mean, sd = None, float(shares.mean()), float(shares.std()) * (high > 1.002 * low)
    return FatigueLimit(
        median=median, median_se=error, established=established, mean=mean, sd=sd, q05=low, q95=high
    )
