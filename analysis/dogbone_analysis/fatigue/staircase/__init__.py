"""The staircase test: the fatigue strength at the run-out limit, from loads and outcomes alone."""

from dogbone_analysis.fatigue.staircase.fit import DixonMood, StaircaseFit, fit_staircase

__all__ = ["DixonMood", "StaircaseFit", "fit_staircase"]
