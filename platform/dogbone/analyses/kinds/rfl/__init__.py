"""The random fatigue-limit model."""

from dogbone.analyses.inputs.suiting import needs_load_levels
from dogbone.analyses.kind import Kind, lazy_page
from dogbone.analyses.kinds.rfl.compute import compute
from dogbone.analyses.kinds.rfl.parameters import RflParameters
from dogbone.analyses.kinds.rfl.result import RflResult
from dogbone.text import gettext_noop as N_

KIND = Kind(
    name="rfl",
    title=N_("Random fatigue limit"),
    question=N_("Where is the fatigue limit, and how much does it scatter?"),
    summary=N_("P-S-N curves and the fatigue limit with its scatter, from failures and run-outs."),
    method=N_(
        "Pascual and Meeker's random fatigue-limit model, fitted by maximum likelihood with run-outs as "
        "censored lives. Intervals are by the likelihood ratio, and design curves are one-sided "
        "likelihood-ratio bounds adjusted for the number of failures."
    ),
    test_types=("fatigue",),
    manual="methods/rfl",
    unsuited=needs_load_levels(3),
    parameters=RflParameters,
    result=RflResult,
    compute=compute,
    present=lazy_page(__name__),
    quick_defaults={"intervals": "none"},
)
