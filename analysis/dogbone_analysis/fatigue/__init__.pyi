from .choice import CurveChoice, choose_curve
from .comparison import (
    RatioTest,
    SeriesComparison,
    compare_series,
    same_curve_test,
    same_limit_test,
)
from .curves import SnCurve, fit_basquin, fit_bilinear, fit_curve, fit_stromeyer
from .e739 import E739Line, fit_e739
from .inference.bootstrap import RflBootstrap, SnBootstrap, bootstrap_fit, bootstrap_rfl
from .inference.design import DesignCurve, design_curve
from .inference.fit import SnFit
from .inference.intervals import (
    Interval,
    life_interval,
    limit_interval,
    parameter_interval,
    strength_interval,
)
from .models.interface import SnModel
from .models.rfl.fit import RflComparison, RflFit, compare_rfl, fit_rfl
from .models.rfl.model import RflModel
from .planning.check import simulate_plan
from .planning.information import expected_information
from .planning.search import best_plan, even_plan, fourteen_plan
from .planning.terms import Plan, PlanSetting, plan_setting
from .planning.under_way import SeriesUnderWay
from .planning.values import planning_values
from .staircase import StaircaseFit, fit_staircase
from .staircase.updown import next_load
from .strength import fatigue_strength
from .woehler import WoehlerFigures, woehler_figures

__all__ = [
    "CurveChoice",
    "DesignCurve",
    "E739Line",
    "Interval",
    "Plan",
    "PlanSetting",
    "RatioTest",
    "RflBootstrap",
    "RflComparison",
    "RflFit",
    "RflModel",
    "SeriesComparison",
    "SeriesUnderWay",
    "SnBootstrap",
    "SnCurve",
    "SnFit",
    "SnModel",
    "StaircaseFit",
    "WoehlerFigures",
    "best_plan",
    "bootstrap_fit",
    "bootstrap_rfl",
    "choose_curve",
    "compare_rfl",
    "compare_series",
    "design_curve",
    "even_plan",
    "expected_information",
    "fatigue_strength",
    "fit_basquin",
    "fit_bilinear",
    "fit_curve",
    "fit_e739",
    "fit_rfl",
    "fit_staircase",
    "fit_stromeyer",
    "fourteen_plan",
    "life_interval",
    "limit_interval",
    "next_load",
    "parameter_interval",
    "plan_setting",
    "planning_values",
    "same_curve_test",
    "same_limit_test",
    "simulate_plan",
    "strength_interval",
    "woehler_figures",
]
