"""The whole of `sn-curve`, and of `rfl` with intervals, beside pyLife's point fit, on series of 12 to 40
tests.
"""

import contextlib
import io
import sys
import tempfile
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from pylife.materialdata import woehler
from small_series import mixed_series
from timing import report, timed

from dogbone.cli import main as dogbone


def seconds(job: Callable[[], object]) -> float:
    return timed(job, 1)[0]


def analyse(kind: str, path: Path, parameters: str) -> None:
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        dogbone(["analyze", kind, str(path), "--json", "--params", parameters])


def point_fit(frame: pd.DataFrame) -> float:
    """nan where pyLife refuses the series, as it does one with no run-outs."""
    with warnings.catch_warnings(action="ignore"), contextlib.suppress(ValueError):
        return seconds(lambda: woehler.MaxLikeFull(frame.fatigue_data).analyze())
    return np.nan


def main() -> int:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "series.csv")
        for _name, (stress, cycles, runout) in mixed_series(4):
            status = np.where(runout, "runout", "failure")
            pd.DataFrame({"stress": stress, "cycles": cycles.round(), "status": status}).to_csv(
                path, index=False
            )
            jobs = [
                partial(analyse, "sn-curve", path, "{}"),
                partial(analyse, "rfl", path, '{"intervals": "likelihood"}'),
            ]
            for job in () if rows else jobs:  # imports are no part of it
                job()
            frame = pd.DataFrame({"load": stress, "cycles": cycles, "fracture": ~runout})
            rows.append([point_fit(frame), *map(seconds, jobs)])
    middle, worst = np.nanmedian(rows, axis=0), np.nanmax(rows, axis=0)
    names = ("pyLife MaxLikeFull", "sn-curve", "rfl with intervals")
    table = [
        ["", "median, s", "worst, s"],
        *([n, f"{m:.2f}", f"{w:.2f}"] for n, m, w in zip(names, middle, worst, strict=True)),
    ]
    targets = {f"{names[i]}: median within pyLife's": middle[i] <= middle[0] for i in (1, 2)}
    return report(
        "Small simulated series",
        table,
        targets | {f"{names[i]}: worst within five times that": worst[i] <= 5 * middle[0] for i in (1, 2)},
    )


if __name__ == "__main__":
    sys.exit(main())
