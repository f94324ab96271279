"""What a result keeps of a variable, and the table that shows it."""

from collections.abc import Sequence

from dogbone.analyses.inputs.samples import family_label
from dogbone.analyses.result_model import Number, ResultModel
from dogbone.text import gettext as _
from dogbone.ui.blocks import Cell, Table
from dogbone.ui.numbers import format_cell


class VariableResult(ResultModel):
    name: str
    unit: str
    source: str  # empty where it was typed in
    n: int | None
    family: str
    parameters: list[tuple[str, Number]]  # a list keeps its order when stored
    mean: Number
    sd: Number


def variables_table(variables: Sequence[VariableResult]) -> Table:
    rows: list[list[Cell]] = [
        [
            each.name,
            family_label(each.family),
            ", ".join(f"{key.replace('_', ' ')} {format_cell(value, 5)}" for key, value in each.parameters),
            each.mean,
            each.sd,
            each.unit,
            each.n,
            each.source or _("typed in"),
        ]
        for each in variables
    ]
    columns = [
        _("Variable"),
        _("Distribution"),
        _("Parameters"),
        _("Mean"),
        _("SD"),
        _("Unit"),
        _("Tests"),
        _("From"),
    ]
    return Table(_("Variables"), columns, rows, digits=5)
