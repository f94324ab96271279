"""Distributions: the families, their fits, the kernel density, and the choice among them.

Attributes
----------
FAMILIES : tuple of str
    The fourteen families that can be fitted.
POSITIVE_FAMILIES : tuple of str
    Those of them that lie on the positive axis.
FAMILY_LABELS : dict
    A name to show for each, and for "uniform", "beta", "kernel" and "constant".
METHODS, CRITERIA : tuple of str
    What `select_model` takes as its `method` and `criterion`.
POPULATIONS : dict of Distribution
    The published populations of the method study, for `compare_methods`.
"""

from dogbone_analysis.distributions.base import Distribution
from dogbone_analysis.distributions.basis import (
    Basis,
    BasisValues,
    basis_values,
    distribution_free_rank,
    normal_factor,
)
from dogbone_analysis.distributions.bounded import Constant
from dogbone_analysis.distributions.comparing import SampleDifference, acceptance_factors, compare_samples
from dogbone_analysis.distributions.design_values import Allowables, allowables, anova_bound
from dogbone_analysis.distributions.families import FAMILIES, FAMILY_LABELS, POSITIVE_FAMILIES
from dogbone_analysis.distributions.fitting import FamilyFit, FamilyFits, fit_families
from dogbone_analysis.distributions.goodness import Goodness, bootstrap_goodness
from dogbone_analysis.distributions.kernel import Kernel, bandwidth
from dogbone_analysis.distributions.kolmogorov import ks_pvalue, ks_statistic
from dogbone_analysis.distributions.making import make_distribution, parameter_names
from dogbone_analysis.distributions.modulus import WeibullModulus, weibull_modulus
from dogbone_analysis.distributions.outliers import Outlier, find_outliers
from dogbone_analysis.distributions.overlap import intersection_area
from dogbone_analysis.distributions.pooling import Pooling, check_pooling
from dogbone_analysis.distributions.ranges import RangeUncertainty, bootstrap_range
from dogbone_analysis.distributions.ranking import CRITERIA, METHODS, BatchSelection, select_batch
from dogbone_analysis.distributions.selection import Candidate, Selection, select_model
from dogbone_analysis.distributions.small_samples import hanson_koopmans_factor, survivors_needed
from dogbone_analysis.distributions.study import POPULATIONS, MethodComparison, compare_methods
from dogbone_analysis.distributions.sufficiency import (
    ObservedRule,
    SimulatedRule,
    observed_rule,
    quantile_sample_size,
    required_range,
    simulated_rule,
)

__all__ = [
    "CRITERIA",
    "FAMILIES",
    "FAMILY_LABELS",
    "METHODS",
    "POPULATIONS",
    "POSITIVE_FAMILIES",
    "Allowables",
    "Basis",
    "BasisValues",
    "BatchSelection",
    "Candidate",
    "Constant",
    "Distribution",
    "FamilyFit",
    "FamilyFits",
    "Goodness",
    "Kernel",
    "MethodComparison",
    "ObservedRule",
    "Outlier",
    "Pooling",
    "RangeUncertainty",
    "SampleDifference",
    "Selection",
    "SimulatedRule",
    "WeibullModulus",
    "acceptance_factors",
    "allowables",
    "anova_bound",
    "bandwidth",
    "basis_values",
    "bootstrap_goodness",
    "bootstrap_range",
    "check_pooling",
    "compare_methods",
    "compare_samples",
    "distribution_free_rank",
    "find_outliers",
    "fit_families",
    "hanson_koopmans_factor",
    "intersection_area",
    "ks_pvalue",
    "ks_statistic",
    "make_distribution",
    "normal_factor",
    "observed_rule",
    "parameter_names",
    "quantile_sample_size",
    "required_range",
    "select_batch",
    "select_model",
    "simulated_rule",
    "survivors_needed",
    "weibull_modulus",
]
