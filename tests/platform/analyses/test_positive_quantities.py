"""The user's family holds, and no range of a positive quantity is negative."""

import json

import numpy as np
import pytest
from scipy import integrate

from dogbone_analysis.distributions import bootstrap_range, select_batch, select_model
from dogbone_analysis.distributions.kernel import LogKernel
from tests.reference import ROOT

LIVES = ROOT / "tests/cases/ten_lives.csv"


@pytest.fixture
def analyze(dogbone):
    def run(kind, **values):
        command = ("analyze", kind, LIVES, "--params", json.dumps({"repeats": 99, **values}))
        return json.loads(dogbone(*command, "--json").out)["result"]

    return run


def test_one_named_family_is_that_family_with_ten_tests(analyze):
    result = analyze("distribution", families=["weibull"])
    assert result["parameters"] == pytest.approx({"shape": 1.430, "scale": 141_052}, rel=4e-4)
    assert result["effective_range"][0] == pytest.approx(10_789, abs=1)
    assert analyze("sufficiency", families=["weibull"], repeats=20)["selected"] == "weibull"
    assert set(select_batch(np.arange(1.0, 15).reshape(2, 7), families=["gamma"]).selected) == {"gamma"}


@pytest.mark.parametrize("rules", [{}, {"method": "kernel"}, {"families": ["normal"]}])
def test_no_end_of_a_life_is_negative(analyze, rules):
    result = analyze("distribution", **rules)
    assert min(result["effective_range"][0], *result["range_uncertainty"]["low"]) >= 0
    assert (result["effective_range"][0] > 0) == ("families" not in rules)
    assert result["basis"]["methods"]["normal"]["a"] == 0


@pytest.mark.parametrize("method", ["auto", "parametric", "kernel", "likelihood"])
def test_wide_positive_samples_keep_a_positive_range(method):
    for seed, n in enumerate((4, 7, 12, 25)):
        x = np.random.default_rng(seed).uniform(1, 100, n)
        chosen = select_model(x, method=method, positive=True)
        assert chosen.effective_range[0] > 0
        spread = bootstrap_range(x, chosen.selected, repeats=99, positive=True)
        assert spread.ends == pytest.approx(chosen.effective_range)


def test_a_kernel_on_logarithms_has_the_moments_of_its_density():
    model = LogKernel([1, 2, 4, 7, 20])
    mass, mean, square = (integrate.quad(lambda x, k=k: x**k * model.pdf(x), 0, np.inf)[0] for k in range(3))
    assert (mass, mean, square) == pytest.approx((1, model.mean, model.mean**2 + model.sd**2))
