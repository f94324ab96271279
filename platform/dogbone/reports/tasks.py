from typing import Any

from django.db.models.signals import post_save
from django.dispatch import receiver

from dogbone.analyses.following import reviewed
from dogbone.celery import app
from dogbone.jobs.broker import enqueue
from dogbone.jobs.models import ACTIVE
from dogbone.jobs.runner import Claim, execute
from dogbone.jobs.schedules import fire_due
from dogbone.jobs.sweep import swept
from dogbone.projects.models import Project
from dogbone.records.changes import series_changed
from dogbone.reports import approval, services
from dogbone.reports.models import Edition, Publication, Report, Warehouse


@app.task
def build_edition(edition_id: int) -> None:
    execute(Edition, edition_id, services.build)


@app.task
def fill_warehouse(publication_id: int) -> None:
    execute(Publication, publication_id, _publish)


def _publish(claim: Claim[Publication]) -> None:
    from dogbone.reports.warehouse import publish

    publish(claim.job.warehouse.url)
    claim.finish()


def _start_publication(warehouse: Warehouse) -> None:
    if not warehouse.publications.filter(status__in=ACTIVE).exists():
        warehouse.publications.all().delete()  # only the latest is of interest
        enqueue(Publication.objects.create(warehouse=warehouse, queue="long"))


def start_publications() -> None:
    fire_due(Warehouse, _start_publication)


@receiver(reviewed)
def _release(**kwargs: Any) -> None:
    services.release_waiting()
    approval.check_approved()


@receiver(series_changed)
def _note_changes(ids: list[int], **kwargs: Any) -> None:
    approval.note_changes(ids)


@receiver(post_save, sender=Project)
def _follow_time_zone(instance: Project, **kwargs: Any) -> None:
    for report in instance.reports.exclude(repeat=""):
        report.reschedule()


@receiver(swept)
def _start_due(**kwargs: Any) -> None:
    fire_due(Report, services.issue_scheduled)
