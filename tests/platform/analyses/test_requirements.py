"""A requirement is judged on the bound."""

import pytest

from dogbone.analyses.requirements import Requirement, stored_headlines
from dogbone.ui.blocks import Headline

HEADLINES = {
    "pf": Headline(
        "Pf",
        2e-5,
        digits=2,
        interval=[1e-5, 3e-5],
        bound=4e-3,
        bound_side="upper",
        outlook=[(30, 1e-3), (120, 2e-4), (600, 5e-5)],
        outlook_of="tests of R",
    ),
    "factor": Headline("Factor", 2.0, digits=2, bound=1.8, bound_side="lower"),
    "life": Headline("Life", 2.0, digits=2, bound_side="lower"),
}


@pytest.mark.parametrize(
    ("rule", "state", "words"),
    [
        ("pf <= 4e-3", "met", "shown to be below 0.0040"),
        ("pf <= 3e-4", "not_shown", "About 120 more tests of R would show it"),
        ("pf <= 3e-5", "not_shown", "No practical number of tests of R"),
        ("pf.upper <= 1e-4", "not_shown", "About 600 more"),
        ("pf <= 1e-5", "not_met", "it is 2.0×10⁻⁵."),
        ("pf >= 1e-5", "met", "it is 2.0×10⁻⁵."),
        ("factor >= 1.8", "met", "above 1.8"),
        ("factor >= 1.801", "not_shown", "only to be above 1.800."),
        ("life >= 1", "not_shown", "no bound"),
    ],
)
def test_states_and_verdicts(rule, state, words):
    requirement = Requirement.parse(rule)
    assert requirement.state(HEADLINES) == state
    assert words in requirement.describe(HEADLINES)


def test_headlines_stored_without_a_bound_are_judged_on_their_value():
    stored = stored_headlines([{"label": "Pf", "value": 2e-5, "key": "pf"}])
    assert Requirement.parse("pf <= 1e-4").state(stored) == "met"
