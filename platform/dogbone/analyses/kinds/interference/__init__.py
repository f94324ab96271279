"""A strength against a stress."""

from dogbone.analyses.kind import Kind, lazy_page
from dogbone.analyses.kinds.interference.compute import compute
from dogbone.analyses.kinds.interference.parameters import InterferenceParameters
from dogbone.analyses.kinds.interference.result import InterferenceResult
from dogbone.text import gettext_noop as N_

KIND = Kind(
    name="interference",
    title=N_("Stress against strength"),
    question=N_("How likely is a part to fail under its service stress?"),
    summary=N_(
        "The probability that a stress exceeds a strength, and the safety factor that a target needs."
    ),
    method=N_(
        "The strength's density times the probability of a higher stress, integrated numerically. "
        "Both distributions are taken as known and independent."
    ),
    test_types=("strength", "fatigue"),
    manual="methods/interference",
    parameters=InterferenceParameters,
    result=InterferenceResult,
    compute=compute,
    present=lazy_page(__name__),
    needs_series=False,
)
