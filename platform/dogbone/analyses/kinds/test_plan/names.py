"""What a plan is called, on its page and in warnings."""

from dogbone.analyses.kinds.test_plan.result import Design
from dogbone.text import gettext as _
from dogbone.text import gettext_noop as N_

_DESIGNS = {
    "practical": N_("Practical"),
    "three_level": N_("Three levels"),
    "even": N_("Even spacing"),
    "fourteen": N_("14 specimens"),
}
_CRITERIA = {"fatigue_limit": N_("fatigue limit"), "life": N_("life"), "d_optimal": N_("D-optimal")}


def plan_name(plan: Design) -> str:
    design = _(_DESIGNS[plan.design])
    return f"{design} ({_(_CRITERIA[plan.criterion])})" if plan.criterion else design
