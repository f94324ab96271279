"""The manual's examples run, and its links lead somewhere."""

import re
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from tests.lab import Lab
from tests.reference import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
NEED_A_LAB = ("tutorial.md", "api.md")


def examples(page, language):
    return "\n".join(re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S))


@pytest.mark.parametrize(
    "page", [p for p in PAGES if examples(p, "python") and p.name not in NEED_A_LAB], ids=lambda p: p.name
)
def test_python_examples(page, capsys):
    names = {}
    exec(examples(page, "python"), names)
    assert capsys.readouterr().out or names["KIND"].has_defaults


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for path, heading in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if heading:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert heading in [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings]


@pytest.mark.processes
def test_the_tutorial_then_the_api_and_the_warehouse(tmp_path):
    lab = Lab(tmp_path)
    lab.environment["PATH"] = f"{Path(sys.executable).parent}:{lab.environment['PATH']}"

    def run(page, language, *program):
        done = subprocess.run(
            [*program, "-c", examples(ROOT / "docs" / page, language)],
            env=lab.environment,
            cwd=tmp_path,
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    assert "R90C90" in run("tutorial.md", "sh", "bash", "-e")
    assert "better than a straight line" in run("tutorial.md", "python", sys.executable)
    lab.call("publish", "sqlite:///lab.db")
    with closing(sqlite3.connect(tmp_path / "lab.db")) as warehouse:
        assert len(warehouse.execute(examples(ROOT / "docs/warehouse.md", "sql")).fetchall()) == 1
    lab.call("shell", "-c", "Series.objects.update(name='Steel wire')")
    try:
        lab.serve("--web-only")
        lab.environment.update(DOGBONE_TOKEN=lab.call("token", "admin").stdout.strip(), DOGBONE_URL=lab.url)
        assert "(out of date)" in run("api.md", "python", sys.executable)
    finally:
        lab.close()
