from django import template

from dogbone.records.models import Series
from dogbone.ui.blocks import Table

register = template.Library()
MOST_SHOWN = 200


@register.simple_tag
def unfinished_table(series: Series) -> Table | None:
    # Every command loads the template tags, and few need the file reader.
    from dogbone.imports.unfinished import table_of_unfinished, unfinished_in

    tests = unfinished_in(series)[:MOST_SHOWN]
    return table_of_unfinished(tests, series.test_type, series.unit) if tests else None
