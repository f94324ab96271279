"""A limit state whose variables and response are uncertain, and the double loop over them."""

from collections.abc import Callable, Collection, Mapping
from typing import Any

import numpy as np
from scipy import special

from dogbone_analysis.distributions import Constant, Distribution
from dogbone_analysis.messages import Caution
from dogbone_analysis.numerics.standard import Array
from dogbone_analysis.reliability.bayesian_lines import Margins, line_probabilities, sobol
from dogbone_analysis.reliability.correlation import Correlations, correlation_matrix, matrix_root
from dogbone_analysis.reliability.kriging import Kriging
from dogbone_analysis.reliability.posterior import Posterior
from dogbone_analysis.reliability.posterior_grid import QuantileMap, quantile_map

__all__ = ["FLOOR", "RESPONSE", "SOURCE_DRAWS", "Function", "Problem", "reliability_index"]

RESPONSE = "response"
FLOOR = 1e-100
"""Stands for a probability that is too small to resolve."""
SOURCE_DRAWS = 512

Function = Callable[[Mapping[str, Array]], Any]
Surface = Callable[[Any, Array], Array]


class Problem:
    def __init__(
        self,
        g: Function,
        variables: Mapping[str, Distribution | Posterior],
        model: Kriging | None,
        seed: int,
        correlations: Correlations = (),
        used: Collection[str] | None = None,
    ) -> None:
        names = list(variables)
        variables = {name: each for name, each in variables.items() if used is None or name in used}
        self.g, self.model, self.generator = g, model, np.random.default_rng(seed)
        self.fixed = {name: v.value for name, v in variables.items() if isinstance(v, Constant)}
        self.posteriors = {name: v for name, v in variables.items() if isinstance(v, Posterior)}
        self.known = {
            name: quantile_map(v.estimate if isinstance(v, Posterior) else v)
            for name, v in variables.items()
            if name not in self.fixed
        }
        self.predictive = self.known | {name: v.predictive for name, v in self.posteriors.items()}
        self.d = len(self.known)
        self.matrix = correlation_matrix(correlations, names, list(self.known))
        self.root = matrix_root(self.matrix)
        self.cautions: list[Caution] = []
        self.focus = (np.empty(0), np.empty(0))  # weighted points at which the model matters
        self.carried = 1.0

    def values(
        self, maps: Mapping[str, QuantileMap], rows: Any, u: Array, roots: Array | None = None
    ) -> dict[str, Array]:
        """`roots` give each limit state a correlation of its own."""
        if roots is not None:
            u = np.column_stack([np.vecdot(roots[rows, k], u) for k in range(self.d)])
        elif self.root is not None:
            u = u @ self.root.T
        found = {name: each(rows, u[:, k]) for k, (name, each) in enumerate(maps.items())}
        return found | {name: np.full(len(u), value) for name, value in self.fixed.items()}

    def points(self, values: Mapping[str, Array]) -> Array:
        assert self.model
        return np.column_stack([values[name] for name in self.model.names])

    def margins(
        self, maps: Mapping[str, QuantileMap], surface: Surface | None = None, roots: Array | None = None
    ) -> Margins:
        @np.errstate(all="ignore")
        def at(rows: Any, u: Array) -> Array:
            values = self.values(maps, rows, u, roots)
            if self.model:
                points = self.points(values)
                values[RESPONSE] = surface(rows, points) if surface else self.model.predict(points)
            return np.broadcast_to(np.asarray(self.g(values), dtype=float), len(u))

        return at

    def surface(self, uniform: Array) -> Surface:
        assert self.model
        surface, self.carried = self.model.functions(uniform, *self.focus)
        return surface

    def single(self, margins: Margins, starts: Array, most: int = 2048) -> tuple[float, float]:
        """One Pf and its standard error."""
        for lines in (128, 512, 2048):
            found = line_probabilities(margins, np.zeros(16, int), starts, lines, 0.25, self.generator)
            mean = float(found.mean())
            error = mean * float((found / max(mean, 1e-300)).std(ddof=1)) / 4
            if error <= 0.003 * min(mean, max(1 - mean, 0.01)) or lines >= most:
                break
        return mean, error

    def loop(self, uncertain: Collection[str], count: int, starts: Array, rest: Any = None) -> Array:
        """Pf for `count` draws of what is `uncertain`."""
        names = [name for name in self.posteriors if name in uncertain]
        width = 2 * len(names)
        uniform = sobol(count, width + Kriging.UNIFORMS * (RESPONSE in uncertain), self.generator)
        drawn = {
            name: self.posteriors[name].draw(uniform[:, 2 * k : 2 * k + 2]) for k, name in enumerate(names)
        }
        surface = self.surface(uniform[:, width:]) if RESPONSE in uncertain else None
        margins = self.margins((rest or self.known) | drawn, surface)

        def solve(rows: Any, lines: int, step: float, seed: int) -> Array:
            return line_probabilities(margins, rows, starts, lines, step, np.random.default_rng(seed))

        # A pilot finds how finely to scan, and how many lines keep the noise out of the interval.
        pilot, (one, two) = (
            self.generator.choice(count, 32, replace=False),
            self.generator.integers(1 << 62, size=2),
        )
        coarse, fine = (reliability_index(solve(pilot, 8, step, one)) for step in (1.5, 0.25))
        step = 1.5 if np.mean(abs(coarse - fine)) < 0.02 * fine.std() + 3e-3 else 0.25
        most = 16 if self.model or count <= SOURCE_DRAWS else max(32, 384 // self.d)
        for lines in (8, 16, 32, 64, 128):
            first, second = (reliability_index(solve(pilot, lines, step, seed)) for seed in (one, two))
            noise, spread = np.mean((first - second) ** 2) / 2, first.var()
            if noise <= 0.015 * spread + 1e-7 or lines >= most:
                break
        if count > SOURCE_DRAWS and noise > 0.1 * spread + 1e-3:
            self.warn(
                "noisy_interval",
                "The failure region is hard to integrate, and the noise distorts the interval. Treat the "
                "interval as rough, and check the design with the limit-state analysis.",
            )
        return np.maximum(solve(np.arange(count), lines, step, two), FLOOR)

    def warn(self, code: str, message: str) -> None:
        if (caution := Caution(code, message)) not in self.cautions:
            self.cautions.append(caution)


def reliability_index(probability: Array) -> Array:
    """The reliability index, cut off where its size no longer changes a decision."""
    return np.clip(-special.ndtri(probability), -8, 12)
