from typing import Any

from django.db.models.signals import post_save
from django.dispatch import receiver

from dogbone.analyses import computing, following
from dogbone.analyses.freshness import mark_changed
from dogbone.analyses.mixing import flag_older_results
from dogbone.analyses.models import Analysis, Recheck, Run, RunPart
from dogbone.celery import app
from dogbone.jobs.models import ACTIVE, Status
from dogbone.jobs.runner import execute
from dogbone.jobs.sweep import swept
from dogbone.projects.models import Project
from dogbone.records.changes import series_changed
from dogbone.records.finding import refresh_conditions
from dogbone.records.models import Series


@app.task
def compute_run(run_id: int) -> None:
    execute(Run, run_id, computing.compute)
    following.settle(run_id)


@app.task
def compute_part(part_id: int) -> None:
    execute(RunPart, part_id, computing.compute_part)
    for run_id in RunPart.objects.filter(pk=part_id).values_list("run", flat=True):
        computing.follow_parts(run_id)


@app.task
def recheck_run(recheck_id: int) -> None:
    execute(Recheck, recheck_id, computing.recheck)


@app.task
def review_analyses() -> None:
    following.review()


@receiver(series_changed)
def _mark_readers(ids: list[int], **kwargs: Any) -> None:
    mark_changed(Analysis.objects.filter(reads__in=ids).values_list("pk", flat=True))


@receiver(post_save, sender=Project)
def _follow_time_zone(instance: Project, **kwargs: Any) -> None:
    for analysis in instance.analyses.exclude(repeat=""):
        analysis.reschedule()


def finish_upgrade() -> None:
    """What a migration cannot do, because it needs today's code."""
    refresh_conditions(Series.objects.filter(conditions=None))
    flag_older_results()


@receiver(swept)
def _catch_up(**kwargs: Any) -> None:
    """Do what a stopped worker or a lost message left undone, and what is due."""
    for run_id in Run.objects.filter(status=Status.SPLIT).values_list("pk", flat=True):
        computing.follow_parts(run_id)
    for run_id in (
        Run.objects.filter(settled=False)
        .exclude(status__in=ACTIVE)
        .order_by("pk")
        .values_list("pk", flat=True)
    ):
        following.settle(run_id)
    finish_upgrade()
    following.fire_schedules()
    following.review()
