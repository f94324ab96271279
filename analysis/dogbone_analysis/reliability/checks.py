"""Checks of the arguments that only reliability methods take."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from dogbone_analysis.distributions import Distribution
from dogbone_analysis.messages import UnsupportedDataError

__all__ = ["check_distribution", "check_function", "check_variables"]


def check_distribution(value: Any, name: str) -> None:
    if not isinstance(value, Distribution):
        message = f"`{name}` must be a distribution, as `make_distribution` gives, and is {value!r:.60}."
        raise UnsupportedDataError("bad_setting", message)
    if np.ndim(value.mean):
        raise UnsupportedDataError("bad_setting", f"`{name}` must be one distribution, and is a batch.")


def check_variables(variables: Any, *also: type) -> None:
    """`also` are the types that may stand in for a distribution."""
    if not isinstance(variables, Mapping) or not all(isinstance(name, str) for name in variables):
        raise UnsupportedDataError("bad_setting", "`variables` must map each name to a distribution.")
    for name, value in variables.items():
        if not isinstance(value, also):
            check_distribution(value, name)


def check_function(g: Callable[..., Any]) -> None:
    if not callable(g):
        message = f"`g` must be a formula, or a function of a mapping of arrays, and is {g!r:.60}."
        raise UnsupportedDataError("bad_setting", message)
