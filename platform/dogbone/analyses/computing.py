"""What a worker does with a run, and with the parts of a long one."""

from itertools import islice

import numpy
import scipy
from django.db import transaction
from django.db.models import Count
from django.utils import timezone

import dogbone
from dogbone.analyses.differences import differences, shown
from dogbone.analyses.following import settle
from dogbone.analyses.freshness import count_tests, fingerprint, lock_with_dependents
from dogbone.analyses.gathering import gather
from dogbone.analyses.kind import Inputs, Work, strict_json
from dogbone.analyses.kinds import get_kind
from dogbone.analyses.models import Analysis, Recheck, Run, RunPart
from dogbone.analyses.requirements import headlines_of
from dogbone.errors import InputError
from dogbone.jobs.broker import enqueue
from dogbone.jobs.models import ACTIVE, Status
from dogbone.jobs.runner import Claim
from dogbone.jobs.snapshots import one_moment
from dogbone.text import gettext as _
from dogbone.ui.numbers import headline_text

__all__ = ["compute", "compute_part", "follow_parts", "recheck"]

SOFTWARE = {"dogbone": dogbone.__version__, "numpy": numpy.__version__, "scipy": scipy.__version__}


def compute(claim: Claim[Run]) -> None:
    run = claim.job
    kind = get_kind(run.analysis.kind)
    parameters = kind.parse(run.parameters)
    claim.report(0, _("Reading the tests"))
    work = Work(_inputs(claim), claim.report)
    if kind.split and not parameters.by and not run.parts.exists():
        _hand_out(claim, kind.plan(work, parameters))
        return
    answers = list(run.parts.order_by("pk").values_list("answer", flat=True))
    outcome = kind.evaluate(work, parameters, answers)
    headlines = headlines_of(kind.present(outcome.result, work.inputs))
    with transaction.atomic():
        lock_with_dependents([run.analysis_id])  # before the run's row, as everywhere else
        claim.finish(
            result=outcome.result,
            warnings=outcome.warnings,
            headlines=strict_json([vars(each) for each in headlines]),
            summary="; ".join(f"{each.label}: {headline_text(each)}" for each in headlines[:2]),
        )
        run.parts.all().delete()
        settle(run.pk)


def _inputs(claim: Claim[Run]) -> Inputs:
    """Read once: a later attempt, and every part, sees the same tests."""
    run = claim.job
    if run.inputs is None:
        with one_moment():
            analysis = Analysis.objects.get(pk=run.analysis_id)
            current = get_kind(analysis.kind).parse(analysis.parameters).model_dump(mode="json")
            behind = current != run.parameters or analysis.uses.filter(Analysis.OUT_OF_DATE).exists()
            version, failure = analysis.version - behind, None
            try:
                inputs = gather(analysis, run.parameters)
            except InputError as error:
                failure = error
        claim.store(version=version)
        if failure:
            raise failure
    else:
        inputs = Inputs.from_json(run.inputs)
    count = count_tests(inputs, run.parameters) if inputs.all_series() else None
    claim.store(
        inputs=inputs.to_json(),
        test_count=count,
        software=SOFTWARE,
        fingerprint=fingerprint(run.parameters, inputs),
    )
    return inputs


def recheck(claim: Claim[Recheck]) -> None:
    run = claim.job.run
    kind = get_kind(run.analysis.kind)
    again = kind.evaluate(Work(Inputs.from_json(run.inputs or {}), claim.report), kind.parse(run.parameters))
    # A later release may add to a result without changing the answer.
    kept = {key: again.result.get(key) for key in run.result or {}}
    found = islice(differences(run.result, kept), 20)
    claim.finish(differences=[f"{path}: {shown(old)} → {shown(new)}" for path, old, new in found])


@transaction.atomic
def _hand_out(claim: Claim[Run], tasks: list[dict[str, object]]) -> None:
    """The run holds no worker while it waits, so that one worker alone can do all its parts."""
    run = claim.job
    claim.store(status=Status.SPLIT, progress=0, step=_step(0, len(tasks)))
    for part in RunPart.objects.bulk_create(RunPart(run=run, task=task, queue=run.queue) for task in tasks):
        enqueue(part)


def _step(done: int, total: int) -> str:
    return _("{done} of {total} parts").format(done=done, total=total)


def compute_part(claim: Claim[RunPart]) -> None:
    kind = get_kind(Run.objects.values_list("analysis__kind", flat=True).get(pk=claim.job.run_id))
    claim.finish(answer=kind.solve(claim.job.task))


@transaction.atomic
def follow_parts(run_id: int) -> None:
    """Show the parts' progress on their run. Queue it again once all are done, or end it if one failed."""
    waiting = Run.objects.filter(pk=run_id, status=Status.SPLIT)
    run = waiting.select_for_update(no_key=True).only("queue").first()
    if run is None:
        return
    counts = dict(run.parts.values_list("status").annotate(Count("pk")))
    done, total = counts.get(Status.DONE, 0), sum(counts.values())
    if broken := run.parts.exclude(status__in=(*ACTIVE, Status.DONE)).first():
        waiting.update(
            status=broken.status, error=broken.error, error_code=broken.error_code, finished_at=timezone.now()
        )
        run.parts.all().delete()
    elif done < total:
        waiting.update(progress=done / total, step=_step(done, total))
    else:
        waiting.update(status=Status.QUEUED, sent_at=None, step="")
        enqueue(run)
