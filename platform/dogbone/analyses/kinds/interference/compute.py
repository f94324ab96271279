"""How `interference` is worked out."""

import numpy as np

from dogbone.analyses.inputs.variables import (
    Resolved,
    resolve,
    resolve_or_own,
    warn_of_few_tests,
    warn_of_tail,
)
from dogbone.analyses.kind import Work
from dogbone.analyses.kinds.interference.parameters import InterferenceParameters
from dogbone.analyses.kinds.interference.result import (
    AtSafetyFactor,
    Chart,
    Densities,
    Design,
    InterferenceResult,
)
from dogbone.errors import InputError
from dogbone.text import gettext as _
from dogbone_analysis import UnsupportedDataError
from dogbone_analysis.distributions import Distribution
from dogbone_analysis.reliability.interference import DesignAids, interference


def compute(work: Work, parameters: InterferenceParameters) -> InterferenceResult:
    strength = resolve_or_own(work, parameters.strength, _("Strength"))
    if parameters.stress:
        stress = resolve(work, parameters.stress, _("Stress"))
    else:
        typed = DesignAids(strength.distribution).stress(parameters.safety_factor or 1, parameters.cv or 0)
        stress = Resolved(_("Stress"), typed, strength.unit)
    if strength.unit and stress.unit and strength.unit != stress.unit:
        raise InputError(
            _("The strength is in {one} and the stress in {other}. Use one unit.").format(
                one=strength.unit, other=stress.unit
            )
        )
    found = interference(strength.distribution, stress.distribution)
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
    warn_of_few_tests(work, [strength, stress])
    for variable in (strength, stress):
        warn_of_tail(work, variable, found.failure_probability)
    work.progress(0.2, _("Working out the design aids"))
    try:
        aids = _design_aids(work, DesignAids(strength.distribution, stress.distribution), parameters)
    except UnsupportedDataError as error:
        aids = None
        work.warn(
            "no_design_aids", _("There are no design aids for these distributions. {why}").format(why=error)
        )
    return InterferenceResult(
        failure_probability=found.failure_probability,
        reliability=found.reliability,
        reliability_index=found.reliability_index,
        safety_factor=found.safety_factor,
        unit=strength.unit or stress.unit,
        variables=[strength.described(), stress.described()],
        densities=_densities(strength.distribution, stress.distribution),
        design=aids,
    )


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
