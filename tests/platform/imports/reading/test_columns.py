"""Headers, units, dates and unlikely values."""

from datetime import date

import pytest

from dogbone.imports.reading import unlikely_against
from tests.platform.imports.reading.helpers import HEADER, asked, read, refusal, values, warned


@pytest.mark.parametrize(
    ("header", "cell", "expected"),
    [
        ("σa [N/mm²]", "400", (400, "MPa", "amplitude")),
        ("stress_range_GPa", "0.41", (410, "MPa", "range")),
        ("Max. stress, ksi", "58.01510", (400, "MPa", "maximum")),
        ("Stress (R=-1)", "0.4 GPa", (400, "MPa", "")),
        ("Δε/2 (%)", "0.35", (0.35, "%", "amplitude")),
        ("Stress GPa amplitude", "0.4", (400, "MPa", "amplitude")),
        ("Load N", "36500", (36.5, "kN", "")),
        ("Spannung", "400", (400, "", "")),
    ],
)
def test_load_headers(header, cell, expected):
    reading = read(f"{header};cycles;status\n{cell};41200;failure\n")
    assert (*values(reading, "stress"), reading.unit, reading.measure) == expected


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("kcycles", "41.2"),
        ("cycles_k", "41.2"),
        ("N (×10³)", "41.2"),
        ("Lastwechsel [Mio.]", "0,0412"),
        ("Cycles N", "41 200"),
    ],
)
def test_scaled_counts_are_exact(header, cell):
    assert values(read(f"stress;{header};status\n400;{cell};failure\n"), "cycles") == [41200]


@pytest.mark.parametrize(
    ("header", "cell", "answer"), [("2Nf", "2000", "reversals"), ("log N", "3", "log10")]
)
def test_what_is_not_cycles(header, cell, answer):
    text = f"stress,{header},status\n400,{cell},failure\n"
    assert asked(read(text)) == ["counts"]
    assert values(read(text, answers={"counts": answer}), "cycles") == [1000]


@pytest.mark.parametrize(
    ("headers", "series", "cause"),
    [
        ("stress [kN],cycles", {}, "unit of force"),
        ("stress,Life [h]", {}, "unit of time"),
        ("load [kN],cycles", {"unit": "MPa"}, "series holds stress"),
        ("strain,cycles", {"quantity": "stress"}, "series holds stress"),
        ("stress range,cycles", {"measure": "amplitude"}, "series holds the amplitude"),
    ],
)
def test_the_wrong_kind_is_refused(headers, series, cause):
    assert cause in refusal(read(f"{headers},status\n400,41200,failure\n", **series))


def test_converts_to_the_unit_of_the_series():
    assert values(read("stress [MPa],cycles,status\n410,41200,failure\n", unit="GPa"), "stress") == [0.41]


def test_an_unknown_unit_is_asked_for():
    text = "stress [units],cycles,status\n0.4,41200,failure\n"
    assert asked(read(text)) == ["unit"]
    assert values(read(text, answers={"unit": "GPa"}), "stress") == [400]


@pytest.mark.parametrize("units", ["-,-,-,$,-", "-,-,,rpm,-"])
def test_a_units_row_may_hold_units_of_other_columns_only(units):
    text = f"stress,cycles,status,spindle,lab\n{units}\n400,41200,failure,3,A\n"
    assert values(read(text), "stress") == [400]


@pytest.mark.parametrize("first", ["-,-,failure,-,-", "-,-,-,A17,-"])
def test_a_first_test_with_no_values_is_no_units_row(first):
    text = f"stress,cycles,status,spindle,lab\n{first}\n400,41200,failure,3,A\n"
    assert "The value is missing" in refusal(read(text))


def test_several_load_columns():
    text = "Max stress,Stress amplitude,Mean stress,cycles,status\n400,180,220,41200,failure\n"
    assert asked(read(text)) == ["use:stress"]
    assert values(read(text, measure="amplitude"), "stress") == [180]
    assert values(read(text, answers={"use:stress": "Max stress"}), "stress") == [400]


def test_counts_under_an_unknown_header_are_not_passed_over():
    text = "stress,durée,status\n400,41200,failure\n"
    assert asked(read(text)) == ["use:cycles"]
    assert values(read(text, answers={"column:durée": "cycles"}), "cycles") == [41200]


def test_friction():
    reading = read("Nr;µG;µK;MA [Ncm];FV [N]\n1;0,12;0,14;8500;41.250\n2;1,2;;;\n", "friction")
    assert values(reading, "mu_thread", "mu_bearing", "torque", "clamp_force") == [
        (0.12, 0.14, 85, 41.25),
        (1.2, None, None, None),
    ]
    assert warned(reading) == ["missing_value", "unlikely_friction"]
    assert "no friction coefficient" in refusal(read("mu_thread,torque\n0.1,80\n,85\n", "friction"))


@pytest.mark.parametrize(
    "cell",
    [
        "2026-03-24",
        "24.03.26",
        "3/24/2026 2:05 PM",
        "24-Mar-26",
        "March 24th, 2026",
        "24. März 2026",
        "2026년 3월 24일",
        "20260324",
        "46105",
    ],
)
def test_date_spellings(cell):
    assert read(f"strength;date\n512;{cell}\n", "strength").records[0].tested_on == date(2026, 3, 24)


def test_day_or_month_first():
    text = "strength,date\n512,03/04/2026\n"
    assert asked(read(text, "strength")) == ["date_order"]
    assert read(text, "strength", {"date_order": "mdy"}).records[0].tested_on == date(2026, 3, 4)
    assert read(text + "498,25/04/2026\n", "strength").records[0].tested_on == date(2026, 4, 3)


def test_unlikely_loads():
    assert warned(read(HEADER + "400,41200,failure\n390,51200,failure\n380000,61200,failure\n")) == [
        "unlikely_load"
    ]
    reading = read(HEADER + "400000,41200,failure\n")
    assert [notice.code for notice in unlikely_against([380, 400], reading)] == ["unlikely_load"]
    assert unlikely_against([], reading) == unlikely_against([380000], reading) == []
