"""The design curve of any fatigue series."""

from dogbone.analyses.inputs.suiting import needs_load_levels
from dogbone.analyses.kind import Kind, lazy_page
from dogbone.analyses.kinds.sn_curve.compute import compute
from dogbone.analyses.kinds.sn_curve.parameters import SnParameters
from dogbone.analyses.kinds.sn_curve.result import SnResult
from dogbone.text import gettext_noop as N_

KIND = Kind(
    name="sn-curve",
    title=N_("S-N design curve"),
    question=N_("What load can I design to, for a given life?"),
    summary=N_(
        "The design strength at each life, the slope and any fatigue limit. Start here for fatigue tests."
    ),
    method=N_(
        "Each model that the tests can support is fitted by maximum likelihood with run-outs, and "
        "one is chosen "
        "by corrected AIC. A design curve is the lowest one-sided likelihood-ratio bound of the "
        "models that remain "
        "plausible, adjusted for the number of failures. A straight line with no run-outs has an exact bound."
    ),
    test_types=("fatigue",),
    manual="methods/sn-curve",
    unsuited=needs_load_levels(2),
    parameters=SnParameters,
    result=SnResult,
    compute=compute,
    present=lazy_page(__name__),
)
