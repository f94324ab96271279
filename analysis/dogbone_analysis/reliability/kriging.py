"""A Gaussian-process model of a response that is known from a few runs, and functions drawn from it."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from dogbone_analysis import arguments
from dogbone_analysis.messages import Caution, UnsupportedDataError
from dogbone_analysis.notebook import Summarised, Summary, axes
from dogbone_analysis.numerics.roots import rising_roots
from dogbone_analysis.numerics.standard import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["MOST_INPUTS", "MOST_RUNS", "Kriging", "fit_kriging"]

MOST_RUNS, MOST_INPUTS = 300, 12
_MEMBERS, _ANCHORS, _BLOCK = 16, 80, 2048
_JITTER = 1e-10


def _correlation(a: Array, b: Array) -> Array:
    a = np.clip(a, -1e4, 1e4)
    exponent = a @ b.T
    exponent -= 0.5 * np.vecdot(a, a)[:, None]
    exponent -= 0.5 * np.vecdot(b, b)
    return np.exp(np.clip(exponent, -200, 0, out=exponent), out=exponent)


class _Process:
    """Ordinary kriging at one setting: the logarithms of the correlation lengths, then of the nugget."""

    def __init__(self, x: Array, y: Array, setting: Array) -> None:
        from scipy import linalg

        self.lengths, self.nugget = np.exp(setting[:-1]), _JITTER + math.exp(setting[-1])
        self.x, self.df = x / self.lengths, len(y) - 1
        self.root = np.linalg.cholesky(_correlation(self.x, self.x) + self.nugget * np.eye(len(y)))
        self._solve = linalg.solve_triangular
        self.ones, whitened = self.whiten(np.column_stack([np.ones(len(y)), y])).T
        self.precision = self.ones @ self.ones
        self.level = self.ones @ whitened / self.precision
        self.residual = whitened - self.level * self.ones
        self.variance = self.residual @ self.residual / self.df
        volume = 2 * np.log(np.diag(self.root)).sum() + math.log(self.precision)
        self.loglik = -0.5 * (self.df * math.log(self.variance) + volume)

    def whiten(self, values: Array, transposed: bool = False) -> Array:
        return self._solve(self.root, values, lower=True, trans=int(transposed), check_finite=False)

    def parts(self, points: Array) -> tuple[Array, Array, Array]:
        """What the runs explain, what the unknown level adds, and the variance left, as a share."""
        seen = self.whiten(_correlation(points / self.lengths, self.x).T)
        level = (1 - self.ones @ seen) / math.sqrt(self.precision)
        return seen, level, np.maximum(1 - (seen**2).sum(0) + level**2, 0)

    def predict(self, points: Array) -> tuple[Array, Array]:
        seen, _, share = self.parts(points)
        return self.level + self.residual @ seen, np.sqrt(self.variance * share)

    def functions(self, points: Array, weights: Array, uniform: Array) -> tuple[Array, Array, Array, float]:
        """Centres, coefficients and constants of whole functions, and the share of variance they carry.

        A pivoted Cholesky factor picks the points at which the posterior is drawn. Each function is the
        model conditioned on its values there.
        """
        seen, level, left = self.parts(points)
        scaled, total = points / self.lengths, weights @ left
        factor, chosen = np.zeros((_ANCHORS, len(points))), list[int]()
        while len(chosen) < _ANCHORS and weights @ left > 5e-4 * total:
            j, rank = int((np.sqrt(weights) * left * (left > 1e-11)).argmax()), len(chosen)
            if left[j] <= 1e-11:
                break
            column = _correlation(scaled, scaled[j : j + 1])[:, 0] - seen[:, j] @ seen + level[j] * level
            factor[rank] = (column - factor[:rank, j] @ factor[:rank]) / math.sqrt(left[j])
            left = np.maximum(left - factor[rank] ** 2, 0)
            chosen.append(j)
        rank = len(chosen)
        sd = np.sqrt(self.variance * self.df / special.chdtri(self.df, uniform[:, 0]))
        own = np.linalg.solve(np.triu(factor[:rank, chosen]), special.ndtri(uniform[:, 1 : rank + 1].T) * sd)
        shift = level[chosen] @ own / math.sqrt(self.precision)
        runs = self.whiten(self.residual[:, None] - seen[:, chosen] @ own - np.outer(self.ones, shift), True)
        carried = 1 - float(weights @ (left * (left > 1e-9))) / max(float(total), 1e-300)
        return np.vstack([self.x, scaled[chosen]]), np.vstack([runs, own]).T, self.level + shift, carried


@dataclass(frozen=True)
class Kriging(Summarised):
    """A Gaussian-process model of a response, as `fit_kriging` gives it.

    Points are arrays with one column for each of `names`, or a DataFrame with columns of those names.

    Attributes
    ----------
    names : tuple of str
    inputs, response : ndarray
        The runs, without repeats.

    Examples
    --------
    >>> model = fit_kriging({"load": [6, 8, 10, 12, 14]}, [171, 222, 268, 309, 346])
    >>> low, high = model.band([9.0])
    >>> bool(low[0] < 245.6 < high[0])
    True
    """

    names: tuple[str, ...]
    inputs: Array
    response: Array
    best: _Process
    members: tuple[_Process, ...]  # at settings drawn from their posterior
    warnings: tuple[Caution, ...] = ()

    UNIFORMS = _ANCHORS + 1

    @property
    def lengths(self) -> Array:
        return self.best.lengths * np.ptp(self.inputs, axis=0)

    def summary(self) -> Summary:
        predicted, sd = self.leave_one_out()
        figures = {
            "runs": len(self.response),
            "rms_error": np.sqrt(np.mean((predicted - self.response) ** 2)),
        }
        table = dict(zip(self.names, self.inputs.T, strict=True))
        table |= {"response": self.response, "left_out_prediction": predicted, "left_out_sd": sd}
        return Summary("Kriging model", figures, table, self.warnings)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Each run against what the others predict."""
        ax = axes(ax, xlabel="Response", ylabel="Predicted from the other runs, ± 2 SD")
        predicted, sd = self.leave_one_out()
        ax.errorbar(self.response, predicted, 2 * sd, fmt="o")
        ax.axline((self.response.mean(),) * 2, slope=1, color="k")
        return ax

    def _unit(self, points: Any) -> Array:
        if set(self.names) <= set(getattr(points, "columns", ())):  # a DataFrame's order must not matter
            points = points[list(self.names)]
        table, d = np.asarray(points, dtype=float), len(self.names)
        if table.size % d or (table.ndim > 1 and d > 1 and table.shape[-1] != d):
            message = f"Each point needs a value for each of {', '.join(self.names)}."
            raise UnsupportedDataError("bad_value", message)
        table = table.reshape(-1, d)
        return np.clip((table - self.inputs.mean(0)) / np.ptp(self.inputs, axis=0), -1e3, 1e3)

    def _response(self, standard: Array) -> Array:
        return self.response.mean() + self.response.std() * standard

    def predict(self, points: ArrayLike) -> Array:
        """The response at each point, at the most probable correlation lengths."""
        best, x = self.best, self._unit(points) / self.best.lengths
        weights = best.whiten(best.residual, True)
        parts = [_correlation(x[i : i + _BLOCK], best.x) @ weights for i in range(0, max(len(x), 1), _BLOCK)]
        return self._response(best.level + np.concatenate(parts))

    def band(self, points: ArrayLike, level: float = 0.9) -> tuple[Array, Array]:
        """The central interval of the true response at each point."""
        level = arguments.share(level, "level")
        mean, sd = np.stack([each.predict(self._unit(points)) for each in self.members], axis=1)
        sd, df = np.maximum(sd, 1e-12), self.best.df

        def quantile(p: float) -> Array:  # of the mixture, which lies between those of its members
            own = mean + sd * special.stdtrit(df, p)
            return rising_roots(
                lambda y, rows: special.stdtr(df, (y - mean[:, rows]) / sd[:, rows]).mean(0) - p,
                own.min(0),
                own.max(0),
            )

        return self._response(quantile((1 - level) / 2)), self._response(quantile((1 + level) / 2))

    def leave_one_out(self) -> tuple[Array, Array]:
        """Each run as the others predict it, and that prediction's sd, at the fitted lengths."""
        best = self.best
        inverse, ones = best.whiten(np.eye(len(self.response))), best.whiten(best.ones, True)
        diagonal = (inverse**2).sum(0) - ones**2 / best.precision
        error, spread = best.whiten(best.residual, True) / diagonal, self.response.std()
        return self.response - spread * error, spread * np.sqrt(best.variance / diagonal)

    def functions(
        self, uniform: Array, points: Array, weights: Array
    ) -> tuple[Callable[[Any, Array], Array], float]:
        """One coherent function for each row of `UNIFORMS` uniform numbers, most exact at the weighted
        `points`, and the share of the posterior variance there that the functions carry."""
        size, unit = math.ceil(len(uniform) / len(self.members)), self._unit(points)
        drawn = [
            member.functions(unit, weights, uniform[first : first + size])
            for member, first in zip(self.members, range(0, len(uniform), size), strict=False)
        ]

        def at(rows: Any, where: Array) -> Array:
            x, found, (group, place) = self._unit(where), np.empty(len(where)), np.divmod(rows, size)
            for k in np.flatnonzero(np.bincount(group)):
                (centres, coefficients, constants, _), own = drawn[k], np.flatnonzero(group == k)
                for part in (own[i : i + _BLOCK] for i in range(0, len(own), _BLOCK)):
                    basis = _correlation(x[part] / self.members[k].lengths, centres)
                    found[part] = constants[place[part]] + np.vecdot(basis, coefficients[place[part]])
            return self._response(found)

        return at, float(np.mean([each[3] for each in drawn]))


def fit_kriging(inputs: Mapping[str, ArrayLike], response: ArrayLike, seed: int = 0) -> Kriging:
    """Model a response that is known from a few runs, by ordinary kriging.

    The level is constant, and the correlation exp(−½·Σ(Δxᵢ/lᵢ)²) has one length for each input.

    Parameters
    ----------
    inputs : mapping of str to array_like, or DataFrame
    response : array_like
    seed : int
        For the draws of the lengths from their posterior.

    Returns
    -------
    Kriging

    References
    ----------
    The manual's page "Reliability from few tests or simulations" gives the priors.

    Examples
    --------
    >>> model = fit_kriging({"load": [6, 8, 10, 12, 14]}, [171, 222, 268, 309, 346])
    >>> model.predict([8, 11]).round()
    array([222., 289.])
    """
    inputs, seed = dict(inputs), arguments.count(seed, "seed", 0)
    x, y, cautions = _checked(inputs, response)
    unit, standard = (x - x.mean(0)) / np.ptp(x, axis=0), (y - y.mean()) / y.std()
    # Rounding makes the search take the same path in any unit.
    settings = _settings(unit.round(9), standard.round(9), np.random.default_rng(seed))
    best, *members = (_Process(unit, standard, setting) for setting in settings)
    if (noise := math.sqrt(best.nugget * best.variance)) > 0.02:
        message = (
            f"The runs do not lie on one smooth surface, so scatter of about {noise * y.std():.2g} is "
            "treated as numerical noise and smoothed out. Check the runs, and whether an input is missing."
        )
        cautions.append(Caution("noisy_runs", message))
    model = Kriging(tuple(inputs), x, y, best, tuple(members))
    predicted, sd = model.leave_one_out()
    if (abs(predicted - y) > np.maximum(3.5 * sd, 0.02 * np.ptp(y))).any():
        message = (
            "Some runs lie far outside what the others predict, so the band may be too narrow. Check the "
            "leave-one-out errors for a wrong run, a kink or a jump, and add runs there."
        )
        cautions.append(Caution("poor_fit", message))
    return replace(model, warnings=tuple(cautions))


def _checked(inputs: Mapping[str, ArrayLike], response: ArrayLike) -> tuple[Array, Array, list[Caution]]:
    y = arguments.numbers(response, "response", code="bad_runs")
    columns = [arguments.numbers(values, name, code="bad_runs") for name, values in inputs.items()]
    if y.ndim != 1 or not columns or any(c.shape != y.shape for c in columns):
        raise UnsupportedDataError("bad_runs", "Each run needs a finite response and a value of every input.")
    if len(y) > MOST_RUNS or len(columns) > MOST_INPUTS:
        raise UnsupportedDataError(
            "too_much_work", f"Kriging takes at most {MOST_RUNS} runs of at most {MOST_INPUTS} inputs."
        )
    x, needed, count = np.column_stack(columns), len(columns) + 2, len(y)
    distinct = count
    if count >= needed:
        for name, column in [*zip(inputs, columns, strict=True), ("The response", y)]:
            if np.ptp(column) <= 1e-13 * abs(column).max():
                raise UnsupportedDataError(
                    "constant_runs", f"{name} is the same in every run, so there is nothing to model."
                )
        # A repeat says nothing new, and counting it would make the model look surer than it is.
        close = (abs(x[:, None] - x) <= 1e-4 * np.ptp(x, axis=0)).all(2)
        distinct = int((~np.tril(close, -1).any(1)).sum())
        kept = ~np.tril(close & (abs(y[:, None] - y) <= 1e-3 * np.ptp(y)), -1).any(1)
        x, y = x[kept], y[kept]
    if distinct < needed:
        raise UnsupportedDataError(
            "too_few_runs", f"Kriging needs runs at {needed} or more different points here, not {distinct}."
        )
    message = (
        f"Runs that repeat an earlier one, or nearly so, add nothing and are left out: {count - len(y)} of "
        f"{count}. Spread new runs out."
    )
    return x, y, [Caution("repeated_runs", message)] if len(y) < count else []


def _settings(x: Array, y: Array, generator: np.random.Generator) -> list[Array]:
    """The most probable setting, then draws from the posterior of the settings by Metropolis steps."""
    from scipy import optimize

    n, d = x.shape
    centre = math.log(0.5 * math.sqrt(d))
    low, high = np.append(np.full(d, -4.0), -25), np.append(np.full(d, 4.5), 1)

    def cost(setting: Array) -> float:
        if (setting < low).any() or (setting > high).any():
            return math.inf
        # Lengths are about the size of the sampled box, and a simulation is seldom noisy.
        prior = 0.5 * ((setting[:-1] - centre) ** 2).sum() + 0.25 * setting[-1]
        try:
            return prior - _Process(x, y, setting).loglik
        except np.linalg.LinAlgError:
            return 1e10

    starts = [np.append(np.full(d, centre + a), b) for a in (-2, -1, 0, 1) for b in (-24, -12, -4)]
    options = {"eps": 1e-4, "maxfun": 40 * (d + 2)}
    climbs = [
        optimize.minimize(cost, start, method="L-BFGS-B", bounds=np.c_[low, high], options=options)
        for start in sorted(starts, key=cost)[:2]
    ]
    best = min(climbs, key=lambda climb: climb.fun).x.round(2)
    here, value, chain = best, cost(best), []
    steps = np.append(np.full(d, 2 / math.sqrt(n)), 5.0)
    for _ in range(_MEMBERS * max(2, min(32, 4000 // (n * (d + 1))))):
        for k in range(d + 1):
            trial = here.copy()
            trial[k] += steps[k] * generator.normal() * generator.choice((0.3, 1.0))
            if (tried := cost(trial)) - value < generator.exponential():
                here, value = trial, tried
        chain.append(here)
    # Evenly spaced ranks represent the chain better than evenly spaced steps.
    chain.sort(key=lambda setting: setting[:-1].sum())
    return [best, *(chain[(2 * k + 1) * len(chain) // (2 * _MEMBERS)] for k in range(_MEMBERS))]
