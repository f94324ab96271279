"""How `interference` is worked out."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import special

from dogbone.analyses.inputs.formula_units import factor_between
from dogbone.analyses.inputs.variables import Resolved, in_unit, resolve, resolve_or_own
from dogbone.analyses.kind import Work
from dogbone.analyses.kinds.interference.parameters import InterferenceParameters
from dogbone.analyses.kinds.interference.result import (
    AtSafetyFactor,
    Chart,
    Densities,
    Design,
    InterferenceResult,
)
from dogbone.analyses.probability.bound import add_bound, within_the_data
from dogbone.analyses.probability.correlations import join
from dogbone.text import gettext as _
from dogbone_analysis import UnsupportedDataError
from dogbone_analysis.distributions import Distribution
from dogbone_analysis.reliability.interference import DesignAids, Interference, interference


def compute(work: Work, parameters: InterferenceParameters) -> InterferenceResult:
    strength, stress, notes = _variables(work, parameters)
    given = [
        (_own_name(a, strength, stress), _own_name(b, strength, stress), rho)
        for a, b, rho in parameters.correlations
    ]

    def solve(pair: list[Resolved]) -> Interference:
        correlation = next((each[2] for each in join(pair, given).correlations), 0.0)
        return interference(pair[0].distribution, pair[1].distribution, correlation)

    (strength, stress), found = within_the_data(
        work, [strength, stress], solve, lambda f: f.failure_probability
    )
    if found.error > 1e-4:
        work.warn("rough_integral", _("The integral is good to only {error:.1%}.").format(error=found.error))
    if found.failure_probability == 0:
        work.warn(
            "no_overlap",
            _(
                "As modelled, the stress never reaches the strength, or too rarely to express. "
                "Real tails may be longer than these."
            ),
        )
    work.progress(0.2, _("Working out the design aids"))
    try:
        aids = _design_aids(work, DesignAids(strength.distribution, stress.distribution), parameters)
        if strength.evidence:
            weakest = replace(strength.evidence(), estimate=strength.distribution).weakest()
            _bound_aids(aids, DesignAids(weakest, stress.distribution))
    except UnsupportedDataError as error:
        aids = None
        work.warn(
            "no_design_aids", _("There are no design aids for these distributions. {why}").format(why=error)
        )
    result = InterferenceResult(
        failure_probability=found.failure_probability,
        reliability=found.reliability,
        reliability_index=found.reliability_index,
        safety_factor=found.safety_factor,
        safety_factor_bound=found.safety_factor
        and found.safety_factor * _mean_share(strength, -1) / _mean_share(stress, 1),
        unit=strength.unit or stress.unit,
        unit_notes=notes,
        variables=[strength.described(), stress.described()],
        densities=_densities(strength.distribution, stress.distribution),
        design=aids,
    )
    estimate, joined = found.failure_probability, join([strength, stress], given)

    def margin(values: Mapping[str, Any]) -> Any:
        return values[strength.name] - values[stress.name]

    add_bound(result, work, margin, [strength, stress], joined, estimate, estimate * (1 + found.error))
    return result


def _variables(work: Work, parameters: InterferenceParameters) -> tuple[Resolved, Resolved, list[str]]:
    """The stress is put in the strength's unit."""
    strength, name = resolve_or_own(work, parameters.strength, _("Strength")), _("Stress")
    if not (given := parameters.stress):
        typed = DesignAids(strength.distribution).stress(parameters.safety_factor or 1, parameters.cv or 0)
        return strength, Resolved(name, typed, strength.unit), []
    stress, notes = resolve(work, in_unit(given, strength.unit, name), name), []
    if given.unit and factor_between(given.unit, strength.unit, name) != 1:
        notes = [
            _("The stress is converted from {one} to {other}.").format(one=given.unit, other=strength.unit)
        ]
    elif bool(strength.unit) != bool(given.unit) and not stress.source and stress.unit:
        notes = [_("Both are taken in {unit}.").format(unit=stress.unit)]
    return (
        strength,
        replace(stress, name=f"{stress.name} (2)") if stress.name == strength.name else stress,
        notes,
    )


def _own_name(name: str, strength: Resolved, stress: Resolved) -> str:
    return {"strength": strength.name, "stress": stress.name}.get(name.casefold(), name)


def _mean_share(variable: Resolved, side: int) -> float:
    """The one-sided 95% bound of its mean, over that mean."""
    if not variable.evidence:
        return 1.0
    evidence, model = variable.evidence(), variable.distribution
    spread = min(model.sd, evidence.estimate.sd) / model.mean / np.sqrt(max(evidence.worth - 1, 1))
    return max(1 + side * float(special.stdtrit((evidence.batches or evidence.n) - 1, 0.95) * spread), 0.0)


def _bound_aids(design: Design, weakest: DesignAids) -> None:
    design.least_safety_factor_bounds = [weakest.least_safety_factor(design.target, cv) for cv in design.cvs]
    for row in design.by_safety_factor:
        bounds = (1 - weakest.failure_probability(row.safety_factor, cv) for cv in design.cvs)
        row.reliability_bounds = list(map(min, bounds, row.reliability))
        row.cv_range_bound = weakest.cv_range(design.target, row.safety_factor)


def _densities(*models: Distribution) -> Densities:
    ends = np.array([model.ppf([0.002, 0.99]) for model in models])
    pad = 0.08 * (np.ptp(ends) or abs(ends.max()) or 1)
    spans = [(ends.min() - pad, ends.max() + pad), *ends]  # a narrow one needs points of its own
    x = np.unique(np.concatenate([np.linspace(low, high, 120) for low, high in spans]))
    return Densities(x=x.tolist(), curves=[model.pdf(x).tolist() if model.sd else None for model in models])


def _design_aids(work: Work, aids: DesignAids, parameters: InterferenceParameters) -> Design:
    factors, cvs, target = sorted(parameters.safety_factors), sorted(parameters.cvs), parameters.target
    chart = np.linspace(min(factors[0], 1), max(factors[-1], 2), 25)
    by_factor = []
    for done, factor in enumerate(factors):
        work.progress(0.2 + 0.7 * done / len(factors), _("Working out the design aids"))
        coefficients, error = aids.polynomial(factor)
        reliability = [1 - aids.failure_probability(factor, cv) for cv in cvs]
        by_factor.append(
            AtSafetyFactor(
                safety_factor=factor,
                reliability=reliability,
                cv_range=aids.cv_range(target, factor),
                polynomial=coefficients.tolist(),
                polynomial_error=error,
            )
        )
    return Design(
        target=target,
        family=aids.stress(1, 0.1).family,
        cvs=cvs,
        least_safety_factors=[aids.least_safety_factor(target, cv) for cv in cvs],
        by_safety_factor=by_factor,
        chart=Chart(
            safety_factors=chart.tolist(),
            failure=[[aids.failure_probability(f, cv) for f in chart] for cv in cvs],
        ),
    )
