"""How `bolt` is worked out."""

from typing import Literal

import numpy as np

from dogbone.analyses.inputs.variables import Resolved, resolve_or_own, warn_of_tail
from dogbone.analyses.kind import Work
from dogbone.analyses.kinds.bolt.parameters import BoltParameters
from dogbone.analyses.kinds.bolt.result import (
    BoltResult,
    Coefficient,
    Correlation,
    Geometry,
    Spread,
    Window,
    WindowTrace,
)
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
    bolt = _bolt(work, parameters)
    work.progress(0.1, _("Choosing the distributions"))
    bearing, thread = (_friction(work, parameters, column) for column in ("mu_bearing", "mu_thread"))
    correlation = _correlation(work, parameters, bearing, thread)
    joint = Joint(bolt, bearing.distribution, thread.distribution, correlation.used)
    work.progress(0.3, _("Asking whether the tests are enough"))
    coefficients = [_coefficient(work, each, parameters.seed) for each in (bearing, thread)]
    work.progress(0.6, _("Simulating"))
    mu_bearing, mu_thread = joint.draw(parameters.samples, parameters.seed, effective_range_only=True)
    torques = bolt.yield_torque(mu_bearing, mu_thread)
    typical = [float(each.distribution.ppf(0.5)) for each in (bearing, thread)]
    lowest = [max(each.effective_range[0], 0) for each in coefficients]
    torque = parameters.tightening_torque or float(f"{0.9 * bolt.yield_torque(*lowest):.3g}")
    risk = joint.yield_risk(torque)
    for each in (bearing, thread):
        warn_of_tail(work, each, risk)
    forces = bolt.clamp_force(torque, *joint.draw(parameters.samples, parameters.seed))
    return BoltResult(
        bolt=Geometry.of(bolt),
        coefficients=coefficients,
        correlation=correlation,
        torque_coefficient=bolt.torque_coefficient(*typical),
        yield_force=bolt.yield_force(typical[1]),
        yield_torque=bolt.yield_torque(*typical),
        yield_torques=_spread(torques),
        yield_forces=_spread(bolt.yield_force(mu_thread)),
        window=_window(work, parameters, torques),
        tightening_torque=torque,
        clamp_forces=_spread(forces),
        yield_risk=risk,
    )


def _bolt(work: Work, parameters: BoltParameters) -> Bolt:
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
    bolt = Bolt.metric(diameter, parameters.pitch or pitch, grade, parameters.yield_strength, bearing)
    work.pass_on(bolt.cautions())
    if bearing is None:
        message = _(
            "The bearing diameter is assumed to be {size:.3g} mm. "
            "Give the one that the friction was worked out with."
        )
        work.warn("bearing_diameter_assumed", message.format(size=bolt.bearing_diameter))
    return bolt


def _friction(work: Work, parameters: BoltParameters, column: Literal["mu_bearing", "mu_thread"]) -> Resolved:
    name = _("Bearing friction") if column == "mu_bearing" else _("Thread friction")
    variable = getattr(parameters, column)
    tests = work.inputs.main.usable() if work.inputs.main else []
    if not variable and tests and all(test[column] is None for test in tests):
        message = _("The series has no {name}. Type it in, or take it from the column mu_total.")
        raise InputError(message.format(name=name.lower()))
    return resolve_or_own(work, variable, name, column=column, method=parameters.method)


def _correlation(work: Work, parameters: BoltParameters, bearing: Resolved, thread: Resolved) -> Correlation:
    pairs = []
    if bearing.sample and thread.sample:
        # The same stored test, or the same row of a file.
        keyed = [
            {test.get("id") or id(test): value for test, value in zip(s.tests, s.values, strict=False)}
            for s in (bearing.sample, thread.sample)
        ]
        pairs = [(value, keyed[1][key]) for key, value in keyed[0].items() if key in keyed[1]]
    measured, p = friction_correlation(*np.transpose(pairs)) if pairs else (0.0, 1.0)
    if parameters.keep_correlation and len(pairs) < FEWEST_PAIRS:
        message = _(
            "The coefficients were drawn independently, because a correlation needs both of them from the "
            "same {count} or more tests of one series."
        )
        work.warn("correlation_unknown", message.format(count=FEWEST_PAIRS))
    if p < 0.05 and not parameters.keep_correlation:
        message = _(
            "The two coefficients are correlated (r = {r:.2f}), but were drawn independently. "
            "Choose “Keep the correlation”."
        )
        work.warn("correlated", message.format(r=measured))
    return Correlation(
        measured=measured if pairs else None,
        p=p,
        used=measured if parameters.keep_correlation else 0.0,
        pairs=pairs[:2000],
    )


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
