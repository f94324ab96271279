"""A- and B-basis values: what 99% and 90% of the population exceed, with 95% confidence."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from dogbone_analysis import arguments
from dogbone_analysis.distributions.goodness import edf_statistics
from dogbone_analysis.distributions.plots import Tests, probability_plot
from dogbone_analysis.distributions.samples import MAX_VALUES, checked_list
from dogbone_analysis.messages import Caution, UnsupportedDataError
from dogbone_analysis.notebook import Summarised, Summary
from dogbone_analysis.numerics.roots import rising_roots
from dogbone_analysis.numerics.standard import STANDARDS, Array, Mask

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = [
    "Basis",
    "BasisValues",
    "basis_values",
    "distribution_free_rank",
    "normal_factor",
    "weibull_bounds",
]

CONFIDENCE = 0.95
CONTENTS = (0.90, 0.99)  # B, A
_LEAST = 3
_LEAST_TO_CHECK = 5  # values for a test of fit, and failures among censored values
_AS_LIKELY = 2.0  # log-likelihoods closer than this do not tell two models apart


@dataclass(frozen=True)
class Basis(Summarised):
    """The basis values by one method.

    Attributes
    ----------
    method : str
        "normal", "lognormal", "weibull" or "distribution_free".
    b, a : float or None
    note : str
        Why a value is missing, or what limits it.
    fit_p, loglik : float or None
        The Anderson–Darling p-value and the log-likelihood of the method's model.
    """

    method: str
    b: float | None = None
    a: float | None = None
    note: str = ""
    fit_p: float | None = None
    loglik: float | None = None

    def summary(self) -> Summary:
        """The two values, and the test of fit."""
        return Summary("Basis values", vars(self))


@dataclass(frozen=True)
class BasisValues(Summarised):
    """The outcome of `basis_values`.

    Attributes
    ----------
    methods : dict of Basis
    suitable : Basis or None
        The one to design to.
    reason : str
    warnings : list of Caution
    """

    methods: dict[str, Basis]
    suitable: Basis | None
    reason: str
    warnings: list[Caution]
    tests: Tests | None = field(default=None, repr=False, compare=False)

    def summary(self) -> Summary:
        """The values that suit the tests and why, with a row for each method."""
        best = self.suitable or Basis("none")
        figures = {"B-basis": best.b, "A-basis": best.a, "method": best.method, "reason": self.reason}
        table = {name: [getattr(each, name) for each in self.methods.values()] for name in vars(best)}
        return Summary("Basis values", figures, table, self.warnings)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """A probability plot of the tests, with the basis values."""
        ax, best = probability_plot(ax, self.tests, {}), self.suitable or Basis("none")
        for label, value, style in (("B-basis", best.b, "--"), ("A-basis", best.a, ":")):
            if value is not None:
                ax.axvline(value, linestyle=style, label=label)
        ax.legend()
        return ax


def normal_factor(n: int, content: float, confidence: float = CONFIDENCE) -> float:
    """k such that mean − k·sd lies below `content` of a normal population, with 95% confidence.

    k = t′(0.95; n − 1, z·√n)/√n, where t′ is the noncentral t quantile and z the normal one of `content`.

    Parameters
    ----------
    n : int
        The number of values.
    content : float
        0.90 for the B-basis, 0.99 for the A-basis.
    confidence : float

    Returns
    -------
    float

    Examples
    --------
    >>> round(normal_factor(10, 0.90), 4)
    2.3546
    """
    content = arguments.share(content, "content")
    if arguments.number(n, "n") < 2:
        raise UnsupportedDataError("too_few_values", "A normal factor needs at least two values.")
    return float(special.nctdtrit(n - 1, special.ndtri(content) * math.sqrt(n), confidence) / math.sqrt(n))


def distribution_free_rank(n: int, content: float, confidence: float = CONFIDENCE) -> int:
    """Which value lies below `content` of any population, with 95% confidence.

    It is the largest r for which P(Binomial(n, 1 − content) ≥ r) is at least 0.95.

    Parameters
    ----------
    n : int
        The number of values.
    content : float
        0.90 for the B-basis, 0.99 for the A-basis.
    confidence : float

    Returns
    -------
    int
        Counted from the smallest as 1. It is 0 if n is too small.

    Examples
    --------
    >>> [distribution_free_rank(n, 0.90) for n in (28, 29, 46)]
    [0, 1, 2]
    """
    n, content = arguments.count(n, "n", 0), arguments.share(content, "content")
    ranks = np.arange(math.ceil(n * (1 - content)))
    return int((special.bdtrc(ranks, n, 1 - content) >= confidence).sum())


def basis_values(values: ArrayLike, censored: ArrayLike | None = None, positive: bool = False) -> BasisValues:
    """A- and B-basis values by each of four methods, and which of them suits the data.

    Parameters
    ----------
    values : array_like
        One sample.
    censored : array_like of bool, optional
        True where the specimen survived, so that its true value is larger.
    positive : bool
        The quantity cannot be negative, so a normal bound stops at zero, and gives way to the others.

    Returns
    -------
    BasisValues

    References
    ----------
    MIL-HDBK-17, now CMH-17, volume 1, chapter 8. Lawless (1975), Technometrics 17, 255–261.

    Examples
    --------
    >>> strengths = 500 * np.random.default_rng(1).weibull(12, 60)  # simulated
    >>> basis_values(strengths).suitable.method
    'weibull'
    """
    x, survived = checked_list(values, censored)
    if x.size > MAX_VALUES:
        raise UnsupportedDataError("too_much_work", f"Basis values take at most {MAX_VALUES:,} values.")
    order = np.lexsort((survived, x))
    x, survived = x[order], survived[order]
    methods = {}
    for method in ("normal", "lognormal", "weibull"):
        if why := _why_not(method, x, survived):
            methods[method] = Basis(method, note=why)
        else:
            methods[method] = _weibull(x, survived) if method == "weibull" else _normal(method, x)
    methods["distribution_free"] = _distribution_free(x, survived)
    suitable, reason = _choose(methods, positive)
    if positive:
        normal = methods["normal"]
        b, a = (bound and max(bound, 0.0) for bound in (normal.b, normal.a))
        methods["normal"] = replace(normal, b=b, a=a)
        suitable = suitable and methods[suitable.method]
    return BasisValues(methods, suitable, reason, _cautions(suitable, reason, x), (x, survived))


def _why_not(method: str, x: Array, survived: Mask) -> str:
    if x.size < _LEAST:
        return f"Needs at least {_LEAST} values."
    if method != "normal" and x[0] <= 0:
        return "Needs values above zero."
    if survived.any() and method != "weibull":
        return "Its factors do not hold for censored values."
    if survived.any() and (~survived).sum() < _LEAST_TO_CHECK:
        return f"With censored values it needs at least {_LEAST_TO_CHECK} failures."
    return "Needs failures that differ." if np.ptp(x[~survived]) <= 1e-13 * abs(x).max() else ""


def _fit_p(model: str, z: Array) -> float | None:
    """Anderson–Darling's p-value, as approximated by MIL-HDBK-17 (Weibull) and by Stephens (normal)."""
    n, standard = z.size, STANDARDS[model]
    if n < _LEAST_TO_CHECK:
        return None
    statistic = float(edf_statistics(standard.logcdf(z), standard.logsf(z))[1])
    if model == "weibull":
        statistic *= 1 + 0.2 / math.sqrt(n)
        return float(special.expit(0.10 - 1.24 * math.log(statistic) - 4.48 * statistic))
    statistic = min(statistic * (1 + 0.75 / n + 2.25 / n**2), 100)
    if statistic < 0.34:
        terms = (-223.73, 101.14, -13.436) if statistic < 0.2 else (-59.938, 42.796, -8.318)
        return -math.expm1(np.polyval(terms, statistic))
    terms = (-1.38, -4.279, 0.9177) if statistic < 0.6 else (0.0186, -5.709, 1.2937)
    return math.exp(np.polyval(terms, statistic))


def _normal(method: str, x: Array) -> Basis:
    n, logged = x.size, method == "lognormal"
    y = np.log(x) if logged else x
    mean, sd = y.mean(), np.ptp(y) * (y / np.ptp(y)).std(ddof=1)
    bounds = np.array([mean - normal_factor(n, content) * sd for content in CONTENTS])
    b, a = (np.exp(bounds) if logged else bounds).tolist()
    loglik = -n * (math.log(sd) + math.log(2 * math.pi * math.e * (n - 1) / n) / 2) - logged * y.sum()
    return Basis(method, b, a, "", _fit_p("lognormal", (y - mean) / sd), float(loglik))


def _weibull(x: Array, survived: Mask) -> Basis:
    b, a, shape = weibull_bounds(x, survived, CONTENTS, CONFIDENCE)
    if survived.any():
        return Basis("weibull", b, a, "Approximate, and its fit is unchecked, because values are censored.")
    z = shape * np.log(x / x[-1])
    z -= math.log(np.exp(z).mean())
    loglik = x.size * (math.log(shape) - 1) + z.sum() - np.log(x).sum()
    return Basis("weibull", b, a, "", _fit_p("weibull", z), float(loglik))


def weibull_bounds(x: Array, survived: Mask, contents: Sequence[float], confidence: float) -> list[float]:
    """Lawless's conditional method: exact for complete samples, and for those stopped at a set failure.

    `x` rises. Gives a bound for each content, and last the fitted shape.
    """
    failed, r = ~survived, int((~survived).sum())
    logs = np.log(x)
    spread = float(logs[-1] - logs[0])
    y = (logs - logs[-1]) / spread  # in [−1, 0], so that no exponential overflows
    mean = y[failed].mean()

    def score(log_shape: Array, _rows: object) -> Array:
        weights = np.exp(np.exp(log_shape) * y)
        return weights @ y / weights.sum() - mean - np.exp(-log_shape)

    shape = math.exp(rising_roots(score, np.array([-1.0]), np.array([40.0]))[0])
    # The pivot (true shape / fitted shape), in logs. Its density has a long left tail when r is small.
    log_pivot = np.linspace(-9 / math.sqrt(r) - 20 / (r - 1), 8 / math.sqrt(r), 600 if r < 10 else 200)
    shapes = shape * np.exp(log_pivot)
    parts = np.array_split(y, 1 + y.size // 1000)  # bounds the memory
    log_sums = np.log(sum(np.exp(np.outer(shapes, part)).sum(axis=1) for part in parts))
    density = special.softmax((r - 1) * log_pivot + r * (shapes * mean - log_sums))
    log_hazards = np.log(-np.log(contents))

    def doubt(bound: Array, rows: ArrayLike) -> Array:
        exponent = log_hazards[np.asarray(rows), None] - bound[:, None] * shapes + log_sums
        return confidence - special.gammainc(r, np.exp(np.minimum(exponent, 50))) @ density

    reach = np.full(len(contents), 1e3 / shape)
    return [*(x[-1] * np.exp(rising_roots(doubt, -reach, reach) * spread)).tolist(), shape / spread]


def _distribution_free(x: Array, survived: Mask) -> Basis:
    ranks = [distribution_free_rank(x.size, content) for content in CONTENTS]
    b, a = (float(x[rank - 1]) if rank else None for rank in ranks)
    notes = []
    if a is None:
        notes.append("Needs 29 values for B, and 299 for A." if b is None else "Needs 299 values for A.")
    if survived[: ranks[0]].any():
        notes.append("Censored values count as failures, which is on the safe side.")
    return Basis("distribution_free", b, a, " ".join(notes))


def _choose(methods: dict[str, Basis], positive: bool) -> tuple[Basis | None, str]:
    free = methods["distribution_free"]
    models = [basis for basis in methods.values() if basis is not free and basis.b is not None]
    checked = [basis for basis in models if basis.fit_p is not None]
    if passed := [basis for basis in checked if (basis.fit_p or 0) > 0.05]:
        best = max(basis.loglik or 0 for basis in passed)
        alike = [basis for basis in passed if (basis.loglik or 0) >= best - _AS_LIKELY]
        if len(alike) == 1:
            return alike[0], "Its model is the most likely of those that pass the Anderson–Darling test."
        return _lowest(
            alike, positive, "It has the lowest B-basis of the models that fit about equally well."
        )
    if free.b is not None:
        return free, "No model passes a test of fit, and this method needs none."
    if checked:
        return None, "No model fits, and a distribution-free value needs 29 tests."
    if models:
        return _lowest(models, positive, "No test of fit applies, and it has the lowest B-basis on offer.")
    return None, "There are too few failures that differ."


def _lowest(models: list[Basis], positive: bool, reason: str) -> tuple[Basis, str]:
    possible = [basis for basis in models if basis.method != "normal" or (basis.a or 0) > 0]
    if positive and 0 < len(possible) < len(models):
        return min(possible, key=_b), f"{reason} The normal is passed over, as it reaches below zero."
    return min(models, key=_b), reason


def _b(basis: Basis) -> float:
    return math.inf if basis.b is None else basis.b


def _cautions(suitable: Basis | None, reason: str, x: Array) -> list[Caution]:
    if suitable is None:
        return [Caution("no_basis", f"No basis value suits these data. {reason} Run more tests.")]
    cautions = []
    if suitable.method != "distribution_free" and suitable.fit_p is None:
        message = "The model behind the basis values could not be checked. Confirm it with more tests."
        cautions.append(Caution("basis_unchecked", message))
    if x[0] > 0 and any(bound is not None and bound <= 0 for bound in (suitable.b, suitable.a)):
        message = "A basis value lies below zero, though all tests lie above it. Run more tests."
        cautions.append(Caution("basis_negative", message))
    return cautions
