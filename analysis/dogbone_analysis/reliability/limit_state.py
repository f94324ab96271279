"""The probability that g(X) < 0."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
from scipy import special

from dogbone_analysis import arguments
from dogbone_analysis.distributions import Distribution
from dogbone_analysis.messages import Caution, UnsupportedDataError
from dogbone_analysis.notebook import Summarised, Summary, axes
from dogbone_analysis.reliability.checks import check_function, check_variables
from dogbone_analysis.reliability.correlation import Correlations
from dogbone_analysis.reliability.form import Regions, find_regions, scan
from dogbone_analysis.reliability.formula import Formula, parse_formula
from dogbone_analysis.reliability.monte_carlo import monte_carlo
from dogbone_analysis.reliability.normal_space import Estimate, LimitFunction, NormalSpace, Progress
from dogbone_analysis.reliability.strategy import Solution, agree, solve
from dogbone_analysis.reliability.subset import repeated_subsets

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = [
    "LIMIT_STATE_METHODS",
    "MOST_SAMPLES",
    "MOST_VARIABLES",
    "DesignPoint",
    "FailureProbability",
    "failure_probability",
    "method_name",
]

LIMIT_STATE_METHODS = {
    "auto": "automatic",
    "monte-carlo": "Monte Carlo",
    "form": "FORM",
    "importance": "importance sampling",
    "subset": "subset simulation",
}
MOST_VARIABLES = 200
MOST_SAMPLES = 10**9
_MOST_WORK = 1e10
"""Samples times the cost of one: 2, plus its variables, plus 1 for each 25 characters of the formula."""
_USUAL_WORK = 5e7
_PILOT = 2000


@dataclass(frozen=True)
class DesignPoint:
    """The likeliest point at which g = 0.

    Attributes
    ----------
    index : float
        FORM's reliability index, negative where the medians fail.
    values, scores : dict
        Each variable's value there, and its standard normal score.
    importance : dict
        Each variable's share in the scatter of g. The shares sum to 1.

    Examples
    --------
    >>> from dogbone_analysis.distributions import make_distribution
    >>> variables = {
    ...     "R": make_distribution("normal", mean=500, sd=40),
    ...     "S": make_distribution("normal", mean=350, sd=30),
    ... }
    >>> point = failure_probability("R - S", variables).design_points[0]
    >>> round(point.index, 3), round(point.importance["R"], 2)
    (3.0, 0.64)
    """

    index: float
    values: dict[str, float]
    scores: dict[str, float]
    importance: dict[str, float]
    converged: bool


@dataclass(frozen=True)
class FailureProbability(Summarised):
    """The answer of `failure_probability`.

    Attributes
    ----------
    estimate, check : Estimate
        By the main method, and by a second one where there is any.
    agrees : bool or None
        Whether the two agree within their errors.
    design_points : tuple of DesignPoint
        The nearest first.
    evaluations : int
        Of g, by all methods.

    Examples
    --------
    >>> from dogbone_analysis.distributions import make_distribution
    >>> variables = {
    ...     "R": make_distribution("normal", mean=500, sd=40),
    ...     "S": make_distribution("normal", mean=350, sd=30),
    ... }
    >>> failure_probability("R - S", variables).to_frame().round(2)
      variable  design_point  importance
    0        R         404.0        0.64
    1        S         404.0        0.36
    """

    estimate: Estimate
    reliability_index: float
    check: Estimate | None
    agrees: bool | None
    design_points: tuple[DesignPoint, ...]
    evaluations: int
    warnings: tuple[Caution, ...]

    @property
    def probability(self) -> float:
        """Where `estimate.bound` is "upper", no failure was found, and this is the 95% upper bound."""
        return self.estimate.probability

    @property
    def interval(self) -> tuple[float, float]:
        return self.estimate.interval

    @property
    def method(self) -> str:
        return self.estimate.method

    def summary(self) -> Summary:
        figures = {
            "failure_probability": self.probability,
            "interval": self.interval,
            "reliability_index": self.reliability_index,
            "method": self.method,
            "evaluations": self.evaluations,
        }
        table: dict[str, list[str] | list[float]] = {}
        for point in self.design_points[:1]:
            table["variable"] = list(point.values)
            table["design_point"] = list(point.values.values())
            table["importance"] = list(point.importance.values())
        return Summary("Limit state", figures, table, self.warnings)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The estimate and its interval, as samples were added."""
        ax = axes(ax, xlabel="Samples", ylabel="Failure probability", xscale="log")
        last = (self.estimate.samples, self.probability, *self.interval)
        samples, estimates, low, high = np.transpose(self.estimate.trace or [last])
        ax.fill_between(samples, low, high, alpha=0.25, label="95% interval")
        ax.plot(samples, estimates, ".-", label="Estimate")
        ax.legend()
        return ax


def method_name(spelling: str) -> str:
    """The method's own name, from any usual spelling of it."""
    bare = re.sub(r"[\W_]|sampling|simulation|crude", "", str(spelling).lower())
    others = {"montecarlo": "monte-carlo", "mc": "monte-carlo", "mcs": "monte-carlo", "is": "importance"}
    if (name := others.get(bare, "auto" if bare == "automatic" else bare)) not in LIMIT_STATE_METHODS:
        message = f"There is no method {spelling!r}. Choose from {', '.join(LIMIT_STATE_METHODS)}."
        raise UnsupportedDataError("unknown_method", message)
    return name


def failure_probability(
    g: str | Formula | LimitFunction,
    variables: Mapping[str, Distribution],
    method: str = "auto",
    *,
    precision: float = 0.05,
    samples: int | None = None,
    seed: int = 0,
    progress: Progress | None = None,
    correlations: Correlations = (),
) -> FailureProbability:
    """The probability that g(X) < 0. An undefined g counts as a failure.

    Parameters
    ----------
    g : str, Formula or callable
        A callable takes a mapping from each name to an array.
    variables : mapping of str to Distribution
    method : {"auto", "monte-carlo", "form", "importance", "subset"}
        "auto" picks one, and checks it against another.
    correlations : iterable of (name, name, float)
        Of the variables' normal scores, which a Gaussian copula keeps. Other pairs are independent.
    precision : float
        The relative error to reach at 95%, of the smaller of Pf and 1 − Pf.
    samples : int, optional
        Monte Carlo draws exactly this many. For the other methods they limit each stage.
    seed : int
    progress : callable, optional
        Gets the share of the work that is done.

    Returns
    -------
    FailureProbability

    References
    ----------
    Subset simulation is after Au and Beck (2001) and Papaioannou et al. (2015). The manual's page
    "Limit states" describes each method.

    Examples
    --------
    >>> from dogbone_analysis.distributions import make_distribution
    >>> variables = {
    ...     "R": make_distribution("normal", mean=500, sd=40),
    ...     "S": make_distribution("normal", mean=350, sd=30),
    ... }
    >>> f"{failure_probability('R - S', variables, 'form').probability:.3e}"
    '1.350e-03'
    """
    method, seed = method_name(method), arguments.count(seed, "seed", 0)
    check_variables(variables)
    space = _space(g, variables, correlations)
    most = _budget(space, precision, samples)
    generator = np.random.Generator(np.random.SFC64(seed))
    report = progress or (lambda share: None)
    with np.errstate(all="ignore"):
        pilot = space.evaluate(space.draw(generator, _PILOT), _PILOT)
        if np.isnan(pilot).all():
            message = "g is undefined at every sample. Check its roots, logarithms and divisions."
            raise UnsupportedDataError("undefined_g", message)
        share = float(np.mean(~(pilot >= 0)))
        if not space.size:
            caution = Caution(
                "no_scatter", "No variable in g has scatter, so the outcome is certain. Give one an sd."
            )
            certain = Estimate("exact", share, (share, share), 0.0, 1, int(share))
            return FailureProbability(certain, certain.index, None, None, (), 1, (caution,))
        if method == "monte-carlo":
            plain = monte_carlo(space, generator, most, 0 if samples else precision, report)
            if plain.hits == plain.samples:
                plain = replace(plain, bound="lower", error=math.nan)
            cautions = _cautions(plain, plain, None, math.inf if samples else precision)
            return FailureProbability(plain, plain.index, None, None, (), space.evaluations, cautions)
        space.survival = share > 0.5
        solution = _run(method, space, generator, min(share, 1 - share), most, precision, report)
        points = _design_points(space, solution.regions)
    small, second = solution.estimate, solution.check
    estimate, check = small, second
    if space.survival:
        estimate, check = small.complement(), second and second.complement()
        estimate = replace(estimate, undefined_probability=float(np.isnan(pilot).mean()))
    agrees = agree(small, second) if second else None
    cautions = _cautions(estimate, small, check if agrees is False else None, precision)
    if check is None and not estimate.bound:
        message = "No second method could confirm this answer. Try Monte Carlo with many samples."
        cautions += (Caution("unchecked", message),)
    index = -small.index if space.survival else small.index
    if method == "form" and points:  # its probability may have rounded to 0 or 1
        index = points[0].index
    return FailureProbability(estimate, index, check, agrees, points, space.evaluations, cautions)


def _space(
    g: str | Formula | LimitFunction, variables: Mapping[str, Distribution], correlations: Correlations
) -> NormalSpace:
    if len(variables) > MOST_VARIABLES:
        message = f"There are {len(variables):,} variables, and the limit is {MOST_VARIABLES}."
        raise UnsupportedDataError("too_much_work", message)
    if not isinstance(g, str | Formula):
        check_function(g)
        return NormalSpace(g, variables, len(variables) + 2, correlations)
    formula = parse_formula(g if isinstance(g, str) else g.text, variables)
    formula = g if isinstance(g, Formula) and g.names == formula.names else formula  # it may hold conversions
    used = {name: model for name, model in variables.items() if name in formula.names}
    return NormalSpace(formula, used, len(used) + 2 + len(formula.text) / 25, correlations, variables)


def _budget(space: NormalSpace, precision: float, samples: int | None) -> int:
    if not 0.001 <= arguments.numbers(precision, "precision", code="bad_precision") <= 0.5:
        raise UnsupportedDataError("bad_precision", "The precision must be from 0.001 to 0.5: 0.05 is 5%.")
    cap = min(MOST_SAMPLES, int(_MOST_WORK / space.cost))
    if samples is None:
        return min(cap // 10, int(_USUAL_WORK * max(1, (0.05 / precision) ** 2) / space.cost))
    if not 1 <= arguments.count(samples, "samples", 0) <= cap:
        message = f"This limit state allows from 1 to {cap:,} samples, not {samples:,}."
        raise UnsupportedDataError("too_much_work", message)
    return int(samples)


def _run(
    method: str,
    space: NormalSpace,
    generator: np.random.Generator,
    pilot: float,
    most: int,
    precision: float,
    progress: Progress,
) -> Solution:
    if method in ("auto", "importance"):
        return solve(space, generator, pilot, most, precision, progress, method == "importance")
    # Either of these can be far out with no sign of it, so "auto" checks them.
    reference = solve(space, generator, pilot, most, max(precision, 0.05), lambda share: progress(share / 2))
    if method == "subset":
        estimate = repeated_subsets(
            space, generator, most, precision, lambda share: progress((1 + share) / 2)
        )
        if estimate is None and reference.estimate.bound:
            return reference
        if estimate is None:
            message = "Subset simulation found no slope of g to follow. Use the method “auto”."
            raise UnsupportedDataError("no_descent", message)
        check = reference.check if reference.estimate.method == "subset" else reference.estimate
        return Solution(estimate, check, reference.regions)
    start, sought = space.evaluations, space.survival
    medians_hit = bool(space.margin(np.zeros((space.size, 1)))[0] < 0)
    space.survival = sought != medians_hit
    regions = find_regions(space, scan(space, generator, 2000), rounds=200)
    space.survival = sought
    if not regions.points.size:
        message = "FORM found no point at which g = 0. Check the formula, or use the method “auto”."
        raise UnsupportedDataError("no_design_point", message)
    distance = float(np.linalg.norm(regions.points[:, 0]))
    p = float(special.ndtr(distance if medians_hit else -distance))
    first_order = Estimate("form", p, (math.nan, math.nan), math.nan, space.evaluations - start, 1)
    sampled = reference.estimate
    first_order = replace(
        first_order, undefined=sampled.undefined, undefined_probability=sampled.undefined_probability
    )
    return Solution(first_order, sampled, regions)


def _design_points(space: NormalSpace, regions: Regions) -> tuple[DesignPoint, ...]:
    sign = 1 if space.at(np.zeros((space.size, 1)))[0] >= 0 else -1
    points = []
    for i, (u, converged) in enumerate(zip(regions.points.T[:8], regions.converged.tolist(), strict=False)):
        distance = float(np.linalg.norm(u))
        if distance == 0:  # the medians lie in the event or on its edge, so there is no direction
            break
        if converged or i == 0:
            scores = dict(zip(space.random, space.scores(u).tolist(), strict=True))
            values = {name: float(space.random[name].from_normal(z)) for name, z in scores.items()}
            shares = dict(zip(space.random, ((u / distance) ** 2).tolist(), strict=True))
            points.append(DesignPoint(sign * distance, values, scores, shares, converged))
    return tuple(points)


def _cautions(
    estimate: Estimate, small: Estimate, rival: Estimate | None, precision: float
) -> tuple[Caution, ...]:
    found = {}
    if estimate.bound == "upper":
        found["no_failures"] = (
            f"None of {estimate.samples:,} samples failed, so {estimate.probability:.2g} is an upper bound "
            "at 95%, not an estimate. Check that g can fall below 0; “auto” also searches for rare failures."
        )
    elif estimate.bound == "lower":
        found["always_fails"] = "Every sample failed. Failure is g < 0: check the sign of g and the units."
    elif small.error > min(precision, 0.5):
        found["imprecise"] = f"The relative error is still {small.error:.1%}. Allow more samples."
    if estimate.undefined and (estimate.undefined_probability or estimate.probability > 0.5):
        found["undefined_g"] = (
            f"g was undefined at {estimate.undefined:,} samples. They count as failures: "
            f"{estimate.undefined_probability:.2g} of the total {estimate.probability:.2g}. "
            "Check its roots, logarithms and inverse functions, or say what holds there with where()."
        )
    if rival:
        advice = "Rely on the higher one until Monte Carlo with many samples settles it."
        if estimate.method == "form":
            advice = "FORM takes g as one flat surface, which does not hold here. Use the method “auto”."
        found["methods_disagree"] = (
            f"The methods disagree: {LIMIT_STATE_METHODS[estimate.method]} gives {estimate.probability:.3g}, "
            f"and {LIMIT_STATE_METHODS[rival.method]} gives {rival.probability:.3g}. {advice}"
        )
    return tuple(Caution(code, message) for code, message in found.items())
