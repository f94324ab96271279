"""At which loads to test, and how many specimens."""

from dogbone.analyses.inputs.suiting import needs_load_levels
from dogbone.analyses.kind import Kind, lazy_page
from dogbone.analyses.kinds.test_plan.compute import compute
from dogbone.analyses.kinds.test_plan.parameters import PlanParameters
from dogbone.analyses.kinds.test_plan.result import PlanAndNextTestsResult, PlanResult
from dogbone.text import gettext_noop as N_

KIND = Kind(
    name="test-plan",
    title=N_("Test plan"),
    question=N_("At which loads should I test next?"),
    summary=N_("The loads to test at, the specimens for each, and the precision and machine time to expect."),
    method=N_(
        "Loads and whole specimens are chosen by the expected Fisher information of the random "
        "fatigue-limit model with run-outs, added to that of any tests done. The large-sample precision "
        "is checked by refitting simulated series."
    ),
    test_types=("fatigue",),
    manual="methods/test-plan",
    unsuited=needs_load_levels(3),
    parameters=PlanParameters,
    result=PlanAndNextTestsResult | PlanResult,
    compute=compute,
    present=lazy_page(__name__),
    needs_series=False,
)
