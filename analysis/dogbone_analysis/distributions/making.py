"""A distribution from what a user writes: a family's own parameters, or the variable's mean and sd."""

import math
from typing import Any

import numpy as np

from dogbone_analysis.distributions.base import Distribution
from dogbone_analysis.distributions.bounded import Beta, Constant, Uniform
from dogbone_analysis.distributions.families import CLASSES, POSITIVE_FAMILIES, Gamma, Lognormal
from dogbone_analysis.distributions.kernel import Kernel
from dogbone_analysis.messages import UnsupportedDataError
from dogbone_analysis.numerics.roots import rising_roots
from dogbone_analysis.numerics.standard import Array

__all__ = ["make_distribution", "parameter_names"]

_CLASSES: dict[str, type[Distribution]] = CLASSES | {
    "uniform": Uniform,
    "beta": Beta,
    "kernel": Kernel,
    "constant": Constant,
}
_SHIFTED = ("exponential", "rayleigh")
_SHAPES = {"gev": ("shape",), "student_t": ("df",), "beta": ("alpha", "beta")}
"""What a mean and an sd leave open."""
_DEFAULTS = {"beta": {"lower": 0.0, "upper": 1.0}} | {name: {"location": 0.0} for name in _SHIFTED}
_POSITIVE = {"scale", "shape", "df", "log_sd", "alpha", "beta", "rate", "spread"}
_ALIASES = {
    "location": "loc mu",
    "scale": "sigma",
    "shape": "k",
    "df": "nu dof shape",
    "lower": "low min minimum",
    "upper": "high max maximum",
    "log_mean": "mu meanlog mu_log log_mu",
    "log_sd": "sigma sdlog sigma_log log_sigma log_std",
    "sd": "std stdev",
}
_OWN_ALIASES = {
    "normal": {"mu": "mean", "loc": "mean", "location": "mean", "sigma": "sd", "scale": "sd"},
    "weibull": {"eta": "scale", "m": "shape", "modulus": "shape"},
    "gamma": {"theta": "scale", "alpha": "shape"},
    "gev": {"xi": "shape"},
    "nakagami": {"m": "shape", "omega": "spread"},
    "birnbaum_saunders": {"alpha": "shape", "beta": "scale"},
    "beta": {"a": "alpha", "b": "beta"},
    "uniform": {"a": "lower", "b": "upper"},
    "constant": {"mean": "value"},
}
_INSTEAD_OF_SCALE = {"gamma": "rate", "exponential": "rate", "nakagami": "spread"}
_TAKES = {
    "normal": "mean and sd",
    "gamma": "shape with either scale or rate, or mean and sd",
    "exponential": "scale or rate (and a location, if shifted), mean alone, or mean and sd",
    "rayleigh": "scale (and a location, if shifted), mean alone, or mean and sd",
    "beta": "alpha and beta, with either lower and upper or mean and sd",
    "kernel": "values",
    "constant": "value",
}


class _Refused(Exception):
    """What is wrong with the parameters."""


def parameter_names(family: str) -> tuple[str, ...]:
    """A family's own parameters. The exponential and the Rayleigh also accept a `location`.

    Parameters
    ----------
    family : str
        A key of `FAMILY_LABELS`.

    Returns
    -------
    tuple of str

    Examples
    --------
    >>> parameter_names("weibull")
    ('scale', 'shape')
    """
    if not isinstance(family, str) or family not in _CLASSES:
        raise UnsupportedDataError(
            "unknown_family", f"There is no family {family!r}. Choose from {', '.join(_CLASSES)}."
        )
    return ("scale",) if family in _SHIFTED else _CLASSES[family].names


def make_distribution(family: str, **values: Any) -> Distribution:
    """A distribution from its family's own parameters, or from its mean and sd.

    Parameters
    ----------
    family : str
        One of `FAMILIES`, or "uniform", "beta", "kernel" or "constant".
    **values : float
        Those of `parameter_names`, or `mean` and `sd` with any shape that they leave open. `mean` and
        `sd` are always those of the variable itself, never of its logarithm. Columns of shape (B, 1)
        make a batch.

    Returns
    -------
    Distribution
        A `Constant` if the sd is 0.

    Examples
    --------
    >>> make_distribution("gamma", mean=10, sd=5)
    Gamma(scale=2.5, shape=4)
    >>> make_distribution("weibull", scale=500, modulus=12)
    Weibull(scale=500, shape=12)
    """
    names = parameter_names(family)
    try:
        with np.errstate(all="ignore"):
            return _make(family, {name: v for name, v in values.items() if v is not None})
    except _Refused as problem:
        moments = _listed(("mean", "sd", *_SHAPES.get(family, ())))
        takes = _TAKES.get(family, f"{_listed(names)}, or {moments}")
        raise UnsupportedDataError(
            "bad_parameters", f"{problem}. The {family} family takes {takes}."
        ) from None


def _listed(names: Any) -> str:
    *first, last = names
    return f"{', '.join(first)} and {last}" if first else last


def _make(family: str, values: dict[str, Any]) -> Distribution:
    kind = _CLASSES[family]
    if family == "kernel":
        _expect(values, ("values",))
        return Kernel(values["values"])
    given = _numbers(family, values)
    if "mean" in given or "sd" in given:
        return _from_moments(family, given)
    other = _INSTEAD_OF_SCALE.get(family)
    if other in given:
        if "scale" in given:
            raise _Refused(f"Give scale or {other}, not both")
        given["scale"] = given.pop(other) ** (-1 if other == "rate" else 0.5)
    if not given.keys() & _DEFAULTS.get(family, {}).keys():
        given |= _DEFAULTS.get(family, {})
    _expect(given, kind.names)
    if "lower" in given and np.any(given["lower"] >= given["upper"]):
        raise _Refused("The lower bound must be below the upper")
    if "log_sd" in given and np.all(given["log_sd"] == 0):
        return Constant(np.exp(given["log_mean"]))
    return kind(*(given[name] for name in kind.names))


def _numbers(family: str, values: dict[str, Any]) -> dict[str, Any]:
    """The values under their proper names, each checked on its own."""
    known = (*_CLASSES[family].names, "sd")
    aliases = {alias: name for name in known for alias in _ALIASES.get(name, "").split()}
    aliases |= _OWN_ALIASES.get(family, {})
    given: dict[str, Any] = {}
    for written, value in values.items():
        name = aliases.get(written, written)
        if name in given:
            raise _Refused(f"The {name} is given twice")
        try:
            number = np.asarray(math.nan if isinstance(value, bool) else value, dtype=float)
        except (TypeError, ValueError, OverflowError):
            number = np.asarray(math.nan)
        if not np.isfinite(number).all() or number.shape[1:] != (1,) * bool(number.ndim):
            raise _Refused(f"The {written} must be a finite number")
        if name in ("sd", "log_sd"):
            if (number < 0).any() or (number.ndim and not number.all()):
                raise _Refused(f"The {written} cannot be negative")
        elif name in _POSITIVE and (family, name) != ("gev", "shape") and (number <= 0).any():
            raise _Refused(f"The {written} must be above 0")
        given[name] = number[()]
    return given


def _expect(given: dict[str, Any], names: tuple[str, ...]) -> None:
    if extra := [name for name in given if name not in names]:
        raise _Refused(f"{_listed([repr(name) for name in extra])} cannot be used here")
    if missing := [name for name in names if name not in given]:
        raise _Refused(f"No value is given for {_listed(missing)}")


def _from_moments(family: str, given: dict[str, Any]) -> Distribution:
    kind, shapes = _CLASSES[family], _SHAPES.get(family, ())
    if family in _SHIFTED and given.keys() == {"mean"}:
        if np.any(given["mean"] <= 0):
            raise _Refused("The mean must be above 0")
        return kind(given["mean"] / kind(1.0).mean)
    fixed = "sd" in given and np.all(given["sd"] == 0)
    _expect(given, ("mean", "sd", *(name for name in shapes if name in given or not fixed)))
    mean, sd = given["mean"], given["sd"]
    if fixed:
        return Constant(mean)
    if family in POSITIVE_FAMILIES and family not in _SHIFTED:
        return _from_cv(family, mean, sd / mean)
    unit = {"location": 0.0, "scale": 1.0, "mean": 0.0, "sd": 1.0, "lower": 0.0, "upper": 1.0}
    unit |= {name: given[name] for name in shapes}
    standard = kind(*(unit[name] for name in kind.names))
    if not np.isfinite(standard.sd).all():
        raise _Refused(f"An sd exists only with {'df above 2' if 'df' in given else 'a shape below 0.5'}")
    scale = sd / standard.sd
    start = mean - scale * standard.mean
    own = given | {"location": start, "scale": scale, "lower": start, "upper": start + scale}
    return kind(*(own[name] for name in kind.names))


def _from_cv(family: str, mean: Any, cv: Any) -> Distribution:
    """A family on the positive axis, whose shape follows from the coefficient of variation."""
    if np.any(mean <= 0):
        raise _Refused("The mean must be above 0")
    if family == "lognormal":
        variance = np.log1p(cv * cv)
        return Lognormal(np.log(mean) - variance / 2, np.sqrt(variance))
    if family == "gamma":
        return Gamma(mean * cv * cv, 1 / (cv * cv))
    kind, wanted = _CLASSES[family], np.ravel(cv)
    sign, least = {"birnbaum_saunders": (1, -40.0), "loglogistic": (-1, math.log(2 + 1e-12))}.get(
        family, (-1, -4.0 if family == "weibull" else -20.0)
    )

    def miss(log_shape: Array, rows: Any) -> Array:
        trial = kind(1.0, np.exp(log_shape))
        return sign * np.log(trial.sd / trial.mean / wanted[rows])

    root = rising_roots(miss, np.full(wanted.size, least), np.full(wanted.size, 80.0), 1e-14)
    if not (abs(miss(root, slice(None))) < 1e-7).all():
        raise _Refused(f"No shape gives an sd of {wanted.max():.4g} times the mean")
    shape = np.exp(root).reshape(np.shape(cv))
    return kind(mean / kind(1.0, shape).mean, shape)
