from typing import Any

from django import template
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext as _

from dogbone.analyses.answers import answer_of
from dogbone.analyses.first_answer import LEADING, suited_kind
from dogbone.analyses.kind import Kind
from dogbone.analyses.kinds import all_kinds
from dogbone.analyses.models import Analysis
from dogbone.jobs.models import Status
from dogbone.projects.models import Role
from dogbone.records.filtering import filter_query
from dogbone.records.models import Series
from dogbone.records.series_data import TEST_TYPES, SeriesData
from dogbone.ui.numbers import EXACT, format_cell

register = template.Library()


@register.inclusion_tag("analyses/series_panel.html", takes_context=True)
def series_analyses(context: Any, series: Series, data: SeriesData) -> dict[str, Any]:
    kinds = all_kinds() if series.allows(context["request"].user, Role.ENGINEER) else []
    first = suited_kind(data)
    offers = [(kind, kind.unsuited(data)) for kind in kinds if series.test_type in kind.test_types]
    return {
        "series": series,
        "query": filter_query(context["request"]),
        "analyses": series.readers.all(),
        "offers": sorted(offers, key=lambda offer: (bool(offer[1]), offer[0].name != first)),
        "others": [
            (kind, _for_other_tests(kind)) for kind in kinds if series.test_type not in kind.test_types
        ],
    }


def _for_other_tests(kind: Kind[Any]) -> str:
    if not kind.test_types:
        return _("It takes variables, which may come from this series. Choose “New analysis” in the project.")
    return _("It reads other tests: {types}.").format(
        types=", ".join(_(TEST_TYPES[t]).lower() for t in kind.test_types)
    )


@register.inclusion_tag("analyses/first_answer.html", takes_context=True)
def first_answer(context: Any, series: Series) -> dict[str, Any]:
    """Of the analysis that started by itself, or else of the first that gives a design value."""
    analysis = series.analyses.filter(kind__in=LEADING).order_by("-started_itself", "pk").first()
    run = analysis and analysis.runs.first()
    return {
        "answer": analysis and run and answer_of(analysis, run),
        "may_run": run and series.allows(context["request"].user, Role.ENGINEER),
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
