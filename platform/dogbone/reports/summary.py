"""The results and verdicts on a report's first page."""

from collections import Counter
from typing import Any

from django.utils.translation import gettext as _

from dogbone.analyses.models import Analysis, Run, State
from dogbone.analyses.requirements import Requirement, stored_headlines
from dogbone.records.series_data import SeriesData
from dogbone.ui.blocks import Block, Cell, Headline, Headlines, Table, Text
from dogbone.ui.numbers import headline_note, headline_text

__all__ = ["changes_since", "decision_rule", "design_values", "line_of", "status_summary"]

Line = dict[str, Any]  # of Edition.contents


def line_of(analysis: Analysis, run: Run | None, read: list[SeriesData]) -> Line:
    return {
        **{
            name: getattr(analysis, name)
            for name in ("id", "name", "state", "verdict", "needs_tests", "out_of_date")
        },
        "project": analysis.project_id,
        "run": run and run.pk,
        "tests": run and run.test_count,
        "summary": analysis.summary or _("No result yet."),
        "warnings": len(run.warnings) if run else 0,
        "simulated": any(data.simulated for data in read),
    }


def _state(line: Line) -> str:
    return str(State(line["state"]).label) if line["state"] else ""


def status_summary(lines: list[Line]) -> list[Block]:
    if not lines:
        return [Text(_("There are no analyses yet."))]
    states = Counter(line["state"] for line in lines)
    set_count = len(lines) - states[""]
    counts = [
        Headline(_("Requirements met"), states[State.MET], note=_("of {count}").format(count=set_count)),
        Headline(_("Not met"), states[State.NOT_MET]),
        Headline(_("Not shown"), states[State.NOT_SHOWN], note=_("met by the estimate alone")),
        Headline(
            _("Need more tests"), sum(line["needs_tests"] or line["state"] == State.NO_DATA for line in lines)
        ),
        Headline(
            _("Out of date"),
            sum(line["out_of_date"] for line in lines),
            note=_("of {count} analyses").format(count=len(lines)),
        ),
    ]
    attention: list[Block] = [
        Text(f"{_state(line)}: {line['name']}. {line['verdict']}")
        for state in (State.NOT_MET, State.NOT_SHOWN, State.NO_DATA)
        for line in lines
        if line["state"] == state
    ]

    def status(line: Line) -> str:
        marks = [
            _state(line),
            line["out_of_date"] and _("Out of date"),
            line["needs_tests"] and _("Needs tests"),
        ]
        return ", ".join(filter(None, marks))

    rows: list[list[Cell]] = [
        [n, line["name"], line["summary"], status(line), line["warnings"] or None]
        for n, line in enumerate(lines, 1)
    ]
    return [
        Headlines(counts),
        *attention,
        Table(_("Results"), ["§", _("Analysis"), _("Result"), _("Status"), _("Warnings")], rows),
    ]


def changes_since(number: int, earlier: list[Line], lines: list[Line]) -> Block:
    before, after = ({line["id"]: line for line in each} for each in (earlier, lines))

    def said(line: Line | None) -> str:
        if line is None:
            return "–"
        tests = line["tests"] and _("{count:,} tests").format(count=line["tests"])
        return "; ".join(
            filter(None, [_state(line), line["summary"], tests, line["out_of_date"] and _("out of date")])
        )

    rows = [
        [line["name"], said(before.get(pk)), said(after.get(pk))] for pk, line in (before | after).items()
    ]
    if changed := [row for row in rows if row[1] != row[2]]:
        return Table(
            _("What changed since no. {number}").format(number=number),
            [_("Analysis"), _("Then"), _("Now")],
            changed,
        )
    return Text(_("Nothing has changed since no. {number}.").format(number=number))


def design_values(numbered: dict[int, tuple[Analysis, Run | None]]) -> list[Block]:
    """The two leading values of each analysis, and each requirement's verdict."""
    values: list[list[Cell]] = []
    verdicts: list[list[Cell]] = []
    for number, (analysis, run) in numbered.items():
        leading = [Headline(**each) for each in run.headlines[:2]] if run and not analysis.mixed else []
        said = [
            f"{each.label}: {headline_text(each)}" + (f" ({note})" if (note := headline_note(each)) else "")
            for each in leading
        ]
        if run and run.warnings:
            said.append(_("Read the warnings in section {number}.").format(number=number))
        values.append([number, analysis.name, "\n".join(said) or _("No result.")])
        if analysis.state:
            verdicts.append([number, analysis.verdict, analysis.get_state_display()])
    tables = [
        Table(_("Design values and results"), ["§", _("Analysis"), _("Result")], values),
        Table(_("Requirements"), ["§", _("Requirement"), _("Verdict")], verdicts),
    ]
    return [table for table in tables if table.rows]


def decision_rule(analysis: Analysis, run: Run) -> Text:
    """How its verdict was reached, and whether that allows for doubt."""
    wanted = Requirement.parse(analysis.requirement)
    headline = stored_headlines(run.headlines).get(wanted.key) or Headline("", None)
    if headline.bound_side == ("lower" if wanted.at_least else "upper"):
        rule = _(
            "Met means that the confidence bound, which allows for the number of tests and for doubt about "
            "their distribution, is within the limit. Not shown means that only the estimate is."
        )
    elif wanted.end:
        rule = _("The {end} end of the {level} interval is compared with the limit.").format(
            end=_("lower") if wanted.end == "lower" else _("upper"), level=headline.interval_level
        )
    else:
        rule = _(
            "The value is compared with the limit as it stands. It allows for the scatter of the tests only "
            "as far as its own name and the method say."
        )
    margin = _("Rounding plays no part, and no margin is added for the uncertainty of measurement.")
    return Text(f"{rule} {margin}", _("Decision rule"))
