import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.test.client import MULTIPART_CONTENT

from dogbone.projects.models import Role, Token
from dogbone.projects.tokens import create_token
from tests.platform.samples import QUICK, strength_series, work_off
from tests.reference import reference_path

RUNOUT = {"stress": 295, "cycles": 1e7, "runout": True}


@pytest.fixture
def api(member):
    client = Client(headers={"Authorization": f"Bearer {create_token(member(Role.ENGINEER), 'rig')}"})

    def call(method, path, body=None, status=200, **options):
        if method != "get":
            options.setdefault("content_type", "application/json")
        response = getattr(client, method)(f"/api/v1{path}", body, **options)
        assert response.status_code == status, response.text
        return (
            response.json() if response["Content-Type"].startswith("application/json") else response.content
        )

    return call


def fields(answer):
    return [error["field"] for error in answer["errors"]]


def test_a_token_is_shown_once_stored_hashed_and_revoked(engineer, client):
    secret = re.search(r"dogbone_[\w-]+", client.post("/tokens/", {"name": "Rig"}).text)[0]
    assert secret not in client.get("/tokens/").text + str(Token.objects.values().get())
    rig = Client(headers={"Authorization": f"Bearer {secret}"})
    assert rig.get("/api/v1/projects").json()["count"] == 1
    assert client.get("/api/v1/projects").status_code == 401  # a session is no token
    client.post("/tokens/", {"revoke": Token.objects.get().pk})
    assert rig.get("/api/v1/projects").status_code == 401


def test_a_repeated_request_stores_once_and_equal_results_twice(api, series):
    path, before = f"/series/{series.pk}/tests", series.tests.count()
    for status in (201, 200):
        api("post", path, {"tests": [RUNOUT | {"specimen": "A"}]}, status)
    assert "Idempotency-Key" in api("post", path, {"tests": [RUNOUT]}, 422)["errors"][0]["message"]
    for key, status in (("one", 201), ("one", 200), ("two", 201)):
        api("post", path, {"tests": [RUNOUT]}, status, headers={"Idempotency-Key": key})
    api("post", path, {"tests": [RUNOUT, RUNOUT]}, 409, headers={"Idempotency-Key": "two"})
    assert series.tests.count() == before + 3


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"tests": [RUNOUT | {"order": 1}, RUNOUT | {"cycles": -1}]}, "tests.1.cycles"),
        ({"tests": [{"stress": 300, "cycles": 5, "order": 1}]}, "tests.0.runout"),
        ({"tests": [RUNOUT | {"runout": "failure"}]}, "tests.0.runout"),
        ({"tests": [RUNOUT | {"strength": 5}]}, "tests.0.strength"),
        ({"tests": [RUNOUT | {"run_out": True}]}, "tests.0.run_out"),
        ({"tests": [RUNOUT | {"order": 1}], "unit": "kN"}, "unit"),
    ],
)
def test_errors_name_the_field_and_store_nothing(api, series, body, field):
    assert fields(api("post", f"/series/{series.pk}/tests", body, 422)) == [field]
    assert series.tests.count() == 50


def test_units_paging_and_corrections(api, series):
    path = f"/series/{series.pk}/tests"
    api("post", path, {"tests": [RUNOUT | {"stress": 0.5, "specimen": "A"}], "unit": "GPa"}, 201)
    page = api("get", path, {"limit": 2, "offset": 49})
    test = page["items"][1]
    assert (page["count"], test["stress"], test["specimen"]) == (51, 500, "A")
    change = {"changes": {"cycles": 2e7}, "reason": "counter", "revision": test["revision"]}
    assert api("patch", f"{path}/{test['id']}", change)["cycles"] == 2e7
    api("patch", f"{path}/{test['id']}", change, 409)


def test_an_unknown_address_and_a_damaged_upload_answer_in_json(api, series):
    assert fields(api("get", "/series/-1", status=404)) == [""]
    assert fields(
        api("post", f"/series/{series.pk}/imports", "x", 400, content_type="multipart/form-data")
    ) == [""]


def test_an_ambiguous_file_is_asked_about(api, project):
    series = api("post", "/series", {"project_id": project.pk, "name": "S", "test_type": "fatigue"}, 201)
    assert fields(
        api(
            "post",
            "/series",
            {"project_id": project.pk, "name": "T", "test_type": "fatigue", "unit": "kg"},
            422,
        )
    ) == ["unit"]

    def send(status, **more):
        file = SimpleUploadedFile("a.csv", reference_path("inputs/bare_flag.csv").read_bytes())
        return api(
            "post",
            f"/series/{series['id']}/imports",
            {"file": file, **more},
            status,
            content_type=MULTIPART_CONTENT,
        )

    assert fields(send(422)) == ["answers.runout_value"]
    assert send(201, answers='{"runout_value": "1"}')["counts"] == {"added": 10}


def test_from_an_analysis_to_its_report(api, project):
    asked = {"project_id": project.pk, "series_id": strength_series(project).pk, "kind": "interference"}
    assert fields(api("post", "/analyses", asked | {"parameters": QUICK | {"target": 2}}, 422)) == [
        "parameters.target"
    ]
    path = f"/analyses/{api('post', '/analyses', asked | {'parameters': QUICK}, 201)['id']}"
    run = api("post", f"{path}/runs", status=202)
    edition = api(
        "post",
        f"/reports/{api('post', '/reports', {'project_ids': [project.pk]}, 201)['id']}/editions",
        status=202,
    )
    work_off()
    assert 0 < api("get", f"/runs/{run['id']}")["result"]["failure_probability"] < 0.05
    assert api("patch", path, {"requirement": "failure_probability <= 0.05"})["state"] == "not_shown"
    assert api("patch", path, {"requirement": "failure_probability <= 0.1"})["state"] == "met"
    assert api("get", f"/editions/{edition['id']}/pdf").startswith(b"%PDF")


@pytest.mark.django_db(transaction=True)
def test_the_documentation_works_offline(page, site):
    page.goto(f"{site}/api/v1/docs")
    page.get_by_text("Add Tests").wait_for()


def test_a_retest_in_the_same_request_is_flagged_and_an_undone_request_can_come_again(api, series):
    body = {
        "tests": [
            RUNOUT | {"specimen": "X"},
            {"specimen": "X", "stress": 600, "cycles": 5e4, "runout": False},
        ]
    }
    stored = api("post", f"/series/{series.pk}/tests", body, 201)
    api("post", f"/imports/{stored['id']}/undo")
    api("post", f"/series/{series.pk}/tests", body, 201)
    assert [test.retest for test in series.tests][50:] == [False, True]


def test_the_schema_describes_results(api, project):
    asked = {"project_id": project.pk, "kind": "distribution", "series_id": strength_series(project).pk}
    analysis = api("post", "/analyses", asked, 201)
    run = api("post", f"/analyses/{analysis['id']}/runs", status=202)
    work_off()
    run, document = api("get", f"/runs/{run['id']}"), api("get", "/openapi.json")
    schemas = document["components"]["schemas"]
    shapes = schemas[f"{run['kind']}.result"]["anyOf"]  # the second is for tests that all survived
    described = schemas[shapes[0]["$ref"].rpartition("/")[2]]
    assert {"selected", "candidates"} <= set(described["required"]) <= set(run["result"])
    assert set(run["result"]) <= set(described["properties"])
    assert set(re.findall(r"'#/components/schemas/([^']*)'", str(document))) <= set(schemas)
    listed = {kind["name"]: kind["result"] for kind in api("get", "/kinds")}
    assert listed["distribution"]["$defs"][described["title"]]["required"] == described["required"]
