from dogbone.analyses.validation.checks import EXACT, PROGRAM, PUBLISHED, Check, References, Topic
from dogbone_analysis.fatigue import fit_e739, fit_rfl, fit_staircase, parameter_interval

_TESTS = ("stress", "cycles", "status")


def laminate_fits(references: References) -> Topic:
    stress, cycles, runout = references.columns("laminate_panel", *_TESTS)
    checks = []
    for published in references.values("rfl_laminate_panel")["fits"]:
        fit = fit_rfl(stress, cycles / 1000, runout, published["life"], published["limit"])
        name = f"{fit.life}–{fit.limit}"
        checks.append(Check(f"{name}: log-likelihood", published["loglik"], fit.loglik, 0.002))
        checks += [
            Check(
                f"{name}: 5% life at {load} MPa",
                life,
                fit.model.life_quantile(0.05, float(load)),
                max(0.01 * life, 0.5),
            )
            for load, life in published["q05_kcycles"].items()
        ]
    source = (
        "Pascual and Meeker 1999, on the tests of Shimokawa and Hamaguchi 1987. "
        "Lives are in whole thousands of cycles."
    )
    return Topic(PUBLISHED, "Random fatigue limit: laminate panel", source, checks)


def laminate_intervals(references: References) -> Topic:
    stress, cycles, runout = references.columns("laminate_panel", *_TESTS)
    (published,) = (each for each in references.values("rfl_laminate_panel")["fits"] if "lr_ci95" in each)
    fit, checks = fit_rfl(stress, cycles / 1000, runout), []
    for name, (low, high) in published["lr_ci95"].items():
        found, error = parameter_interval(fit, name), published["se"][name]
        checks += [
            Check(f"{name}: estimate", published[name], fit.parameters[name], max(0.001, 0.01 * error)),
            Check(f"{name}: standard error", error, fit.standard_errors[name], max(0.0005, 0.01 * error)),
            Check(f"{name}: lower end", low, found.low, max(0.001, 0.02 * error)),
            Check(f"{name}: upper end", high, found.high, max(0.001, 0.02 * error)),
        ]
    remark = "The printed ends for beta0 are slightly off, as [slow quadrature shows](methods/rfl.md)."
    return Topic(
        PUBLISHED,
        "Its 95% likelihood-ratio intervals",
        "The lognormal–lognormal fit of the same paper.",
        checks,
        remark,
    )


def nickel(references: References) -> Topic:
    stress, cycles, runout = references.columns("nickel_superalloy", *_TESTS)
    maxima = [
        ("lognormal", "lognormal", -62.209),
        ("weibull", "weibull", -68.032),
        ("weibull", "lognormal", -66.544),
        ("lognormal", "weibull", -63.295),
    ]
    checks = [
        Check(
            f"{life}–{limit}: log-likelihood",
            value,
            fit_rfl(stress, cycles, runout, life, limit).loglik,
            0.002,
        )
        for life, limit, value in maxima
    ]
    return Topic(
        PROGRAM,
        "Random fatigue limit: nickel superalloy",
        "Maxima from an independent search, on the tests of Shen 1994, as Pascual and Meeker 1999 used them.",
        checks,
    )


def straight_line(references: References) -> Topic:
    strain, cycles = references.columns("e739_example", "stress", "cycles")
    line = fit_e739(strain, cycles)
    checks = [
        Check("E739: intercept", -0.24474, line.intercept, 5e-6),
        Check("E739: slope", -1.45144, line.slope, 5e-6),
        Check("E739: s", 0.1058, line.s, 5e-5),
    ]
    return Topic(PUBLISHED, "S-N line", "The worked example of ASTM E739.", checks)


def staircase(references: References) -> Topic:
    loads, runout = references.columns("gear_staircase", "stress", "status")
    staircase = fit_staircase(loads, runout)
    checks = [
        Check("Dixon–Mood: mean", 36.786, staircase.mean, 5e-4),
        Check("Dixon–Mood: standard deviation", 1.766, staircase.sd, 5e-4),
    ]
    return Topic(
        EXACT,
        "Staircase",
        "Dixon and Mood's formulas, on the gear tests of Gorla, Rosa, Conrado and Concli 2017.",
        checks,
    )


TOPICS = [laminate_fits, laminate_intervals, nickel, straight_line, staircase]
