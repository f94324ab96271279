"""The site as a user meets it: the first answer, figures, the variable editor and the manual."""

import csv
import io
import re
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.core.files.uploadedfile import SimpleUploadedFile
from django.http import QueryDict
from django.utils.text import slugify
from playwright.sync_api import expect

from dogbone.analyses import advice
from dogbone.analyses.forms import AnalysisForm
from dogbone.analyses.kinds import all_kinds, get_kind
from dogbone.analyses.models import Analysis
from dogbone.analyses.services import save_analysis
from dogbone.imports.models import Import
from dogbone.imports.services import undo
from dogbone.projects.models import Role
from dogbone.records.models import Series
from dogbone.records.services import add_tests
from dogbone.ui import manual
from dogbone.ui.blocks import Figure, Line, Points
from dogbone.ui.interactive import to_plotly
from dogbone.ui.pens import dashes_of
from tests.platform.samples import (
    analyse,
    choose_file,
    fatigue_csv,
    fatigue_series,
    fatigue_tests,
    log_in,
    picture,
    strength_series,
    work_off,
)

ROOT = Path(__file__).parents[3]
STAIRCASE = "stress,status\n" + "\n".join(
    f"{load},{'runout' if load < after else 'failure'}"
    for load, after in zip(
        [300, 290, 280, 290, 300, 290, 280, 290], [290, 280, 290, 300, 290, 280, 290, 300], strict=True
    )
)
CAMPAIGN = "strength [MPa],temperature\n" + "\n".join(
    f"{500 - t + 3 * n},{t}" for t in (20, 200) for n in range(8)
)


def drop(client, project, name, text):
    upload = {"project": project.pk, "file": SimpleUploadedFile(name, text.encode())}
    address = client.post("/upload/", upload).url
    client.post(address, {"confirm": ""})
    work_off()
    return client.get(address)


@pytest.mark.parametrize(
    ("text", "test_type", "kinds"),
    [
        (fatigue_csv(), "fatigue", ["sn-curve"]),
        (STAIRCASE, "fatigue", ["staircase"]),
        (
            "stress,cycles,status\n" + "\n".join(f"300,{n}1000,failure" for n in range(1, 9)),
            "fatigue",
            ["distribution"],
        ),
        ("mu_total\n" + "\n".join(f"0.1{n}" for n in range(8)), "friction", ["distribution"]),
        ("stress,cycles,status\n" + "180,2000000,runout\n" * 29, "fatigue", ["distribution"]),
        (CAMPAIGN, "strength", ["distribution"] * 2),
    ],
    ids=["curve", "staircase", "one load", "friction", "no failures", "campaign"],
)
def test_a_dropped_file_gets_the_analysis_that_suits_it(project, member, client, text, test_type, kinds):
    client.force_login(member(Role.TECHNICIAN))
    page = drop(client, project, "rig_7.csv", text)
    assert {(each.test_type, each.name[:5]) for each in Series.objects.all()} == {(test_type, "rig 7")}
    assert [(each.kind, each.runs.get().status) for each in Analysis.objects.all()] == [
        (k, "done") for k in kinds
    ]
    assert page.text.count("db-headlines") > page.text.count("data-first-answer") == len(kinds)


def test_a_file_of_the_same_name_joins_a_series_only_if_it_has_grown(project, engineer, client):
    tests = fatigue_tests()
    for some in (tests[:40], tests, fatigue_tests(seed=1)[20:]):
        drop(client, project, "data.csv", fatigue_csv(some))
    assert {each.name: each.tests.count() for each in Series.objects.all()} == {"data": 50, "data (2)": 30}
    assert Analysis.objects.count() == 2


def test_undoing_a_campaign_leaves_no_analysis_that_nobody_asked_for(project, engineer, client):
    drop(client, project, "bars.csv", CAMPAIGN)
    undo(Import.objects.get(), engineer)
    assert not Analysis.objects.exists()


def test_an_analysis_that_cannot_apply_says_why(project, engineer, client):
    page = client.get(fatigue_series(project, tests=fatigue_tests()[-10:]).get_absolute_url()).text
    assert "at 2 loads or more, and there are 1." in page
    assert "It needs both failures and run-outs." in page
    assert "It reads other tests: bolt friction." in page


def test_a_warning_that_changes_the_decision_comes_first_and_its_button_mends_it(series, engineer, client):
    add_tests(series, [{"stress": 700.0, "cycles": 3e5, "runout": False, "retest": True}])
    run = analyse(series, "sn-curve", model="basquin", lives=[1e6, 1e9])
    address = run.analysis.get_absolute_url()
    page = client.get(address).text
    assert run.warnings[0]["code"] == "retests_left_out"
    assert re.findall('data-warning="(\\w+)"', page)[0] == "model_rejected"
    assert "beyond_tests" not in page
    client.post(f"{address}remedy/", {"warning": "model_rejected"})
    work_off()
    assert "model_rejected" not in client.get(address).text


def test_advice_is_for_warnings_that_exist():
    files = (path for root in ("analysis", "platform") for path in (ROOT / root).rglob("*.py"))
    source = "".join(path.read_text(encoding="utf-8") for path in files if path.name != "advice.py")
    codes = {*advice._DECIDING, *advice._NOTES, *advice.REMEDIES, *advice._WHAT_TO_DO}
    assert [code for code in codes if f'"{code}"' not in source] == []


def test_colour_is_not_the_only_cue_and_names_stay_text():
    lines = [Line([0, 1], [0, 1], f"R9{n}", n) for n in range(4)]
    assert len(set(dashes_of(Figure("", "", "", lines)))) == 4
    marked_up = '<a href="x">y</a>'
    figure = Figure(
        marked_up, marked_up, "", [Points([1], [2], marked_up, names=[marked_up])], x_names=[marked_up]
    )
    assert "<a" not in repr(to_plotly(figure))


@pytest.mark.parametrize(
    "variable",
    [
        {"family": "weibull", "scale": 250, "shape": 3, "unit": "ksi"},
        {"family": "lognormal", "mean": 120, "cv": 0.1, "n": 8},
        {"family": "beta", "alpha": 2, "beta": 3, "lower": 0, "upper": 9},
        {"values": [511, 498, 530], "family": "kernel"},
        {
            "series": "Bars",
            "filters": {"batch": "1"},
            "pool": ["a b", "c"],
            "families": ["normal"],
            "criterion": "aic",
        },
        {"series": "Steel", "cycles": 2e7, "beyond_tests": "falling", "falling_slope": 45},
        {"family": "weibull"},
        {"column": "strength"},
    ],
    ids=str,
)
def test_the_form_gives_back_the_variable_that_it_was_given(project, series, variable):
    bars = strength_series(project)
    saved = save_analysis(
        project, "interference", bars, {"strength": variable, "safety_factor": 2, "cv": 0.1}
    )
    field = AnalysisForm(get_kind("interference"), project, bars).fields["strength"]
    (row,) = field.prepare_value(saved.parameters["strength"])
    posted = QueryDict(mutable=True)
    posted.update({f"v-{key}": text for key, text in row.items()})
    again = field.clean(field.widget.value_from_datadict(posted, {}, "v"))
    assert save_analysis(project, "interference", bars, saved.parameters | {"strength": again}) == saved


def test_every_link_into_the_manual_has_its_place(client):
    places = {
        *manual.PLACES.values(),
        *(f"{kind.manual}#{s}" for kind in all_kinds() for s in ("warnings", "sources")),
    }
    for place in places:
        name, _mark, section = place.partition("#")
        headings = re.findall(
            "^#+ (.*)", (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8"), re.MULTILINE
        )
        assert section in ("", *map(slugify, headings)), place
    assert client.get("/manual/../settings.py").status_code == 404


@pytest.fixture
def tab(transactional_db, page, site, project, member, monkeypatch):
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
    member(Role.ENGINEER)
    page.set_viewport_size({"width": 1366, "height": 768})
    log_in(page, site, "engineer", "test password")
    return page


def test_from_a_dropped_file_to_an_excluded_specimen(tab, tmp_path):
    rows = fatigue_csv().splitlines()
    (path := tmp_path / "shaft.csv").write_text(
        "\n".join(f"{f'S{n}' if n else 'specimen'},{r}" for n, r in enumerate(rows))
    )
    tab.wait_for_load_state()
    tab.get_by_label("Drop a table of tests").set_input_files(path)
    with tab.expect_navigation():
        tab.get_by_role("button", name="Confirm and store").click()
    work_off()
    expect(tab.get_by_text("of specimens survive 10,000,000 cycles")).to_be_visible()

    tab.get_by_role("link", name="The whole result").click()
    figure = tab.locator("db-figure[data-drawn]").first
    for part in (
        tab.locator(".db-lead").first,
        tab.locator(".db-headlines").first,
        figure.locator(".db-plot"),
    ):
        expect(part).to_be_in_viewport(ratio=1)
    expect(tab.get_by_text("Comparison by AIC")).to_be_hidden()

    def span():
        return figure.evaluate("f => f.plot.layout.yaxis.range[1] - f.plot.layout.yaxis.range[0]")

    whole = span()
    figure.get_by_role("button", name="Zoom in").press("Enter")
    assert span() == pytest.approx(whole * 2 / 3)
    figure.get_by_role("button", name="Reset").press("Enter")
    assert span() == pytest.approx(whole)
    drawn = figure.locator(".scatterlayer .trace").count()
    figure.get_by_text("Curves", exact=True).press("Enter")
    figure.get_by_label("Median", exact=True).press("Space")
    expect(figure.locator(".scatterlayer .trace")).to_have_count(drawn - 1)
    files = {}
    for name in ("PNG", "SVG", "Data"):
        with tab.expect_download() as download:
            figure.get_by_text(name, exact=True).press("Enter")
        files[name] = download.value.path().read_bytes()
    assert (files["PNG"][1:4], b"<svg" in files["SVG"]) == (b"PNG", True)
    named = {row[-1]: row[1:3] for row in csv.reader(io.StringIO(files["Data"].decode("utf-8-sig")))}
    assert list(map(float, named["S50"])) == [fatigue_tests()[-1][key] for key in ("cycles", "stress")]

    point = figure.locator(".scatterlayer .trace:has(.point)").first.locator(".point").last
    point.hover(force=True)
    expect(figure.locator(".hovertext")).to_contain_text(re.compile(r"S(4\d|50)"))
    point.click(force=True)
    tab.get_by_label("Reason").fill("Fretting in the grip")
    tab.get_by_role("button", name="Exclude from analyses").click()
    expect(tab.get_by_role("cell", name="Fretting in the grip")).to_be_visible()


def test_variables_have_real_boxes_a_picture_and_a_checked_formula(tab, site, project):
    strength_series(project)
    tab.goto(f"{site}/projects/{project.pk}/analyse/limit-state/")
    first, second = tab.locator(".db-variable").all()
    first.get_by_label("Variable", exact=True).fill("R")
    first.get_by_label("Distribution or source").select_option(label="Bars")
    expect(first).to_contain_text("from 40 tests")
    expect(first.get_by_label("Mean", exact=True)).to_be_hidden()
    second.get_by_label("Distribution or source").select_option(label="Weibull")
    for label, text in {"Variable": "F", "Unit": "kN", "Scale": "25", "Shape": "3"}.items():
        second.get_by_label(label, exact=True).fill(text)
    expect(second).to_contain_text("mean 22.32")  # 25 Γ(4/3)
    assert len(second.locator("polygon").get_attribute("points").split()) > 50

    formula, said = tab.get_by_label("Limit state g"), tab.locator("[name=g] + [role=status]")
    for text, words in (("R - F/A", "“A”"), ("R - F", "kN")):
        formula.fill(text)
        expect(said).to_contain_text(words)
        expect(formula).to_have_attribute("aria-invalid", "true")
    formula.fill("R - F/A")
    tab.get_by_role("button", name="Add a variable").click()
    third = tab.locator(".db-variable").last
    third.get_by_label("Distribution or source").select_option(label="Normal")
    for label, text in {"Variable": "A", "Unit": "mm^2", "Mean": "100", "SD": "0"}.items():
        third.get_by_label(label, exact=True).fill(text)
    expect(said).to_contain_text("can be read")
    with tab.expect_navigation():
        formula.press("Enter")
    work_off()
    expect(tab.locator(".db-lead").first).to_contain_text("these 40 tests show only")


def test_the_main_pages_pass_an_accessibility_checker_at_a_tablets_width(tab, site, project, series):
    result = analyse(series, "sn-curve").analysis.get_absolute_url()
    own, test = series.get_absolute_url(), f"/tests/fatigue/{series.tests[0].pk}/"
    tab.set_viewport_size({"width": 768, "height": 1024})
    pages = [
        "/admin/",
        "/upload/",
        project.get_absolute_url(),
        own,
        f"{own}attach/",
        f"{own}analyse/interference/",
    ]
    for address in (*pages, result, f"{result}edit/", test, f"/projects/{project.pk}/reports/new/"):
        tab.goto(site + address)
        if address in (own, result):
            tab.wait_for_selector("db-figure[data-drawn]")
        faults = Axe().run(tab).response["violations"]
        assert [(f["id"], f["nodes"][0]["html"]) for f in faults if f["id"] != "region"] == [], address
        assert tab.evaluate("document.documentElement.scrollWidth <= innerWidth"), address
        expect(tab.get_by_role("link", name="Help", exact=True)).to_be_visible()


def test_the_manual_is_searched_offline(tab, site):
    tab.get_by_role("link", name="Manual").click()
    tab.wait_for_load_state("networkidle")
    tab.get_by_role("button", name="Search").click()
    tab.get_by_placeholder("Search").fill("Hanson")
    expect(tab.get_by_role("option", name="Design values").first).to_be_visible()
    assert "tolerance bound" in tab.request.get(f"{site}/manual/library/distributions.html").text()


def test_a_photo_is_attached_to_a_test_and_shown_with_it(tab, site, series, tmp_path):
    (path := tmp_path / "fracture.png").write_bytes(picture())
    tab.goto(f"{site}/tests/fatigue/{series.tests[2].pk}/")
    tab.get_by_role("link", name="Attach a file").click()
    choose_file(tab, path)
    tab.get_by_label("Caption").fill("Origin at a pore")
    tab.get_by_role("button", name="Attach").click()
    expect(tab.locator("#attachments")).to_contain_text("Steel, test 3")
    expect(tab.get_by_role("img", name="Origin at a pore")).to_have_js_property("naturalWidth", 80)


def test_a_refusal_names_another_analysis_as_the_site_does(project, engineer, client):
    run = analyse(fatigue_series(project, tests=fatigue_tests()[-20:]), "staircase")
    assert "sn-curve" in run.error
    assert "use “S-N design curve”" in client.get(run.get_absolute_url()).text
