"""Simulated series, and short ways to do what a user or a worker would."""

import io

import numpy as np
import pypdf
from PIL import Image

from dogbone.analyses.following import review
from dogbone.analyses.models import Run
from dogbone.analyses.services import request_run, save_analysis
from dogbone.analyses.tasks import compute_part, compute_run
from dogbone.records.models import Series
from dogbone.records.services import add_tests
from dogbone.reports.models import Edition
from dogbone.reports.tasks import build_edition
from dogbone_analysis.fatigue import RflModel

# The quickest analysis that reads a series: a normal strength against a fixed stress.
QUICK = {"stress": {"family": "normal", "mean": 400, "sd": 0}, "safety_factors": [2], "cvs": [0]}
STEEL = RflModel(25.33, -2.304, 0.181, 6.265, 0.070)


def fatigue_tests(seed=0, per_level=10):
    loads = np.repeat([540.0, 580, 640, 740, 900], per_level)
    cycles, runouts = STEEL.simulate(loads, 1e7, seed)
    return [
        {"stress": load, "cycles": float(round(life)), "runout": runout}
        for load, life, runout in zip(loads.tolist(), cycles.tolist(), runouts.tolist(), strict=True)
    ]


def fatigue_csv(tests=None):
    rows = (
        f"{t['stress']:g},{t['cycles']:.0f},{'runout' if t['runout'] else 'failure'}"
        for t in tests or fatigue_tests()
    )
    return "\n".join(["stress [MPa],cycles,status", *rows, ""])


def make_series(project, test_type, tests, name=None, **conditions):
    series = Series.objects.create(project=project, name=name or test_type, test_type=test_type, **conditions)
    add_tests(series, tests)
    return series


def fatigue_series(project, name="Steel", tests=None):
    tests = fatigue_tests() if tests is None else tests
    return make_series(project, "fatigue", tests, name, unit="MPa", quantity="stress", measure="amplitude")


def finish(run):
    """Do the worker's part in this process."""
    compute_run(run.pk)
    for part in run.parts.all():
        compute_part(part.pk)
    compute_run(run.pk)
    run.refresh_from_db()
    return run


def work_off():
    """Do all that the workers would, until nothing is left."""
    while True:
        review()
        runs, editions = (
            list(model.objects.filter(status="queued").order_by("pk")) for model in (Run, Edition)
        )
        if not (runs or editions):
            return
        for run in runs:
            finish(run)
        for edition in editions:
            build_edition(edition.pk)


def strength_series(project, name="Bars", count=40):
    values = np.random.default_rng(0).normal(500, 40, count).tolist()
    return make_series(
        project, "strength", [{"strength": v, "survived": False} for v in values], name, unit="MPa"
    )


def analyse(series, kind="rfl", **parameters):
    return finish(request_run(save_analysis(series.project, kind, series, parameters)))


def log_in(page, url, name, password):
    page.goto(url)
    page.fill("[name=username]", name)
    page.fill("[name=password]", password)
    page.keyboard.press("Enter")
    page.wait_for_selector(".db")


def log_out(page):
    page.goto("about:blank")  # a page that follows a job would reload by itself, and race the next log-in
    page.context.clear_cookies()


def choose_file(page, path):
    field = page.get_by_label("File", exact=True)
    field.wait_for()
    page.wait_for_load_state()  # as a person would: the theme's scripts start on load
    field.set_input_files(path)
    assert page.get_by_label("Choose file to upload").input_value() == path.name


def picture(size=(80, 60), as_format="PNG", mode="RGB", colour="red", **options):
    out = io.BytesIO()
    Image.new(mode, size, colour).save(out, as_format, **options)
    return out.getvalue()


def pdf_pages(content):
    return [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(io.BytesIO(content)).pages]


def pdf_text(content):
    return " ".join(pdf_pages(content))
