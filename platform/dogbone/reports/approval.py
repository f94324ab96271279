"""Approve a test report's draft, and watch the tests behind it afterwards."""

import hashlib
import json
from collections.abc import Iterable
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext as _

from dogbone.analyses.freshness import REVIEW_TASK
from dogbone.analyses.notifications import notify_about
from dogbone.errors import InputError
from dogbone.jobs.broker import enqueue, nudge
from dogbone.jobs.models import Status
from dogbone.projects.models import Project, Role
from dogbone.records.models import Series
from dogbone.records.series_data import CONDITIONS, LOAD_FIELDS
from dogbone.records.services import lock_all
from dogbone.records.snapshot import as_values
from dogbone.reports.document import Body, compose_with_body
from dogbone.reports.layout import fingerprint
from dogbone.reports.models import BULKY, Edition, Laboratory, Report, Stage

__all__ = ["approve", "obstacle"]


def obstacle(draft: Edition, user: Any) -> str:
    """Why `user` cannot approve this draft now, if anything stops them."""
    report = draft.report
    if draft.stage != Stage.DRAFT or draft.status != Status.DONE or not report.composed:
        return _("Only a finished draft of a test report can be approved.")
    if not (draft.allows(user, Role.ENGINEER) and report.allows(user, Role.ENGINEER)):
        return _("Your role does not allow you to approve reports.")
    document, body = compose_with_body(draft, 0)
    strict = Project.objects.filter(pk__in=draft.project_ids(), second_person=True).exists()
    checks = [
        (
            fingerprint(document) != draft.fingerprint
            or set(report.project_ids()) != set(draft.project_ids()),
            _("The report or its results have changed since this draft. Make a new draft, and read that."),
        ),
        (not body.sections, _("The report has no series or analysis yet.")),
        (
            any(a.out_of_date or a.mixed or not run for a, run in body.results.values()),
            _("A result is missing or out of date. Run it again, then make a new draft."),
        ),
        (
            report.in_force() and not report.reason.strip(),
            _(
                "A correction must say why it replaces the approved report. "
                "Edit the report, and give the reason."
            ),
        ),
        (
            strict and user in report.preparers(),
            _("You helped to write this, and a second person must approve it."),
        ),
    ]
    return next((message for failed, message in checks if failed), "")


@transaction.atomic
def approve(draft: Edition, user: Any) -> Edition:
    """Number the draft and queue its typesetting. What it says is not composed again."""
    Laboratory.objects.get_or_create(pk=1)
    lab = Laboratory.objects.select_for_update().get(pk=1)  # one approval at a time, so numbers never clash
    report = draft.report = Report.objects.select_for_update(no_key=True).get(pk=draft.report_id)
    if not report.editions.filter(pk=draft.pk).exists():
        raise InputError(_("This draft has been approved or replaced meanwhile."))
    # With its series held still, so that no change slips in between the check and the digests.
    series = lock_all(Body(draft).series())
    if problem := obstacle(draft, user):
        raise InputError(problem)
    # One that could not be typeset was never issued.
    report.editions.filter(stage=Stage.APPROVED, status__in=(Status.FAILED, Status.UNSUPPORTED)).delete()
    if replaced := report.in_force():
        serial, number = replaced.serial, (replaced.number or 0) + 1
        reference = f"{replaced.reference.removesuffix(f' rev {number - 1}')} rev {number}"
    else:
        serial, number = (Edition.objects.aggregate(last=Max("serial"))["last"] or 0) + 1, 1
        reference = f"{lab.prefix}-{serial:04}"
    edition = Edition.objects.create(
        report=report,
        stage=Stage.APPROVED,
        requested_by=user,
        approved_by=user,
        approved_at=timezone.now(),
        serial=serial,
        number=number,
        reference=reference,
        replaces=replaced,
        reason=report.reason if replaced else "",
        frozen=draft.frozen,
        digests={str(pk): _digest(each) for pk, each in series.items()},
    )
    edition.other_projects.set(draft.other_projects.all())
    edition.reads.set(series)
    report.editions.filter(stage=Stage.DRAFT).delete()
    report.authors.clear()
    Report.objects.filter(pk=report.pk).update(reason="")
    enqueue(edition)
    return edition


def _digest(series: Series) -> str:
    """Of all that a table of its specimens could show.

    Empty cells count for nothing, as a new field's are.
    """
    tests = [{name: cell for name, cell in test.items() if cell} for test in as_values(series.tests)]
    conditions = [str(getattr(series, name)) for name in (*LOAD_FIELDS, *CONDITIONS)]
    return hashlib.sha256(json.dumps([conditions, tests], sort_keys=True).encode()).hexdigest()


def note_changes(series_ids: Iterable[int]) -> None:
    if Edition.objects.filter(reads__in=series_ids, corrections=None).update(unchecked=True):
        nudge(REVIEW_TASK)


def check_approved() -> None:
    """Tell the owner of each approved report whose tests are no longer what they were."""
    for pk in Edition.objects.filter(unchecked=True).values_list("pk", flat=True):
        with transaction.atomic():
            row = Edition.objects.filter(pk=pk)
            if not row.filter(unchecked=True).update(unchecked=False):
                continue
            edition = row.defer(*BULKY).get()
            now = {str(series.pk): series for series in edition.reads.all()}
            changed = ", ".join(
                now[key].name if key in now else _("a deleted series")
                for key, digest in edition.digests.items()
                if key not in now or _digest(now[key]) != digest
            )
            row.update(changed=changed)
            if changed and changed != edition.changed:
                message = _("Tests behind {reference} have changed since its approval: {series}.")
                tell_owner(edition.report, message.format(reference=edition.reference, series=changed))


def tell_owner(report: Report, text: str) -> None:
    """Or the project's managers, if the owner can no longer open it."""
    if report.owner and report.allows(report.owner, Role.VIEWER):
        told = [report.owner.pk]
    else:
        managers = report.project.memberships.filter(role=Role.MANAGER).select_related("user")
        told = [each.user_id for each in managers if report.allows(each.user, Role.VIEWER)]
    notify_about(report, User.objects.filter(pk__in=told), text)
