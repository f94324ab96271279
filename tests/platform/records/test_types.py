"""Everything that handles tests follows the definition of their type, so these cover a new field too."""

import ast
import re
import sqlite3
import subprocess
import sys
from contextlib import closing
from dataclasses import replace

import pytest
from django.db import IntegrityError, transaction
from django.urls import reverse

from dogbone.imports.export import export
from dogbone.imports.forms import column_uses
from dogbone.imports.grid import grid_columns
from dogbone.imports.reading import FIELDS, read_rows, read_tests
from dogbone.imports.reading.own_export import export_fields
from dogbone.projects.tokens import create_token
from dogbone.records.presenting import table_of_tests
from dogbone.records.snapshot import snapshot
from dogbone.records.types import ALL_FIELDS, TYPES, Number
from dogbone.reports.warehouse import publish
from dogbone.ui.numbers import with_unit
from tests.platform.samples import make_series
from tests.reference import ROOT

EXPORTS_OF_0_1 = {
    "fatigue": "stress amplitude [MPa],cycles,status,retest",
    "strength": "strength [MPa],status",
    "friction": "mu_bearing,mu_thread,mu_total,torque [N·m],clamp_force [kN]",
    "response": "response",
}


@pytest.fixture(params=TYPES)
def definition(request):
    return TYPES[request.param]


@pytest.fixture
def values(definition):
    """A test with every field filled, and each number different."""
    made = {
        name: 101.0 + n if name in definition.numbers else True for n, name in enumerate(definition.names)
    }
    return made | ({"torque": 210.0} if "torque" in made else {})  # above its two parts


@pytest.fixture
def stored(project, definition, values):
    return make_series(project, definition.name, [values | {"attributes": {"x": "1"}}])


def test_a_definition_names_only_its_own_fields(definition):
    named = {field for field, _rank, _pattern in definition.headers} - {"attribute", "outcome"}
    named = named.union(*definition.telling, definition.one_of.names if definition.one_of else ())
    assert named <= set(FIELDS[definition.name])
    assert all(ALL_FIELDS[field.name] is field for field in definition.fields)


def test_the_reader_finds_each_field_by_its_name(definition, values):
    cells = ["yes" if value is True else f"{value:g}" for value in values.values()]
    reading = read_tests(f"{','.join(values)},x\n{','.join(cells)},1\n".encode(), definition.name)
    assert [record.values for record in reading.records] == [values]


def test_the_export_reads_back(stored, definition, values):
    reading = read_tests(export(snapshot(stored), "csv"), definition.name)
    assert [record.values for record in reading.records] == [values]


@pytest.mark.parametrize(("test_type", "measured"), EXPORTS_OF_0_1.items())
def test_an_export_of_an_earlier_release_is_still_known(test_type, measured):
    headers = f"order,specimen,{measured},tested_on,notes,exclusion_reason".split(",")
    assert len(export_fields(headers, test_type)) == len(headers)


def test_a_field_added_later_may_be_missing_from_an_export(monkeypatch):
    added = Number("angle", name="angle", optional=True, added_later=True)
    monkeypatch.setitem(
        TYPES, "response", replace(TYPES["response"], fields=(*TYPES["response"].fields, added))
    )
    for measured in ("response", "response,angle"):
        headers = f"order,specimen,{measured},tested_on,notes,exclusion_reason".split(",")
        assert export_fields(headers, "response") == headers


def test_the_grid_the_table_and_the_mapping_have_each_number(stored, definition, values):
    data = snapshot(stored)
    grid = {column["name"]: column["label"] for column in grid_columns(stored)}
    table = table_of_tests(data, data.tests)
    shown = dict(zip(table.columns, table.rows[0], strict=True))
    for name, number in definition.numbers.items():
        label = with_unit(number.title, number.unit)
        assert (grid[name], shown[label]) == (label, values[name])
        assert column_uses(definition.name)[name] == with_unit(number.label, number.unit)


def test_a_run_that_is_older_than_a_field_is_still_shown(project):
    data = snapshot(make_series(project, "friction", [{"mu_total": 0.1}]))
    del data.tests[0]["torque"]
    assert table_of_tests(data, data.tests).columns == ["Test", "Total friction"]
    assert data.numeric_columns() == ["mu_total"]


def test_the_admin_lists_and_edits_each_field(stored, definition, values, engineer, client):
    form = client.get(stored.tests.get().get_absolute_url()).context["adminform"].form
    assert {name: form[name].value() for name in values} == values
    listed = client.get(reverse(f"admin:records_{definition.name}test_changelist")).text
    for name in definition.numbers:
        assert re.search(rf"field-{name}\b[^>]*>\s*{values[name]:g}", listed)
        assert f"sortable column-{name} " in listed


def test_the_api_takes_and_gives_each_field(project, definition, values, engineer, client):
    url = f"/api/v1/series/{make_series(project, definition.name, []).pk}/tests"
    headers = {"Authorization": f"Bearer {create_token(engineer, 'rig')}"}

    def post(test):
        return client.post(url, {"tests": [test | {"order": 1}]}, "application/json", headers=headers)

    assert post(values).status_code == 201
    (test,) = client.get(url, headers=headers).json()["items"]
    assert {name: value for name, value in test.items() if name in ALL_FIELDS} == values
    for name, number in definition.numbers.items():
        for value, allowed in ((-1.0, not number.positive), (None, number.optional)):
            assert post(values | {name: value}).status_code == (201 if allowed else 422)


def test_the_reader_and_the_database_refuse_the_same_values(stored, definition, values):
    for name, number in definition.numbers.items():
        cells = [
            "-1" if key == name else "yes" if value is True else f"{value:g}" for key, value in values.items()
        ]
        reading = read_rows([*values, "x"], [[*cells, "1"]], definition.name)
        assert [problem.column for problem in reading.problems] == [name] * number.positive
        assert is_refused(stored, {name: -1}) == number.positive
        assert is_refused(stored, {name: None}) != number.optional
        assert is_refused(stored, {name: float("inf")})
    if definition.one_of:
        assert is_refused(stored, dict.fromkeys(definition.one_of.names))


def is_refused(series, changes):
    try:
        with transaction.atomic():
            series.tests.update(**changes)
            transaction.set_rollback(True)
    except IntegrityError:
        return True
    return False


def test_the_warehouse_has_each_field(stored, definition, values, tmp_path):
    """SQLAlchemy silently drops the value of a column that no revision has added."""
    publish(f"sqlite:///{tmp_path}/lab.db")
    with closing(sqlite3.connect(tmp_path / "lab.db")) as warehouse:
        rows = warehouse.execute(f"SELECT {', '.join(values)} FROM {definition.warehouse_table}").fetchall()
    assert rows == [tuple(values.values())]


def test_the_friction_fields_are_named_only_by_their_definition_and_what_computes_with_them():
    package, names = ROOT / "platform/dogbone", set(TYPES["friction"].names) - {"torque"}  # also a quantity
    naming = {
        path.relative_to(package).as_posix()
        for path in package.rglob("*.py")
        if not {"analyses", "example_lab"} & set(path.relative_to(package).parts)
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if any(getattr(node, part, None) == name for part in ("value", "id", "attr") for name in names)
    }
    assert naming == {"records/types/friction.py", "records/types/torque_tension.py"}


def test_the_definitions_need_no_django():
    code = "import sys, dogbone.records.types; sys.exit('django' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT / "platform").returncode == 0
