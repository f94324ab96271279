"""Fatigue tests as arrays, checked on the way in."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from dogbone_analysis.messages import UnsupportedDataError
from dogbone_analysis.numerics.standard import Array, Mask

__all__ = ["FatigueData", "count_levels", "positive_numbers", "probabilities", "runout_flags"]


@dataclass(frozen=True, eq=False)
class FatigueData:
    """The load, cycle count and outcome of each test."""

    stress: Array
    cycles: Array
    runout: Mask

    @classmethod
    def checked(cls, stress: ArrayLike, cycles: ArrayLike, runout: ArrayLike | None = None) -> "FatigueData":
        loads, counts = positive_numbers(stress, "load"), positive_numbers(cycles, "cycle count")
        flags = np.zeros(loads.shape, dtype=bool) if runout is None else runout_flags(runout)
        if not loads.ndim == counts.ndim == flags.ndim == 1:
            raise UnsupportedDataError(
                "not_a_list", "Give loads, cycle counts and run-out flags as flat lists, one entry per test."
            )
        if not loads.size == counts.size == flags.size:
            flagged = "" if runout is None else f", with {flags.size} run-out flags"
            raise UnsupportedDataError(
                "unequal_lengths",
                f"The lists differ in length: {loads.size} loads and {counts.size} cycle counts{flagged}. "
                "Give one of each for every test.",
            )
        return cls(loads, counts, flags)

    @property
    def size(self) -> int:
        return self.stress.size

    @property
    def typical_load(self) -> float:
        return float(np.exp(np.log(self.stress[~self.runout]).mean()))

    @property
    def longest(self) -> float:
        """The longest life that the tests say anything about. A run-out far below every failure does not."""
        lowest = self.stress[~self.runout].min() if self.failures else 0.0
        return float(self.cycles[self.stress >= 0.6 * lowest].max())

    @property
    def failures(self) -> int:
        return int((~self.runout).sum())


def count_levels(stress: Array) -> int:
    """The number of distinct loads. Two that differ only as a unit conversion rounds are the same."""
    return int((np.diff(np.log(np.sort(stress))) > 1e-6).sum()) + bool(stress.size)


def positive_numbers(values: ArrayLike, what: str, infinite: bool = False) -> Array:
    """A copy of `values` as floats, all of them positive, and finite unless `infinite`."""
    code = "bad_" + what.replace(" ", "_").replace("-", "")
    try:
        numbers = np.array(values, dtype=float)
        numbers[np.asarray(getattr(values, "_mask", False))] = np.nan  # a masked entry is a missing one
    except (TypeError, ValueError, OverflowError) as error:
        raise UnsupportedDataError(code, f"Every {what} must be a number ({error}).") from None
    bad = np.flatnonzero(~((numbers > 0) & (infinite | np.isfinite(numbers))))
    if bad.size:
        raise UnsupportedDataError(
            code,
            f"Every {what} must be a positive, finite number, but number {bad[0] + 1} is "
            f"{numbers.flat[bad[0]]:g}. Correct or exclude that test.",
        )
    return numbers


def runout_flags(runout: ArrayLike) -> Mask:
    """Only True, False, 1 and 0 are flags: as a truth value, the word "failure" would mean run-out."""
    flags = np.array(runout)
    if flags.dtype != bool:
        for flag in flags.ravel().tolist():
            if not isinstance(flag, int | float | np.bool_ | np.number) or flag not in (0, 1):
                raise UnsupportedDataError(
                    "bad_runout",
                    f"A run-out flag must be True or 1 for a run-out, and False or 0 for a failure, "
                    f"not {flag!r}. Convert words first, for example with "
                    '[word == "runout" for word in status].',
                )
    return flags.astype(bool)


def probabilities(p: ArrayLike) -> Array:
    shares = np.asarray(p, dtype=float)
    if not ((shares > 0) & (shares < 1)).all():
        raise ValueError("A probability must lie strictly between 0 and 1: write 5% as 0.05.")
    return shares
