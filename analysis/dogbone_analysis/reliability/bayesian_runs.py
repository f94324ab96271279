"""Where a kriging model matters to a limit state, and where its runs fall short."""

import numpy as np
from scipy import special

from dogbone_analysis.numerics.standard import Array
from dogbone_analysis.reliability.bayesian_lines import sobol
from dogbone_analysis.reliability.bayesian_loop import Problem
from dogbone_analysis.reliability.kriging import Kriging

__all__ = ["around", "focus", "share_outside"]


def around(problem: Problem, starts: Array, count: int) -> tuple[Array, Array]:
    """Standard normal points and their probabilities, with many far out and around `starts`."""
    centres = np.vstack([np.zeros((2, problem.d)), starts, starts[:1]])
    scales = np.array([1, 2, *[1] * (len(starts) + 1)])
    which = problem.generator.integers(len(centres), size=count)
    u = centres[which] + scales[which, None] * special.ndtri(sobol(count, problem.d, problem.generator))
    logs = -0.5 * ((u[:, None] - centres) ** 2).sum(2) / scales**2 - problem.d * np.log(scales)
    return u, special.softmax(logs[:, 0] - special.logsumexp(logs, axis=1))


def share_outside(problem: Problem, points: Array, starts: Array) -> float:
    assert problem.model
    low, high = problem.model.inputs.min(0), problem.model.inputs.max(0)
    beyond = (points < low) | (points > high)
    share = float(beyond.any(1).mean())
    if share > 0.05:
        problem.warn(
            "outside_runs",
            f"{share:.0%} of the inputs' probability lies outside the range of the runs, most of it in "
            f"{problem.model.names[beyond.sum(0).argmax()]}. Add runs that cover it.",
        )
    likeliest = problem.points(problem.values(problem.predictive, np.zeros(1, int), starts[:1]))
    if not starts.any() or ((likeliest < low) | (likeliest > high)).any():
        problem.warn(
            "failure_outside_runs",
            "Failure is most likely outside the range of the runs, where the model only guesses. Add runs "
            "on both sides of the limit.",
        )
    return share


def focus(problem: Problem, starts: Array) -> dict[str, float] | None:
    """Find where the model's error can turn safe into failed, and the run that would settle most of that."""
    assert problem.model
    u, weights = around(problem, starts, 1024)
    points = problem.points(problem.values(problem.predictive, np.zeros(len(u), int), u))
    problem.focus = points, weights**0.25 / (weights**0.25).sum()
    surface = problem.surface(sobol(256, Kriging.UNIFORMS, problem.generator))
    rows = np.repeat(np.arange(256), len(u))
    g = problem.margins(problem.predictive, surface)(rows, np.tile(u, (256, 1))).reshape(256, -1)
    safe = (g >= 0).mean(0)
    doubt = weights * safe * (1 - safe)
    if not doubt.any():
        nearness = abs(np.nan_to_num(g).mean(0)) / np.maximum(np.nan_to_num(g).std(0), 1e-300)
        doubt = weights * (nearness <= np.quantile(nearness, 0.01))
    doubt /= max(doubt.sum(), 1e-300)
    problem.focus = points, 0.9 * doubt + 0.1 * problem.focus[1]
    errors = surface(rows, np.tile(points, (256, 1))).reshape(256, -1)
    errors -= errors.mean(0)
    errors /= np.maximum(np.linalg.norm(errors, axis=0), 1e-300)
    matter = np.flatnonzero(doubt)
    if not len(matter):
        return None
    settled = (errors[:, matter].T @ errors[:, matter]) ** 2 @ doubt[matter]
    # Points between the same runs settle about as much. The one whose own outcome is most open goes first.
    settled *= np.sqrt(safe * (1 - safe) + 1e-3)[matter]
    return dict(zip(problem.model.names, points[matter[settled.argmax()]].tolist(), strict=True))
