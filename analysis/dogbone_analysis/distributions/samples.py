"""The checks that samples, seeds and distributions pass at this package's public functions."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dogbone_analysis import arguments
from dogbone_analysis.messages import UnsupportedDataError
from dogbone_analysis.numerics.standard import Array, Mask

__all__ = [
    "MAX_BATCH_VALUES",
    "MAX_VALUES",
    "check_distribution",
    "checked_flags",
    "checked_groups",
    "checked_list",
    "checked_values",
    "generator_of",
    "refuse_constant",
]

MAX_VALUES = 1_000_000
MAX_BATCH_VALUES = 50_000_000


def checked_values(values: ArrayLike, dimensions: tuple[int, ...] = (1, 2)) -> Array:
    """A sample with scatter to measure, or a batch with one such sample per row."""
    try:
        x = arguments.numbers(values, "values", code="not_finite")
    except UnsupportedDataError as error:
        if error.__cause__ is None:
            raise
        message = "The values must be numbers, and the samples of a batch equally long."
        raise UnsupportedDataError("not_numbers", message) from None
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
    return x


def checked_flags(censored: ArrayLike | None, x: Array) -> Mask | None:
    """The censoring flags, or None if nothing is censored."""
    flags = arguments.flags(censored, "censored", x.shape, "bad_censoring")
    return flags if flags.any() else None


def checked_list(values: ArrayLike, censored: ArrayLike | None = None) -> tuple[Array, Mask]:
    """One list of values of any length, and its censoring flags."""
    x = arguments.numbers(values, "values", code="bad_values")
    if x.ndim != 1:
        raise UnsupportedDataError("bad_values", "The values must be one list of finite numbers.")
    return x, arguments.flags(censored, "censored", x.shape, "bad_values")


def checked_groups(groups: ArrayLike, name: str, x: Array) -> NDArray[Any]:
    """A label for each value. Labels of mixed types become text, so that they sort."""
    labels = np.asarray(groups)
    if labels.shape != x.shape:
        raise UnsupportedDataError("bad_values", f"`{name}` needs one label for each of the {x.size} values.")
    if labels.dtype.kind not in "OfMm":
        return labels
    texts = labels.astype(str)
    if (missing := np.flatnonzero(np.isin(texts, ("nan", "None", "<NA>", "NaT")))).size:
        raise UnsupportedDataError("bad_values", f"`{name}` has no label for value {missing[0] + 1}.")
    return texts if labels.dtype == object else labels


def check_distribution(model: Any, name: str, needs: str = "from_normal") -> None:
    if not hasattr(model, needs):
        message = f"`{name}` must be a distribution, as make_distribution gives, and is {model!r:.60}."
        raise UnsupportedDataError("bad_setting", message)


def generator_of(seed: Any) -> np.random.Generator:
    """From a whole number, or from whatever else NumPy takes as a seed."""
    return np.random.default_rng(arguments.count(seed, "seed", 0) if np.isscalar(seed) else seed)


def refuse_constant(x: Array) -> None:
    if (x.min(axis=-1) == x.max(axis=-1)).any():
        raise UnsupportedDataError(
            "constant_data",
            "All the values are the same: constant data have no scatter to model. Record more digits.",
        )
