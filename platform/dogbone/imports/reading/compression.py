"""Compression that is written as negative numbers is stored by its magnitude."""

from statistics import median

from dogbone.records.conditions.headers import meaning_of as condition_of
from dogbone.records.types import TYPES
from dogbone.text import gettext as _

from .evidence import rough_value, rough_values
from .findings import Findings, rows_in_words
from .layout import Table
from .mapping import Mapping
from .numeric_columns import add_column
from .sheets import StoredNumber

LOADING = "Loading"  # stored with the tests, as are its two values
_MINUS = "-−–"


def by_magnitude(table: Table, mapping: Mapping, findings: Findings) -> None:
    load = TYPES[findings.test_type].load
    if not load or findings.typed or table.export_fields:
        return
    index = mapping.columns[load.name]
    cells = table.column(index)
    negative = [p for p, cell in enumerate(cells) if cell[:1] in _MINUS and (rough_value(cell) or 0) < 0]
    answer = findings.choice("negative", "compression", "keep")
    if not negative or answer == "keep":
        return
    rows = rows_in_words([table.rows[position][0] for position in negative])
    values = [value for value in rough_values(table, index, None) if value is not None]
    if not (answer or len(negative) == len(values) or (load.cyclic and _ratios_agree(table, negative))):
        # One minus sign is a slip, and values that pass through zero are no loads.
        if len(negative) > 1 and (load.positive or min(map(abs, values)) > 0.25 * median(map(abs, values))):
            message = _(
                "“{column}” is negative in {rows}, and positive in others. Are those tests in compression?"
            )
            choices = [("compression", _("Yes: store magnitudes, and keep the two apart"))]
            choices += [] if load.positive else [("keep", _("No: keep the signs"))]
            findings.ask("negative", message.format(column=table.headers[index], rows=rows), choices)
            if load.positive:
                _drop_signs(table, index, negative)  # spares each of these rows an error
        return
    _drop_signs(table, index, negative)
    loading = ["tension" if rough_value(cell) else "" for cell in cells]
    for position in negative:
        loading[position] = "compression"
    add_column(table, mapping, LOADING, loading)
    message = _("The negative values of “{column}”, in {rows}, are stored as magnitudes in compression.")
    findings.notice("compression", message.format(column=table.headers[index], rows=rows))


def _ratios_agree(table: Table, negative: list[int]) -> bool:
    """The larger peak is the compressive one where R is above 1, or at most -1."""
    for index, header in enumerate(table.headers):
        if condition_of(header) == "stress_ratio":
            ratios = rough_values(table, index, None)
            return all(abs(ratios[position] or 0) > 1 for position in negative)
    return False


def _drop_signs(table: Table, index: int, positions: list[int]) -> None:
    for position in positions:
        number, cells = table.rows[position]
        kind = StoredNumber if type(cells[index]) is StoredNumber else str
        table.rows[position] = number, [*cells[:index], kind(cells[index][1:].strip()), *cells[index + 1 :]]
    table.reshaped = True
