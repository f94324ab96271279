"""From stored response runs to a kriging model, and from the model to what a result keeps of it."""

from typing import Any

import numpy as np

from dogbone.analyses.inputs.variables import Resolved
from dogbone.analyses.kind import Work
from dogbone.analyses.kinds.bayesian.result import KrigingResult, LeaveOneOut, Section
from dogbone.errors import InputError
from dogbone.records.series_data import SeriesData, inputs_of
from dogbone.text import gettext as _
from dogbone_analysis.reliability.bayesian import BayesianResult
from dogbone_analysis.reliability.kriging import Kriging, fit_kriging


def model_of(work: Work, data: SeriesData, names: list[str], other_columns: str, seed: int) -> Kriging:
    runs = data.usable()
    rows = [inputs_of(run) for run in runs]
    others = {name.strip().casefold() for name in other_columns.split(",")}
    columns: dict[str, list[float]] = {}
    for column in sorted({name for row in rows for name in row if name.casefold() not in others}):
        alike = [name for name in names if name.casefold() == column.casefold()]
        name = column if column in names else alike[0] if len(alike) == 1 else None
        values = [row[column] for row in rows if column in row]
        if len(set(values)) == 1 and len(values) == len(rows):
            if name:
                message = _("{name} is the same in every run, so the model ignores it. Vary it in new runs.")
                work.warn("constant_input", message.format(name=name))
        elif name is None or name in columns:
            message = _(
                "The runs vary {column}, but no variable has that name. Add one, or list it under “Columns "
                "that are not inputs” (other_columns). The variables are: {names}."
            )
            raise InputError(message.format(column=column, names=", ".join(names)), "missing_variable")
        elif len(values) < len(rows):
            message = _("{count} of the runs have no number for {column}. Fill them in, or exclude them.")
            raise InputError(message.format(count=len(rows) - len(values), column=column), "bad_runs")
        else:
            columns[name] = values
    if not columns:
        message = _("{series} has no input that varies between its runs.")
        raise InputError(message.format(series=data.name), "bad_runs")
    return fit_kriging(columns, [run["response"] for run in runs], seed)


def describe_model(model: Kriging, found: BayesianResult, pairs: list[tuple[Resolved, Any]]) -> KrigingResult:
    known = {resolved.name: resolved for resolved, _posterior in pairs}
    middle = np.array([known[name].distribution.ppf(0.5) for name in model.names])
    sections = []
    for k, name in enumerate(model.names):
        ends = np.append(model.inputs[:, k], known[name].distribution.ppf([0.005, 0.995]))
        points = np.tile(middle, (121, 1))
        points[:, k] = np.linspace(ends.min(), ends.max(), len(points))
        low, high = model.band(points)
        sections.append(
            Section(
                name=name,
                unit=known[name].unit,
                length=model.lengths[k],
                runs=model.inputs[:, k].tolist(),
                x=points[:, k].tolist(),
                mean=model.predict(points).tolist(),
                low=low.tolist(),
                high=high.tolist(),
            )
        )
    predicted, sd = model.leave_one_out()
    return KrigingResult(
        runs=len(model.response),
        sections=sections,
        leave_one_out=LeaveOneOut(
            response=model.response.tolist(),
            predicted=predicted.tolist(),
            sd=sd.tolist(),
            rms_error=np.sqrt(np.mean((predicted - model.response) ** 2)),
        ),
        inputs_interval=found.inputs_interval,
        outside_probability=found.outside,
        next_run=found.next_run,
    )
