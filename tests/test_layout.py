import json
import platform
import re
import tomllib

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.public_names import public_names
from tests.reference import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


@pytest.mark.parametrize("root", ["platform", "analysis", "migrations"])
def test_source_roots_are_not_packages(root):
    assert not (ROOT / root / "__init__.py").exists()
    assert platform.python_version()


@pytest.mark.parametrize(
    ("file", "wanted"),
    [
        ("requirements.txt", PROJECT["dependencies"]),
        ("requirements-dev.txt", PROJECT["optional-dependencies"]["dev"]),
    ],
)
def test_pins_satisfy_pyproject(file, wanted):
    lines = [line for line in (ROOT / file).read_text().splitlines() if not line.startswith(("#", "-r"))]
    assert all(re.fullmatch(r"[a-z0-9-]+==[\w.]+", line) for line in lines)
    pins = dict(line.split("==") for line in lines)
    for requirement in map(Requirement, wanted):
        assert pins[canonicalize_name(requirement.name)] in requirement.specifier


@pytest.mark.parametrize(
    "file", sorted(ROOT.glob("tests/released/*/names.json")), ids=lambda file: file.parent.name
)
def test_released_names_and_arguments_are_still_there(file):
    now = public_names()
    for name, arguments in json.loads(file.read_text()).items():
        assert (
            set(arguments) <= set(now[name])
            if name.startswith("kind ")
            else now[name][: len(arguments)] == arguments
        ), name


def test_compose_file_has_no_default_secret_and_runs_commands_that_exist():
    from dogbone.cli import COMMANDS
    from dogbone.environment import SETTINGS

    services = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
    assert {"postgres", "redis", "web", "worker", "beat"} <= set(services)
    assert services["postgres"]["environment"]["POSTGRES_PASSWORD"].startswith("${POSTGRES_PASSWORD:?")
    for worker in ("worker", "long-worker"):
        assert services[worker]["stop_grace_period"] == "60m"  # the default limit of a job
        assert set(services[worker]["environment"]) == set(SETTINGS) - {"DOGBONE_HOME"}
    assert set(re.findall(r"`([A-Z]+_[A-Z_]+)`", (ROOT / "docs/settings.md").read_text())) >= set(SETTINGS)
    for service in services.values():
        assert service["healthcheck"]
        if "build" in service:
            assert service["command"][0] == "dogbone"
            assert service["command"][1] in COMMANDS
