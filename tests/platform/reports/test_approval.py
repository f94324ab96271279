import io
from datetime import timedelta

import docx
import pypdf
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone
from playwright.sync_api import expect

from dogbone.analyses.models import Notification
from dogbone.analyses.services import set_rules
from dogbone.attachments.services import attach
from dogbone.errors import InputError
from dogbone.jobs.sweep import sweep
from dogbone.projects.models import Role
from dogbone.records.models import Material
from dogbone.records.services import exclude_tests
from dogbone.reports.approval import approve
from dogbone.reports.models import Edition, Laboratory, Report, Stage
from dogbone.reports.services import file_of, issue, project_report
from tests.platform.samples import (
    QUICK,
    analyse,
    log_in,
    log_out,
    make_series,
    pdf_pages,
    pdf_text,
    picture,
    strength_series,
    work_off,
)


@pytest.fixture
def bars(project):
    series = strength_series(project)
    series.material = Material.objects.create(project=project, name="S355", standard="EN 10025")
    series.save()
    return series


@pytest.fixture
def analysis(bars):
    analysis = analyse(bars, "interference", **QUICK).analysis
    set_rules(analysis, requirement="failure_probability <= 0.2")
    analyse(bars, "distribution")  # scratch work
    return analysis


@pytest.fixture
def write(client, engineer, project, bars, analysis):
    """Save the report's form, and return its draft."""

    def save(**fields):
        report = Report.objects.filter(composed=True).first()
        address = f"/reports/{report.pk}/edit/" if report else f"/projects/{project.pk}/reports/new/"
        parts = [f"series-{bars.pk}-full", "", f"analysis-{analysis.pk}-short"]
        response = client.post(address, {"name": "Bar tests", "parts": parts, **fields})
        assert response.status_code == 302, response.context["form"].errors
        work_off()
        return Edition.objects.first()

    return save


def approved(draft, user):
    edition = approve(draft, user)
    work_off()
    return Edition.objects.get(pk=edition.pk)


def test_a_test_report_holds_what_a_customer_needs(write, bars, engineer, admin_client):
    logo = SimpleUploadedFile("logo.png", picture())
    admin_client.post(
        "/laboratory/", {"name": "Lab 4", "address": "Hall 2", "prefix": "L4", "new_logo": logo}
    )
    exclude_tests([bars.tests[4]], None, "Broke in the grip")
    photo = attach(bars, "fracture.png", picture(), caption="Cup and cone")
    texts = {
        "customer": "Yard 9",
        "order": "PO 77",
        "test_method": "ISO 6892-1",
        "conclusion": "Fit for use.",
    }
    draft = write(**texts, comments="Tested as received.", photos=[photo.pk])
    assert (draft.number, draft.reference) == (None, "")
    assert all("DRAFT" in page for page in pdf_pages(draft.pdf))

    edition = approved(draft, engineer)
    pages = pdf_pages(edition.pdf)
    for part in (
        *texts.values(),
        "Lab 4",
        "Hall 2",
        "S355",
        "Failure probability",
        "Met",
        "Approved by engineer",
    ):
        assert part in pages[0]
    for number, page in enumerate(pages, 1):
        assert f"Page {number} of {len(pages)}" in page
        assert "L4-0001" in page
    text = " ".join(pages)
    for part in ("EN 10025", "Broke in the grip", "Decision rule", "Cup and cone", "Tested as received."):
        assert part in text
    assert all(str(test.strength)[:8] in text for test in bars.tests)
    assert text.index("1. Bars") < text.index("2. ")
    assert not any(word in text for word in ("DRAFT", "accredit", "Distribution: Bars"))
    assert sum(len(page.images) for page in pypdf.PdfReader(io.BytesIO(edition.pdf)).pages) == 2

    copy = docx.Document(io.BytesIO(file_of(edition, "docx")))
    assert "not the approved original" in copy.sections[0].header.paragraphs[0].text
    assert max(len(table.rows) for table in copy.tables) == 41
    assert len(copy.inline_shapes) == 3


def test_approval_is_of_exactly_what_was_seen(write, bars, engineer):
    first = write(conclusion="Fit.")
    second = write(conclusion="Unfit.")
    with pytest.raises(InputError, match="changed since this draft"):
        approve(first, engineer)
    exclude_tests([bars.tests[0]], None, "Bent")
    with pytest.raises(InputError, match="changed since this draft"):
        approve(second, engineer)

    draft = write(conclusion="Unfit.")
    edition = approve(draft, engineer)
    exclude_tests([bars.tests[1]], None, "After approval")  # before a worker has typeset it
    work_off()
    assert "After approval" not in pdf_text(Edition.objects.get(pk=edition.pk).pdf)
    with pytest.raises(InputError, match="approved or replaced"):
        approve(draft, engineer)


def test_a_stale_result_cannot_be_approved(write, bars, analysis, engineer):
    set_rules(analysis, rerun="manual")
    exclude_tests([bars.tests[0]], None, "Bent")
    with pytest.raises(InputError, match="out of date"):
        approve(write(), engineer)


def test_a_second_person_and_a_correction(write, project, bars, engineer, member, client):
    project.second_person = True
    project.save()
    draft, checker = write(), member(Role.ENGINEER, "checker")
    with pytest.raises(InputError, match="second person"):
        approve(draft, engineer)
    with pytest.raises(InputError, match="role"):
        approve(draft, member(Role.TECHNICIAN))
    first = approved(draft, checker)

    bars.save()  # changes nothing
    work_off()
    assert not Notification.objects.filter(analysis=None).exists()
    for test in bars.tests[:2]:
        exclude_tests([test], None, "Bent")
        work_off()
    told = Notification.objects.get(analysis=None)
    assert (told.user, told.get_absolute_url()) == (engineer, first.report.get_absolute_url())
    assert "Tests behind TR-0001 have changed" in client.get("/admin/").text

    issue(first.report, checker)
    work_off()
    with pytest.raises(InputError, match="must say why"):
        approve(Edition.objects.first(), checker)
    Laboratory.objects.update(prefix="New")
    second = approved(write(reason="Two bars were bent."), checker)
    assert second.reference == first.superseded_by == "TR-0001 rev 2"
    assert "replaces TR-0001. The reason: Two bars were bent." in pdf_pages(second.pdf)[0]
    old = client.get(f"/editions/{first.pk}.pdf")
    assert old.content == bytes(first.pdf)
    assert "superseded" in old["Content-Disposition"]


def test_a_schedule_makes_a_draft_and_approves_nothing(write, engineer, project):
    report = approved(write(), engineer).report
    Report.objects.update(repeat="weekly", due_at=timezone.now() - timedelta(days=1))
    sweep()
    work_off()
    made = Edition.objects.first()
    assert (made.stage, made.approved_by, made.number) == (Stage.DRAFT, None, None)
    assert "Approved by Nobody" in pdf_text(made.pdf)
    assert "new draft" in Notification.objects.get(analysis=None).text
    assert project_report(project) != report


def test_four_scripts_print_and_a_missing_letter_is_reported(project):
    names = ["疲労試験の結果", "疲劳试验结果", "疲勞試驗", "Усталость", "Κόπωση", "피로 시험", "ล้า"]
    tests = [{"strength": 500.0 + n, "survived": False, "specimen": name} for n, name in enumerate(names)]
    analyse(make_series(project, "strength", tests, "試験片 Probe"), "distribution")
    issue(project_report(project))
    work_off()
    edition = Edition.objects.get()
    text = pdf_text(edition.pdf).replace(" ", "")
    assert all(name.replace(" ", "") in text for name in names[:-1])
    assert "[U+0E25]" in text
    assert "U+0E25 THAI CHARACTER LO LING" in edition.unprintable


@pytest.mark.django_db(transaction=True)
def test_from_draft_to_superseded_as_each_role(page, site, project, member, bars, analysis, monkeypatch):
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
    project.second_person = True
    project.save()
    for role in Role:
        member(role)

    def become(name, address):
        log_out(page)
        log_in(page, site, name, "test password")
        page.goto(site + address)

    def press(name):
        with page.expect_navigation():
            page.get_by_role("button", name=name).click()
        work_off()

    become("engineer", project.get_absolute_url())
    page.get_by_role("link", name="Write a test report").click()
    page.get_by_label("Title").fill("Bar tests")
    page.get_by_label(analysis.name, exact=True).select_option(label="Short")
    page.get_by_label("Bars", exact=True).select_option(label="Full")
    page.get_by_role("button", name="Move Bars up").click()
    press("Save and see the draft")
    expect(page.get_by_text("a second person must approve it")).to_be_visible()
    expect(page.get_by_role("heading", name="1. Bars")).to_be_visible()
    draft, report = page.url.removeprefix(site), Report.objects.get().get_absolute_url()
    for name in ("viewer", "technician"):
        become(name, draft)
        expect(page.get_by_text("no such page")).to_be_visible()

    become("manager", draft)
    press("Approve this draft")
    expect(page.get_by_text("TR-0001")).to_be_visible()
    become("technician", f"/tests/strength/{bars.tests[0].pk}/")
    page.get_by_label("Reason").fill("Bent")
    press("Exclude from analyses")
    become("engineer", "/admin/")
    page.get_by_role("link", name="Bar tests").click()
    page.get_by_role("link", name="Correct it").click()
    page.get_by_label("Reason for the correction").fill("One bar was bent.")
    press("Save and see the draft")
    become("manager", report)
    page.get_by_role("link", name="Read the draft").click()
    press("Approve this draft")

    become("viewer", report)
    expect(page.get_by_text("Superseded by TR-0001 rev 2")).to_be_visible()
    expect(page.locator(".db").get_by_role("button")).to_have_count(0)
    with page.expect_download() as download:
        page.get_by_role("link", name="PDF").first.click()
    assert "One bar was bent." in pdf_text(download.value.path().read_bytes())


def test_only_a_report_that_never_took_a_number_can_be_deleted(write, engineer, admin_client):
    def delete(report):
        admin_client.post(f"/admin/reports/report/{report.pk}/delete/", {"post": "yes"})
        return not Report.objects.exists()

    assert delete(write().report)
    assert not delete(approved(write(), engineer).report)
