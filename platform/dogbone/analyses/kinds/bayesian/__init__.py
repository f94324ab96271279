"""The failure probability from few tests or few simulations, with its uncertainty."""

from dogbone.analyses.kind import Kind, lazy_page
from dogbone.analyses.kinds.bayesian.compute import compute
from dogbone.analyses.kinds.bayesian.parameters import BayesianParameters
from dogbone.analyses.kinds.bayesian.result import BayesianResult
from dogbone.text import gettext_noop as N_

KIND = Kind(
    name="bayesian",
    title=N_("Reliability from few tests or simulations"),
    question=N_("How sure is a failure probability from few tests or simulations?"),
    summary=N_(
        "The failure probability with its uncertainty, and which tests or simulations would narrow it."
    ),
    method=N_(
        "Distribution parameters are drawn from their posteriors under non-informative priors, with "
        "any kriging model's uncertainty, and Pf is computed for each draw."
    ),
    test_types=("response",),
    manual="methods/bayesian",
    parameters=BayesianParameters,
    result=BayesianResult,
    compute=compute,
    present=lazy_page(__name__),
    needs_series=False,
)
