"""The fatigue strength from an up-and-down test."""

from dogbone.analyses.inputs.suiting import needs_both_outcomes
from dogbone.analyses.kind import Kind, lazy_page
from dogbone.analyses.kinds.staircase.compute import compute
from dogbone.analyses.kinds.staircase.parameters import StaircaseParameters
from dogbone.analyses.kinds.staircase.result import StaircaseResult
from dogbone.text import gettext_noop as N_

KIND = Kind(
    name="staircase",
    title=N_("Staircase"),
    question=N_("What fatigue strength does my up-and-down test show?"),
    summary=N_(
        "The fatigue strength at the run-out limit, from an up-and-down test. It needs no cycle counts."
    ),
    method=N_(
        "Dixon and Mood's estimate of a normal fatigue strength, beside probit maximum likelihood "
        "with likelihood-ratio bounds."
    ),
    test_types=("fatigue",),
    manual="methods/staircase",
    unsuited=needs_both_outcomes,
    parameters=StaircaseParameters,
    result=StaircaseResult,
    compute=compute,
    present=lazy_page(__name__),
)
