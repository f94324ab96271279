"""No analysis pools conditions unasked."""

import json
from pathlib import Path

import numpy as np
import pytest
from django.urls import reverse
from playwright.sync_api import expect

from dogbone.analyses.models import Analysis, Run
from dogbone.analyses.services import set_rules
from dogbone.analyses.tasks import finish_upgrade
from tests.platform.samples import QUICK, analyse, choose_file, log_in, make_series, work_off
from tests.reference import reference_path

TWO_RATIOS = Path(__file__).parents[2] / "cases" / "two_ratios.csv"


def bars(project, column="Environment", values=("RTD", "ETW")):
    noise = np.random.default_rng(0).normal(0, 15, 40).tolist()
    tests = [
        {
            "specimen": f"S{n}",
            "strength": (600, 300)[n % 2] + e,
            "survived": False,
            "attributes": {column: values[n % 2]},
        }
        for n, e in enumerate(noise)
    ]
    return make_series(project, "strength", tests, "Bars", unit="MPa")


def test_each_stress_ratio_has_its_own_slope(dogbone):
    assert "differ in" in dogbone("analyze", "sn-curve", TWO_RATIOS, status=2).err
    groups = json.loads(dogbone("analyze", "sn-curve", TWO_RATIOS, "--by", "R", "--json").out)["groups"]
    assert [-group["result"]["e739"]["slope"] for group in groups] == pytest.approx([9.845, 11.104], abs=5e-4)


def test_five_environments_have_five_allowables(dogbone):
    file = reference_path("data/composite_five_conditions.csv")
    dogbone("analyze", "distribution", file, status=2)
    assert (
        len(json.loads(dogbone("analyze", "distribution", file, "--by", "auto", "--json").out)["groups"]) == 5
    )


def test_a_group_without_an_answer_stops_no_other(dogbone, tmp_path):
    rows = [f"{500 + n * n % 17},A" for n in range(20)]
    (tmp_path / "s.csv").write_text("\n".join(["strength,Material", *rows, "400,B"]))
    printed = dogbone("analyze", "distribution", tmp_path / "s.csv", "--by", "Material", "--json").out
    assert [("result" in group, "error" in group) for group in json.loads(printed)["groups"]] == [
        (True, False),
        (False, True),
    ]


@pytest.mark.parametrize(
    ("remedy", "count", "shown"),
    [
        ({"remedy": "by"}, 40, "ETW"),
        ({"only": "ETW"}, 20, "Only the tests with Environment = ETW"),
        ({"remedy": "pool"}, 40, "Pooled on request"),
        ({"remedy": "neither"}, 40, "may be several populations"),
    ],
)
def test_each_remedy_is_one_click(project, engineer, client, remedy, count, shown):
    run = analyse(bars(project), "distribution")
    assert (run.status, run.error_code) == ("unsupported", "mixed_conditions")
    assert "Answer for each Environment" in client.get(run.analysis.get_absolute_url()).text
    client.post(reverse("remedy", args=[run.analysis_id]), {"column": "Environment", **remedy})
    work_off()
    assert (Run.objects.first().status, Run.objects.first().test_count) == ("done", count)
    assert shown in client.get(run.analysis.get_absolute_url()).text


def test_a_variable_from_a_series_is_checked_too(project):
    variable = {"series": (series := bars(project)).pk, "family": "normal"}
    assert "“Environment”" in analyse(series, "interference", strength=variable, **QUICK).error
    chosen = analyse(series, "interference", strength=variable | {"filters": {"Environment": "ETW"}}, **QUICK)
    assert chosen.result["failure_probability"] > 0.99


def test_run_and_export_take_the_tests_on_screen(project, engineer, client):
    series, query = bars(project), "?where:Environment=ETW"
    shown = client.get(series.get_absolute_url() + query).text
    assert "analyse/distribution/?where%3AEnvironment=ETW" in shown
    assert "export.csv?where%3AEnvironment=ETW" in shown
    assert len(client.get(reverse("export", args=[series.pk, "csv"]) + query).text.splitlines()) == 21
    client.post(reverse("new_analysis", args=[series.pk, "distribution"]) + query)
    work_off()
    read = client.get(reverse("run_tests", args=[Run.objects.get(status="done").pk])).text
    assert (">S1<" in read, ">S2<" in read) == (True, False)


def test_an_older_result_on_mixed_tests_is_kept_and_flagged(project, engineer, client):
    run = analyse(bars(project), "distribution", pool=["Environment"])
    set_rules(run.analysis, requirement="b_basis >= 1", rerun="manual")
    Run.objects.update(parameters={})
    Analysis.objects.update(mixed=None, parameters={})
    finish_upgrade()
    analysis = Analysis.objects.get()
    assert (analysis.mixed, analysis.state, analysis.answer_id) == ("“Environment”", "not_shown", run.pk)
    assert "Do not use this result" in client.get(analysis.get_absolute_url()).text


@pytest.mark.processes
def test_a_campaign_in_the_browser(lab, page):
    lab.serve()
    log_in(page, lab.url, "admin", lab.password)
    content = page.locator(".db")

    def upload(name):
        page.goto(lab.url + "/upload/")
        if page.get_by_label("New project").count():
            page.get_by_label("New project").fill("Blades")
        page.get_by_label("Series", exact=True).fill(name)
        choose_file(page, TWO_RATIOS)
        page.get_by_role("button", name="Preview").click()
        expect(content).to_contain_text("A campaign of 2 series")

    upload("Split")
    page.get_by_role("button", name="Confirm and store").click()
    content.get_by_role("cell").get_by_role("link", name="= 0.1").click()
    expect(page.locator(".db-facts")).to_contain_text("Stress ratio R0.1")
    page.get_by_role("link", name="Enter tests").click()
    page.get_by_label("Another column").fill("Operator")
    page.keyboard.press("Enter")
    page.keyboard.type("Night shift")
    page.reload()
    expect(page.get_by_label("Operator, Row 1", exact=True)).to_have_value("Night shift")

    upload("Whole")
    page.get_by_label("Store as").select_option("none")
    page.get_by_role("button", name="Update the preview").click()
    page.get_by_role("button", name="Confirm and store").click()
    page.get_by_role("link", name="Open the series").click()
    page.locator("[data-kind=sn-curve]").get_by_role("button", name="Run").click()
    page.get_by_role("button", name="Answer for each").click()
    expect(content).to_contain_text("9.845")
    content.get_by_role("link", name="Whole", exact=True).click()
    page.get_by_role("link", name="Split the series").click()
    page.get_by_role("button", name="Split", exact=True).click()
    expect(content.get_by_role("link", name="Whole, ")).to_have_count(2)
