"""The failure probability, and how far to trust it, when tests or simulations are few."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import special

from dogbone_analysis import arguments
from dogbone_analysis.distributions import Constant, Distribution, make_distribution
from dogbone_analysis.messages import Caution, UnsupportedDataError
from dogbone_analysis.notebook import Summarised, Summary, axes
from dogbone_analysis.numerics.standard import Array
from dogbone_analysis.reliability.bayesian_lines import MOST_REGIONS, Margins, design_points, sobol
from dogbone_analysis.reliability.bayesian_loop import (
    FLOOR,
    RESPONSE,
    SOURCE_DRAWS,
    Function,
    Problem,
    reliability_index,
)
from dogbone_analysis.reliability.bayesian_runs import around, focus, share_outside
from dogbone_analysis.reliability.checks import check_function, check_variables
from dogbone_analysis.reliability.correlation import Correlations
from dogbone_analysis.reliability.formula import parse_formula
from dogbone_analysis.reliability.kriging import Kriging
from dogbone_analysis.reliability.limit_state import failure_probability
from dogbone_analysis.reliability.posterior import Posterior

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = [
    "FLOOR",
    "MOST_DRAWS",
    "MOST_VARIABLES",
    "RESPONSE",
    "BayesianResult",
    "Source",
    "bayesian_reliability",
]

MOST_DRAWS, MOST_VARIABLES = 16_384, 20
_PLAIN = 1 << 16


@dataclass(frozen=True)
class Source:
    """The double loop with one thing uncertain, and all else at its best estimate."""

    name: str  # of a variable, or RESPONSE for the kriging model
    share: float  # of the variance of the reliability index
    interval: tuple[float, float]


@dataclass(frozen=True)
class BayesianResult(Summarised):
    """The answer of `bayesian_reliability`.

    Attributes
    ----------
    predictive, predictive_error : float
        Pf averaged over what is not known, and the standard error of that integration.
    known : float
        Pf with the estimates taken as exact.
    interval, draws
        The 5% and 95% points of Pf, and its draws in rising order.
    sources : tuple of Source
        The largest first.
    inputs_interval : tuple of float, or None
        With the kriging model taken as exact.
    undefined, undefined_count
        The part of `predictive` in which g has no value; such points in a plain sample, and its size.
    outside : float or None
        The predictive probability of inputs beyond the runs.
    next_run : dict or None
        Where another simulation would help most.

    Examples
    --------
    >>> from dogbone_analysis.distributions import make_distribution
    >>> from dogbone_analysis.reliability import posterior_from_summary
    >>> x = posterior_from_summary(make_distribution("normal", mean=3.5, sd=1.2), n=10)
    >>> found = bayesian_reliability("X + 3*sin(X/2) - 3.5", {"X": x}, draws=256)
    >>> found.to_frame().round(1)
      source  share  low  high
    0      X    1.0  0.0   0.2
    """

    predictive: float
    predictive_error: float
    known: float
    interval: tuple[float, float]
    draws: Array
    sources: tuple[Source, ...]
    inputs_interval: tuple[float, float] | None
    undefined: float
    undefined_count: tuple[int, int]
    outside: float | None
    next_run: dict[str, float] | None
    warnings: tuple[Caution, ...]

    def summary(self) -> Summary:
        figures = {"predictive": self.predictive, "interval": self.interval, "known": self.known}
        rows = [(each.name, each.share, *each.interval) for each in self.sources]
        table = dict(zip(("source", "share", "low", "high"), zip(*rows, strict=True), strict=False))
        return Summary("Failure probability from few tests or runs", figures, table, self.warnings)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The confidence that Pf is below each value."""
        ax = axes(ax, xlabel="Failure probability", ylabel="Confidence", xscale="log")
        levels = np.linspace(0.01, 0.99, 99)
        ax.plot(np.quantile(self.draws, levels), levels, label="Double loop")
        ax.axvline(self.predictive, color="k", linestyle="--", label="Predictive")
        ax.legend()
        return ax


def _interval(draws: Array) -> tuple[float, float]:
    low, high = np.quantile(draws, [0.05, 0.95])
    return float(low), float(high)


def bayesian_reliability(
    g: str | Function | None,
    variables: Mapping[str, Distribution | Posterior],
    model: Kriging | None = None,
    draws: int | None = None,
    seed: int = 0,
    progress: Callable[[float], None] = lambda fraction: None,
    correlations: Correlations = (),
) -> BayesianResult:
    """The failure probability and its uncertainty, from few tests or few simulations.

    A double loop draws parameters and response functions from their posteriors, and finds Pf for each.
    The mean of those draws is the predictive Pf, which is also integrated by itself.

    Parameters
    ----------
    g : str, callable or None
        Failure is g < 0, or no value of g. With a `model`, g also gets "response", and defaults to it.
    variables : mapping of str to Distribution or Posterior
        A distribution is taken as known.
    model : Kriging, optional
    draws : int, optional
        By default 4,096, or 1,024 with a model and several variables.
    seed : int
    progress : callable, optional
        Gets the share of the work that is done.
    correlations : iterable of (name, name, float)
        Of the variables' normal scores. They are taken as known.

    Returns
    -------
    BayesianResult

    References
    ----------
    The manual's page "Reliability from few tests or simulations" describes the integration.

    Examples
    --------
    >>> from dogbone_analysis.distributions import make_distribution
    >>> from dogbone_analysis.reliability import posterior_from_summary
    >>> x = posterior_from_summary(make_distribution("normal", mean=3.5, sd=1.2), n=10)
    >>> found = bayesian_reliability("X + 3*sin(X/2) - 3.5", {"X": x}, draws=256)
    >>> round(found.predictive, 4), round(found.known, 3)
    (0.0714, 0.046)
    """
    check_variables(variables, Posterior)
    if isinstance(g, str):
        g = parse_formula(g, [*variables, *([RESPONSE] if model else [])])
    if draws is None:
        draws = 1024 if model and len(variables) > 1 else 4096
    draws, seed = arguments.count(draws, "draws"), arguments.count(seed, "seed", 0)
    _check(g, variables, model, draws)
    problem = Problem(g or (lambda values: values[RESPONSE]), variables, model, seed, correlations)
    generator, d = problem.generator, problem.d
    for name, posterior in problem.posteriors.items():
        problem.cautions += [Caution(c.code, f"{name}: {c.message}") for c in posterior.warnings]
    at_best, at_predictive = problem.margins(problem.known), problem.margins(problem.predictive)
    plain, zeros = special.ndtri(sobol(_PLAIN, d, generator)), np.zeros(_PLAIN, int)
    missing = int(np.isnan(at_predictive(zeros, plain)).sum())
    if missing > _PLAIN / 2:
        raise UnsupportedDataError(
            "undefined_g", "g has no value for most values of the variables. Check it."
        )
    starts, wider = (design_points(each, d, generator) for each in (at_best, at_predictive))
    known, _ = problem.single(at_best, starts, 512)
    progress(0.1)
    outside = next_run = None
    if model:
        problem.cautions += model.warnings
        outside = share_outside(
            problem, problem.points(problem.values(problem.predictive, zeros, plain)), wider
        )
        next_run = focus(problem, wider)
        spread = problem.loop([RESPONSE], draws, wider, problem.predictive)
        predictive, error = float(spread.mean()), float(spread.std() / math.sqrt(draws))
    else:
        predictive, error = problem.single(at_predictive, wider)
    if predictive <= 2 * FLOOR:
        raise UnsupportedDataError(
            "no_failures",
            "No values of the variables were found at which g is below 0, so the failure probability is too "
            "small to resolve. Check the sign and the units of g.",
        )
    progress(0.3)
    uncertain = [*problem.posteriors, *([RESPONSE] if model else [])]
    if model and not problem.posteriors:
        found = spread
    else:
        # Wider scatter can open a failure region that the best estimates do not reach.
        starts = wider if len(wider) > len(starts) else starts
        found = problem.loop(uncertain, draws, starts) if uncertain else np.full(1, predictive)
    if len(starts) >= MOST_REGIONS // 2 and not model:
        predictive, error, found, known = _all_modes(problem, at_predictive, predictive, error, found, known)
    if problem.root is not None and problem.posteriors and not model:
        # Predictive distributions that are joined afterwards can have a shorter joint tail than the draws.
        mean, noise = float(found.mean()), float(found.std() / math.sqrt(draws))
        if mean > predictive or noise < 0.05 * mean:
            predictive, error = mean, noise
    progress(0.6)
    alone = {}
    for done, name in enumerate(uncertain):
        alone[name] = found if len(uncertain) == 1 else problem.loop([name], SOURCE_DRAWS, starts)
        progress(0.6 + 0.35 * (done + 1) / len(uncertain))
    variances = {name: float(reliability_index(each).var()) for name, each in alone.items()}
    total = max(sum(variances.values()), 1e-300)
    sources = [Source(name, variances[name] / total, _interval(each)) for name, each in alone.items()]
    inputs_interval = None
    if model and len(problem.posteriors) == 1:
        inputs_interval = sources[0].interval
    elif model and problem.posteriors:
        inputs_interval = _interval(problem.loop(problem.posteriors, SOURCE_DRAWS, starts))
    undefined = min(_undefined(problem, at_predictive, missing), predictive)
    _review(problem, predictive, error, found, undefined, missing)
    return BayesianResult(
        predictive,
        error,
        max(known, FLOOR) if uncertain else predictive,
        _interval(found),
        np.sort(found),
        tuple(sorted(sources, key=lambda source: -source.share)),
        inputs_interval,
        undefined,
        (missing, _PLAIN),
        outside,
        next_run,
        tuple(problem.cautions),
    )


def _check(g: Function | None, variables: Mapping[str, Any], model: Kriging | None, draws: int) -> None:
    if g is not None:
        check_function(g)
    if not isinstance(model, Kriging | None):
        raise UnsupportedDataError("bad_setting", "`model` must be a model from `fit_kriging`.")
    if not 256 <= draws <= MOST_DRAWS or len(variables) > MOST_VARIABLES:
        raise UnsupportedDataError(
            "too_much_work",
            f"Use 256 to {MOST_DRAWS} draws, and {MOST_VARIABLES} variables at most.",
        )
    if all(isinstance(each, Constant) for each in variables.values()):
        raise UnsupportedDataError(
            "no_scatter", "No variable has scatter, so there is no probability to find."
        )
    if g is None and model is None:
        raise UnsupportedDataError("no_limit_state", "Give a limit state g, or response runs.")
    if RESPONSE in variables:
        raise UnsupportedDataError(
            "bad_name", f"“{RESPONSE}” stands for the runs' output. Rename that variable."
        )
    if model and (absent := [name for name in model.names if name not in variables]):
        raise UnsupportedDataError(
            "missing_variable",
            f"Each input of the runs needs a variable of its name. Add: {', '.join(absent)}.",
        )


def _all_modes(
    problem: Problem, margins: Margins, predictive: float, error: float, draws: Array, known: float
) -> tuple[float, float, Array, float]:
    """Among very many failure modes the search may miss some. Subset simulation needs no list of them."""

    def g(scores: Mapping[str, Array]) -> Array:
        u = np.column_stack(list(scores.values()))
        return margins(np.zeros(len(u), int), u)

    scores = {str(k): make_distribution("normal", mean=0, sd=1) for k in range(problem.d)}
    check = failure_probability(g, scores, precision=0.03, seed=int(problem.generator.integers(1 << 31)))
    if check.estimate.bound or check.interval[0] <= predictive:
        return predictive, error, draws, known
    factor = check.probability / predictive
    error = check.probability * check.estimate.error / 2
    return check.probability, error, np.minimum(draws * factor, 1), min(known * factor, 1)


def _undefined(problem: Problem, margins: Margins, missing: int) -> float:
    if missing >= 1000:
        return missing / _PLAIN

    def defined(rows: Any, u: Array) -> Array:
        return np.where(np.isnan(margins(rows, u)), -1.0, 1.0)

    starts = design_points(defined, problem.d, problem.generator)
    if not starts.any():
        return missing / _PLAIN
    # Here g has no slope to follow, so sample around the nearest undefined points.
    u, weights = around(problem, starts, _PLAIN // 2)
    return float(weights @ (defined(np.zeros(len(u), int), u) < 0))


def _review(
    problem: Problem, predictive: float, error: float, draws: Array, undefined: float, missing: int
) -> None:
    if missing or undefined > 1e-3 * predictive:
        problem.warn(
            "undefined_g",
            f"g has no value with probability {undefined:.2g} ({missing} of {_PLAIN} plain draws). That is "
            "counted as failure. If such parts are safe, rewrite g to say so.",
        )
    if not problem.posteriors and not problem.model:
        problem.warn(
            "nothing_uncertain",
            "Every variable is fully known, so the interval has no width. Give n for those known from tests.",
        )
    if error > 0.1 * predictive:
        problem.warn(
            "imprecise",
            f"The predictive probability has a standard error of {error / predictive:.0%}. Rely on its "
            "order of magnitude only.",
        )
    # Two routes to one number. Rare draws can hold most of a mean, so only an excess is sure to be wrong.
    mean, spread = draws.mean(), draws.std() / math.sqrt(len(draws))
    too_low = mean < predictive and spread < 0.05 * mean
    if (mean > predictive or too_low) and abs(mean - predictive) > 0.1 * predictive + 4 * (spread + error):
        problem.warn(
            "estimates_disagree",
            f"The double loop's mean, {mean:.3g}, should equal the predictive {predictive:.3g}. A failure "
            "region may be missed: check the design with the limit-state analysis.",
        )
    if (empty := np.mean(draws <= FLOOR)) >= 0.05:
        problem.warn(
            "unresolved",
            f"In {empty:.0%} of the draws Pf is too small to resolve, and {FLOOR:g} stands for it. Rely "
            "on the upper end of the interval.",
        )
    if problem.carried < 0.85:
        problem.warn(
            "rough_model",
            f"The drawn functions carry only {problem.carried:.0%} of the model's variance, so the result "
            "understates its uncertainty. Add runs, or drop inputs that do not matter.",
        )
