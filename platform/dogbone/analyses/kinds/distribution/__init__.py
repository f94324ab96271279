"""Which distribution describes a series, what range to design for, and its basis values."""

from dogbone.analyses.inputs.samples import SAMPLE_TYPES
from dogbone.analyses.inputs.suiting import needs_tests
from dogbone.analyses.kind import Kind, lazy_page
from dogbone.analyses.kinds.distribution.compute import compute
from dogbone.analyses.kinds.distribution.parameters import DistributionParameters
from dogbone.analyses.kinds.distribution.result import DistributionResult, SurvivalResult
from dogbone.text import gettext_noop as N_

KIND = Kind(
    name="distribution",
    title=N_("Distribution"),
    question=N_("What value can I design to, and how do the results scatter?"),
    summary=N_("Which distribution describes the tests, what range to design for, and the basis values."),
    method=N_(
        "Families are fitted by maximum likelihood, screened by Kolmogorov–Smirnov and ranked, "
        "beside a kernel density. Uncertainty is by bootstrap."
    ),
    test_types=SAMPLE_TYPES,
    manual="methods/distribution",
    unsuited=needs_tests(3),
    parameters=DistributionParameters,
    result=DistributionResult | SurvivalResult,
    compute=compute,
    present=lazy_page(__name__),
)
