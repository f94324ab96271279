"""How `bayesian` is worked out."""

from dataclasses import replace

import numpy as np

from dogbone.analyses.inputs.samples import family_label, select
from dogbone.analyses.inputs.variables import Resolved, Variable, resolve
from dogbone.analyses.kind import Work
from dogbone.analyses.kinds.bayesian.parameters import BayesianParameters
from dogbone.analyses.kinds.bayesian.result import BayesianResult, Histogram, Quantiles, Source
from dogbone.analyses.kinds.bayesian.runs import describe_model, model_of
from dogbone.analyses.probability.bound import add_bound
from dogbone.analyses.probability.correlations import join
from dogbone.analyses.probability.units import in_units
from dogbone.errors import InputError
from dogbone.text import gettext as _
from dogbone_analysis import UnsupportedDataError
from dogbone_analysis.distributions import Distribution
from dogbone_analysis.reliability.bayesian import (
    FLOOR,
    RESPONSE,
    bayesian_reliability,
)
from dogbone_analysis.reliability.formula import parse_formula
from dogbone_analysis.reliability.posterior import (
    POSTERIOR_FAMILIES,
    Posterior,
    posterior_from_sample,
    posterior_from_summary,
)

LEVELS = np.linspace(0.01, 0.99, 99)
_ABOUT_THE_MODEL = ("kernel_tails", "likelihood_favours_kernel", "bounded_fit")


def compute(work: Work, parameters: BayesianParameters) -> BayesianResult:
    names, runs = [variable.name for variable in parameters.variables], work.inputs.main
    if runs is None and not parameters.g.strip():
        raise InputError(_("Give a limit state g, or a series of response runs."))
    formula = parse_formula(parameters.g.strip() or RESPONSE, [*names, RESPONSE])
    if runs is None and RESPONSE in formula.names:
        raise InputError(_("g uses “response”, which needs a series of response runs."))
    if runs is not None and RESPONSE not in formula.names:
        raise InputError(_("g does not use the runs. Write it with “response”, such as 250 - response."))
    work.progress(0.02, _("Finding the posteriors"))
    model = model_of(work, runs, names, parameters.other_columns, parameters.seed) if runs else None
    used = {*formula.names, *(model.names if model else ())}
    if unused := [name for name in names if name not in used]:
        message = _("g does not depend on {names}, so that is left out. Check g and the names.")
        work.warn("unused_variable", message.format(names=", ".join(unused)))
    pairs = [_knowledge(work, variable) for variable in parameters.variables if variable.name in used]
    variables = {resolved.name: known for resolved, known in pairs}
    resolved = [each for each, _known in pairs]
    units = {each.name: each.unit for each in resolved} | {RESPONSE: runs.unit if runs else ""}
    formula, notes = in_units(work, formula, units)
    joined = join(resolved, [each for each in parameters.correlations if not set(each[:2]) & set(unused)])
    report = work.stage(0.15, 0.9, _("Integrating over the posterior"))
    found = bayesian_reliability(
        formula, variables, model, parameters.draws, parameters.seed, report, correlations=joined.correlations
    )
    work.pass_on(found.warnings)
    posteriors = {name: each for name, each in variables.items() if isinstance(each, Posterior)}
    result = BayesianResult(
        unit_notes=notes,
        g=formula.text,
        predictive_failure_probability=found.predictive,
        predictive_standard_error=found.predictive_error,
        predictive_reliability=1 - found.predictive,
        failure_probability_interval=found.interval,
        known_failure_probability=found.known,
        mean_failure_probability=found.draws.mean(),
        median_failure_probability=np.median(found.draws),
        resolution=FLOOR,
        draws=len(found.draws),
        distribution=Quantiles(
            levels=LEVELS.tolist(), failure_probability=np.quantile(found.draws, LEVELS).tolist()
        ),
        histogram=_histogram(found.draws),
        undefined_probability=found.undefined,
        undefined_count=found.undefined_count,
        sources=[
            Source.of(source, n=posteriors[source.name].n, posterior=posteriors[source.name].method)
            if source.name in posteriors
            else Source.of(source)
            for source in found.sources
        ],
        variables=[each.described() for each in resolved],
        kriging=describe_model(model, found, pairs) if model else None,
    )
    # Within one family the posterior's own 95% point is the bound. Tests also leave the family in doubt.
    doubted = (
        resolved if any(each.source for each in resolved) else [replace(e, evidence=None) for e in resolved]
    )
    least = max(
        found.interval[1], found.predictive + 1.645 * found.predictive_error if not found.sources else 0
    )
    add_bound(result, work, formula, doubted, joined, None, least, model=model, seed=parameters.seed)
    return result


def _knowledge(work: Work, variable: Variable) -> tuple[Resolved, Distribution | Posterior]:
    """The variable at its best estimate, and either its posterior or that same distribution."""
    trial = Work(work.inputs)
    resolved = resolve(trial, variable)
    # A posterior never rests on a kernel density or a GEV, so their own cautions do not apply.
    work.pass_on(each for each in trial.warnings if each.code not in _ABOUT_THE_MODEL)
    try:
        if (sample := resolved.sample) is not None:
            family = resolved.distribution.family
            if family not in POSTERIOR_FAMILIES:
                family = _two_parameter_family(work, variable, resolved)
            posterior = posterior_from_sample(family, sample.values, sample.censored)
        elif variable.n is not None:
            posterior = posterior_from_summary(resolved.distribution, variable.n, variable.mean is None)
        else:
            if resolved.source:
                message = _(
                    "{name} is taken as known in the interval. The uncertainty of that fit is in the bound."
                )
                work.warn("taken_as_known", message.format(name=resolved.name))
            return resolved, resolved.distribution
    except UnsupportedDataError as error:
        raise InputError(f"{resolved.name}: {error}", error.code) from error
    return replace(resolved, distribution=posterior.estimate), posterior


def _two_parameter_family(work: Work, variable: Variable, resolved: Resolved) -> str:
    assert resolved.sample
    families = [name for name in variable.families if name in POSTERIOR_FAMILIES] or list(POSTERIOR_FAMILIES)
    rules = variable.model_copy(update={"method": "parametric", "families": families})
    selection = select(resolved.sample, rules)
    family = selection.distribution.family
    if not selection.candidates[0].accepted:
        message = _("{name}: the K-S test rejects every two-parameter family. Do not design to this result.")
        work.warn("poor_family", message.format(name=resolved.name))
    message = _(
        "{name}: a posterior needs a two-parameter family, so the best of those, {used}, replaces the first "
        "choice, {first}. The interval leaves out doubt about the family, and the bound has it."
    )
    first = family_label(resolved.distribution.family)
    work.warn("family_replaced", message.format(name=resolved.name, used=family_label(family), first=first))
    return family


def _histogram(draws: np.ndarray) -> Histogram | None:
    """Shares of the draws, on a log scale where they span decades. The end bins take what lies beyond."""
    low, high = np.quantile(draws, [0.005, 0.995])
    if high <= low * (1 + 1e-6):
        return None
    low = max(low, high * 1e-16)
    logarithmic = high > 20 * low
    edges = np.geomspace(low, high, 31) if logarithmic else np.linspace(low, high, 31)
    counts, _edges = np.histogram(np.clip(draws, edges[0], edges[-1]), edges)
    return Histogram(edges=edges.tolist(), shares=counts / len(draws), logarithmic=logarithmic)
