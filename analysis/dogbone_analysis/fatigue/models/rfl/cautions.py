"""What a reader must be told about a random fatigue-limit fit."""

from collections.abc import Iterator, Sequence

import numpy as np

from dogbone_analysis.fatigue.data import count_levels
from dogbone_analysis.fatigue.inference.fit import SnFit
from dogbone_analysis.fatigue.models.rfl.model import RflModel
from dogbone_analysis.messages import Caution

__all__ = ["comparison_cautions", "fit_cautions", "limit_cautions"]

_Fit = SnFit[RflModel]

_FEW_TESTS, _FEW_FAILURES = 30, 20
_CLOSE_AIC = 2.0
_LIVES_DIFFER, _LIMITS_DIFFER = 1.5, 1.05  # ratios that would change a design
_OUTLIER_RISK = 0.002  # of a false alarm on a whole series


def fit_cautions(fit: _Fit) -> Iterator[Caution]:
    yield from limit_cautions(fit)
    yield from _about_the_scatter(fit)
    yield from _about_the_tests(fit)
    for rival in fit.rivals:
        if difference := _difference([fit.model, rival], fit):
            yield Caution(
                "rival_fit",
                f"Other parameter values fit these tests almost as well, yet {difference}. "
                "Treat the low quantiles as rough, and test more specimens near the fatigue limit.",
            )
            break


def comparison_cautions(fits: Sequence[_Fit]) -> Iterator[Caution]:
    close = [fit for fit in fits if fit.aic - fits[0].aic < _CLOSE_AIC]
    if len(close) > 1 and (difference := _difference([fit.model for fit in close], fits[0])):
        names = ", ".join(f"{fit.model.life}–{fit.model.limit}" for fit in close)
        yield Caution(
            "models_disagree",
            f"The tests cannot tell these life–limit models apart ({names}), yet {difference}. "
            "Design to the most cautious of them, or test more specimens at low loads.",
        )


def _difference(models: Sequence[RflModel], fit: _Fit) -> str:
    """How the models' 5% values differ, if it is by enough to matter."""
    broke = fit.data.stress[~fit.data.runout]
    loads = np.array([broke.min(), np.median(broke), broke.max()])
    lives = np.array([model.life_quantile(0.05, loads) for model in models])
    limits = np.array([model.limit_quantile(0.05) for model in models])
    differing = []
    if (lives.max(axis=0) > _LIVES_DIFFER * lives.min(axis=0)).any():
        differing.append(f"their 5% lives differ by a factor of more than {_LIVES_DIFFER:g}")
    if fit.has_limit and limits.max() > _LIMITS_DIFFER * limits.min():
        differing.append(
            f"the lowest 5% fatigue limit is {1 - limits.min() / limits.max():.0%} below the highest"
        )
    return " and ".join(differing)


def limit_cautions(fit: _Fit) -> Iterator[Caution]:
    if not fit.has_limit:
        yield Caution(
            "no_limit",
            "These tests show no fatigue limit: a straight line on log–log axes fits them best. "
            "Do not assume a safe load, and test at lower loads and to longer lives if you need one.",
        )
    elif not fit.levels_off:
        yield Caution(
            "weak_limit",
            "The fatigue limit is poorly identified: a curve with no limit fits these tests about as well. "
            "Do not design to this limit until tests at lower loads and to longer lives confirm it.",
        )
    else:
        median = fit.model.limit_quantile(0.5)
        telling = fit.data.stress[fit.data.stress > 0.8 * median]  # a run-out far below says nothing
        if telling.size and median < 0.9 * telling.min():
            yield Caution(
                "limit_extrapolated",
                f"No test was near the median fatigue limit: it is {1 - median / telling.min():.0%} below "
                "the next load tested, so it rests on the shape of the curve alone. "
                "Test nearer to it before you design to it.",
            )
        elif not fit.limit_established:
            yield Caution(
                "limit_extrapolated",
                "The curve levels off, but no run-outs pin the fatigue limit down, so it rests on the shape "
                "of the curve alone. Test near it until specimens run out.",
            )


def _about_the_scatter(fit: _Fit) -> Iterator[Caution]:
    if "sigma" in fit.boundary:
        yield Caution(
            "no_life_scatter",
            "The best fit is on a boundary: it puts all the scatter in the fatigue limit and none in the "
            "life (σ = 0), so there are no standard errors, and lives at high loads may scatter more than "
            "it says. Test more specimens at the highest load.",
        )
    if fit.has_limit and fit.model.sigma_gamma > 0.5:
        yield Caution(
            "wide_limit_scatter",
            "The fitted fatigue limit scatters far more than a single material's does. Do not design to "
            "it, and check the series for mixed batches, wrong entries and wrong run-out flags.",
        )
    if fit.runaway:
        yield Caution(
            "unbounded_likelihood",
            "This is the best sound fit. The likelihood is higher still for a fatigue limit with a scatter "
            "beyond any material's, which is set aside. "
            "One or two tests can cause that: check the records of "
            "the shortest and longest lives, and test more specimens.",
        )
    if fit.has_limit and "sigma_gamma" in fit.boundary:
        yield Caution(
            "no_limit_scatter",
            "The best fit is on a boundary: it gives every specimen the same fatigue limit (σγ = 0), so "
            "there are no standard errors, and low quantiles of the limit are too optimistic. "
            "Test more specimens near the limit before you design to it.",
        )
    if not fit.boundary and fit.covariance is None:
        yield Caution(
            "flat_likelihood",
            "These tests do not fix all five parameters, so there are no standard errors. "
            "Test more specimens, at more load levels.",
        )


def _about_the_tests(fit: _Fit) -> Iterator[Caution]:
    data = fit.data
    if data.size < _FEW_TESTS or data.failures < _FEW_FAILURES:
        yield Caution(
            "few_specimens",
            f"{data.size} tests with {data.failures} failures are few for five parameters: the scatter tends "
            "to come out too small, and standard errors are rough. Treat the fit as provisional, and aim "
            f"for at least {_FEW_TESTS} tests with {_FEW_FAILURES} failures.",
        )
    if count_levels(data.stress[~data.runout]) == 3:
        yield Caution(
            "three_levels",
            "Specimens failed at only three load levels, so the tests cannot show whether the curve has "
            "the right shape. Add a fourth level.",
        )
    if np.log(data.cycles[~data.runout]).std() < np.log(data.stress[~data.runout]).std():
        yield Caution(
            "shallow_curve",
            "The lives vary less than the loads do, which is unlike fatigue. "
            "Check that the load and cycle columns are not swapped.",
        )
    early = np.where(data.runout, 1.0, fit.model.cdf(data.stress, data.cycles))
    late = fit.model.sf(data.stress, data.cycles)
    worst = int(np.minimum(early, late).argmin())
    if min(early[worst], late[worst]) < _OUTLIER_RISK / (2 * data.size):
        yield Caution(
            "outlier",
            f"The test at load {data.stress[worst]:g} with {data.cycles[worst]:,.0f} cycles is far "
            f"{'shorter' if early[worst] < late[worst] else 'longer'} than the fitted model allows. "
            "Check its record and its specimen, and see how the fit changes without it.",
        )
