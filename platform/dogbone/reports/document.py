"""What a report says, as blocks. HTML, PDF and XLSX all show this."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any
from zoneinfo import ZoneInfo

from django.utils import timezone
from django.utils.translation import gettext as _

from dogbone import __version__
from dogbone.analyses.inputs.narrowing import tests_read
from dogbone.analyses.kind import Inputs
from dogbone.analyses.kinds import find_kind
from dogbone.analyses.models import Analysis, Run, State
from dogbone.records.conditions import describe_group
from dogbone.records.presenting import outcome
from dogbone.records.series_data import SeriesData
from dogbone.reports.models import Edition
from dogbone.ui.blocks import Block, Cell, Headline, Headlines, Table, Text
from dogbone.ui.numbers import EXACT, format_cell

__all__ = ["Document", "Section", "compose"]

MOST_EXCLUSIONS = 100
Line = dict[str, Any]  # of Edition.contents


@dataclass
class Section:
    title: str
    subtitle: str = ""
    alerts: list[tuple[str, str]] = field(default_factory=list)  # (tone, text); tones are the site's
    blocks: list[Block] = field(default_factory=list)
    drawn: list[str] = field(default_factory=list)  # its figures as SVG


@dataclass
class Document:
    title: str
    subtitle: str
    sections: list[Section]  # the summary first
    contents: list[Line]


def compose(edition: Edition, number: int) -> Document:
    report, zone = edition.report, edition.report.zone()
    analyses = Analysis.objects.filter(project__in=edition.project_ids()).select_related("project")
    sections: list[Section] = []
    lines = []
    for analysis in analyses.order_by("project__name", "name", "pk"):
        run = analysis.runs.filter(pk=analysis.answer_id or 0).first()
        read = tests_read(Inputs.from_json(run.inputs or {}), run.parameters) if run else []
        sections.append(_section(len(sections) + 1, analysis, run, read, zone))
        lines.append(_line(analysis, run, read))
    previous = (
        report.editions.filter(number__lt=number).order_by("-number").only("number", "contents").first()
    )
    # What an earlier edition said of a project that this one lacks is not for this one's readers.
    earlier = previous and [line for line in previous.contents if line["project"] in edition.project_ids()]
    summary = Section(_("Summary"), blocks=_summary(lines))
    if any(line["simulated"] for line in lines):
        summary.alerts.append(
            ("info", _("Some of these results rest on simulated tests. Their sections say so."))
        )
    if previous:
        summary.blocks.append(_changes(previous.number or 0, earlier or [], lines))
    projects = ", ".join([report.project.name, *edition.other_projects.values_list("name", flat=True)])
    subtitle = _("No. {number}, issued {when:%Y-%m-%d %H:%M %Z} with Dogbone {version}. Covers: {projects}.")
    subtitle = subtitle.format(
        number=number, when=timezone.now().astimezone(zone), version=__version__, projects=projects
    )
    return Document(report.name, subtitle, [summary, *sections], lines)


def _line(analysis: Analysis, run: Run | None, read: list[SeriesData]) -> Line:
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


def _summary(lines: list[Line]) -> list[Block]:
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


def _changes(number: int, earlier: list[Line], lines: list[Line]) -> Block:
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


def _section(
    number: int, analysis: Analysis, run: Run | None, read: list[SeriesData], zone: ZoneInfo
) -> Section:
    kind = find_kind(analysis.kind)
    section = Section(
        f"{number}. {analysis.name}", f"{analysis.project} · {_(kind.title) if kind else analysis.kind}"
    )
    if run is None:
        section.alerts.append(("warning", _("This analysis has no result yet.")))
        return section
    source = _("From run {run}, of {when:%Y-%m-%d %H:%M %Z}, by Dogbone {version}.")
    section.subtitle += " · " + source.format(
        run=run.pk,
        when=(run.finished_at or run.requested_at).astimezone(zone),
        version=run.software.get("dogbone", __version__),
    )
    if analysis.mixed:
        section.alerts.append(("error", analysis.mixed_notice))
        return section
    if analysis.out_of_date:
        section.alerts.append(("error", _("Out of date. Its inputs have changed since this run.")))
    if analysis.state:
        section.alerts.append((analysis.state, f"{analysis.get_state_display()}. {analysis.verdict}"))
    if run.error:
        section.alerts.append(("warning", f"{run.get_status_display()}. {run.error}"))
    if any(data.simulated for data in read):
        section.alerts.append(("info", _("This result rests on simulated tests.")))
    section.alerts += [("warning", warning["message"]) for warning in run.warnings]
    blocks = [block for block in run.blocks() if getattr(block, "in_reports", True)]
    section.blocks = [*blocks, *_data_tables(read), *([_method(kind, run)] if kind else [])]
    return section


def _data_tables(read: list[SeriesData]) -> list[Block]:
    counts: list[list[Cell]] = [
        [
            ", ".join(filter(None, [data.name, describe_group(data.filters)])),
            len(data.tests),
            sum(bool(t.get("runout") or t.get("survived")) for t in data.tests),
            sum(bool(t.get("retest")) for t in data.tests),
            sum(bool(t["exclusion_reason"]) for t in data.tests),
        ]
        for data in read
    ]
    excluded: list[list[Cell]] = [
        [
            data.name,
            test["order"],
            test["specimen"],
            outcome(test),
            test["exclusion_reason"],
        ]
        for data in read
        for test in data.tests
        if test["exclusion_reason"]
    ]
    more = _("The first {shown} of {count:,} are listed.").format(shown=MOST_EXCLUSIONS, count=len(excluded))
    tables = [
        Table(_("Data"), [_("Series"), _("Tests"), _("Run-outs"), _("Retests"), _("Excluded")], counts),
        Table(
            _("Excluded tests"),
            [_("Series"), _("Test"), _("Specimen"), _("Outcome"), _("Reason")],
            excluded[:MOST_EXCLUSIONS],
            more if excluded[MOST_EXCLUSIONS:] else "",
        ),
    ]
    return [table for table in tables if table.rows]


def _method(kind: Any, run: Run) -> Text:
    """Variables and other series have tables of their own."""

    def shown(value: Any) -> str:
        if isinstance(value, dict):
            return ", ".join(f"{key} = {item}" for key, item in value.items())
        if isinstance(value, list):
            return ", ".join(map(shown, value))
        return _("yes") if value is True else format_cell(value, EXACT)

    settings = [
        f"{_(info.title or name)}: {shown(value)}"
        for name, info in kind.parameters.model_fields.items()
        if (value := run.parameters.get(name))
        and "Variable" not in str(info.annotation)
        and not name.endswith(("series", "analysis"))
    ]
    return Text(
        " ".join(
            [
                _("Method:"),
                _(kind.method or kind.summary),
                *([_("Settings:"), "; ".join(settings) + "."] if settings else []),
            ]
        )
    )
