"""From distributions to the probability that a part fails."""

from dogbone_analysis.reliability.bayesian import BayesianResult, bayesian_reliability
from dogbone_analysis.reliability.bolts import Joint
from dogbone_analysis.reliability.bound import FailureBound, failure_bound
from dogbone_analysis.reliability.evidence import Evidence, evidence_from_sample, evidence_from_summary
from dogbone_analysis.reliability.formula import Formula, parse_formula
from dogbone_analysis.reliability.interference import DesignAids, Interference, interference
from dogbone_analysis.reliability.kriging import Kriging, fit_kriging
from dogbone_analysis.reliability.limit_state import DesignPoint, FailureProbability, failure_probability
from dogbone_analysis.reliability.monte_carlo import binomial_interval, relative_error
from dogbone_analysis.reliability.normal_space import Estimate
from dogbone_analysis.reliability.posterior import Posterior, posterior_from_sample, posterior_from_summary
from dogbone_analysis.reliability.threads import Bolt

__all__ = [
    "BayesianResult",
    "Bolt",
    "DesignAids",
    "DesignPoint",
    "Estimate",
    "Evidence",
    "FailureBound",
    "FailureProbability",
    "Formula",
    "Interference",
    "Joint",
    "Kriging",
    "Posterior",
    "bayesian_reliability",
    "binomial_interval",
    "evidence_from_sample",
    "evidence_from_summary",
    "failure_bound",
    "failure_probability",
    "fit_kriging",
    "interference",
    "parse_formula",
    "posterior_from_sample",
    "posterior_from_summary",
    "relative_error",
]
