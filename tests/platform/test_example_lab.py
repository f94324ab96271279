"""Every kind, through its form, its page and a report, on the example lab."""

import io
import re

import openpyxl
from django.http import QueryDict
from django.utils.html import strip_tags

from dogbone.analyses.forms import AnalysisForm
from dogbone.analyses.kinds import get_kind, kind_names
from dogbone.analyses.models import Analysis
from dogbone.example_lab import load_example_lab
from dogbone.jobs.models import Status
from dogbone.reports import formats, workbook
from dogbone.reports.document import compose
from dogbone.reports.services import issue, project_report
from dogbone.ui.blocks import Figure
from dogbone.ui.figures import to_svg
from tests.platform.samples import work_off


def as_sent(form):
    """What a browser sends for a form that nobody has touched."""
    data = QueryDict(mutable=True)
    for field in form:
        value = field.value()
        if field.widget_type == "variables":
            for part in {part for row in value for part in row}:
                data.setlist(f"{field.name}-{part}", [row.get(part, "") for row in value])
        elif value is not False and value is not None:
            data.setlist(field.name, [str(each) for each in (value if isinstance(value, list) else [value])])
    return data


def test_the_example_lab(db, admin_client):
    load_example_lab()
    work_off()
    analyses = list(Analysis.objects.all())
    assert {analysis.kind for analysis in analyses} == set(kind_names())
    assert {analysis.state for analysis in analyses} == {"", "met", "not_met", "not_shown"}
    assert all(series.simulated for series in analyses[0].project.series.all())
    enough = Analysis.objects.get(name="Enough bolt tests?").runs.all()
    assert [(run.test_count, run.result["sufficient"]) for run in (enough.last(), enough.first())] == [
        (7, False),
        (67, True),
    ]
    assert {run.status for run in load_example_lab()} == {Status.DONE}

    for analysis in analyses:
        kind = get_kind(analysis.kind)
        assert kind.method
        assert not analysis.out_of_date
        result, form = (admin_client.get(analysis.get_absolute_url() + end).text for end in ("", "edit/"))
        assert "db-headlines" in result
        for page in (result, form):
            words = strip_tags(
                re.sub(
                    r"(?s)<script.*?</script>|material-symbols[^<]*",
                    "",
                    page.partition('<div class="db">')[2],
                )
            )
            assert re.findall(r"\brfl\b|sn-curve|\b[a-z]+_[a-z]+\b", words.partition("Runs")[0]) == [], (
                analysis
            )
        # Opening the options and saving them changes nothing.
        shown = AnalysisForm(
            kind,
            analysis.project,
            analysis.series,
            initial={**analysis.parameters, "analysis_name": analysis.name},
        )
        assert (
            admin_client.post(f"/analyses/{analysis.pk}/edit/", dict(as_sent(shown).lists())).status_code
            == 302
        )
        assert Analysis.objects.get(pk=analysis.pk).parameters == analysis.parameters, analysis

    document = compose(issue(project_report(analyses[0].project)), 1)
    for section in document.sections:
        section.drawn = [to_svg(block) for block in section.blocks if isinstance(block, Figure)]
    assert formats.to_pdf(document, accessible=True).startswith(b"%PDF")
    assert len(openpyxl.load_workbook(io.BytesIO(workbook.to_xlsx(document))).sheetnames) == len(
        document.sections
    )
