"""The laminate panel's fit, the intervals of its five parameters, and one design curve."""

import sys

from timing import laminate, report, timed

from dogbone_analysis.fatigue import fit_rfl
from dogbone_analysis.fatigue.inference.design import design_curve
from dogbone_analysis.fatigue.inference.intervals import parameter_interval

MOST_SECONDS = 5


def main() -> int:
    stress, cycles, runout = laminate()

    def job() -> list[list[str]]:
        fit = fit_rfl(stress, cycles, runout)
        table = [[name, repr(parameter_interval(fit, name))] for name in fit.parameters]
        curve = design_curve(fit, 0.9, 0.9)
        return [
            *table,
            [curve.name, f"{curve.stress[0]:.1f} to {curve.stress[-1]:.1f} MPa, {curve.stress.size} lives"],
        ]

    seconds, table = timed(job, repeats=3)
    targets = {f"under {MOST_SECONDS} s together: {seconds:.2f} s": seconds < MOST_SECONDS}
    return report(
        "Fit, five intervals and a design curve of the laminate panel", [["", "result"], *table], targets
    )


if __name__ == "__main__":
    sys.exit(main())
