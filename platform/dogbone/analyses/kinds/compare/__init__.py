"""Several series side by side, and whether they differ."""

from dogbone.analyses.kind import Kind, lazy_page
from dogbone.analyses.kinds.compare.compute import compute
from dogbone.analyses.kinds.compare.parameters import CompareParameters
from dogbone.analyses.kinds.compare.result import CompareResult, SampleComparison
from dogbone.text import gettext_noop as N_

KIND = Kind(
    name="compare",
    title=N_("Comparison of series"),
    question=N_("Do suppliers, batches or conditions differ?"),
    summary=N_("Whether series, suppliers or batches differ, and by how much."),
    method=N_(
        "Each series is fitted by maximum likelihood with the same form of the random fatigue-limit model. "
        "Likelihood-ratio tests, corrected for small samples, ask whether one curve or one median fatigue "
        "limit serves all the series. Strengths and friction are compared by Welch's method and the F test."
    ),
    test_types=("fatigue", "strength", "friction"),
    manual="methods/compare",
    parameters=CompareParameters,
    result=CompareResult | SampleComparison,
    compute=compute,
    present=lazy_page(__name__),
    needs_series=False,
)
