"""Plain Monte Carlo, in chunks that stay in the processor's cache."""

import math
import os
from collections import deque
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import islice, starmap

import numpy as np
from scipy import special

from dogbone_analysis import UnsupportedDataError, arguments
from dogbone_analysis.numerics.standard import Array
from dogbone_analysis.reliability.formula import Formula
from dogbone_analysis.reliability.normal_space import Estimate, NormalSpace, Progress

__all__ = ["binomial_interval", "monte_carlo", "relative_error"]

_CHUNK = 1 << 14
_AHEAD = 4


def relative_error(probability: float, samples: int) -> float:
    """The relative error of a Monte Carlo estimate at 95%: 200·√((1 − p)/(N·p)).

    Parameters
    ----------
    probability : float
        The estimate p.
    samples : int
        The number of samples N.

    Returns
    -------
    float
        In percent, and infinite where p is 0.

    Examples
    --------
    >>> round(relative_error(0.005, 1000), 2)
    89.22
    """
    arguments.count(samples, "samples")
    if probability not in (0, 1):
        arguments.share(probability, "probability")
    return 200 * math.sqrt((1 - probability) / (samples * probability)) if probability else math.inf


def binomial_interval(hits: int, samples: int) -> tuple[float, float]:
    """The exact 95% interval of a share, after Clopper and Pearson.

    Its ends are the 2.5% point of Beta(k, N − k + 1) and the 97.5% point of Beta(k + 1, N − k).

    Parameters
    ----------
    hits, samples : int
        k and N.

    Returns
    -------
    tuple of float
        One-sided where no sample hit, or every one did.

    Examples
    --------
    >>> [round(end, 4) for end in binomial_interval(0, 29)]
    [0.0, 0.0981]
    """
    if arguments.count(hits, "hits", 0) > arguments.count(samples, "samples"):
        raise UnsupportedDataError("bad_setting", f"There cannot be {hits} hits in {samples} samples.")
    if hits in (0, samples):
        bound = -math.expm1(math.log(0.05) / samples)
        return (1 - bound, 1.0) if hits else (0.0, bound)
    low = special.betaincinv(hits, samples - hits + 1, 0.025)
    return float(low), float(special.betaincinv(hits + 1, samples - hits, 0.975))


def _chunks(space: NormalSpace, generator: np.random.Generator, most: int, ahead: bool) -> Iterator[Array]:
    """Samples of g, which threads can work out `ahead`.

    Each chunk then has a stream of its own, and the answer does not depend on the number of cores.
    """

    def sample(stream: np.random.Generator, size: int) -> Array:
        return space.evaluate(space.draw(stream, size), size)

    sizes = (min(_CHUNK, most - done) for done in range(0, most, _CHUNK))
    jobs = ((generator.spawn(1)[0] if ahead else generator, size) for size in sizes)
    if not (ahead and isinstance(space.g, Formula)):  # a caller's own function may not bear threads
        yield from starmap(sample, jobs)
        return
    with ThreadPoolExecutor(min(_AHEAD, os.cpu_count() or 1)) as threads:
        started = (threads.submit(sample, *job) for job in jobs)
        waiting = deque(islice(started, _AHEAD))
        while waiting:
            waiting.extend(islice(started, 1))
            yield waiting.popleft().result()


def monte_carlo(
    space: NormalSpace,
    generator: np.random.Generator,
    most: int,
    precision: float = 0.0,
    progress: Progress | None = None,
) -> Estimate:
    """Draw `most` samples, or stop at a relative error of `precision`."""
    done = hits = undefined = 0
    marks = np.unique(np.geomspace(min(100, most), most, 80).round().astype(int)).tolist()[::-1]
    counts = []
    for g in _chunks(space, generator, most, ahead=not precision and most > 8 * _CHUNK):
        hit = g >= 0 if space.survival else ~(g >= 0)
        while marks and marks[-1] < done + g.size:
            mark = marks.pop()
            counts.append((mark, hits + int(np.count_nonzero(hit[: mark - done]))))
        done, hits = done + g.size, hits + int(np.count_nonzero(hit))
        undefined += int(np.count_nonzero(np.isnan(g)))
        error = relative_error(hits / done, done) / 100
        if precision and error <= precision:
            break
        if progress:
            progress(max(done / most, (precision / error) ** 2 if precision else 0))
    trace = tuple((n, k / n, *binomial_interval(k, n)) for n, k in [*counts, (done, hits)])
    interval = trace[-1][2:]
    p, share = hits / done or interval[1], undefined / done
    return Estimate(
        "monte-carlo", p, interval, error, done, hits, undefined, share, trace, "" if hits else "upper"
    )
