"""How `compare` is worked out."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from dogbone.analyses.inputs.choosing import Choice, choose_tests
from dogbone.analyses.inputs.lives import lives_of
from dogbone.analyses.kind import Work
from dogbone.analyses.kinds.compare.parameters import CompareParameters
from dogbone.analyses.kinds.compare.result import (
    ComparedFit,
    ComparedSeries,
    ComparedStaircase,
    CompareResult,
    Median,
    PairTest,
    RatioTest,
    SampleComparison,
)
from dogbone.analyses.kinds.compare.samples import compare_all
from dogbone.analyses.kinds.compare.series import members_of
from dogbone.analyses.result_parts.fatigue import Curve, RflValues
from dogbone.errors import InputError
from dogbone.records.series_data import SeriesData, TestValues
from dogbone.text import gettext as _
from dogbone_analysis import UnsupportedDataError
from dogbone_analysis.fatigue import SnFit, fit_curve
from dogbone_analysis.fatigue.beyond import slope_beyond
from dogbone_analysis.fatigue.comparison import SeriesComparison, compare_series, same_line_test
from dogbone_analysis.fatigue.inference.intervals import (
    Interval,
    interval_cautions,
    limit_interval,
    strength_interval,
)
from dogbone_analysis.fatigue.models.rfl.fit import RflFit
from dogbone_analysis.fatigue.staircase import fit_staircase
from dogbone_analysis.fatigue.staircase.updown import latest_staircase

_SHORTEST_STAIRCASE = 6
_ABOUT_SCATTER = ("rough_scatter", "no_likelihood_bound")  # of a staircase, which shows only its mean here


def compute(work: Work, parameters: CompareParameters) -> CompareResult | SampleComparison:
    all_series = [*filter(None, [work.inputs.main]), *map(work.inputs.linked_series, parameters.series)]
    if all_series and all_series[0].test_type != "fatigue":
        return compare_all(work, parameters, all_series)
    members, condition = members_of(work, parameters.series)
    lives, reasons = {}, {}
    for data in (member.data for member in members):
        try:
            each = lives_of(work, data, Choice.of(parameters))
            lives[data.name] = (each.stress, each.cycles, each.runout)
        except InputError as error:
            reasons[data.name] = str(error)
    found = compare_series(lives, parameters.life, parameters.limit, work.stage(0.05, 0.6, _("Fitting")))
    work.pass_on(found.warnings)
    fits, same_curve = _with_lines(found, lives)
    reasons |= {name: why for name, why in found.unfitted.items() if name not in fits}
    reached = min((fit.data.longest for fit in fits.values()), default=None)
    cycles = parameters.cycles or reached
    if cycles and any(not f.data.cycles.min() <= cycles <= f.data.longest for f in fits.values()):
        message = _(
            "Not every series was tested around {cycles:,.0f} cycles. Test there before relying on it."
        )
        work.warn("extrapolation", message.format(cycles=cycles))

    rows: list[ComparedSeries] = []
    report = work.stage(0.6, 1, _("Finding the intervals"))
    for done, member in enumerate(members):
        report(done / len(members))
        data, fit = member.data, fits.get(member.data.name)
        if fit is None:
            _warn(
                work,
                data,
                "series_not_fitted",
                _("No curve, so it is not tested.") + " " + reasons[data.name],
            )
        rows.append(
            ComparedSeries(
                name=data.name,
                reference=member.reference,
                condition=getattr(data, condition) if condition else None,
                tests=len(choose_tests(data, Choice.of(parameters))),
                not_fitted=reasons.get(data.name),
                fit=_fit(work, data, fit, cycles, parameters.confidence) if fit and cycles else None,
                staircase=_staircase(work, data, fit, parameters),
            )
        )
    if not any(row.fit or row.staircase for row in rows):
        causes = " ".join(f"{name}: {reason}" for name, reason in reasons.items())
        raise InputError(_("No series gives a curve or a staircase.") + " " + causes, "nothing_to_compare")
    if len({row.staircase.cycles for row in rows if row.staircase} - {None}) > 1:
        message = _("The staircases were stopped at different lives. Compare the fitted strengths instead.")
        work.warn("runout_limits_differ", message)
    first = next(iter(found.fits.values()), None)
    return CompareResult(
        series=rows,
        condition=condition,
        unit=members[0].data.unit,
        life=first.life if first else "lognormal" if fits else None,
        limit=first.limit if first else None,
        cycles=cycles,
        confidence=parameters.confidence,
        include_retests=parameters.include_retests,
        same_curve=RatioTest.of(same_curve) if same_curve else None,
        same_limit=RatioTest.of(found.same_limit) if found.same_limit else None,
        pairs=[PairTest(series=names, p_value=p) for names, p in found.pairs.items()],
    )


def _with_lines(found: SeriesComparison, lives: dict[str, Any]) -> tuple[dict[str, SnFit[Any]], Any]:
    """A series that cannot support a random limit gets a straight line. Returns the fits and their test."""
    lines = {}
    for name, tests in lives.items() if found.unfitted else ():
        with suppress(UnsupportedDataError):
            lines[name] = fit_curve(*tests)
    fits: dict[str, SnFit[Any]] = lines | found.fits
    if len(fits) == len(found.fits):
        return fits, found.same_curve
    if any(fit.levels_off for fit in found.fits.values()) or lines.keys() != fits.keys():
        return fits, found.same_curve if len(found.fits) > 1 else None
    return lines, same_line_test(list(lines.values())) if len(lines) > 1 else None


def _warn(work: Work, data: SeriesData, code: str, message: str) -> None:
    work.warn(code, f"{data.name}: {message}")


def _fit(work: Work, data: SeriesData, fit: SnFit[Any], cycles: float, confidence: float) -> ComparedFit:
    for caution in fit.warnings:
        _warn(work, data, caution.code, caution.message)
    if interval_cautions(fit):
        message = _(
            "With so few tests the intervals are too narrow. For design values, use the S-N design curve."
        )
        _warn(work, data, "small_sample_intervals", message)
    median = float(fit.model.limit_quantile(0.5))
    longest = fit.data.cycles.max()
    lives = np.geomspace(min(fit.model.life_quantile(0.5, fit.data.stress.max()), longest / 2), longest, 50)
    return ComparedFit(
        loglik=fit.loglik,
        parameters=_parameters(fit),
        failures=fit.data.failures,
        limit_established=fit.limit_established,
        fatigue_limit=(
            _estimate(work, data, median, lambda: limit_interval(fit, 0.5, confidence))
            if fit.has_limit
            else None
        ),
        strength=_strength(work, data, fit, cycles, confidence),
        curve=Curve(cycles=lives.tolist(), stress=fit.model.strength_quantile(0.5, lives).tolist()),
    )


def _strength(work: Work, data: SeriesData, fit: SnFit[Any], cycles: float, confidence: float) -> Median:
    if cycles > 1.01 * fit.data.longest and slope_beyond(fit) is None:
        return Median(estimate=None, interval=None)  # withheld, since the curve may keep falling
    median = float(fit.model.strength_quantile(0.5, cycles))
    return _estimate(work, data, median, lambda: strength_interval(fit, 0.5, cycles, confidence))


def _parameters(fit: SnFit[Any]) -> RflValues:
    if isinstance(fit, RflFit):
        return RflValues(**fit.parameters)
    line = fit.model
    return RflValues(
        beta0=line.intercept, beta1=line.slope, sigma=line.sigma, mu_gamma=None, sigma_gamma=None
    )


def _estimate(work: Work, data: SeriesData, value: float, trace: Callable[[], Interval]) -> Median:
    try:
        found = trace()
    except UnsupportedDataError as error:
        _warn(work, data, error.code, error.message)
        return Median(estimate=value, interval=None)
    return Median(estimate=value, interval=(found.low, found.high))


def _staircase(
    work: Work, data: SeriesData, fit: SnFit[Any] | None, parameters: CompareParameters
) -> ComparedStaircase | None:
    """Of the last tests that follow the up-and-down rule, or of all where they have no cycle counts."""
    tests = choose_tests(data, Choice.of(parameters))
    if any(test["cycles"] and not test["runout"] for test in tests):
        tests = tests[len(tests) - latest_staircase(*_outcomes(tests)) :]
        if len(tests) < _SHORTEST_STAIRCASE:
            return None
    try:
        found = fit_staircase(*_outcomes(tests), confidence=parameters.confidence)
    except UnsupportedDataError:
        return None  # such as evenly spaced sloping tests, which all fail
    for caution in found.warnings:
        if caution.code not in _ABOUT_SCATTER:
            _warn(work, data, caution.code, _("In the staircase: {message}").format(message=caution.message))
    stops = [test["cycles"] for test in tests if test["runout"] and test["cycles"]]
    stop = float(min(stops)) if stops else data.runout_limit
    return ComparedStaircase(
        estimate=found.mean,
        interval=found.mean_interval,
        tests=len(tests),
        cycles=stop,
        rfl_strength=_strength(work, data, fit, stop, parameters.confidence) if fit and stop else None,
    )


def _outcomes(tests: list[TestValues]) -> tuple[list[float], list[bool]]:
    return [test["stress"] for test in tests], [test["runout"] for test in tests]
