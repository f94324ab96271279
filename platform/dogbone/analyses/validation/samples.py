import numpy as np

from dogbone.analyses.validation.checks import EXACT, PROGRAM, SIMULATED, Check, References, Topic
from dogbone_analysis.distributions import fit_families, make_distribution, normal_factor, simulated_rule
from dogbone_analysis.distributions.overlap import nested_overlaps


def families(references: References) -> Topic:
    checks = []
    for name, maxima in references.values("family_logliks")["logliks"].items():
        fits = fit_families(references.columns(name, "strength")[0])
        checks += [
            Check(
                f"{name.removesuffix('_strength').replace('_', ' ')}: {family}",
                value,
                fits[family].loglik,
                0.01,
            )
            for family, value in maxima.items()
        ]
    source = (
        "Maximised log-likelihoods, by SciPy from several starts, on the strengths of Smith and Naylor "
        "1987 (glass), Bader and Priest 1982 (carbon) and NIST (ceramic)."
    )
    return Topic(PROGRAM, "Distribution families", source, checks)


def tolerance_factors(references: References) -> Topic:
    exact = [("B", 0.9, 10, 2.3546), ("A", 0.99, 10, 3.9811), ("B", 0.9, 30, 1.7773), ("A", 0.99, 30, 3.0639)]
    checks = [
        Check(f"{basis}-basis, n = {n}", factor, normal_factor(n, content), 5e-5)
        for basis, content, n, factor in exact
    ]
    return Topic(EXACT, "Normal tolerance factors", "From the noncentral t distribution.", checks)


def enough_tests(references: References) -> Topic:
    normal = make_distribution("normal", mean=50, sd=10)
    overlaps = nested_overlaps(normal, normal.sample(np.random.default_rng(0), (10_000, 50)))
    names = ("population with N", "N with N − 1", "N with N − 2")
    checks = [
        Check(f"Normal, N = 50: {name}", value, each.mean(), 0.0015)
        for name, value, each in zip(names, (0.905, 0.988, 0.983), overlaps, strict=True)
    ]
    for name, population, required, allowed in (
        ("normal", normal, 44, 3),
        ("Weibull, shape 50", make_distribution("weibull", scale=30, shape=50), 59, 4),
        ("lognormal, log-sd 0.5", make_distribution("lognormal", log_mean=3, log_sd=0.5), 89, 6),
    ):
        found = np.mean([simulated_rule(population, repeats=2000, seed=seed).required for seed in range(4)])
        checks.append(Check(f"Required N: {name}", required, found, allowed))
    source = (
        "An independent simulation of the rule of Joo, Doh, Choi and Lee 2017. "
        "Dogbone's N is a mean of four runs."
    )
    remark = (
        "The Weibull reference is about two low: in 20,000 samples of 59 the mean overlap is 0.8990 ± 0.0002."
    )
    return Topic(SIMULATED, "Enough tests", source, checks, remark)


TOPICS = [families, tolerance_factors, enough_tests]
