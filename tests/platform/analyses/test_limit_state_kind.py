import json

import numpy as np
import pytest
from scipy import stats

from dogbone.analyses.kinds import get_kind
from dogbone.errors import InputError

R = {"name": "R", "family": "normal", "mean": 500, "sd": 40, "unit": "MPa"}
S = {"name": "S", "family": "normal", "mean": 350, "sd": 30, "unit": "MPa"}


@pytest.fixture
def analyze(dogbone):
    def run(**parameters):
        command = (
            "analyze",
            "limit-state",
            "--params",
            json.dumps({"variables": [R, S], "g": "R - S"} | parameters),
        )
        answer = json.loads(dogbone(*command, "--json").out)
        return answer["result"], {warning["code"] for warning in answer["warnings"]}, dogbone(*command).out

    return run


@pytest.mark.parametrize("method", ["auto", "monte_carlo", "FORM", "importance-sampling", "subset"])
def test_two_normals(analyze, method):
    result, warnings, page = analyze(method=method)
    assert result["failure_probability"] == pytest.approx(stats.norm.sf(3), rel=0.1)
    assert result["reliability_index"] == pytest.approx(3, abs=0.03)
    assert not warnings
    assert ("Design point" in page) == ("Cross-check" in page) == (method != "monte_carlo")


def test_no_failures_is_shown_as_a_bound(analyze):
    result, warnings, page = analyze(g="R + S", method="monte-carlo", samples=1000)
    assert result["failure_probability_interval"] == pytest.approx([0, 1 - 0.05**0.001])
    assert warnings == {"no_failures"}
    assert "< 0.00299" in page


@pytest.mark.parametrize("g", ["-R - S", "-1"])
def test_certain_failure(analyze, g):
    assert analyze(g=g, samples=1000)[0]["failure_probability"] == 1


def test_doubtful_variables(analyze):
    assert analyze(variables=[R | {"n": 8}, S], g="R - 400")[1] == {"unused_variable"}
    kernel = {"name": "R", "family": "kernel", "values": list(stats.norm(500, 40).ppf(np.arange(1, 41) / 41))}
    assert "kernel_tail" in analyze(variables=[kernel], g="R - 370")[1]
    assert "kernel_tail" not in analyze(variables=[kernel], g="R - 470")[1]


@pytest.mark.parametrize(
    ("variables", "g", "message"),
    [
        ([R, S], "R - s", "position 5 .* “S”"),
        ([R, R], "R", "Two variables"),
        ([R | {"name": ""}], "1", "needs a name"),
    ],
)
def test_mistakes_are_found_before_any_work(variables, g, message):
    with pytest.raises(InputError, match=message):
        get_kind("limit-state").parse({"variables": variables, "g": g})
