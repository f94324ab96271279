"""Whether several fatigue series share one curve, or one fatigue limit."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from dogbone_analysis.fatigue.data import FatigueData
from dogbone_analysis.fatigue.inference.fit import SnFit
from dogbone_analysis.fatigue.models.line import fit_line
from dogbone_analysis.fatigue.models.rfl.fit import RflFit, compare_rfl, fit_rfl
from dogbone_analysis.fatigue.models.rfl.interface import RflSearch
from dogbone_analysis.fatigue.models.rfl.model import PARAMETERS
from dogbone_analysis.fatigue.plots import plot_curves, sn_axes
from dogbone_analysis.fatigue.support import MAX_TESTS
from dogbone_analysis.messages import Caution, UnsupportedDataError
from dogbone_analysis.notebook import Summarised, Summary
from dogbone_analysis.numerics.standard import STANDARDS

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = [
    "MAX_SERIES",
    "RatioTest",
    "SeriesComparison",
    "compare_series",
    "require_size",
    "same_curve_test",
    "same_limit_test",
]

MAX_SERIES = 7
_FEW_FAILURES = 30


@dataclass(frozen=True)
class RatioTest:
    """A likelihood-ratio test. `p_value` is the χ² tail of `statistic / correction`."""

    statistic: float
    df: int
    correction: float

    @property
    def p_value(self) -> float:
        return float(special.chdtrc(self.df, self.statistic / self.correction))


@dataclass(frozen=True, eq=False)
class SeriesComparison(Summarised):
    """The tests cover the series in `fits`, and are None unless there are two."""

    fits: dict[str, RflFit]
    """All with the same life and limit distributions."""
    unfitted: dict[str, str]
    """Why each of the other series has no fit."""
    same_curve: RatioTest | None
    same_limit: RatioTest | None
    """Of the median fatigue limit. Also None where a series shows no limit."""
    pairs: dict[tuple[str, str], float]
    """For three or more series, the p-value of one curve for each pair, by Holm's rule."""
    warnings: tuple[Caution, ...]

    def summary(self) -> Summary:
        tests = {"p-value of one curve": self.same_curve, "p-value of one limit": self.same_limit}
        fits = self.fits.values()
        table = {
            "series": list(self.fits),
            "tests": [fit.data.size for fit in fits],
            "median limit": [fit.model.limit_quantile(0.5) if fit.has_limit else None for fit in fits],
        }
        figures = {label: test and test.p_value for label, test in tests.items()}
        return Summary("Comparison of fatigue series", figures, table, self.warnings)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Each series' tests and median curve."""
        ax = sn_axes(ax)
        for name, fit in self.fits.items():
            plot_curves(fit.data, {name: (fit.model, 0.5)}, ax, own_colour=True)
        return ax


def compare_series(
    series: Mapping[str, tuple[ArrayLike, ArrayLike, ArrayLike | None]],
    life: str = "best",
    limit: str = "best",
    progress: Callable[[float], None] = lambda fraction: None,
) -> SeriesComparison:
    """Fit each named (stress, cycles, runout) with one kind of RFL model, and test whether they differ.

    All loads must be in one unit. "best" takes the model with the lowest total AIC, among those that fit
    the most series.

    Parameters
    ----------
    series : mapping
        From each name to its (stress, cycles, runout).
    life, limit : {"lognormal", "weibull", "best"}
    progress : callable, optional
        Called with the share that is done.

    Returns
    -------
    SeriesComparison

    Examples
    --------
    >>> from dogbone_analysis.fatigue import RflModel
    >>> stress = np.repeat([520, 570, 660, 850, 1300], 8)
    >>> tests = RflModel(25.33, -2.304, 0.181, 6.265, 0.070).simulate(stress, 1e7, seed=1)
    >>> series = {"as drawn": (stress, *tests), "peened": (1.2 * stress, *tests)}
    >>> compare_series(series, "lognormal", "lognormal").same_curve.p_value < 0.001
    True
    """
    require_size([np.size(stress) for stress, _, _ in series.values()])
    models: dict[tuple[str, str], dict[str, RflFit]] = {}
    reasons = {}
    for done, (name, tests) in enumerate(series.items()):
        progress(0.6 * done / len(series))
        try:
            found = compare_rfl(*tests, life, limit)
        except UnsupportedDataError as error:
            reasons[name] = error.message
            continue
        reasons[name] = found.failed[0][2] if found.failed else ""
        for fit in found.fits:
            models.setdefault((fit.life, fit.limit), {})[name] = fit
    # On a boundary two models can be the same one: rounding lets the lognormal, which sorts first, win.
    fits = max(
        (models[key] for key in sorted(models)),
        key=lambda each: (len(each), round(sum(fit.loglik for fit in each.values()), 4)),
        default={},
    )
    unfitted = {name: reason for name, reason in reasons.items() if name not in fits}
    if len(fits) < 2:
        return SeriesComparison(fits, unfitted, None, None, {}, ())
    progress(0.6)
    fitted = list(fits.values())
    curve = same_curve_test(fitted)
    same_limit = same_limit_test(fitted) if all(fit.has_limit for fit in fitted) else None
    progress(0.8)
    names = list(combinations(fits, 2)) if len(fits) > 2 else []
    adjusted = _holm([same_curve_test([fits[a], fits[b]]).p_value for a, b in names])
    pairs = dict(zip(names, adjusted, strict=True))
    return SeriesComparison(fits, unfitted, curve, same_limit, pairs, _cautions(fits, curve, same_limit))


def require_size(sizes: Sequence[int]) -> None:
    """Refuse more series, or more tests in all, than one comparison takes."""
    if len(sizes) > MAX_SERIES or sum(sizes) > MAX_TESTS:
        raise UnsupportedDataError(
            "too_much_to_compare",
            f"There are {len(sizes)} series with {sum(sizes):,} tests, and a comparison takes at most "
            f"{MAX_SERIES} series and {MAX_TESTS:,} tests. Compare fewer at a time.",
        )


def same_curve_test(fits: Sequence[RflFit]) -> RatioTest:
    """One set of five parameters for all the series, against a set for each."""
    _require_alike(fits)
    loglik = _highest_loglik(_pooled(fits), fits[0].life, fits[0].limit)
    return _pooling_test(fits, loglik, len(PARAMETERS), coefficients=3)


def same_line_test(fits: Sequence[SnFit[Any]]) -> RatioTest:
    """One lognormal Basquin line for all the series, against one for each."""
    return _pooling_test(fits, fit_line(_pooled(fits), STANDARDS["lognormal"]).loglik, 3, coefficients=2)


def _pooled(fits: Sequence[SnFit[Any]]) -> FatigueData:
    return FatigueData(
        np.concatenate([fit.data.stress for fit in fits]),
        np.concatenate([fit.data.cycles for fit in fits]),
        np.concatenate([fit.data.runout for fit in fits]),
    )


def _pooling_test(fits: Sequence[SnFit[Any]], pooled: float, parameters: int, coefficients: int) -> RatioTest:
    """`pooled` is the log-likelihood of one fit to all their tests."""
    gain, failures = sum(fit.loglik for fit in fits) - pooled, [fit.data.failures for fit in fits]
    expected = sum(_overfit(each, coefficients) for each in failures) - _overfit(sum(failures), coefficients)
    return RatioTest(max(2 * gain, 0.0), parameters * (len(fits) - 1), expected / (len(fits) - 1))


def same_limit_test(fits: Sequence[RflFit]) -> RatioTest:
    """One median fatigue limit for all the series, each keeping its other four parameters."""
    from scipy.optimize import minimize_scalar

    _require_alike(fits)
    if not all(fit.has_limit for fit in fits):
        raise UnsupportedDataError("no_limit", "A series shows no fatigue limit. Compare the curves instead.")
    profiles = [(fit.region, limit) for fit in fits if (limit := fit.region.likelihood.fatigue_limit(0.5))]

    def deviance(log_limit: float) -> float:
        load = math.exp(log_limit)
        return sum(
            region.signed_root(limit, math.log1p(load / limit.knee), region.peaks[0].point) ** 2
            for region, limit in profiles
        )

    # A profile levels off towards no limit, so the sum can have a hollow near each estimate.
    estimates = np.unique([math.log(fit.model.limit_quantile(0.5)) for fit in fits])
    grid = np.union1d(estimates, (estimates[1:] + estimates[:-1]) / 2)
    heights = [deviance(each) for each in grid]
    best = int(np.nanargmin(heights))
    low, high, statistic = grid[max(best - 1, 0)], grid[min(best + 1, grid.size - 1)], heights[best]
    if high - low > 1e-6:
        options = {"xatol": (high - low) / 100}
        found = minimize_scalar(deviance, bounds=(low, high), method="bounded", options=options)
        statistic = min(statistic, float(found.fun))
    # Bartlett's factor for one coefficient of a normal regression that also has five parameters.
    correction = float(np.mean([fit.data.failures / (fit.data.failures - 4.5) for fit in fits]))
    return RatioTest(statistic, len(fits) - 1, correction)


def _require_alike(fits: Sequence[RflFit]) -> None:
    if len(fits) < 2 or len({(fit.life, fit.limit) for fit in fits}) > 1:
        raise ValueError("Give two or more fits, all with the same life and limit distributions.")


def _overfit(failures: int, coefficients: int) -> float:
    """How many times its large-sample mean a fit's deviance from the truth is: Bartlett's factor.

    This is the exact factor of a normal regression with that many coefficients and an unknown scatter.
    """
    bias = math.log(failures / 2) - float(special.digamma((failures - coefficients) / 2))
    return failures * bias / (coefficients + 1)


def _highest_loglik(data: FatigueData, life: str, limit: str) -> float:
    try:
        return fit_rfl(data.stress, data.cycles, data.runout, life, limit).loglik
    except UnsupportedDataError:
        # Series far apart pool into a cloud that is no material's curve. Only its height matters here.
        search = RflSearch(data, life, limit)
        return max(search.line.loglik, *(summit.value for summit in search.climbs()))


def _holm(p_values: Sequence[float]) -> list[float]:
    order, adjusted = np.argsort(p_values), np.empty(len(p_values))
    adjusted[order] = np.maximum.accumulate(np.sort(p_values) * np.arange(len(order), 0, -1))
    return list(np.minimum(adjusted, 1).tolist())


def _cautions(fits: dict[str, RflFit], curve: RatioTest, limit: RatioTest | None) -> tuple[Caution, ...]:
    cautions = []
    rough = [name for name, fit in fits.items() if fit.data.failures < _FEW_FAILURES or fit.boundary]
    if rough and any(test and 0.005 < test.p_value < 0.2 for test in (curve, limit)):
        message = (
            f"The p-values are approximate, because of few failures or a fit on a boundary in "
            f"{', '.join(rough)}, and one is near 0.05. Test more specimens before you act on it."
        )
        cautions.append(Caution("rough_p_value", message))
    if limit is None:
        without = ", ".join(name for name, fit in fits.items() if not fit.has_limit)
        message = (
            f"No fatigue limit shows in {without}, so the limits are not tested. "
            "Compare the strengths at a life instead."
        )
        cautions.append(Caution("limits_not_tested", message))
    return tuple(cautions)
