"""An analysis's `filters` and `pool`, applied to every series that it reads before its kind sees them."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from dogbone.errors import InputError
from dogbone.records.conditions import Column, Columns
from dogbone.records.series_data import SeriesData
from dogbone.text import gettext as _

if TYPE_CHECKING:
    from dogbone.analyses.kind import Inputs

__all__ = ["narrow", "narrow_inputs", "pooled_and_mixed", "tests_read"]


def narrow(
    data: SeriesData, filters: Mapping[str, Any], pool: Sequence[str], strict: bool = True
) -> SeriesData:
    """Unless `strict`, a column that the series lacks is passed over."""
    filters = {name: str(value) for name, value in filters.items() if data.filters.get(name) != str(value)}
    pool = [name for name in pool if name not in data.pool]
    if not (filters or pool):
        return data
    columns = Columns(data)
    find = columns.require if strict else columns.find
    kept = list(range(len(data.tests)))
    for name, wanted in filters.items():
        if column := find(name):
            matching = column.matching(wanted)
            if not (kept := [position for position in kept if matching[position]]):
                message = _("No test has {name} = {wanted}. The values are: {known}.")
                raise InputError(message.format(name=column.name, wanted=wanted, known=column.listed(20)))
    pooled = [column.name for name in pool if (column := find(name))]
    return replace(
        data,
        tests=[data.tests[position] for position in kept],
        filters=data.filters | filters,
        pool=list(dict.fromkeys([*data.pool, *pool, *pooled])),
    )


def narrow_inputs(inputs: "Inputs", filters: Mapping[str, Any], pool: Sequence[str] = ()) -> "Inputs":
    """Some series must have each column."""
    if not (filters or pool):
        return inputs
    tables = [Columns(data) for data in inputs.own_series()]
    if not tables:
        raise InputError(_("This analysis reads no series, so it has no tests to filter or pool."))
    for name in (*filters, *pool):
        if not any(columns.find(name) for columns in tables):
            tables[0].require(name)
    return replace(
        inputs,
        main=inputs.main and narrow(inputs.main, filters, pool, strict=False),
        linked={key: narrow(data, filters, pool, strict=False) for key, data in inputs.linked.items()},
    )


def pooled_and_mixed(columns: Columns, studied: str = "") -> tuple[list[Column], list[Column]]:
    """The conditions that differ: those pooled on request, and the others.

    Pooling over an environment also pools over its temperature, which says the same again.
    """
    differing = [column for column in columns.differing() if column.name.casefold() != studied.casefold()]
    pooled = [column for column in differing if column.name in columns.data.pool]
    count = len(columns.groups(pooled)) if pooled else 1
    return pooled, [column for column in differing if len(columns.groups([*pooled, column])) > count]


def tests_read(inputs: "Inputs", parameters: Mapping[str, Any]) -> list[SeriesData]:
    """What an analysis reads of each series: once for each way in which it chooses from one."""
    with suppress(InputError):
        inputs = narrow_inputs(inputs, parameters.get("filters", {}), parameters.get("pool", ()))
    series: dict[Any, SeriesData | None] = {None: inputs.main}
    series.update(inputs.linked)
    chosen: dict[str | None, list[SeriesData]] = {key: [] for key in series}
    for variable in _variables(list(parameters.values())):
        key = None if variable.get("series") is None else str(variable["series"])
        choice = variable["filters"], variable.get("pool", ())
        if (data := series.get(key)) and (key or any(choice)):
            with suppress(InputError):
                data = narrow(data, *choice)
            chosen[key].append(data)
    found = [each for key, data in series.items() if data for each in chosen[key] or [data]]
    found += [data for each in inputs.results.values() for data in tests_read(each.inputs, each.parameters)]
    return list({(data.id or data.name, repr(data.filters)): data for data in found}.values())


def _variables(values: list[Any]) -> Iterator[Mapping[str, Any]]:
    for value in values:
        if isinstance(value, list):
            yield from _variables(value)
        elif isinstance(value, dict) and isinstance(value.get("filters"), dict):
            yield value
