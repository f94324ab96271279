"""An upper bound on a failure probability, which allows for few tests and for doubt about the family."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import special

from dogbone_analysis import arguments
from dogbone_analysis.distributions import FAMILY_LABELS, Distribution
from dogbone_analysis.messages import UnsupportedDataError
from dogbone_analysis.notebook import Summarised, Summary, axes
from dogbone_analysis.numerics.standard import Array
from dogbone_analysis.reliability.bayesian_lines import (
    Margins,
    design_points,
    first_order,
    line_probabilities,
)
from dogbone_analysis.reliability.bayesian_loop import FLOOR, RESPONSE, Function, Problem
from dogbone_analysis.reliability.bayesian_runs import focus
from dogbone_analysis.reliability.checks import check_function, check_variables
from dogbone_analysis.reliability.correlation import Correlations, matrix_root, paired_draws
from dogbone_analysis.reliability.evidence import Evidence, Rival
from dogbone_analysis.reliability.formula import Formula, parse_formula
from dogbone_analysis.reliability.kriging import Kriging
from dogbone_analysis.reliability.lattice import lattice
from dogbone_analysis.reliability.outlook import Outlook, Trial, index_of, outlook
from dogbone_analysis.reliability.posterior_grid import QuantileMap, tabulated

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["CONFIDENCE", "FailureBound", "UnderFamily", "failure_bound"]

CONFIDENCE = 0.95
_FINALISTS = 3


@dataclass(frozen=True)
class UnderFamily:
    """Pf with one variable in one family, and the other variables at their estimates."""

    variable: str
    family: str
    probability: float
    likelihood_ratio: float  # to the likeliest two-parameter family
    governs: bool  # whether it sets the bound


@dataclass(frozen=True)
class FailureBound(Summarised):
    """The answer of `failure_bound`.

    Attributes
    ----------
    bound : float
        The tests show at 95% confidence that Pf is below it.
    estimate : float
        Pf with every variable at its estimate.
    families : tuple of UnderFamily
        The variables that leave the most doubt come first.
    scores : dict
        Each variable's normal score where failure is likeliest. Its sign tells which tail matters.
    outlook : Outlook
        The bound that further tests would give.

    Examples
    --------
    >>> from dogbone_analysis.reliability import evidence_from_sample
    >>> tests = evidence_from_sample([412, 455, 431, 470, 398, 440], families=["normal", "weibull"])
    >>> failure_bound("R - 350", {"R": tests}).to_frame()[["family", "governs"]]
        family  governs
    0   normal    False
    1  weibull     True
    """

    bound: float
    estimate: float
    families: tuple[UnderFamily, ...]
    scores: dict[str, float]
    outlook: Outlook

    def summary(self) -> Summary:
        names = ("variable", "family", "probability", "likelihood_ratio", "governs")
        table = {name: [getattr(each, name) for each in self.families] for name in names}
        return Summary(
            "Bound on the failure probability", {"estimate": self.estimate, "bound": self.bound}, table
        )

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Pf under each family, beside the bound."""
        ax = axes(ax, xlabel="Failure probability", xscale="log")
        labels = [f"{each.variable}: {FAMILY_LABELS.get(each.family, each.family)}" for each in self.families]
        ax.plot([each.probability for each in self.families], labels, "o", label="Estimate")
        ax.axvline(self.bound, color="k", linestyle="--", label="95% bound")
        ax.legend()
        return ax


def failure_bound(
    g: str | Function,
    variables: Mapping[str, Distribution | Evidence],
    correlations: Correlations = (),
    *,
    paired: Sequence[tuple[Sequence[str], int]] = (),
    model: Kriging | None = None,
    estimate: float | None = None,
    seed: int = 0,
) -> FailureBound:
    """The largest 95% upper bound on P(g < 0) among the families that the tests do not rule out.

    Each variable takes the family that is worst for this limit state. Parameters are drawn from their
    posteriors, and the bound is the 95% point of Pf over those draws.

    Parameters
    ----------
    g : str or callable
    variables : mapping of str to Distribution or Evidence
        A distribution is taken as known. Variables that share one Evidence object are separate
        specimens of one population.
    correlations : iterable of (name, name, float)
    paired : sequence of (names, int)
        Variables whose correlations were measured, and on how many specimens. The bound allows for that.
    model : Kriging, optional
        Gives g its "response".
    estimate : float, optional
        Pf at the estimates by a finer method. The bound rises to match, if its own integration falls short.
    seed : int

    Returns
    -------
    FailureBound

    References
    ----------
    The manual's page "The bound on a failure probability" gives the method and its measured coverage.

    Examples
    --------
    >>> from dogbone_analysis.reliability import evidence_from_sample
    >>> tests = evidence_from_sample([412, 455, 431, 470, 398, 440, 425, 449, 436, 418])
    >>> found = failure_bound("R - 330", {"R": tests})
    >>> found.estimate < 1e-6, round(found.bound, 2)
    (True, 0.04)
    """
    check_variables(variables, Evidence)
    if isinstance(g, str):
        g = parse_formula(g, [*variables, *([RESPONSE] if model else [])])
    check_function(g)
    used = {*g.names, *(model.names if model else ())} if isinstance(g, Formula) else set(variables)
    tested: dict[int, tuple[Evidence, list[str]]] = {}
    for name, each in variables.items():
        if isinstance(each, Evidence) and name in used:
            tested.setdefault(id(each), (each, []))[1].append(name)
    if not tested:
        raise UnsupportedDataError("nothing_uncertain", "No variable of g comes from tests, so Pf is known.")
    estimates = {
        name: each.estimate if isinstance(each, Evidence) else each for name, each in variables.items()
    }
    problem = Problem(g, estimates, model, arguments.count(seed, "seed", 0), correlations, used)
    with np.errstate(all="ignore"):
        return _Search(problem, list(tested.values()), paired).answer(estimate)


class _Search:
    def __init__(
        self,
        problem: Problem,
        tested: list[tuple[Evidence, list[str]]],
        paired: Sequence[tuple[Sequence[str], int]],
    ) -> None:
        self.problem, self.tested, self.paired = problem, tested, paired
        self.generator = problem.generator
        self.draws = 1024 if problem.d <= 3 and not problem.model else 512
        # Row 0 is the estimate. Each rival has two more: as fitted, and widened.
        self.tables = [tabulated(self._rows_of(evidence), 121) for evidence, _names in tested]
        self.starts = self._starts()

    @staticmethod
    def _rows_of(evidence: Evidence) -> Callable[[Array], Array]:
        def rows(u: Array) -> Array:
            found = [evidence.estimate.from_normal(u)]
            for rival in evidence.rivals:
                fitted = rival.estimate.from_normal(u)
                found += [fitted, rival.widened(u, fitted)]
            return np.array(found)

        return rows

    def _maps(self, picks: Array) -> dict[str, QuantileMap]:
        """Limit state i takes row picks[i, k] of the table of tested variable k."""

        def picked(k: int) -> QuantileMap:
            return lambda rows, u: self.tables[k](picks[rows, k], u)

        tested = {name: picked(k) for k, (_evidence, names) in enumerate(self.tested) for name in names}
        return self.problem.known | tested

    def _starts(self) -> Array:
        """The failure regions at the estimates, and those that only the longest tails reach."""
        problem = self.problem

        def longest(k: int) -> QuantileMap:
            def ends(u: Array) -> Array:
                wide = [self.tables[k](np.full(len(u), 2 * i + 2), u) for i in range(len(rivals))]
                return np.where(u < 0, np.min(wide, axis=0), np.max(wide, axis=0))

            rivals = self.tested[k][0].rivals
            return tabulated(ends, 121)

        for k, (_evidence, names) in enumerate(self.tested):
            problem.predictive |= dict.fromkeys(names, longest(k))
        wide, fitted = (
            design_points(problem.margins(maps), problem.d, self.generator)
            for maps in (problem.predictive, problem.known)
        )
        if problem.model:
            focus(problem, wide)
        ways = [
            each / np.maximum(np.linalg.norm(each, axis=1, keepdims=True), 1e-9) for each in (wide, fitted)
        ]
        # Long tails bend the surface, so one region's two design points can lie some way apart.
        missed = ((ways[1] @ ways[0].T).max(1) < 0.8) & fitted.any(1)
        return np.vstack([wide, fitted[missed]])

    def _compare(self) -> tuple[float, list[list[Trial]]]:
        """Pf at the estimates, and with each rival in turn."""
        counts = [2 * len(evidence.rivals) for evidence, _names in self.tested]
        picks, firsts = np.zeros((1 + sum(counts), len(counts)), int), np.cumsum([1, *counts])
        for k, count in enumerate(counts):
            picks[firsts[k] : firsts[k + 1], k] = np.arange(1, count + 1)
        margins, lines = self.problem.margins(self._maps(picks)), 32 if len(picks) < 40 else 16
        found = line_probabilities(
            margins, np.arange(len(picks)), self.starts, lines, 1, self.generator, True
        )
        return found[0], [
            [
                Trial(rival, *found[first + 2 * i : first + 2 * i + 2])
                for i, rival in enumerate(evidence.rivals)
            ]
            for first, (evidence, _names) in zip(firsts, self.tested, strict=False)
        ]

    def _drawn(self, rivals: list[Rival]) -> Margins:
        problem, count = self.problem, self.draws
        uniform = lattice(count, 3 * len(rivals), self.generator).reshape(count, -1, 3)
        owner = {name: k for k, (_evidence, names) in enumerate(self.tested) for name in names}
        place, matrices = list(problem.known), None
        for names, n in self.paired:
            if len(together := [name for name in names if name in owner]) > 1:
                rows, columns = np.ix_(*[[place.index(name) for name in together]] * 2)
                matrices = np.tile(problem.matrix, (count, 1, 1)) if matrices is None else matrices
                drawn, ranks = paired_draws(problem.matrix[rows, columns], n, count, self.generator)
                matrices[:, rows, columns], uniform[:, [owner[name] for name in together], :2] = drawn, ranks
        draws = [rival.draw(uniform[:, k]) for k, rival in enumerate(rivals)]
        surface = problem.surface(lattice(count, Kriging.UNIFORMS, self.generator)) if problem.model else None
        maps = problem.known | {name: draws[k] for name, k in owner.items()}
        return problem.margins(maps, surface, None if matrices is None else matrix_root(matrices))

    def _upper(self, rivals: list[Rival]) -> float:
        """The 95% point of Pf. FORM ranks the draws, and only those that can matter are integrated."""
        margins, count = self._drawn(rivals), self.draws

        def integrated(rows: Any) -> Array:
            return line_probabilities(margins, rows, self.starts, 16, 1.5, self.generator)

        order, top = np.argsort(-first_order(margins, np.arange(count), self.starts)), count // 10
        spot_checks = np.arange(top, count, count // 24)
        found = np.zeros(count)
        rows = np.append(np.arange(top), spot_checks)
        found[rows] = integrated(order[rows])
        if found[spot_checks].max() > np.quantile(found, CONFIDENCE):  # FORM misjudges this limit state
            found[top:] = integrated(order[top:])
        return float(np.quantile(found, CONFIDENCE, method="hazen"))

    def answer(self, finer: float | None) -> FailureBound:
        own, trials = self._compare()
        ranked = [sorted(each, key=lambda trial: (-trial.widened, -trial.fitted)) for each in trials]
        if len(ranked) == 1:
            choices = [[each.rival] for each in ranked[0][:_FINALISTS]]
        else:
            choices = [[each[0].rival for each in ranked]]
        bound, governing = max(((self._upper(each), each) for each in choices), key=lambda pair: pair[0])
        estimate = own if finer is None else finer
        if estimate > 1.3 * own > FLOOR:  # the lines miss part of the failure region
            bound = float(special.ndtr(index_of(own) - index_of(estimate) - index_of(bound)))
        bound = max(bound, estimate, *(trial.fitted for each in trials for trial in each), FLOOR)
        doubt = [max(index_of(own) - index_of(each[0].widened), 0) for each in ranked]
        order = sorted(range(len(trials)), key=lambda k: -doubt[k])
        families = [
            UnderFamily(
                ", ".join(self.tested[k][1]),
                rival.family,
                p,
                math.exp(-max(rival.gap, -50)),
                rival is governing[k],
            )
            for k in order
            for rival, p, _widened in trials[k]
        ]
        root = self.problem.root
        scores = self.starts[0] if root is None else root @ self.starts[0]
        leading = [k for k in order if doubt[k] >= 0.3 * doubt[order[0]]]
        return FailureBound(
            float(bound),
            float(estimate),
            tuple(families),
            dict(zip(self.problem.known, scores.tolist(), strict=True)),
            outlook(bound, own, estimate, [(*self.tested[k], trials[k]) for k in order], len(leading)),
        )
