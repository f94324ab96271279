import math
from typing import Any

import numpy as np

from dogbone.analyses.kind import Inputs, Result, Work
from dogbone.analyses.kinds import get_kind
from dogbone.analyses.validation.checks import EXACT, Check, References, Topic
from dogbone_analysis.distributions import make_distribution
from dogbone_analysis.reliability import Bolt, DesignAids, Joint, interference, relative_error

_ZIRCONIA = {
    1.25: (65.719, 65.717, 65.426, 63.651),
    2: (91.979, 89.976, 87.145, 80.520),
    3: (98.488, 97.616, 96.067, 91.145),
    5: (99.875, 99.740, 99.414, 97.753),
}
_SINE = {
    5: (0.09947, 0.0024, 0.334),
    10: (0.07136, 0.0065, 0.204),
    20: (0.05832, 0.0123, 0.138),
    50: (0.05086, 0.0206, 0.094),
}


def _analysed(kind_name: str, **parameters: Any) -> Result:
    kind = get_kind(kind_name)
    return kind.evaluate(Work(Inputs()), kind.parse(parameters)).result


def _normal(name: str, mean: float, sd: float, n: int | None = None) -> dict[str, Any]:
    return {"name": name, "family": "normal", "mean": mean, "sd": sd, "n": n}


def stress_against_strength(references: References) -> Topic:
    aids = DesignAids(make_distribution("gamma", shape=6.3305, rate=0.7358))
    checks = [
        Check(
            f"Reliability in % at safety factor {factor}, CV {cv}",
            value,
            100 * (1 - aids.failure_probability(factor, cv)),
            5e-4,
        )
        for factor, values in _ZIRCONIA.items()
        for cv, value in zip((0.1, 0.3, 0.5, 1), values, strict=True)
    ]
    for factor, target, cv in ((2, 0.9, 0.2981), (3, 0.97, 0.3877), (4, 0.99, 0.3929), (5, 0.995, 0.4581)):
        checks.append(
            Check(
                f"Largest CV for {target:.1%} at safety factor {factor}",
                cv,
                (aids.cv_range(target, factor) or (0, math.nan))[1],
                5e-5,
            )
        )
    checks += [
        Check(f"Least safety factor for 97% at CV {cv}", value, aids.least_safety_factor(0.97, cv), 5e-5)
        for cv, value in ((0.1, 2.5637), (0.3, 2.8272))
    ]
    wide = interference(
        make_distribution("weibull", scale=250, shape=3),
        make_distribution("lognormal", log_mean=5.07, log_sd=1.68),
    )
    far = interference(
        make_distribution("normal", mean=46.5, sd=3), make_distribution("normal", mean=0, sd=4)
    )
    checks += [
        Check("Pf of a wide lognormal stress on a Weibull strength", 0.4395, wide.failure_probability, 5e-7),
        Check(
            "Pf of two normals, 9.3 standard deviations apart",
            math.erfc(9.3 / math.sqrt(2)) / 2,
            far.failure_probability,
            1e-27,
        ),
    ]
    remark = (
        "The published largest CVs (0.2929, 0.3863, 0.3922 and 0.4561) were solved on sixth-degree "
        "polynomials, not on the integral. "
        "The published 0.0079 for 97% at a safety factor of 2.5 is an artefact of them: even a "
        "stress with no scatter gives only "
        f"{100 * (1 - aids.failure_probability(2.5, 0)):.2f}%."
    )
    return Topic(
        EXACT,
        "Stress against strength",
        "Exact integrals, for a gamma strength of zirconia under a largest-extreme-value stress.",
        checks,
        remark,
    )


def limit_states(references: References) -> Topic:
    checks = []
    for problem in references.values("limit_states")["problems"]:
        found = _analysed("limit-state", variables=problem["variables"], g=problem["g"])[
            "failure_probability"
        ]
        checks.append(
            Check(
                f"Pf: {problem['name']}",
                problem["failure_probability"],
                found,
                0.1 * problem["failure_probability"],
            )
        )
    checks += [
        Check("Relative error in % of 1,000 samples at Pf 0.005", 89.22, relative_error(0.005, 1000), 0.005),
        Check("The same of 400,000 at 0.007255", 3.699, relative_error(0.007255, 400_000), 0.0005),
    ]
    source = (
        "The TNO reliability problems and those of Eldred et al. "
        "2007, with probabilities recomputed by integration. The method is `auto`."
    )
    return Topic(EXACT, "Limit states", source, checks)


def bolted_joint(references: References) -> Topic:
    bolt = Bolt.metric(10, 1.25, "10.9", bearing_diameter=14.44)
    checks = [
        Check("Torque coefficient K", 0.24107, bolt.torque_coefficient(0.13, 0.24), 5e-6),
        Check("Clamp force at yield in N", 37647, bolt.yield_force(0.24), 0.5),
        Check("Torque at yield in N·m", 90.755, bolt.yield_torque(0.13, 0.24), 5e-4),
    ]
    friction = make_distribution("normal", mean=0.14, sd=0.012)
    risk = Joint(bolt, friction, friction, torque_cv=0.05).yield_risk(70)
    checks.append(
        Check("Risk of yield at 70 N·m, with μ = 0.14 ± 0.012 and a tool's CV of 5%", 9.59e-5, risk, 5e-8)
    )
    misprinted = Bolt(10, 1.25, 940, 45.36).yield_torque(0.13, 0.24)
    remark = (
        "The paper prints a bearing diameter of 45.36 mm. "
        f"That gives {misprinted:.0f} N·m, outside its own range of 81.1 to 141.7 N·m."
    )
    return Topic(
        EXACT,
        "Bolted joint",
        "M10×1.25 with μb = 0.13 and μth = 0.24, after Joo, Doh, Choi and Lee 2017.",
        checks,
        remark,
    )


def few_samples(references: References) -> Topic:
    checks = []
    for n, (predictive, *ends) in _SINE.items():
        found = _analysed("bayesian", variables=[_normal("X", 3.5, 1.2, n)], g="X + 3*sin(X/2) - 3.5")
        checks.append(
            Check(f"Sine, n = {n}: predictive Pf", predictive, found["predictive_failure_probability"], 1e-4)
        )
        checks += [
            Check(f"Sine, n = {n}: {name} point", end, value, 0.03 * end)
            for name, end, value in zip(
                ("5%", "95%"), ends, found["failure_probability_interval"], strict=True
            )
        ]
    beam = _analysed(
        "bayesian",
        variables=[_normal("a", 1830, 25), _normal("l", 3100, 25, 10)],
        g="1172.12 - 27000*a*(l - a)/(0.0822*59**3*l)",
    )
    angle = "degrees(arccos((x1 + (x2 + x3)/2)/(x4 - (x2 + x3)/2)))"
    parts = [
        {"name": "x1", "family": "beta", "alpha": 5, "beta": 5, "mean": 55.29, "sd": 0.0793},
        *(_normal(name, 22.86, 0.0043) for name in ("x2", "x3")),
        {"name": "x4", "family": "rayleigh", "mean": 101.6, "sd": 0.0793},
    ]
    clutch = _analysed("limit-state", variables=parts, g=f"min({angle} - 5, 9 - {angle})")
    checks += [
        Check("I-beam: P(g < 0), parameters known", 0.9507, beam["known_failure_probability"], 2e-4),
        Check("I-beam: predictive at n = 10", 0.9298, beam["predictive_failure_probability"], 2e-4),
        Check("Fortini's clutch: reliability", 0.9980, 1 - clutch["failure_probability"], 2e-4),
    ]
    remark = (
        "The I-beam's source prints 0.9504 and 0.9300 as reliabilities. "
        "With its g they are the probabilities of g < 0."
    )
    return Topic(EXACT, "Few samples", "Exact values, under the usual non-informative prior.", checks, remark)


def bounds(references: References) -> Topic:
    from scipy import optimize, special, stats

    checks = []
    for n in (10, 30, 100):
        values = 500 + 40 * special.ndtri((np.arange(n) + 0.5) / n)
        t = (values.mean() - 400) / values.std(ddof=1) * math.sqrt(n)
        exact = optimize.brentq(
            lambda beta, n=n, t=t: stats.nct.cdf(t, n - 1, beta * math.sqrt(n)) - 0.95, 0, 4
        )
        strength = {"values": values.tolist(), "family": "normal"}
        found = _analysed("interference", strength=strength, stress=_normal("S", 400, 0))
        index = -special.ndtri(found["failure_probability_bound"])
        checks.append(Check(f"{n} normal tests: 95% bound on the reliability index", exact, index, 0.04))
    pair = {"strength": _normal("R", 500, 30), "stress": _normal("S", 430, 20)}
    joined = _analysed("interference", **pair, correlations=[["strength", "stress", 0.5]])[
        "failure_probability"
    ]
    checks.append(
        Check("Pf of two normals with a correlation of 0.5", special.ndtr(-70 / 700**0.5), joined, 1e-8)
    )
    remark = (
        "Where the family is unknown no exact bound exists, so its [coverage is "
        "measured](performance.md#coverage)."
    )
    return Topic(
        EXACT,
        "Bounds on a failure probability",
        "The noncentral t distribution, and a closed form.",
        checks,
        remark,
    )


TOPICS = [stress_against_strength, limit_states, bounds, bolted_joint, few_samples]
