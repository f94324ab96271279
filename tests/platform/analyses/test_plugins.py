"""Kinds from other distributions, laid out as pip installs them."""

import json
import sys

import pytest

from dogbone.analyses import kinds
from dogbone.analyses.services import request_run, save_analysis
from dogbone.reports.document import compose
from dogbone.reports.services import issue, project_report
from dogbone.upkeep.status import checks
from tests.platform.samples import strength_series, work_off
from tests.reference import ROOT
from tests.test_docs import examples

MANUAL = examples(ROOT / "docs/architecture.md", "python")
PLAIN = """
from dogbone.analyses.kind import Kind, Parameters
print("loading")
KIND = Kind("count", "Count", "How many?", ("strength",), Parameters,
            lambda work, parameters: {"n": len(work.inputs.series.usable())}, lambda result, inputs: [])
"""
BROKEN = {
    "raises": ("import a_missing_package", "a_missing_package"),
    "exits": ("raise SystemExit('no licence')", "no licence"),
    "no_kind": ("KIND = 3", "neither a Kind"),
    "usurper": (PLAIN.replace('"count"', '"rfl"'), "'rfl' already"),
    "no_model": (PLAIN.replace("), Parameters,", "), dict,").replace('"count"', '"x"'), "model_json_schema"),
}


@pytest.fixture
def installed(tmp_path, monkeypatch):
    sources = {"allowable": MANUAL, "count": PLAIN} | {name: each[0] for name, each in BROKEN.items()}
    for name, source in sources.items():
        (tmp_path / f"lab_{name}.py").write_text(source)
        info = tmp_path / f"lab_{name}-1.0.dist-info"
        info.mkdir()
        (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: lab-{name}\nVersion: 1.0\n")
        (info / "entry_points.txt").write_text(f"[dogbone.kinds]\n{name} = lab_{name}:KIND\n")
    monkeypatch.syspath_prepend(tmp_path)
    kinds.plugins.cache_clear()
    yield tmp_path
    kinds.plugins.cache_clear()
    for name in sources:
        sys.modules.pop(f"lab_{name}", None)


def test_plugins_answer_on_the_command_line(installed, dogbone):
    file = installed / "bars.csv"
    file.write_text("strength\n290\n300\n330\n")
    assert json.loads(dogbone("analyze", "count", file, "--json").out)["result"] == {"n": 3}
    assert json.loads(dogbone("analyze", "allowable", file, "--json").out)["result"] == {"allowable": 200}
    assert "lab-raises" in dogbone("analyze", "raises", file, status=2).err


def test_a_broken_plugin_is_named_and_stops_nothing_else(installed, project, engineer, client):
    faults = [check.detail for check in checks() if check.name == "Plug-in" and not check.ok]
    assert len(faults) == len(BROKEN)
    for name, (_source, cause) in BROKEN.items():
        assert any(f"lab-{name}" in fault and cause in fault for fault in faults)
    assert kinds.get_kind("rfl").title != "Count"
    assert 'data-kind="allowable"' in client.get(strength_series(project).get_absolute_url()).text
    schemas = client.get("/api/v1/openapi.json").json()["components"]["schemas"]
    assert schemas["allowable.result"]["required"] == ["allowable"]
    assert schemas["count.result"]["type"] == "object"


def test_a_result_outlives_its_plugin(installed, project, engineer, client):
    analysis = save_analysis(project, "allowable", strength_series(project), {"factor": 2})
    request_run(analysis)
    work_off()
    value = analysis.runs.get().result["allowable"]
    (installed / "lab_allowable-1.0.dist-info/entry_points.txt").unlink()
    kinds.plugins.cache_clear()
    assert "missing or broken" in client.get(analysis.get_absolute_url()).text
    assert analysis.runs.get().blocks()[1].items[0].value == value
    assert compose(issue(project_report(project)), 1).sections[1].blocks[1].items[0].value == value
