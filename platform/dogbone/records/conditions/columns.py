"""A series' other columns, and the groups into which they divide its tests."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from dogbone.errors import InputError
from dogbone.records.conditions import levels
from dogbone.records.conditions.headers import (
    BATCH,
    CONDITION,
    NEITHER,
    column_key,
    meaning_of,
    role_of,
    to_celsius,
    words_of,
)
from dogbone.records.conditions.load_cycle import cycle_columns, load_cycles
from dogbone.records.series_data import SeriesData
from dogbone.records.types import TYPES
from dogbone.text import gettext as _

RATIO = "R"  # the name of a stress ratio that follows from other columns
_NAMED_BY_MEANING = ("stress_ratio", "temperature", "material")


def _by_size(label: str) -> tuple[bool, float, str]:
    number = levels.number_in(label, "temperature")
    return number is None, number or 0.0, label


def describe_group(values: Mapping[str, Any]) -> str:
    return ", ".join(f"{name} = {_('(blank)') if label == '' else label}" for name, label in values.items())


@dataclass(frozen=True)
class Column:
    name: str
    role: str
    meaning: str
    cells: list[str]  # one for each test

    @cached_property
    def labels(self) -> list[str]:
        """One for each test, and equal where the setting is."""
        found = levels.label_levels(self.cells, self.meaning, drifts=self.role == CONDITION)
        return levels.settle_blanks(found, self.meaning) if self.role == CONDITION else found

    @cached_property
    def levels(self) -> list[str]:
        return sorted(set(self.labels), key=_by_size)

    def listed(self, most: int = 8) -> str:
        shown = ", ".join(label[:40] or _("(blank)") for label in self.levels[:most])
        return shown + (", …" if len(self.levels) > most else "")

    def matching(self, wanted: str) -> list[bool]:
        """Which tests have that setting: 23 finds 22.8 °C, and -1 finds -1.0."""
        number = levels.number_in(wanted, self.meaning)
        labels = dict(zip(self.cells, self.labels, strict=True)) | {label: label for label in self.levels}
        found = {
            label
            for cell, label in labels.items()
            if (levels.plain(cell) == levels.plain(wanted) and (cell or not label))
            or (number is not None and levels.number_in(cell, self.meaning) == number)
        }
        if not found and number is not None and (drift := levels.DRIFTS.get(self.meaning)):
            known = [(levels.number_in(cell, self.meaning), label) for cell, label in labels.items()]
            near = [(abs(v - number), label) for v, label in known if v is not None]
            # Exact settings are not drift: 25 °C must not find 23.
            drifting = len(near) > 2 * len(self.levels) or any(v and v % drift.step for v, _ in known)
            if near and drifting and min(near)[0] <= drift.gap(abs(number)):
                found = {min(near)[1]}
        return [label in found for label in self.labels]

    def series_field(self, label: str) -> dict[str, Any]:
        """What this setting says about a series that has it throughout."""
        if self.role != CONDITION or not label:
            return {}
        if self.meaning in ("material", "surface_finish", "bolt"):
            return {self.meaning: label[:100]}
        number = levels.number_in(label, self.meaning)
        if number is None or self.meaning not in ("temperature", "stress_ratio"):
            return {}
        if self.meaning == "temperature" and any(letter.isdigit() for letter in label):
            number = round(to_celsius(number, f"{self.name} {label}"), 2)
        return {self.meaning: number} if self.meaning == "stress_ratio" or number >= -273.15 else {}


@dataclass(frozen=True)
class Group:
    values: dict[str, str]  # each column's label
    positions: list[int]  # of its tests

    def __str__(self) -> str:
        return describe_group(self.values)


class Columns:
    """The other columns of `data.tests`."""

    def __init__(self, data: SeriesData) -> None:
        self.data = data
        names = data.attribute_names()
        self.all = {name: self._read(name) for name in names}
        if any(test.get("lot") for test in data.tests):
            lots = [test["attributes"].get("lot") or test.get("lot", "") for test in data.tests]
            self.all["lot"] = Column("lot", role_of("lot", data.marks), BATCH, lots)
        self.load_parts = cycle_columns(names) if data.test_type == "fatigue" else {}
        if self.load_parts:
            self._read_load_cycle()

    def _read(self, name: str) -> Column:
        data = self.data
        cells = [test["attributes"].get(name) or "" for test in data.tests]
        # A simulation varies its inputs on purpose, and its model allows for them.
        role = NEITHER if TYPES[data.test_type].has_inputs else role_of(name, data.marks)
        return Column(name, role, meaning_of(name), cells)

    def _read_load_cycle(self) -> None:
        """A series holds its stress ratio, or its mean or minimum load: the fewest levels tell which."""
        cycles = load_cycles(self.data, self.load_parts)
        if not any(cycles):
            return
        stated = next((c for c in self.all.values() if c.meaning == "stress_ratio"), None)
        ratios = [_ratio(*cycle) if cycle else "" for cycle in cycles]
        ratio = stated or Column(RATIO, role_of(RATIO, self.data.marks), "stress_ratio", ratios)
        held = [
            Column(name, self.data.marks.get(column_key(name), CONDITION), "load", self.all[name].cells)
            for name, part in self.load_parts.items()
            if part in ("mean", "minimum")
        ]
        best = min([ratio, *held], key=lambda column: len(column.levels))
        if best is not ratio and column_key(ratio.name) not in self.data.marks:
            ratio = Column(ratio.name, NEITHER, ratio.meaning, ratio.cells)
            self.load_parts[ratio.name] = "ratio"
        self.all |= {ratio.name: ratio, best.name: best} if best.name != ratio.name else {ratio.name: ratio}

    def find(self, asked: str) -> Column | None:
        """By its header, with or without its unit, or by what it holds: "R" finds "Stress ratio"."""
        meaning = meaning_of(asked)
        for same in (
            lambda column: column.name == asked,
            lambda column: column_key(column.name) == column_key(asked),
            lambda column: words_of(column.name) == words_of(asked) != "",
            lambda column: column.meaning == meaning and meaning in _NAMED_BY_MEANING,
        ):
            if len(found := [column for column in self.all.values() if same(column)]) == 1:
                return found[0]
        return None

    def require(self, asked: str) -> Column:
        if (column := self.find(asked)) is None:
            message = _("{series} has no column “{name}”. It has: {known}.")
            known = ", ".join(self.all) or _("no other columns")
            raise InputError(message.format(series=self.data.name, name=asked, known=known), "no_column")
        return column

    def with_role(self, role: str) -> list[Column]:
        return [column for column in self.all.values() if column.role == role]

    def differing(self) -> list[Column]:
        """The conditions that are not the same for all tests, coarsest first."""
        found = [column for column in self.with_role(CONDITION) if len(column.levels) > 1]
        return sorted(found, key=lambda column: len(column.levels))

    def grouping(self) -> list[Column]:
        """The columns by which the tests could usefully be divided: conditions first."""
        most = min(50, len(self.data.tests) / 2)
        others = [c for c in self.all.values() if c.role != CONDITION and 1 < len(c.levels) <= most]
        return [*self.differing(), *others]

    def dividing(self) -> list[Column]:
        """The fewest of the differing conditions that tell all the groups apart."""
        kept = self.differing()
        count = len(self.groups(kept))
        for column in list(kept):
            if len(self.groups(rest := [each for each in kept if each is not column])) == count:
                kept = rest
        return kept

    def chosen(self, names: Iterable[str]) -> list[Column]:
        """The named columns, where "auto" stands for those that divide the tests."""
        found = [
            column
            for name in names
            for column in (
                self.dividing() if name == "auto" and name not in self.all else [self.require(name)]
            )
        ]
        return list({column.name: column for column in found}.values())

    def groups(self, columns: Sequence[Column]) -> list[Group]:
        positions: dict[tuple[str, ...], list[int]] = defaultdict(list)
        labels = [column.labels for column in columns]
        for position in range(len(self.data.tests)):
            positions[tuple(each[position] for each in labels)].append(position)
        names = [column.name for column in columns]
        ordered = sorted(positions, key=lambda key: [_by_size(label) for label in key])
        return [Group(dict(zip(names, key, strict=True)), positions[key]) for key in ordered]

    def shared_fields(self, positions: Sequence[int]) -> dict[str, Any]:
        """The material, temperature and so on that all of these tests have."""
        fields: dict[str, Any] = {}
        for column in self.with_role(CONDITION):
            if len(labels := {column.labels[position] for position in positions}) == 1:
                fields = column.series_field(labels.pop()) | fields
        return fields


def _ratio(mean: float, amplitude: float) -> str:
    top = mean + amplitude
    return f"{(mean - amplitude) / top + 0.0:.3g}" if abs(top) > 1e-9 * amplitude else "-inf"
