"""Checks of arguments, shared by every public function. Each returns its argument, ready for use."""

import math
from collections.abc import Collection
from numbers import Real
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from dogbone_analysis.messages import UnsupportedDataError
from dogbone_analysis.numerics.standard import Array, Mask

__all__ = ["choice", "count", "flags", "instance", "number", "numbers", "share"]

_Option = TypeVar("_Option")


def _bad(name: str, wanted: str, value: Any, hint: str = "") -> UnsupportedDataError:
    shown = value.item() if isinstance(value, np.generic) else value
    return UnsupportedDataError("bad_setting", f"`{name}` must be {wanted}, and is {shown!r:.60}.{hint}")


def _real(value: Any) -> float:
    """NaN for what is no number, so that every comparison refuses it."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    return float(value) if isinstance(value, Real) and not isinstance(value, bool) else math.nan


def number(value: Any, name: str, positive: bool = False) -> float:
    """One finite number."""
    if not (0 if positive else -math.inf) < _real(value) < math.inf:
        raise _bad(name, "a positive number" if positive else "a finite number", value)
    return float(value)


def share(value: Any, name: str, above: float = 0.0, least: float = 0.0) -> float:
    """A probability below 1, such as a confidence. It exceeds `above`, and may equal `least`."""
    given = _real(value)
    if not (above < given < 1 and given >= least):
        hint = f" For {given:g}%, write {given / 100:.10g}." if 1 < given < 100 else ""
        raise _bad(name, f"a share between {max(above, least):g} and 1", value, hint)
    return given


def count(value: Any, name: str, least: int = 1) -> int:
    """A whole number. 1e6 is one."""
    given = _real(value)
    if not (given >= least and given.is_integer()):
        raise _bad(name, f"a whole number of at least {least}", value)
    return int(value)


def choice(value: _Option, name: str, options: Collection[Any]) -> _Option:
    """One of the named options."""
    if not any(value is option or (isinstance(value, str) and value == option) for option in options):
        raise _bad(name, f"one of {', '.join(map(repr, options))}", value)
    return value


def instance(value: Any, name: str, *classes: type) -> None:
    """An object of the library's, such as a fit or a model."""
    if not isinstance(value, classes):
        raise _bad(name, f"of the class {' or '.join(each.__name__ for each in classes)}", value)


def numbers(values: ArrayLike, name: str, positive: bool = False, code: str = "bad_value") -> Array:
    """Finite numbers, in an array of any shape. A masked entry is a missing one."""
    try:
        array = np.array(values, dtype=float)
        array[np.asarray(getattr(values, "mask", False) if hasattr(values, "filled") else False)] = np.nan
    except (TypeError, ValueError, OverflowError) as error:
        raise UnsupportedDataError(code, f"`{name}` must hold numbers only: {error}") from error
    if (wrong := np.flatnonzero(~(np.isfinite(array) & (array > (0 if positive else -math.inf))))).size:
        wanted = "positive" if positive else "finite"
        place = f"value {wrong[0] + 1}" if array.ndim else "it"
        message = f"`{name}` must be {wanted}, and {place} is {array.flat[wrong[0]]:g}."
        raise UnsupportedDataError(code, message)
    return array


def flags(values: ArrayLike | None, name: str, shape: tuple[int, ...], code: str = "bad_value") -> Mask:
    """True or False, or 1 or 0, for each value; None is all False. Words are refused: "no" would be true."""
    if values is None:
        return np.zeros(shape, bool)
    array = np.asarray(values)
    if array.shape != shape:
        message = f"`{name}` needs one entry for each of the {math.prod(shape)} values, and has {array.size}."
        raise UnsupportedDataError(code, message)
    if array.dtype != bool:
        for position, value in enumerate(array.ravel().tolist(), 1):
            if not (isinstance(value, Real | np.bool_) and value in (0, 1)):
                message = (
                    f"`{name}` must be True or False (or 1 or 0), and value {position} is {value!r:.60}."
                )
                raise UnsupportedDataError(code, message)
    return array.astype(bool)
