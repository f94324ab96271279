"""How `bolt` is worked out."""

from dataclasses import replace

import numpy as np

from dogbone.analyses.inputs.fields import as_constant
from dogbone.analyses.inputs.variables import Resolved, Variable, in_unit, resolve, resolve_or_own
from dogbone.analyses.kind import Work
from dogbone.analyses.kinds.bolt.parameters import BoltParameters
from dogbone.analyses.kinds.bolt.result import (
    Assembly,
    BoltResult,
    Coefficient,
    Correlation,
    Geometry,
    Spread,
    Window,
    WindowTrace,
)
from dogbone.analyses.kinds.bolt.verdicts import add_risks, friction_verdict
from dogbone.analyses.probability.bound import within_the_data
from dogbone.analyses.probability.correlations import join, shared_positions
from dogbone.errors import InputError
from dogbone.records.bolts import read_designation
from dogbone.records.presenting import histogram
from dogbone.text import gettext as _
from dogbone_analysis.distributions import simulated_rule
from dogbone_analysis.reliability.bolts import FEWEST_PAIRS, Joint, friction_correlation
from dogbone_analysis.reliability.monte_carlo import binomial_interval
from dogbone_analysis.reliability.threads import Bolt

PERCENTILES = (0.025, 0.5, 0.975)


def compute(work: Work, parameters: BoltParameters) -> BoltResult:
    work.progress(0.1, _("Choosing the distributions"))
    frictions, strength = _frictions(work, parameters), _yield_strength(work, parameters)
    bolt = _bolt(work, parameters, float(strength.distribution.ppf(0.5)) if strength else None)
    names = {"mu_bearing": frictions[0].name, "mu_thread": frictions[-1].name}
    given = [
        (names.get(one, one), names.get(other, other), rho) for one, other, rho in parameters.correlations
    ]
    if not (parameters.keep_correlation or given) and len(frictions) > 1:
        given = [(frictions[0].name, frictions[1].name, 0.0)]
    lowest = [max(float(each.distribution.ppf(0.025)), 0) for each in (frictions[0], frictions[-1])]
    torque = parameters.tightening_torque or float(f"{0.9 * bolt.yield_torque(*lowest):.3g}")

    def solve(variables: list[Resolved]) -> Joint:
        own, steel = variables[: len(frictions)], variables[len(frictions) :]
        correlation = next((rho for *_names, rho in join(own, given).correlations), float(len(own) == 1))
        yields = steel[0].distribution if steel else None
        return Joint(
            bolt, own[0].distribution, own[-1].distribution, correlation, parameters.torque_cv, yields
        )

    scattering = [strength] if strength and strength.distribution.sd else []
    # The published procedure keeps to the effective ranges, where a kernel density serves. Risks lie beyond
    # them.
    central = solve([*frictions, *scattering])
    variables, joint = within_the_data(
        work, [*frictions, *scattering], solve, lambda each: each.yield_risk(torque)
    )
    work.progress(0.3, _("Asking whether the tests are enough"))
    coefficients = [_coefficient(work, each, parameters.seed) for each in frictions]
    work.progress(0.6, _("Simulating"))
    mu_bearing, mu_thread = central.draw(parameters.samples, parameters.seed, effective_range_only=True)
    torques = bolt.yield_torque(mu_bearing, mu_thread)
    typical = [float(each.distribution.ppf(0.5)) for each in (frictions[0], frictions[-1])]
    tool = 1 + parameters.torque_cv * np.random.default_rng([parameters.seed, 1]).standard_normal(
        parameters.samples
    )
    forces = bolt.clamp_force(torque, *central.draw(parameters.samples, parameters.seed)) * tool
    preload, setting = bolt.assembly(lowest[0], lowest[1], parameters.utilisation)
    result = BoltResult(
        bolt=Geometry.of(bolt),
        coefficients=coefficients,
        correlation=_correlation(work, parameters, frictions, central.correlation),
        torque_coefficient=bolt.torque_coefficient(*typical),
        yield_force=bolt.yield_force(typical[1]),
        yield_torque=bolt.yield_torque(*typical),
        yield_torques=_spread(torques),
        yield_forces=_spread(bolt.yield_force(mu_thread)),
        window=_window(work, parameters, torques),
        tightening_torque=torque,
        clamp_forces=_spread(forces),
        yield_risk=joint.yield_risk(torque),
        torque_cv=parameters.torque_cv,
        yield_strength=variables[-1].described() if scattering else None,
        required_share=parameters.required_share,
        friction=friction_verdict(work, parameters, frictions),
        assembly=Assembly(
            utilisation=parameters.utilisation,
            mu_bearing=lowest[0],
            mu_thread=lowest[1],
            preload=preload,
            torque=setting,
        ),
    )
    add_risks(result, work, parameters, joint, variables, join(variables[: len(frictions)], given))
    return result


def _yield_strength(work: Work, parameters: BoltParameters) -> Resolved | None:
    given, name = parameters.yield_strength, _("Yield strength")
    if given is None:
        return None
    typed = given if isinstance(given, Variable) else Variable.model_validate(as_constant(given))
    return resolve(work, in_unit(typed, "MPa", name), name)


def _bolt(work: Work, parameters: BoltParameters, yield_strength: float | None) -> Bolt:
    stored = read_designation(work.inputs.main.bolt if work.inputs.main else "")
    diameter, pitch, grade = read_designation(parameters.size) if parameters.size else stored
    if parameters.diameter not in (None, diameter):
        diameter, pitch = parameters.diameter, None  # another size's pitch does not carry over
    if not diameter:
        raise InputError(_("Give the thread, such as M10×1.25, or its diameter and pitch."))
    grade = grade or stored[2]
    if parameters.property_class:
        grade = read_designation(parameters.property_class)[2]
    bearing = parameters.bearing_diameter or (work.inputs.main.bearing_diameter if work.inputs.main else None)
    bolt = Bolt.metric(diameter, parameters.pitch or pitch, grade, yield_strength, bearing)
    work.pass_on(bolt.cautions())
    if bearing is None:
        message = _(
            "The bearing diameter is assumed to be {size:.3g} mm. "
            "Give the one that the friction was worked out with."
        )
        work.warn("bearing_diameter_assumed", message.format(size=bolt.bearing_diameter))
    return bolt


def _frictions(work: Work, parameters: BoltParameters) -> list[Resolved]:
    """Of the bearing and the thread, or only the total."""
    tests = work.inputs.main.usable() if work.inputs.main else []
    names = {"mu_bearing": _("Bearing friction"), "mu_thread": _("Thread friction")}
    given = {column: getattr(parameters, column) for column in names}
    lacking = [
        c
        for c in names
        if tests
        and not (given[c] and (given[c].has_source or given[c].column))
        and all(test[c] is None for test in tests)
    ]
    totals = [each for each in given.values() if each and each.column == "mu_total"]
    has_total = any(test["mu_total"] is not None for test in tests)
    if (
        parameters.mu_total
        or (len(totals) == 2 and totals[0] == totals[1])
        or (lacking and has_total and not any(given.values()))
    ):
        variable = parameters.mu_total or next(iter(totals), None)
        return [
            resolve_or_own(work, variable, _("Total friction"), column="mu_total", method=parameters.method)
        ]
    if lacking:
        message = _("The series has no {name}. Type it in, or give the total friction as mu_total.")
        raise InputError(message.format(name=names[lacking[0]].lower()))
    found = [
        resolve_or_own(work, given[c], name, column=c, method=parameters.method) for c, name in names.items()
    ]
    return [replace(each, name=name) for each, name in zip(found, names.values(), strict=True)]


def _correlation(
    work: Work, parameters: BoltParameters, frictions: list[Resolved], used: float
) -> Correlation:
    bearing, thread, pairs = frictions[0].sample, frictions[-1].sample, []
    if bearing and thread:
        one, other = shared_positions(bearing, thread)
        pairs = list(zip(bearing.values[one].tolist(), thread.values[other].tolist(), strict=True))
    measured, p = friction_correlation(*np.transpose(pairs)) if pairs else (0.0, 1.0)
    if p < 0.05 and not (parameters.keep_correlation or parameters.correlations):
        message = _(
            "The two coefficients are correlated (r = {r:.2f}), but were drawn independently. "
            "Choose “Keep the correlation”."
        )
        work.warn("correlated", message.format(r=measured))
    elif bearing and thread and len(frictions) > 1 and len(pairs) < FEWEST_PAIRS and not used:
        message = _(
            "The coefficients were drawn independently, because a correlation needs both of them from the "
            "same {count} or more tests of one series."
        )
        work.warn("correlation_unknown", message.format(count=FEWEST_PAIRS))
    return Correlation(measured=measured if pairs else None, p=p, used=used, pairs=pairs[:2000])


def _coefficient(work: Work, variable: Resolved, seed: int) -> Coefficient:
    model = variable.distribution
    n = variable.n if model.sd else None
    required = simulated_rule(model, seed=seed).required if n else None
    enough = n and required is not None and n >= required
    if n and not enough:
        message = _("{name}: {n} tests are too few to know its distribution; about {required} are needed.")
        work.warn(
            "too_few_tests",
            message.format(name=variable.name, n=variable.n, required=required or _("thousands")),
        )
    if model.ppf(0.5) > 1:
        work.warn("unlikely_friction", _("{name} is above 1. Check it.").format(name=variable.name))
    return Coefficient.of(
        variable.described(),
        effective_range=model.ppf([0.025, 0.975]),
        required_n=required,
        sufficient=enough,
    )


def _spread(values: np.ndarray) -> Spread:
    low, middle, high = np.quantile(values, PERCENTILES)
    ends = np.quantile(values, [0.0005, 0.9995])
    bars = histogram(values[(values >= ends[0]) & (values <= ends[1])].tolist(), density=True)
    return Spread(
        low=low,
        median=middle,
        high=high,
        mean=values.mean(),
        sd=values.std(),
        edges=list(bars.edges),
        heights=list(bars.heights),
    )


def _window(work: Work, parameters: BoltParameters, torques: np.ndarray) -> Window | None:
    window = parameters.torque_window
    if not window:
        tests = work.inputs.main.usable() if work.inputs.main else []
        if len({test["torque"] for test in tests} - {None}) < 3:
            return None
        window = (
            resolve_or_own(work, None, _("Torque"), column="torque", method=parameters.method)
            .distribution.ppf([0.025, 0.975])
            .tolist()
        )
    counts = np.unique(np.geomspace(30, len(torques), 40).round().astype(int))
    inside = np.cumsum((torques >= window[0]) & (torques <= window[1]))[counts - 1]
    low, high = np.transpose([binomial_interval(*each) for each in zip(inside, counts, strict=True)])
    share = inside[-1] / counts[-1]
    if share < 0.8 and not parameters.torque_window:
        message = _(
            "The simulated torques at yield disagree with the measured ones. "
            "Check the geometry, and that the tests ran to yield."
        )
        work.warn("torques_disagree", message)
    return Window(
        ends=(window[0], window[1]),
        measured=not parameters.torque_window,
        share=share,
        error=max(share - low[-1], high[-1] - share),
        trace=WindowTrace(samples=counts.tolist(), share=inside / counts, low=low, high=high),
    )
