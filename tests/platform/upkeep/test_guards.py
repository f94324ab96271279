import pytest
from django.core.cache import cache
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from dogbone import rates
from dogbone.analyses.models import Run
from dogbone.analyses.services import save_analysis
from dogbone.jobs import quota
from dogbone.upkeep import guards


def test_ten_wrong_passwords_lock_that_name_out(engineer):
    def log_in(name, password):
        return Client().post("/admin/login/", {"username": name, "password": password}).status_code

    assert log_in("engineer", "test password") == 302
    assert [log_in("engineer", "guess") for _ in range(10)] == [200] * 9 + [429]
    assert log_in("engineer", "test password") == 429
    assert log_in("someone else", "guess") == 200


def test_a_post_without_its_csrf_token_changes_nothing(series, engineer):
    client = Client(enforce_csrf_checks=True)
    client.force_login(engineer)
    for path in ("analyse/rfl", "enter", "upload"):
        assert client.post(f"/series/{series.pk}/{path}/").status_code == 403
    assert not Run.objects.exists()


def test_pages_and_figures_carry_the_content_security_policy(series, engineer, client):
    for path in ("/admin/", f"/series/{series.pk}/figures/0.svg"):
        assert "script-src 'self' 'unsafe-eval';" in client.get(path)["Content-Security-Policy"]


def test_too_many_requests(db, client, settings, monkeypatch):
    cache.clear()
    settings.DOGBONE_REQUESTS_PER_MINUTE = 2
    monkeypatch.setattr(rates.time, "time", lambda: 1_800_000_015.0)
    assert [client.get("/health").status_code for _ in range(3)] == [200, 200, 429]
    assert client.get("/api/v1/projects")["Retry-After"] == "45"
    # A new made-up token for each request does not get round it.
    codes = [
        client.get("/api/v1/projects", headers={"Authorization": f"Bearer {n}"}).status_code
        for n in range(10)
    ]
    assert codes == [401] * 8 + [429] * 2
    cache.clear()


def test_too_large_a_request(series, engineer, client, settings, monkeypatch):
    settings.DATA_UPLOAD_MAX_MEMORY_SIZE = 2**20
    monkeypatch.setattr(guards, "MAX_FILE_BYTES", 2**21)
    address = f"/series/{series.pk}/upload/"
    assert "too large" in client.post(address, {"file": SimpleUploadedFile("a.csv", b"1" * 2**22)}).text
    assert client.post(address, {"pasted": "1" * (2**20 + 9)}).status_code == 413
    assert client.post("/api/v1/series", " " * 2**21, "application/json").json()["errors"]
    assert client.get("/admin/records/series/", {"q": "\0"}).status_code == 400


def test_too_many_jobs(series, engineer, client, monkeypatch):
    monkeypatch.setattr(quota, "MOST_ACTIVE_JOBS", 2)
    analyses = [save_analysis(series.project, "rfl", series, {"loads": [load]}) for load in (600, 700, 800)]
    responses = [client.post(f"/analyses/{analysis.pk}/run/") for analysis in analyses]
    assert [response.status_code for response in responses] == [302, 302, 429]
    assert "2 jobs waiting" in responses[2].text


def test_the_status_page_says_what_is_down(series, admin_client, dogbone):
    admin_client.post(f"/series/{series.pk}/analyse/rfl/")
    assert "workers: 0, busy: 0, jobs waiting: 1" in admin_client.get("/status/").text
    assert "Scheduler" in dogbone("status", status=1).err
    assert admin_client.get("/health").json() == {"database": True, "workers": False}


@pytest.mark.processes
def test_the_deployment_check_is_clean_behind_https(lab):
    lab.environment["DOGBONE_URL"] = "https://dogbone.example"
    assert "no issues" in lab.call("check", "--deploy", "--fail-level", "WARNING").stdout
