"""What a report says, as blocks. HTML, PDF, XLSX and DOCX all show this."""

import base64
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from dogbone import __version__
from dogbone.analyses.for_each import is_grouped
from dogbone.analyses.inputs.narrowing import tests_read
from dogbone.analyses.kind import Inputs
from dogbone.analyses.models import Analysis, Run
from dogbone.records.models import Series
from dogbone.records.series_data import SeriesData
from dogbone.records.snapshot import snapshot
from dogbone.reports import specimens, summary
from dogbone.reports.layout import Document, Photo, Section
from dogbone.reports.models import Edition, Laboratory, Part, Report, Stage
from dogbone.reports.results import analysis_section
from dogbone.ui.blocks import Table, Text

__all__ = ["Document", "Section", "compose"]


class Body:
    """The numbered sections, and what the first page needs to know of them."""

    def __init__(self, edition: Edition) -> None:
        self.report, self.projects = edition.report, edition.project_ids()
        self.sections: list[Section] = []
        self.lines: list[summary.Line] = []
        self.results: dict[int, tuple[Analysis, Run | None]] = {}
        self.group_tables: list[Table] = []  # an answer for each group has its design values in one
        self.read: list[SeriesData] = []
        self.room = specimens.MOST_SPECIMENS
        if self.report.composed:
            for part in self.report.parts.select_related("series__project", "analysis__project"):
                self._add_part(part)
            return
        analyses = Analysis.objects.filter(project__in=self.projects).select_related("project")
        chosen = analyses.filter(pk__in=edition.only) if edition.only else analyses
        for analysis in chosen.order_by("project__name", "name", "pk"):
            self._add_analysis(analysis, full=True)
        # The tests as the results read them, so that the tables and the results agree.
        stored = self.series()
        for data in {(data.id, repr(data.filters)): data for data in self.read}.values():
            if series := stored.get(data.id or 0):
                self._add_series(series, data, full=True)

    def series(self) -> dict[int, Series]:
        found = Series.objects.filter(project__in=self.projects).select_related("project", "material")
        return found.in_bulk({data.id for data in self.read if data.id})

    def _add_part(self, part: Part) -> None:
        if part.analysis and part.analysis.project_id in self.projects:
            self._add_analysis(part.analysis, part.full)
        elif part.series and part.series.project_id in self.projects:
            self.read.append(snapshot(part.series))
            self._add_series(part.series, self.read[-1], part.full)

    def _add_analysis(self, analysis: Analysis, full: bool) -> None:
        run, number = analysis.runs.filter(pk=analysis.answer_id or 0).first(), len(self.sections) + 1
        read = tests_read(Inputs.from_json(run.inputs or {}), run.parameters) if run else []
        self.sections.append(analysis_section(number, analysis, run, read, self.report.zone(), full))
        self.lines.append(summary.line_of(analysis, run, read))
        self.results[number] = analysis, run and Run(headlines=run.headlines, warnings=run.warnings)
        self.read += read
        if run and is_grouped(run.result) and (blocks := self.sections[-1].blocks):
            self.group_tables += [
                replace(b, title=f"{number}. {analysis.name}") for b in blocks[:1] if isinstance(b, Table)
            ]

    def _add_series(self, series: Series, data: SeriesData, full: bool) -> None:
        self.sections.append(specimens.series_section(len(self.sections) + 1, series, data, full, self.room))
        self.room -= len(data.tests) if full and len(data.tests) <= self.room else 0


def compose(edition: Edition, number: int) -> Document:
    return compose_with_body(edition, number)[0]


def compose_with_body(edition: Edition, number: int) -> tuple[Document, Body]:
    report, body, lab = edition.report, Body(edition), Laboratory.get()
    front = _test_summary(report, body) if report.composed else _status_summary(edition, number, body)
    if any(data.simulated for data in body.read):
        front.alerts.append(
            ("info", _("Some of these results rest on simulated tests. Their sections say so."))
        )
    draft = edition.stage == Stage.DRAFT
    projects = ", ".join([report.project.name, *edition.other_projects.values_list("name", flat=True)])
    subtitle = (
        _("Draft of {when}, made with Dogbone {version}.")
        if draft
        else _("No. {number}, issued {when} with Dogbone {version}.")
    )
    subtitle += "" if report.composed else " " + _("Covers: {projects}.")
    preparers = report.preparers() if report.composed else [edition.requested_by]
    document = Document(
        report.name,
        subtitle.format(number=number, when=_when(report), version=__version__, projects=projects),
        [front, *body.sections, *_closing(report, body)],
        body.lines,
        lab=lab.name,
        address=lab.address,
        logo=base64.b64encode(lab.logo or b"").decode(),
        prepared_by=_names(preparers) or _("Dogbone, from the stored results"),
        reference="" if draft else f"S{report.pk}-{number}",
        mark=_("DRAFT") if draft else "",
        approval=_("Nobody: this is a draft") if draft else _("Nobody: this is a status report"),
    )
    return document, body


def signed(document: Document, edition: Edition) -> Document:
    """The draft that the approver saw, with its number and their name."""
    when = _when(edition.report, edition.approved_at)
    subtitle = _("Test report {reference}, issued {when} with Dogbone {version}.")
    return replace(
        document,
        subtitle=subtitle.format(reference=edition.reference, when=when, version=__version__),
        reference=edition.reference,
        mark="",
        approval=f"{_names([edition.approved_by])}, {when}",
    )


def _when(report: Report, moment: datetime | None = None) -> str:
    return f"{(moment or timezone.now()).astimezone(report.zone()):%Y-%m-%d %H:%M %Z}"


def _names(users: Iterable[Any]) -> str:
    return ", ".join(user.get_full_name() or user.get_username() for user in users if user)


def _status_summary(edition: Edition, number: int, body: Body) -> Section:
    blocks = [*summary.status_summary(body.lines), *specimens.tested_table(body.read, body.series())]
    before = edition.report.editions.filter(number__lt=number).order_by("-number")
    alike = (
        each for each in before.only("number", "contents", "only").iterator(10) if each.only == edition.only
    )
    if previous := next(alike, None):
        # What an earlier edition said of a project that this one lacks is not for this one's readers.
        earlier = [line for line in previous.contents if line["project"] in body.projects]
        blocks.append(summary.changes_since(previous.number or 0, earlier, body.lines))
    return Section(_("Summary"), blocks=blocks)


def _test_summary(report: Report, body: Body) -> Section:
    facts = [
        (_("Customer"), report.customer),
        (_("Order"), report.order),
        (_("Test method"), report.test_method),
        (_("Dates"), report.test_dates or specimens.dates_of_tests(body.read)),
    ]
    front = Section(_("Summary"), facts=[(label, value) for label, value in facts if value])
    if replaced := report.in_force():
        message = _("This revision replaces {reference}. The reason: {reason}")
        reason = report.reason or _("not given yet")
        front.alerts.append(("info", message.format(reference=replaced.reference, reason=reason)))
    if stale := [line["name"] for line in body.lines if line["out_of_date"]]:
        front.alerts.append(("error", _("Out of date: {names}.").format(names="; ".join(stale))))
    # A long summary must not push the results off the first page.
    front.blocks = [
        *specimens.tested_table(body.read, body.series()),
        *summary.design_values(body.results),
        *body.group_tables,
        *([Text(report.conclusion, _("Conclusion"))] if report.conclusion else []),
    ]
    if report.summary:
        front.blocks.insert(0 if len(report.summary) < 600 else len(front.blocks), Text(report.summary))
    return front


def _closing(report: Report, body: Body) -> list[Section]:
    if not report.composed:
        return []
    photos = report.photos.filter(project__in=body.projects, is_photo=True).defer("content")
    shown = Section(
        _("Photos"), photos=[Photo(p.label, base64.b64encode(p.picture or b"").decode()) for p in photos]
    )
    scope = _("The results relate only to the specimens tested. Copy this report only in full.")
    comments = Section(_("Comments"), blocks=[Text(text) for text in (report.comments, scope) if text])
    return [shown, comments] if shown.photos else [comments]
