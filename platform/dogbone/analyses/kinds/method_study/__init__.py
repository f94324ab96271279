"""Sequential modelling against the kernel density, on simulated samples."""

from dogbone.analyses.inputs.samples import SAMPLE_TYPES
from dogbone.analyses.kind import Kind, Split, lazy_page
from dogbone.analyses.kinds.method_study.compute import compute, plan, solve
from dogbone.analyses.kinds.method_study.parameters import StudyParameters
from dogbone.analyses.kinds.method_study.result import StudyResult
from dogbone.text import gettext_noop as N_

KIND = Kind(
    name="method-study",
    title=N_("Method study"),
    question=N_("Should I trust a fitted family or the kernel density?"),
    summary=N_("Whether a fitted family or the kernel density comes closer to the truth, by sample size."),
    method=N_(
        "Simulated samples from a known population are modelled by each method, and compared with the truth."
    ),
    test_types=SAMPLE_TYPES,
    manual="methods/method-study",
    parameters=StudyParameters,
    result=StudyResult,
    compute=compute,
    present=lazy_page(__name__),
    needs_series=False,
    split=Split(plan, solve),
)
