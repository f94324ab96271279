"""Any two of a cycle's maximum, minimum, mean, amplitude, range and R give the others."""

import math
import re
from collections import defaultdict
from dataclasses import replace

from dogbone.records.conditions.headers import meaning_of as condition_of
from dogbone.text import gettext as _
from dogbone.ui.numbers import with_unit
from dogbone.units import quantity_of

from .findings import Findings, listed
from .layout import Table
from .mapping import MEASURES, Mapping
from .numeric_columns import add_column, numbers_in, replace_load

Cycle = tuple[float, float]  # its maximum and its minimum
_RATIO = "R"
# Each as a weighted sum of the maximum and the minimum.
_WEIGHTS = {
    "maximum": (1, 0),
    "minimum": (0, 1),
    "mean": (0.5, 0.5),
    "amplitude": (0.5, -0.5),
    "range": (1, -1),
}


def complete_cycles(table: Table, mapping: Mapping, findings: Findings) -> None:
    if findings.test_type != "fatigue" or findings.typed or table.export_fields:
        return
    index = mapping.columns["stress"]
    meaning = mapping.meanings[index]
    wanted = findings.options.measure or findings.choice("measure", *MEASURES)
    measure = meaning.measure or wanted
    partners = _partners(table, mapping, measure)
    if not measure or not partners:
        return
    partner, other = next(iter(partners.items()))
    quiet = Findings("fatigue", findings.options)  # the load's own column asks for itself
    loads = numbers_in(table, mapping, index, meaning.unit, quiet)
    given = numbers_in(table, mapping, other, "" if partner == _RATIO else meaning.unit, quiet)
    solved = {pair: _cycle(measure, partner, *pair) for pair in set(zip(loads, given, strict=True))}
    cycles = [solved[pair] for pair in zip(loads, given, strict=True)]
    if not any(cycles):
        return
    sources, done = [table.headers[index], table.headers[other]], []
    stored = wanted or measure
    # In compression the peak that counts is the minimum, whichever column is called the maximum.
    swapped = measure == "maximum" and any(
        c and c[0] <= 0 and c[0] == x for c, x in zip(cycles, loads, strict=True)
    )
    if (stored != measure or swapped) and all(c or x is None for c, x in zip(cycles, loads, strict=True)):
        derived = replace(meaning, field="stress", measure=stored, power=0)
        values = [cycle and _measure(stored, cycle) for cycle in cycles]
        replace_load(table, mapping, _header(stored, meaning.unit), derived, values)
        done.append(_("the stored load ({measure})").format(measure=_(stored)))
    for name in (each for each in MEASURES if each not in (stored, measure, *partners)):
        texts = {cycle: f"{_measure(name, cycle):.6g}" if cycle else "" for cycle in solved.values()}
        add_column(table, mapping, _header(name, meaning.unit), [texts[cycle] for cycle in cycles])
        done.append(_(name))
    if _RATIO not in partners:
        ratios = [_ratio(cycle) if cycle else "" for cycle in cycles]
        add_column(table, mapping, _RATIO if _is_set(ratios, loads) else f"{_RATIO} (derived)", ratios)
        done.append(_RATIO)
    if done:
        message = _("Derived from “{first}” and “{second}”, which are kept: {what}.")
        findings.notice("derived", message.format(first=sources[0], second=sources[1], what=listed(done)))


def _header(measure: str, unit: str) -> str:
    return with_unit(f"{measure.capitalize()} (derived)", unit)


def _partners(table: Table, mapping: Mapping, measure: str) -> dict[str, int]:
    """The columns that say something else about the same load, the most direct first."""
    load = mapping.meanings[mapping.columns["stress"]]
    quantity = quantity_of(load.unit) or load.quantity
    found: dict[str, int] = {}
    for index in mapping.attributes():
        meaning, header = mapping.meanings[index], table.headers[index]
        same = (quantity_of(meaning.unit) or meaning.quantity or quantity) == quantity
        if condition_of(header) == "stress_ratio":
            found.setdefault(_RATIO, index)
        elif same and (not meaning.unit or load.unit) and not re.search(r"derived", header):
            name = meaning.other_load or (meaning.measure if meaning.field == "stress" else "")
            if name and name != measure and {name, measure} != {"amplitude", "range"}:
                found.setdefault(name, index)
    return {name: found[name] for name in ("minimum", _RATIO, "mean", *MEASURES) if name in found}


def _cycle(measure: str, partner: str, load: float | None, given: float | None) -> Cycle | None:
    if not load or given is None:
        return None
    if partner == _RATIO and measure == "maximum" and (given > 1 or (load < 0 and given < 0)):
        # The column holds the larger peak, which is the compressive one.
        return -abs(load) / given, -abs(load)
    (a, b), (c, d) = _WEIGHTS[measure], (given, -1) if partner == _RATIO else _WEIGHTS[partner]
    first, second = load if measure == "maximum" else abs(load), 0 if partner == _RATIO else given
    if not (determinant := a * d - b * c):
        return None
    high, low = (first * d - b * second) / determinant, (a * second - first * c) / determinant
    if high < low and low > 0:
        return None
    return (max(high, low), min(high, low)) if high != low and math.isfinite(high - low) else None


def _measure(name: str, cycle: Cycle) -> float:
    high, low = cycle
    return low if name == "maximum" and high <= 0 else _WEIGHTS[name][0] * high + _WEIGHTS[name][1] * low


def _ratio(cycle: Cycle) -> str:
    high, low = cycle
    return f"{round(low / high, 2) + 0:.3g}" if high else "-inf"


def _is_set(ratios: list[str], loads: list[float | None]) -> bool:
    """Under a constant mean load R changes with every level, and is then no condition."""
    levels = defaultdict(set)
    for ratio, load in zip(ratios, loads, strict=True):
        levels[ratio].add(load)
    return 2 * sum(len(levels[ratio]) > 1 for ratio in ratios) > len(ratios)
