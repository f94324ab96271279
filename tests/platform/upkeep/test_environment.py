"""Settings are checked at the start, and do what they say against real servers."""

import os
import runpy
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
import trustme

from dogbone import home
from dogbone.errors import InputError
from tests.servers import Redis


@pytest.fixture
def load(monkeypatch):
    def with_variables(**variables):
        monkeypatch.delenv("DATABASE_URL", raising=False)
        for name, value in variables.items():
            monkeypatch.setenv(name, value)
        return runpy.run_path(sys.modules["dogbone.settings"].__file__)

    return with_variables


@pytest.mark.parametrize(
    ("name", "value", "says"),
    [
        ("DOGBONE_SMTP_URL", "smtp+ssl://u:hunter2@mail", "smtp+tls:// or smtps:// or smtp://"),
        ("DOGBONE_SMTP_URL", "u:hunter2@mail", "smtps://"),
        ("DOGBONE_SMTP_URL", "smtps://u:hunter2/x@mail", "%2F"),
        ("DOGBONE_SMTP_URL", "smtps://u:12#hunter2@mail", "%23"),
        ("DOGBONE_SMTP_URL", "smtps://u:12?hunter2@mail", "%3F"),
        ("DOGBONE_SMTP_URL", "smtps://u:hunter2@", "host"),
        ("DATABASE_URL", "mysql://u:hunter2@db/lab", "postgresql://"),
        ("DATABASE_URL", "postgresql://u:hunter2@db:x/lab", "port"),
        ("DATABASE_URL", "postgresql://u:hunter2@db", "name of a database"),
        ("REDIS_URL", "http://:hunter2@cache", "rediss://"),
        ("REDIS_URL", "redis://:hunter2@cache/lab", "number"),
        ("REDIS_URL", "redis://:hunter2@cache/0?ssl_cert_reqs=required", "rediss://"),
        ("REDIS_URL", "rediss://:hunter2@cache/0?ssl_cert_reqs=yes", "required"),
        ("REDIS_URL", "rediss://:hunter2@cache/0?ssl_ca_certs=/no/such", "does not exist"),
        ("DOGBONE_URL", "dogbone.example.org", "https://"),
        ("DOGBONE_URL", "https://example.org/dogbone", "root"),
        ("DOGBONE_PROXY", "nginx", "IP address"),
        ("DOGBONE_ALLOWED_HOSTS", "lab,https://lab", "no scheme"),
        ("DOGBONE_EMAIL_FROM", "Dogbone", "e-mail address"),
        ("DOGBONE_TIME_ZONE", "Berlin", "Europe/Berlin"),
        ("DOGBONE_JOB_SECONDS", "0", "above zero"),
        ("DOGBONE_JOB_MEGABYTES", "2 GB", "number"),
        ("DOGBONE_JOB_SILENCE", "inf", "at most"),
        ("DOGBONE_REQUESTS_PER_MINUTE", "nan", "above zero"),
        ("DOGBONE_LOG_LEVEL", "loud", "WARNING"),
        ("DOGBONE_DEBUG", "yes", "1 or 0"),
    ],
)
def test_a_bad_setting_is_named_and_its_secret_is_not(load, name, value, says):
    with pytest.raises(InputError, match=name) as refusal:
        load(**{name: value})
    assert says in str(refusal.value)
    assert "hunter2" not in str(refusal.value)


def test_settings_as_people_type_them(load, capsys):
    found = load(
        DOGBONE_SMTP_URL=" SMTP+TLS://lab%40example.org:p%2Fw@mail ",
        DOGBONE_LOG_LEVEL="info",
        DOGBONE_TIME_ZONE="",
        DOGBONE_URL="https://lab.example.org/",
        DOGBONE_SMPT_URL="x",
    )
    assert [found[f"EMAIL_{name}"] for name in ("USE_TLS", "PORT", "HOST_PASSWORD")] == [True, 587, "p/w"]
    assert (found["TIME_ZONE"], found["DOGBONE_URL"]) == ("UTC", "https://lab.example.org")
    assert capsys.readouterr().err == "DOGBONE_SMPT_URL is not a setting. Did you mean DOGBONE_SMTP_URL?\n"


def test_single_sign_on_needs_all_its_settings_and_tls(load):
    with pytest.raises(InputError, match="DOGBONE_OIDC_CLIENT_ID"):
        load(DOGBONE_OIDC_ISSUER="http://id.example.org")
    with pytest.raises(InputError, match="https://"):
        load(DOGBONE_OIDC_CLIENT_ID="a", DOGBONE_OIDC_CLIENT_SECRET="b")


@pytest.mark.parametrize(
    ("kind", "options", "mode"),
    [
        ("ext4", "rw", "WAL"),
        ("nfs4", "rw", "DELETE"),
        ("cifs", "", "DELETE"),
        ("NTFS", "rw,remote", "DELETE"),
    ],
)
def test_no_wal_on_a_network_share(load, monkeypatch, kind, options, mode):
    mounts = [("/", "nfs", ""), (str(Path(os.environ["DOGBONE_HOME"]).resolve().parent), kind, options)]
    partitions = [SimpleNamespace(mountpoint=point, fstype=fs, opts=opts) for point, fs, opts in mounts]
    monkeypatch.setattr(home.psutil, "disk_partitions", lambda all: partitions)
    assert f"journal_mode={mode};" in load()["DATABASES"]["default"]["OPTIONS"]["init_command"]


def test_rediss_checks_the_certificate_and_its_name(tmp_path, new_lab):
    authority = trustme.CA()
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    authority.issue_cert("localhost").private_key_and_cert_chain_pem.write_to_path(tmp_path / "server.pem")
    server = Redis(tmp_path / "server.pem")

    def fault(host, query=""):
        url = f"rediss://{host}:{server.port}/0{query}"
        program = "from dogbone.jobs.broker import broker_fault; print(broker_fault())"
        command = [*new_lab.program, "shell", "-v0", "-c", program]
        return subprocess.check_output(
            command, env=new_lab.environment | {"REDIS_URL": url}, text=True
        ).strip()

    try:
        assert fault("localhost", f"?ssl_ca_certs={tmp_path}/ca.pem") == ""
        assert "certificate verify failed" in fault("localhost")
        assert "mismatch" in fault("127.0.0.1", f"?ssl_ca_certs={tmp_path}/ca.pem")
    finally:
        server.stop()
