"""The analysis that suits a series, which starts by itself after an import in the site."""

from collections.abc import Iterable
from typing import Any

from django.dispatch import receiver

from dogbone.analyses import services
from dogbone.analyses.inputs.suiting import timed_failures
from dogbone.analyses.models import Analysis
from dogbone.imports.services import stored_from_site
from dogbone.records.conditions import Columns
from dogbone.records.models import Series
from dogbone.records.series_data import SeriesData
from dogbone.records.snapshot import snapshot

__all__ = ["suited_kind"]

LEADING = ("sn-curve", "staircase", "distribution", "rfl")
MOST_STARTED = 25  # for one import; a larger campaign would fill the queue with what nobody asked for


def suited_kind(data: SeriesData) -> str:
    """Its name, or nothing where the series has no obvious first question."""
    from dogbone_analysis.fatigue.staircase.updown import latest_staircase

    if data.test_type == "response" or len(tests := data.usable()) < 3:
        return ""
    if data.test_type != "fatigue":
        return "distribution"
    loads, runouts, failures = (
        [t["stress"] for t in tests],
        [t["runout"] for t in tests],
        timed_failures(data),
    )
    if all(runouts):
        return "distribution"  # which bounds the life from its survivors
    up_and_down = latest_staircase(loads, runouts) == len(tests) >= 6 and len(set(loads)) <= len(tests) / 2
    if 2 * len(failures) <= runouts.count(False) or up_and_down:
        return "staircase" if len(set(runouts)) == 2 else ""
    return "sn-curve" if len({test["stress"] for test in failures}) > 1 else "distribution"


@receiver(stored_from_site)
def _start(series: Iterable[Series], **kwargs: Any) -> None:
    for each in [each for each in series if not each.readers.exists()][:MOST_STARTED]:
        if kind := suited_kind(data := snapshot(each)):
            by = [column.name for column in Columns(data).dividing()][:3]
            analysis = services.save_analysis(each.project, kind, each, {"by": by})
            Analysis.objects.filter(pk=analysis.pk).update(started_itself=True)
            services.request_run(analysis)
