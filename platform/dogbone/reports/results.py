"""An analysis's section of a report."""

from typing import Any
from zoneinfo import ZoneInfo

from django.utils.translation import gettext as _

from dogbone import __version__
from dogbone.analyses.advice import advise, in_words
from dogbone.analyses.for_each import is_grouped
from dogbone.analyses.kinds import find_kind
from dogbone.analyses.models import Analysis, Run
from dogbone.records.series_data import SeriesData
from dogbone.reports.layout import Section
from dogbone.reports.specimens import data_tables
from dogbone.reports.summary import decision_rule
from dogbone.ui.blocks import Block, Figure, Headlines, Text
from dogbone.ui.numbers import EXACT, format_cell

__all__ = ["analysis_section"]


def analysis_section(
    number: int, analysis: Analysis, run: Run | None, read: list[SeriesData], zone: ZoneInfo, full: bool
) -> Section:
    kind = find_kind(analysis.kind)
    section = Section(
        f"{number}. {analysis.name}", f"{analysis.project} · {_(kind.title) if kind else analysis.kind}"
    )
    if run is None:
        section.alerts.append(("warning", _("This analysis has no result yet.")))
        return section
    source = _("From run {run}, of {when:%Y-%m-%d %H:%M %Z}, by Dogbone {version}.")
    section.subtitle += " · " + source.format(
        run=run.pk,
        when=(run.finished_at or run.requested_at).astimezone(zone),
        version=run.software.get("dogbone", __version__),
    )
    if analysis.mixed:
        section.alerts.append(("error", analysis.mixed_notice))
        return section
    if analysis.out_of_date:
        section.alerts.append(("error", _("Out of date. Its inputs have changed since this run.")))
    if analysis.state:
        section.alerts.append((analysis.state, f"{analysis.get_state_display()}. {analysis.verdict}"))
    if run.error:
        section.alerts.append(("warning", f"{run.get_status_display()}. {in_words(run.error, kind)}"))
    if any(data.simulated for data in read):
        section.alerts.append(("info", _("This result rests on simulated tests.")))
    section.alerts += [
        (("error", "warning", "info")[each.rank], each.message) for each in advise(run.warnings, kind, {})
    ]
    blocks = [block for block in run.blocks() if getattr(block, "in_reports", True)]
    section.blocks = [*(blocks if full or is_grouped(run.result) else _shortened(blocks)), *data_tables(read)]
    section.blocks += [_method(kind, run)] if kind else []
    section.blocks += [decision_rule(analysis, run)] if analysis.requirement else []
    return section


def _shortened(blocks: list[Block]) -> list[Block]:
    """Its sentences, its main values and its first figure."""
    first = next((block for block in blocks if isinstance(block, Figure)), None)
    return [block for block in blocks if block is first or isinstance(block, Text | Headlines)]


def _method(kind: Any, run: Run) -> Text:
    """Variables and other series have tables of their own."""
    from dogbone.analyses.forms import in_plain_words  # it loads SciPy, which most commands do without

    def shown(value: Any) -> str:
        if isinstance(value, dict):
            return ", ".join(f"{key} = {item}" for key, item in value.items())
        if isinstance(value, list):
            return ", ".join(map(shown, value))
        return (
            _("yes")
            if value is True
            else in_plain_words(value)
            if isinstance(value, str)
            else format_cell(value, EXACT)
        )

    settings = [
        f"{_(info.title or name)}: {shown(value)}"
        for name, info in kind.parameters.model_fields.items()
        if (value := run.parameters.get(name))
        and "Variable" not in str(info.annotation)
        and not name.endswith(("series", "analysis"))
    ]
    return Text(
        " ".join(
            [
                _("Method:"),
                _(kind.method or kind.summary),
                *([_("Settings:"), "; ".join(settings) + "."] if settings else []),
            ]
        )
    )
