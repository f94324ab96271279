"""The example lab's series. Each is drawn, with a fixed seed, from a stated model."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from dogbone.records.series_data import TestValues
from dogbone_analysis.fatigue import RflModel

_STRESS = {"quantity": "stress", "unit": "MPa"}
_FATIGUE = {"test_type": "fatigue", **_STRESS, "measure": "amplitude", "runout_limit": 1e7, "temperature": 20}


@dataclass(frozen=True)
class Example:
    name: str
    material: str
    conditions: dict[str, Any]
    tests: list[TestValues]
    stages: tuple[int, ...] = ()  # the numbers of tests at which it was analysed on the way


def examples() -> list[Example]:
    aluminium = RflModel(14.090, -0.961, 0.336, 3.920, 0.010)
    steel = RflModel(25.33, -2.304, 0.181, 6.265, 0.070)
    return [
        _wire(
            "Aluminium wire",
            "Annealed aluminium",
            aluminium,
            np.repeat([52, 53, 55, 58, 62, 68, 76, 88, 105, 130], 20),
            "AL",
        ),
        _wire("Steel wire", "Steel", steel, np.repeat([520, 570, 660, 850, 1300], 15), "ST"),
        _bolts(),
        _zirconia(),
        *(_casting(temperature, limit) for temperature, limit in ((20, 85), (150, 75), (250, 58))),
        _bracket(),
        _campaign(),
    ]


def _described(model: RflModel) -> str:
    return ", ".join(f"{key} = {value:.4g}" for key, value in model.parameters.items())


def _wire(name: str, material: str, model: RflModel, loads: np.ndarray, prefix: str) -> Example:
    notes = f"Simulated from Seo and Cho's published random fatigue-limit fit: {_described(model)}."
    return Example(name, material, {**_FATIGUE, "notes": notes}, _fatigue_tests(model, loads, prefix, seed=1))


def _fatigue_tests(model: RflModel, loads: np.ndarray, prefix: str, seed: int) -> list[TestValues]:
    cycles, runouts = model.simulate(loads, 1e7, seed)
    return [
        {
            "specimen": f"{prefix}-{number:03}",
            "stress": float(loads[i]),
            "cycles": round(float(cycles[i]), -2),
            "runout": bool(runouts[i]),
        }
        for number, i in enumerate(np.random.default_rng(seed).permutation(len(loads)), 1)
    ]


def _casting(temperature: int, limit: int) -> Example:
    """Five specimens at each of four loads on the slope, then a staircase of twenty."""
    model = RflModel(11.5 + 1.6 * np.log(limit / 2), -1.6, 0.3, np.log(limit), 0.05)
    generator, step = np.random.default_rng(limit), round(0.06 * limit)
    loads = np.repeat([5 * round(limit * factor / 5) for factor in (2.1, 1.7, 1.4, 1.2)], 5).tolist()
    sloping, load, tests = len(loads), limit + step, []
    for number in range(sloping + 20):
        stress = loads[number] if number < sloping else load
        cycles, runout = model.simulate(stress, 1e7, generator)
        tests.append(
            {
                "specimen": f"C{temperature}-{number + 1:02}",
                "stress": float(stress),
                "cycles": round(float(cycles), -2),
                "runout": bool(runout),
            }
        )
        if number >= sloping:
            load += step if runout else -step
    notes = f"Simulated, with a median fatigue limit of {limit} MPa: {_described(model)}."
    conditions = {**_FATIGUE, "temperature": temperature, "stress_ratio": -1, "notes": notes}
    return Example(f"Cast aluminium, {temperature} °C", "Cast aluminium", conditions, tests)


def _campaign() -> Example:
    """One table with three stress ratios, as a lab would keep it."""
    generator = np.random.default_rng(6)
    tests = [
        {
            "specimen": f"G{group}-{number:02}",
            "stress": float(round(strength * share)),
            "cycles": round(float(1e5 * share**-slope * generator.lognormal(0, 0.35)), -1),
            "runout": False,
            "attributes": {"R": ratio, "Panel": "AB"[number % 2]},
        }
        for group, (ratio, strength, slope) in enumerate(
            (("-1", 210, 12), ("0.1", 150, 10), ("0.5", 95, 9)), 1
        )
        for number, share in enumerate(np.repeat([1.25, 1.1, 0.95, 0.8], 4).tolist(), 1)
    ]
    notes = (
        "Simulated: three Basquin lines, with 210, 150 and 95 MPa at 10⁵ cycles and slopes of 12, 10 and 9."
    )
    return Example("Glass-epoxy campaign", "Glass-epoxy", {**_FATIGUE, "notes": notes}, tests)


def _bracket() -> Example:
    tests = [
        {"response": round(520 * float(np.tanh(load / 14)), 1), "attributes": {"load": str(load)}}
        for load in (4, 6, 8, 10, 12, 14)
    ]
    notes = "Simulated: peak stress in MPa, as 520·tanh(load/14) for a load in kN."
    return Example("Bracket stress runs", "Steel", {"test_type": "response", "notes": notes}, tests)


def _bolts() -> Example:
    generator = np.random.default_rng(3)
    bearing, thread = generator.lognormal(np.log(0.172), 0.2, 67), generator.normal(0.233, 0.025, 67)
    # Each bolt is tightened to its yield point: M10×1.25 at 940 MPa, on a 14.44 mm bearing diameter.
    in_thread = 1.25 / np.pi + thread * 9.188 / np.cos(np.pi / 6)
    force = 940 * 61.199 / np.sqrt(1 + 3 * (2 / 8.827 * in_thread) ** 2) / 1000
    torque = force * (in_thread + bearing * 14.44) / 2 * generator.normal(1, 0.01, 67)
    columns = np.transpose([bearing.round(4), thread.round(4), torque.round(1), force.round(2)]).tolist()
    names = ("mu_bearing", "mu_thread", "torque", "clamp_force")
    tests = [
        {"specimen": f"B-{n:02}", **dict(zip(names, row, strict=True))} for n, row in enumerate(columns, 1)
    ]
    notes = (
        "Simulated: lognormal bearing friction (median 0.172, log-sd 0.2), normal thread friction (0.233 "
        "± 0.025)."
    )
    conditions = {
        "test_type": "friction",
        "bolt": "M10×1.25 10.9",
        "surface_finish": "Zinc-plated, dry",
        "notes": notes,
    }
    return Example("M10 bolts", "Steel", conditions, tests, stages=(7, 20, 40))


def _zirconia() -> Example:
    strengths = (950 * np.random.default_rng(5).weibull(11, 60)).round().tolist()
    tests = [
        {"specimen": f"Z-{n:02}", "strength": value, "survived": False, "attributes": {"batch": "ABC"[n % 3]}}
        for n, value in enumerate(strengths, 1)
    ]
    notes = "Simulated: Weibull bending strength, with scale 950 MPa and shape 11."
    return Example("Zirconia bars", "Zirconia", {"test_type": "strength", **_STRESS, "notes": notes}, tests)
