"""Classical S-N curves, beside the random fatigue-limit models."""

from dogbone.analyses.kind import Kind, lazy_page
from dogbone.analyses.kinds.sn_curve.compute import compute
from dogbone.analyses.kinds.sn_curve.parameters import SnParameters
from dogbone.analyses.kinds.sn_curve.result import SnResult
from dogbone.text import gettext_noop as N_

KIND = Kind(
    name="sn-curve",
    title=N_("S-N curves"),
    summary=N_(
        "Basquin, ASTM E739, Stromeyer and bilinear curves, and whether the tests support a random limit."
    ),
    method=N_(
        "Each curve is fitted by maximum likelihood with run-outs, on the density of ln N, and ranked by AIC."
    ),
    test_types=("fatigue",),
    parameters=SnParameters,
    result=SnResult,
    compute=compute,
    present=lazy_page(__name__),
)
