"""Issue reports."""

from collections.abc import Iterable
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.db.models import Max, Q
from django.utils import timezone
from django.utils.translation import gettext as _

from dogbone.analyses.freshness import REVIEW_TASK
from dogbone.analyses.models import Analysis
from dogbone.errors import InputError
from dogbone.jobs.broker import enqueue, nudge
from dogbone.jobs.models import ACTIVE, Status
from dogbone.jobs.quota import check_quota
from dogbone.jobs.runner import Claim
from dogbone.jobs.snapshots import one_moment
from dogbone.projects.models import Project
from dogbone.reports.approval import tell_owner
from dogbone.reports.document import compose, signed
from dogbone.reports.layout import Document, fingerprint, freeze, thaw
from dogbone.reports.models import Edition, Report, Stage
from dogbone.ui.blocks import Figure

__all__ = ["file_of", "issue", "project_report"]

PATIENCE = timedelta(minutes=10)  # with results that are being brought up to date
DRAFTS_KEPT = 5
MOST_QUICK_PARTS = 15  # a longer draft would hold up fits and imports


@transaction.atomic
def project_report(project: Project, *others: Project) -> Report:
    """The report that covers just these projects, made if there is none."""
    Project.objects.select_for_update(no_key=True).get(pk=project.pk)
    wanted = set(others) - {project}
    for report in project.reports.filter(composed=False).order_by("pk"):
        if set(report.other_projects.all()) == wanted:
            return report
    report = Report.objects.create(project=project, name=", ".join(map(str, [project, *others]))[:200])
    report.other_projects.set(wanted)
    return report


@transaction.atomic
def issue(report: Report, user: Any = None, only: Iterable[Analysis] = (), draft: bool = False) -> Edition:
    """Queue the next edition. It first waits for the runs that are under way for it.

    Of a test report it is always a draft: only `approval.approve` gives that a number.
    """
    Report.objects.select_for_update(no_key=True).get(pk=report.pk)
    stage = Stage.DRAFT if draft or report.composed else Stage.ISSUED
    ids = sorted({analysis.pk for analysis in only})
    for unbuilt in report.editions.filter(stage=stage, status__in=(Status.WAITING, Status.QUEUED)):
        if unbuilt.only == ids:
            return unbuilt
    check_quota(user)
    drafts = report.editions.filter(stage=Stage.DRAFT).exclude(status__in=ACTIVE)
    drafts.filter(pk__in=list(drafts.values_list("pk", flat=True)[DRAFTS_KEPT - 1 :])).delete()
    edition = Edition.objects.create(
        report=report,
        requested_by=user,
        stage=stage,
        only=ids,
        status=Status.WAITING,
        queue="quick" if report.composed and report.parts.count() <= MOST_QUICK_PARTS else "long",
    )
    edition.other_projects.set(report.other_projects.exclude(pk=report.project_id))
    nudge(REVIEW_TASK)
    release_waiting()
    return Edition.objects.get(pk=edition.pk)


def issue_scheduled(report: Report) -> None:
    issue(report)
    if report.composed:
        tell_owner(report, _("Its schedule has made a new draft. Read it, and approve it if it is right."))


@transaction.atomic
def release_waiting() -> None:
    waiting = Edition.objects.filter(status=Status.WAITING)
    for edition in waiting:
        analyses = Analysis.objects.filter(project__in=edition.project_ids())
        if edition.report.composed or edition.only:
            analyses = analyses.filter(
                Q(pk__in=edition.only) | Q(pk__in=edition.report.parts.values("analysis"))
            )
        busy = analyses.filter(Q(unreviewed=True) | Q(runs__status__in=ACTIVE)).exists()
        if (not busy or timezone.now() - edition.requested_at > PATIENCE) and waiting.filter(
            pk=edition.pk
        ).update(status=Status.QUEUED):
            enqueue(edition)


def build(claim: Claim[Edition]) -> None:
    edition = claim.job
    if edition.stage == Stage.APPROVED:
        return claim.finish(**_typeset(claim, signed(thaw(edition.frozen or b""), edition)))
    while True:
        claim.report(0, _("Collecting the results"))
        with one_moment():
            number = _next_number(edition)
            document = compose(edition, number)
        _draw(claim, document)
        files = _typeset(claim, document)
        if edition.stage == Stage.DRAFT:
            return claim.finish(fingerprint=fingerprint(document), **files)
        with transaction.atomic():
            Report.objects.select_for_update(no_key=True).get(pk=edition.report_id)
            if _next_number(edition) == number:  # else another edition took it meanwhile
                return claim.finish(number=number, reference=document.reference, **files)


def _draw(claim: Claim[Edition], document: Document) -> None:
    from dogbone.ui.figures import to_svg  # slow to import

    for done, section in enumerate(document.sections):
        claim.report(0.1 + 0.6 * done / len(document.sections), _("Drawing the figures"))
        section.drawn = [to_svg(block) for block in section.blocks if isinstance(block, Figure)]


def _typeset(claim: Claim[Edition], document: Document) -> dict[str, Any]:
    from dogbone.reports import formats, workbook  # these libraries are slow to import

    claim.report(0.7, _("Typesetting"))
    return {
        "contents": document.contents,
        "frozen": freeze(document),
        "unprintable": formats.unprintable(document),
        "html": formats.to_html(document),
        "xlsx": workbook.to_xlsx(document),
        "pdf": formats.to_pdf(document),
    }


def file_of(edition: Edition, file_format: str) -> bytes:
    if file_format != "docx":
        return bytes(getattr(edition, file_format))
    if edition.frozen is None:
        raise InputError(_("This edition is older than editable copies. Issue the report again for one."))
    from dogbone.reports.word import to_docx

    return to_docx(thaw(edition.frozen))


def _next_number(edition: Edition) -> int:
    return (Edition.objects.filter(report=edition.report_id).aggregate(last=Max("number"))["last"] or 0) + 1
