"""The checks that a sample, or a batch with one sample per row, passes before anything is fitted."""

import numpy as np
from numpy.typing import ArrayLike

from dogbone_analysis.messages import UnsupportedDataError
from dogbone_analysis.numerics.standard import Array, Mask

__all__ = ["MAX_BATCH_VALUES", "MAX_VALUES", "checked_flags", "checked_values", "refuse_constant"]

MAX_VALUES = 1_000_000
MAX_BATCH_VALUES = 50_000_000


def checked_values(values: ArrayLike, dimensions: tuple[int, ...] = (1, 2)) -> Array:
    try:
        x = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise UnsupportedDataError(
            "not_numbers", "The values must be numbers, and the samples of a batch equally long."
        ) from None
    if x.ndim not in dimensions:
        forms = " or ".join(
            ("one list of values", "a table with one sample per row")[d - 1] for d in dimensions
        )
        raise UnsupportedDataError("bad_shape", f"Give {forms}, not an array of shape {x.shape}.")
    if x.shape[-1] < 2 or not x.size:
        raise UnsupportedDataError("too_few_values", "At least two values are needed to measure scatter.")
    if x.shape[-1] > MAX_VALUES or x.size > MAX_BATCH_VALUES:
        raise UnsupportedDataError(
            "too_many_values",
            f"A sample may hold {MAX_VALUES:,} values, and a batch {MAX_BATCH_VALUES:,}. Use fewer.",
        )
    if bad := np.count_nonzero(~np.isfinite(x)):
        raise UnsupportedDataError(
            "not_finite", f"Some values ({bad}) are missing or not finite. Correct them or leave them out."
        )
    return x


def checked_flags(censored: ArrayLike | None, x: Array) -> Mask | None:
    """The censoring flags, or None if nothing is censored."""
    if censored is None:
        return None
    flags = np.asarray(censored)
    if flags.shape != x.shape or (flags.dtype != bool and not np.isin(flags, (0, 1)).all()):
        raise UnsupportedDataError("bad_censoring", "Give one censored flag, true or false, for each value.")
    return flags.astype(bool) if flags.any() else None


def refuse_constant(x: Array) -> None:
    if (x.min(axis=-1) == x.max(axis=-1)).any():
        raise UnsupportedDataError(
            "constant_data",
            "All the values are the same: constant data have no scatter to model. Record more digits.",
        )
