"""Keep the record of what files said in step with their tests."""

from typing import Any

from django.dispatch import receiver

from dogbone import units
from dogbone.imports.models import ImportedRow
from dogbone.records.changes import series_converted
from dogbone.records.models import Series
from dogbone.records.services import batches
from dogbone.records.types import TYPES


@receiver(series_converted)
def _convert_rows(series: Series, old: str, new: str, ids: list[int], **kwargs: Any) -> None:
    """Or the same file would next seem to have changed every load."""
    if not (load := TYPES[series.test_type].load):
        return
    own = ImportedRow.objects.filter(source__project=series.project_id, source__test_type=series.test_type)
    for batch in batches(ids):
        rows = list(own.filter(test_id__in=batch).only("values", "before"))
        for values in (
            each for row in rows for each in (row.values, row.before) if each and load.name in each
        ):
            values[load.name] = units.convert(values[load.name], old, new)
        ImportedRow.objects.bulk_update(rows, ["values", "before"], batch_size=100)
