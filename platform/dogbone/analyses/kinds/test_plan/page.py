"""The result page of `test-plan`."""

from dogbone.analyses.kind import Inputs
from dogbone.analyses.kinds.test_plan.names import plan_name
from dogbone.analyses.kinds.test_plan.result import Merits, PlanResult
from dogbone.analyses.pages import SYMBOLS, Style, scatter_label
from dogbone.analyses.result_parts.plans import (
    Allocation,
    Assumptions,
    ByTarget,
    NextTestsResult,
)
from dogbone.text import gettext as _
from dogbone.text import gettext_noop as N_
from dogbone.ui.blocks import Block, Cell, Figure, Headline, Headlines, Layer, Line, Points, Rule, Table, Text
from dogbone.ui.numbers import EXACT, format_cell, value_text, with_unit

_ERRORS = {
    "limit_lower": N_("Fatigue limit 10% lower"),
    "limit_higher": N_("Fatigue limit 10% higher"),
    "limit_scatter_halved": N_("σγ halved"),
    "limit_scatter_doubled": N_("σγ doubled"),
    "life_scatter_halved": N_("σ halved"),
    "life_scatter_doubled": N_("σ doubled"),
    "slope_smaller": N_("β₁ 20% smaller"),
    "slope_larger": N_("β₁ 20% larger"),
}


def present(result: Assumptions, inputs: Inputs) -> list[Block]:
    blocks = _under_way(result) if isinstance(result, NextTestsResult) else []
    if isinstance(result, PlanResult):
        blocks += _new_series(result)
    return [*blocks, _basis(result)]


def _spread(precision: float | None) -> str:
    """Where it is wide, an interval in logs is too lopsided for a ±."""
    if precision is None:
        return _("not determined")
    return (
        f"±{format_cell(100 * precision, 2)}%" if precision < 0.5 else f"×/÷ {format_cell(1 + precision, 3)}"
    )


def _load(result: Assumptions, load: float | None, digits: int = EXACT) -> str:
    return value_text(load, result.unit, digits)


def _target(result: Assumptions, target: str) -> str:
    name = _("{share:g}% life at {load}") if target == "life" else _("{share:g}% fatigue limit")
    return name.format(share=100 * result.quantile, load=_load(result, result.service_load))


def _allocation(plan: Allocation) -> str:
    parts = [
        _("{count} at {load}").format(count=level.specimens, load=format_cell(level.stress, EXACT))
        for level in plan.levels
    ]
    if stairs := plan.staircase:
        text = _("{count} in a staircase from {load}")
        parts.append(text.format(count=stairs.specimens, load=format_cell(stairs.stress, EXACT)))
    return "; ".join(parts)


def _precision_headline(
    result: Assumptions, label: str, precision: ByTarget, key: str, note: str = ""
) -> Headline:
    value, about = precision[result.target], _target(result, result.target)
    note = f"{about}; {note}" if note else about
    if value is None:
        return Headline(label, _("not determined"), note=note, key=key)
    return Headline(label, 100 * value, "%", note, digits=2, key=key)


def _hours_headline(result: Assumptions, label: str, plan: Allocation, key: str) -> Headline:
    note = _("at {frequency:g} Hz").format(frequency=result.frequency)
    return Headline(label, plan.hours, "h", note, digits=3, key=key)


def _level_table(result: Assumptions, title: str, plan: Allocation, note: str = "") -> Table:
    rows: list[list[Cell]] = [
        [level.stress, level.specimens, round(level.runouts, 1), level.hours] for level in plan.levels
    ]
    rows.append([_("All"), plan.specimens, round(plan.runouts, 1), plan.hours])
    columns = [
        with_unit(_("Load"), result.unit),
        _("Specimens"),
        _("Expected run-outs"),
        _("Machine hours"),
    ]
    return Table(title, columns, rows, note, [EXACT, EXACT, EXACT, 3])


def _under_way(result: NextTestsResult) -> list[Block]:
    target, following, more = result.target, result.next, result.more
    still = _("over {count:,}").format(count=result.ceiling) if more is None else format_cell(more)
    words = {
        "n": result.n,
        "target": _target(result, target),
        "now": _spread(result.precision_now[target]),
        "wanted": _spread(result.precision_wanted),
        "more": still,
        "count": following.specimens,
        "loads": f"{_allocation(following)} {result.unit}".strip(),
    }
    verdict = _("Tests done: {n}. Expected precision of the {target}: {now}.") + " "
    if result.sufficient:
        verdict += _("That is enough for {wanted}. If you test {count} more, use these loads: {loads}.")
    else:
        verdict += _(
            "Further tests needed for {wanted}: {more}. Test the next {count} at these loads: {loads}."
        )
    to_run = result.ceiling if more is None else more
    headlines = [
        Headline(_("Enough tests"), _("yes") if result.sufficient else _("no")),
        Headline(_("Still to run"), to_run, key="tests_to_run", shown_as=still if more is None else ""),
        Headline(_("Tests needed"), result.required_n, key="required_n"),
        _precision_headline(result, _("Precision now"), result.precision_now, "precision_now"),
        _precision_headline(result, _("After the next tests"), following.precision, "precision_next"),
        _hours_headline(result, _("Time for the next tests"), following, "next_hours"),
    ]
    advice = _("The best loads move as results come in, so plan again after these.")
    blocks: list[Block] = [
        Text(verdict.format(**words)),
        Headlines(headlines),
        _level_table(result, _("The next tests"), following, advice),
    ]
    if more and result.needed and result.needed != following:
        title = _("All the tests needed for {wanted}").format(**words)
        blocks.append(_level_table(result, title, result.needed))
    return [*blocks, *_outlook_figure(result)]


def _outlook_figure(result: NextTestsResult) -> list[Block]:
    target = result.target
    points = [(0, result.precision_now[target]), *((p.more, p.precision) for p in result.outlook)]
    known = [(result.n + more, 100 * value) for more, value in points if value is not None]
    if len(known) < 2:
        return []
    tests, precisions = zip(*known, strict=True)
    layers: list[Layer] = [
        Line(tests, precisions, _("Predicted")),
        Rule("y", 100 * result.precision_wanted, _("Wanted")),
    ]
    note = _("With 95% confidence, if the further tests are at the best loads.")
    if check := result.needed_simulation:
        if check.precision is not None:
            layers.append(Points([result.required_n], [100 * check.precision], _("Simulated"), 1))
        note += " " + _(
            "{repeats} simulated series of {size} tests gave {precision}; {unfitted} could not be fitted."
        ).format(
            repeats=check.repeats,
            unfitted=check.unfitted,
            precision=_spread(check.precision),
            size=result.required_n,
        )
    title = _("Precision of the {target}").format(target=_target(result, target))
    wide = max(precisions) > 20 * min(precisions)
    return [Figure(title, _("Tests in all"), _("Precision [%]"), layers, note, y_log=wide)]


def _new_series(result: PlanResult) -> list[Block]:
    plans = result.plans
    practical, three = plans[:2]
    lead = _("For a new series of {count} specimens, test {loads}.").format(
        count=practical.specimens, loads=f"{_allocation(practical)} {result.unit}".strip()
    )
    check = practical.simulation
    simulated = _("simulated: {value}").format(value=_spread(check.precision)) if check else ""
    headlines = [
        _precision_headline(result, _("Expected precision"), practical.precision, "precision", simulated),
        _hours_headline(result, _("Machine time"), practical, "hours"),
        Headline(_("Expected run-outs"), round(practical.runouts, 1), digits=EXACT, key="runouts"),
    ]
    return [
        Text(lead),
        Headlines(headlines),
        _level_table(
            result, plan_name(practical), practical, _("Its extra levels can reveal a wrong curve.")
        ),
        _level_table(result, plan_name(three), three, _("Three levels cannot show whether the curve fits.")),
        _plan_figure(result, practical),
        _comparison(result),
        *([_simulation_table(result)] if check else []),
        *(
            _wrong_table(result, plan.criterion)
            for plan in plans
            if plan.design == "practical" and plan.criterion
        ),
    ]


def _plan_figure(result: PlanResult, plan: Allocation) -> Figure:
    styles: list[Style] = ["dashed", "solid", "dashdot"]
    layers: list[Layer] = [
        Line(c.cycles, c.stress, _("{share:.0%} failed").format(share=c.probability), 0, style)
        for c, style in zip(result.curves, styles, strict=True)
    ]
    cycles = result.curves[0].cycles
    for colour, level in enumerate(plan.levels, 1):
        label = _("{count} at {load}").format(count=level.specimens, load=_load(result, level.stress))
        layers.append(Line([cycles[0], cycles[-1]], [level.stress] * 2, label, colour, "dotted"))
    title, load = _("The practical plan on the assumed curves"), with_unit(_("Load"), result.unit)
    return Figure(title, _("Cycles"), load, layers, _("The curves end at the run-out limit."), x_log=True)


def _comparison(result: PlanResult) -> Table:
    rows: list[list[Cell]] = [
        [
            plan_name(plan),
            _allocation(plan),
            round(plan.runouts, 1),
            plan.hours,
            _spread(plan.precision.fatigue_limit),
            _spread(plan.precision.life),
            plan.d_efficiency,
        ]
        for plan in result.plans
    ]
    columns = [_("Plan"), with_unit(_("Specimens at each load"), result.unit), _("Run-outs"), _("Hours")]
    columns += [_target(result, "fatigue_limit"), _target(result, "life"), _("D-efficiency")]
    note = _(
        "Predicted precision, with 95% confidence. D-efficiency is what one specimen tells about all five "
        "parameters, where even spacing is 1."
    )
    return Table(_("The plans compared"), columns, rows, note, [0, 0, EXACT, 3, 0, 0, 3], marked_row=0)


def _simulation_table(result: PlanResult) -> Table:
    rows: list[list[Cell]] = []
    for plan in result.plans:
        if check := plan.simulation:
            target = check.target
            met = _("{count} of {total}").format(count=check.within, total=check.repeats)
            spreads = [_spread(plan.precision[target]), _spread(check.precision)]
            verdict = _("agrees") if check.holds else _("falls short")
            rows.append([plan_name(plan), _target(result, target), *spreads, met, check.unfitted, verdict])
    columns = [_("Plan"), _("Of"), _("Predicted"), _("Simulated"), _("Within prediction"), _("No fit")]
    note = _(
        "The simulated precision is what 95% of the fitted series achieved. It rests on the few worst of "
        "them, so simulate several hundred before choosing between plans by it."
    )
    return Table(_("Check by simulation"), [*columns, _("Verdict")], rows, note)


def _wrong_table(result: PlanResult, criterion: str) -> Table:
    plans = [plan for plan in result.plans if plan.criterion in (criterion, None)]

    def cell(merits: Merits) -> Cell:
        return merits.d_efficiency if criterion == "d_optimal" else _spread(merits.precision[criterion])

    rows: list[list[Cell]] = [[_("As planned"), *map(cell, plans)]]
    rows += [[_(label), *(cell(plan.if_wrong[name]) for plan in plans)] for name, label in _ERRORS.items()]
    what = _("D-efficiency") if criterion == "d_optimal" else _target(result, criterion)
    title = _("If the planning values are off: {what}").format(what=what)
    return Table(title, [_("The truth"), *map(plan_name, plans)], rows, digits=3, marked_row=0)


def _basis(result: Assumptions) -> Table:
    values = result.planning_values
    sources = {"entered": _("as entered"), "series": _("from a fit of this series"), "stored": _("from “{}”")}
    loads = _("{low} to {high}, in steps of {step}").format(
        low=format_cell(result.min_load, EXACT),
        high=_load(result, result.max_load),
        step=format_cell(result.load_step, EXACT),
    )
    rows = [
        [_("Planning values"), sources[result.source].format(result.source_name)],
        *([symbol, format_cell(getattr(values, name))] for name, symbol in SYMBOLS.items()),
        [
            _("Scatter of life, and of the limit"),
            ", ".join(map(scatter_label, (values.life, values.limit))),
        ],
        [_target(result, "fatigue_limit"), _load(result, result.targets.fatigue_limit, 4)],
        [
            _target(result, "life"),
            _("{count} cycles").format(count=format_cell(result.targets.life, 3)),
        ],
        [_("Loads"), loads],
        [_("Run-out limit"), _("{count} cycles").format(count=format_cell(result.runout_limit, EXACT))],
        [_("Test frequency"), f"{result.frequency:g} Hz"],
    ]
    return Table(_("What the plan assumes"), [_("Assumption"), _("Value")], rows)
