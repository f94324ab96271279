"""What the tests show of a joint: the risk of yield, the range of torque, and the friction window."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from dogbone.analyses.inputs.variables import Resolved, resolve_or_own
from dogbone.analyses.kind import Work
from dogbone.analyses.kinds.bolt.parameters import BoltParameters
from dogbone.analyses.kinds.bolt.result import BoltResult, FrictionVerdict, TorqueRange
from dogbone.analyses.probability.bound import add_bound, bound_of
from dogbone.analyses.probability.correlations import Joined
from dogbone.text import gettext as _
from dogbone_analysis.distributions import make_distribution
from dogbone_analysis.reliability.bolts import Joint

_TOOL = "tool"


def add_risks(
    result: BoltResult,
    work: Work,
    parameters: BoltParameters,
    joint: Joint,
    variables: list[Resolved],
    joined: Joined,
) -> None:
    """`variables` are the coefficients, and then the yield strength if it scatters."""
    bolt, count = joint.bolt, len(result.coefficients)
    names = [each.name for each in variables]
    if joint.torque_cv:
        variables = [*variables, Resolved(_TOOL, make_distribution("normal", mean=1, sd=joint.torque_cv))]

    def margin(torque: float) -> Callable[[Mapping[str, Any]], Any]:
        def g(values: Mapping[str, Any]) -> Any:
            bearing, thread = (np.clip(np.nan_to_num(values[names[i]]), 0, 100) for i in (0, count - 1))
            share = values[names[count]] / bolt.yield_strength if len(names) > count else 1
            return share * bolt.yield_torque(bearing, thread) / torque - values.get(_TOOL, 1)

        return g

    risk = result.yield_risk
    add_bound(
        result, work, margin(result.tightening_torque), variables, joined, risk, risk, seed=parameters.seed
    )
    if parameters.least_clamp_force:
        force, risk = 1000 * parameters.least_clamp_force, parameters.allowed_risk
        low, high = joint.torque_range(force, risk)
        shown = (
            bound_of(work, margin(high), variables, joined, risk, seed=parameters.seed)
            if low <= high
            else None
        )
        result.torque_range = TorqueRange(
            least_clamp_force=force,
            risk=risk,
            low=low,
            high=high,
            exists=low <= high,
            risk_bound=shown[0] if shown else None,
        )


def friction_verdict(
    work: Work, parameters: BoltParameters, frictions: list[Resolved]
) -> FrictionVerdict | None:
    """A window is specified for the total coefficient. Without one, each of the two must lie in it."""
    if not parameters.friction_window:
        return None
    tests = work.inputs.main.usable() if work.inputs.main else []
    measured = all(each.sample for each in frictions) and sum(t["mu_total"] is not None for t in tests) > 2
    if len(frictions) > 1 and measured:
        frictions = [
            resolve_or_own(work, None, _("Total friction"), column="mu_total", method=parameters.method)
        ]
    low, high = parameters.friction_window
    return min((_inside(work, each, low, high) for each in frictions), key=lambda each: each.share_bound)


def _inside(work: Work, friction: Resolved, low: float, high: float) -> FrictionVerdict:
    name, model, sample = friction.name, friction.distribution, friction.sample
    outside = float(model.cdf(np.nextafter(low, 0)) + model.sf(high))
    shown = bound_of(work, lambda v: np.minimum(v[name] - low, high - v[name]), [friction], Joined(), outside)
    return FrictionVerdict(
        name=name,
        window=(low, high),
        share=1 - outside,
        share_bound=1 - (shown[0] if shown else outside),
        tests=friction.n,
        tests_outside=int(((sample.values < low) | (sample.values > high)).sum()) if sample else None,
    )
