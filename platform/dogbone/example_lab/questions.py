"""The example lab's analyses: at least one of each kind."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Question:
    name: str
    kind: str
    series: str = ""
    parameters: dict[str, Any] = field(default_factory=dict)
    at_each_stage: bool = False


_SERVICE_STRESS = {"family": "gumbel_max", "mean": 420, "sd": 65, "unit": "MPa"}

QUESTIONS = [
    Question("Fatigue limit of the aluminium wire", "rfl", "Aluminium wire"),
    Question("Fatigue limit of the steel wire", "rfl", "Steel wire"),
    Question("Strength of the zirconia", "distribution", "Zirconia bars"),
    Question("Enough bolt tests?", "sufficiency", "M10 bolts", {"column": "mu_thread"}, at_each_stage=True),
    Question(
        "Which method for 60 bars?",
        "method-study",
        "Zirconia bars",
        {"sizes": [5, 10, 30, 100], "repeats": 200},
    ),
    Question("Zirconia in service", "interference", "Zirconia bars", {"stress": _SERVICE_STRESS}),
    Question(
        "M10 joint at 80 N·m", "bolt", "M10 bolts", {"bearing_diameter": 14.44, "tightening_torque": 80}
    ),
    Question(
        "Cast aluminium at three temperatures",
        "compare",
        "Cast aluminium, 20 °C",
        {
            "series": ["Cast aluminium, 150 °C", "Cast aluminium, 250 °C"],
            "life": "lognormal",
            "limit": "lognormal",
        },
    ),
    Question("Staircase of the casting at 150 °C", "staircase", "Cast aluminium, 150 °C", {"first_test": 21}),
    Question("Glass-epoxy at each stress ratio", "sn-curve", "Glass-epoxy campaign", {"by": ["R"]}),
    Question("S-N curves of the casting at 20 °C", "sn-curve", "Cast aluminium, 20 °C"),
    Question(
        "Zirconia bar in three-point bending",
        "limit-state",
        parameters={
            "variables": [
                {"name": "strength", "series": "Zirconia bars", "family": "weibull"},
                {"name": "force", "family": "gumbel_max", "mean": 350, "sd": 45, "unit": "N"},
                {"name": "height", "family": "normal", "mean": 3, "sd": 0.03, "unit": "mm"},
            ],
            "g": "strength - 3*force*30/(2*4*height^2)",  # 30 mm span, 4 mm wide
        },
    ),
    Question(
        "Lifting lug, from eight tests",
        "bayesian",
        parameters={
            "variables": [
                {"name": "capacity", "family": "normal", "mean": 62, "sd": 4.5, "n": 8, "unit": "kN"},
                {"name": "load", "family": "gumbel_max", "mean": 38, "sd": 4, "unit": "kN"},
            ],
            "g": "capacity - load",
            "draws": 1024,
        },
    ),
    Question(
        "Bracket, from six simulations",
        "bayesian",
        "Bracket stress runs",
        {
            "variables": [{"name": "load", "family": "normal", "mean": 9, "sd": 1, "unit": "kN"}],
            "g": "355 - response",
            "draws": 1024,
        },
    ),
    Question("The next five steel wires", "test-plan", "Steel wire", {"repeats": 30}),
]

REQUIREMENTS = {
    "Fatigue limit of the steel wire": "fatigue_limit.lower >= 480",
    "Strength of the zirconia": "b_basis >= 700",
    "Zirconia in service": "failure_probability <= 1e-4",
    "M10 joint at 80 N·m": "yield_risk <= 0.01",
}
