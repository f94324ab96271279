"""A bolted joint, from its friction tests."""

from dogbone.analyses.kind import Kind, lazy_page
from dogbone.analyses.kinds.bolt.compute import compute
from dogbone.analyses.kinds.bolt.parameters import BoltParameters
from dogbone.analyses.kinds.bolt.result import BoltResult
from dogbone.text import gettext_noop as N_

KIND = Kind(
    name="bolt",
    title=N_("Bolted joint"),
    question=N_("What clamp force will I get, and will the bolt yield?"),
    summary=N_("The scatter of torque and clamp force that follows from friction, and the risk of yield."),
    method=N_(
        "Each friction coefficient gets a fitted distribution. "
        "Torque and clamp force are simulated from them, "
        "and the risk of yield under tension and torsion is integrated."
    ),
    test_types=("friction",),
    manual="methods/bolt",
    parameters=BoltParameters,
    result=BoltResult,
    compute=compute,
    present=lazy_page(__name__),
    needs_series=False,
)
