"""Many bracketed roots at once.

Written here because scipy.optimize.elementwise.find_root costs more to import than a whole analysis
takes, and is slower on the small arrays used here. benchmarks/bench_numerics.py measures both.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from dogbone_analysis.numerics.standard import Array, Mask

__all__ = ["newton_roots", "rising_roots"]


def rising_roots(
    function: Callable[[Array, NDArray[np.intp]], Array], low: Array, high: Array, tolerance: float = 1e-11
) -> Array:
    """Where each of several rising functions crosses zero, by Chandrupatla's method.

    `function(x, rows)` evaluates the functions numbered `rows`. A bracket that misses its root, as
    rounding can make a very tight one do, gives its nearer end.
    """
    rows = np.arange(low.size)
    at_low, at_high = function(low, rows), function(high, rows)
    roots = np.where(at_low >= 0, low, high)
    rows = np.flatnonzero((at_low < 0) & (at_high > 0))
    new, at_new, far, at_far = low[rows], at_low[rows], high[rows], at_high[rows]
    share = np.full(rows.size, 0.5)
    for _ in range(200):
        if not rows.size:
            return roots
        x = new + share * (far - new)
        value = function(x, rows)
        same_side = (value > 0) == (at_new > 0)
        old, at_old = np.where(same_side, new, far), np.where(same_side, at_new, at_far)
        far, at_far = np.where(same_side, far, new), np.where(same_side, at_far, at_new)
        new, at_new = x, value
        roots[rows] = np.where(abs(at_new) < abs(at_far), new, far)
        with np.errstate(all="ignore"):  # where interpolation breaks down, `smooth` is False
            least = (tolerance + 4e-16 * abs(new)) / abs(far - new)
            along, up = (new - far) / (old - far), (at_new - at_far) / (at_old - at_far)
            smooth = (up**2 < along) & ((1 - up) ** 2 < 1 - along)
            share = at_new / (at_far - at_new) * at_old / (at_far - at_old)
            share += (old - new) / (far - new) * at_new / (at_old - at_new) * at_far / (at_old - at_far)
        share = np.clip(np.where(smooth, share, 0.5), least, 1 - least)
        going = (least < 0.5) & (at_new != 0)
        rows, new, at_new, far, at_far, share = (a[going] for a in (rows, new, at_new, far, at_far, share))
    raise ArithmeticError("A bracketed root search did not converge.")


def newton_roots(
    newton: Callable[[Array], tuple[Array, Mask]], start: Array, low: Array, high: Array
) -> tuple[Array, Mask]:
    """The roots, and which were reached, where slopes are known. A step that leaves its bracket bisects it.

    `newton(x)` gives Newton's steps, and which of them are short enough to be the last.
    """
    x = start
    for _ in range(100):
        step, found = newton(x)
        trial = x + step
        if found.all():
            return trial, found
        low, high = np.where(step > 0, x, low), np.where(step > 0, high, x)
        x = np.where(found | ((trial >= low) & (trial <= high)), trial, (low + high) / 2)
    return x, found
