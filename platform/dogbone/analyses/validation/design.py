"""Design curves, allowables and the bolt's assembly, beside outside values."""

import numpy as np

from dogbone.analyses.validation.checks import EXACT, PROGRAM, PUBLISHED, SIMULATED, Check, References, Topic
from dogbone_analysis import distributions, fatigue
from dogbone_analysis.reliability import Bolt


def design_curves(references: References) -> Topic:
    ratio, stress, cycles = references.columns(
        "gfrp_four_ratios", "stress_ratio", "stress_max", "cycles_to_failure"
    )
    line = fatigue.fit_curve(stress[ratio == 0.1], cycles[ratio == 0.1])
    checks = [
        Check(
            f"Composite at R = 0.1: R{level}C{level} at 10⁶",
            value,
            fatigue.design_curve(line, level / 100, level / 100, [1e6]).stress[0],
            0.005,
        )
        for level, value in ((90, 114.36), (95, 102.78))
    ]
    source = "The noncentral t tolerance bound of a straight line, on the tests of a glass-fibre laminate."
    return Topic(EXACT, "Design curves", source, checks)


def curved_models(references: References) -> Topic:
    checks = []
    stress, cycles, runout = references.columns("laminate_panel", "stress", "cycles", "status")
    for model, value in (("coffin-manson", -85.991), ("nishijima", -86.03)):
        checks.append(
            Check(
                f"Laminate: log-likelihood, {model}",
                value,
                fatigue.fit_curve(stress, cycles, runout, model).loglik,
                0.01,
            )
        )
    return Topic(PROGRAM, "Curved S-N models", "Maxima from an independent search.", checks)


def allowables(references: References) -> Topic:
    [strength] = references.columns("composite_five_conditions", "strength")
    condition, batch = references.labels("composite_five_conditions", "condition", "batch")
    checks = []
    for name, b, a in (("ETW", 37.9, 13.0), ("ETW2", 63.2, 34.6)):
        values, batches = strength[condition == name], batch[condition == name]
        differ = not distributions.check_pooling(values, batches).poolable
        found = distributions.allowables(values, None, batches, batches_differ=differ)
        checks += [
            Check(
                f"{name}: {basis}-basis, {found.method.replace('_', '–')}",
                value,
                found.value(share).value,
                0.05,
            )
            for basis, share, value in (("B", 0.9, b), ("A", 0.99, a))
        ]
    for n, power in ((6, 3.064), (12, 1.814), (22, 1.184)):
        checks.append(
            Check(
                f"Hanson–Koopmans B factor, n = {n}",
                power,
                distributions.hanson_koopmans_factor(n, 0.9)[1],
                0.001,
            )
        )
    checks.append(Check("Survivors needed for a B-basis", 29, distributions.survivors_needed(0.9), 0))
    return Topic(
        PUBLISHED,
        "Allowables",
        "The worked example and tables of CMH-17-1G, as cmstatr's validation page gives them.",
        checks,
    )


def new_batch(references: References) -> Topic:
    lowest, mean = 141.310 - 6.415 * np.array(distributions.acceptance_factors(9, 0.05))
    checks = [
        Check("New batch of 9: least value", 123.725, lowest, 0.12),
        Check("New batch of 9: least mean", 137.197, mean, 0.13),
    ]
    return Topic(
        PROGRAM,
        "A new batch",
        "The acceptance limits of HYTEQ, as cmstatr's validation page gives them.",
        checks,
    )


def weibull_modulus(references: References) -> Topic:
    checks = []
    for n, factor, low, high in (
        (10, 0.856, 0.737, 1.81),
        (20, 0.929, 0.794, 1.453),
        (30, 0.953, 0.821, 1.334),
    ):
        found = distributions.weibull_modulus(np.arange(1, n + 1))
        checks += [
            Check(f"n = {n}: unbiasing factor", factor, found.unbiased / found.estimate, 0.004),
            Check(
                f"n = {n}: 5% point of estimate over truth", low, found.estimate / found.interval[1], 0.006
            ),
            Check(f"n = {n}: 95% point", high, found.estimate / found.interval[0], 0.02),
        ]
    return Topic(
        SIMULATED,
        "Weibull modulus",
        "From an independent simulation, whose noise the allowance covers.",
        checks,
    )


def tightening(references: References) -> Topic:
    preload, torque = Bolt.metric(10, 1.25, "10.9", None, 12.8).assembly(0.12, 0.12)
    checks = [
        Check("M10×1.25 10.9: assembly preload, kN", 46.4, preload / 1000, 0.1),
        Check("Its tightening torque, N·m", 75, torque, 0.5),
    ]
    return Topic(PUBLISHED, "Tightening", "Tabulated values after VDI 2230.", checks)


TOPICS = [design_curves, curved_models, allowables, new_batch, weibull_modulus, tightening]
