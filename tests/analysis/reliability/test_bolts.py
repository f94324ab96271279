import numpy as np
import pytest
from scipy import stats

from dogbone_analysis import UnsupportedDataError
from dogbone_analysis.distributions import make_distribution
from dogbone_analysis.reliability.bolts import Joint, friction_correlation
from dogbone_analysis.reliability.threads import Bolt

M10 = Bolt.metric(10, 1.25, "10.9", bearing_diameter=14.44)
BEARING = make_distribution("lognormal", mean=0.17, sd=0.035)
THREAD = make_distribution("normal", mean=0.23, sd=0.025)


def test_the_published_m10():
    assert (M10.pitch_diameter, M10.minor_diameter, M10.stress_area) == pytest.approx(
        (9.188, 8.466, 61.199), abs=5e-4
    )
    assert M10.torque_coefficient(0.13, 0.24) == pytest.approx(0.24107, abs=5e-6)
    assert M10.yield_force(0.24) == pytest.approx(37647, abs=0.5)
    assert M10.yield_torque(0.13, 0.24) == pytest.approx(90.755, abs=5e-4)
    assert M10.cautions() == []


@pytest.mark.parametrize(
    ("diameter", "area"), [(6, 20.1), (8, 36.6), (12, 84.3), (16, 157), (24, 353), (36, 817)]
)
def test_stress_areas_of_coarse_threads(diameter, area):
    assert float(f"{Bolt.metric(diameter, property_class='8.8').stress_area:.3g}") == area


@pytest.mark.parametrize(
    ("grade", "diameter", "least_strength", "ratio"),
    [
        ("4.6", 10, 400, 0.6),
        ("4.8", 10, 420, 0.8),
        ("5.6", 10, 500, 0.6),
        ("5.8", 10, 520, 0.8),
        ("6.8", 10, 600, 0.8),
        ("8.8", 16, 800, 0.8),
        ("8.8", 18, 830, 0.8),
        ("9.8", 16, 900, 0.8),
        ("10.9", 10, 1040, 0.9),
        ("12.9", 10, 1220, 0.9),
    ],
)
def test_a_class_yields_at_its_ratio_of_the_least_tensile_strength(grade, diameter, least_strength, ratio):
    """ISO 898-1 names the ratio in the class's second figure, and rounds the product to 10 MPa."""
    assert Bolt.metric(diameter, property_class=grade).yield_strength == round(least_strength * ratio, -1)


@pytest.mark.parametrize("steel", ["A2", "A4"])
def test_proof_strengths_of_stainless_classes(steel):
    found = [Bolt.metric(8, property_class=f"{steel}-{grade}").yield_strength for grade in (50, 70, 80)]
    assert found == [210, 450, 600]


def test_implausible_and_impossible_geometry():
    assert "4.5 times" in Bolt(10, 1.25, 940, 45.36).cautions()[0].message
    assert "yield strength" in Bolt(10, 1.25, 940e6, 14).cautions()[0].message
    with pytest.raises(UnsupportedDataError, match="length"):
        Bolt(10, 40, 940, 14)
    with pytest.raises(UnsupportedDataError, match="ends at M16"):
        Bolt.metric(24, property_class="9.8")


@pytest.mark.parametrize("correlation", [0, 0.7, -0.5, 1])
def test_the_risk_of_yield_matches_a_simulation(correlation):
    scores = np.random.default_rng(0).multivariate_normal(
        [0, 0], [[1, correlation], [correlation, 1]], 400_000
    )
    bearing, thread = BEARING.ppf(stats.norm.cdf(scores[:, 0])), 0.23 + 0.025 * scores[:, 1]
    share = np.mean(M10.clamp_force(88, bearing, thread) > M10.yield_force(thread))
    assert Joint(M10, BEARING, THREAD, correlation).yield_risk(88) == pytest.approx(
        share, abs=4 * np.sqrt(share / 400_000)
    )


def test_draws_keep_to_the_effective_ranges_and_the_correlation():
    bearing, thread = Joint(M10, BEARING, THREAD).draw(20_000, effective_range_only=True)
    assert (bearing.min(), bearing.max()) == pytest.approx(BEARING.ppf([0.025, 0.975]), rel=1e-3)
    assert len(thread) == 20_000
    assert friction_correlation(*Joint(M10, BEARING, THREAD, 0.6).draw(20_000))[0] == pytest.approx(
        0.6, abs=0.02
    )


def test_independent_coefficients_are_called_correlated_one_time_in_twenty():
    pairs = np.random.default_rng(1).lognormal(size=(1500, 2, 20))
    assert np.mean([friction_correlation(*pair)[1] < 0.05 for pair in pairs]) == pytest.approx(
        0.05, abs=0.017
    )


def test_the_correlation_is_that_of_van_der_waerden_scores():
    bearing, thread = [0.11, 0.13, 0.12, 0.12, 0.17, 0.15], [0.21, 0.25, 0.20, 0.24, 0.26, 0.22]
    scores = (stats.norm.ppf(stats.rankdata(each) / 7) for each in (bearing, thread))
    assert friction_correlation(bearing, thread) == pytest.approx(tuple(stats.pearsonr(*scores)))
    assert friction_correlation(bearing[:3], thread[:3]) == (0, 1)


@pytest.mark.parametrize("median", [0, -0.1])
def test_friction_must_be_positive(median):
    wrong = make_distribution("normal", mean=median, sd=0.01)
    for pair in ((wrong, THREAD), (BEARING, wrong)):
        with pytest.raises(UnsupportedDataError, match="above zero"):
            Joint(M10, *pair)


def test_one_sample_can_be_drawn_but_not_none():
    assert len(Joint(M10, BEARING, THREAD).draw(1)[0]) == 1
    with pytest.raises(UnsupportedDataError):
        Joint(M10, BEARING, THREAD).draw(0)
