import base64
import html
import io
import re
from datetime import timedelta

import openpyxl
import pypdf
import pytest
from django.utils import timezone

from dogbone.analyses.services import set_rules
from dogbone.jobs.sweep import sweep
from dogbone.projects.models import Project, Role
from dogbone.records.services import add_tests, exclude_tests
from dogbone.reports import formats
from dogbone.reports.document import compose
from dogbone.reports.models import Edition, Report
from dogbone.reports.services import issue, project_report
from dogbone.ui.blocks import Figure
from dogbone.ui.figures import to_svg
from tests.platform.samples import QUICK, analyse, pdf_pages, pdf_text, strength_series, work_off

AWKWARD = "=1+1 <i>x</i> #a $b$"
FOREIGN = "시편 Prüfung"


def issued(report):
    edition = issue(report)
    work_off()
    return Edition.objects.get(pk=edition.pk)


def test_text_stays_text_and_numbers_stay_numbers_in_every_format(project):
    bars = strength_series(project, AWKWARD)
    exclude_tests([bars.tests.first()], None, FOREIGN)
    strength = {"series": bars.pk, "name": AWKWARD}
    run = analyse(
        bars, "interference", **QUICK | {"strength": strength, "stress": QUICK["stress"] | {"name": FOREIGN}}
    )
    edition = issued(project_report(project))

    page = bytes(edition.html).decode()
    assert "<i>x</i>" not in page
    assert html.escape(AWKWARD) in page
    assert not re.search(r'(src|href)="(?!data:|#)', page)
    figure = base64.b64decode(re.search(r'base64,([^"]+)', page)[1]).decode()
    assert html.escape(AWKWARD) in figure

    text = pdf_text(edition.pdf)
    for part in (AWKWARD, "시편", "Prüfung", "Page 1 of ", f"From run {run.pk}", "Method:"):
        assert part in text
    assert not any(page.images for page in pypdf.PdfReader(io.BytesIO(edition.pdf)).pages)

    cells = [
        cell
        for sheet in openpyxl.load_workbook(io.BytesIO(edition.xlsx))
        for row in sheet.iter_rows()
        for cell in row
    ]
    assert {cell.data_type for cell in cells if cell.value == AWKWARD} == {"s"}
    assert pytest.approx(run.result["failure_probability"]) in [
        cell.value for cell in cells if cell.data_type == "n"
    ]

    # As PDF/UA, a letter that no font has is an error.
    document = compose(edition, 1)
    for section in document.sections:
        section.drawn = [to_svg(block) for block in section.blocks if isinstance(block, Figure)]
    assert formats.to_pdf(document, accessible=True).startswith(b"%PDF")


def test_editions_are_numbered_never_change_and_say_what_changed(project):
    bars = strength_series(project)
    analysis = analyse(bars, "interference", **QUICK).analysis
    set_rules(analysis, requirement="failure_probability <= 0.02")
    first, second = issued(project_report(project)), issued(project_report(project))
    add_tests(bars, [{"strength": value, "survived": False} for value in (150.0, 180.0, 200.0)])
    third = issued(first.report)
    set_rules(analysis, rerun="manual")
    add_tests(bars, [{"strength": 500.0, "survived": False}])
    fourth = issued(first.report)
    assert [each.number for each in (first, second, third, fourth)] == [1, 2, 3, 4]
    assert "Nothing has changed since no. 1" in pdf_text(second.pdf)
    assert re.search("What changed since no. 2.*Not shown;.*Not met;", pdf_text(third.pdf))
    assert "Out of date. Its inputs" not in pdf_text(third.pdf)
    assert "Out of date. Its inputs" in pdf_text(fourth.pdf)
    assert bytes(Edition.objects.get(number=1).pdf) == bytes(first.pdf)
    with pytest.raises(TypeError):
        first.save()


def test_a_report_on_two_projects_is_only_for_those_in_both(project, member, client):
    other = Project.objects.create(name="Other")
    edition = issued(project_report(project, other))
    client.force_login(member(Role.MANAGER))
    assert client.get(edition.report.get_absolute_url()).status_code == 404
    edition.report.other_projects.clear()
    assert client.get(edition.report.get_absolute_url()).status_code == 200
    assert client.get(f"/editions/{edition.pk}.pdf").status_code == 404


def test_a_scheduled_report_is_issued_once(project):
    Report.objects.create(
        project=project, name="Weekly", repeat="weekly", due_at=timezone.now() - timedelta(days=30)
    )
    for _ in range(2):
        sweep()
        work_off()
    assert Edition.objects.get().number == 1


def test_the_command_makes_a_draft_of_some_analyses(project, dogbone, tmp_path, monkeypatch):
    monkeypatch.setattr(
        "dogbone.cli.report.wait_for", lambda jobs, show: (work_off(), jobs[0].refresh_from_db())
    )
    bars = strength_series(project)
    wanted, scratch = analyse(bars, "distribution").analysis, analyse(bars, "interference", **QUICK).analysis
    common = ["report", "--project", "Wing", "--out", out := tmp_path / "r.pdf"]
    dogbone(*common, "--analysis", wanted.name, "--draft", "--out", tmp_path / "r.docx")
    pages = pdf_pages(out.read_bytes())
    assert all("DRAFT" in page for page in pages)
    assert (wanted.name in pages[0], scratch.name in pages[0]) == (True, False)
    assert (tmp_path / "r.docx").read_bytes().startswith(b"PK")
    assert wanted.name in dogbone(*common, "--analysis", "Other", status=2).err
    assert "no. 1" in dogbone(*common).out
    assert "Results of every specimen" in pdf_text(out.read_bytes())
