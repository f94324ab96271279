"""The probability that a typed limit state g falls below zero."""

from dogbone.analyses.kind import Kind, lazy_page
from dogbone.analyses.kinds.limit_state.compute import compute
from dogbone.analyses.kinds.limit_state.parameters import LimitStateParameters
from dogbone.analyses.kinds.limit_state.result import LimitStateResult
from dogbone.text import gettext_noop as N_

KIND = Kind(
    name="limit-state",
    title=N_("Limit state"),
    question=N_("How likely is failure, by my own formula?"),
    summary=N_("The probability that a part fails, from a formula and the scatter of its variables."),
    method=N_(
        "The probability that g is below zero, with any correlations, by the sampling or "
        "design-point method that the result names."
    ),
    test_types=(),
    manual="methods/limit-state",
    parameters=LimitStateParameters,
    result=LimitStateResult,
    compute=compute,
    present=lazy_page(__name__),
    needs_series=False,
)
