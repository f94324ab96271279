from typing import Any

from django import template
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext as _

from dogbone.analyses.kinds import all_kinds
from dogbone.analyses.models import Analysis
from dogbone.jobs.models import Status
from dogbone.projects.models import Role
from dogbone.records.filtering import filter_query
from dogbone.records.models import Series
from dogbone.ui.numbers import EXACT, format_cell

register = template.Library()


@register.inclusion_tag("analyses/series_panel.html", takes_context=True)
def series_analyses(context: Any, series: Series) -> dict[str, Any]:
    may_run = series.allows(context["request"].user, Role.ENGINEER)
    return {
        "series": series,
        "query": filter_query(context["request"]),
        "analyses": series.readers.all(),
        "kinds": [kind for kind in all_kinds() if may_run and series.test_type in kind.test_types],
    }


@register.simple_tag
def next_load_notice(series: Series) -> str:
    """What the technician needs while a staircase is under way."""
    from dogbone_analysis.fatigue.staircase.updown import next_load

    if series.test_type != "fatigue":
        return ""
    latest = (
        series.tests.filter(exclusion_reason="", retest=False).reverse().values_list("stress", "runout")[:30]
    )
    tests = list(latest)[::-1]
    load = next_load([test[0] for test in tests], [test[1] for test in tests], series.staircase_step)
    text = _("Staircase: test the next specimen at {load} {unit}").format(
        load=format_cell(load, EXACT), unit=series.unit
    )
    return format_html('<p class="db-alert db-info"><strong>{}</strong></p>', text) if load else ""


@register.filter
def status_badge(status: str | None) -> str:
    return format_html('<span class="db-badge {}">{}</span>', status, Status(status).label) if status else ""


@register.filter
def badges(analysis: Analysis) -> str:
    found = [(analysis.state, analysis.get_state_display())] if analysis.state else []
    if analysis.mixed:
        found.append(("failed", _("Mixed conditions")))
    if analysis.out_of_date:
        found.append(("stale", _("Out of date") if analysis.answer_id else _("No result yet")))
    return format_html_join(" ", '<span class="db-badge {}">{}</span>', found)
