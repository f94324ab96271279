"""Are there enough tests?"""

from dogbone.analyses.inputs.samples import SAMPLE_TYPES
from dogbone.analyses.inputs.suiting import needs_tests
from dogbone.analyses.kind import Kind, lazy_page
from dogbone.analyses.kinds.sufficiency.compute import compute
from dogbone.analyses.kinds.sufficiency.parameters import SufficiencyParameters
from dogbone.analyses.kinds.sufficiency.result import SufficiencyResult
from dogbone.analyses.result_parts.plans import NextTestsResult
from dogbone.text import gettext_noop as N_

KIND = Kind(
    name="sufficiency",
    title=N_("Enough tests?"),
    question=N_("Have I run enough tests?"),
    summary=N_("How many tests it takes to know the distribution, and how many more to run."),
    method=N_(
        "Samples are simulated from the selected model. The required size is the first at which their kernel "
        "densities overlap the model's by the threshold, on average. A fatigue series with several levels is "
        "judged by the precision of its fatigue limit instead."
    ),
    test_types=SAMPLE_TYPES,
    manual="methods/sufficiency",
    unsuited=needs_tests(3),
    parameters=SufficiencyParameters,
    result=SufficiencyResult | NextTestsResult,
    compute=compute,
    present=lazy_page(__name__),
)
