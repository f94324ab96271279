"""One analysis for every group of a series' tests, and the page that sets the groups side by side."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from dogbone.analyses.inputs.narrowing import narrow_inputs
from dogbone.analyses.inputs.population import MIXED_CONDITIONS, as_filter
from dogbone.errors import InputError
from dogbone.records.conditions import Columns, describe_group
from dogbone.text import gettext as _
from dogbone.ui.blocks import Block, Cell, ErrorBars, Figure, Headline, Headlines, Layer, Line, Points, Table
from dogbone.ui.numbers import headline_text, with_unit

if TYPE_CHECKING:
    from dogbone.analyses.kind import Inputs, Kind, Work

__all__ = ["evaluate_groups", "is_grouped", "present_groups"]

MOST_GROUPS = 500
_MOST_HEADLINES, _MOST_OVERLAID, _MOST_COMPARED = 5, 8, 60


def is_grouped(result: Any) -> bool:
    return isinstance(result, dict) and "for_each" in result


def evaluate_groups(kind: "Kind[Any]", work: "Work", parameters: Any) -> dict[str, Any]:
    """A group that cannot be analysed gets its error, and stops no other."""
    groups = _groups(narrow_inputs(work.inputs, parameters.filters, parameters.pool), parameters.by)
    answers, refusals = [], []
    for done, values in enumerate(groups):

        def progress(
            fraction: float, step: str, done: int = done, name: str = describe_group(values)
        ) -> None:
            work.progress((done + fraction) / len(groups), f"{name}: {step}" if step else name)

        progress(0, "")
        own = parameters.model_copy(update={"by": [], "filters": parameters.filters | values})
        answer: dict[str, Any] = {"filters": {name: as_filter(label) for name, label in values.items()}}
        try:
            answer |= vars(kind.evaluate(replace(work, progress=progress, warnings=[], checked=set()), own))
        except InputError as error:
            answer["error"] = str(error)
            refusals.append(error)
        answers.append(answer)
    if len(refusals) == len(groups) and all(error.code == MIXED_CONDITIONS for error in refusals):
        raise refusals[0]
    return {"for_each": list(groups[0]), "groups": answers}


def _groups(inputs: "Inputs", by: list[str]) -> list[dict[str, str]]:
    tables = [Columns(replace(data, tests=data.usable(True))) for data in inputs.own_series()]
    if not tables:
        raise InputError(_("This analysis reads no series, so it has no groups."))
    columns = next((each for each in tables if all(map(each.find, by))), tables[0])
    groups = columns.groups(columns.chosen(by))
    if not groups:
        raise InputError(_("{series} has no usable tests.").format(series=columns.data.name))
    if len(groups) > MOST_GROUPS:
        message = _(
            "“{column}” makes {count:,} groups, and the limit is {limit}. Choose a column with fewer."
        )
        raise InputError(message.format(column=", ".join(by), count=len(groups), limit=MOST_GROUPS))
    return [group.values for group in groups]


def present_groups(result: dict[str, Any], present: Callable[[Any], list[Block]]) -> list[Block]:
    """`present` shows one group's result."""
    groups = {describe_group(group["filters"]) or _("All tests"): group for group in result["groups"]}
    pages = {name: present(group["result"]) for name, group in groups.items() if "result" in group}
    values = {name: _headlines(blocks) for name, blocks in pages.items()}
    shown = list({key: each for own in values.values() for key, each in own.items()}.items())[
        :_MOST_HEADLINES
    ]
    rows: list[list[Cell]] = [
        [name, *(_cell(values.get(name, {}).get(key)) for key, _each in shown)] for name in groups
    ]
    labels = [with_unit(each.label, each.unit) for _key, each in shown]
    plotted = shown[:2]
    for place, (key, example) in enumerate(shown):
        if example.key == "design_strength":  # each group's is at the longest life that its tests reach
            lives = [getattr(values.get(name, {}).get(key), "note", "").partition(";")[0] for name in groups]
            labels.insert(place + 1, _("Life"))
            for row, life in zip(rows, lives, strict=True):
                row.insert(place + 2, life)
            plotted = [each for each in plotted if each[0] != key or len(set(filter(None, lives))) == 1]
    remarks: list[list[Cell]] = [
        [name, text]
        for name, group in groups.items()
        for text in (
            [group["error"]] if "error" in group else [each["message"] for each in group["warnings"]]
        )
    ]
    note = _("No answer for: {groups}.").format(
        groups="; ".join(name for name in groups if name not in pages)
    )
    title = _("For each {columns}").format(columns=", ".join(result["for_each"]) or _("group"))
    return [
        Table(title, [_("Group"), *labels], rows, note if len(pages) < len(groups) else ""),
        *_overlay(pages),
        *(figure for key, each in plotted for figure in _side_by_side(key, each, values)),
        *([Table(_("Warnings and refusals"), [_("Group"), _("Remark")], remarks)] if remarks else []),
        Headlines([Headline(_("Groups"), len(groups)), Headline(_("With an answer"), len(pages))]),
    ]


def _headlines(blocks: list[Block]) -> dict[str, Headline]:
    """By label, which tells apart two values that were found at different levels."""
    items = [each for block in blocks if isinstance(block, Headlines) for each in block.items]
    return {each.label: each for each in items}


def _cell(headline: Headline | None) -> Cell:
    if headline is None:
        return None
    return headline_text(replace(headline, unit="")) if headline.shown_as else headline.value


def _side_by_side(key: str, example: Headline, values: dict[str, dict[str, Headline]]) -> list[Figure]:
    found = {
        name: own[key]
        for name, own in values.items()
        if isinstance(getattr(own.get(key), "value", ""), float)
    }
    if not 1 < len(found) <= _MOST_COMPARED:
        return []
    y: list[Any] = [each.value for each in found.values()]
    low, high = ([each.interval[end] if each.interval else None for each in found.values()] for end in (0, 1))
    x = [float(position) for position in range(len(y))]
    layer = ErrorBars(x, y, low, high) if None not in (*low, *high) else Points(x, y, names=list(found))
    label, wide = with_unit(example.label, example.unit), 0 < 100 * min(y) < max(y)
    return [Figure(example.label, "", label, [layer], y_log=wide, x_names=list(found))]


def _main_curve(figure: Figure) -> list[Line]:
    """Its first design curve, or else its first line."""
    lines = [layer for layer in figure.layers if isinstance(layer, Line)]
    return sorted(lines, key=lambda line: not re.fullmatch(r"R[\d.]+C[\d.]+", line.label))[:1]


def _overlay(pages: dict[str, list[Block]]) -> list[Figure]:
    """Each group's points and main curve, from its main figure."""
    main = {name: next((b for b in blocks if isinstance(b, Figure)), None) for name, blocks in pages.items()}
    figures = {name: figure for name, figure in main.items() if figure}
    if not 1 < len(figures) <= _MOST_OVERLAID or len({(f.x_label, f.y_label) for f in figures.values()}) > 1:
        return []
    layers: list[Layer] = []
    for colour, (name, figure) in enumerate(figures.items()):
        curves = _main_curve(figure)
        points = [layer for layer in figure.layers if isinstance(layer, Points)]
        style = ("solid", "dashed", "dashdot", "dotted")[colour % 4]
        layers += [replace(each, label=name, colour=colour, style=style) for each in curves]  # type: ignore[arg-type]
        layers += [replace(each, label="" if curves else name, colour=colour) for each in points]
    first = next(iter(figures.values()))
    curve = "".join(each.label for each in _main_curve(first))
    note = _("Lines: {curve}.").format(curve=curve) if curve else ""
    return [replace(first, layers=layers, note=note, x_range=None, y_range=None)]
